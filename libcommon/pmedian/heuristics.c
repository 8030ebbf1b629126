#include "libcommon/pmedian/heuristics.h"

#include "libcommon/pmedian/cover.h"
#include "libcommon/pmedian/solve.h"
#include "libcommon/search/assign.h"

static void solve_given(const Problem *problem, Run *run, Answer *answer) {
    const double cost = cost_of_sites(problem, run, problem->start);
    if (isinf(cost)) {
        refuse_unserved(problem, problem->start, "none of the given sites can serve", answer->error);
    } else {
        answer_set_sites(answer, problem->start.nodes, problem->start.count, cost);
    }
}

static void solve_auto(const Problem *problem, Run *run, Answer *answer) {
    Instance instance;
    if (!instance_open(&instance, problem, run, answer->error)) return;
    Balls balls;
    balls_open(&balls, &instance);
    Solution solution = solve_with_balls(&balls, 1);
    instance_answer(&instance, solution.choice, solution.bound, answer);
    solution_free(&solution);
    balls_close(&balls);
    instance_close(&instance);
}

const Method PMEDIAN_FAST_METHODS[] = {{"auto", solve_auto}, {"given", solve_given}, {NULL, NULL}};
