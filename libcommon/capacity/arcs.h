/* Keeps a model's arcs: each customer's cheapest sites, taken from the ball of its node, and added to on demand. */
#ifndef GM_CAPACITY_ARCS_H
#define GM_CAPACITY_ARCS_H

#include "libcommon/balls/balls.h"
#include "libcommon/capacity/model.h"
#include "libcommon/capacity/plan.h"

typedef struct {
    CapacityModel model;
    Allocation best; /* it lasts when the model is rebuilt, since customers and sites keep their numbers */
    double *beyond;  /* by customer: no trip without an arc is cheaper, nor is staying out; INFINITY if there is none */

    const Problem *problem;
    const Loads *loads;
    NodeSet *sites;   /* the model's */
    uint32_t *depths; /* by customer: how much of its ball it has arcs for */
    double *radii;    /* by ball: the cost up to which its customers have wanted arcs */
    uint32_t *places; /* by customer: the number of its ball */
    Trips *trips;     /* at unit weights, so that customers at one node share a ball */
    Balls balls;
    size_t reserved; /* bytes */
    bool has_all;    /* no candidate is left out, so that the model's own bounds hold */
    bool is_linear;  /* the model is to be so */
    bool is_stuck;   /* more arcs have been refused, since the run must stop or memory is short */
} ArcStore;

/* Builds a model over the fixed sites and these candidates, which include the plan's, with the plan as `best`. Each
 * customer has arcs as far as its few nearest open sites. False where the run must stop or memory is short; the store
 * must be closed either way. */
bool arc_store_open(ArcStore *store, const CapacitySolve *solve, NodeList candidates);
void arc_store_close(ArcStore *store);
/* Replaces the arcs with those to other candidates, as far out. Sites keep their numbers. False as above. */
bool arc_store_use(ArcStore *store, NodeList candidates);

/* Gives each customer all arcs that cost at most its `reach`, and rebuilds the model if that adds any. A customer that
 * gets arcs gets some to spare. Returns whether there are new arcs. Once the store is stuck, there are none. */
bool arc_store_extend(ArcStore *store, const double *reaches);

/* The cost of the customer's first trip beyond its arcs, or if there is none, of its last arc. */
double farthest_trip(const ArcStore *store, uint32_t customer);

/* What a multiplier leaves for the customer's trip at the lowest price among its arcs' sites, where NAN is no price. A
 * site beyond those is likely to be of use only if its trip costs less. */
double left_for_trip(const CapacityModel *model, uint32_t customer, double multiplier, const double *prices);

/* The sites that `best` has open. The caller releases the nodes. */
NodeList arc_store_sites(const ArcStore *store);
/* Offers `best` to the plan. */
void arc_store_export(const ArcStore *store, CapacitySolve *solve);

typedef struct {
    double arcs, bytes;
    double work; /* of finding them */
} ArcForecast;

/* Estimates what arc_store_open() would take, from a sample of the customers. */
ArcForecast forecast_arcs(const CapacitySolve *solve, NodeList candidates);

#endif
