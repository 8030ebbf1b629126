/* A few neighbouring districts of an allocation, as a model of their own. Their customers may go to any closed site,
 * and to the room that is left at the other open ones. */
#ifndef GM_CAPACITY_REGION_H
#define GM_CAPACITY_REGION_H

#include "libcommon/capacity/model.h"

typedef struct {
    CapacityModel model;
    Portion *origins;        /* by customer: the portion of the whole that it is */
    uint32_t *sites;         /* their numbers in the whole */
    uint32_t district_count; /* the first sites are those whose districts these are */
    double *multipliers;
    Allocation start, best;
} CapacityRegion;

/* What regions are cut from. */
typedef struct {
    const CapacityModel *model;
    Allocation *allocation;
    Districts districts;
    const double *multipliers;
} RegionSource;

/* Up to `size` districts around that of the open site `seed`. Another `salt` gives a somewhat different shape. */
void capacity_region_open(CapacityRegion *region, const RegionSource *source, uint32_t seed, uint32_t size,
                          uint64_t salt);
void capacity_region_close(CapacityRegion *region);

/* Writes the region's better allocation into the source's, unless another region has since changed what it relies on.
 */
bool capacity_region_apply(const CapacityRegion *region, RegionSource *source);

#endif
