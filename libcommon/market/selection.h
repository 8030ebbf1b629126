/* Which sites may open together, by their number and by a budget, and the most profitable of those.
 *
 * The bound prices a budget with a multiplier of its own: each site is charged that many times its cost. */
#ifndef GM_MARKET_SELECTION_H
#define GM_MARKET_SELECTION_H

#include "libcommon/base/sort.h"
#include "libcommon/market/terms.h"

typedef struct {
    uint32_t room;  /* how many sites may open besides the fixed ones */
    uint32_t least; /* and how many must. A choice may have fewer, if the cheapest others can make them up */
    double budget;
    double *costs;      /* by site; NULL without a budget, like the next two */
    uint32_t *cheapest; /* the `least` cheapest sites, in that order */
    uint32_t *ranks;    /* by site: its place among those, or NO_SITE */
    double unavoidable; /* what each place in the room takes of the budget, whichever site fills it */
} Allowance;

Allowance allowance_open(const Market *market, const Problem *problem);
void allowance_close(Allowance *allowance);

bool is_affordable(const Allowance *allowance, SiteList choice);
/* Removes the sites that could not join this choice, which is affordable and has room. */
void keep_affordable(const Allowance *allowance, SiteList choice, SiteList *sites);
/* The most that such a site may cost. */
double most_affordable(const Allowance *allowance, SiteList choice);

/* One thread's work area for selecting. */
typedef struct {
    double *scratch, *charges; /* by site */
    Keyed *order;
    double overspent; /* by the selections so far, which lean to the other side so that their mean keeps the budget */
} Selector;

Selector selector_new(const Market *market);
void selector_free(Selector *selector);

/* The one place where sites are selected: the bound for the choices that have the sites in `selected`, and otherwise
 * some of `sites`. It appends those that attain it, and takes each site's charge off its profit. */
LagrangianBound select_sites(const Market *market, const Allowance *allowance, const MarketTerms *terms, SiteList sites,
                             double *profits, Selector *selector, SiteList *selected);
/* Removes the sites with which no choice costs less than the limit, which is above the bound. */
void rule_out_sites(SiteList *sites, const double *profits, LagrangianBound bound, double limit);

#endif
