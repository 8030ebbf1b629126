/* Raises a market's bound by deflected subgradient steps on the levels (see terms.h). */
#ifndef GM_MARKET_LEVELS_H
#define GM_MARKET_LEVELS_H

#include "libcommon/market/contest.h"

/* The choices that have all the `open` sites, and otherwise only `free` ones. All are held. */
typedef struct {
    SiteList open, free;
    double *levels; /* by row */
} MarketPart;

/* One thread's work area, and what its last ascent found. It only reads the contest. */
typedef struct {
    const Contest *contest;
    LagrangianBound bound; /* the best; INFINITY where nothing is left to search */
    double *profits;       /* by site, at that bound */
    SiteList found;        /* the best of the choices that were selected on the way */
    double found_cost;
    uint64_t work;

    MarketTerms terms;
    SiteList selected;
    double *open_sums, *levels, *sums, *usage, *mean_usage, *moves; /* by row */
    double *new_profits;
    Selector selector;
} LevelAscent;

LevelAscent level_ascent_new(const Contest *contest);
void level_ascent_free(LevelAscent *ascent);

/* First levels, which suit the best choice. The caller releases the array. */
double *first_levels(Contest *contest);
/* Adapts the levels of a part to its having opened one more site, which leaves room for so many. */
void lower_levels(const Market *market, uint32_t site, uint32_t room, double *levels);

typedef struct {
    uint32_t steps;    /* at most */
    double step_size;  /* at first, as a share of Polyak's */
    uint32_t patience; /* the step size shrinks after so many steps without a better bound */
    bool rules_out;    /* free sites are removed on the way, by their reduced costs */
} AscentPlan;

/* Leaves the best levels in the part. It ends early where the run must stop, or the bound reaches the contest's limit;
 * or, if it rules nothing out, somewhat more, which leaves room for the sites that are not in the part. */
void raise_levels(LevelAscent *ascent, MarketPart *part, AscentPlan plan);
/* Hands the work and the sites that were found to the contest, and returns whether those are the best so far. */
bool collect_ascent(LevelAscent *ascent, Contest *contest);

#endif
