/* Pricing for a market: the profits of sites whose catchments are not held. */
#ifndef GM_MARKET_ESTIMATES_H
#define GM_MARKET_ESTIMATES_H

#include "libcommon/market/terms.h"

/* Writes, by site, no less than each one's profit. It may be too high by about `slack` times the multipliers' sum.
 * False, with the run told, where time or memory ran out. */
bool estimate_profits(Market *market, const MarketTerms *terms, SiteList sites, double slack, double *profits);
/* About how long that takes, if none of the sites is held. */
double estimation_work(const Market *market, SiteList sites);

#endif
