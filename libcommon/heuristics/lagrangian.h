/* The Lagrangian heuristic (the method `lagrange`), which also gives the exact solver its start. */
#ifndef GM_HEURISTICS_LAGRANGIAN_H
#define GM_HEURISTICS_LAGRANGIAN_H

#include "libcommon/pmedian/incumbent.h"

typedef struct {
    /* 1 is what the method `lagrange` spends. The work is about proportional to it, and ends early once the bound
     * proves the cost. */
    double effort;
    bool anneals;
    bool keeps_all_sites; /* none is ruled out, so that the multipliers suit them all, and can serve a like problem */
    bool is_for_proof; /* a proof follows, so generation has no limit of work, and leaves a few sites to that proof */
    /* An incumbent of the same sites and customers for a larger p, or NULL. Generation starts from its multipliers and
     * from the sites that it has fractions at. */
    const Incumbent *earlier;
} HeuristicSettings;

/* Opens the incumbent with a good choice, good multipliers and their bound. Opens its balls too, whose members include
 * the incumbent's sites and all that a choice below the objective limit may have. Any p will do, 0 too. Returns whether
 * it generated candidates; if not, every site is a member. */
bool solve_with_bound(Incumbent *incumbent, Balls *balls, const Instance *instance, HeuristicSettings settings);
/* Whether solve_with_bound() would generate candidates. */
bool suits_generation(const Instance *instance);

/* The effort of the method `auto`, which rises with the time limit. */
double effort_allowed(const Run *run);

/* Whether the choice is proven so near to the optimum that a proof need not wait for the heuristics' best. */
static inline bool is_nearly_proven(const Incumbent *incumbent) {
    return incumbent_is_proven(incumbent) ||
           incumbent->bound >= gap_limit(incumbent->instance->problem, incumbent->cost, 0.001);
}

#endif
