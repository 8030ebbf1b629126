/* --attraction COLUMN. Only the ratios of attractions count, so no site may be left to the record's default of 1. */
#ifndef GM_QUERY_ATTRACTIONS_H
#define GM_QUERY_ATTRACTIONS_H

#include "tools/query/sites.h"

/* Once repeated and excluded sites are marked: dies unless every other site and rival has an attraction above 0.
 * Without candidates, divides them all by a typical one, which a new site then has, and says so. */
void settle_attractions(Rows *files);
/* Of our sites. Open rows on one node add up, and of candidates there the best counts. */
SiteAmounts site_attractions(const Rows *files);

#endif
