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
    double known_bound; /* on the problem */
    NodeSet *sites;     /* the model's */
    uint32_t *depths;   /* by customer: how much of its ball it has arcs for */
    uint32_t *places;   /* by customer: the number of its ball */
    Trips *trips;       /* at unit weights, so that customers at one node share a ball */
    Balls balls;
    size_t reserved; /* bytes */
    bool is_stuck;   /* more arcs have been refused, since the run must stop or memory is short */
} ArcStore;

/* Builds a model over the fixed sites and these candidates, which include the plan's, with the plan as `best`. Each
 * customer has arcs as far as its few nearest open sites. False where the run must stop or memory is short; the store
 * must be closed either way. */
bool arc_store_open(ArcStore *store, const CapacitySolve *solve, NodeList candidates);
void arc_store_close(ArcStore *store);

/* Gives each customer all arcs that cost at most its `reach`, and rebuilds the model if that adds any. A customer that
 * gets arcs gets some to spare. Returns whether there are new arcs. Once the store is stuck, there are none. */
bool arc_store_extend(ArcStore *store, const double *reaches);

/* The cost of the customer's first trip beyond its arcs, or if there is none, of its last arc. */
double farthest_trip(const ArcStore *store, uint32_t customer);

/* Offers `best` to the plan. */
void arc_store_export(const ArcStore *store, CapacitySolve *solve);

typedef struct {
    double arcs, bytes;
    double work; /* of finding them */
} ArcForecast;

/* Estimates what arc_store_open() would take, from a sample of the customers. */
ArcForecast forecast_arcs(const CapacitySolve *solve, NodeList candidates);

#endif
