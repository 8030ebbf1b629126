#include "libcommon/pmedian/frozen.h"
#include "libcommon/pmedian/heuristics.h"
#include "libcommon/pmedian/lagrange.h"
#include "libcommon/pmedian/methods.h"
#include "tests/unit/brute.h"

static const Limits AMPLE = {.time_limit = INFINITY, .memory = (size_t)1 << 30, .seed = 1};

typedef struct {
    Sample sample;
    Problem problem;
} Case;

static Case draw_case(Random *random, uint32_t most_nodes, uint32_t most_p) {
    Case drawn = {.sample = sample_space(random, most_nodes, ANYTHING)};
    drawn.problem = sample_problem(random, &drawn.sample, most_nodes, most_p, ANYTHING);
    return drawn;
}

static void free_case(Case *drawn) {
    problem_free(&drawn->problem);
    sample_free(&drawn->sample);
}

static Limits any_limits(Random *random) {
    Limits limits = AMPLE;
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
    Case drawn = draw_case(random, 13, 5);
    Problem *const problem = &drawn.problem;
    const double optimum = brute_optimum(&drawn.sample, problem);
    Limits limits = any_limits(random);
    if (chance(random, 0.1)) limits.time_limit = 0;
    if (chance(random, 0.3)) draw_start(random, problem);
    const double start_cost =
        problem->start.count ? brute_cost(&drawn.sample, problem, problem->start.nodes, problem->p) : INFINITY;
    for (const Method *method = PMEDIAN_FAST_METHODS; method->name; method++) {
        const bool given = strcmp(method->name, "given") == 0;
        if (given && !problem->start.count) continue;
        Answer answer;
        solve_within(method->solve, problem, &limits, &answer);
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
    Case drawn = draw_case(random, 16, 5);
    const double optimum = brute_optimum(&drawn.sample, &drawn.problem);
    Answer answer;
    solve_with(method_named(PMEDIAN_FAST_METHODS, "auto"), &drawn.problem, &answer);
    check_answer(&drawn.sample, &drawn.problem, &answer, optimum);
    CHECK(nearly(answer.cost, optimum), "cost %.17g, optimum %.17g", answer.cost, optimum);
    CHECK(isinf(optimum) || answer.bound >= 0, "no bound");
    answer_free(&answer);
    free_case(&drawn);
}

static void check_swap_optimum(const Case *drawn, const Answer *answer) {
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

static void swap_methods_end_at_swap_optima(Random *random) {
    static const char *const names[] = {"exchange", "best-exchange", "anneal"};
    Case drawn = draw_case(random, 50, 9);
    if (chance(random, 0.5)) draw_start(random, &drawn.problem);
    const Limits limits = any_limits(random);
    Answer answer;
    solve_within(method_named(PMEDIAN_FAST_METHODS, names[between(random, 0, 6) % 3]), &drawn.problem, &limits,
                 &answer);
    if (!answer.error[0]) check_swap_optimum(&drawn, &answer);
    answer_free(&answer);
    free_case(&drawn);
}

/* The sites come in the order in which they were opened, after the fixed ones. */
static void greedy_adds_the_best_site(Random *random) {
    Case drawn = draw_case(random, 30, 8);
    const Problem *problem = &drawn.problem;
    Answer answer;
    solve_with(method_named(PMEDIAN_FAST_METHODS, "greedy"), problem, &answer);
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
    Case drawn = draw_case(random, 14, 5);
    Problem *const problem = &drawn.problem;
    if (problem->utility == UTILITY_NONE) {
        problem->utility = (Utility)between(random, UTILITY_COVER, UTILITY_EXP);
        problem->utility_scale = 1.00123 * (1 + problem->space->traits.usual_length);
        problem->whole_costs = false;
    }
    Answer answer;
    solve_with(method_named(PMEDIAN_FAST_METHODS, "greedy"), problem, &answer);
    const double best = problem->total_weight - brute_optimum(&drawn.sample, problem);
    const double share = 1 - pow(1 - 1.0 / problem->p, problem->p), value = problem->total_weight - answer.cost;
    CHECK(value >= share * best - 1e-9 * problem->total_weight, "value %g of %g at p = %u", value, best, problem->p);
    answer_free(&answer);
    free_case(&drawn);
}

/* Where no customer has a tie, each open site is the best single site for those who use it. */
static void neighborhood_ends_at_medians(Random *random) {
    Case drawn = {.sample = sample_space(random, 40, MAY_BE_POINTS | MAY_BE_COSTS)};
    drawn.problem = sample_problem(random, &drawn.sample, 40, 6, MAY_HAVE_CANDIDATES);
    const Problem *problem = &drawn.problem;
    Answer answer;
    solve_with(method_named(PMEDIAN_FAST_METHODS, "neighborhood"), problem, &answer);
    for (uint32_t slot = 0; slot < answer.sites.count; slot++) {
        double *costs = NEW_ZEROED(double, drawn.sample.node_count);
        bool tied = false;
        for (uint32_t j = 0; j < problem->demand.count; j++) {
            const Node customer = problem->demand.nodes[j];
            const double own = brute_distance(&drawn.sample, problem, customer, answer.sites.nodes[slot]);
            double rival = INFINITY;
            for (uint32_t other = 0; other < problem->p; other++)
                if (other != slot)
                    rival = fmin(rival, brute_distance(&drawn.sample, problem, customer, answer.sites.nodes[other]));
            tied |= nearly(own, rival);
            for (Node node = 0; own < rival && node < drawn.sample.node_count; node++)
                costs[node] += problem->demand.weights[j] * brute_distance(&drawn.sample, problem, customer, node);
        }
        for (Node node = 0; !tied && node < drawn.sample.node_count; node++)
            CHECK(!problem_may_open(problem, node) || at_most(costs[answer.sites.nodes[slot]], costs[node]),
                  "a site could move");
        release(costs);
    }
    answer_free(&answer);
    free_case(&drawn);
}

/* Runs a check on a random instance that has something to choose. */
static void on_instance(Random *random, uint32_t most_nodes, void (*check)(Random *, const Case *, const Instance *)) {
    Case drawn = draw_case(random, most_nodes, most_nodes / 4);
    Run run;
    run_begin(&run, &AMPLE);
    Instance instance;
    char error[MESSAGE_SIZE];
    if (instance_open(&instance, &drawn.problem, &run, error)) {
        if (instance.p && instance.customer_count) check(random, &drawn, &instance);
        instance_close(&instance);
    }
    CHECK(run.memory_used == 0, "%zu bytes are still booked", (size_t)run.memory_used);
    run_end(&run);
    free_case(&drawn);
}

static double true_cost(const Case *drawn, const Instance *instance, uint32_t customer, uint32_t site) {
    const Node node = drawn->problem.demand.nodes[customer];
    return instance_cost(instance, customer,
                         brute_distance(&drawn->sample, &drawn->problem, node, instance->sites->nodes[site]));
}

static void check_ball(const Case *drawn, const Balls *balls, uint32_t customer) {
    const Ball *ball = &balls->of[customer];
    uint32_t held = 0;
    for (uint32_t i = 0; i < balls->member_count; i++) {
        const bool inside = is_among(ball->sites, ball->count, balls->members[i]);
        CHECK(inside || at_most(ball->beyond, true_cost(drawn, balls->instance, customer, balls->members[i])),
              "a site is missing");
        held += inside;
    }
    CHECK(held == ball->count, "a site is repeated, or no member");
    for (uint32_t at = 0; at < ball->count; at++) {
        CHECK(nearly(ball->costs[at], true_cost(drawn, balls->instance, customer, ball->sites[at])), "a cost is wrong");
        CHECK(ball->costs[at] < ball->beyond && (!at || ball->costs[at - 1] <= ball->costs[at]), "out of order");
    }
}

static void grow_at_random(Random *random, const Case *drawn, Balls *balls) {
    for (uint32_t j = 0; j < balls->instance->customer_count; j++) {
        const double reach = true_cost(drawn, balls->instance, j, between(random, 0, balls->instance->site_count - 1));
        if (chance(random, 0.5))
            CHECK(ball_grow(balls, j, reach) && (ball_is_whole(balls, j) || balls->of[j].beyond > reach), "too small");
        check_ball(drawn, balls, j);
    }
}

static void check_balls(Random *random, const Case *drawn, const Instance *instance) {
    Balls whole, part;
    balls_open(&whole, instance);
    grow_at_random(random, drawn, &whole);
    grow_at_random(random, drawn, &whole);
    balls_within(&part, &whole, instance->start, instance->p);
    grow_at_random(random, drawn, &part);
    balls_close(&part);
    balls_close(&whole);
}

static void check_frozen(Random *random, const Case *drawn, const Instance *instance) {
    if (drawn->problem.space->traits.kind != SPACE_NETWORK) return;
    const uint32_t count = between(random, instance->p, instance->site_count);
    uint32_t *members = NEW(uint32_t, count);
    copy_choice(instance, members, instance->start);
    instance_draw(instance, members, instance->p, count, random);
    Balls balls;
    balls_frozen(&balls, instance, members, count, instance->start);
    for (uint32_t j = 0; j < instance->customer_count; j++) check_ball(drawn, &balls, j);
    Swaps swaps;
    swaps_open(&swaps, instance, &balls);
    swaps_place(&swaps, instance->start);
    CHECK(nearly(swaps.cost, instance_score(instance, instance->start, instance->p, NULL)), "the choice is misjudged");
    swaps_close(&swaps);
    balls_close(&balls);
    release(members);
}

static void frozen_balls_hold_the_nearest_sites(Random *random) {
    on_instance(random, 60, check_frozen);
}

static void check_coarse(Random *random, const Case *drawn, const Instance *instance) {
    (void)drawn;
    uint32_t *choice = duplicate(instance->start, instance->p, sizeof *choice);
    const double before = instance_score(instance, choice, instance->p, NULL);
    solve_coarsely(instance, choice, exp2(between(random, 4, 18)), 1);
    CHECK(sort_distinct(choice, instance->p) == instance->p && choice[instance->p - 1] < instance->site_count,
          "no choice");
    CHECK(at_most(instance_score(instance, choice, instance->p, NULL), before), "the cost rose");
    release(choice);
}

static void a_coarse_copy_does_no_harm(Random *random) {
    on_instance(random, 40, check_coarse);
}

static void balls_hold_the_nearest_sites(Random *random) {
    on_instance(random, 60, check_balls);
}

static void shuffle_by_swaps(Random *random, Swaps *swaps) {
    const Instance *instance = swaps->instance;
    for (uint32_t step = 0; step < 12; step++) {
        const uint32_t site = between(random, 0, instance->site_count - 1);
        if (swaps_is_open(swaps, site)) continue;
        const Swap swap = swaps_price(swaps, site, 0);
        const double before = swaps->cost, slack = 1e-9 * instance->penalty;
        const uint32_t slot = chance(random, 0.5) ? swap.slot : between(random, 0, instance->p - 1);
        swaps_make(swaps, site, slot);
        const double cost = instance_score(instance, swaps->seating.choice, instance->p, NULL);
        CHECK(fabs(swaps->cost - cost) <= slack, "cost %.17g, truly %.17g", swaps->cost, cost);
        CHECK(slot == swap.slot ? fabs(before + swap.change - cost) <= slack : before + swap.change <= cost + slack,
              "priced at %.17g, but made %.17g", swap.change, cost - before);
    }
}

static void check_swaps(Random *random, const Case *drawn, const Instance *instance) {
    (void)drawn;
    Balls balls;
    balls_open(&balls, instance);
    Swaps pair[2];
    for (int i = 0; i < 2; i++) {
        swaps_open(&pair[i], instance, i ? &balls : NULL);
        swaps_place(&pair[i], instance->start);
        shuffle_by_swaps(random, &pair[i]);
    }
    uint32_t *blend = NEW(uint32_t, instance->p);
    const double slack = 1e-9 * instance->penalty;
    if (blend_choices(&pair[0], &pair[1], blend)) {
        const double cost = instance_score(instance, blend, instance->p, NULL);
        CHECK(cost <= MIN(pair[0].cost, pair[1].cost) + slack, "a blend costs more than its parts");
        CHECK(sort_distinct(blend, instance->p) == instance->p, "a blend repeats a site");
    } else {
        CHECK(pair[0].cost <= pair[1].cost + slack, "a cheaper choice was passed over");
    }
    release(blend);
    swaps_close(&pair[0]);
    swaps_close(&pair[1]);
    balls_close(&balls);
}

static void swaps_and_blends_cost_what_they_say(Random *random) {
    on_instance(random, 60, check_swaps);
}

static void check_any_multipliers(Random *random, const Case *drawn, const Instance *instance) {
    double *multipliers = NEW(double, instance->customer_count);
    for (uint32_t j = 0; j < instance->customer_count; j++)
        multipliers[j] = instance->caps[j] * pow(random_unit(random), 8);
    Balls balls;
    balls_open(&balls, instance);
    Lagrange lagrange;
    lagrange_open(&lagrange, &balls, multipliers);
    const double first = lagrange.bound, optimum = brute_optimum(&drawn->sample, &drawn->problem);
    lagrange_climb(&lagrange, 2 * optimum + 1, 200);
    CHECK(first <= lagrange.bound && lagrange.bound <= optimum * (1 + 1e-14), "bound %.17g, optimum %.17g",
          lagrange.bound, optimum);
    lagrange_close(&lagrange);
    balls_close(&balls);
    release(multipliers);
}

static void the_bound_holds_from_any_start(Random *random) {
    on_instance(random, 16, check_any_multipliers);
}

int main(void) {
    FOR_CASES(1500, balls_hold_the_nearest_sites);
    FOR_CASES(1000, frozen_balls_hold_the_nearest_sites);
    FOR_CASES(500, a_coarse_copy_does_no_harm);
    FOR_CASES(1500, swaps_and_blends_cost_what_they_say);
    FOR_CASES(1000, the_bound_holds_from_any_start);
    FOR_CASES(1500, every_method_is_sound);
    FOR_CASES(1000, auto_finds_small_optima);
    FOR_CASES(1000, swap_methods_end_at_swap_optima);
    FOR_CASES(1000, greedy_adds_the_best_site);
    FOR_CASES(1000, greedy_keeps_its_share_of_utility);
    FOR_CASES(500, neighborhood_ends_at_medians);
}
