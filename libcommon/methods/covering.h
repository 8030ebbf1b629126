/* The worst trip, the fewest sites and the most weight covered. */
#ifndef GM_METHODS_COVERING_H
#define GM_METHODS_COVERING_H

#include "libcommon/model/answer.h"

/* The first two, with their ties broken. One plans a limited amount of work, and the other goes on to a proof. */
Solver solve_cover, prove_cover;

/* The same from a lower bound that is `known`. Returns the bound that it reached. */
double cover_and_break_ties(const Problem *problem, Run *run, bool exact, double known, Answer *answer);

/* Likewise for P_SITES. Maximal covering with many customers in reach has its own method, and the rest are medians. */
Solver solve_p_sites, prove_p_sites;

#endif
