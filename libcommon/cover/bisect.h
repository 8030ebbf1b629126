/* Closing the gap between the cost and the bound, by probes at radii or counts between them. */
#ifndef GM_COVER_BISECT_H
#define GM_COVER_BISECT_H

#include "libcommon/cover/state.h"

/* Sets the first sites, rows and bound. For MINIMIZE_SITES, all the allowed sites together must cover enough. */
void cover_start(CoverState *state);
/* Goes on until the sites are proven, or within the run's gap, or the effort is spent. An infinite bound then says that
 * no p sites give everyone a path. */
void cover_minimize(CoverState *state);
/* The same, but only until the cost is at most `goal` or the bound is above it. */
void cover_decide(CoverState *state, double goal);

#endif
