/* The ways to the best centre. Each improves on a siting's first centre, given the search from there. */
#ifndef GM_RADIUS_APPROACHES_H
#define GM_RADIUS_APPROACHES_H

#include "libcommon/radius/siting.h"

typedef void Approach(Siting *siting, Search *search);

Approach site_by_enumeration, site_by_sieve;
/* Also works with no first centre and no search, on the whole tree. */
Approach site_on_tree;

#endif
