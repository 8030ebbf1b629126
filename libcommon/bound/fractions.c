#include "libcommon/bound/fractions.h"

#include <assert.h>

/* The most Newton iterations in one step for the dual of the site count. Each is a pass over the active sites. */
enum { MOST_DUAL_ROUNDS = 8 };
/* The iterations end once the fractions sum to p within this part of p; scaling removes the rest. */
static const double SUM_TOLERANCE = 0.01;
/* A site's load (see set_rates) counts as at least this part of the mean load of p sites, so that a site which few
 * customers reach does not swing wildly. */
static const double LEAST_LOAD = 0.3;
/* The least fraction is this times the step size times the mean fraction. A higher floor lets a site recover sooner,
 * but blurs the solution. */
static const double FLOOR = 0.1;
/* The weight of the newest fraction in its moving average. A lower weight is smoother, but lags more. */
static const double AVERAGING_WEIGHT = 0.1;
/* With opening costs, no fraction grows beyond this. */
static const double MOST_FRACTION = 1;
/* A warm start is mixed with even fractions by this weight, since a fraction near 0 takes many steps to grow. */
static const double EVEN_WEIGHT = 0.1;

static inline bool has_free_p(const CostLists *lists) {
    return lists->least_open < lists->p;
}

void fractions_open(SiteFractions *fractions, const CostLists *lists) {
    const uint32_t count = lists->site_count;
    *fractions = (SiteFractions){NEW_ZEROED(double, count), NEW_ZEROED(double, count), NEW(double, count),
                                 NEW(double, count),        NEW(double, count),        .total = lists->usual_p};
}

void fractions_close(SiteFractions *fractions) {
    RELEASE(fractions->of, fractions->averages, fractions->rates, fractions->previous_profits, fractions->grown);
}

/* A site's load is the sum of the step scales of the customers whose multipliers exceed their cost at it. The primal
 * and dual steps are stable together while each site's rate is at most 1 over its load. */
static void set_rates(SiteFractions *fractions, const CostLists *active, const SiteProfits *profits,
                      const double *scales) {
    double *const loads = fractions->rates, total = 0;
    for (uint32_t i = 0; i < active->member_count; i++) loads[active->members[i]] = 0;
    for (uint32_t j = 0; j < active->customer_count; j++) {
        for (uint32_t at = 0; at < profits->depths[j]; at++) loads[active->of[j].sites[at]] += scales[j];
        total += scales[j];
    }
    const double least_load = LEAST_LOAD * total / fractions->total;
    for (uint32_t i = 0; i < active->member_count; i++)
        fractions->rates[active->members[i]] = 1 / MAX(loads[active->members[i]], least_load);
}

void fractions_renew(SiteFractions *fractions, const CostLists *active, const SiteProfits *profits,
                     const double *scales) {
    const bool is_first = fractions->least == 0;
    if (is_first && !has_free_p(active)) fractions->count_dual = profits->last_in;
    const double entering = is_first ? fractions->total / active->member_count : fractions->least;
    for (uint32_t i = 0; i < active->member_count; i++) {
        const uint32_t site = active->members[i];
        if (fractions->of[site] == 0) fractions->previous_profits[site] = profits->of[site];
        fractions->of[site] = MAX(fractions->of[site], entering);
    }
    set_rates(fractions, active, profits, scales);
}

void fractions_warm_start(SiteFractions *fractions, const CostLists *active, const double *start) {
    double total = 0;
    for (uint32_t i = 0; i < active->member_count; i++) total += start[active->members[i]];
    if (total <= 0) return;
    if (has_free_p(active)) fractions->total = MAX(total, 1);
    for (uint32_t i = 0; i < active->member_count; i++) {
        const uint32_t site = active->members[i];
        fractions->of[site] =
            (1 - EVEN_WEIGHT) * (start[site] / total) * fractions->total + EVEN_WEIGHT * fractions->of[site];
        fractions->averages[site] = fractions->of[site];
    }
}

/* Close to exp(x) near 0, but milder far out, and the same on every machine. Its derivative is its value over
 * `root`. */
static inline double growth(double x, double *root) {
    *root = sqrt(1 + x * x);
    return x >= 0 ? *root + x : 1 / (*root - x);
}

/* Grows the fractions by their profits, extrapolated one step ahead, less the dual of the site count. Returns their
 * sum; `fall` gets the rate at which that falls as the dual rises. */
static double grow_fractions(const SiteFractions *fractions, const CostLists *active, const double *profits,
                             double step_size, double *fall) {
    const double length = 1 / step_size;
    double total = 0, slope = 0;
    for (uint32_t i = 0; i < active->member_count; i++) {
        const uint32_t site = active->members[i];
        const double rate = fractions->rates[site] * length;
        const double price = fractions->count_dual + lists_opening_cost(active, site);
        double root = 1;
        double grown =
            fractions->of[site] * growth(rate * (2 * profits[site] - fractions->previous_profits[site] - price), &root);
        /* A site that is cheap to open would otherwise open more than once. */
        if (active->opening_costs) grown = MIN(grown, MOST_FRACTION);
        fractions->grown[site] = grown;
        total += grown;
        slope += grown * rate / root;
    }
    *fall = slope;
    return total;
}

/* Grows the fractions under the dual of the site count that makes them sum to about p. Returns the factor that makes
 * the sum exact. */
static double grow_to_p(SiteFractions *fractions, const CostLists *active, const double *profits, double step_size) {
    const double p = active->p;
    double total = p;
    for (uint32_t round = 0; round < MOST_DUAL_ROUNDS; round++) {
        double fall = 0;
        total = grow_fractions(fractions, active, profits, step_size, &fall);
        if (fall > 0) fractions->count_dual += 2 * (total - p) / (total + p) * total / fall;
        if (fabs(total - p) < SUM_TOLERANCE * p) break;
    }
    return total > 0 ? p / total : 0;
}

void fractions_step(SiteFractions *fractions, const CostLists *active, const double *profits, double step_size) {
    assert(step_size > 0 && active->member_count >= active->p);
    double fit = 1;
    if (has_free_p(active)) {
        const double total = grow_fractions(fractions, active, profits, step_size, &(double){0});
        fractions->total = MAX(total, 1);
    } else {
        fit = grow_to_p(fractions, active, profits, step_size);
    }
    fractions->least = FLOOR * step_size * fractions->total / active->member_count;
    for (uint32_t i = 0; i < active->member_count; i++) {
        const uint32_t site = active->members[i];
        const double fraction = fractions->grown[site] * fit;
        fractions->of[site] = MAX(fraction, fractions->least);
        fractions->averages[site] += AVERAGING_WEIGHT * (fractions->of[site] - fractions->averages[site]);
        fractions->previous_profits[site] = profits[site];
    }
}
