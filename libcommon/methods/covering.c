#include "libcommon/methods/covering.h"

#include "libcommon/base/tuning.h"
#include "libcommon/cover/cover.h"
#include "libcommon/cover/most.h"
#include "libcommon/heuristics/heuristics.h"
#include "libcommon/methods/target_share.h"
#include "libcommon/methods/ties.h"
#include "libcommon/model/score.h"
#include "libcommon/model/site_sets.h"
#include "libcommon/proof/proof.h"

/* The share of a time limit that the search may use. The rest is for lowering the total distance. */
static const double SEARCH_SHARE = 0.95;
/* The work of the first tries for a share, which is mostly one round. */
static const double FIRST_TRY = 0.05 * TICKS_A_SECOND;
/* Where a tree may follow, the search on p gets this much work for each pair within reach. */
static const double WORK_PER_PAIR = 60;
/* Maximal covering has stalled after so many rounds in a row that each closed less than this share of the gap. */
enum { IDLE_ROUNDS = 4 };
static const double LEAST_GAIN = 0.02;

typedef struct {
    MostCovered *most;
    Effort effort;
} CoverTries;

static bool try_cover(void *context, const Problem *problem, double spare, uint32_t level, Answer *answer) {
    CoverTries *const tries = context;
    most_solve(tries->most, (MostGoal){problem->p, ldexp(FIRST_TRY, 2 * (int)level), 0, spare}, answer);
    return !effort_is_spent(&tries->effort);
}

/* Lowers the answer's count by a search on p over maximal covering. Returns the work that is left for a tree. */
static double search_on_p(const Problem *problem, Run *run, double work, Answer *answer) {
    Problem total = total_for_share(problem);
    total.utility = UTILITY_COVER;
    total.utility_scale = problem->within;
    total.within = INFINITY;
    CoverTries tries = {.effort = effort_of(run, work)};
    tries.most = most_open(&total, &tries.effort);
    const double pairs = most_pairs(tries.most, UINT32_MAX);
    const bool has_tree = pairs <= tuning.tree_pairs || isinf(work);
    if (has_tree) tries.effort = effort_of(run, fmin(work, FIRST_TRY + WORK_PER_PAIR * pairs));
    if (pairs > tuning.few_pairs && !effort_is_spent(&tries.effort))
        find_fewest_for_share(problem, run, (ShareModel){try_cover, &tries, 0}, false, answer);
    most_close(tries.most);
    return has_tree ? work - (double)tries.effort.work : 0;
}

static double cover_a_share(const Problem *problem, Run *run, double work, Answer *answer) {
    solve_cover_from(problem, run, 0, 0, answer);
    if (answer->error[0]) return 0;
    const double left = run_must_stop(run) ? 0 : search_on_p(problem, run, work, answer);
    if (left <= 0 || answer->bound >= gap_limit(problem, answer->cost, run->limits.gap) || run_must_stop(run))
        return answer->bound;
    Problem warm = *problem;
    warm.start = answer->sites;
    return solve_cover_from(&warm, run, left, answer->bound, answer);
}

double cover_and_break_ties(const Problem *problem, Run *run, bool exact, double known, Answer *answer) {
    Run search;
    run_begin_child(&search, run, SEARCH_SHARE, 0);
    const double work = exact ? INFINITY : planned_cover_work(problem, &search);
    const double bound = problem->cover_share < 1 && isfinite(problem->within)
                             ? cover_a_share(problem, &search, work, answer)
                             : solve_cover_from(problem, &search, work, known, answer);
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

/* Runs rounds of maximal covering. Returns the sites among which a proof should go on, or none. */
static NodeList cover_in_rounds(const Problem *problem, MostCovered *most, Effort *effort, bool exact, Answer *answer) {
    const Limits *limits = &effort->run->limits;
    const double gap = exact ? limits->gap : 0;
    for (uint32_t idle = 0;;) {
        const double before = answer->cost - answer->bound;
        most_solve(most, (MostGoal){problem->p, 1, gap, -1}, answer);
        if (answer->bound >= gap_limit(problem, answer->cost, gap) || effort_is_spent(effort)) return (NodeList){0};
        idle = answer->cost - answer->bound > (1 - LEAST_GAIN) * before ? idle + 1 : 0;
        const bool ends = idle >= IDLE_ROUNDS && isinf(limits->time_limit);
        if (!exact && ends) return (NodeList){0};
        if (!exact) continue;
        const NodeList live = most_live_sites(most, answer);
        if (ends || most_pairs(most, live.count) <= (idle >= IDLE_ROUNDS ? tuning.tree_pairs : tuning.few_pairs))
            return live;
        release(live.nodes);
    }
}

/* No other sites are in a cheaper answer, so a bound among these holds for all. */
static void prove_among(const Problem *problem, Run *run, NodeList live, Answer *answer) {
    Problem narrow = *problem;
    narrow.restricted = true;
    narrow.candidates = take_nodes(candidates_among(problem, live));
    narrow.start = answer->sites;
    Answer proof;
    answer_begin(&proof);
    solve_pmedian(&narrow, run, &proof);
    if (proof.cost < answer->cost) answer_set_sites(answer, proof.sites.nodes, proof.sites.count, proof.cost);
    answer_set_bound(answer, problem, fmax(answer->bound, proof.bound));
    answer_free(&proof);
    release(narrow.candidates.nodes);
}

/* False, with no answer, where the problem is better solved as one of medians. */
static bool cover_most(const Problem *problem, Run *run, bool exact, Answer *answer) {
    if (problem->utility != UTILITY_COVER || isfinite(problem->cutoff)) return false;
    if ((double)problem->demand.count * problem_site_count(problem) <= tuning.few_pairs) return false;
    Run search;
    run_begin_child(&search, run, SEARCH_SHARE, 0);
    Effort effort = effort_of(&search, exact ? INFINITY : planned_cover_work(problem, &search));
    MostCovered *const most = most_open(problem, &effort);
    bool suits = most_pairs(most, UINT32_MAX) >
                 (problem->p <= tuning.many_covering_sites ? tuning.few_pairs : tuning.many_pairs);
    const NodeList live = suits ? cover_in_rounds(problem, most, &effort, exact, answer) : (NodeList){0};
    most_close(most);
    /* The medians have a way that needs hardly any memory. */
    if (effort.out_of_memory && answer->bound == 0 && !answer->optimal) suits = false;
    if (!suits) answer_free(answer);
    if (live.count) prove_among(problem, &search, live, answer);
    release(live.nodes);
    run_end(&search);
    if (suits) run_stop(run, search.stop);
    return suits;
}

void solve_p_sites(const Problem *problem, Run *run, Answer *answer) {
    if (!cover_most(problem, run, false, answer)) solve_auto(problem, run, answer);
}

void prove_p_sites(const Problem *problem, Run *run, Answer *answer) {
    if (!cover_most(problem, run, true, answer)) solve_pmedian(problem, run, answer);
}
