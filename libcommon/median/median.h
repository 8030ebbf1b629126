/* The best single site: p = 1, with nothing fixed. */
#ifndef GM_MEDIAN_MEDIAN_H
#define GM_MEDIAN_MEDIAN_H

#include "libcommon/model/answer.h"

/* Proves the optimum, by whichever approach suits the space and the customers. */
Solver solve_median;
/* Proves the optimum by a whole search from every customer. */
Solver solve_median_in_full;
/* The truncated searches as published, which prove their site only in special cases. */
Solver solve_sa, solve_nna, solve_spa;

/* As solve_median(), on a budget of work. Where a cutoff, a utility or a trip cost exhausts it, `fallback` is tried
 * too. */
void solve_median_on_budget(const Problem *problem, Run *run, Answer *answer, Solver *fallback);

#endif
