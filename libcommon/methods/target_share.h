/* The fewest sites that win a share of the weight: a search on p, over any model that finds the best p sites. */
#ifndef GM_METHODS_TARGET_SHARE_H
#define GM_METHODS_TARGET_SHARE_H

#include "libcommon/model/answer.h"

/* A model in which sites cost the weight that they do not win, and never more as sites are added. */
typedef struct {
    /* Fills an answer for the problem's p, with a bound. It may end once its cost is at most `spare`, or its bound is
     * above that. It goes on to one of those if `decides` and the run allows, and otherwise makes a quick try. */
    void (*try_count)(void *context, const Problem *problem, double spare, bool decides, Answer *answer);
    void *context;
    double least_lost; /* no sites lose less, however many they are */
} ShareModel;

/* For a problem with "minimize":"sites" and a `cover_share`. With `exact` it goes on to a proof. */
void find_fewest_for_share(const Problem *problem, Run *run, ShareModel model, bool exact, Answer *answer);

/* Against rivals. */
Solver solve_given_share, solve_market_share, prove_market_share;

#endif
