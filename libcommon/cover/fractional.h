/* The bound from the linear relaxation for all the customers. Its rows are generated: those whom the fractional sites
 * cover least come in, and those that are slack go. */
#ifndef GM_COVER_FRACTIONAL_H
#define GM_COVER_FRACTIONAL_H

#include "libcommon/cover/state.h"

/* Each takes one round, and returns false once more would gain little. Rows are generated only where they are scanned
 * and all are required. */

/* For MINIMIZE_SITES. */
bool relax_count(CoverState *state);
/* For MINIMIZE_WORST: seeks the largest radius, from the bound up to `top`, at which it needs more than p sites. */
bool relax_radius(CoverState *state, double top);

#endif
