/* Each customer's nearest and second-nearest of some sites, by a search or through the hierarchy. */
#include "libcommon/balls/trips.h"

#include "libcommon/search/nearest_sources.h"

/* A search from all the open sites at once takes, for each district, this share of a walk to a second-nearest site. */
static const double SHARE_OF_A_BALL = 0.4;

/* The context is each customer's two least distances so far. */
static void keep_nearest_two(void *context, const uint32_t *customers, const double *rows, uint32_t count) {
    for (size_t i = 0; i < count; i++) {
        double *const two = (double *)context + 2 * (size_t)customers[i];
        for (const double *distance = rows + i * PASS_LANES; distance < rows + (i + 1) * PASS_LANES; distance++) {
            const double farther = MAX(two[0], *distance);
            two[1] = MIN(two[1], farther);
            two[0] = MIN(two[0], *distance);
        }
    }
}

/* Each customer's distance to the nearest of the nodes, for a rank of 0, or to the second-nearest, for a rank of 1.
 * NULL where a search would be quicker than the hierarchy. The caller releases the array. */
static double *indexed_distances(const Trips *trips, NodeList nodes, uint32_t rank) {
    if (!trips->hierarchy) return NULL;
    const size_t count = trips->customers.count;
    const double whole = (double)VISIT_TICKS * trips->problem->space->traits.node_count;
    const double walks = MIN(SHARE_OF_A_BALL * trips->districts, whole / MAX(trips->walk_work, 1));
    if (!pass_is_quicker(trips, &trips->customer_targets,
                         (rank + 1) * walks / MAX(ceil((double)nodes.count / PASS_LANES), 1)))
        return NULL;
    double *distances = NEW(double, 2 * count);
    for (size_t i = 0; i < 2 * count; i++) distances[i] = INFINITY;
    for (uint32_t i = 0; i < nodes.count; i += PASS_LANES)
        hierarchy_pass(trips->hierarchy, (NodeList){nodes.nodes + i, MIN(PASS_LANES, nodes.count - i)},
                       opposite(trips->problem->direction), &trips->customer_targets, keep_nearest_two, distances);
    for (size_t j = 0; j < count; j++) distances[j] = distances[2 * j + rank];
    return distances;
}

Assignment *nearest_trips(const Trips *trips, NodeList sites) {
    double *distances = indexed_distances(trips, sites, 0);
    if (!distances)
        return assign_customers(trips->problem, trips->run, sites, customer_nodes(trips->customers),
                                problem_horizon(trips->problem));
    Assignment *nearest = NEW(Assignment, trips->customers.count);
    for (uint32_t j = 0; j < trips->customers.count; j++) nearest[j] = (Assignment){distances[j], NO_NODE};
    release(distances);
    return nearest;
}

static double *searched_second_distances(const Trips *trips, NodeList nodes) {
    const Problem *problem = trips->problem;
    const double limit = nextafter(problem_horizon(problem), INFINITY);
    double *limits = NEW(double, problem->space->traits.node_count);
    for (Node node = 0; node < problem->space->traits.node_count; node++) limits[node] = limit;
    NearestSources sources = nearest_sources_new(problem->space, opposite(problem->direction), limits);
    nearest_sources_clear(&sources);
    for (uint32_t i = 0; i < nodes.count; i++) nearest_sources_add(&sources, nodes.nodes[i], i, 0);
    nearest_sources_propagate(&sources);
    double *distances = NEW(double, trips->customers.count);
    for (uint32_t j = 0; j < trips->customers.count; j++)
        distances[j] = sources.labels[trips->customers.nodes[j]].distance[1];
    nearest_sources_free(&sources);
    return distances;
}

double *second_nearest_costs(const Trips *trips, const uint32_t *sites, uint32_t count, double stretch) {
    NodeList chosen = {NEW(Node, count), 0};
    for (uint32_t i = 0; i < count; i++)
        if (sites[i] != NO_SITE) chosen.nodes[chosen.count++] = trips->sites->nodes[sites[i]];
    double *costs = indexed_distances(trips, chosen, 1);
    if (!costs) costs = searched_second_distances(trips, chosen);
    for (uint32_t j = 0; j < trips->customers.count; j++) {
        const double cost =
            trips->problem->utility == UTILITY_COVER ? INFINITY : trip_cost(trips, j, stretch * costs[j]);
        costs[j] = MIN(cost, trips->fallback_costs[j]);
    }
    release(chosen.nodes);
    return costs;
}
