#include "tests/unit/brute_cover.h"

double nearest_trip(const Sample *sample, const Problem *problem, uint32_t listed, NodeList sites) {
    double nearest = INFINITY;
    for (uint32_t i = 0; i < sites.count; i++)
        nearest = fmin(nearest, brute_distance(sample, problem, problem->listed.nodes[listed], sites.nodes[i]));
    return nearest;
}

bool needs_service(const Problem *problem, uint32_t listed) {
    return problem->listed.weights[listed] > 0 || (problem->loads && problem->loads[listed] > 0);
}

bool is_within(const Sample *sample, double distance, double within) {
    return isfinite(distance) && distance <= within * (sample->space->traits.whole_lengths ? 1 : 1 + 1e-11);
}

double cover_objective(const Sample *sample, const Problem *problem, NodeList sites) {
    double worst = 0, inside = 0, all = 0;
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        if (!needs_service(problem, j)) continue;
        const double distance = nearest_trip(sample, problem, j, sites);
        worst = fmax(worst, distance);
        all += problem->listed.weights[j];
        inside += is_within(sample, distance, problem->within) ? problem->listed.weights[j] : 0;
    }
    if (problem->objective == MINIMIZE_WORST) return worst;
    const bool enough = problem->cover_share == 1 ? is_within(sample, worst, problem->within)
                                                  : inside >= all * problem->cover_share * (1 - 1e-11);
    return enough ? (double)sites.count : INFINITY;
}

static bool is_among(NodeList sites, Node node) {
    for (uint32_t i = 0; i < sites.count; i++)
        if (sites.nodes[i] == node) return true;
    return false;
}

bool is_candidate(const Problem *problem, Node node) {
    return !is_among(problem->fixed, node) && (!problem->restricted || is_among(problem->candidates, node));
}

static double best_with(const Sample *sample, const Problem *problem, NodeList sites, uint32_t wanted, Node from) {
    if (sites.count == wanted) return cover_objective(sample, problem, sites);
    double best = INFINITY;
    for (Node node = from; node < sample->node_count; node++) {
        if (!is_candidate(problem, node)) continue;
        sites.nodes[sites.count] = node;
        best = fmin(best, best_with(sample, problem, (NodeList){sites.nodes, sites.count + 1}, wanted, node + 1));
    }
    return best;
}

double cover_optimum(const Sample *sample, const Problem *problem) {
    Node nodes[MOST_COVER_NODES];
    for (uint32_t i = 0; i < problem->fixed.count; i++) nodes[i] = problem->fixed.nodes[i];
    const NodeList fixed = {nodes, problem->fixed.count};
    if (problem->p != FREE_P) return best_with(sample, problem, fixed, problem->p, 0);
    double best = INFINITY;
    for (uint32_t p = MAX(fixed.count, 1); isinf(best) && p <= sample->node_count; p++)
        best = best_with(sample, problem, fixed, p, 0);
    return best;
}

void check_cover(const Sample *sample, const Problem *problem, const Answer *answer, double optimum) {
    CHECK(!answer->error[0] == !isinf(optimum), "optimum %.17g, error \"%s\"", optimum, answer->error);
    if (answer->error[0]) return;
    char error[MESSAGE_SIZE];
    CHECK(problem_check_sites(problem, answer->sites, error), "%s", error);
    const double cost = cover_objective(sample, problem, answer->sites);
    CHECK(isfinite(cost) && same_cost(problem, answer->cost, cost), "cost %.17g, truly %.17g", answer->cost, cost);
    CHECK(at_most(answer->bound, optimum), "bound %.17g, optimum %.17g", answer->bound, optimum);
    CHECK(!answer->optimal || same_cost(problem, cost, optimum), "cost %.17g, optimum %.17g", cost, optimum);
}
