/* Swap search gives a choice, whose distances give the first multipliers; as they climb, the sites that the
 * relaxation favours give new starts for swap search. */
#include "libcommon/pmedian/solve.h"

#include "libcommon/pmedian/lagrange.h"
#include "libcommon/pmedian/swaps.h"

static void improve(Swaps *swaps, const uint32_t *choice, Solution *solution) {
    swaps_place(swaps, choice);
    swaps_descend(swaps);
    if (swaps->cost >= solution->cost) return;
    solution->cost = swaps->cost;
    memcpy(solution->choice, swaps->seating.choice, swaps->instance->p * sizeof(uint32_t));
}

Solution solve_with_balls(Balls *balls, double effort) {
    const Instance *instance = balls->instance;
    Solution solution = {duplicate(instance->start, instance->p, sizeof(uint32_t)), 0, 0,
                         NEW_ZEROED(double, instance->customer_count)};
    solution.cost = instance_score(instance, solution.choice, instance->p, NULL);
    if (!instance->p) solution.bound = solution.cost;
    if (solution.cost == solution.bound) return solution;
    Swaps swaps;
    swaps_open(&swaps, instance, balls);
    improve(&swaps, instance->start, &solution);
    for (uint32_t j = 0; j < instance->customer_count; j++) {
        const double *cost = swaps.nearest[j].cost;
        solution.multipliers[j] = cost[1] < instance->penalty ? (cost[0] + cost[1]) / 2 : 1.5 * cost[0];
    }
    Lagrange lagrange;
    lagrange_open(&lagrange, balls, solution.multipliers);
    for (uint32_t round = 0; round < 20 * effort && lagrange_climb(&lagrange, solution.cost, 100); round++)
        improve(&swaps, lagrange.choice, &solution);
    solution.bound = MAX(lagrange.bound, 0);
    memcpy(solution.multipliers, lagrange.multipliers, instance->customer_count * sizeof(double));
    lagrange_close(&lagrange);
    swaps_close(&swaps);
    if (balls->starved) run_stop(instance->run, STOP_MEMORY);
    solution.cost = instance_score(instance, solution.choice, instance->p, NULL);
    return solution;
}

void solution_free(Solution *solution) {
    release(solution->choice);
    release(solution->multipliers);
}
