/* The parts that the p-site methods are made of, held to brute force. */
#include "libcommon/balls/frozen.h"
#include "libcommon/bound/ball_ascent.h"
#include "libcommon/heuristics/steps.h"
#include "tests/unit/brute.h"

typedef struct {
    Sample sample;
    Problem problem;
} InstanceCase;

/* Runs a check on a random instance that has something to choose. */
static void on_instance(Random *random, uint32_t most_nodes,
                        void (*check)(Random *, const InstanceCase *, const Instance *)) {
    InstanceCase drawn = {.sample = sample_space(random, most_nodes, ANYTHING)};
    drawn.problem = sample_problem(random, &drawn.sample, most_nodes, most_nodes / 4, ANYTHING);
    Run run;
    run_begin(&run, &(Limits){.time_limit = INFINITY, .memory = (size_t)1 << 30, .seed = random_next(random)});
    Instance instance;
    char error[MESSAGE_SIZE];
    if (instance_open(&instance, &drawn.problem, &run, true, error)) {
        if (instance.p && instance.customer_count) check(random, &drawn, &instance);
        instance_close(&instance);
    }
    run_end_checked(&run);
    problem_free(&drawn.problem);
    sample_free(&drawn.sample);
}

static double true_cost(const InstanceCase *drawn, const Trips *trips, uint32_t customer, uint32_t site) {
    const Node node = drawn->problem.demand.nodes[customer];
    return trip_cost(trips, customer, brute_distance(&drawn->sample, &drawn->problem, node, trips->sites->nodes[site]));
}

static void check_ball(const InstanceCase *drawn, const Balls *balls, uint32_t customer) {
    const Ball *ball = &balls->of[customer];
    uint32_t held = 0;
    for (uint32_t i = 0; i < balls->member_count; i++) {
        bool inside = false;
        for (uint32_t at = 0; at < ball->count; at++) inside |= ball->sites[at] == balls->members[i];
        CHECK(inside || at_most(ball->beyond, true_cost(drawn, balls->trips, customer, balls->members[i])),
              "a site is missing");
        held += inside;
    }
    CHECK(held == ball->count, "a site is repeated, or no member");
    for (uint32_t at = 0; at < ball->count; at++) {
        CHECK(nearly(ball->costs[at], true_cost(drawn, balls->trips, customer, ball->sites[at])), "a cost is wrong");
        CHECK(ball->costs[at] < ball->beyond && (!at || ball->costs[at - 1] <= ball->costs[at]), "out of order");
    }
}

static void grow_at_random(Random *random, const InstanceCase *drawn, const Instance *instance, Balls *balls) {
    double *reaches = NEW(double, instance->customer_count);
    for (uint32_t j = 0; j < instance->customer_count; j++) {
        const double reach = true_cost(drawn, instance->trips, j, between(random, 0, instance->site_count - 1));
        reaches[j] = chance(random, 0.5) ? reach : -1;
    }
    CHECK(balls_grow(balls, reaches), "it stopped");
    for (uint32_t j = 0; j < instance->customer_count; j++) {
        CHECK(ball_is_complete(balls, j) || balls->of[j].beyond > reaches[j], "too small");
        check_ball(drawn, balls, j);
    }
    release(reaches);
}

static void check_balls(Random *random, const InstanceCase *drawn, const Instance *instance) {
    Balls whole, part;
    balls_open(&whole, instance->trips);
    grow_at_random(random, drawn, instance, &whole);
    grow_at_random(random, drawn, instance, &whole);
    balls_open_within(&part, &whole, instance->start, instance->p);
    grow_at_random(random, drawn, instance, &part);
    balls_close(&part);
    balls_close(&whole);
}

static void check_frozen(Random *random, const InstanceCase *drawn, const Instance *instance) {
    if (drawn->problem.space->traits.kind != SPACE_NETWORK) return;
    const uint32_t count = between(random, instance->p, instance->site_count);
    uint32_t *members = NEW(uint32_t, count);
    copy_choice(instance, members, instance->start);
    instance_draw(instance, members, instance->p, count, random);
    Balls whole, balls;
    balls_open(&whole, instance->trips);
    balls_open_frozen(&balls, &whole, members, count, instance->start, instance->p);
    for (uint32_t j = 0; j < instance->customer_count; j++) check_ball(drawn, &balls, j);
    Swaps swaps;
    swaps_open(&swaps, instance, &balls);
    swaps_set_choice(&swaps, instance->start);
    CHECK(nearly(swaps.cost, instance_score(instance, instance->start, instance->p, NULL)), "the choice is misjudged");
    swaps_close(&swaps);
    balls_close(&balls);
    balls_close(&whole);
    release(members);
}

static void frozen_balls_hold_the_nearest_sites(Random *random) {
    on_instance(random, 60, check_frozen);
}

static void balls_hold_the_nearest_sites(Random *random) {
    on_instance(random, 60, check_balls);
}

static void shuffle_by_swaps(Random *random, Swaps *swaps) {
    const Instance *instance = swaps->instance;
    for (uint32_t step = 0; step < 12; step++) {
        const uint32_t site = between(random, 0, instance->site_count - 1);
        if (swaps_is_open(swaps, site)) continue;
        const Swap swap = swaps_evaluate(swaps, site, 0);
        const double before = swaps->cost, slack = 1e-9 * instance->penalty;
        /* The one limit on a swap's evaluation: at or above the ceiling, it is only a lower bound. */
        const bool above_ceiling = before + swap.change >= swaps->ceiling * (1 - 1e-9);
        const uint32_t slot = chance(random, 0.5) ? swap.slot : between(random, 0, instance->p - 1);
        swaps_apply(swaps, site, slot);
        const double cost = instance_score(instance, swaps->open_sites.choice, instance->p, NULL);
        CHECK(fabs(swaps->cost - cost) <= slack, "cost %.17g, truly %.17g", swaps->cost, cost);
        CHECK(slot == swap.slot && !above_ceiling ? fabs(before + swap.change - cost) <= slack
                                                  : before + swap.change <= cost + slack,
              "evaluated at %.17g, but made %.17g", swap.change, cost - before);
    }
}

static void check_swaps(Random *random, const InstanceCase *drawn, const Instance *instance) {
    (void)drawn;
    Balls balls;
    balls_open(&balls, instance->trips);
    Swaps pair[2];
    for (int i = 0; i < 2; i++) {
        swaps_open(&pair[i], instance, i ? &balls : NULL);
        swaps_set_choice(&pair[i], instance->start);
        shuffle_by_swaps(random, &pair[i]);
    }
    uint32_t *offspring = NEW(uint32_t, instance->p);
    const double slack = 1e-9 * instance->penalty;
    if (partition_crossover(&pair[0], &pair[1], offspring)) {
        const double cost = instance_score(instance, offspring, instance->p, NULL);
        CHECK(cost <= MIN(pair[0].cost, pair[1].cost) + slack, "the offspring costs more than a parent");
        CHECK(sort_distinct(offspring, instance->p) == instance->p, "the offspring repeats a site");
    } else {
        CHECK(pair[0].cost <= pair[1].cost + slack, "a cheaper choice was passed over");
    }
    release(offspring);
    swaps_close(&pair[0]);
    swaps_close(&pair[1]);
    balls_close(&balls);
}

static void swaps_and_crossovers_cost_what_they_say(Random *random) {
    on_instance(random, 60, check_swaps);
}

static void check_any_multipliers(Random *random, const InstanceCase *drawn, const Instance *instance) {
    double *multipliers = NEW(double, instance->customer_count);
    for (uint32_t j = 0; j < instance->customer_count; j++)
        multipliers[j] = instance->trips->fallback_costs[j] * pow(random_unit(random), 8);
    Balls balls;
    balls_open(&balls, instance->trips);
    BallAscent ascent;
    balls_grow(&balls, multipliers);
    ball_ascent_open(&ascent, &balls, instance_opening(instance), multipliers);
    ball_ascent_window(&ascent, 0, INFINITY);
    const double first = ascent.bound, optimum = brute_optimum(&drawn->sample, &drawn->problem);
    ball_ascent_raise(&ascent, 2 * optimum + 1, 200);
    CHECK(first <= ascent.bound && ascent.bound <= optimum * (1 + 1e-14), "bound %.17g, optimum %.17g", ascent.bound,
          optimum);
    ball_ascent_close(&ascent);
    balls_close(&balls);
    release(multipliers);
}

static void the_bound_holds_from_any_start(Random *random) {
    on_instance(random, 16, check_any_multipliers);
}

int main(void) {
    FOR_CASES(700, balls_hold_the_nearest_sites);
    FOR_CASES(500, frozen_balls_hold_the_nearest_sites);
    FOR_CASES(700, swaps_and_crossovers_cost_what_they_say);
    FOR_CASES(500, the_bound_holds_from_any_start);
}
