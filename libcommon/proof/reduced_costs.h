/* The sites' profits on a core under given multipliers, the Lagrangian bound that follows, and the sites and entries
 * that their reduced costs rule out. The bounds of Clp's solutions are computed here too, so Clp is never trusted. */
#ifndef GM_PROOF_REDUCED_COSTS_H
#define GM_PROOF_REDUCED_COSTS_H

#include "libcommon/bound/bound.h"
#include "libcommon/proof/core.h"

typedef struct {
    double *profits; /* by site, less the opening cost; set for the free ones */
    LagrangianBound bound;
    double *scratch; /* for lagrangian_bound() */
    uint64_t work;   /* entries looked at */
} ReducedCosts;

/* No multiplier may be negative, or above its customer's fallback cost. Those of the cuts follow the customers'. */
void reduced_costs_open(ReducedCosts *reduced, const CoreProblem *core, const double *multipliers);
void reduced_costs_close(ReducedCosts *reduced);
/* Computes them again, under other multipliers. */
void reduced_costs_compute(ReducedCosts *reduced, const CoreProblem *core, const double *multipliers);

/* Reduced-cost fixing: marks in `states` each free site that is open in all choices below the objective limit, or
 * closed in all of them. The bound must be below the limit. Returns how many sites it fixed. */
uint32_t reduced_costs_fix(const ReducedCosts *reduced, const CoreProblem *core, double limit, uint8_t *states);
/* Drops the entries that no choice below the objective limit uses. A fallback cost that no such choice pays is raised
 * to the core's ceiling. Not for a core with cuts. */
void reduced_costs_prune(const ReducedCosts *reduced, CoreProblem *core, const double *multipliers, double limit);

#endif
