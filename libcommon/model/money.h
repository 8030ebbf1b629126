/* What sites cost to open, as a part of the total or against a budget. */
#ifndef GM_MODEL_MONEY_H
#define GM_MODEL_MONEY_H

#include "libcommon/base/sort.h"
#include "libcommon/model/problem.h"

/* What it costs to open those of the sites that are not fixed. */
double spending(const Problem *problem, NodeList sites);

/* The part of that which the total counts. */
static inline double opening_cost(const Problem *problem, NodeList sites) {
    return problem_has_budget(problem) ? 0 : spending(problem, sites);
}

/* The most that a method may spend. Decimals that sum to the budget are within it, in whichever order they are added.
 */
static inline double budget_limit(const Problem *problem) {
    return problem->budget + fmin(problem->budget * COST_TOLERANCE / 100, 0.25);
}

/* How many sites must open besides the fixed ones. */
static inline uint32_t least_new_sites(const Problem *problem) {
    return problem->p == FREE_P ? !problem->fixed.count : problem->p - problem->fixed.count;
}

/* The fixed sites, and then so many others, the cheapest first. The caller releases them. */
NodeList cheapest_sites(const Problem *problem, uint32_t count);
/* The most new sites that the budget pays for. */
uint32_t affordable_count(const Problem *problem);

/* Parts of problem_prepare(), before and after the candidates are settled, and of problem_check_sites(). */
bool check_money(const Problem *problem, char *error);
bool check_least_spending(const Problem *problem, char *error);
bool check_spending(const Problem *problem, NodeList sites, char *error);

/* Whether the total is other than the weighted trips or the weight lost: it has opening costs, a rate or a shape. */
static inline bool total_is_priced(const Problem *problem) {
    return (problem->has_site_costs && !problem_has_budget(problem)) || !isnan(problem->trip_rate) ||
           problem->trip_shape != TRIP_PLAIN;
}

#endif
