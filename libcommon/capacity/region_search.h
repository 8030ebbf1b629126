/* Improves an allocation by solving small regions again (Stefanello, de Araújo and Müller, "Matheuristics for the
 * capacitated p-median problem"). */
#ifndef GM_CAPACITY_REGION_SEARCH_H
#define GM_CAPACITY_REGION_SEARCH_H

#include "libcommon/capacity/model.h"

typedef struct {
    uint32_t size;   /* districts in a region */
    double effort;   /* a region's branch and bound may work this much for each of its arcs */
    double work;     /* the most for all regions together */
    double bound;    /* of the whole problem */
    uint64_t stream; /* of random numbers */
} RegionSettings;

/* Goes on until every district has been near the middle of a region since it last changed. Returns the work done. */
double improve_regions(const CapacityModel *model, const double *multipliers, Allocation *allocation,
                       RegionSettings settings);

#endif
