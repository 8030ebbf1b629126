/* Market share and backup coverage, where a customer counts every site in reach and not only the nearest. */
#ifndef GM_SHOW_TRADE_H
#define GM_SHOW_TRADE_H

#include "tools/show/sheet.h"
#include "tools/show/trips.h"

static inline bool is_market(const Plan *plan) {
    return plan->rival_count;
}

static inline bool is_backup(const Plan *plan) {
    return plan->problem.cover_worths.count;
}

/* A rival's position in the plan's `sites`. */
static inline uint32_t rival_index(const Plan *plan, uint32_t rival) {
    return plan->site_count + plan->closed_count + rival;
}

/* Part of plan_read(): sets the sites' and the customers' trade, with and without the new sites. */
void plan_find_trade(Plan *plan);

/* The weight that we capture or, with backup, the worths that it gains. */
double value_gained(const Plan *plan, const CustomerTrade *trade);
/* The customers that have at least so many of our sites in reach. */
Load covered_times(const Plan *plan, const CustomerTrade *trade, uint32_t times);
/* The rivals' positions in `sites`, from the one that loses most to the new sites. The caller releases the array. */
uint32_t *rivals_by_loss(const Plan *plan);
/* "optimal", "not proven" or a relative gap. In a market or backup the gap is in points of the share gained. */
Figure plan_proof(const Plan *plan);

/* A table for people only. For a market, a row for each of our sites and each rival, with its trade now and before;
 * `lumps_rivals` gives those that lose least one row. For backup, a row for each number of sites in reach. */
Sheet trade_sheet(const Plan *plan, bool lumps_rivals);
/* The last columns of a sheet of groups, if its first plan calls for any: our share, or the share covered twice. */
void add_group_trade_columns(Sheet *sheet, const Plan *plan);
void put_group_trade(Sheet *sheet, const Plan *plan, Members members);

#endif
