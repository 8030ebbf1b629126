/* What the gaps in a table of costs mean, and whether its customers are its sites. */
#ifndef GM_FOREIGN_COST_GAPS_H
#define GM_FOREIGN_COST_GAPS_H

#include "formats/foreign/reader.h"

/* Gives each entry's ends their roles, and the draft those entries whose length is not NaN. Empties the list. */
void add_cost_entries(EdgeList *entries, Draft *draft);

/* Adds the missing half of a symmetric table, or the missing costs from places to themselves, and says so. Points
 * out the gaps that remain in a sheet, and gives the draft the unit of costs that were written as times. */
void fill_cost_gaps(const Table *table, const ReadOptions *options, Draft *draft);

/* "site:" and then the name. It lies in `out`, which is emptied first. */
Name with_site_prefix(Name name, Buffer *out);
/* If any site has a customer's name, makes each site a node of its own, named with that prefix, and returns true. */
bool separate_sites(const char *file, Draft *draft);
/* The site of that name, with or without the prefix, or NO_NODE. */
Node find_site(const Draft *draft, Name name, Buffer *scratch);

/* Every entry between `node_count` nodes, as [tail * node_count + head]: the least, or NaN. The caller releases it. */
double *entries_as_square(const EdgeList *entries, uint32_t node_count);

#endif
