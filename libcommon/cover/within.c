#include "libcommon/cover/within.h"

#include "libcommon/cover/cover.h"
#include "libcommon/cover/serving.h"
#include "libcommon/model/score.h"

static bool quick_try_serves(const Problem *problem, Run *run) {
    NodeList serving;
    if (!try_serving_sites(problem, run, &serving)) return false;
    const NodeList sites = sites_including(problem, serving, (NodeList){0});
    const bool serves = !sites.count || isfinite(cost_of_sites(problem, run, sites));
    release(sites.nodes);
    release(serving.nodes);
    return serves;
}

bool find_start_within(const Problem *problem, Run *run, bool exact, NodeList *start, char *error) {
    *start = (NodeList){0};
    if (isinf(problem->within) || !problem_must_serve_all(problem)) return true;
    return quick_try_serves(problem, run) || find_cover(problem, run, exact, start, error);
}

void solve_from_cover(Solver *solve, bool exact, const Problem *problem, Run *run, Answer *answer) {
    NodeList start;
    if (!find_start_within(problem, run, exact, &start, answer->error)) return;
    Problem started = *problem;
    if (start.count) started.start = start;
    solve(&started, run, answer);
    release(start.nodes);
}
