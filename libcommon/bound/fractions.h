/* The primal half of the ascent in ascent.h. Each site is open by a fraction; the fractions sum to about p, and move
 * toward the sites of greatest net profit. Where p is free, a fraction simply grows while its site makes a profit. */
#ifndef GM_BOUND_FRACTIONS_H
#define GM_BOUND_FRACTIONS_H

#include "libcommon/bound/profits.h"

/* The arrays are by site. Only the active sites, those that the ascent is stepping over, take part. */
typedef struct {
    double *of;               /* 0 where not active */
    double *averages;         /* over the last few steps; 0 where not active */
    double *rates;            /* how fast a fraction grows for each unit of profit */
    double *previous_profits; /* the profits at the previous step */
    double *grown;            /* scratch: the next fractions, before they are scaled to sum to p */
    double count_dual;        /* dual of the site count: the profit at which a fraction does not move */
    double total;             /* the sum of the fractions: p, unless p is free */
    double least;             /* the least fraction of an active site; steps multiply, so 0 could never grow */
} SiteFractions;

/* Whether the ascent wants the site, and does not merely keep it at the least fraction. */
static inline bool fraction_is_above_floor(const SiteFractions *fractions, uint32_t site) {
    return fractions->of[site] > 2 * fractions->least;
}

void fractions_open(SiteFractions *fractions, const CostLists *lists);
void fractions_close(SiteFractions *fractions);

static inline void fractions_drop(SiteFractions *fractions, uint32_t site) {
    fractions->of[site] = fractions->averages[site] = 0;
}

/* Makes the members of `active` the active sites; any that are no longer must have been dropped. `profits` must have
 * just been computed over `active`. `scales` are those of the multipliers' steps. */
void fractions_renew(SiteFractions *fractions, const CostLists *active, const SiteProfits *profits,
                     const double *scales);
/* After the first fractions_renew(): starts near these fractions, by site, and not from even ones. All 0 means none. */
void fractions_warm_start(SiteFractions *fractions, const CostLists *active, const double *start);
/* Moves the fractions. The shorter the multipliers' `step_size`, the longer this step. */
void fractions_step(SiteFractions *fractions, const CostLists *active, const double *profits, double step_size);

#endif
