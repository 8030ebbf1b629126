/* A market as its methods see it. Each row has a weight, and a sum z of what the open sites give it.
 *
 * Under a power or an exponential a row is a customer, a site gives it its pull over that of the rivals, and the row
 * loses 1 / (1 + z). Otherwise a site gives 1 to each row that it covers, which loses all but its first z worths. Under
 * "nearest" a customer is two such rows of half its weight: a tie wins the first, and only a nearer site the second.
 *
 * With no trade at all, a market serves to find the least total within a budget. A row is then a customer, a site's
 * "pull" is what the trip to it costs, and z is not a sum but the least of those, which the row loses. */
#ifndef GM_MARKET_CATCHMENTS_H
#define GM_MARKET_CATCHMENTS_H

#include "libcommon/balls/trips.h"
#include "libcommon/market/market.h"
#include "libcommon/model/trade.h"

/* What one site gives. A pull below NEGLIGIBLE_PULL may be left out, which changes no cost by more than a rounding. */
typedef struct {
    uint32_t *rows; /* ascending; NULL for every row */
    double *pulls;  /* NULL for all 1 */
    uint32_t count;
    bool is_held;
} Catchment;

#define NEGLIGIBLE_PULL 1e-17

typedef struct {
    uint32_t *ids;
    uint32_t count;
} SiteList;

struct Market {
    const Problem *problem;
    Run *run;
    Problem plain; /* in which a trip costs its length */
    Trips *trips;  /* of that; the fixed sites come after the candidates */
    Pull *rivals;  /* by customer, or NULL */
    double most_attraction;
    bool takes_least; /* it has no trade */

    uint32_t row_count, rows_per_customer;
    double *weights;    /* by row */
    double *fixed_sums; /* by row: its z from the fixed sites. NULL where there was no time or memory to find them */
    Amounts worths;     /* those above 0; none under a power or an exponential */
    double *missed;     /* by z up to their count: the sum of the worths from there on */
    double cost_step;   /* every cost is a multiple of this, but for rounding; or 0 */

    SiteList candidates;     /* all, as in sites_in_order() */
    Catchment *catchments;   /* by site */
    double entries_per_site; /* a forecast */
    uint64_t work;
};

/* A distance beyond which no site gives the customer a pull above this, or covers it. */
double market_reach(const Market *market, uint32_t customer, double least_pull);

/* Finds the catchments that are not yet held. False, with the run told, where time or memory ran out; some may then be
 * held. */
bool market_hold(Market *market, SiteList sites);
void market_drop(Market *market, uint32_t site);
/* How many sites market_hold() takes at once. */
uint32_t market_chunk(const Market *market);
/* Whether these sites' catchments would have at most so many entries, and leave memory to work in. */
bool market_can_hold(const Market *market, SiteList sites, double most_entries);

void add_catchment(const Market *market, uint32_t site, double *sums);
/* Sets each row's z for the fixed sites and these, which are held. */
void sum_catchments(const Market *market, SiteList sites, double *sums);
double cost_of_sums(const Market *market, const double *sums);

static inline SiteList site_list_clone(SiteList list) {
    return (SiteList){duplicate(list.ids, list.count, sizeof *list.ids), list.count};
}

/* How many of the worths a row with this z has gained. */
static inline uint32_t worths_gained(const Market *market, double sum) {
    return (uint32_t)MIN(sum, market->worths.count);
}

#endif
