/* A choice of sites that is kept ready for swaps, each of which closes one site and opens another. A slot is a
 * position in the choice. Where p is free, a swap into an empty slot only opens a site, and the swap of an open site
 * only closes it. Needs p >= 1. */
#ifndef GM_PMEDIAN_SWAPS_H
#define GM_PMEDIAN_SWAPS_H

#include "libcommon/pmedian/finder.h"

typedef struct {
    uint32_t site; /* the site to open, or the open site to close */
    uint32_t slot; /* the slot whose site closes */
    /* What the swap adds to the cost. One that would take the total to the Swaps' `ceiling` or beyond may be
     * understated, but never to below that ceiling, so it cannot pass for an improvement. */
    double change;
} Swap;

typedef struct {
    const Instance *instance;
    Finder *finder;
    const uint32_t *members; /* the sites that may open, or NULL for all */
    uint32_t member_count;
    OpenSites open_sites;   /* the current choice */
    uint32_t open_count;    /* its slots that are not empty */
    double cost;            /* of the choice; it may be too high once the balls are out of memory */
    double recomputed_cost; /* what `cost` was after the last swaps_recompute() */
    double ceiling;         /* the most that a second-nearest cost counts for: 256 times `recomputed_cost` */
    NearestTwo *nearest;    /* by customer */
    double *losses;         /* by slot: what closing its site alone would add to the cost; 0 if it is empty */
    uint32_t *block_least;  /* by block of slots: its slot of least loss, or NO_SITE if that must be found again */
    uint32_t least_loss_slot;
    double **extras;    /* by worker and slot: the loss that the site being evaluated avoids; else 0 */
    bool *is_affected;  /* by customer: whether it is listed in `affected` */
    uint32_t *affected; /* during a swap, the customers whose nearest two must be found again */
    bool searches;      /* there are no balls, so each evaluation searches the space */
    uint64_t work;      /* column entries looked at, roughly */
} Swaps;

/* Swaps among the members of `balls`, which grow as needed. With NULL, among all sites, by searching afresh each
 * time: slower, but in little memory. Call swaps_set_choice() next. */
void swaps_open(Swaps *swaps, const Instance *instance, Balls *balls);
void swaps_close(Swaps *swaps);

/* Makes a choice of members the current one, and sets `cost`. A slot may be left empty, with NO_SITE. */
void swaps_set_choice(Swaps *swaps, const uint32_t *choice);

static inline bool swaps_is_open(const Swaps *swaps, uint32_t site) {
    return swaps->open_sites.slots[site] != NO_SITE;
}

/* Whether the site has a swap: it is closed, or a site can be spared. */
static inline bool swaps_can_move(const Swaps *swaps, uint32_t site) {
    return !swaps_is_open(swaps, site) || swaps->open_count > instance_least_open(swaps->instance);
}

/* The best swap of a site that can move. Different workers may call this at once. */
Swap swaps_evaluate(const Swaps *swaps, uint32_t site, uint32_t worker);
/* The same, and adds the column entries looked at to `work`. */
Swap swaps_evaluate_counting(const Swaps *swaps, uint32_t site, uint32_t worker, uint64_t *work);
/* Opens a closed site in the slot, and closes the site that was there, if any. Or closes an open site. */
void swaps_apply(Swaps *swaps, uint32_t site, uint32_t slot);
/* Sums `cost` and `losses` afresh, which clears the rounding errors of many swaps. */
void swaps_recompute(Swaps *swaps);

/* Both end where no swap gains more than the rounding error of the total, unless the run must stop. The first takes
 * each site in turn and swaps it in if that lowers the cost; the second always makes the best swap of all. */
void swaps_descend(Swaps *swaps);
void swaps_descend_steepest(Swaps *swaps);
/* As swaps_descend(), but ends with the first pass that gains less than this share of the cost. */
void swaps_descend_until(Swaps *swaps, double least_share);

#endif
