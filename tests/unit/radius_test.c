/* The radius methods against a scan of every edge. */
#include "libcommon/radius/approaches.h"
#include "libcommon/radius/radius.h"
#include "tests/unit/brute_radius.h"

static double some_distance(Random *random, const Sample *sample) {
    const double distance = sample->distances[between(random, 0, sample->node_count * sample->node_count - 1)];
    return isinf(distance) ? 1 : distance;
}

static void draw_prices(Random *random, const Sample *sample, Problem *problem) {
    problem->beta = chance(random, 0.6) ? 1 : chance(random, 0.1) ? 0 : 3 * random_unit(random);
    const double share = chance(random, 0.1) ? 1e-3 : 1.1 * random_unit(random), weight = problem->total_weight * share;
    problem->alpha = chance(random, 0.05) ? 1 : problem->beta * (chance(random, 0.5) ? round(weight) : weight);
    if (chance(random, 0.6)) return;
    problem->radius = some_distance(random, sample) * (chance(random, 0.5) ? 0.5 : random_unit(random));
    if (chance(random, 0.7)) problem->alpha = 0;
}

static RadiusCase draw_case(Random *random, uint32_t most_nodes, uint32_t most_customers, unsigned features) {
    RadiusCase test = {.sample = sample_space(random, most_nodes, features)};
    test.problem = sample_problem(random, &test.sample, most_customers, 1, features);
    test.problem.has_radius = true;
    test.problem.whole_costs = false;
    draw_prices(random, &test.sample, &test.problem);
    const double longest = test.sample.space->traits.longest * test.sample.node_count;
    test.noise = 1e-15 * test.problem.beta * test.problem.total_weight * longest;
    return test;
}

static void case_free(RadiusCase *test) {
    problem_free(&test->problem);
    sample_free(&test->sample);
}

static void check_exact(const RadiusCase *test, const char *method, double optimum) {
    Answer answer;
    solve_with(method_named(RADIUS, method), &test->problem, &answer);
    check_centre(test, &answer, optimum);
    CHECK(answer.error[0] || answer.optimal, "%s proved nothing", method);
    answer_free(&answer);
}

static void check_vertex(const RadiusCase *test, double optimum) {
    Answer answer;
    solve_with(method_named(RADIUS, "vertex"), &test->problem, &answer);
    check_centre(test, &answer, optimum);
    if (!answer.error[0]) {
        CHECK(answer.sites.count == 1 && centres_agree(test, answer.cost, best_node_cost(test)), "not the best node");
        CHECK(answer.optimal || !test->problem.restricted, "the best candidate is not called optimal");
    }
    answer_free(&answer);
}

static void check_methods(const RadiusCase *test, double optimum) {
    check_exact(test, "exact", optimum);
    if (is_tree(&test->sample.space->traits)) check_exact(test, "tree", optimum);
    check_vertex(test, optimum);
}

static void check_against_scan(RadiusCase test) {
    const double optimum = scan_edges(&test);
    check_exact(&test, "enumerate", optimum);
    check_methods(&test, optimum);
    case_free(&test);
}

static void networks_agree_with_a_scan(Random *random) {
    check_against_scan(draw_case(random, 12, 9, MAY_BE_DISCONNECTED | MAY_HAVE_CANDIDATES));
}

static void trees_agree_with_a_scan(Random *random) {
    check_against_scan(draw_case(random, 16, 12, MUST_BE_TREE | MAY_HAVE_CANDIDATES));
}

static RadiusCase draw_larger_case(Random *random, double *optimum) {
    const unsigned shape = chance(random, 0.3) ? MUST_BE_TREE : MAY_BE_DISCONNECTED;
    const RadiusCase test = draw_case(random, 70, MOST_RADIUS_CUSTOMERS, shape | MAY_HAVE_CANDIDATES);
    Answer answer;
    solve_with(method_named(RADIUS, "enumerate"), &test.problem, &answer);
    *optimum = answer.cost;
    check_centre(&test, &answer, *optimum);
    answer_free(&answer);
    return test;
}

static void larger_cases_agree_with_enumeration(Random *random) {
    double optimum = 0;
    RadiusCase test = draw_larger_case(random, &optimum);
    check_methods(&test, optimum);
    case_free(&test);
}

static void solve_by_passes(const Problem *problem, Run *run, Answer *answer) {
    RadiusIncumbent incumbent = radius_begin(problem, run, answer, false);
    incumbent.hierarchy = hierarchy_stored(problem->space);
    centre_by_landmarks(&incumbent);
    answer->cost = incumbent.best.score.cost;
    radius_end(&incumbent);
}

static void passes_through_the_hierarchy_agree_with_searches(Random *random) {
    RadiusCase test =
        draw_case(random, 120, MOST_RADIUS_CUSTOMERS, MAY_BE_DISCONNECTED | MAY_HAVE_CANDIDATES | MUST_BE_INDEXED);
    Answer by_searches, by_passes;
    solve_with(solve_radius_by_enumeration, &test.problem, &by_searches);
    if (!by_searches.error[0] && test.problem.beta * test.problem.total_weight > test.problem.alpha) {
        solve_with(solve_by_passes, &test.problem, &by_passes);
        CHECK(centres_agree(&test, by_passes.cost, by_searches.cost), "%.17g, not %.17g", by_passes.cost,
              by_searches.cost);
        answer_free(&by_passes);
    }
    answer_free(&by_searches);
    case_free(&test);
}

static uint32_t ball_trials, ball_proofs;

/* The samples are too small for `exact` to choose this approach. */
static void balls_prove_only_the_best(Random *random) {
    double optimum = 0;
    RadiusCase test = draw_larger_case(random, &optimum);
    const Limits limits = {.time_limit = INFINITY, .memory = 1 << 30};
    Run run;
    run_begin(&run, &limits);
    Answer answer;
    answer_begin(&answer);
    RadiusIncumbent incumbent = radius_begin(&test.problem, &run, &answer, false);
    for (uint32_t size = 1; steepest_slope(&incumbent.objective) > 0 && size < 100; size *= 3) {
        ball_trials++;
        if (!centre_within_balls(&incumbent, size, between(random, 1, 5000))) continue;
        ball_proofs++;
        const Centre *best = &incumbent.best;
        double distances[MOST_RADIUS_CUSTOMERS];
        measure_customers(&test, (Position){best->from, best->to, best->offset}, distances);
        const double cost = cost_from(&test.problem, distances, best->score.r);
        CHECK(isfinite(optimum) && centres_agree(&test, best->score.cost, optimum) &&
                  centres_agree(&test, cost, optimum),
              "size %u: cost %.17g, truly %.17g, optimum %.17g", size, best->score.cost, cost, optimum);
    }
    radius_end(&incumbent);
    run_end(&run);
    case_free(&test);
}

static void limits_leave_true_answers(Random *random) {
    double optimum = 0;
    RadiusCase test = draw_larger_case(random, &optimum);
    const size_t row_bytes = sizeof(double) * (test.problem.demand.count + 1);
    const uint32_t rows = between(random, 0, 12);
    const Limits limits = {.time_limit = chance(random, 0.2) ? 0 : INFINITY,
                           .gap = chance(random, 0.5) ? 0 : 0.5 * random_unit(random),
                           .memory = rows * row_bytes};
    Answer answer;
    solve_within(method_named(RADIUS, chance(random, 0.8) ? "exact" : "enumerate"), &test.problem, &limits, &answer);
    check_centre(&test, &answer, optimum);
    if (!answer.error[0] && limits.time_limit > 0 && rows > 2)
        CHECK(at_most(answer.cost * (1 - limits.gap), answer.bound), "cost %.17g, bound %.17g, gap %g", answer.cost,
              answer.bound, limits.gap);
    answer_free(&answer);
    case_free(&test);
}

/* Theorem 3.2, for the branch beyond `near` as seen from its neighbour `far`: what the ball misses there weighs at
 * most half of all that is at the radius or beyond. */
static void check_branch(const RadiusCase *test, const Answer *answer, Node near, Node far) {
    const Customers *demand = &test->problem.demand;
    const double blur = 1e-13 * test->sample.space->traits.longest;
    double missed = 0, not_inside = 0;
    for (uint32_t j = 0; j < demand->count; j++) {
        const Node node = demand->nodes[j];
        const double beyond = distance_to(test, position_of(answer), node) - answer->r;
        if (beyond > blur && node_distance(test, near, node) < node_distance(test, far, node))
            missed += demand->weights[j];
        if (beyond >= -blur) not_inside += demand->weights[j];
    }
    CHECK(at_most(missed, not_inside / 2), "a branch has %g of %g", missed, not_inside);
}

/* Corollary 3.3. Where medians fill an edge, a ball that meets it without holding an end has its centre there. */
static void check_nested(const RadiusCase *test, const Answer *answer) {
    Problem plain = test->problem;
    plain.has_radius = false;
    const double least = brute_optimum(&test->sample, &plain), blur = 1e-13 * test->sample.space->traits.longest;
    const Position x = position_of(answer);
    uint32_t median_ends = 0;
    for (Node node = 0; node < test->sample.node_count; node++) {
        if (!nearly(brute_cost(&test->sample, &plain, &node, 1), least)) continue;
        if (distance_to(test, x, node) <= answer->r + blur) return;
        median_ends += node == x.from || node == x.to;
    }
    CHECK(median_ends == 2, "the ball holds no median");
}

static void tree_answers_meet_the_criterion_and_hold_a_median(Random *random) {
    RadiusCase test = draw_case(random, 30, 20, MUST_BE_TREE);
    const Traits *traits = &test.sample.space->traits;
    /* The theorem is about exact optima, so lengths must not differ by so little that a step is within tolerance. */
    const bool applies = test.problem.beta > 0 && traits->shortest > 1e-3 && traits->longest <= 1000;
    for (const Method *method = exact_methods(); applies && method->name; method++) {
        if (!method->solvers[RADIUS]) continue;
        Answer answer;
        solve_with(method->solvers[RADIUS], &test.problem, &answer);
        const Position x = position_of(&answer);
        for (Node other = 0; other < test.sample.node_count; other++)
            if (other != x.from && isfinite(edge_length(&test, x.from, other)) && (x.from == x.to || other == x.to))
                check_branch(&test, &answer, other, x.from);
        if (x.from != x.to) check_branch(&test, &answer, x.from, x.to);
        check_nested(&test, &answer);
        answer_free(&answer);
    }
    case_free(&test);
}

int main(void) {
    FOR_CASES(3000, networks_agree_with_a_scan);
    FOR_CASES(3000, trees_agree_with_a_scan);
    FOR_CASES(1000, larger_cases_agree_with_enumeration);
    FOR_CASES(200, passes_through_the_hierarchy_agree_with_searches);
    FOR_CASES(400, balls_prove_only_the_best);
    CHECK(ball_trials < 1000 || ball_proofs > ball_trials / 4, "%u proofs in %u trials", ball_proofs, ball_trials);
    FOR_CASES(1000, limits_leave_true_answers);
    FOR_CASES(3000, tree_answers_meet_the_criterion_and_hold_a_median);
    return 0;
}
