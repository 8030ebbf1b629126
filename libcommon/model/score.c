#include "libcommon/model/score.h"

#include "libcommon/model/trade.h"
#include "libcommon/search/node_set.h"
#include "libcommon/search/search.h"

#include <float.h>

static const Assignment UNASSIGNED = {INFINITY, NO_NODE};

/* Follows parents up to a site, and points the whole path at that site so that none is climbed twice. */
static Node source_of(Node *parents, Node node) {
    Node source = node;
    while (parents[source] != NO_NODE) source = parents[source];
    while (node != source) {
        const Node parent = parents[node];
        parents[node] = source;
        node = parent;
    }
    return source;
}

static void settle_in_order(Search *search, NodeList customers, double horizon) {
    NodeSet *const wanted = node_set_of(search->space, customers.nodes, customers.count);
    search_next_to(search, wanted, horizon);
    node_set_return(wanted);
}

/* One search from all the sites at once, against the customers' direction, until it has met every customer. */
static void assign_in_network(const Problem *problem, Run *run, const NodeSet *sites, NodeList customers,
                              double horizon, Assignment *assignments) {
    Search *const search = search_borrow(problem->space, run);
    if (sites->count > 1) search_keep_parents(search);
    search_reset(search, opposite(problem->direction));
    for (uint32_t i = 0; i < sites->count; i++) search_add_source(search, sites->nodes[i]);
    if (search->parents) {
        settle_in_order(search, customers, horizon);
    } else {
        search_delta_step_to(search, customers, horizon);
    }
    for (uint32_t j = 0; j < customers.count; j++) {
        const double distance = search_distance(search, customers.nodes[j]);
        if (isinf(distance) || distance > horizon) continue;
        const uint32_t site =
            search->parents ? node_set_find(sites, source_of(search->parents, customers.nodes[j])) : 0;
        assignments[j] = (Assignment){distance, site};
    }
    search_return(search);
}

static void assign_points(const Space *space, NodeList sites, NodeList customers, double horizon,
                          Assignment *assignments) {
    PointIndex *index = space_index_nodes(space, sites);
    for (uint32_t j = 0; j < customers.count; j++) {
        Assignment nearest = UNASSIGNED;
        nearest.site = point_index_nearest(index, space_point(space, customers.nodes[j]), &nearest.distance);
        nearest.distance = metric_trip(&space->traits, nearest.distance);
        if (nearest.distance <= horizon) assignments[j] = nearest;
    }
    point_index_free(index);
}

static Assignment assign_in_table(const Problem *problem, const NodeSet *sites, Node customer, double horizon) {
    const Arcs row = space_arcs(problem->space, problem->direction, customer);
    for (uint32_t at = 0; at < row.count && arc_length(row, at) <= horizon; at++)
        if (node_set_has(sites, row.arcs[at].head))
            return (Assignment){arc_length(row, at), node_set_find(sites, row.arcs[at].head)};
    return UNASSIGNED;
}

Assignment *assign_customers(const Problem *problem, Run *run, NodeList sites, NodeList customers, double horizon) {
    const Space *space = problem->space;
    Assignment *assignments = NEW(Assignment, customers.count);
    for (uint32_t j = 0; j < customers.count; j++) assignments[j] = UNASSIGNED;
    if (!sites.count) return assignments;
    if (space->traits.kind == SPACE_POINTS) {
        assign_points(space, sites, customers, horizon, assignments);
        return assignments;
    }
    NodeSet *const open = node_set_of(space, sites.nodes, sites.count);
    if (space->traits.kind == SPACE_NETWORK) {
        assign_in_network(problem, run, open, customers, horizon, assignments);
    } else {
        for (uint32_t j = 0; j < customers.count; j++)
            assignments[j] = assign_in_table(problem, open, customers.nodes[j], horizon);
    }
    node_set_return(open);
    return assignments;
}

static double total_cost(const Problem *problem, NodeList sites, const Assignment *nearest, double penalty) {
    double cost = 0;
    for (uint32_t j = 0; j < problem->demand.count; j++) {
        const double paid = weighted_cost(problem, problem->demand.weights[j], nearest[j].distance);
        cost += MIN(paid, penalty);
    }
    return cost + opening_cost(problem, sites);
}

static double worst_trip(const Problem *problem, const Assignment *nearest) {
    double worst = 0;
    for (uint32_t j = 0; j < problem->demand.count; j++) worst = MAX(worst, nearest[j].distance);
    return worst;
}

bool covers_enough(const Problem *problem, const Assignment *nearest, double radius) {
    double outside = 0;
    for (uint32_t j = 0; j < problem->demand.count; j++) {
        if (nearest[j].distance <= radius) continue;
        if (problem->cover_share == 1) return false;
        outside += problem->demand.weights[j];
    }
    return outside <= problem_spare_weight(problem);
}

double cost_of_trips(const Problem *problem, NodeList sites, const Assignment *nearest, double penalty) {
    switch (problem->objective) {
    case MINIMIZE_TOTAL: return total_cost(problem, sites, nearest, penalty);
    case MINIMIZE_WORST: return worst_trip(problem, nearest);
    case MINIMIZE_SITES:
        return covers_enough(problem, nearest, fmin(problem_within_limit(problem), DBL_MAX))
                   ? (double)MAX(sites.count, 1)
                   : INFINITY;
    }
    return NAN;
}

double cost_of_sites(const Problem *problem, Run *run, NodeList sites) {
    if (problem_has_trade(problem)) {
        const double lost = value_lost(problem, run, NULL, sites);
        if (problem->objective != MINIMIZE_SITES) return lost;
        return lost <= problem_spare_weight(problem) ? (double)MAX(sites.count, 1) : INFINITY;
    }
    Assignment *nearest = assign_customers(problem, run, sites, demand_nodes(problem), problem_horizon(problem));
    const double cost = cost_of_trips(problem, sites, nearest, INFINITY);
    release(nearest);
    return cost;
}

double cost_of_centre(const Problem *problem, NodeList ends, double offset, double r) {
    Search *const search = search_borrow(problem->space, NULL);
    search_reset(search, FORWARD);
    search_add_source_at(search, ends.nodes[0], ends.count > 1 ? offset : 0);
    if (ends.count > 1)
        search_add_source_at(search, ends.nodes[1],
                             space_arc_length(problem->space, FORWARD, ends.nodes[0], ends.nodes[1]) - offset);
    settle_in_order(search, demand_nodes(problem), INFINITY);
    double cost = problem->alpha * r;
    for (uint32_t j = 0; problem->beta > 0 && j < problem->demand.count; j++) {
        const double distance = search_distance(search, problem->demand.nodes[j]);
        cost += problem->beta * problem->demand.weights[j] * fmax(distance - r, 0);
    }
    search_return(search);
    return cost;
}

uint32_t count_unserved(const Problem *problem, NodeList sites) {
    const NodeList listed = {problem->listed.nodes, problem->listed.count};
    Assignment *assignments = assign_customers(problem, NULL, sites, listed, problem_served_limit(problem));
    uint32_t count = 0;
    for (uint32_t j = 0; j < listed.count; j++) count += assignments[j].site == NO_NODE;
    release(assignments);
    return count;
}
