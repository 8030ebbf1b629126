/* The Lagrangian bound against brute force, and its ascent on an instance that is large enough for parallel sums and
 * for an active set. */
#include "libcommon/base/threads.h"
#include "libcommon/bound/ball_ascent.h"
#include "libcommon/bound/bound.h"
#include "libcommon/bound/profits.h"
#include "libcommon/pmedian/instance.h"
#include "tests/unit/sample.h"

enum { MOST_SITES = 7, MOST_CUSTOMERS = 40 };

typedef struct {
    LagrangianTerms terms;
    uint32_t sites[MOST_SITES];
    double multipliers[MOST_CUSTOMERS], profits[MOST_SITES], opening_costs[MOST_SITES];
    long double exact_profits[MOST_SITES], exact_paid; /* summed with 11 more bits */
} BoundCase;

/* Some sites earn a huge profit and cost about as much to open, so that rounding error dwarfs their net profit. */
static void draw_site(Random *random, BoundCase *it, uint32_t site, bool has_costs) {
    const double scale = has_costs && chance(random, 0.3) ? 1e9 : 1;
    for (uint32_t j = 0; j < it->terms.customer_count; j++) {
        const double term = chance(random, 0.5) ? scale * random_unit(random) : 0;
        it->profits[site] += term;
        it->exact_profits[site] += term;
    }
    const double net = chance(random, 0.3) ? 0 : 6 * random_unit(random) - 3;
    it->opening_costs[site] = has_costs ? fmax(it->profits[site] - net, 0) : 0;
    it->sites[site] = it->terms.site_count - 1 - site;
}

static void draw_terms(Random *random, BoundCase *it) {
    const uint32_t customers = between(random, 0, MOST_CUSTOMERS), sites = between(random, 0, MOST_SITES);
    const uint32_t least = chance(random, 0.5) ? 0 : between(random, 0, sites);
    const bool has_costs = chance(random, 0.7);
    *it = (BoundCase){.terms = {.multipliers = it->multipliers,
                                .customer_count = customers,
                                .sites = it->sites,
                                .site_count = sites,
                                .profits = it->profits,
                                .profit_terms = customers,
                                .opening_costs = has_costs ? it->opening_costs : NULL,
                                .constant = chance(random, 0.5) ? 0 : random_unit(random),
                                .least_open = least,
                                .most_open = chance(random, 0.3) ? INFINITY : (double)between(random, least, 8)}};
    it->exact_paid = it->terms.constant;
    for (uint32_t j = 0; j < customers; j++) it->exact_paid += it->multipliers[j] = random_unit(random);
    for (uint32_t site = 0; site < sites; site++) draw_site(random, it, site, has_costs);
}

/* The least value among the allowed sets of sites whose bits under `mask` are `wanted`. */
static long double least_value(const BoundCase *it, uint32_t mask, uint32_t wanted) {
    long double least = INFINITY;
    for (uint32_t set = 0; set < 1U << it->terms.site_count; set++) {
        long double value = it->exact_paid;
        uint32_t count = 0;
        for (uint32_t site = 0; site < it->terms.site_count; site++) {
            if (!(set >> site & 1)) continue;
            value -= it->exact_profits[site] - it->opening_costs[site];
            count++;
        }
        if ((set & mask) == wanted && count >= it->terms.least_open && count <= it->terms.most_open)
            least = MIN(least, value);
    }
    return least;
}

static void check_just_below(double bound, long double value, double rounding) {
    CHECK(bound <= value + rounding, "the bound %.17g is above %.17Lg", bound, value);
    CHECK(isinf(value) || bound > value - 0.01, "the bound %.17g is far below %.17Lg", bound, value);
}

static void the_bound_and_its_reduced_costs_are_safe_and_tight(Random *random) {
    BoundCase it;
    draw_terms(random, &it);
    double scratch[MOST_SITES];
    const LagrangianBound bound = lagrangian_bound(&it.terms, scratch);
    check_just_below(bound.value, least_value(&it, 0, 0), 0);
    for (uint32_t site = 0; site < it.terms.site_count; site++) {
        const double net = net_profit(&it.terms, site);
        const uint32_t bit = 1U << site;
        check_just_below(bound.value + fmax(bound.last_in - net, 0), least_value(&it, bit, bit), 2 * bound.margin);
        check_just_below(bound.value + fmax(net - bound.first_out, 0), least_value(&it, bit, 0), 2 * bound.margin);
    }
}

/* Each ball then holds about a third of the sites: well over a million entries in all. */
enum { POINTS = 2100, P = 3, STEPS = 60 };

static Space *random_points(Random *random) {
    Draft draft = {.traits = {.kind = SPACE_POINTS}};
    for (uint32_t i = 0; i < POINTS; i++) {
        const double x = random_unit(random);
        draft_set_point(&draft, draft_numbered_node(&draft, i), (Point){x, random_unit(random)});
    }
    Space *space = space_from_draft(&draft, 8);
    draft_free(&draft);
    return space;
}

/* The bound of these multipliers over all the sites, summed in the plainest way. */
static double plain_bound(const Balls *balls, const double *multipliers) {
    double *profits = NEW_ZEROED(double, POINTS), bound = 0;
    for (uint32_t j = 0; j < POINTS; j++) {
        const Ball *ball = &balls->of[j];
        CHECK(multipliers[j] <= ball->beyond, "a multiplier has outgrown its ball");
        for (uint32_t k = 0; k < ball->count; k++) profits[ball->sites[k]] += fmax(multipliers[j] - ball->costs[k], 0);
        bound += multipliers[j];
    }
    for (uint32_t opened = 0; opened < P; opened++) {
        double *best = profits;
        for (uint32_t site = 0; site < POINTS; site++)
            if (profits[site] > *best) best = &profits[site];
        bound -= *best;
        *best = 0;
    }
    release(profits);
    return bound;
}

static void check_parallel_pass(const Balls *balls, Opening opening, double *multipliers) {
    SiteProfits profits;
    const CostLists lists = lists_of_balls(balls, opening);
    profits_open(&profits, &lists);
    uint64_t work = 0;
    const double bound = profits_compute(&profits, &lists, multipliers, NULL, &work);
    CHECK(profits.chunks[MOST_PROFIT_CHUNKS - 1], "%zu entries are too few to use every chunk", balls->entries);
    CHECK(nearly(bound, plain_bound(balls, multipliers)), "the chunks sum to the bound %.17g", bound);
    profits_close(&profits);
}

/* Writes the multipliers that the ascent reaches, and returns their bound. */
static double ascend_on(const Instance *instance, uint32_t threads, double *multipliers) {
    threads_allow(threads);
    Balls balls;
    balls_open(&balls, instance->trips);
    for (uint32_t j = 0; j < POINTS; j++) multipliers[j] = 0.4;
    BallAscent ascent;
    balls_grow(&balls, multipliers);
    ball_ascent_open(&ascent, &balls, instance_opening(instance), multipliers);
    ball_ascent_window(&ascent, 0, INFINITY);
    const double first = ascent.bound, cost = instance_score(instance, instance->start, P, NULL);
    ball_ascent_raise(&ascent, cost, STEPS);
    const double bound = ascent.bound;
    CHECK(first < bound && bound <= cost, "the bound went from %g to %g, and a choice costs %g", first, bound, cost);
    CHECK(nearly(bound, plain_bound(&balls, ascent.multipliers)), "%.17g is not the bound over all sites", bound);
    memcpy(multipliers, ascent.multipliers, POINTS * sizeof *multipliers);
    check_parallel_pass(&balls, instance_opening(instance), multipliers);
    ball_ascent_close(&ascent);
    balls_close(&balls);
    return bound;
}

static void check_ascent_once_time_is_up(const Instance *instance, const double *multipliers) {
    Balls balls;
    balls_open(&balls, instance->trips);
    CHECK(balls_grow(&balls, multipliers), "the balls did not grow");
    run_stop(instance->run, STOP_TIME);
    BallAscent ascent;
    ball_ascent_open(&ascent, &balls, instance_opening(instance), multipliers);
    ball_ascent_window(&ascent, 0, INFINITY);
    CHECK(!ball_ascent_raise(&ascent, INFINITY, STEPS), "it wants to go on");
    CHECK(nearly(ascent.bound, plain_bound(&balls, multipliers)), "the bound is %.17g", ascent.bound);
    ball_ascent_close(&ascent);
    balls_close(&balls);
}

static void a_large_ascent_is_right_and_the_same_on_any_threads(Random *random) {
    Space *space = random_points(random);
    Problem problem = problem_on(space);
    problem.p = P;
    problem.listed = (Customers){NEW(Node, POINTS), NEW(double, POINTS), POINTS};
    for (Node node = 0; node < POINTS; node++) {
        problem.listed.nodes[node] = node;
        problem.listed.weights[node] = 1;
    }
    Run run;
    run_begin(&run, &(Limits){.time_limit = INFINITY, .memory = (size_t)1 << 30, .seed = 1});
    Instance instance;
    char error[MESSAGE_SIZE];
    CHECK(problem_prepare(&problem, error) && instance_open(&instance, &problem, &run, true, error), "%s", error);
    double alone[POINTS], together[POINTS];
    const double bound = ascend_on(&instance, 1, alone);
    CHECK(ascend_on(&instance, 4, together) == bound, "the bound depends on the threads");
    for (uint32_t j = 0; j < POINTS; j++) CHECK(alone[j] == together[j], "multiplier %u depends on the threads", j);
    check_ascent_once_time_is_up(&instance, alone);
    instance_close(&instance);
    run_end(&run);
    problem_free(&problem);
    space_free(space);
}

int main(void) {
    FOR_CASES(3000, the_bound_and_its_reduced_costs_are_safe_and_tight);
    FOR_CASES(1, a_large_ascent_is_right_and_the_same_on_any_threads);
    return 0;
}
