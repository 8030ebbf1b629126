#include "libcommon/methods/covering.h"

#include "libcommon/cover/cover.h"
#include "libcommon/methods/ties.h"
#include "libcommon/model/score.h"

/* The share of a time limit that the search may use. The rest is for lowering the total distance. */
static const double SEARCH_SHARE = 0.95;

double cover_and_break_ties(const Problem *problem, Run *run, bool exact, double known, Answer *answer) {
    Run search;
    run_begin_child(&search, run, SEARCH_SHARE, 0);
    const double bound = solve_cover_from(problem, &search, exact, known, answer);
    run_end(&search);
    if (!answer->error[0]) {
        lower_total_distance(problem, run, problem->objective == MINIMIZE_SITES ? problem->within : answer->cost,
                             answer->sites);
        answer->cost = cost_of_sites(problem, run, answer->sites);
        answer_set_bound(answer, problem, bound);
    }
    run_stop(run, search.stop);
    return bound;
}

void solve_cover(const Problem *problem, Run *run, Answer *answer) {
    cover_and_break_ties(problem, run, false, 0, answer);
}

void prove_cover(const Problem *problem, Run *run, Answer *answer) {
    cover_and_break_ties(problem, run, true, 0, answer);
}
