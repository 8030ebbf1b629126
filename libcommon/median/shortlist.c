/* The candidates that landmarks have to prune: those that are neither too far from the incumbent nor dominated by a
 * neighbour. */
#include "libcommon/median/landmark_search.h"

#include <assert.h>

/* Lists the candidates v outward from the incumbent x, until the bound sum w_j (d(x,v) - d(x,j)), over the customers j
 * settled so far, prunes the rest. Returns false if one-way arcs leave unreached nodes that this bound does not
 * cover. */
static bool gather_nearby(MedianIncumbent *incumbent, NodeList *sites) {
    const Problem *problem = incumbent->problem;
    Search *const search = search_borrow(problem->space, incumbent->run);
    search_start(search, incumbent->best, problem->direction);
    double met_weight = 0, met_cost = 0, bucket_limit = 0;
    for (uint32_t done = 0;
         isfinite(bucket_limit) &&
         met_weight * bucket_limit - met_cost - median_rounding_margin(incumbent, met_weight * bucket_limit) <
             incumbent->cost;)
        for (bucket_limit = search_delta_step(search, INFINITY); done < search->settled_count; done++) {
            const Node node = search->settled[done];
            if (problem_may_open(problem, node)) sites->nodes[sites->count++] = node;
            const uint32_t j = node_set_find(incumbent->customers, node);
            if (j == NO_NODE) continue;
            met_weight += problem->demand.weights[j];
            met_cost += problem->demand.weights[j] * search_distance(search, node);
        }
    incumbent->work += (double)VISIT_TICKS * search->settled_count;
    search_return(search);
    /* A customer that x reaches can reach nothing that x does not. */
    return met_weight > 0;
}

/* As a degree: the node is a customer, or has a neighbour that is no candidate, so nothing shows it to be dominated. */
static const uint32_t UNDOMINATED = UINT32_MAX;

static uint32_t degree_of(const MedianIncumbent *incumbent, const NodeSet *sites, Node node) {
    const Problem *problem = incumbent->problem;
    if (node_set_has(incumbent->customers, node)) return UNDOMINATED;
    const Arcs arcs = space_arcs(problem->space, FORWARD, node);
    for (uint32_t at = 0; problem->restricted && at < arcs.count; at++)
        if (!node_set_has(sites, arcs.arcs[at].head) && !problem_may_open(problem, arcs.arcs[at].head))
            return UNDOMINATED;
    return arcs.count;
}

/* Removes a dead end, by zeroing degrees, from the leaf at `index` up to the first undominated node or junction. */
static void remove_dead_end(const Space *space, const NodeSet *sites, uint32_t *degrees, uint32_t index) {
    while (index != NO_NODE && degrees[index] == 1) {
        const Arcs arcs = space_arcs(space, FORWARD, sites->nodes[index]);
        degrees[index] = 0;
        index = NO_NODE;
        for (uint32_t at = 0; at < arcs.count; at++) {
            const uint32_t neighbour = node_set_find(sites, arcs.arcs[at].head);
            if (neighbour != NO_NODE && degrees[neighbour]) index = neighbour;
        }
        if (index != NO_NODE && degrees[index] != UNDOMINATED) degrees[index]--;
    }
}

/* On an undirected network cost only rises into a dead end without customers, and is concave along a chain of degree-2
 * nodes without customers. So some customer, junction or last candidate of such a stretch is optimal. */
static void drop_dominated(const MedianIncumbent *incumbent, NodeList *sites) {
    const Space *space = incumbent->problem->space;
    assert(!space->traits.directed);
    NodeSet *const set = node_set_of(space, sites->nodes, sites->count);
    uint32_t *degrees = NEW(uint32_t, set->count);
    for (uint32_t i = 0; i < set->count; i++) degrees[i] = degree_of(incumbent, set, set->nodes[i]);
    for (uint32_t i = 0; i < set->count; i++) remove_dead_end(space, set, degrees, i);
    sites->count = 0;
    for (uint32_t i = 0; i < set->count; i++)
        if (degrees[i] > 2) sites->nodes[sites->count++] = set->nodes[i];
    release(degrees);
    node_set_return(set);
}

NodeList shortlist_candidates(MedianIncumbent *incumbent) {
    assert(incumbent->best != NO_NODE);
    const Problem *problem = incumbent->problem;
    const Traits *traits = &problem->space->traits;
    const uint32_t most = problem->restricted ? problem->candidates.count : traits->node_count;
    NodeList sites = {NEW(Node, most), 0};
    if (traits->kind == SPACE_NETWORK && gather_nearby(incumbent, &sites)) {
        if (!traits->directed) drop_dominated(incumbent, &sites);
        return sites;
    }
    for (sites.count = 0; sites.count < most; sites.count++)
        sites.nodes[sites.count] = problem->restricted ? problem->candidates.nodes[sites.count] : sites.count;
    return sites;
}
