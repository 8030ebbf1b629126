/* The worst trip and the fewest sites, with their ties broken by the total distance. */
#ifndef GM_METHODS_COVERING_H
#define GM_METHODS_COVERING_H

#include "libcommon/model/answer.h"

/* The first plans a limited amount of work, and the second goes on to a proof. */
Solver solve_cover, prove_cover;

/* As solve_cover_from(). */
double cover_and_break_ties(const Problem *problem, Run *run, bool exact, double known, Answer *answer);

#endif
