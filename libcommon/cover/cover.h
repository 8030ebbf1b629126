/* The least worst trip (the p-center), and the fewest sites (set covering). */
#ifndef GM_COVER_COVER_H
#define GM_COVER_COVER_H

#include "libcommon/model/answer.h"

/* For WORST_TRIP and FEWEST_SITES, from a lower bound that is `known`. With `exact` it goes on to a proof, and
 * otherwise plans a limited amount of work. Returns the bound that it reached. */
double solve_cover_from(const Problem *problem, Run *run, bool exact, double known, Answer *answer);
/* Scores the problem's own start. */
Solver solve_cover_given;

/* The hard part of find_serving_sites(), whatever the objective. Where p is free it makes no effort to find few sites.
 * An error also says what `within` would do. */
bool find_cover(const Problem *problem, Run *run, bool exact, NodeList *sites, char *error);

#endif
