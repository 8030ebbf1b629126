/* Giving every customer a path to some site, which is a question only without a cutoff or a utility. */
#ifndef GM_PMEDIAN_COVER_H
#define GM_PMEDIAN_COVER_H

#include "libcommon/space/answer.h"

/* Looks for few enough candidates that, with the fixed sites, serve everyone. False where it is proven that there
 * are none, and `error` says so. Otherwise the caller releases `cover`, which is the nearest miss if the search was
 * too long to finish. */
bool find_cover(const Problem *problem, Run *run, NodeList *cover, char *error);

/* Writes an error that opens with `lead`, names the customers who have no path to the sites, and suggests a cutoff.
 * Returns false. */
bool refuse_unserved(const Problem *problem, NodeList sites, const char *lead, char *error);

#endif
