/* Areas around a plan's sites, customers and roads. */
#ifndef GM_SHOW_SEEDS_H
#define GM_SHOW_SEEDS_H

#include "tools/show/areas.h"

/* The area of a trip; NO_NODE for none. Not for gains. */
uint32_t area_of_trip(const Areas *areas, const Plan *plan, Assignment trip);
/* `by_customer` has each listed customer's area, or NO_NODE. */
Rings trace_areas(const Areas *areas, const Plan *plan, const uint32_t *by_customer);

#endif
