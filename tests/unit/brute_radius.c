#include "tests/unit/brute_radius.h"

enum { SCAN_STEPS = 24, REFINEMENTS = 90 };

double node_distance(const RadiusCase *test, Node a, Node b) {
    return test->sample.distances[a * test->sample.node_count + b];
}

double edge_length(const RadiusCase *test, Node a, Node b) {
    return a == b ? 0 : test->sample.direct[a * test->sample.node_count + b];
}

double distance_to(const RadiusCase *test, Position x, Node node) {
    return fmin(node_distance(test, x.from, node) + x.offset,
                node_distance(test, x.to, node) + (edge_length(test, x.from, x.to) - x.offset));
}

void measure_customers(const RadiusCase *test, Position x, double *distances) {
    const Customers *listed = &test->problem.listed;
    for (uint32_t j = 0; j < listed->count; j++)
        distances[j] = listed->weights[j] > 0 ? distance_to(test, x, listed->nodes[j]) : 0;
}

double cost_from(const Problem *problem, const double *distances, double r) {
    double sum = 0;
    for (uint32_t j = 0; j < problem->listed.count; j++)
        if (distances[j] > r) sum += problem->listed.weights[j] * (distances[j] - r);
    return isinf(sum) ? INFINITY : problem->alpha * r + problem->beta * sum;
}

/* With the best radius, if it is free. */
static double cost_at(const RadiusCase *test, Position x) {
    const Problem *problem = &test->problem;
    double distances[MOST_RADIUS_CUSTOMERS];
    measure_customers(test, x, distances);
    double least = cost_from(problem, distances, isnan(problem->radius) ? 0 : problem->radius);
    for (uint32_t j = 0; isnan(problem->radius) && isfinite(least) && j < problem->listed.count; j++)
        least = fmin(least, cost_from(problem, distances, distances[j]));
    return least;
}

/* Golden-section search, for a stretch where the cost is convex. */
static double refine(const RadiusCase *test, Node from, Node to, double low, double high) {
    const double part = (3 - sqrt(5)) / 2;
    double inner = low + part * (high - low), least = cost_at(test, (Position){from, to, inner});
    for (int step = 0; step < REFINEMENTS; step++) {
        const bool upward = high - inner > inner - low;
        const double trial = inner + part * ((upward ? high : low) - inner);
        const double cost = cost_at(test, (Position){from, to, trial});
        if (cost < least) {
            *(upward ? &low : &high) = inner;
            inner = trial;
            least = cost;
        } else {
            *(upward ? &high : &low) = trial;
        }
    }
    return least;
}

/* Even steps, and a search between the points where a customer's route changes ends. */
static double scan_edge(const RadiusCase *test, Node from, Node to) {
    const double length = edge_length(test, from, to);
    double least = INFINITY;
    for (int step = 1; step < SCAN_STEPS; step++)
        least = fmin(least, cost_at(test, (Position){from, to, length * step / (double)SCAN_STEPS}));
    double low = 0;
    while (low < length) {
        double high = length;
        for (uint32_t j = 0; j < test->problem.demand.count; j++) {
            const Node node = test->problem.demand.nodes[j];
            const double turn = (node_distance(test, to, node) + length - node_distance(test, from, node)) / 2;
            if (turn > low && turn < high) high = turn;
        }
        least = fmin(least, refine(test, from, to, low, high));
        low = high;
    }
    return least;
}

double best_node_cost(const RadiusCase *test) {
    double least = INFINITY;
    for (Node node = 0; node < test->sample.node_count; node++)
        if (problem_may_open(&test->problem, node)) least = fmin(least, cost_at(test, (Position){node, node, 0}));
    return least;
}

double scan_edges(const RadiusCase *test) {
    double least = best_node_cost(test);
    for (Node a = 0; !test->problem.restricted && a < test->sample.node_count; a++)
        for (Node b = 0; b < a; b++)
            if (isfinite(edge_length(test, a, b))) least = fmin(least, scan_edge(test, a, b));
    return least;
}

static bool not_above(const RadiusCase *test, double a, double b) {
    return at_most(a, b + test->noise);
}

bool centres_agree(const RadiusCase *test, double a, double b) {
    return not_above(test, a, b) && not_above(test, b, a);
}

Position position_of(const Answer *answer) {
    return (Position){answer->sites.nodes[0], answer->sites.nodes[answer->sites.count - 1], answer->offset};
}

void check_centre(const RadiusCase *test, const Answer *answer, double optimum) {
    const Problem *problem = &test->problem;
    CHECK(!answer->error[0] == !isinf(optimum), "optimum %.17g, error \"%s\"", optimum, answer->error);
    if (answer->error[0]) return;
    const Position x = position_of(answer);
    const double length = edge_length(test, x.from, x.to);
    if (answer->sites.count == 1) {
        CHECK(x.offset == 0 && problem_may_open(problem, x.from), "the centre is no candidate");
    } else {
        CHECK(!problem->restricted && isfinite(length) && x.offset > 0 && x.offset < length, "not inside an edge");
    }
    CHECK(isnan(problem->radius) ? answer->r >= 0 : answer->r == problem->radius, "r %.17g", answer->r);
    double distances[MOST_RADIUS_CUSTOMERS];
    measure_customers(test, x, distances);
    const double cost = cost_from(problem, distances, answer->r);
    CHECK(centres_agree(test, answer->cost, cost), "cost %.17g, truly %.17g", answer->cost, cost);
    CHECK(not_above(test, optimum, cost), "the scan's %.17g missed %.17g", optimum, cost);
    CHECK(isnan(answer->bound) || not_above(test, answer->bound, optimum), "bound %.17g, optimum %.17g", answer->bound,
          optimum);
    CHECK(!answer->optimal || centres_agree(test, cost, optimum), "cost %.17g, optimum %.17g", cost, optimum);
}
