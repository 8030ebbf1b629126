/* Which method takes which kind of problem, and which fields. */
#ifndef GM_METHODS_TABLE_H
#define GM_METHODS_TABLE_H

#include "libcommon/cover/cover.h"
#include "libcommon/heuristics/heuristics.h"
#include "libcommon/market/market.h"
#include "libcommon/median/median.h"
#include "libcommon/methods/budgeted.h"
#include "libcommon/methods/capacitated.h"
#include "libcommon/methods/covering.h"
#include "libcommon/methods/method.h"
#include "libcommon/methods/target_share.h"
#include "libcommon/proof/proof.h"
#include "libcommon/radius/radius.h"

/* One solver for the least total, with or without `within` and opening costs. */
#define ANY_TOTAL(solver) [P_SITES] = (solver), [ALL_WITHIN] = (solver), [SITE_COSTS] = (solver)
/* Likewise for the worst trip and the fewest sites. */
#define ANY_COVER(solver) [WORST_TRIP] = (solver), [FEWEST_SITES] = (solver)
/* Likewise for market share and backup. */
#define ANY_TRADE(solver) [BACKUP] = (solver), [MARKET] = (solver)

/* Loads matter only under capacities, or to who needs service, which the problem itself works out. */
#define BASIC_FIELDS (CUSTOMER_FIELDS | FIELD(P) | FIELD(CANDIDATES) | FIELD(DIRECTION))
#define MEDIAN_FIELDS (BASIC_FIELDS | FIELD(FIXED) | FIELD(CUTOFF) | FIELD(UTILITY) | FIELD(TRIP_COST) | FIELD(RATE))
#define TOTAL_FIELDS (MEDIAN_FIELDS | FIELD(WITHIN) | FIELD(SITE_COST))
#define CENTRE_FIELDS (FIELD(ALPHA) | FIELD(BETA) | FIELD(RADIUS))
#define RADIUS_FIELDS (BASIC_FIELDS | CENTRE_FIELDS)
#define MARKET_FIELDS (FIELD(RIVALS) | FIELD(MARKET_RULE) | FIELD(ATTRACTION) | FIELD(RIVAL_ATTRACTION))
#define TRADE_FIELDS (MARKET_FIELDS | FIELD(COVER_WORTHS))
#define LOAD_FIELDS (FIELD(CAPACITY) | FIELD(LEAST_LOAD) | FIELD(SPLIT))
#define P_SITE_FIELDS (TOTAL_FIELDS | TRADE_FIELDS | FIELD(BUDGET) | LOAD_FIELDS | FIELD(MINIMIZE) | FIELD(COVER_SHARE))
#define TOUR_FIELDS (P_SITE_FIELDS | CENTRE_FIELDS) /* make_tour() says why some kinds have no tour */

/* The rows stand in two inline functions so that a program links only the solvers of the one that it calls. The first
 * row of each is the default. A method without a solver for ONE_SITE uses that for P_SITES. */

static inline const Method *fast_methods(void) {
    static const Method rows[] = {
        {"auto", P_SITE_FIELDS | CENTRE_FIELDS,
         .solvers = {[ONE_SITE] = solve_auto_one_site,
                     [BUDGETED] = solve_budgeted,
                     [CAPACITATED] = solve_auto_capacitated,
                     [P_SITES] = solve_p_sites,
                     [ALL_WITHIN] = solve_auto,
                     [SITE_COSTS] = solve_auto,
                     ANY_TRADE(solve_market),
                     [TARGET_SHARE] = solve_market_share,
                     [RADIUS] = solve_radius_at_node,
                     ANY_COVER(solve_cover)},
         .breaks_ties = true, .merges_twins = true},
        {"sa", MEDIAN_FIELDS, .solvers = {[ONE_SITE] = solve_sa}},
        {"nna", MEDIAN_FIELDS, .solvers = {[ONE_SITE] = solve_nna}},
        {"spa", MEDIAN_FIELDS, .solvers = {[ONE_SITE] = solve_spa}},
        {"greedy", TOTAL_FIELDS | TRADE_FIELDS, .solvers = {ANY_TOTAL(solve_greedy), ANY_TRADE(solve_market_greedily)}},
        {"neighborhood", MEDIAN_FIELDS, .solvers = {[P_SITES] = solve_neighborhood}},
        {"exchange", TOTAL_FIELDS, .solvers = {ANY_TOTAL(solve_exchange)}},
        {"best-exchange", TOTAL_FIELDS, .solvers = {ANY_TOTAL(solve_best_exchange)}},
        {"lagrange", TOTAL_FIELDS, .solvers = {ANY_TOTAL(solve_lagrange)}},
        {"anneal", TOTAL_FIELDS, .solvers = {ANY_TOTAL(solve_anneal)}},
        {"concentrate", TOTAL_FIELDS, .solvers = {ANY_TOTAL(solve_concentrate)}},
        {"random", MEDIAN_FIELDS, .solvers = {[P_SITES] = solve_random}},
        {"given", P_SITE_FIELDS,
         .solvers = {[P_SITES] = solve_given,
                     [ALL_WITHIN] = solve_cover_given,
                     [SITE_COSTS] = solve_cover_given,
                     [BUDGETED] = solve_cover_given,
                     [CAPACITATED] = solve_given_capacitated,
                     ANY_TRADE(solve_given),
                     [TARGET_SHARE] = solve_given_share,
                     ANY_COVER(solve_cover_given)}},
        {"vertex", RADIUS_FIELDS, .solvers = {[RADIUS] = solve_radius_at_node}},
        {0},
    };
    return rows;
}

static inline const Method *exact_methods(void) {
    static const Method rows[] = {
        {"exact", P_SITE_FIELDS | CENTRE_FIELDS,
         .solvers = {[ONE_SITE] = solve_median,
                     [BUDGETED] = prove_budgeted,
                     [CAPACITATED] = solve_exact_capacitated,
                     [P_SITES] = prove_p_sites,
                     [ALL_WITHIN] = solve_pmedian,
                     [SITE_COSTS] = solve_pmedian,
                     ANY_TRADE(prove_market),
                     [TARGET_SHARE] = prove_market_share,
                     [RADIUS] = solve_radius,
                     ANY_COVER(prove_cover)},
         .breaks_ties = true, .merges_twins = true},
        {"full", MEDIAN_FIELDS, .solvers = {[ONE_SITE] = solve_median_in_full}},
        {"lp", TOTAL_FIELDS, .solvers = {ANY_TOTAL(solve_relaxation)}},
        {"enumerate", RADIUS_FIELDS, .solvers = {[RADIUS] = solve_radius_by_enumeration}},
        {"tree", RADIUS_FIELDS, .solvers = {[RADIUS] = solve_radius_on_tree}},
        {0},
    };
    return rows;
}

#endif
