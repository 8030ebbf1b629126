/* The least total within a budget. */
#ifndef GM_METHODS_BUDGETED_H
#define GM_METHODS_BUDGETED_H

#include "libcommon/heuristics/heuristics.h"
#include "libcommon/market/market.h"
#include "libcommon/proof/proof.h"

/* Where all sites cost the same the budget only sets p, and `total` solves that. Otherwise `market` does, from a plan
 * that serves everyone. */
void solve_within_budget(const Problem *problem, Run *run, Solver *total, Solver *market, Answer *answer);

static inline void solve_budgeted(const Problem *problem, Run *run, Answer *answer) {
    solve_within_budget(problem, run, solve_auto, solve_market, answer);
}

static inline void prove_budgeted(const Problem *problem, Run *run, Answer *answer) {
    solve_within_budget(problem, run, solve_pmedian, prove_market, answer);
}

#endif
