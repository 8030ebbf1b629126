/* Scoring every piece of a region from a table of its nodes' rows. */
#ifndef GM_RADIUS_TABLE_H
#define GM_RADIUS_TABLE_H

#include "libcommon/radius/edge.h"
#include "libcommon/radius/region.h"

/* Called from any thread. They may return early once the run must stop. */
typedef struct {
    Score (*at_node)(const Siting *siting, const double *row, const Scratch *scratch);
    Centre (*in_edge)(const Siting *siting, const Span *span, double to_beat, const Scratch *scratch);
} Scorer;

/* Whether the memory allows a table that is cheaper to fill from the customers than from its nodes. */
bool table_pays(const Siting *siting);

/* Takes the pieces in order of their bounds, and passes over those that are ruled out or that a limit leaves. */
void score_region(Siting *siting, const Region *region, const Scorer *scorer);

#endif
