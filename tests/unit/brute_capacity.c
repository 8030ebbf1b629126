#include "tests/unit/brute_capacity.h"

/* `site` may be NO_NODE. */
static double trip_cost(const CapacityCase *drawn, uint32_t j, Node site) {
    const Problem *problem = &drawn->problem;
    if (problem->listed.weights[j] == 0 && drawn->loads[j] == 0) return 0;
    const double distance =
        site == NO_NODE ? INFINITY : brute_distance(&drawn->sample, problem, problem->listed.nodes[j], site);
    const double unit_cost = brute_unit_cost(problem, distance);
    return isinf(unit_cost) ? INFINITY : problem->listed.weights[j] * unit_cost * problem_rate(problem);
}

/* Whether the customer would add to the site's least load. */
static bool fills(const CapacityCase *drawn, uint32_t j, Node site) {
    const Problem *problem = &drawn->problem;
    return brute_unit_cost(problem, brute_distance(&drawn->sample, problem, problem->listed.nodes[j], site)) <
           brute_unit_cost(problem, INFINITY);
}

static double cost_to_open(const CapacityCase *drawn, Node site) {
    return node_list_has(drawn->problem.fixed, site) ? 0 : drawn->costs[site];
}

/* By set of pieces: what it costs to send them all to the site, or to leave them all out. */
static void price_sets(const CapacityCase *drawn, Node site, double *costs) {
    int64_t loads[1 << MOST_CUSTOMERS] = {0}, near[1 << MOST_CUSTOMERS] = {0};
    costs[0] = 0;
    for (uint32_t set = 1; set < 1U << drawn->piece_count; set++) {
        const uint32_t j = drawn->owners[__builtin_ctz(set)], rest = set & (set - 1);
        const int64_t pieces = drawn->problem.splits_demand ? MAX(drawn->loads[j], 1) : 1;
        loads[set] = loads[rest] + drawn->loads[j] / pieces;
        near[set] = near[rest] + (site != NO_NODE && fills(drawn, j, site) ? drawn->loads[j] / pieces : 0);
        costs[set] = costs[rest] + trip_cost(drawn, j, site) / (double)pieces;
    }
    for (uint32_t set = 0; site != NO_NODE && set < 1U << drawn->piece_count; set++)
        if (loads[set] > drawn->capacities[site] || near[set] < drawn->least[site]) costs[set] = INFINITY;
}

double best_by_sets(const CapacityCase *drawn, const NodeList *only) {
    const Problem *problem = &drawn->problem;
    const uint32_t all = (1U << drawn->piece_count) - 1, most = problem->p == FREE_P ? 1 : problem->p;
    static double least[8][1 << MOST_CUSTOMERS], there[1 << MOST_CUSTOMERS];
    price_sets(drawn, NO_NODE, least[0]);
    for (uint32_t count = 1; count <= most; count++)
        for (uint32_t set = 0; set <= all; set++) least[count][set] = INFINITY;
    for (Node site = 0; site < drawn->sample.node_count; site++) {
        bool must_open = node_list_has(problem->fixed, site);
        for (uint32_t i = 0; only && i < only->count; i++) must_open |= only->nodes[i] == site;
        if (!must_open && (only || !problem_may_open(problem, site))) continue;
        price_sets(drawn, site, there);
        for (uint32_t count = most + 1; count--;)
            for (uint32_t set = all + 1; set--;) {
                double best = must_open ? INFINITY : least[count][set];
                for (uint32_t part = set; count; part = (part - 1) & set) {
                    const double before = least[count - 1][set ^ part];
                    const double rest = problem->p == FREE_P ? MIN(before, least[count][set ^ part]) : before;
                    best = MIN(best, rest + there[part] + cost_to_open(drawn, site));
                    if (!part) break;
                }
                least[count][set] = best;
            }
    }
    return least[most][all];
}

static double checked_trips(const CapacityCase *drawn, const Answer *answer, const bool *is_open) {
    const Problem *problem = &drawn->problem;
    const double slack = problem->splits_demand ? 1e-10 : 0;
    double cost = 0, shares[MOST_CUSTOMERS] = {0}, loads[MOST_CAPACITY_NODES] = {0}, near[MOST_CAPACITY_NODES] = {0};
    for (uint32_t k = 0; k < answer->assignment.count; k++) {
        const Part part = answer->assignment.of[k];
        CHECK(problem->splits_demand ? part.share > 1e-9 : part.share == 1, "a share of %g", part.share);
        for (uint32_t other = 0; other < k; other++)
            CHECK(answer->assignment.of[other].customer < part.customer ||
                      answer->assignment.of[other].site != part.site,
                  "the parts are out of order, or repeat");
        shares[part.customer] += part.share;
        cost += part.share * trip_cost(drawn, part.customer, part.site);
        if (part.site == NO_NODE) continue;
        CHECK(is_open[part.site], "site %u is closed", part.site);
        loads[part.site] += part.share * (double)drawn->loads[part.customer];
        near[part.site] +=
            fills(drawn, part.customer, part.site) ? part.share * (double)drawn->loads[part.customer] : 0;
    }
    for (uint32_t j = 0; j < problem->listed.count; j++) CHECK(fabs(shares[j] - 1) <= slack, "shares of %g", shares[j]);
    for (Node site = 0; site < MOST_CAPACITY_NODES; site++)
        CHECK(!is_open[site] || (loads[site] <= (double)drawn->capacities[site] + slack &&
                                 near[site] >= (double)drawn->least[site] - slack),
              "site %u has a load of %.17g", site, loads[site]);
    return cost;
}

double checked_cost(const CapacityCase *drawn, const Answer *answer) {
    const Problem *problem = &drawn->problem;
    char error[MESSAGE_SIZE];
    CHECK(problem_check_sites(problem, answer->sites, error), "%s", error);
    CHECK(!answer->assignment.count == !problem_has_assignment(problem), "an assignment goes with limits");
    double cost = 0;
    bool is_open[MOST_CAPACITY_NODES] = {0};
    for (uint32_t i = 0; i < answer->sites.count; i++) {
        cost += cost_to_open(drawn, answer->sites.nodes[i]);
        is_open[answer->sites.nodes[i]] = true;
    }
    if (answer->assignment.count) return cost + checked_trips(drawn, answer, is_open);
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        double paid = trip_cost(drawn, j, NO_NODE);
        for (uint32_t i = 0; i < answer->sites.count; i++)
            paid = fmin(paid, trip_cost(drawn, j, answer->sites.nodes[i]));
        cost += paid;
    }
    return cost;
}

void check_capacitated(const CapacityCase *drawn, const Answer *answer, double optimum) {
    if (answer->error[0]) {
        CHECK(isinf(optimum), "%s, but the optimum is %.17g", answer->error, optimum);
        return;
    }
    const double cost = checked_cost(drawn, answer);
    CHECK(isfinite(cost) && same_cost(&drawn->problem, cost, answer->cost), "costs %.17g, not %.17g", cost,
          answer->cost);
    CHECK(at_most(optimum, cost), "%.17g is below the optimum %.17g", cost, optimum);
    CHECK(isnan(answer->bound) || at_most(answer->bound, optimum), "bound %.17g, optimum %.17g", answer->bound,
          optimum);
    CHECK(!answer->optimal || same_cost(&drawn->problem, cost, optimum), "%.17g is not the optimum %.17g", cost,
          optimum);
}
