/* Candidate generation, for a market with more sites than can be held. */
#ifndef GM_MARKET_CANDIDATES_H
#define GM_MARKET_CANDIDATES_H

#include "libcommon/market/levels.h"

/* Whether the live sites are few enough to hold them all, and work on them directly. */
bool few_sites_live(const Contest *contest);

/* Finds a good choice, raises the bound and rules out sites, until few are live or that leads no further. Returns the
 * last levels, which the caller releases; or NULL where a bound would take far more work than was planned. */
double *generate_sites(Contest *contest);

/* As add_greedily() from no sites to a full choice, but among all the candidates. */
void add_greedily_by_pricing(Contest *contest);

#endif
