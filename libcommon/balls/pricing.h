/* Pricing: the profits (see bound.h) of any number of sites under given multipliers, with no distance stored. */
#ifndef GM_BALLS_PRICING_H
#define GM_BALLS_PRICING_H

#include "libcommon/bound/bound.h"
#include "libcommon/pmedian/instance.h"

/* All the sites, in an order in which neighbours tend to be close in the space. The caller releases the array. */
uint32_t *sites_in_order(const Instance *instance);

typedef struct {
    double *profits;       /* by site, less the opening cost; set for those priced. Never too low, but for the margin */
    LagrangianBound bound; /* on the choices among those sites */
    uint64_t work;         /* about how many nodes Dijkstra's algorithm would settle in the same time */
    double known_cost, known_bound; /* the caller's, to report as progress meanwhile; 0 for none */
} Prices;

/* Prices the distinct sites for choices of `p` of them, or fewer where p is free. Each multiplier is between 0 and its
 * customer's fallback cost. The caller provides `profits`. False, with nothing changed, where the run must stop. */
bool price_sites(Prices *prices, const Instance *instance, const uint32_t *sites, uint32_t count, double p,
                 const double *multipliers);

/* Of the sites in order that `is_taken` does not mark, picks up to `wanted` with a profit above `least`, marks them,
 * appends them to `picked`, and returns how many. The best sites crowd together, so where there are too many it takes
 * the best one from each of `wanted` runs of them. */
uint32_t pick_profitable(const Prices *prices, const uint32_t *sites, uint32_t count, double least, uint32_t wanted,
                         bool *is_taken, uint32_t *picked);

#endif
