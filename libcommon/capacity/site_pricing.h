/* The bound of any multipliers over every candidate, with no arcs. A site's profit is at most a price times its
 * capacity, or below 0 its least load, plus what its customers gain beyond that price. Any price will do. */
#ifndef GM_CAPACITY_SITE_PRICING_H
#define GM_CAPACITY_SITE_PRICING_H

#include "libcommon/balls/groups.h"
#include "libcommon/capacity/plan.h"

typedef struct {
    CapacitySolve *solve;
    Trips *trips;  /* from the customers to every candidate, and then the fixed sites */
    Groups groups; /* of the customers, where pricing goes by those */
    uint32_t candidate_count;
    double *profits;    /* by site, at the last pricing: less its opening cost */
    double price_floor; /* no price for those was lower, and it is at most 0 */
} SitePricing;

void site_pricing_open(SitePricing *pricing, CapacitySolve *solve, NodeList candidates);
void site_pricing_close(SitePricing *pricing);

/* The bound at these prices, by site, of which those that are guesses are improved where it matters. -INFINITY where
 * the run must stop. `cost` is reported meanwhile, as in a PricingRequest. */
double site_pricing_bound(SitePricing *pricing, const double *multipliers, const double *prices, const bool *is_guess,
                          double cost);

#endif
