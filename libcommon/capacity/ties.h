/* Where two sites are equally good for some customers, as for all who live behind one junction, any way of dividing
 * them costs the same, and the search leaves them speckled. This divides them so that neighbours go together. */
#ifndef GM_CAPACITY_TIES_H
#define GM_CAPACITY_TIES_H

#include "libcommon/capacity/model.h"

/* For an allocation that pays no penalty. It keeps the limits, and the cost but for rounding. */
void join_neighbours(const CapacityModel *model, Allocation *allocation);

#endif
