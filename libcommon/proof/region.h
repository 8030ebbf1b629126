/* A region of an instance, as an instance of its own. A price for each site stands in for the limit on their number,
 * and a cap on what each customer pays stands in for the sites elsewhere. */
#ifndef GM_PROOF_REGION_H
#define GM_PROOF_REGION_H

#include "libcommon/pmedian/incumbent.h"

typedef struct {
    uint32_t *customers, *sites; /* by their numbers in the whole; the customers ascending */
    uint32_t customer_count, site_count;
    bool *is_open;       /* by the region's site: the choice to start from, and then the best found */
    double *multipliers; /* by the region's customer: to start from, and then, if asked for, the relaxation's */
    size_t customer_room, multiplier_room;
    double bound; /* on any choice, with the prices of its sites; set by region_solve() */
} Region;

/* What the regions of one round share. */
typedef struct {
    const Instance *whole;
    const double *caps; /* by the whole's customer; none is above its fallback cost */
    double price;       /* not negative */
    double gap;         /* the relative gap at which a region is done */
    double effort;      /* the work allowed for cuts and branching, for each of its customers */
    bool is_whole;      /* the costs, the caps and the price are all whole numbers */
    bool wants_multipliers;
    size_t memory; /* for each region; the caller has made sure of it */
    uint64_t seed;
} RegionTerms;

/* Threads may solve different regions at once. */
void region_solve(Region *region, const RegionTerms *terms);

#endif
