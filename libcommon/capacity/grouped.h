/* Where a site has very many customers, the problem on groups of them (see balls/groups.h) finds good sites and a good
 * sample of the candidates in far less time. */
#ifndef GM_CAPACITY_GROUPED_H
#define GM_CAPACITY_GROUPED_H

#include "libcommon/capacity/plan.h"

/* Offers those sites to the plan, and returns the sample, with the plan's sites. The caller releases it. Its nodes are
 * NULL where groups do not suit. */
NodeList sample_on_groups(CapacitySolve *solve);

#endif
