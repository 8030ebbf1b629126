/* Maranzana's alternation: send each customer and each candidate to its nearest site, move each site to the best
 * place in that neighborhood for its customers, and repeat. A cost table has no distances between sites, so there
 * any candidate may be the place. A site moves only for a strict gain, so the cost falls and the rounds end. */
#include "libcommon/heuristics/steps.h"

#include "libcommon/median/median.h"
#include "libcommon/model/fields.h"
#include "libcommon/model/score.h"

/* Some nodes, sorted by the slot of their nearest site. Slot p has those who go to a fixed site or to none. */
typedef struct {
    NodeList nodes;
    uint32_t *slots; /* by position in `nodes`: its slot */
    uint32_t *order; /* positions, slot after slot */
    uint32_t *first; /* by slot: where its positions begin in `order` */
} NodesBySlot;

typedef struct {
    const Instance *instance;
    const uint32_t *choice;
    NodesBySlot customers, candidates;
    bool *is_stale;  /* by slot: its best site must be found again */
    uint32_t *moves; /* by slot: its best site */
} Alternation;

static NodesBySlot grouping_of(const Instance *instance, NodeList nodes) {
    const NodesBySlot grouping = {nodes, NEW(uint32_t, nodes.count), NEW(uint32_t, nodes.count),
                                  NEW(uint32_t, (size_t)instance->p + 3)};
    for (uint32_t at = 0; at < nodes.count; at++) grouping.slots[at] = instance->p;
    return grouping;
}

static void grouping_free(const NodesBySlot *grouping) {
    RELEASE(grouping->slots, grouping->order, grouping->first);
}

/* Assigns the nodes to their nearest sites, by a counting sort, and marks the slots that gain or lose any as stale. */
static void regroup(const Alternation *state, const NodesBySlot *grouping) {
    const Instance *instance = state->instance;
    const uint32_t fixed = instance->problem->fixed.count, count = grouping->nodes.count;
    const NodeList open = instance_nodes(instance, state->choice, instance->p);
    Assignment *nearest = assign_customers(instance->problem, instance->run, open, grouping->nodes, INFINITY);
    memset(grouping->first, 0, ((size_t)instance->p + 3) * sizeof(uint32_t));
    for (uint32_t at = 0; at < count; at++) {
        const uint32_t slot =
            nearest[at].site == NO_NODE || nearest[at].site < fixed ? instance->p : nearest[at].site - fixed;
        if (slot != grouping->slots[at]) state->is_stale[slot] = state->is_stale[grouping->slots[at]] = true;
        grouping->slots[at] = slot;
        grouping->first[slot + 2]++;
    }
    for (uint32_t slot = 0; slot <= instance->p; slot++) grouping->first[slot + 2] += grouping->first[slot + 1];
    for (uint32_t at = 0; at < count; at++) grouping->order[grouping->first[grouping->slots[at] + 1]++] = at;
    assert(grouping->first[instance->p + 1] == count);
    RELEASE(nearest, open.nodes);
}

/* The one-site problem of a slot's neighborhood, starting from its site. */
static Problem neighborhood_of(const Alternation *state, size_t slot) {
    const Instance *instance = state->instance;
    const Problem *problem = instance->problem;
    const NodesBySlot *customers = &state->customers, *candidates = &state->candidates;
    const uint32_t count = customers->first[slot + 1] - customers->first[slot];
    Problem part =
        problem_derive(problem, FIELD(DIRECTION) | FIELD(CUTOFF) | FIELD(UTILITY) | FIELD(WITHIN) | FIELD(TRIP_COST));
    part.start = (NodeList){duplicate(&instance->trips->sites->nodes[state->choice[slot]], 1, sizeof(Node)), 1};
    part.listed = (Customers){NEW(Node, count), NEW(double, count), count};
    for (uint32_t j = 0; j < count; j++) {
        part.listed.nodes[j] = problem->demand.nodes[customers->order[customers->first[slot] + j]];
        part.listed.weights[j] = problem->demand.weights[customers->order[customers->first[slot] + j]];
    }
    const bool is_table = problem->space->traits.kind == SPACE_COSTS;
    const uint32_t places = is_table ? instance->site_count : candidates->first[slot + 1] - candidates->first[slot];
    part.restricted = true;
    part.candidates = (NodeList){NEW(Node, (size_t)places + 1), places + 1};
    for (uint32_t i = 0; i < places; i++)
        part.candidates.nodes[i] =
            instance->trips->sites->nodes[is_table ? i : candidates->order[candidates->first[slot] + i]];
    part.candidates.nodes[places] = part.start.nodes[0];
    return part;
}

static void find_move(void *context, size_t slot, uint32_t worker) {
    (void)worker;
    const Alternation *state = context;
    Run *const run = state->instance->run;
    state->moves[slot] = state->choice[slot];
    if (!state->is_stale[slot] || run_must_stop(run)) return;
    Problem part = neighborhood_of(state, slot);
    Answer answer;
    answer_begin(&answer);
    if (problem_prepare(&part, answer.error)) solve_median(&part, run, &answer);
    if (!answer.error[0] && answer.cost < cost_of_sites(&part, run, part.start) * (1 - COST_TOLERANCE))
        state->moves[slot] = node_set_find(state->instance->trips->sites, answer.sites.nodes[0]);
    answer_free(&answer);
    problem_free(&part);
}

double choose_neighborhood(const Instance *instance, uint32_t *choice) {
    const uint32_t p = instance->p,
                   placed = instance->problem->space->traits.kind == SPACE_COSTS ? 0 : instance->site_count;
    Alternation state = {instance,
                         choice,
                         grouping_of(instance, demand_nodes(instance->problem)),
                         grouping_of(instance, (NodeList){instance->trips->sites->nodes, placed}),
                         NEW_ZEROED(bool, (size_t)p + 1),
                         NEW(uint32_t, p)};
    bool *is_open = NEW_ZEROED(bool, instance->site_count);
    for (uint32_t slot = 0; slot < p; slot++) is_open[choice[slot]] = true;
    for (bool moved = true; moved;) {
        run_report(instance->run, "moving sites", INFINITY, 0);
        regroup(&state, &state.customers);
        regroup(&state, &state.candidates);
        parallel_for(p, find_move, &state);
        moved = false;
        for (uint32_t slot = 0; slot < p; slot++) {
            const uint32_t site = state.moves[slot];
            assert(site < instance->site_count);
            /* A slot whose best site has just been taken by another tries again in the next round. */
            state.is_stale[slot] = site != choice[slot] && is_open[site];
            if (is_open[site]) continue;
            is_open[choice[slot]] = false;
            choice[slot] = site;
            is_open[site] = moved = true;
        }
    }
    grouping_free(&state.customers);
    grouping_free(&state.candidates);
    RELEASE(state.is_stale, state.moves, is_open);
    return NAN;
}
