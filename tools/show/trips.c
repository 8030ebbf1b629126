#include "tools/show/trips.h"

#include "tools/show/units.h"

static double percentile(const Problem *problem, const Keyed *by_length, uint32_t count, double weight) {
    double sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        sum += problem->listed.weights[by_length[i].item];
        if (sum >= weight * (1 - COST_TOLERANCE) || i + 1 == count) return by_length[i].key;
    }
    return NAN;
}

double trip_change(const Plan *plan, uint32_t customer) {
    const Space *space = plan->problem.space;
    const double now = plan->trips[customer].distance, before = plan->before ? plan->before[customer].distance : NAN;
    if (!isfinite(now) || !isfinite(before)) return NAN;
    return is_shorter(space, now, before) || is_shorter(space, before, now) ? difference(now, before) : 0;
}

static void add_changes(Spread *spread, const Plan *plan, Members members) {
    const Problem *problem = &plan->problem;
    double known = 0, both = 0, before_sum = 0, change_sum = 0, better = 0, worse = 0;
    for (uint32_t i = 0; plan->before && i < members.count; i++) {
        const uint32_t j = member_at(members, i);
        const double weight = problem->listed.weights[j];
        const double now = plan->trips[j].distance, before = plan->before[j].distance;
        if (!isnan(before)) known += weight;
        if (is_shorter(problem->space, now, before)) better += weight;
        if (is_shorter(problem->space, before, now)) worse += weight;
        if (!isfinite(now) || !isfinite(before)) continue;
        both += weight;
        before_sum += weight * before;
        change_sum += weight * (now - before);
    }
    spread->before = both > 0 ? before_sum / both : NAN;
    spread->change = both > 0 ? (better + worse > 0 ? change_sum / both : 0) : NAN;
    spread->better = known > 0 ? better : NAN;
    spread->worse = known > 0 ? worse : NAN;
}

Spread spread_of(const Plan *plan, const Assignment *trips, Members members) {
    const Problem *problem = &plan->problem;
    Spread spread = {.covered = isnan(plan->reach) ? NAN : 0};
    Keyed *by_length = NEW(Keyed, members.count);
    uint32_t count = 0;
    for (uint32_t i = 0; i < members.count; i++) {
        const uint32_t j = member_at(members, i);
        const double weight = problem->listed.weights[j];
        spread.weight += weight;
        if (is_within_reach(plan, trips[j])) spread.covered += weight;
        if (plan->assignments[j].site == NO_NODE) spread.unserved += weight;
        if (trips[j].site == NO_NODE) continue;
        load_add(&spread.travelling, problem, j, trips[j].distance);
        if (weight > 0) by_length[count++] = (Keyed){trips[j].distance, j};
    }
    sort_keyed(by_length, count);
    spread.median = percentile(problem, by_length, count, 0.5 * spread.travelling.weight);
    spread.ninetieth = percentile(problem, by_length, count, 0.9 * spread.travelling.weight);
    release(by_length);
    add_changes(&spread, plan, members);
    return spread;
}

Assignment *nearest_sites(const Problem *problem, NodeList sites) {
    Assignment *trips = assign_customers(problem, NULL, sites, customer_nodes(problem->listed), INFINITY);
    for (uint32_t j = 0; j < problem->listed.count; j++)
        if (isinf(trips[j].distance)) trips[j].site = NO_NODE;
    return trips;
}

/* Offers the sites whose position has `value` in the bit `mask` to the customers whose nearest site's has not. */
static void offer_half(const Problem *problem, NodeList sites, uint32_t mask, uint32_t value, const Assignment *nearest,
                       Assignment *second) {
    const Customers *listed = &problem->listed;
    NodeList half = {NEW(Node, sites.count), 0}, asking = {NEW(Node, listed->count), 0};
    uint32_t *positions = NEW(uint32_t, sites.count), *askers = NEW(uint32_t, listed->count);
    for (uint32_t i = 0; i < sites.count; i++) {
        if ((i & mask) != value) continue;
        positions[half.count] = i;
        half.nodes[half.count++] = sites.nodes[i];
    }
    for (uint32_t j = 0; j < listed->count; j++) {
        if (nearest[j].site == NO_NODE || (nearest[j].site & mask) == value) continue;
        askers[asking.count] = j;
        asking.nodes[asking.count++] = listed->nodes[j];
    }
    Assignment *offers = asking.count ? assign_customers(problem, NULL, half, asking, INFINITY) : NULL;
    for (uint32_t k = 0; k < asking.count; k++)
        if (offers[k].distance < second[askers[k]].distance)
            second[askers[k]] = (Assignment){offers[k].distance, positions[offers[k].site]};
    RELEASE(offers, half.nodes, asking.nodes, positions, askers);
}

/* Any other site's position differs from the nearest one's in some bit. So two searches for each bit find the second
 * nearest in any kind of space, and none goes farther than its customers. */
Assignment *second_nearest_sites(const Problem *problem, NodeList sites, const Assignment *nearest) {
    Assignment *second = NEW(Assignment, problem->listed.count);
    for (uint32_t j = 0; j < problem->listed.count; j++) second[j] = (Assignment){INFINITY, NO_NODE};
    for (uint32_t mask = 1; mask && mask < sites.count; mask <<= 1) {
        offer_half(problem, sites, mask, 0, nearest, second);
        offer_half(problem, sites, mask, mask, nearest, second);
    }
    return second;
}

void plan_find_before(Plan *plan) {
    const NodeList fixed = plan->problem.fixed;
    if (!plan->before && fixed.count && fixed.count < plan->site_count)
        plan->before = nearest_sites(&plan->problem, fixed);
}

void plan_find_alternatives(Plan *plan) {
    const Problem *problem = &plan->problem;
    const NodeList sites = {problem->start.nodes, plan->site_count};
    plan->nearest = problem->start_assignment.count
                        ? nearest_sites(problem, sites)
                        : duplicate(plan->trips, problem->listed.count, sizeof *plan->trips);
    for (uint32_t j = 0; j < problem->listed.count; j++) /* of equally near sites, the customer's own comes first */
        if (!is_shorter(problem->space, plan->nearest[j].distance, plan->trips[j].distance))
            plan->nearest[j] = plan->trips[j];
    plan->second = second_nearest_sites(problem, sites, plan->nearest);
}
