/* Deciding a covering by local search and by branch and bound, side by side. */
#ifndef GM_COVER_RACE_H
#define GM_COVER_RACE_H

#include "libcommon/base/random.h"
#include "libcommon/cover/covering.h"

typedef struct {
    uint32_t level;      /* each level allows four times the work of the one below */
    double search_share; /* of that work, for each of two local searches; may be 0 */
    double tree_share;   /* and for branch and bound */
    bool is_brief;       /* only one local search makes a short try */
    uint32_t surplus; /* a local search that finds a cover goes on to look for one with up to this many fewer columns */
} RaceSettings;

/* Looks for a cover of at most `most` columns in a reduced covering, and adds it to `chosen`. The search starts from
 * `penalties`, which it updates: see weighting.h. */
CoverOutcome race_covering(Covering *covering, uint32_t most, RaceSettings settings, int64_t *penalties, Random *random,
                           ColumnList *chosen, Effort *effort);

#endif
