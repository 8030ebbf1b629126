#include "tests/unit/brute.h"

double brute_distance(const Sample *sample, const Problem *problem, Node customer, Node site) {
    const Node from = problem->direction == FORWARD ? customer : site, to = customer + site - from;
    return sample->distances[from * sample->node_count + to];
}

double brute_unit_cost(const Problem *problem, double distance) {
    if (distance > problem->within) distance = INFINITY;
    if (distance > problem->cutoff) distance = problem->cutoff;
    if (problem->utility == UTILITY_COVER) return distance <= problem->utility_scale ? 0 : 1;
    if (problem->utility == UTILITY_LINEAR) return fmin(1, distance / problem->utility_scale);
    if (problem->utility == UTILITY_EXP) return -expm1(-distance / problem->utility_scale);
    if (isinf(distance)) return distance;
    if (problem->trip_shape == TRIP_POWER) return pow(distance, problem->trip_scale);
    if (problem->trip_shape == TRIP_EXP) return expm1(distance / problem->trip_scale);
    return problem->trip_shape == TRIP_BEYOND ? fmax(distance - problem->trip_scale, 0) : distance;
}

static bool is_listed(const Node *nodes, uint32_t count, Node node) {
    for (uint32_t i = 0; i < count; i++)
        if (nodes[i] == node) return true;
    return false;
}

double brute_site_value(const SiteValues *values, Node site) {
    for (uint32_t i = 0; i < values->count; i++)
        if (values->nodes[i] == site) return values->values[i];
    return values->usual;
}

double brute_opening_cost(const Problem *problem, Node site) {
    return is_listed(problem->fixed.nodes, problem->fixed.count, site) ? 0
                                                                       : brute_site_value(&problem->site_costs, site);
}

double brute_cost(const Sample *sample, const Problem *problem, const Node *sites, uint32_t count) {
    double cost = 0;
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        double nearest = INFINITY;
        for (uint32_t i = 0; i < count; i++)
            nearest = fmin(nearest, brute_distance(sample, problem, problem->listed.nodes[j], sites[i]));
        if (problem->listed.weights[j] > 0) cost += problem->listed.weights[j] * brute_unit_cost(problem, nearest);
    }
    if (!isnan(problem->trip_rate)) cost *= problem->trip_rate;
    if (isfinite(problem->budget)) return brute_affords(problem, sites, count) ? cost : INFINITY;
    for (uint32_t i = 0; i < count; i++) cost += brute_opening_cost(problem, sites[i]);
    return cost;
}

bool brute_affords(const Problem *problem, const Node *sites, uint32_t count) {
    double spent = 0;
    for (uint32_t i = 0; i < count; i++) spent += brute_opening_cost(problem, sites[i]);
    return spent <= problem->budget * (1 + 1e-13);
}

static bool is_free_candidate(const Problem *problem, Node node) {
    return !is_listed(problem->fixed.nodes, problem->fixed.count, node) &&
           (!problem->restricted || is_listed(problem->candidates.nodes, problem->candidates.count, node));
}

static double best_completion(const Sample *sample, const Problem *problem, Node *sites, uint32_t count, Node from) {
    if (count && count == problem->p) return brute_cost(sample, problem, sites, count);
    double best = count && problem->p == FREE_P ? brute_cost(sample, problem, sites, count) : INFINITY;
    for (Node node = from; node < sample->node_count; node++) {
        sites[count] = node;
        if (is_free_candidate(problem, node))
            best = fmin(best, best_completion(sample, problem, sites, count + 1, node + 1));
    }
    return best;
}

double brute_optimum(const Sample *sample, const Problem *problem) {
    Node *sites = NEW_ZEROED(Node, (size_t)sample->node_count + 1);
    for (uint32_t i = 0; i < problem->fixed.count; i++) sites[i] = problem->fixed.nodes[i];
    const double best = best_completion(sample, problem, sites, problem->fixed.count, 0);
    release(sites);
    return best;
}

bool same_cost(const Problem *problem, double a, double b) {
    return problem->whole_costs && a <= LARGEST_EXACT ? a == b : nearly(a, b);
}

void solve_within(Solver *solve, const Problem *problem, const Limits *limits, Answer *answer) {
    Run run;
    run_begin(&run, limits);
    answer_begin(answer);
    solve(problem, &run, answer);
    run_end_checked(&run);
}

void solve_with(Solver *solve, const Problem *problem, Answer *answer) {
    solve_within(solve, problem, &ROOMY, answer);
}

static const Method *find_method(const char *name) {
    const Method *method = fast_methods();
    while (method->name && strcmp(method->name, name) != 0) method++;
    if (!method->name) method = exact_methods();
    while (method->name && strcmp(method->name, name) != 0) method++;
    CHECK(method->name, "no method %s", name);
    return method;
}

Solver *method_named(ProblemKind kind, const char *name) {
    CHECK(find_method(name)->solvers[kind], "%s has no such solver", name);
    return find_method(name)->solvers[kind];
}

void solve_named(const char *name, const Problem *problem, const Limits *limits, Answer *answer) {
    Run run;
    run_begin(&run, limits);
    answer_begin(answer);
    method_solve(find_method(name), problem, &run, answer);
    run_end_checked(&run);
}

void check_answer(const Sample *sample, const Problem *problem, const Answer *answer, double optimum) {
    CHECK(!answer->error[0] == !isinf(optimum), "optimum %.17g, error \"%s\"", optimum, answer->error);
    if (answer->error[0]) return;
    const NodeList sites = answer->sites;
    CHECK(problem->p == FREE_P ? sites.count > 0 : sites.count == problem->p, "%u sites for p = %u", sites.count,
          problem->p);
    uint32_t fixed = 0;
    for (uint32_t i = 0; i < sites.count; i++) {
        const bool is_fixed = is_listed(problem->fixed.nodes, problem->fixed.count, sites.nodes[i]);
        CHECK(!is_listed(sites.nodes, i, sites.nodes[i]), "a site is repeated");
        CHECK(is_fixed || is_free_candidate(problem, sites.nodes[i]), "a site is no candidate");
        fixed += is_fixed;
    }
    CHECK(fixed == problem->fixed.count, "a fixed site is missing");
    const double cost = brute_cost(sample, problem, sites.nodes, sites.count);
    CHECK(isfinite(cost) && same_cost(problem, answer->cost, cost), "cost %.17g, truly %.17g", answer->cost, cost);
    CHECK(!(answer->bound > optimum) || same_cost(problem, answer->bound, optimum), "bound %.17g, optimum %.17g",
          answer->bound, optimum);
    CHECK(!answer->optimal || same_cost(problem, cost, optimum), "cost %.17g, optimum %.17g", cost, optimum);
}
