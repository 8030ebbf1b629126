/* The Lagrangian bound among sites that no ball holds, by way of pricing. */
#ifndef GM_BOUND_PRICES_H
#define GM_BOUND_PRICES_H

#include "libcommon/balls/group_pricing.h"
#include "libcommon/bound/bound.h"

typedef struct {
    double *profits;       /* by site, less the opening cost; set for those priced. Never too low, but for the margin */
    LagrangianBound bound; /* on the choices among those sites */
    uint64_t work;         /* of all the pricing so far */

    /* The caller may set these. The groups then screen the sites, and only those whose net profit may be above `least`
     * are priced on everyone. */
    const Groups *groups;
    double least;
} Prices;

/* Prices the sites for choices of `p` of them, which may be fractional, or of fewer where p is free. The caller
 * provides `profits`. False, with nothing changed, where the run must stop. */
bool prices_compute(Prices *prices, const Trips *trips, Opening opening, double p, PricingRequest request);

/* Of the sites in order that `is_taken` does not mark, picks up to `wanted` with a profit above `least`, marks them,
 * appends them to `picked`, and returns how many. The best sites crowd together, so where there are too many it takes
 * the best one from each of `wanted` runs of them. */
uint32_t pick_profitable(const Prices *prices, const uint32_t *sites, uint32_t count, double least, uint32_t wanted,
                         bool *is_taken, uint32_t *picked);

#endif
