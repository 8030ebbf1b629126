#include "libcommon/pmedian/incumbent.h"

#include <assert.h>
#include <float.h>

/* A choice that leaves someone without a path is no answer, so no gap is measured from it. */
static double objective_limit(const Instance *instance, double cost) {
    return cost < instance->penalty ? gap_limit(instance->problem, cost, instance->run->limits.gap)
                                    : problem_objective_limit(instance->problem, instance->penalty);
}

void incumbent_open(Incumbent *incumbent, const Instance *instance, Balls *balls, const uint32_t *choice) {
    assert(!balls || balls->trips == instance->trips);
    *incumbent = (Incumbent){.instance = instance,
                             .choice = duplicate(choice, instance->p, sizeof *choice),
                             .multipliers = NEW_ZEROED(double, instance->customer_count),
                             .fractions = NEW_ZEROED(double, instance->site_count),
                             .approach = "balls",
                             .balls = balls};
    incumbent_set_cost(incumbent, instance_score(instance, choice, instance->p, NULL));
    if (!instance_has_choice(instance)) incumbent->bound = incumbent->cost;
}

void incumbent_use_balls(Incumbent *incumbent, Balls *balls) {
    if (incumbent->swaps.instance) swaps_close(&incumbent->swaps);
    incumbent->swaps = (Swaps){0};
    incumbent->balls = balls;
}

void incumbent_close(Incumbent *incumbent) {
    incumbent_use_balls(incumbent, NULL);
    RELEASE(incumbent->choice, incumbent->multipliers, incumbent->fractions);
}

void incumbent_set_cost(Incumbent *incumbent, double cost) {
    assert(!isnan(cost));
    incumbent->cost = cost;
    incumbent->limit = objective_limit(incumbent->instance, cost);
}

bool incumbent_keep_if_cheaper(Incumbent *incumbent, const uint32_t *choice, double cost) {
    if (cost >= incumbent->cost) return false;
    memcpy(incumbent->choice, choice, incumbent->instance->p * sizeof *choice);
    incumbent_set_cost(incumbent, cost);
    return true;
}

/* Callers offer too few sites only where more would not help, so any members will do for the rest. */
static void fill_up(const Incumbent *incumbent, uint32_t *choice, uint32_t count) {
    const uint32_t given = sort_distinct(choice, count);
    for (const uint32_t *member = incumbent->balls->members; count < instance_least_open(incumbent->instance); member++)
        if (!node_list_has((NodeList){choice, given}, *member)) choice[count++] = *member;
    choice_truncate(incumbent->instance, choice, count);
}

void incumbent_offer(Incumbent *incumbent, const uint32_t *sites, uint32_t count) {
    Swaps *swaps = &incumbent->swaps;
    const Instance *instance = incumbent->instance;
    assert(incumbent->balls && count <= instance->p);
    if (!swaps->instance) swaps_open(swaps, instance, incumbent->balls);
    uint32_t *choice = NEW(uint32_t, instance->p);
    uint32_t filled = 0;
    for (uint32_t slot = 0; slot < count; slot++)
        if (sites[slot] != NO_SITE) choice[filled++] = sites[slot];
    fill_up(incumbent, choice, filled);
    swaps_set_choice(swaps, choice);
    release(choice);
    /* Where costs differ by many orders of magnitude, rounding can pass a harmful swap for a gain. */
    incumbent_keep_if_cheaper(incumbent, swaps->open_sites.choice, swaps->cost);
    swaps_descend(swaps);
    swaps_recompute(swaps);
    if (incumbent->balls->out_of_memory) run_stop(instance->run, STOP_MEMORY);
    incumbent_keep_if_cheaper(incumbent, swaps->open_sites.choice, swaps->cost);
}

void incumbent_raise_bound(Incumbent *incumbent, const char *stage, double bound) {
    incumbent->bound = MAX(incumbent->bound, MIN(bound, incumbent->limit));
    run_report(incumbent->instance->run, stage, incumbent->cost, incumbent->bound);
}

bool incumbent_price(Incumbent *incumbent, Generation *generation, const double *multipliers) {
    if (!generation_price(generation, incumbent_standing(incumbent), multipliers)) return false;
    const double bound = generation->prices.bound.value;
    if (bound > incumbent->bound)
        memcpy(incumbent->multipliers, multipliers, incumbent->instance->customer_count * sizeof(double));
    incumbent_raise_bound(incumbent, "generating", bound);
    generation_rule_out(generation, incumbent_standing(incumbent));
    return true;
}

void incumbent_answer(const Incumbent *incumbent, Answer *answer) {
    instance_answer(incumbent->instance, incumbent->choice, incumbent->bound, answer);
    answer->approach = incumbent->approach;
}
