/* Market share and backup coverage: p sites, where a customer's worth is a concave function of a sum over the open
 * sites. gm-market(7) describes the method. */
#ifndef GM_MARKET_MARKET_H
#define GM_MARKET_MARKET_H

#include "libcommon/model/answer.h"

/* The first adds the best site p times, the second plans a limited amount of work, and the third goes on to a proof. */
Solver solve_market_greedily, solve_market, prove_market;

/* What serves every p of one problem: its rivals, and the catchments of its sites. */
typedef struct Market Market;

Market *market_open(const Problem *problem, Run *run);
void market_close(Market *market);

typedef struct {
    double work;   /* in ticks; INFINITY for a proof */
    double gap;    /* as in Limits */
    double enough; /* if not negative, the only question is whether some sites cost this or less */
} MarketGoal;

/* `problem` is the market's, with any p and start, and with the total as its objective. */
void market_solve(Market *market, const Problem *problem, MarketGoal goal, Answer *answer);

/* No sites cost less than this, however many they are. It takes one search. */
double market_least_cost(const Market *market);

#endif
