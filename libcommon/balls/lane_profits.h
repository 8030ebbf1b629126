/* The inner loop of pricing through the hierarchy: from a sweep's rows of labels to the sites' profits. */
#ifndef GM_BALLS_LANE_PROFITS_H
#define GM_BALLS_LANE_PROFITS_H

#include "libcommon/hierarchy/sweep.h"
#include "libcommon/pmedian/instance.h"

/* The customers of one sweep, by lane. Start with only the instance set. */
typedef struct {
    const Instance *instance;
    uint32_t count;
    uint32_t customers[SWEEP_LANES];
    double multipliers[SWEEP_LANES];
    double slopes[SWEEP_LANES];  /* the cost of one unit of a label, never too high */
    int32_t limits[SWEEP_LANES]; /* a label from here up earns nothing */
} LaneTerms;

/* `radius` is the customer's instance_radius() at its multiplier, and must be within the range of labels. */
void lane_terms_add(LaneTerms *terms, uint32_t customer, double multiplier, double radius);
/* Adds to `profits`, by the batch's ids, no less than what each site earns from these customers. */
void add_lane_profits(const LaneTerms *terms, const SweepBatch *batch, double *profits);

#endif
