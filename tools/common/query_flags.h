/* The flags that stand for query fields, which gm-query and the solvers share. */
#ifndef GM_TOOLS_QUERY_FLAGS_H
#define GM_TOOLS_QUERY_FLAGS_H

#include "formats/records/query.h"
#include "tools/common/options.h"

#define QUERY_OPTIONS "p add fields"

/* Appends a field for each flag that was given, -p and --add aside, to an open JSON object. A bad value is a usage
 * error. */
void put_query_flags(Buffer *out, const QueryFlags *flags, const Space *space);

/* The value of a flag that takes a distance, which may have a unit; and of one that takes a share, as 0.9 or 90%. */
double distance_in(const Space *space, FlagValue flag);
double share_in(FlagValue flag);
/* Whether they ask for the fewest sites, so that there is no p. */
bool flags_count_sites(const QueryFlags *flags);

/* Says on standard error where a distance seems to lack its unit. */
void note_small_distance(const Space *space, FlagValue flag);
void note_small_distances(const QueryFlags *flags, const Space *space);

/* What -p or --add says of p. */
DefaultP default_p_from(const Options *options);

#endif
