/* Drop "each customer is served once" and charge a multiplier for it instead: what is left is solved by opening the
 * p sites of most worth, and its value is a lower bound whatever the multipliers are. They climb by the volume
 * algorithm (Barahona and Anbil): each step leaves from the best point so far, along a running average of the
 * subgradients. A customer's step is in proportion to its own scale, so town and country settle alike. */
#include "libcommon/pmedian/lagrange.h"

#include "libcommon/base/threads.h"
#include "libcommon/search/heap.h"

#include <float.h>

/* The customers are split into lanes by the problem's size alone, so that sums do not depend on the threads. */
enum { MOST_LANES = 8, LANE_ENTRIES = 1 << 17, STEPS_BETWEEN_GROWTH = 8, WINDOW = 50 };

struct Climb {
    double *trial, *scales, *heading, *slope, *reaches; /* by customer */
    uint32_t *depths;                                   /* by customer: how many sites are cheaper than its trial */
    double *lanes[MOST_LANES];                          /* by site; the first ends up with the trial's worths */
    uint32_t lane_count;
    uint8_t *is_chosen; /* by site */
    Heap chosen;
    double least_worth; /* among the chosen */
    double stride, blend, window_start;
    uint32_t steps, failures, flat_windows;
};

static void lane_span(const Lagrange *lagrange, size_t lane, uint32_t *begin, uint32_t *end) {
    const uint64_t count = lagrange->balls->instance->customer_count;
    *begin = (uint32_t)(count * lane / lagrange->climb->lane_count);
    *end = (uint32_t)(count * (lane + 1) / lagrange->climb->lane_count);
}

static void add_worths(void *context, size_t lane, uint32_t worker) {
    (void)worker;
    const Lagrange *lagrange = context;
    const Balls *balls = lagrange->balls;
    const Climb *climb = lagrange->climb;
    double *const worths = climb->lanes[lane];
    for (uint32_t i = 0; i < balls->member_count; i++) worths[balls->members[i]] = 0;
    uint32_t begin = 0, end = 0;
    lane_span(lagrange, lane, &begin, &end);
    for (uint32_t j = begin; j < end; j++) {
        const Ball ball = balls->of[j];
        const double multiplier = climb->trial[j];
        uint32_t at = 0;
        for (; at < ball.count && ball.costs[at] < multiplier; at++)
            worths[ball.sites[at]] += multiplier - ball.costs[at];
        climb->depths[j] = at;
    }
}

static void find_slopes(void *context, size_t lane, uint32_t worker) {
    (void)worker;
    const Lagrange *lagrange = context;
    const Climb *climb = lagrange->climb;
    uint32_t begin = 0, end = 0;
    lane_span(lagrange, lane, &begin, &end);
    for (uint32_t j = begin; j < end; j++) {
        const uint32_t *sites = lagrange->balls->of[j].sites;
        uint32_t servers = 0;
        for (uint32_t at = 0; at < climb->depths[j]; at++) servers += climb->is_chosen[sites[at]];
        /* At its cap a customer may also go without. */
        climb->slope[j] = !servers && climb->trial[j] >= lagrange->balls->instance->caps[j] ? 0 : 1.0 - servers;
    }
}

static void choose_worthiest(const Lagrange *lagrange) {
    const Balls *balls = lagrange->balls;
    Climb *const climb = lagrange->climb;
    Heap *const chosen = &climb->chosen;
    while (chosen->size) climb->is_chosen[chosen->entries[--chosen->size].item] = false;
    for (uint32_t i = 0; i < balls->member_count; i++) {
        const uint32_t site = balls->members[i];
        double worth = climb->lanes[0][site];
        for (uint32_t lane = 1; lane < climb->lane_count; lane++) worth += climb->lanes[lane][site];
        climb->lanes[0][site] = worth;
        if (chosen->size == balls->instance->p) {
            if (worth <= chosen->entries->key) continue;
            heap_pop(chosen);
        }
        heap_push(chosen, worth, site);
    }
    for (size_t i = 0; i < chosen->size; i++) climb->is_chosen[chosen->entries[i].item] = true;
}

/* The trial's bound. Each sum has terms of one sign, so its rounding error is at most its length in epsilons. */
static double evaluate(Lagrange *lagrange) {
    const Instance *instance = lagrange->balls->instance;
    Climb *const climb = lagrange->climb;
    parallel_for(climb->lane_count, add_worths, lagrange);
    choose_worthiest(lagrange);
    parallel_for(climb->lane_count, find_slopes, lagrange);
    double charged = 0, worth = 0;
    for (uint32_t j = 0; j < instance->customer_count; j++) {
        charged += climb->trial[j];
        lagrange->work += climb->depths[j] + 8;
    }
    for (uint32_t i = 0; i < instance->p; i++) worth += climb->chosen.entries[i].key;
    lagrange->work += lagrange->balls->member_count;
    return charged - worth -
           (charged + worth) * DBL_EPSILON * ((double)instance->customer_count + instance->p + 16) / 2;
}

static void keep_trial(Lagrange *lagrange, double bound) {
    const Balls *balls = lagrange->balls;
    const Climb *climb = lagrange->climb;
    lagrange->bound = bound;
    memcpy(lagrange->multipliers, climb->trial, balls->instance->customer_count * sizeof(double));
    for (uint32_t i = 0; i < balls->member_count; i++)
        lagrange->worths[balls->members[i]] = climb->lanes[0][balls->members[i]];
    for (uint32_t i = 0; i < balls->instance->p; i++) lagrange->choice[i] = climb->chosen.entries[i].item;
}

/* Mixes the trial's subgradient and sites into the running averages. */
static void blend_in(Lagrange *lagrange, double share) {
    const Balls *balls = lagrange->balls;
    Climb *const climb = lagrange->climb;
    for (uint32_t j = 0; j < balls->instance->customer_count; j++)
        climb->heading[j] += share * (climb->slope[j] - climb->heading[j]);
    for (uint32_t i = 0; i < balls->member_count; i++) {
        double *const mean = &lagrange->shares[balls->members[i]];
        *mean = *mean < FLT_MIN && !climb->is_chosen[balls->members[i]]
                    ? 0
                    : *mean + share * (climb->is_chosen[balls->members[i]] - *mean);
    }
}

static void set_scales(const Lagrange *lagrange) {
    const Problem *problem = lagrange->balls->instance->problem;
    double total = 0;
    for (uint32_t j = 0; j < problem->demand.count; j++) total += lagrange->multipliers[j];
    const double usual = total > 0 ? total / problem->total_weight : 1;
    for (uint32_t j = 0; j < problem->demand.count; j++)
        lagrange->climb->scales[j] = lagrange->multipliers[j] + 0.2 * usual * problem->demand.weights[j];
}

void lagrange_open(Lagrange *lagrange, Balls *balls, const double *multipliers) {
    const uint32_t customers = balls->instance->customer_count, sites = balls->instance->site_count;
    Climb *const climb = NEW(Climb, 1);
    *climb = (Climb){NEW(double, customers),
                     NEW(double, customers),
                     NEW_ZEROED(double, customers),
                     NEW(double, customers),
                     NEW(double, customers),
                     NEW(uint32_t, customers),
                     .is_chosen = NEW_ZEROED(uint8_t, sites),
                     .stride = 0.1,
                     .blend = 0.1};
    *lagrange = (Lagrange){balls,
                           NEW(double, customers),
                           0,
                           NEW_ZEROED(double, sites),
                           NEW(uint32_t, balls->instance->p),
                           NEW_ZEROED(double, sites),
                           0,
                           climb};
    balls_grow(balls, multipliers);
    const size_t lanes = balls->entries / MAX(LANE_ENTRIES, 8 * (size_t)balls->member_count);
    for (climb->lane_count = 1; climb->lane_count < MOST_LANES && 2 * climb->lane_count <= lanes;)
        climb->lane_count *= 2;
    for (uint32_t lane = 0; lane < climb->lane_count; lane++) climb->lanes[lane] = NEW(double, sites);
    for (uint32_t j = 0; j < customers; j++) climb->trial[j] = MAX(0, MIN(multipliers[j], balls->of[j].beyond));
    keep_trial(lagrange, evaluate(lagrange));
    blend_in(lagrange, 1);
    set_scales(lagrange);
    climb->window_start = lagrange->bound;
}

void lagrange_close(Lagrange *lagrange) {
    Climb *const climb = lagrange->climb;
    for (uint32_t lane = 0; lane < climb->lane_count; lane++) release(climb->lanes[lane]);
    heap_free(&climb->chosen);
    void *const arrays[] = {climb->trial,          climb->scales,    climb->heading,   climb->slope,
                            climb->reaches,        climb->depths,    climb->is_chosen, climb,
                            lagrange->multipliers, lagrange->worths, lagrange->choice, lagrange->shares};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) release(arrays[i]);
}

/* Grows the balls whose edge holds back a customer. */
static void make_room(const Lagrange *lagrange) {
    const Climb *climb = lagrange->climb;
    for (uint32_t j = 0; j < lagrange->balls->instance->customer_count; j++) {
        const double edge = lagrange->balls->of[j].beyond;
        climb->reaches[j] = climb->heading[j] > 0 && lagrange->multipliers[j] >= edge ? edge * 1.05 : -1;
    }
    balls_grow(lagrange->balls, climb->reaches);
}

static void set_trial(const Lagrange *lagrange, double cost) {
    const Balls *balls = lagrange->balls;
    const Climb *climb = lagrange->climb;
    double norm = 0, total_scale = 0;
    for (uint32_t j = 0; j < balls->instance->customer_count; j++) {
        norm += climb->scales[j] * climb->heading[j] * climb->heading[j];
        total_scale += climb->scales[j];
    }
    const double length = norm > total_scale * 1e-20 ? climb->stride * (cost - lagrange->bound) / norm : 0;
    for (uint32_t j = 0; j < balls->instance->customer_count; j++) {
        const double moved = lagrange->multipliers[j] + length * climb->scales[j] * climb->heading[j];
        climb->trial[j] = MAX(0, MIN(moved, balls->of[j].beyond));
    }
}

static void take_step(Lagrange *lagrange, double cost) {
    Climb *const climb = lagrange->climb;
    set_trial(lagrange, cost);
    const double bound = evaluate(lagrange);
    double old_old = 0, old_new = 0, new_new = 0;
    for (uint32_t j = 0; j < lagrange->balls->instance->customer_count; j++) {
        old_old += climb->scales[j] * climb->heading[j] * climb->heading[j];
        old_new += climb->scales[j] * climb->heading[j] * climb->slope[j];
        new_new += climb->scales[j] * climb->slope[j] * climb->slope[j];
    }
    /* The share that makes the new heading shortest, within limits. */
    const double spread = old_old - 2 * old_new + new_new, best_share = spread > 0 ? (old_old - old_new) / spread : 1;
    blend_in(lagrange, MAX(climb->blend / 10, MIN(best_share, climb->blend)));
    if (bound > lagrange->bound) {
        keep_trial(lagrange, bound);
        climb->failures = 0;
        if (old_new >= 0) climb->stride = MIN(climb->stride * 1.1, 2);
    } else if (++climb->failures >= 10) {
        climb->failures = 0;
        climb->stride *= 0.66;
    }
}

bool lagrange_climb(Lagrange *lagrange, double cost, uint32_t steps) {
    const Instance *instance = lagrange->balls->instance;
    Climb *const climb = lagrange->climb;
    const double proof = problem_proof_level(instance->problem, cost);
    for (; lagrange->bound < proof && climb->flat_windows < 3 && !run_must_stop(instance->run); steps--) {
        if (!steps) return true;
        if (climb->steps % STEPS_BETWEEN_GROWTH == 0) make_room(lagrange);
        take_step(lagrange, cost);
        run_report(instance->run, "bounding", cost, MAX(lagrange->bound, 0));
        if (++climb->steps % WINDOW) continue;
        const bool flat = lagrange->bound - climb->window_start < 0.005 * (cost - lagrange->bound);
        climb->flat_windows = flat ? climb->flat_windows + 1 : 0;
        climb->window_start = lagrange->bound;
    }
    return false;
}
