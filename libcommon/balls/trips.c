#include "libcommon/balls/trips.h"

#include "libcommon/base/sort.h"
#include "libcommon/base/tuning.h"

Trips *trips_open(const Problem *problem, Run *run, NodeList customers, const double *weights, NodeSet *sites) {
    Trips *const trips = NEW(Trips, 1);
    *trips = (Trips){problem,
                     run,
                     {customers.nodes, NEW(double, customers.count), customers.count},
                     sites,
                     .fallback_costs = NEW(double, customers.count)};
    for (uint32_t j = 0; j < customers.count; j++) {
        trips->customers.weights[j] = weights ? weights[j] : 1;
        trips->fallback_costs[j] = weighted_cost(problem, trips->customers.weights[j], INFINITY);
    }
    return trips;
}

void trips_close(Trips *trips) {
    targets_free(&trips->customer_targets);
    node_set_return(trips->sites);
    RELEASE(trips->customers.weights, trips->fallback_costs, trips);
}

/* The inverse of problem_cost(): up to rounding, a distance from which a unit of weight pays at least `cost`. */
static double distance_at(const Problem *problem, double cost) {
    switch (problem->utility) {
    case UTILITY_COVER: return cost > 0 ? nextafter(problem_cover_limit(problem), INFINITY) : 0;
    case UTILITY_LINEAR: return cost * problem->utility_scale;
    case UTILITY_EXP: return cost < 1 ? -log1p(-cost) * problem->utility_scale : INFINITY;
    case UTILITY_NONE: break;
    }
    switch (problem->trip_shape) {
    case TRIP_POWER: return cost > DEAREST_TRIP ? INFINITY : pow(cost, 1 / problem->trip_scale);
    case TRIP_EXP: return cost > DEAREST_TRIP ? INFINITY : log1p(cost) * problem->trip_scale;
    case TRIP_BEYOND: return cost > 0 ? cost + problem->trip_scale : 0;
    case TRIP_PLAIN: break;
    }
    return cost;
}

double trip_radius(const Trips *trips, uint32_t customer, double cost) {
    const double unit_cost = cost * (1 + COST_TOLERANCE) / trips->customers.weights[customer];
    return fmin(distance_at(trips->problem, unit_cost), trip_horizon(trips, customer)) * (1 + COST_TOLERANCE);
}

const Hierarchy *hierarchy_if_it_pays(const Space *space, Run *run, double work) {
    return work - hierarchy_building_work(space, run) > tuning.hierarchy_gain ? hierarchy_obtain(space, run) : NULL;
}

const Hierarchy *hierarchy_for(const Trips *trips, double work) {
    const Space *space = trips->problem->space;
    const bool has_time = hierarchy_building_work(space, trips->run) <= run_ticks(trips->run, INFINITY) / 2;
    return has_time ? hierarchy_if_it_pays(space, trips->run, work) : NULL;
}

static bool is_ascending(Customers customers) {
    for (uint32_t j = 1; j < customers.count; j++)
        if (customers.nodes[j - 1] >= customers.nodes[j]) return false;
    return true;
}

void trips_use_index(Trips *trips, const Hierarchy *hierarchy, double walk_work) {
    targets_free(&trips->customer_targets);
    trips->searches_from_sites = trips->problem->space->traits.kind == SPACE_NETWORK;
    trips->hierarchy = hierarchy;
    trips->walk_work = walk_work;
    if (hierarchy && is_ascending(trips->customers))
        trips->customer_targets = targets_of(hierarchy, customer_nodes(trips->customers));
}

Targets targets_of_sites(const Trips *trips, const uint32_t *sites, uint32_t count) {
    Node *nodes = NEW(Node, count);
    for (uint32_t i = 0; i < count; i++) nodes[i] = trips->sites->nodes[sites[i]];
    const Targets targets = targets_of(trips->hierarchy, (NodeList){nodes, count});
    release(nodes);
    return targets;
}

uint32_t *sites_in_order(const Trips *trips) {
    Keyed *sorted = hierarchy_sort(trips->hierarchy, set_nodes(trips->sites));
    uint32_t *sites = NEW(uint32_t, trips->sites->count);
    for (uint32_t i = 0; i < trips->sites->count; i++) sites[i] = sorted[i].item;
    release(sorted);
    return sites;
}
