/* One question at a time: do so many sites cover enough at this radius? */
#ifndef GM_COVER_PROBE_H
#define GM_COVER_PROBE_H

#include "libcommon/cover/race.h"
#include "libcommon/cover/state.h"

/* For MINIMIZE_SITES, raises the bound to that of the present rows' linear relaxation. */
void relax_rows(CoverState *state, double radius);

/* Looks for at most `most` sites, the fixed ones included, that put enough customers within the radius. It offers what
 * it finds on the way. */
CoverOutcome cover_probe(CoverState *state, double radius, uint32_t most, RaceSettings settings);

#endif
