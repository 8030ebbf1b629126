/* One question at a time: do so many sites cover enough at this radius? */
#ifndef GM_COVER_PROBE_H
#define GM_COVER_PROBE_H

#include "libcommon/cover/race.h"
#include "libcommon/cover/state.h"

/* Makes `built` the covering of the rows at this radius, unless it is that already. A new one starts from these sites.
 * False where the effort or the memory ran out. */
bool build_covering(CoverState *state, double radius, NodeList start, bool reduces);

/* Looks for at most `most` sites, the fixed ones included, that put enough customers within the radius. It offers what
 * it finds on the way. If its turn ends while it is still adding rows, it leaves a `trial` for the next. */
CoverOutcome cover_probe(CoverState *state, double radius, uint32_t most, RaceSettings settings);

#endif
