/* Maranzana's alternation: send each customer to its nearest site, move each site to the best single site for its
 * customers, and repeat. A site moves only for a strict gain, so the cost falls each round and the rounds end. */
#include "libcommon/pmedian/methods.h"

#include "libcommon/median/median.h"
#include "libcommon/search/assign.h"

typedef struct {
    const Instance *instance;
    const uint32_t *choice;
    Customers grouped; /* the customers of each slot in turn */
    uint32_t *first;   /* by slot, in `grouped` */
    uint32_t *slots;   /* by customer: its slot in the last round, or p */
    bool *is_stale;    /* by slot: its customers have changed */
    uint32_t *moves;   /* by slot: its best site */
} Round;

static void group_customers(Round *round) {
    const Instance *instance = round->instance;
    const Problem *problem = instance->problem;
    const NodeList open = instance_nodes(instance, round->choice, instance->p);
    Assignment *assignments = assign_customers(problem, instance->run, open,
                                               (NodeList){problem->demand.nodes, problem->demand.count}, INFINITY);
    memset(round->first, 0, ((size_t)instance->p + 3) * sizeof *round->first);
    for (uint32_t j = 0; j < instance->customer_count; j++) {
        const uint32_t at = assignments[j].site;
        const uint32_t slot = at == NO_NODE || at < problem->fixed.count ? instance->p : at - problem->fixed.count;
        if (slot != round->slots[j]) round->is_stale[slot] = round->is_stale[round->slots[j]] = true;
        round->slots[j] = slot;
        round->first[slot + 2]++;
    }
    for (uint32_t slot = 0; slot <= instance->p; slot++) round->first[slot + 2] += round->first[slot + 1];
    for (uint32_t j = 0; j < instance->customer_count; j++) {
        const uint32_t at = round->first[round->slots[j] + 1]++;
        round->grouped.nodes[at] = problem->demand.nodes[j];
        round->grouped.weights[at] = problem->demand.weights[j];
    }
    release(assignments);
    release(open.nodes);
}

static void find_move(void *context, size_t slot, uint32_t worker) {
    (void)worker;
    const Round *round = context;
    const Instance *instance = round->instance;
    const uint32_t first = round->first[slot], count = round->first[slot + 1] - first;
    round->moves[slot] = round->choice[slot];
    if (!round->is_stale[slot] || !count || run_must_stop(instance->run)) return;
    Problem part = *instance->problem;
    part.listed = part.demand = (Customers){round->grouped.nodes + first, round->grouped.weights + first, count};
    part.total_weight = 0;
    for (uint32_t j = 0; j < count; j++) part.total_weight += part.demand.weights[j];
    part.p = 1;
    part.fixed = (NodeList){0};
    part.start = (NodeList){&instance->sites->nodes[round->choice[slot]], 1};
    Answer answer;
    answer_begin(&answer);
    MEDIAN_EXACT_METHODS[0].solve(&part, instance->run, &answer);
    if (!answer.error[0] && answer.cost < cost_of_sites(&part, instance->run, part.start) * (1 - COST_TOLERANCE) &&
        node_set_has(instance->sites, answer.sites.nodes[0]))
        round->moves[slot] = node_set_find(instance->sites, answer.sites.nodes[0]);
    answer_free(&answer);
}

double choose_neighborhood(const Instance *instance, uint32_t *choice) {
    const uint32_t p = instance->p, count = instance->customer_count;
    Round round = {instance,
                   choice,
                   {NEW(Node, count), NEW(double, count), count},
                   NEW(uint32_t, (size_t)p + 3),
                   NEW(uint32_t, count),
                   NEW_ZEROED(bool, (size_t)p + 1),
                   NEW(uint32_t, p)};
    for (uint32_t j = 0; j < count; j++) round.slots[j] = p;
    bool *is_open = NEW_ZEROED(bool, instance->site_count);
    for (uint32_t slot = 0; slot < p; slot++) is_open[choice[slot]] = true;
    for (bool moved = true; moved;) {
        run_report(instance->run, "moving sites", INFINITY, 0);
        group_customers(&round);
        parallel_for(p, find_move, &round);
        moved = false;
        for (uint32_t slot = 0; slot < p; slot++) {
            const uint32_t site = round.moves[slot];
            round.is_stale[slot] = site != choice[slot] && is_open[site];
            if (is_open[site]) continue;
            is_open[choice[slot]] = false;
            choice[slot] = site;
            is_open[site] = moved = true;
        }
    }
    void *const arrays[] = {round.grouped.nodes, round.grouped.weights, round.first, round.slots,
                            round.is_stale,      round.moves,           is_open};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) release(arrays[i]);
    return NAN;
}
