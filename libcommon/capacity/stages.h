/* The search, in stages: a first allocation, the root's bound, a dive, ever larger regions, and the whole tree. */
#ifndef GM_CAPACITY_STAGES_H
#define GM_CAPACITY_STAGES_H

#include "libcommon/capacity/plan.h"

/* Improves the plan and the bound, and returns the name of the approach. */
const char *search_in_stages(CapacitySolve *solve);

/* Goes only as far as the linear root over a sample, and returns its last one. The caller releases the nodes. */
NodeList search_for_sample(CapacitySolve *solve);
/* For a plan that needs no search: only has neighbours go together, as the search does at its end. */
void tidy_plan(CapacitySolve *solve);

#endif
