#include "libcommon/balls/index.h"

#include "libcommon/search/nearest_sources.h"

/* A search from p sites at once settles about this many times p as many nodes as one from a customer to its second-
 * nearest site. */
static const double SHARE_OF_A_BALL = 0.4;

void instance_use_index(const Instance *instance, const Hierarchy *hierarchy, double search_work) {
    InstanceIndex *const index = instance->index;
    targets_free(&index->customers);
    *index = (InstanceIndex){.has_few_sites = instance->problem->space->traits.kind == SPACE_NETWORK,
                             .hierarchy = hierarchy,
                             .search_work = search_work};
    if (hierarchy) index->customers = targets_of(hierarchy, demand_nodes(instance->problem));
}

Targets targets_of_sites(const Instance *instance, const uint32_t *sites, uint32_t count) {
    Node *nodes = NEW(Node, count);
    for (uint32_t i = 0; i < count; i++) nodes[i] = instance->sites->nodes[sites[i]];
    const Targets targets = targets_of(instance->index->hierarchy, (NodeList){nodes, count});
    release(nodes);
    return targets;
}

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

double *indexed_distances(const Instance *instance, NodeList nodes, uint32_t rank) {
    const InstanceIndex *index = instance->index;
    const size_t count = instance->customer_count;
    const double search_work = MIN(SHARE_OF_A_BALL * index->search_work * instance_usual_p(instance),
                                   instance->problem->space->traits.node_count);
    const double passes = ceil((double)nodes.count / PASS_LANES);
    if (!index->hierarchy || passes * targets_work(&index->customers) > (rank + 1) * search_work) return NULL;
    double *distances = NEW(double, 2 * count);
    for (size_t i = 0; i < 2 * count; i++) distances[i] = INFINITY;
    for (uint32_t i = 0; i < nodes.count; i += PASS_LANES)
        hierarchy_pass(index->hierarchy, (NodeList){nodes.nodes + i, MIN(PASS_LANES, nodes.count - i)},
                       opposite(instance->problem->direction), &index->customers, keep_nearest_two, distances);
    for (size_t j = 0; j < count; j++) distances[j] = distances[2 * j + rank];
    return distances;
}

static double *searched_second_distances(const Problem *problem, NodeList nodes) {
    const double limit = nextafter(problem_horizon(problem), INFINITY);
    double *limits = NEW(double, problem->space->traits.node_count);
    for (Node node = 0; node < problem->space->traits.node_count; node++) limits[node] = limit;
    NearestSources sources = nearest_sources_new(problem->space, opposite(problem->direction), limits);
    nearest_sources_clear(&sources);
    for (uint32_t i = 0; i < nodes.count; i++) nearest_sources_add(&sources, nodes.nodes[i], i, 0);
    nearest_sources_propagate(&sources);
    double *distances = NEW(double, problem->demand.count);
    for (uint32_t j = 0; j < problem->demand.count; j++)
        distances[j] = sources.labels[problem->demand.nodes[j]].distance[1];
    nearest_sources_free(&sources);
    return distances;
}

double *second_nearest_costs(const Instance *instance, const uint32_t *choice, uint32_t count, double stretch) {
    const Problem *problem = instance->problem;
    const NodeList all = instance_nodes(instance, choice, count);
    const NodeList chosen = {all.nodes + problem->fixed.count, all.count - problem->fixed.count};
    double *costs = indexed_distances(instance, chosen, 1);
    if (!costs) costs = searched_second_distances(problem, chosen);
    for (uint32_t j = 0; j < instance->customer_count; j++) {
        const double cost =
            problem->utility == UTILITY_COVER ? INFINITY : instance_cost(instance, j, stretch * costs[j]);
        costs[j] = MIN(cost, instance->fallback_costs[j]);
    }
    release(all.nodes);
    return costs;
}
