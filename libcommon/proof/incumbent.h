/* The best choice so far, and how high a bound must be to end the search. */
#ifndef GM_PROOF_INCUMBENT_H
#define GM_PROOF_INCUMBENT_H

#include "libcommon/pmedian/swaps.h"
#include "libcommon/proof/estimate.h"

typedef struct {
    Balls *balls;
    Swaps swaps; /* opened when first needed */
    uint32_t *choice;
    double cost;
    double level; /* a choice that costs this much or more is no good: it is no better, or within the allowed gap */
    double bound; /* on every choice */
} Incumbent;

/* Starts from a copy of the choice. Where there is nothing to choose, that is settled at once. */
void incumbent_open(Incumbent *incumbent, Balls *balls, const uint32_t *choice);
void incumbent_close(Incumbent *incumbent);

/* From now on, swaps are among the members of these balls, and so must all that is offered be. */
void incumbent_use(Incumbent *incumbent, Balls *balls);

/* Fills up the first `count` sites to a choice, improves that by swaps, and keeps it if it is the best. */
void incumbent_offer(Incumbent *incumbent, const uint32_t *sites, uint32_t count);
/* Offers the core's open sites and those of greatest share, improved. */
void incumbent_offer_shares(Incumbent *incumbent, const Core *core, const Estimate *estimate);
/* Takes a bound on the choices that cost less than the level, and reports the progress. */
void incumbent_raise(Incumbent *incumbent, const char *stage, double bound);

static inline bool incumbent_is_settled(const Incumbent *incumbent) {
    return incumbent->bound >= incumbent->level;
}

#endif
