/* The Lagrangian relaxation of one node: bound/bound.h, with a knapsack as each site's profit. That is 0/1 (Ceselli and
 * Righini, "A branch-and-price algorithm for the capacitated p-median problem") unless demand is split. Least loads let
 * a multiplier be negative. It numbers afresh the customers that are not settled and the sites that are not shut, so
 * that a step costs only what is left to decide. */
#ifndef GM_CAPACITY_DUAL_H
#define GM_CAPACITY_DUAL_H

#include "libcommon/bound/bound.h"
#include "libcommon/capacity/knapsack.h"
#include "libcommon/capacity/node.h"
#include "libcommon/search/heap.h"

typedef struct {
    double cost;
    uint32_t customer; /* in the dual's numbering */
    uint32_t arc;      /* in the model's */
} DualArc;

typedef struct {
    uint32_t site;       /* in the model */
    uint32_t first, end; /* its arcs */
    uint32_t packed;     /* how many of them its knapsack holds */
    double last_share;   /* how much of the last of those */
    bool is_packed;      /* under the current multipliers; otherwise its profit is a rougher upper bound */
    double value;        /* how far it is open, on average over the last ascent */
} DualSite;

typedef struct {
    const CapacityModel *model;
    Consequences known;
    uint32_t customer_count, site_count, arc_count;
    uint32_t undecided_count; /* these sites come first, and the opened ones after them */

    /* By customer. */
    uint32_t *customers; /* its number in the model */
    double *loads;
    double *multipliers;
    double *ceilings; /* the cost of staying out, or INFINITY */
    double *slopes;   /* the subgradient: 1 less the times that it is served */

    /* By site. */
    DualSite *sites;
    double *profits, *opening_costs;
    uint32_t *selected; /* those that the relaxation opens */
    uint32_t selected_count;

    /* By arc, grouped by site. */
    DualArc *arcs;
    uint32_t *packed;  /* from a site's `first` on: the arcs in its knapsack */
    float *arc_values; /* how far it is used, on average over the last ascent */
    size_t arc_room;

    double *prices; /* by the model's site: the last dual of its capacity, or below 0 of its least load */
    double total_load;
    KnapsackItem *items;
    uint32_t *numbers; /* 0, 1, 2, ... */
    uint32_t *places;  /* by the model's site */
    double *scratch;
    Heap heap;
    uint64_t work; /* in about the time of looking at one arc */
} Dual;

void dual_open(Dual *dual, const CapacityModel *model);
void dual_close(Dual *dual);

/* Propagates the node, and takes its multipliers. False where it has no solution. */
bool dual_load(Dual *dual, SearchNode *node);
/* Takes multipliers by the model's customer. */
void dual_set_multipliers(Dual *dual, const double *multipliers);
/* Solves the relaxation, and returns its value, which is not yet safe against rounding. */
double dual_evaluate(Dual *dual);
/* How many of the undecided sites it opened. */
static inline uint32_t dual_sites_chosen(const Dual *dual) {
    return dual->selected_count - (dual->site_count - dual->undecided_count);
}

/* The safe bound of the last evaluation. */
LagrangianBound dual_bound(Dual *dual);
/* Writes the last evaluation's sites and trips. False where it serves someone twice, or misses one who must be served;
 * only the sites are then of use. */
bool dual_allocation(const Dual *dual, Allocation *allocation);

/* Takes up to `steps` steps, and fewer once the node's bound reaches `limit`. Leaves the best multipliers in the node
 * and evaluated, and the averages in the sites and arcs. */
void dual_ascend(Dual *dual, SearchNode *node, double limit, uint32_t steps);

/* The same for the linear relaxation, as steps `age` to `age + steps` of one long ascent that resumes from the node's
 * values. It leaves the prices, the packings and the values, but no evaluation, and returns a rough bound. */
double dual_ascend_linearly(Dual *dual, SearchNode *node, uint32_t age, uint32_t steps);

/* Rules out the sites and arcs that would raise the last evaluation's bound to `limit`. Returns how many arcs go. */
uint32_t dual_fix(Dual *dual, SearchNode *node, double limit);

/* As lagrangian_bound(), with `open_count` more sites that are open already. Their profits follow the others'. With
 * opening costs, which may be 0, profits and multipliers may be negative. */
LagrangianBound bound_with_open_sites(const LagrangianTerms *terms, uint32_t open_count, double *scratch);

/* A site's profit at a price for its load, rounded up. `sum` adds at most `terms` positive values of gain - price *
 * load, and `limit` is the capacity, or at a negative price the least load. A term's error grows with its load, so
 * `loose_load` is that of all customers. It may be 0 where each fits the limit and the price is not negative. */
static inline double safe_priced_profit(double sum, uint32_t terms, double price, double limit, double loose_load) {
    return sum + price * limit +
           4 * DBL_EPSILON * ((terms + 2.0) * (sum + fabs(price) * limit) + fabs(price) * loose_load);
}

#endif
