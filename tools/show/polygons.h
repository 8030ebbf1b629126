/* The work on polygons that GEOS does. */
#ifndef GM_SHOW_POLYGONS_H
#define GM_SHOW_POLYGONS_H

#include "tools/show/coverage.h"
#include "tools/show/plan.h"

/* Whether every customer has a kept polygon. */
bool keeps_polygons(const Plan *plan);
/* Unites them by area. Where two overlap, the earlier area has the land. `by_customer` may hold NO_NODE. */
Rings dissolve_polygons(const Plan *plan, const uint32_t *by_customer);
/* Replaces rings whose points have been moved or rounded with valid ones; if they are in degrees, cut at 180. */
void repair_rings(Rings *rings, bool in_degrees);

#endif
