/* The Lagrangian terms of a market. Each row has a level, which gives it a multiplier m and gives each site a payment
 * from it. Whatever further sites open, the row loses at least m less the payments to them, so bound/bound.h applies.
 *
 * With worths, the level is what each site that covers the row is paid, and m sums the worths that are still to gain,
 * each capped at the level.
 * With no trade, the level is m, and a site is paid what m exceeds the cost of the trip to it by.
 *
 * With pulls, the level t is where a tangent touches the row's loss. Let the open sites give it z, and let
 * u = 1 / (1 + z + t) and s = t u. Then m = u (1 + s), and a pull a is paid u (min(y, s) + e / (1 + e)), where y = a u
 * and e = max(y - s, 0): by the tangent up to t, and by the loss itself beyond. Nothing of unlike size is subtracted,
 * so each term is right to a few roundings whatever the pulls. */
#ifndef GM_MARKET_TERMS_H
#define GM_MARKET_TERMS_H

#include "libcommon/bound/bound.h"
#include "libcommon/market/catchments.h"

/* A payment is wrong by fewer roundings than this. */
enum { TERM_ROUNDINGS = 16 };

/* All by row. */
typedef struct {
    double *multipliers;
    double *heights;        /* the weight times the level, or times u; or m */
    double *units, *splits; /* u and s; NULL unless there are pulls */
} MarketTerms;

MarketTerms terms_new(const Market *market);
void terms_free(MarketTerms *terms);

/* For rows with these sums, to which up to `room` more sites may add. Without `levels`, each site's profit is just what
 * it would gain if it alone opened. */
void terms_set(MarketTerms *terms, const Market *market, const double *sums, const double *levels, uint32_t room);

/* The sum of the payments to a held site. */
double site_profit(const Market *market, const MarketTerms *terms, uint32_t site);
/* The same for many, written by site. Returns the work. */
uint64_t site_profits(const Market *market, const MarketTerms *terms, SiteList sites, double *profits);

#endif
