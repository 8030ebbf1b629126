/* The fewest sites that win a share of the weight: a search on p, over any model that finds the best p sites. */
#ifndef GM_METHODS_TARGET_SHARE_H
#define GM_METHODS_TARGET_SHARE_H

#include "libcommon/model/answer.h"

/* The level of a try that goes on until it has decided. No run lasts long enough to finish those below it. */
enum { DECIDING_LEVEL = 24 };

/* A model in which sites cost the weight that they do not win, and never more as sites are added. */
typedef struct {
    /* Fills an answer for the problem's p, with a bound. It may end once its cost is at most `spare`, or its bound is
     * above that. Each level allows four times the work of the one below, and DECIDING_LEVEL any. Returns whether it
     * has work left for more tries below that level. */
    bool (*try_count)(void *context, const Problem *problem, double spare, uint32_t level, Answer *answer);
    void *context;
    double least_lost; /* no sites lose less, however many they are */
} ShareModel;

/* For a problem of the fewest sites with a `cover_share`: a view that minimizes the total, with p still free. */
Problem total_for_share(const Problem *problem);

/* For such a problem, and an answer that is fresh or has enough sites. With `exact` it goes on to a proof. The tries do
 * not depend on the work allowed, so more of it never gives a worse count or bound. */
void find_fewest_for_share(const Problem *problem, Run *run, ShareModel model, bool exact, Answer *answer);

/* Against rivals. */
Solver solve_given_share, solve_market_share, prove_market_share;

#endif
