/* The ways to the best centre. Each leaves the siting with a centre, or its answer with an error. */
#ifndef GM_RADIUS_APPROACHES_H
#define GM_RADIUS_APPROACHES_H

#include "libcommon/radius/siting.h"

typedef void Approach(Siting *siting);

/* For a problem whose steepest_slope() is above 0. */
Approach site_by_enumeration, site_by_sieve, site_on_tree;

/* Looks only at balls around the customers, of `first_size` nodes or more each and `most_visits` in all. Finds and
 * proves the best centre, or returns false and leaves the siting as it was. */
bool site_within_balls(Siting *siting, uint32_t first_size, size_t most_visits);

#endif
