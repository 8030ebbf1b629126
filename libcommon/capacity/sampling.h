/* Candidate generation under capacities, where there are too many candidates to give them all arcs. It searches a
 * sample, prices every candidate with its duals, which raises the bound, adds the most profitable, and repeats.
 *
 * bound/generation.h cannot serve: it rules candidates out by their exact profits. Here a profit is a knapsack, which
 * is only bounded for a site outside the sample, so none is ruled out and each sample is searched afresh. */
#ifndef GM_CAPACITY_SAMPLING_H
#define GM_CAPACITY_SAMPLING_H

#include "libcommon/capacity/plan.h"

/* Returns the last sample, which the caller releases. */
NodeList sample_candidates(CapacitySolve *solve, NodeList candidates);
/* How many candidates the first sample has. */
uint32_t first_sample_size(const CapacitySolve *solve);

#endif
