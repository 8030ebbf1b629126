/* The Lagrangian ascent: the primal-dual method of Chambolle and Pock ("A first-order primal-dual algorithm for
 * convex problems with applications to imaging"), applied to the linear relaxation.
 *
 * Subgradient steps see only the p best sites, which crowd together and jump about. Here every site is open by a
 * fraction instead, and the two sides take turns: a multiplier rises while the fractions of the sites cheaper than it
 * sum to less than one, and a fraction grows by a factor while its site's profit is above the others'. The
 * multipliers' steps shrink over time and the fractions' steps lengthen to match.
 *
 * The bound does not rise at every step. Callers keep the best multipliers, and decide when to stop. */
#ifndef GM_BOUND_ASCENT_H
#define GM_BOUND_ASCENT_H

#include "libcommon/bound/fractions.h"

typedef struct {
    double *multipliers; /* by customer: the current ones */
    double *scales;      /* by customer: the length of its step, for a step size of 1 */
    SiteProfits profits; /* under the current multipliers */
    SiteFractions fractions;
    uint32_t steps; /* taken so far */
    uint64_t work;  /* entries looked at */
} Ascent;

/* Starts from a copy of the multipliers, each brought between 0 and its ball's `beyond`. */
void ascent_open(Ascent *ascent, const CostLists *lists, const double *multipliers);
void ascent_close(Ascent *ascent);

/* Prepares for steps over `active`, and returns the current bound among its sites. Call it before the first step, and
 * whenever the lists change. `weights` are the customers', or NULL. */
double ascent_prepare(Ascent *ascent, const CostLists *active, const double *weights);
/* Takes one step, and returns the new bound among the active sites. */
double ascent_step(Ascent *ascent, const CostLists *active);

/* The length of each customer's step, for a step size of 1. It is in proportion to the multiplier, so that dense and
 * sparse areas converge equally fast. `weights` may be NULL. */
void set_step_scales(double *scales, const double *multipliers, const double *weights, uint32_t customer_count);

#endif
