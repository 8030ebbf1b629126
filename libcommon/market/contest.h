/* The search for the best p sites of a market: the best so far, the bound, and the ways to better sites. */
#ifndef GM_MARKET_CONTEST_H
#define GM_MARKET_CONTEST_H

#include "libcommon/base/random.h"
#include "libcommon/market/selection.h"

typedef struct {
    Market *market;
    const Problem *problem;
    MarketGoal goal;
    Allowance allowance;
    uint32_t room;     /* as there */
    SiteList best;     /* up to so many, and held */
    double cost;       /* of those */
    double fixed_cost; /* with no new sites */
    double bound;      /* no choice costs less than this, or than contest_limit() */
    SiteList live;     /* the sites that a choice below that limit may have, in the candidates' order */
    double last_work;  /* the market's work at which the goal's is spent */
    Random random;

    MarketTerms terms; /* scratch, like the rest */
    double *sums;      /* by row */
    double *profits;   /* by site */
    bool *is_chosen;   /* by site; false between uses */
} Contest;

/* Starts with no new sites. The market must have its `fixed_sums`. */
Contest contest_open(Market *market, const Problem *problem, MarketGoal goal);
void contest_close(Contest *contest);

/* Once sites of this cost are known, no choice that costs the result or more is wanted. */
double contest_limit(const Contest *contest, double cost);
/* The bound for the answer. */
double contest_bound(const Contest *contest);
bool contest_is_settled(const Contest *contest);
/* Whether it is not settled, and has work and time left. It also reports progress. */
bool contest_goes_on(const Contest *contest, const char *stage);

/* Keeps the choice if it is the best so far, and returns whether it was. */
bool contest_offer(Contest *contest, SiteList choice, double cost);

/* The rest take their sites from `sites`, which are held, and offer what they find. */

/* Adds to the choice the site of greatest gain, until it has `count` or the budget allows no more. Its array must have
 * the contest's `room`. */
void add_greedily(Contest *contest, SiteList sites, SiteList *choice, uint32_t count);
/* Trims a copy of the choice to the budget from its start, fills it up in that way, and then makes the best swap for
 * each of its sites in turn, while any helps. */
void improve_choice(Contest *contest, SiteList sites, SiteList choice);
/* Does that to the best choice with a few sites changed at random. */
void kick_best(Contest *contest, SiteList sites);

#endif
