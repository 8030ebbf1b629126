/* A solution, exact or approximate, of a core's linear relaxation. It is also the warm start for any similar core. */
#ifndef GM_PROOF_RELAXATION_H
#define GM_PROOF_RELAXATION_H

#include "libcommon/pmedian/incumbent.h"
#include "libcommon/proof/core.h"

/* A customer's multiplier is a sum of LP variables, one for each step between its distance levels (see linear.c). This
 * says whether the step just below or just above the multiplier was in the simplex basis. A detached step
 * or a cut is one variable, STEP_ABOVE if basic. STEP_FULL is added where a detached step's width is used up. */
typedef enum { STEP_NONE, STEP_BELOW, STEP_ABOVE, STEP_FULL = 4 } BasicStep;

typedef struct {
    uint32_t customer_count, site_count, cut_count;
    double bound;      /* the multipliers' Lagrangian bound; safe against rounding */
    double count_dual; /* the dual of the site count: what one more site would save; below 0 only with opening costs */
    bool solved;       /* the fractions cost no more than the bound, so both are optimal */
    double *multipliers; /* by customer, and then by cut */
    double *fractions;   /* by site: how far a free site is open */
    uint8_t *steps;      /* by customer, and then by cut: a BasicStep */
    double *paid;        /* by detached step: how far it pays its fallback cost; NULL in a clone */
    bool *tight;         /* by site: its constraint, net profit <= count_dual, was tight in the basis */
    uint64_t work;       /* entries looked at, roughly; the methods only add to it */
} Relaxation;

void relaxation_open(Relaxation *relaxation, const CoreProblem *core, const double *multipliers);
void relaxation_clone(Relaxation *relaxation, const Relaxation *original);
void relaxation_close(Relaxation *relaxation);
size_t relaxation_bytes(const Relaxation *relaxation);
/* Carries the relaxation over to a core that has only some of the sites, `old_ids`, of the one that it was made for. */
void relaxation_renumber(Relaxation *relaxation, const uint32_t *old_ids, const CoreProblem *core);
/* Brings each multiplier between its customer's least cost and fallback cost, which never lowers the bound. */
void relaxation_clamp(Relaxation *relaxation, const CoreProblem *core);

/* The objective at the fractions: each customer takes from its cheapest sites until it has a whole one. */
double relaxation_cost(const Relaxation *relaxation, const CoreProblem *core);
/* How many more sites open: p, or where that is free, the rounded sum of the fractions. At most the free sites. */
uint32_t relaxation_count(const Relaxation *relaxation, const CoreProblem *core);
/* Writes that many free sites, those of greatest fraction, and returns how many. */
uint32_t relaxation_round(const Relaxation *relaxation, const CoreProblem *core, uint32_t *sites);
/* Offers the incumbent the rounded solution together with the core's open sites. */
void relaxation_offer(const Relaxation *relaxation, const CoreProblem *core, Incumbent *incumbent);

/* Improves the relaxation roughly and quickly: for at most `steps`, or until its bound reaches the objective limit or
 * stalls. The core must have a whole p, and must not be trivial. */
void core_ascend(const CoreProblem *core, Relaxation *relaxation, double limit, uint32_t steps);

/* Improves the relaxation until it is `solved` or its bound reaches the objective limit. It ends sooner, with a weaker
 * bound, where Clp fails, memory is short or the run must stop. The better the start, the smaller the programs. */
void solve_linear(const CoreProblem *core, Relaxation *relaxation, double limit);

static inline size_t relaxation_multipliers(const Relaxation *relaxation) {
    return (size_t)relaxation->customer_count + relaxation->cut_count;
}

/* A fraction this near to 0 or 1 counts as whole. It must be well above Clp's own tolerance. */
#define INTEGRALITY_TOLERANCE 1e-7

static inline bool is_fractional(double fraction) {
    return fraction > INTEGRALITY_TOLERANCE && fraction < 1 - INTEGRALITY_TOLERANCE;
}

#endif
