/* The first answer of a comparison, as far as the others need it. */
#ifndef GM_SHOW_BASELINE_H
#define GM_SHOW_BASELINE_H

#include "tools/show/plan.h"

/* Start from {0}. */
struct Baseline {
    Problem problem;    /* only its space, direction, customers' nodes and `start` */
    Assignment *trips;  /* NULL until it is set */
    bool goes_nearest;  /* each trip is to the nearest of `start` */
    Assignment *second; /* NULL until some answer closes a site */
};

void baseline_set(Baseline *baseline, const Plan *plan);
/* The nearest sites of a problem whose `start` is the baseline's or that less one, which takes no search of its own.
 * NULL for any other problem. The caller releases the array. */
Assignment *baseline_nearest(Baseline *baseline, const Problem *problem);
/* Sets the plan's `before`, with a distance of NAN for a customer that the baseline lacks. Returns how many customers
 * only one of the two has. */
uint32_t baseline_match(const Baseline *baseline, Plan *plan);
void baseline_free(Baseline *baseline);

#endif
