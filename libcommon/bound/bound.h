/* The one Lagrangian bound for choosing p sites, and its one margin for rounding.
 *
 * Drop the rule that each customer is served once, and instead pay a site the multiplier m_j for serving customer j.
 * The profit of site i is the most that it can then earn: without capacities, the sum over j of max(0, m_j - cost_ji).
 * If each m_j lies between 0 and what customer j pays where none of these sites serves it, then no choice costs less
 * than the sum of the multipliers less the profits of the best sites that may be opened together.
 *
 * Callers find the profits by whatever suits their data. The bound holds however the multipliers were found. */
#ifndef GM_BOUND_BOUND_H
#define GM_BOUND_BOUND_H

#include <float.h>
#include <math.h>
#include <stdint.h>

/* How many sites may open, and at what cost. A choice of sites is an array of `most` slots, each a site or NO_SITE. */
typedef struct {
    uint32_t least, most; /* equal, unless p is free */
    uint32_t usual;       /* about how many a good choice has, for sizing things */
    const double *costs;  /* by site; NULL where sites cost nothing to open */
} Opening;

/* What branching or a reduced cost has decided about a site. */
typedef enum { SITE_FREE, SITE_OPEN, SITE_CLOSED } SiteState;

typedef struct {
    const double *multipliers; /* by customer; none is negative */
    uint32_t customer_count;
    const uint32_t *sites; /* those to select from */
    uint32_t site_count;
    const double *profits; /* by site; none is negative */
    /* No profit is a sum of more terms than this, each of them positive and rounded once. 0 for profits that are
     * already rounded up. */
    uint32_t profit_terms;
    const double *opening_costs; /* by site; NULL where sites cost nothing to open */
    double constant;             /* a cost that every choice pays, such as that of sites already open; not negative */
    double least_open;           /* at most site_count. Without opening costs it makes no difference, so leave it 0 */
    double most_open;            /* at least least_open. It may be fractional, or INFINITY */
} LagrangianTerms;

typedef struct {
    double value;  /* no choice costs less; safe against rounding */
    double margin; /* what was subtracted to make it safe */
    /* Opening a site that was not selected raises the bound by at least last_in minus its net profit. This is the
     * least net profit that was selected, or 0 if that is less and there is room for another site. */
    double last_in;
    /* Closing a selected site raises the bound by at least its net profit minus first_out. This is the greatest net
     * profit that was not selected, or 0 if that is more and fewer sites may be opened. */
    double first_out;
} LagrangianBound;

/* A site's profit less its opening cost. The difference can be far smaller than the profit's rounding error, so the
 * profit is first raised by that error. */
static inline double net_profit(const LagrangianTerms *terms, uint32_t site) {
    if (!terms->opening_costs) return terms->profits[site];
    return terms->profits[site] * (1 + (terms->profit_terms + 2.0) * DBL_EPSILON) - terms->opening_costs[site];
}

/* Takes time linear in the customers and the sites. `scratch` has room for site_count values. */
LagrangianBound lagrangian_bound(const LagrangianTerms *terms, double *scratch);

/* The reduced cost above which a choice is sure to pass the objective limit, given that rounding has moved each profit
 * by no more than the margin. The bound must be below the limit. */
static inline double lagrangian_slack(LagrangianBound bound, double limit) {
    return limit - bound.value + 2 * bound.margin + 4 * DBL_EPSILON * (limit + fabs(bound.value));
}

#endif
