/* Market share and backup by their definitions, in long double. */
#ifndef GM_TESTS_BRUTE_TRADE_H
#define GM_TESTS_BRUTE_TRADE_H

#include "tests/unit/brute.h"

enum { MOST_TRADE_SITES = 20 }; /* ours and the rivals' */

typedef struct {
    Sample sample;
    Problem problem;
} TradeCase;

/* The part of a customer that each site draws: ours, and then the rivals. With backup, 1 for each that covers it. */
void brute_parts(const TradeCase *c, NodeList ours, Node customer, long double *parts);
double brute_lost(const TradeCase *c, NodeList ours);
double least_lost(const TradeCase *c, uint32_t p);
/* One more than there are sites, if they all fall short. */
uint32_t fewest_for_share(const TradeCase *c, double share);
/* A pull of 1e150 times the rivals' counts as taking all. */
bool trades_agree(double a, double b);
void check_trade(const TradeCase *c, const Problem *problem, const Answer *answer, double optimum);

#endif
