/* The linear relaxation of a whole problem, in rounds. Each ascends over the arcs that are known, adds those that its
 * multipliers ask for, and then prices every candidate, which gives a true bound whatever arcs are missing. Where the
 * candidates are too many to have arcs, only a sample has, which the most profitable join.
 *
 * bound/generation.h cannot serve: it rules candidates out by their exact profits. Here a profit is a knapsack, which
 * is only bounded for a site outside the sample. */
#ifndef GM_CAPACITY_LINEAR_ROOT_H
#define GM_CAPACITY_LINEAR_ROOT_H

#include "libcommon/capacity/arcs.h"
#include "libcommon/capacity/node.h"
#include "libcommon/capacity/site_pricing.h"

typedef struct {
    CapacitySolve *solve;
    ArcStore *store;
    double *multipliers; /* by customer; the caller's */
    float *values;       /* by the model's site: how far it is open */
    double *prices;      /* likewise; NAN where it has no arcs */
    uint32_t site_count; /* of those two */
    uint32_t age;        /* the steps so far */
    double estimate;     /* of the bound, over the known arcs alone */

    SitePricing pricing;
    uint32_t *nearest; /* by the pricing's site: the nearest of the model's that had a price, or NO_NODE */
} LinearRoot;

/* How many candidates a sample has at first. */
uint32_t first_sample_size(uint32_t open_count);
/* The plan's sites, and others that are spread as the load is. The caller releases the nodes. */
NodeList first_sample(CapacitySolve *solve);

/* Sets the multipliers to a first guess. */
void linear_root_open(LinearRoot *root, CapacitySolve *solve, ArcStore *store, NodeList candidates,
                      double *multipliers);
void linear_root_close(LinearRoot *root);

void linear_root_ascend(LinearRoot *root, uint32_t steps);
/* The bound of the multipliers, or -INFINITY where the run must stop. `cost` is reported meanwhile. */
double linear_root_price(LinearRoot *root, double cost);
/* After a pricing: exchanges the sample's least profitable candidates for the most profitable of the others. */
void linear_root_resample(LinearRoot *root);

/* A node of a linear copy of the store's model, at the root's multipliers and values, in which nobody is settled for
 * having only one arc so far. The caller releases it. */
SearchNode *linear_root_node(const LinearRoot *root, const CapacityModel *model);
/* Copies the prices, by the model's site. */
void linear_root_prices(const LinearRoot *root, double *prices);

#endif
