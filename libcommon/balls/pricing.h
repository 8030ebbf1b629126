/* Pricing: what each of any number of sites would earn from customers who pay it their multipliers less the cost of
 * their trips, with no distance stored. */
#ifndef GM_BALLS_PRICING_H
#define GM_BALLS_PRICING_H

#include "libcommon/balls/trips.h"

/* Under capacities a site charges a price for each unit of load, and takes no customer who is too large for it. */
typedef struct {
    const double *loads;               /* by customer; NULL without capacities */
    const double *prices, *capacities; /* by position among the sites to price */
} LoadTerms;

typedef struct {
    const uint32_t *sites; /* distinct, and at least one */
    uint32_t count;
    const double *multipliers; /* by customer: from 0 to its fallback cost */
    LoadTerms load;
    double known_cost, known_bound; /* the caller's, to report as progress meanwhile; 0 for none */
} PricingRequest;

/* Writes each site's profit, by its position in the request, and adds to `work`. A profit is the sum over the customers
 * of max(0, multiplier - cost - price * load), and is never too low but for the rounding of that sum. False where the
 * run must stop. */
bool price_sites(const Trips *trips, const PricingRequest *request, double *profits, uint64_t *work);

#endif
