/* The least worst trip (the p-center), and the fewest sites (set covering). */
#ifndef GM_COVER_COVER_H
#define GM_COVER_COVER_H

#include "libcommon/model/answer.h"

/* The ticks that a fast method spends. */
double planned_cover_work(const Problem *problem, const Run *run);

/* For WORST_TRIP and FEWEST_SITES, from a lower bound that is `known`. It spends about so many ticks, but
 * always finds first sites, or with INFINITY goes on to a proof. Returns the bound that it reached. */
double solve_cover_from(const Problem *problem, Run *run, double work, double known, Answer *answer);
/* Scores the problem's own start. */
Solver solve_cover_given;

/* The hard part of find_serving_sites(), whatever the objective. Where p is free it makes no effort to find few sites.
 * An error also says what `within` would do. */
bool find_cover(const Problem *problem, Run *run, bool exact, NodeList *sites, char *error);

#endif
