/* The plain scorer for market share and backup, in which a customer counts every open site in reach.
 *
 * Under "nearest" a customer goes to the nearer side, and half to each at a tie. Under the other rules each site draws
 * in proportion to its pull: its attraction times a decay with distance. Pulls can span more than the range of a
 * double, so only their ratios are ever formed. */
#ifndef GM_MODEL_TRADE_H
#define GM_MODEL_TRADE_H

#include "libcommon/base/run.h"
#include "libcommon/model/problem.h"

/* Part of problem_prepare(): checks the fields of a market or of backup. */
bool prepare_trade(Problem *problem, char *error);

/* An answer's value plus its cost: the total weight, times the sum of the worths if there are any. */
double full_value(const Problem *problem);

/* Some sites as one customer feels them: like one site of this attraction at the distance of the nearest. Under
 * "nearest" the attraction is the number of sites at that distance. With no site in reach it is {INFINITY, 0}. */
typedef struct {
    double distance, attraction;
} Pull;

/* By customer of the demand; NULL without rivals. The caller releases the array. `run` may be NULL, here and below. */
Pull *pulls_of_rivals(const Problem *problem, Run *run);

/* Under a power or an exponential, the pull of a site in reach over that of the others. It is INFINITY where they do
 * not count beside it. If our sites' sum to z, we lose 1 / (1 + z) of the customer. */
double relative_pull(const Problem *problem, Pull site, Pull others);

/* Whether one distance is less than another by more than the rounding of their sums. */
static inline bool is_nearer(const Space *space, double distance, double other) {
    return inclusive_threshold(space, distance) < other;
}

/* The weight that these distinct sites do not capture, or the worths that they miss, times the weight. `rivals` is from
 * pulls_of_rivals(), or NULL to have them found. */
double value_lost(const Problem *problem, Run *run, const Pull *rivals, NodeList sites);

typedef struct {
    double *shares;     /* by customer: the part of it that we capture, or the sum of the worths that it gains */
    uint32_t *in_reach; /* by customer: how many of our sites compete for it, or cover it */
    /* By position in the list of sites, and in `rivals`: the weight that each draws. Sites that tie as the nearest
     * of their side divide its part equally. With backup, a site draws all the weight that it covers. */
    double *of_sites, *of_rivals;
} Trade;

/* Who trades where, if these distinct sites are open; there may be none. Customers may repeat, as in `listed`. */
Trade trade_of_sites(const Problem *problem, Run *run, NodeList sites, Customers customers);
void trade_free(Trade *trade);

#endif
