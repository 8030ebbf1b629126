/* The inner loop of pricing through the hierarchy: from a sweep's rows of labels to the sites' profits. */
#ifndef GM_BALLS_LANE_PROFITS_H
#define GM_BALLS_LANE_PROFITS_H

#include "libcommon/balls/pricing.h"
#include "libcommon/hierarchy/sweep.h"

/* The customers of one sweep, by lane. Start with only `trips` and `load` set. */
typedef struct {
    const Trips *trips;
    const LoadTerms *load;
    uint32_t count;
    uint32_t customers[SWEEP_LANES];
    double multipliers[SWEEP_LANES], loads[SWEEP_LANES];
    double slopes[SWEEP_LANES];  /* the cost of one unit of a label, or of its square; never too high */
    int32_t limits[SWEEP_LANES]; /* a label from here up earns nothing */
    bool has_horizon; /* some limit comes before the cost has reached the multiplier, and so must be tested */
} LaneTerms;

/* What is left of a customer's gain at the site in this position, after the site's price for its load. */
static inline double gain_after_load(const LoadTerms *load, uint32_t customer, uint32_t at, double gain) {
    if (!load->loads) return gain;
    return load->loads[customer] <= load->capacities[at] ? gain - load->prices[at] * load->loads[customer] : 0;
}

/* `radius` is the customer's trip_radius() at its multiplier, and must be within the range of labels. */
void lane_terms_add(LaneTerms *terms, uint32_t customer, double multiplier, double radius);
/* Adds to `profits`, by the batch's ids, no less than what each site earns from these customers. */
void add_lane_profits(const LaneTerms *terms, const SweepBatch *batch, double *profits);

#endif
