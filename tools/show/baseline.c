#include "tools/show/baseline.h"

#include "libcommon/model/assignment.h"
#include "libcommon/search/node_set.h"
#include "tools/show/trips.h"

void baseline_set(Baseline *baseline, const Plan *plan) {
    const Problem *problem = &plan->problem;
    const uint32_t count = problem->listed.count;
    *baseline = (Baseline){.problem = problem_on(problem->space),
                           .trips = duplicate(plan->trips, count, sizeof *plan->trips),
                           .goes_nearest = !problem->start_assignment.count && !problem->has_radius};
    baseline->problem.direction = problem->direction;
    baseline->problem.listed = (Customers){duplicate(problem->listed.nodes, count, sizeof(Node)), NULL, count};
    baseline->problem.start = node_list_clone(problem->start);
    baseline->problem.start_assignment = parts_clone(problem->start_assignment);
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

/* The first part of each row. */
static Keyed *by_node(const Problem *problem) {
    Keyed *order = NEW(Keyed, row_count(problem));
    for (uint32_t j = 0; j < problem->listed.count; j++)
        if (is_first_part(problem, j)) order[row_of(problem, j)] = (Keyed){problem->listed.nodes[j], j};
    sort_keyed(order, row_count(problem));
    return order;
}

static uint32_t count_parts(const Problem *problem, uint32_t first) {
    uint32_t end = first + 1;
    while (end < problem->listed.count && !is_first_part(problem, end)) end++;
    return end - first;
}

/* The mean of the trips that a customer's parts make. */
static Assignment mean_trip(const Baseline *baseline, uint32_t first, uint32_t count) {
    Assignment mean = baseline->trips[first];
    double shares = 0, sum = 0;
    for (uint32_t j = first; count > 1 && j < first + count; j++) {
        if (baseline->trips[j].site == NO_NODE) continue;
        shares += share_of_row(&baseline->problem, j);
        sum += share_of_row(&baseline->problem, j) * baseline->trips[j].distance;
        mean = (Assignment){sum / shares, baseline->trips[j].site};
    }
    return mean;
}

/* Each part of a customer that is split in the same way keeps its own trip, and otherwise takes the mean. */
static void match_parts(const Baseline *baseline, uint32_t own_first, Plan *plan, uint32_t first) {
    const Problem *own = &baseline->problem, *problem = &plan->problem;
    const uint32_t own_count = count_parts(own, own_first), count = count_parts(problem, first);
    bool is_same = own_count == count;
    for (uint32_t k = 0; is_same && k < count; k++)
        is_same = fabs(share_of_row(own, own_first + k) - share_of_row(problem, first + k)) <= SHARE_TOLERANCE;
    for (uint32_t k = 0; k < count; k++)
        plan->before[first + k] = is_same ? baseline->trips[own_first + k] : mean_trip(baseline, own_first, own_count);
}

/* Customers are the same if they stand at the same node. Several at one node are paired in their order. */
uint32_t baseline_match(const Baseline *baseline, Plan *plan) {
    const Problem *own = &baseline->problem, *problem = &plan->problem;
    const uint32_t own_count = row_count(own), count = row_count(problem);
    assert(!plan->before);
    if (own_count == own->listed.count && count == own_count && has_same_customers(baseline, problem)) {
        plan->before = duplicate(baseline->trips, count, sizeof *baseline->trips);
        return 0;
    }
    plan->before = NEW(Assignment, problem->listed.count);
    for (uint32_t j = 0; j < problem->listed.count; j++) plan->before[j] = (Assignment){NAN, NO_NODE};
    Keyed *ours = by_node(own), *theirs = by_node(problem);
    uint32_t paired = 0;
    for (uint32_t j = 0, at = 0; j < count; j++) {
        while (at < own_count && ours[at].key < theirs[j].key) at++;
        if (at == own_count || ours[at].key != theirs[j].key) continue;
        match_parts(baseline, ours[at++].item, plan, theirs[j].item);
        paired++;
    }
    RELEASE(ours, theirs);
    return own_count - paired + count - paired;
}

void baseline_free(Baseline *baseline) {
    problem_free(&baseline->problem);
    RELEASE(baseline->trips, baseline->second);
}
