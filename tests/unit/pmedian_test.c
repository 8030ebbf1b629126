/* The p-site methods, each held to brute force and to its own definition. */
#include "libcommon/heuristics/heuristics.h"
#include "libcommon/search/node_set.h"
#include "tests/unit/brute.h"

typedef struct {
    Sample sample;
    Problem problem;
} PmedianCase;

static PmedianCase draw_case(Random *random, uint32_t most_nodes, uint32_t most_p) {
    PmedianCase drawn = {.sample = sample_space(random, most_nodes, ANYTHING)};
    drawn.problem = sample_problem(random, &drawn.sample, most_nodes, most_p, ANYTHING);
    return drawn;
}

static void free_case(PmedianCase *drawn) {
    problem_free(&drawn->problem);
    sample_free(&drawn->sample);
}

static Limits any_limits(Random *random) {
    Limits limits = ROOMY;
    limits.seed = random_next(random);
    if (chance(random, 0.4)) limits.memory = (size_t)1 << between(random, 0, 16);
    return limits;
}

/* Sets `start` to any sites that may be open, whether or not they serve everyone. */
static void draw_start(Random *random, Problem *problem) {
    NodeSet *const sites = node_set_of(problem->space, problem->fixed.nodes, problem->fixed.count);
    while (sites->count < problem->p) {
        const Node node = between(random, 0, problem->space->traits.node_count - 1);
        if (problem_may_open(problem, node)) node_set_add(sites, node);
    }
    problem->start = (NodeList){duplicate(sites->nodes, sites->count, sizeof(Node)), sites->count};
    node_set_return(sites);
}

static bool is_among(const Node *nodes, uint32_t count, Node node) {
    while (count && nodes[count - 1] != node) count--;
    return count;
}

static void every_method_is_sound(Random *random) {
    PmedianCase drawn = draw_case(random, 13, 5);
    Problem *const problem = &drawn.problem;
    const double optimum = brute_optimum(&drawn.sample, problem);
    Limits limits = any_limits(random);
    if (chance(random, 0.1)) limits.time_limit = 0;
    if (chance(random, 0.3)) draw_start(random, problem);
    const double start_cost =
        problem->start.count ? brute_cost(&drawn.sample, problem, problem->start.nodes, problem->p) : INFINITY;
    for (const Method *method = fast_methods(); method->name; method++) {
        if (!method->solvers[P_SITES]) continue;
        const bool given = strcmp(method->name, "given") == 0;
        if (given && !problem->start.count) continue;
        Answer answer;
        solve_within(method->solvers[P_SITES], problem, &limits, &answer);
        if (given && isinf(start_cost)) {
            CHECK(strstr(answer.error, "cutoff"), "given: \"%s\"", answer.error);
        } else if (limits.time_limit > 0 || !strstr(answer.error, "may exist")) {
            check_answer(&drawn.sample, problem, &answer, optimum);
            CHECK(at_most(answer.cost, start_cost), "%s went from %g to %g", method->name, start_cost, answer.cost);
            CHECK(limits.time_limit == 0 || !strstr(answer.error, "may exist"), "%s proves nothing", method->name);
        }
        answer_free(&answer);
    }
    free_case(&drawn);
}

static void auto_finds_small_optima(Random *random) {
    PmedianCase drawn = draw_case(random, 16, 5);
    const double optimum = brute_optimum(&drawn.sample, &drawn.problem);
    Answer answer;
    solve_with(method_named(P_SITES, "auto"), &drawn.problem, &answer);
    check_answer(&drawn.sample, &drawn.problem, &answer, optimum);
    CHECK(nearly(answer.cost, optimum), "cost %.17g, optimum %.17g", answer.cost, optimum);
    CHECK(isinf(optimum) || answer.bound >= 0, "no bound");
    answer_free(&answer);
    free_case(&drawn);
}

static void check_swap_optimum(const PmedianCase *drawn, const Answer *answer) {
    const Problem *problem = &drawn->problem;
    Node *const sites = answer->sites.nodes;
    CHECK(nearly(answer->cost, brute_cost(&drawn->sample, problem, sites, problem->p)), "the cost is not true");
    for (Node node = 0; node < drawn->sample.node_count; node++) {
        if (!problem_may_open(problem, node) || is_among(sites, problem->p, node)) continue;
        for (uint32_t slot = 0; slot < problem->p; slot++) {
            const Node closed = sites[slot];
            if (node_list_has(problem->fixed, closed)) continue;
            sites[slot] = node;
            const double cost = brute_cost(&drawn->sample, problem, sites, problem->p);
            CHECK(at_most(answer->cost, cost), "a swap lowers %.17g to %.17g", answer->cost, cost);
            sites[slot] = closed;
        }
    }
}

static void check_a_swap_method(Random *random, PmedianCase *drawn) {
    static const char *const names[] = {"exchange", "best-exchange", "anneal"};
    if (chance(random, 0.5)) draw_start(random, &drawn->problem);
    const Limits limits = any_limits(random);
    Answer answer;
    solve_within(method_named(P_SITES, names[between(random, 0, 6) % 3]), &drawn->problem, &limits, &answer);
    if (!answer.error[0]) check_swap_optimum(drawn, &answer);
    answer_free(&answer);
    free_case(drawn);
}

static void swap_methods_end_at_swap_optima(Random *random) {
    PmedianCase drawn = draw_case(random, 50, 9);
    check_a_swap_method(random, &drawn);
}

/* A square cost table of small whole numbers, and of the huge ones that people write for "cannot serve". */
static Sample table_with_huge_entries(Random *random) {
    const uint32_t count = between(random, 4, 20);
    const double huge_share = 0.4 + 0.5 * random_unit(random), huge = chance(random, 0.7) ? 1e18 : 1e30;
    Draft draft = {.traits.kind = SPACE_COSTS};
    Buffer name = {0};
    for (Node node = 0; node < count; node++) {
        name.size = 0;
        buffer_printf(&name, "%u", node + 1);
        draft_add_role(&draft, draft_node(&draft, (Name){name.bytes, name.size}), ROLE_CUSTOMER | ROLE_SITE);
    }
    buffer_free(&name);
    for (Node customer = 0; customer < count; customer++)
        for (Node site = 0; site < count; site++)
            draft_add_arc(&draft, customer, site, chance(random, huge_share) ? huge : between(random, 0, 20));
    Sample sample = {space_from_draft(&draft, 8), count, NULL, NEW(double, (size_t)count *count)};
    for (Node customer = 0; customer < count; customer++) {
        const Arcs row = space_arcs(sample.space, FORWARD, customer);
        CHECK(row.count == count, "an entry was lost");
        for (uint32_t at = 0; at < count; at++)
            sample.distances[customer * count + row.arcs[at].head] = arc_length(row, at);
    }
    return sample;
}

/* A gain too small to show in the total may open the way to a swap that removes a huge cost. */
static void huge_costs_hide_no_swap(Random *random) {
    PmedianCase drawn = {.sample = table_with_huge_entries(random)};
    drawn.problem = sample_problem(random, &drawn.sample, 60, 6, MAY_HAVE_FIXED);
    check_a_swap_method(random, &drawn);
}

/* The sites come in the order in which they were opened, after the fixed ones. */
static void greedy_adds_the_best_site(Random *random) {
    PmedianCase drawn = draw_case(random, 30, 8);
    const Problem *problem = &drawn.problem;
    Answer answer;
    solve_with(method_named(P_SITES, "greedy"), problem, &answer);
    Node *const sites = answer.sites.nodes;
    const bool all_serve = !problem_is_linear(problem) || problem->space->traits.strong_components == 1;
    const bool ordered = !answer.error[0] && !answer.optimal && all_serve && problem->space->traits.kind != SPACE_COSTS;
    for (uint32_t count = problem->fixed.count + 1; ordered && count <= problem->p; count++) {
        const Node added = sites[count - 1];
        const double cost = brute_cost(&drawn.sample, problem, sites, count);
        const double slack = 1e-9 * brute_cost(&drawn.sample, problem, sites, MAX(count - 1, 1));
        for (Node node = 0; node < drawn.sample.node_count; node++) {
            sites[count - 1] = node;
            CHECK(!problem_may_open(problem, node) || cost <= brute_cost(&drawn.sample, problem, sites, count) + slack,
                  "site %u is not the best to add", count);
        }
        sites[count - 1] = added;
    }
    answer_free(&answer);
    free_case(&drawn);
}

static void greedy_keeps_its_share_of_utility(Random *random) {
    PmedianCase drawn = draw_case(random, 14, 5);
    Problem *const problem = &drawn.problem;
    if (problem->utility == UTILITY_NONE) {
        problem->utility = (Utility)between(random, UTILITY_COVER, UTILITY_EXP);
        problem->utility_scale = 1.00123 * (1 + problem->space->traits.usual_length);
        problem->whole_costs = false;
    }
    Answer answer;
    solve_with(method_named(P_SITES, "greedy"), problem, &answer);
    const double best = problem->total_weight - brute_optimum(&drawn.sample, problem);
    const double share = 1 - pow(1 - 1.0 / problem->p, problem->p), value = problem->total_weight - answer.cost;
    CHECK(value >= share * best - 1e-9 * problem->total_weight, "value %g of %g at p = %u", value, best, problem->p);
    answer_free(&answer);
    free_case(&drawn);
}

static double rival_distance(const PmedianCase *drawn, const Answer *answer, uint32_t slot, Node node) {
    double rival = INFINITY;
    for (uint32_t other = 0; other < answer->sites.count; other++)
        if (other != slot)
            rival = fmin(rival, brute_distance(&drawn->sample, &drawn->problem, node, answer->sites.nodes[other]));
    return rival;
}

static bool may_move_to(const PmedianCase *drawn, const Answer *answer, uint32_t slot, Node node) {
    const double own = brute_distance(&drawn->sample, &drawn->problem, node, answer->sites.nodes[slot]);
    return problem_may_open(&drawn->problem, node) && (drawn->problem.space->traits.kind == SPACE_COSTS ||
                                                       !at_most(rival_distance(drawn, answer, slot, node), own));
}

/* Where no customer has a tie, each open site is the best of its neighborhood for those who use it. */
static void neighborhood_ends_at_medians(Random *random) {
    PmedianCase drawn = {.sample = sample_space(random, 40, MAY_BE_POINTS | MAY_BE_COSTS)};
    drawn.problem = sample_problem(random, &drawn.sample, 40, 6, MAY_HAVE_CANDIDATES);
    const Problem *problem = &drawn.problem;
    Answer answer;
    solve_with(method_named(P_SITES, "neighborhood"), problem, &answer);
    for (uint32_t slot = 0; slot < answer.sites.count; slot++) {
        double *costs = NEW_ZEROED(double, drawn.sample.node_count);
        bool tied = false;
        for (uint32_t j = 0; j < problem->demand.count; j++) {
            const Node customer = problem->demand.nodes[j];
            const double own = brute_distance(&drawn.sample, problem, customer, answer.sites.nodes[slot]);
            const double rival = rival_distance(&drawn, &answer, slot, customer);
            tied |= nearly(own, rival);
            for (Node node = 0; own < rival && node < drawn.sample.node_count; node++)
                costs[node] += problem->demand.weights[j] * brute_distance(&drawn.sample, problem, customer, node);
        }
        for (Node node = 0; !tied && node < drawn.sample.node_count; node++)
            CHECK(!may_move_to(&drawn, &answer, slot, node) || at_most(costs[answer.sites.nodes[slot]], costs[node]),
                  "a site could move");
        release(costs);
    }
    answer_free(&answer);
    free_case(&drawn);
}

int main(void) {
    FOR_CASES(700, every_method_is_sound);
    FOR_CASES(500, auto_finds_small_optima);
    FOR_CASES(500, swap_methods_end_at_swap_optima);
    FOR_CASES(3000, huge_costs_hide_no_swap);
    FOR_CASES(500, greedy_adds_the_best_site);
    FOR_CASES(500, greedy_keeps_its_share_of_utility);
    FOR_CASES(500, neighborhood_ends_at_medians);
}
