/* Candidate generation, forced on small problems of every kind, against brute force. */
#include "libcommon/base/tuning.h"
#include "libcommon/bound/generation.h"
#include "libcommon/heuristics/steps.h"
#include "libcommon/proof/prove.h"
#include "tests/unit/rugged.h"
#include "tests/unit/totals.h"

#include <stdlib.h>

static uint32_t with_hierarchy, sites_ruled_out, grouped_points;

static void force_either(Random *random) {
    tune("generation_entries=-1,generation_batches=0,batch_per_site=0,batch_extra=1,zones_in_tables=1");
    tuning.hierarchy_gain = chance(random, 0.7) ? -INFINITY : INFINITY;
    tuning.zone_entries = chance(random, 0.7) ? 0 : INFINITY;
    if (chance(random, 0.5)) return;
    tuning.groups_per_site = 0;
    tuning.least_groups = between(random, 1, 8);
    tuning.group_customers = 1;
    if (chance(random, 0.5)) tuning.first_pricing_share = 1e-12;
}

/* Too large for brute_optimum(), and with more customers than a sweep has lanes. */
static CostsCase larger_case(Random *random) {
    CostsCase it = {.sample = sample_space(random, 90, ANYTHING)};
    it.problem = sample_problem(random, &it.sample, 120, 6, ANYTHING);
    return it;
}

/* Runs a check on the case's instance, if it has something to choose, and frees the case. */
static void on_indexed(Random *random, CostsCase it, void (*check)(Random *, const CostsCase *, const Instance *)) {
    force_either(random);
    Run run;
    run_begin(&run, &ROOMY);
    Instance instance;
    char error[MESSAGE_SIZE];
    if (instance_open(&instance, &it.problem, &run, true, error)) {
        trips_use_index(instance.trips, hierarchy_for(instance.trips, 0),
                        VISIT_TICKS * between(random, 0, it.sample.node_count));
        with_hierarchy += instance.trips->hierarchy != NULL;
        if (instance_has_choice(&instance) && instance.customer_count) check(random, &it, &instance);
        instance_close(&instance);
    }
    run_end_checked(&run);
    case_free(&it);
}

static double true_cost(const CostsCase *it, const Trips *trips, uint32_t customer, uint32_t site) {
    const Node node = it->problem.demand.nodes[customer];
    return trip_cost(trips, customer, brute_distance(&it->sample, &it->problem, node, trips->sites->nodes[site]));
}

/* Often exactly some site's cost, where rounding decides what is cheaper. The caller releases the array. */
static double *draw_multipliers(Random *random, const CostsCase *it, const Instance *instance) {
    double *multipliers = NEW(double, instance->customer_count);
    for (uint32_t j = 0; j < instance->customer_count; j++) {
        const double cost = true_cost(it, instance->trips, j, between(random, 0, instance->site_count - 1));
        multipliers[j] =
            fmin(cost, instance->trips->fallback_costs[j]) * (chance(random, 0.5) ? 1 : random_unit(random));
    }
    return multipliers;
}

static void check_prices(Random *random, const CostsCase *it, const Instance *instance) {
    double *multipliers = draw_multipliers(random, it, instance);
    uint32_t *sites = sites_in_order(instance->trips), count = 0;
    for (uint32_t i = 0; i < instance->site_count; i++)
        if (!count || chance(random, 0.7)) sites[count++] = sites[i];
    Prices prices[2];
    for (uint32_t portable = 0; portable < 2; portable++) {
        tuning.vector_kernels = !portable;
        prices[portable] = (Prices){.profits = NEW(double, instance->site_count)};
        CHECK(prices_compute(&prices[portable], instance->trips, instance_opening(instance), instance->p,
                             (PricingRequest){sites, count, .multipliers = multipliers}),
              "it stopped");
    }
    tuning.vector_kernels = 1;
    const bool is_exact = !instance->trips->hierarchy || instance->trips->hierarchy->is_exact;
    for (const uint32_t *site = sites; site < sites + count; site++) {
        double profit = -instance_opening_cost(instance, *site), noise = -1e-12 * profit;
        for (uint32_t j = 0; j < instance->customer_count; j++) {
            profit += fmax(multipliers[j] - true_cost(it, instance->trips, j, *site), 0);
            noise += 1e-12 * multipliers[j];
        }
        const double priced = prices[0].profits[*site];
        CHECK(priced >= profit - noise && (!is_exact || priced <= profit + noise), "%.17g for %.17g", priced, profit);
        CHECK(priced == prices[1].profits[*site], "the kernels differ");
    }
    RELEASE(prices[0].profits, prices[1].profits, sites, multipliers);
}

/* Whole loads, and prices that make them matter. */
static void check_prices_with_loads(Random *random, const CostsCase *it, const Instance *instance) {
    const uint32_t count = instance->site_count;
    double *multipliers = draw_multipliers(random, it, instance), *loads = NEW(double, instance->customer_count);
    double *prices = NEW(double, count), *capacities = NEW(double, count), *profits = NEW(double, 2 * (size_t)count);
    uint32_t *sites = sites_in_order(instance->trips);
    for (uint32_t j = 0; j < instance->customer_count; j++) loads[j] = between(random, 0, 4);
    for (uint32_t i = 0; i < count; i++) {
        prices[i] = multipliers[between(random, 0, instance->customer_count - 1)] / 8;
        capacities[i] = between(random, 0, 6);
    }
    const PricingRequest request = {sites, count, multipliers, .load = {loads, prices, capacities}};
    for (size_t portable = 0; portable < 2; portable++) {
        tuning.vector_kernels = !portable;
        CHECK(price_sites(instance->trips, &request, profits + portable * count, &(uint64_t){0}), "it stopped");
    }
    tuning.vector_kernels = 1;
    const bool is_exact = !instance->trips->hierarchy || instance->trips->hierarchy->is_exact;
    for (uint32_t i = 0; i < count; i++) {
        double profit = 0, noise = 0;
        for (uint32_t j = 0; j < instance->customer_count; j++) {
            if (loads[j] > capacities[i]) continue;
            profit += fmax(multipliers[j] - true_cost(it, instance->trips, j, sites[i]) - prices[i] * loads[j], 0);
            noise += 1e-12 * multipliers[j];
        }
        CHECK(profits[i] >= profit - noise && (!is_exact || profits[i] <= profit + noise), "%.17g for %.17g",
              profits[i], profit);
        CHECK(profits[i] == profits[count + i], "the kernels differ");
    }
    RELEASE(multipliers, loads, prices, capacities, profits, sites);
}

static void pricing_never_understates_a_profit(Random *random) {
    on_indexed(random, chance(random, 0.5) ? any_case(random) : larger_case(random),
               chance(random, 0.7) ? check_prices : check_prices_with_loads);
}

/* The multipliers are unrelated in some cases, and in others nearly even, where the bounds are tight. */
static void check_group_prices(Random *random, const CostsCase *it, const Instance *instance) {
    const Trips *trips = instance->trips;
    if (trips->problem->space->traits.kind == SPACE_COSTS || !suits_group_pricing(trips)) return;
    Groups groups = groups_form(trips, between(random, 1, instance->customer_count));
    double *multipliers = draw_multipliers(random, it, instance),
           *profits = NEW(double, 2 * (size_t)instance->site_count);
    double *by_group = NEW(double, groups.leaders.count), weight = 0;
    for (uint32_t g = 0; g < groups.leaders.count; g++) {
        CHECK(groups.of[groups.customers[g]] == g && (!g || groups.leaders.nodes[g - 1] < groups.leaders.nodes[g]),
              "a wrong leader");
        by_group[g] = multipliers[groups.customers[g]] / trips->customers.weights[groups.customers[g]] *
                      groups.leaders.weights[g];
        weight += groups.leaders.weights[g];
    }
    CHECK(nearly(weight, it->problem.total_weight), "the groups weigh %.17g", weight);
    if (chance(random, 0.6)) groups_hand_down(&groups, trips, by_group, multipliers);
    uint32_t *sites = sites_in_order(trips);
    for (size_t portable = 0; portable < 2; portable++) {
        tuning.vector_kernels = !portable;
        CHECK(price_by_groups(trips, &groups,
                              &(PricingRequest){sites, instance->site_count, .multipliers = multipliers},
                              profits + portable * instance->site_count, &(uint64_t){0}),
              "it stopped");
    }
    for (uint32_t i = 0; i < instance->site_count; i++) {
        double profit = 0;
        for (uint32_t j = 0; j < instance->customer_count; j++)
            profit += fmax(multipliers[j] - true_cost(it, trips, j, sites[i]), 0);
        CHECK(profits[i] >= profit * (1 - 1e-14), "%.17g for %.17g", profits[i], profit);
        CHECK(profits[i] == profits[instance->site_count + i], "the kernels differ");
    }
    grouped_points += !groups.offsets && groups.leaders.count > 1;
    RELEASE(multipliers, profits, by_group, sites);
    groups_free(&groups);
}

static void groups_never_understate_a_profit(Random *random) {
    on_indexed(random, chance(random, 0.2) ? any_case(random) : larger_case(random), check_group_prices);
}

/* As the solve on groups does, whose share of the time would not pay for building one. */
static void check_inherited_hierarchy(Random *random, const CostsCase *it, const Instance *instance) {
    (void)random, (void)it;
    Run child;
    run_begin_child(&child, instance->run, 1, 0);
    child.limits.time_limit = 1e6;
    tuning.building_least_work = 1e30;
    Trips trips = *instance->trips;
    trips.run = &child;
    CHECK(hierarchy_for(&trips, 0) == instance->trips->hierarchy, "it does not have its parent's hierarchy");
    run_end(&child);
}

static void a_part_of_a_run_uses_the_hierarchy_of_the_whole(Random *random) {
    on_indexed(random, larger_case(random), check_inherited_hierarchy);
}

static void check_ball(const CostsCase *it, const Balls *balls, uint32_t customer) {
    const Ball *ball = &balls->of[customer];
    uint32_t held = 0;
    for (const uint32_t *site = balls->members; site < balls->members + balls->member_count; site++) {
        uint32_t at = 0;
        while (at < ball->count && ball->sites[at] != *site) at++;
        const double cost = true_cost(it, balls->trips, customer, *site);
        CHECK(at < ball->count ? nearly(ball->costs[at], cost) : at_most(ball->beyond, cost), "wrong or missing");
        held += at < ball->count;
    }
    CHECK(held == ball->count, "a site is repeated, or no member");
    for (uint32_t at = 1; at < ball->count; at++) CHECK(ball->costs[at - 1] <= ball->costs[at], "out of order");
}

/* One ball alone always grows from its customer's side. */
static bool grow_alone(Balls *balls, uint32_t customer, double reach) {
    double *reaches = NEW(double, balls->trips->customers.count);
    for (uint32_t j = 0; j < balls->trips->customers.count; j++) reaches[j] = j == customer ? reach : -1;
    const bool grown = balls_grow(balls, reaches);
    release(reaches);
    return grown;
}

/* Callers grow a ball until it has what they need or is complete, so that must come even with members out of reach. */
static void check_completion(const CostsCase *it, const Trips *trips, const uint32_t *members, uint32_t count) {
    const double longest = fmin(it->problem.within, it->problem.space->traits.longest * it->sample.node_count);
    double *reaches = NEW(double, trips->customers.count);
    for (uint32_t j = 0; j < trips->customers.count; j++) reaches[j] = 1.01 * trip_cost(trips, j, longest);
    Balls balls;
    balls_open_among(&balls, trips, members, count);
    CHECK(balls_grow(&balls, reaches), "it stopped");
    for (uint32_t j = 0; j < trips->customers.count; j++) {
        CHECK(reaches[j] == 0 || ball_is_complete(&balls, j), "it ends at %.17g", balls.of[j].beyond);
        check_ball(it, &balls, j);
    }
    balls_close(&balls);
    release(reaches);
}

static void check_growth(Random *random, const CostsCase *it, const Instance *instance) {
    uint32_t *members = NEW(uint32_t, instance->site_count), count = 0;
    for (uint32_t site = 0; site < instance->site_count; site++)
        if (!count || chance(random, 0.3)) members[count++] = site;
    Balls balls;
    balls_open_among(&balls, instance->trips, members, count);
    balls.is_tight = chance(random, 0.3);
    for (uint32_t round = 0; round < 4; round++) {
        double *reaches = draw_multipliers(random, it, instance);
        const bool together = chance(random, 0.5);
        CHECK(!together || balls_grow(&balls, reaches), "it stopped");
        for (uint32_t j = 0; j < instance->customer_count; j++) {
            CHECK(together || grow_alone(&balls, j, reaches[j]), "it stopped");
            CHECK(ball_is_complete(&balls, j) || balls.of[j].beyond > reaches[j], "too small");
            check_ball(it, &balls, j);
        }
        release(reaches);
    }
    balls_close(&balls);
    check_completion(it, instance->trips, members, count);
    release(members);
}

static void balls_grow_alike_from_either_side(Random *random) {
    on_indexed(random, chance(random, 0.3) ? any_case(random) : larger_case(random), check_growth);
}

/* The heuristic mostly has the optimum already, which would hide a site that was wrongly ruled out. So here nothing
 * improves the start until the proof. */
static void check_live_sites(Random *random, const CostsCase *it, const Instance *instance) {
    Incumbent incumbent;
    incumbent_open(&incumbent, instance, NULL, instance->start);
    guess_multipliers_for(&incumbent);
    uint32_t *active = NEW(uint32_t, instance->p);
    const uint32_t count = choice_sites(instance, instance->start, active);
    if (!count) active[0] = 0;
    Generation generation;
    generation_open(&generation, instance->trips, instance_opening(instance));
    CHECK(generation_activate(&generation, incumbent.multipliers, NULL, active, MAX(count, 1)), "it stopped");
    for (uint32_t rounds = between(random, 1, 6); rounds-- && !incumbent_is_proven(&incumbent);)
        CHECK(generation_ascend(&generation, incumbent_standing(&incumbent)) &&
                  incumbent_price(&incumbent, &generation, generation.restricted.multipliers) &&
                  generation_renew(&generation, incumbent_standing(&incumbent)),
              "it stopped");
    sites_ruled_out += instance->site_count - generation.live_count;
    Balls live;
    balls_open_live(&live, &generation, incumbent.choice);
    generation_close(&generation);
    incumbent_use_balls(&incumbent, &live);
    prove_incumbent(&incumbent, incumbent.multipliers, INFINITY);
    Answer answer;
    answer_begin(&answer);
    instance_answer(instance, incumbent.choice, incumbent.bound, &answer);
    check_answer(&it->sample, &it->problem, &answer, brute_optimum(&it->sample, &it->problem));
    CHECK(answer.error[0] || answer.optimal, "cost %.17g, bound %.17g", answer.cost, answer.bound);
    answer_free(&answer);
    incumbent_close(&incumbent);
    balls_close(&live);
    release(active);
}

static void no_better_choice_is_ruled_out(Random *random) {
    on_indexed(random, any_case(random), check_live_sites);
}

/* Relaxations of rugged tables are fractional and swaps often miss their optimum, so a branch that is lost shows. */
static void zones_lose_no_choice(Random *random) {
    CostsCase it = {.sample = rugged_space(random, 28)};
    it.problem = rugged_problem(random, &it.sample);
    Answer expected, answer;
    tune(NULL);
    solve_named("exact", &it.problem, &ROOMY, &expected);
    force_either(random);
    tuning.zone_entries = 0;
    solve_named("exact", &it.problem, &ROOMY, &answer);
    check_answer(&it.sample, &it.problem, &answer, expected.cost);
    CHECK(answer.optimal == expected.optimal, "only one is proven");
    answer_free(&answer);
    answer_free(&expected);
    case_free(&it);
}

static void larger_answers_agree_with_those_from_balls(Random *random) {
    static const char *const names[] = {"exact", "exact", "lp", "auto", "greedy"};
    const char *const name = names[between(random, 0, COUNT_OF(names) - 1)];
    CostsCase it = larger_case(random);
    Answer expected, answer;
    tune(NULL);
    solve_named(strcmp(name, "auto") ? name : "exact", &it.problem, &ROOMY, &expected);
    force_either(random);
    solve_named(name, &it.problem, &ROOMY, &answer);
    if (!strcmp(name, "exact")) check_answer(&it.sample, &it.problem, &answer, expected.cost);
    if (!strcmp(name, "exact")) CHECK(answer.optimal == expected.optimal, "only one is proven");
    if (!strcmp(name, "auto") && !answer.error[0]) check_answer(&it.sample, &it.problem, &answer, expected.cost);
    if (!strcmp(name, "lp") && answer.open.count && expected.open.count)
        CHECK(fabs(answer.bound - expected.bound) <= 1e-8 * expected.cost, "%.17g for %.17g", answer.bound,
              expected.bound);
    /* Where sites save nothing, or the same but for rounding, either may be taken. */
    if (!strcmp(name, "greedy") && it.problem.whole_costs && expected.cost < 1e9)
        CHECK(answer.cost == expected.cost, "%.17g for %.17g", answer.cost, expected.cost);
    answer_free(&answer);
    answer_free(&expected);
    case_free(&it);
}

#define FORCED(property)                               \
    static void generated_##property(Random *random) { \
        force_either(random);                          \
        property(random);                              \
    }
FORCED(exact_is_proven_and_right)
FORCED(every_method_is_truthful_under_any_limit)
FORCED(relaxation_is_met_by_its_fractions)
FORCED(tour_is_right_at_every_p_and_each_stop_is_best_under_its_lambda)

int main(void) {
    case_mix = (CaseMix){.rugged = 0.2, .plain = 0.5};
    FOR_CASES(400, pricing_never_understates_a_profit);
    FOR_CASES(200, balls_grow_alike_from_either_side);
    FOR_CASES(400, no_better_choice_is_ruled_out);
    FOR_CASES(600, groups_never_understate_a_profit);
    FOR_CASES(30, a_part_of_a_run_uses_the_hierarchy_of_the_whole);
    FOR_CASES(500, generated_exact_is_proven_and_right);
    FOR_CASES(500, generated_every_method_is_truthful_under_any_limit);
    FOR_CASES(300, generated_relaxation_is_met_by_its_fractions);
    FOR_CASES(120, generated_tour_is_right_at_every_p_and_each_stop_is_best_under_its_lambda);
    FOR_CASES(40, zones_lose_no_choice);
    FOR_CASES(120, larger_answers_agree_with_those_from_balls);
    const bool usual_cases = !getenv("GM_TEST_CASE") && !getenv("GM_TEST_SCALE");
    CHECK(!usual_cases || (with_hierarchy > 200 && sites_ruled_out > 150 && grouped_points > 15 &&
                           hard_cases.fractional_relaxations > 2),
          "too few hard cases: %u, %u, %u", with_hierarchy, sites_ruled_out, hard_cases.fractional_relaxations);
    return 0;
}
