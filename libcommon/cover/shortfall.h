/* The errors for sites that leave customers out: who they are, and the least `within` that would do. */
#ifndef GM_COVER_SHORTFALL_H
#define GM_COVER_SHORTFALL_H

#include "libcommon/model/score.h"

/* Appends a distance, with enough digits that it will do as a `within`. */
void add_distance(Buffer *text, const Space *space, double distance);

/* Writes an error about the sites that gave `nearest`, which is by customer and has no horizon. `sites` names one of
 * them, as in "candidate". Returns false. */
bool refuse_shortfall(const Problem *problem, const Assignment *nearest, const char *sites, char *error);

/* Appends the names of the first few customers whose `nearest` site is beyond the radius. */
void add_outsiders(Buffer *text, const Problem *problem, const Assignment *nearest, double radius);

/* Writes an error that opens with `lead`, names the customers who have no path to the sites, and suggests a cutoff.
 * Returns false. */
bool refuse_unserved(const Problem *problem, NodeList sites, const char *lead, char *error);

#endif
