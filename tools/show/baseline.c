#include "tools/show/baseline.h"

#include "libcommon/search/node_set.h"
#include "tools/show/trips.h"

void baseline_set(Baseline *baseline, const Plan *plan) {
    const Problem *problem = &plan->problem;
    const uint32_t count = problem->listed.count;
    *baseline = (Baseline){.problem = problem_on(problem->space),
                           .trips = duplicate(plan->trips, count, sizeof *plan->trips),
                           .goes_nearest = !problem->start_assignment && !problem->has_radius};
    baseline->problem.direction = problem->direction;
    baseline->problem.listed = (Customers){duplicate(problem->listed.nodes, count, sizeof(Node)), NULL, count};
    baseline->problem.start = node_list_clone(problem->start);
}

static bool has_same_customers(const Baseline *baseline, const Problem *problem) {
    const Customers *own = &baseline->problem.listed;
    return own->count == problem->listed.count &&
           memcmp(own->nodes, problem->listed.nodes, own->count * sizeof(Node)) == 0;
}

/* For each of the baseline's sites, its position among `sites` or NO_NODE. NULL unless it has all of those. */
static uint32_t *positions_among(const Baseline *baseline, NodeList sites) {
    const NodeList own = baseline->problem.start;
    NodeSet *const open = node_set_of(baseline->problem.space, sites.nodes, sites.count);
    uint32_t *positions = NEW(uint32_t, own.count), found = 0;
    for (uint32_t i = 0; i < own.count; i++) {
        positions[i] = node_set_find(open, own.nodes[i]);
        found += positions[i] != NO_NODE;
    }
    node_set_return(open);
    if (found == sites.count) return positions;
    release(positions);
    return NULL;
}

Assignment *baseline_nearest(Baseline *baseline, const Problem *problem) {
    const Problem *own = &baseline->problem;
    if (!baseline->goes_nearest || problem->has_radius || problem->direction != own->direction ||
        problem->start.count + 1 < own->start.count || !has_same_customers(baseline, problem))
        return NULL;
    uint32_t *positions = positions_among(baseline, problem->start);
    if (!positions) return NULL;
    if (!baseline->second && problem->start.count < own->start.count)
        baseline->second = second_nearest_sites(own, own->start, baseline->trips);
    Assignment *trips = NEW(Assignment, own->listed.count);
    for (uint32_t j = 0; j < own->listed.count; j++) {
        trips[j] = baseline->trips[j];
        if (baseline->second && trips[j].site != NO_NODE && positions[trips[j].site] == NO_NODE)
            trips[j] = baseline->second[j];
        if (trips[j].site != NO_NODE) trips[j].site = positions[trips[j].site];
    }
    release(positions);
    return trips;
}

static Keyed *by_node(const Customers *listed) {
    Keyed *order = NEW(Keyed, listed->count);
    for (uint32_t j = 0; j < listed->count; j++) order[j] = (Keyed){listed->nodes[j], j};
    sort_keyed(order, listed->count);
    return order;
}

/* Customers are the same if they stand at the same node. Several at one node are paired in their order. */
uint32_t baseline_match(const Baseline *baseline, Plan *plan) {
    const Customers *own = &baseline->problem.listed, *listed = &plan->problem.listed;
    assert(!plan->before);
    if (has_same_customers(baseline, &plan->problem)) {
        plan->before = duplicate(baseline->trips, own->count, sizeof *baseline->trips);
        return 0;
    }
    plan->before = NEW(Assignment, listed->count);
    Keyed *ours = by_node(own), *theirs = by_node(listed);
    uint32_t paired = 0;
    for (uint32_t j = 0, at = 0; j < listed->count; j++) {
        while (at < own->count && ours[at].key < theirs[j].key) at++;
        const bool is_shared = at < own->count && ours[at].key == theirs[j].key;
        plan->before[theirs[j].item] = is_shared ? baseline->trips[ours[at++].item] : (Assignment){NAN, NO_NODE};
        paired += is_shared;
    }
    RELEASE(ours, theirs);
    return own->count - paired + listed->count - paired;
}

void baseline_free(Baseline *baseline) {
    problem_free(&baseline->problem);
    RELEASE(baseline->trips, baseline->second);
}
