/* Swap search gives a choice, whose distances give the first multipliers. As they climb, the sites that the
 * relaxation favours give better choices, which in turn set the length of its steps. */
#include "libcommon/pmedian/core.h"
#include "libcommon/pmedian/methods.h"

enum { SAMPLED_PER_SITE = 8, LEAST_SAMPLED = 200, FIRST_STEPS = 50 };
/* Balls with fewer entries than this for each node of the space are cheaper than labelling all of it. */
enum { ENTRIES_PER_NODE = 100 };
static const double BOUND_WORK = 3e10, SEARCH_WORK = 1e10;

/* Where demand is even, the best multiplier is the radius of a site's district: about midway between a customer's
 * two nearest sites. */
static void guess_multipliers(const Swaps *swaps, double *multipliers) {
    for (uint32_t j = 0; j < swaps->instance->customer_count; j++) {
        const double *cost = swaps->nearest[j].cost;
        multipliers[j] = cost[1] < swaps->instance->penalty ? cost[0] + 0.4 * (cost[1] - cost[0]) : 1.5 * cost[0];
    }
}

Solution first_solution(const Instance *instance, Balls *balls, const uint32_t *choice) {
    Solution solution = {duplicate(choice, instance->p, sizeof *choice), 0, 0, NEW(double, instance->customer_count)};
    Swaps swaps;
    swaps_open(&swaps, instance, balls);
    uint32_t *sample = NULL;
    if (!balls) {
        swaps.member_count =
            (uint32_t)MIN(instance->site_count, (uint64_t)SAMPLED_PER_SITE * instance->p + LEAST_SAMPLED);
        swaps.members = sample = NEW(uint32_t, swaps.member_count);
        copy_choice(instance, sample, choice);
        Random random = random_stream(instance->run->limits.seed, 1);
        if (!run_must_stop(instance->run)) instance_draw(instance, sample, instance->p, swaps.member_count, &random);
    }
    swaps_place(&swaps, choice);
    if (!run_must_stop(instance->run)) swaps_descend(&swaps);
    guess_multipliers(&swaps, solution.multipliers);
    keep_cheaper(instance, solution.choice, swaps.seating.choice);
    solution.cost = instance_score(instance, solution.choice, instance->p, NULL);
    swaps_close(&swaps);
    release(sample);
    return solution;
}

static bool is_settled(const Solution *solution, const Lagrange *lagrange) {
    const Instance *instance = lagrange->balls->instance;
    return lagrange->bound >= problem_proof_level(instance->problem, solution->cost) || run_must_stop(instance->run);
}

void improve_solution(Solution *solution, Balls *balls, double effort, bool anneals) {
    const Instance *instance = balls->instance;
    Lagrange lagrange;
    lagrange_open(&lagrange, balls, solution->multipliers);
    uint64_t stream = 0;
    bool rising = true;
    for (uint32_t steps = FIRST_STEPS, total = 0; rising && !is_settled(solution, &lagrange);
         steps = MIN(2 * steps, 800)) {
        for (uint32_t done = 0; rising && done < steps; done += 10, total += 10)
            rising = lagrange_climb(&lagrange, solution->cost, 10) && (double)lagrange.work < BOUND_WORK * effort &&
                     total < 3000 * effort;
        if (!is_settled(solution, &lagrange)) search_core(solution, &lagrange, (CorePlan){1, 0, 0, stream++});
    }
    double work = 0;
    for (uint32_t idle = 0;
         anneals && idle < 2 * effort && work < SEARCH_WORK * effort && !is_settled(solution, &lagrange);) {
        const double before = solution->cost;
        work += search_core(solution, &lagrange, (CorePlan){(uint32_t)3, 60, SEARCH_WORK * effort - work, stream++});
        idle = solution->cost < before ? 0 : idle + 1;
    }
    if (balls->starved && !is_settled(solution, &lagrange)) run_stop(instance->run, STOP_MEMORY);
    solution->bound = MAX(lagrange.bound, 0);
    solution->cost = instance_score(instance, solution->choice, instance->p, NULL);
    memcpy(solution->multipliers, lagrange.multipliers, instance->customer_count * sizeof(double));
    lagrange_close(&lagrange);
}

static Solution solve(Balls *balls, double effort, bool anneals) {
    const Instance *instance = balls->instance;
    if (!instance->p || !instance->customer_count) {
        double *paid = NEW(double, instance->customer_count);
        const double cost = instance_score(instance, instance->start, instance->p, paid);
        return (Solution){duplicate(instance->start, instance->p, sizeof(uint32_t)), cost, cost, paid};
    }
    const double entries = balls_forecast(instance).entries;
    const bool few_entries = entries < ENTRIES_PER_NODE * (double)instance->problem->space->traits.node_count &&
                             entries * 48 < (double)run_memory_left(instance->run) && entries < 4e6;
    Solution solution = first_solution(instance, few_entries ? balls : NULL, instance->start);
    balls->starved = false;
    improve_solution(&solution, balls, effort, anneals);
    return solution;
}

Solution solve_with_balls(Balls *balls, double effort) {
    return solve(balls, effort, true);
}

void solution_free(Solution *solution) {
    release(solution->choice);
    release(solution->multipliers);
}

static double choose_with_bound(const Instance *instance, uint32_t *choice, double effort, bool anneals) {
    Balls balls;
    balls_open(&balls, instance);
    Solution solution = solve(&balls, effort, anneals);
    copy_choice(instance, choice, solution.choice);
    solution_free(&solution);
    balls_close(&balls);
    return solution.bound;
}

double choose_lagrange(const Instance *instance, uint32_t *choice) {
    return choose_with_bound(instance, choice, 1, false);
}

double choose_auto(const Instance *instance, uint32_t *choice) {
    return choose_with_bound(instance, choice, 1, true);
}
