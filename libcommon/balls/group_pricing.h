/* Upper bounds on profits that look at each group of customers once, and not at each customer. */
#ifndef GM_BALLS_GROUP_PRICING_H
#define GM_BALLS_GROUP_PRICING_H

#include "libcommon/balls/groups.h"
#include "libcommon/balls/pricing.h"

/* Whether costs are in proportion to distances, and those are paths in a network, or straight lines or arcs. */
bool suits_group_pricing(const Trips *trips);

/* As price_sites(). Among points the profits are too high by a second-order term in the groups' width, and in a network
 * by a first-order one. Only points take loads, and lose more unless those are in proportion to the weights. */
bool price_by_groups(const Trips *trips, const Groups *groups, const PricingRequest *request, double *profits,
                     uint64_t *work);

#endif
