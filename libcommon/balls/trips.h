/* Who is near whom, at what cost: some customers, some numbered sites, and the way in which the distances between them
 * are found. Balls and pricing stand on it. It knows no p and no objective. */
#ifndef GM_BALLS_TRIPS_H
#define GM_BALLS_TRIPS_H

#include "libcommon/hierarchy/targets.h"
#include "libcommon/model/score.h"
#include "libcommon/model/site_sets.h"

#define NO_SITE NO_NODE

typedef struct {
    const Problem *problem; /* for its space, its direction and its problem_cost() alone */
    Run *run;
    Customers customers; /* the nodes are the caller's. Balls need them distinct and ascending; pricing does not */
    NodeSet *sites;      /* site i is sites->nodes[i] */
    /* By customer: no site of this cost or more is of use. The caller may lower them at first. */
    double *fallback_costs;
    const double *horizons; /* by customer: no longer trip is allowed. NULL, unless branching has set them */
    uint32_t districts; /* about how many sites will share the customers, or 0; it only guides the choice of a way */

    /* Set by trips_use_index(). Until then, every distance comes from a walk out from a customer. */
    bool searches_from_sites;   /* the space is a network, and balls may be filled from their sites' side */
    const Hierarchy *hierarchy; /* or NULL */
    Targets customer_targets;   /* in the hierarchy, where the customers suit balls */
    double walk_work;           /* of a walk from one customer to the rim of its ball */
} Trips;

/* Takes over `sites`. `weights` is NULL for all 1. The fallback costs start as those of having no path. */
Trips *trips_open(const Problem *problem, Run *run, NodeList customers, const double *weights, NodeSet *sites);
void trips_close(Trips *trips);

/* The nodes that may open and are not fixed. In a network it leaves out those that are too far from every customer to
 * be of use, or beyond the horizon, which keeps a local query local. The caller returns the set. */
NodeSet *useful_sites(const Problem *problem, Run *run, double horizon);

/* What a customer pays for a site at this distance, ignoring its fallback cost. NaN for no weight and no path. */
static inline double trip_cost(const Trips *trips, uint32_t customer, double distance) {
    if (trips->horizons && distance > trips->horizons[customer]) return INFINITY;
    return trips->customers.weights[customer] * problem_cost(trips->problem, distance);
}

/* Any trip of the customer beyond this costs as much as no path. */
static inline double trip_horizon(const Trips *trips, uint32_t customer) {
    return fmin(problem_horizon(trips->problem), trips->horizons ? trips->horizons[customer] : INFINITY);
}

/* A distance beyond which no site is cheaper than `cost`, whatever the rounding. That is at most the fallback cost. */
double trip_radius(const Trips *trips, uint32_t customer, double cost);

/* The network's hierarchy, if it is stored or worth building where searches would take this much work; or NULL. */
const Hierarchy *hierarchy_if_it_pays(const Space *space, Run *run, double work);
/* The same, unless building it would take over half of the time limit. A longer limit may then take other steps. */
const Hierarchy *hierarchy_for(const Trips *trips, double work);
/* `hierarchy` may be NULL. */
void trips_use_index(Trips *trips, const Hierarchy *hierarchy, double walk_work);

/* Whether one pass through the hierarchy to these targets is quicker than so many walks. */
static inline bool pass_is_quicker(const Trips *trips, const Targets *targets, double walks) {
    return trips->hierarchy && targets_work(targets) <= walks * trips->walk_work;
}

/* The caller frees the targets, which are in the order of the sites. Needs a hierarchy. */
Targets targets_of_sites(const Trips *trips, const uint32_t *sites, uint32_t count);
/* All the sites, in an order in which neighbours tend to be close in the space. The caller releases the array. */
uint32_t *sites_in_order(const Trips *trips);

/* As assign_customers() as far as the horizon, but only the distances may be relied on. */
Assignment *nearest_trips(const Trips *trips, NodeList sites);
/* What each customer pays at its second-nearest of these sites, with the distance multiplied by `stretch`, and at most
 * its fallback cost. NO_SITE is skipped. For networks. The caller releases the array. */
double *second_nearest_costs(const Trips *trips, const uint32_t *sites, uint32_t count, double stretch);

#endif
