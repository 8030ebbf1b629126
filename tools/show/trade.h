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
/* As proof_figure(), but a gap in a market or backup is in points of the share that the sites gain. */
Figure plan_proof(const Plan *plan);

/* For a market, a row for each of our sites and each rival: its trade, with and without the new sites. People get one
 * row for the rivals that lose least. For backup, a row for each number of sites in reach. Otherwise {0}. */
Sheet trade_sheet(const Plan *plan, bool for_people);
/* The last columns of a sheet of groups, if its first plan calls for any: our share, or the share covered twice. */
void add_group_trade_columns(Sheet *sheet, const Plan *plan);
void put_group_trade(Sheet *sheet, const Plan *plan, Members members);

#endif
