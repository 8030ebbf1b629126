#include "libcommon/methods/ties.h"

#include "libcommon/base/tuning.h"
#include "libcommon/cover/covering.h"
#include "libcommon/heuristics/steps.h"
#include "libcommon/model/fields.h"
#include "libcommon/model/score.h"
#include "libcommon/search/walk.h"

#include <float.h>

/* Where trying every swap would take too long, sites move nearby, for about this many customers looked at and nodes
 * visited. */
static const double NEARBY_VISITS = 2e7;
/* A site is tried at its 1st, 2nd, 3rd ... nearest candidate, with the ranks growing by about this factor. */
static const double RANK_GROWTH = 1.3;
/* A site that covers nobody alone may be of more use far away, so each turn also tries this many random candidates. */
enum { FAR_SITES = 2 };
/* Moving nearby ends after so many passes in a row that each gain less than this share of the total. Few candidates
 * keep everyone within reach, so one pass may miss them all. */
enum { IDLE_PASSES = 8 };
static const double LEAST_PASS_GAIN = 1e-4;
/* A customer that has only a load weighs this share of the lightest other one: enough to keep it within reach. */
static const double TOKEN_WEIGHT = 1e-3;

/* The p-median problem of the customers whom the sites cover, with `within` and with the sites as its start. */
static Problem total_problem(const Problem *problem, Run *run, double radius, NodeList sites) {
    Problem total = problem_derive(problem, FIELD(CANDIDATES) | FIELD(FIXED) | FIELD(DIRECTION));
    total.p = sites.count;
    total.within = radius;
    total.start = node_list_clone(sites);
    const Customers demand = problem->demand;
    double lightest = INFINITY;
    for (uint32_t j = 0; j < demand.count; j++)
        if (demand.weights[j] > 0) lightest = MIN(lightest, demand.weights[j]);
    const double token = isinf(lightest) ? 1 : MAX(lightest * TOKEN_WEIGHT, DBL_MIN);
    total.listed = (Customers){NEW(Node, demand.count), NEW(double, demand.count), 0};
    Assignment *nearest = assign_customers(problem, run, sites, demand_nodes(problem), problem_within_limit(&total));
    for (uint32_t j = 0; j < demand.count; j++) {
        if (nearest[j].site == NO_NODE) continue;
        total.listed.nodes[total.listed.count] = demand.nodes[j];
        total.listed.weights[total.listed.count++] = demand.weights[j] > 0 ? demand.weights[j] : token;
    }
    release(nearest);
    return total;
}

/* Lists candidates around the slot's site, ever more thinly, out to half the radius; and a few from anywhere. */
static void list_nearby(const Swaps *swaps, uint32_t slot, Random *random, ColumnList *nearby) {
    const Instance *instance = swaps->instance;
    const Problem *problem = instance->problem;
    Walk walk;
    walk_begin(&walk, problem->space, instance->run);
    walk_start(&walk, instance->trips->sites->nodes[swaps->open_sites.choice[slot]], problem->direction);
    double rank = 0, wanted = 1;
    nearby->count = 0;
    for (Visit visit; walk_next(&walk, &visit) && visit.distance <= problem->within / 2;) {
        const uint32_t site = node_set_find(instance->trips->sites, visit.node);
        if (site == NO_SITE || swaps_is_open(swaps, site) || ++rank < wanted) continue;
        wanted = rank * (1 + 2 * (RANK_GROWTH - 1) * random_unit(random));
        column_list_add(nearby, site);
    }
    walk_end(&walk);
    for (int i = 0; i < FAR_SITES; i++) {
        const uint32_t site = (uint32_t)random_below(random, instance->site_count);
        if (!swaps_is_open(swaps, site)) column_list_add(nearby, site);
    }
}

typedef struct {
    const Swaps *swaps;
    const ColumnList *sites;
    Swap *found;
} NearbyTrial;

static void evaluate_nearby(void *context, size_t index, uint32_t worker) {
    const NearbyTrial *trial = context;
    const bool must_stop = run_must_stop(trial->swaps->instance->run);
    trial->found[index] = must_stop ? (Swap){0} : swaps_evaluate(trial->swaps, trial->sites->ids[index], worker);
}

/* A pattern search: each site in turn moves to the best of some candidates near it. */
static void move_nearby(Swaps *swaps) {
    const Instance *instance = swaps->instance;
    Random random = random_stream(instance->run->limits.seed, 1);
    ColumnList nearby = {0};
    const uint64_t settled = instance->run->settled;
    double visits = 0;
    for (uint32_t idle = 0; idle < IDLE_PASSES;) {
        const double before = swaps->cost;
        for (uint32_t slot = 0; slot < instance->p; slot++) {
            if (visits + (double)(instance->run->settled - settled) > NEARBY_VISITS || run_must_stop(instance->run))
                break;
            list_nearby(swaps, slot, &random, &nearby);
            Swap best = {NO_SITE, 0, -COST_TOLERANCE * swaps->cost};
            NearbyTrial trial = {swaps, &nearby, NEW(Swap, nearby.count)};
            parallel_for(nearby.count, evaluate_nearby, &trial);
            for (size_t i = 0; i < nearby.count; i++)
                if (trial.found[i].change < best.change) best = trial.found[i];
            release(trial.found);
            visits += 2.0 * instance->customer_count / instance->p * (double)nearby.count;
            if (best.site != NO_SITE) swaps_apply(swaps, best.site, best.slot);
        }
        swaps_recompute(swaps);
        idle = swaps->cost < before * (1 - LEAST_PASS_GAIN) ? 0 : idle + 1;
    }
    release(nearby.ids);
}

static void improve(const Instance *instance, uint32_t *choice) {
    const Traits *traits = &instance->problem->space->traits;
    if (traits->kind == SPACE_COSTS || instance_forecast(instance).work <= tuning.tie_ball_ticks) {
        choose_exchange(instance, choice);
        return;
    }
    Swaps swaps;
    swaps_open(&swaps, instance, NULL);
    swaps_set_choice(&swaps, choice);
    /* A search from a candidate covers about two districts. */
    const double pass = 2.0 * traits->node_count / instance->p * instance->site_count;
    (pass * VISIT_TICKS <= tuning.tie_ball_ticks ? swaps_descend : move_nearby)(&swaps);
    copy_choice(instance, choice, swaps.open_sites.choice);
    swaps_close(&swaps);
}

void lower_total_distance(const Problem *problem, Run *run, double radius, NodeList sites) {
    if (sites.count == problem->fixed.count || run_must_stop(run)) return;
    Problem total = total_problem(problem, run, radius, sites);
    char error[MESSAGE_SIZE];
    Instance instance;
    if (problem_prepare(&total, error) && instance_open(&instance, &total, run, false, error)) {
        uint32_t *choice = duplicate(instance.start, instance.p, sizeof *choice);
        if (instance.p < instance.site_count) improve(&instance, choice);
        const NodeList better = instance_nodes(&instance, choice, instance.p);
        if (cost_of_sites(&total, run, better) < cost_of_sites(&total, run, sites))
            memcpy(sites.nodes, better.nodes, sites.count * sizeof(Node));
        RELEASE(better.nodes, choice);
        instance_close(&instance);
    }
    problem_free(&total);
    settle_tie_exactly(problem, run, radius, sites);
}

void break_coverage_ties(const Problem *problem, Run *run, Answer *answer) {
    if (problem->utility != UTILITY_COVER || problem->has_site_costs || problem_kind(problem) == CAPACITATED) return;
    if (answer->error[0] || problem_has_trade(problem)) return;
    lower_total_distance(problem, run, MIN(problem->utility_scale, problem->within), answer->sites);
    const double cost = cost_of_sites(problem, run, answer->sites);
    if (cost >= answer->cost) return;
    answer->cost = cost;
    if (!isnan(answer->bound)) answer_set_bound(answer, problem, answer->bound);
}
