/* The one-site methods, and the rule by which the exact one picks its approach. */
#include "libcommon/median/median.h"

#include "libcommon/base/tuning.h"
#include "libcommon/median/incumbent.h"
#include "libcommon/search/growth.h"

/* The work that gm-solve's `auto` allows the exact method on a linear problem without a time limit.
 * It takes under a minute, and is enough for nearly every query. */
static const double AUTO_WORK = 2.5e10;
/* The work that `auto` allows the exact method with a cutoff, a utility or a trip cost, before it turns to a heuristic.
 */
static const double SHAPED_WORK = 5e9;

/* An index would have shortened a query on a map that took more work than this. */
static const double NOTABLE_WORK = 100000;

/* The approaches to try in turn, each taking over if the one before gives up. Simultaneous searches, which never give
 * up, follow them all. */
typedef struct {
    MedianApproach *steps[3];
} ApproachOrder;

/* A search from a candidate stops at the objective limit, and so costs about half as much as one from a customer. */
static bool has_few_candidates(const Problem *problem) {
    const uint32_t count = problem->candidates.count;
    return problem->restricted && count <= tuning.median_few_candidates &&
           (problem->space->traits.kind == SPACE_POINTS || count / 2 <= problem->demand.count);
}

static ApproachOrder approaches_with_hierarchy(const Problem *problem) {
    if (!problem_is_linear(problem)) return (ApproachOrder){{by_hierarchy}};
    if (is_tree(&problem->space->traits)) return (ApproachOrder){{by_hierarchy, by_tree_majority}};
    return (ApproachOrder){{by_hierarchy, has_few_candidates(problem) ? by_each_candidate : by_landmarks}};
}

/* Searches until that has cost as much as obtaining a hierarchy and using it would, and then does so. */
static void search_then_build(MedianIncumbent *incumbent) {
    const double work_limit = incumbent->work_limit;
    incumbent->work_limit = fmin(work_limit, incumbent->build_at);
    (incumbent->problem->utility == UTILITY_COVER ? by_whole_balls : by_simultaneous_searches)(incumbent);
    incumbent->work_limit = work_limit;
    if (!median_is_done(incumbent)) median_build_if_due(incumbent);
    if (incumbent->hierarchy && !median_is_done(incumbent)) by_hierarchy(incumbent);
}

static ApproachOrder choose_approaches(MedianIncumbent *incumbent) {
    const Problem *problem = incumbent->problem;
    const Traits *traits = &problem->space->traits;
    const bool linear = problem_is_linear(problem), indexed = space_has(problem->space, SECTION_HIERARCHY);
    if (traits->kind == SPACE_COSTS) return (ApproachOrder){{by_whole_searches}};
    if (indexed && hierarchy_beats_searches(incumbent)) {
        incumbent->hierarchy = hierarchy_stored(problem->space);
        return approaches_with_hierarchy(problem);
    }
    if (linear && is_tree(traits)) return (ApproachOrder){{by_tree_majority}};
    if (has_few_candidates(problem)) return (ApproachOrder){{by_each_candidate}};
    if (traits->kind == SPACE_POINTS) return (ApproachOrder){{linear ? by_landmarks : NULL}};
    const bool small_world =
        !indexed && is_small_world(problem->space, median_first_guess(incumbent), problem->direction);
    if (small_world && traits->shortest == traits->longest) return (ApproachOrder){{by_breadth_first}};
    if (!small_world)
        incumbent->build_at = incumbent->work + hierarchy_building_work(problem->space, incumbent->run) +
                              tuning.hierarchy_customer_work * problem->demand.count;
    if (!small_world && !linear) return (ApproachOrder){{search_then_build}};
    if (problem->utility == UTILITY_COVER) return (ApproachOrder){{by_whole_balls}};
    if (!linear) return (ApproachOrder){{NULL}};
    if (small_world) return (ApproachOrder){{by_small_balls, by_lanes, by_landmarks}};
    const double searches =
        traits->directed || !problem_opens_widely(problem) ? tuning.harder_landmark_searches : tuning.landmark_searches;
    if (problem->demand.count > searches) return (ApproachOrder){{by_landmarks}};
    if (truncation_is_exact(problem)) return (ApproachOrder){{by_sa}};
    return (ApproachOrder){{by_local_lanes, by_truncation, by_landmarks}};
}

static void prove(MedianIncumbent *incumbent) {
    const Problem *problem = incumbent->problem;
    if (problem->start.count)
        median_offer(incumbent, problem->start.nodes[0],
                     median_score(incumbent, problem->start.nodes[0], INFINITY).cost);
    const ApproachOrder order = problem->demand.count ? choose_approaches(incumbent) : (ApproachOrder){{NULL}};
    for (size_t i = 0; i < COUNT_OF(order.steps) && order.steps[i] && !median_is_done(incumbent); i++)
        order.steps[i](incumbent);
    if (!median_is_done(incumbent)) by_simultaneous_searches(incumbent);
    if (isfinite(incumbent->build_at) && incumbent->work > NOTABLE_WORK &&
        !space_has(problem->space, SECTION_HIERARCHY))
        incumbent->run->lacked_index = true;
}

void solve_median(const Problem *problem, Run *run, Answer *answer) {
    MedianIncumbent incumbent = median_begin(problem, run, answer);
    prove(&incumbent);
    median_end(&incumbent, true);
}

static void try_fallback(MedianIncumbent *incumbent, Solver *fallback) {
    Answer other;
    answer_begin(&other);
    fallback(incumbent->problem, incumbent->run, &other);
    if (!other.error[0]) median_offer(incumbent, other.sites.nodes[0], other.cost);
    if (!other.error[0] && !isnan(other.bound)) median_raise_bound(incumbent, other.bound);
    answer_free(&other);
}

/* Landmarks do not apply with a cutoff, a utility or a trip cost, and unfinished balls say little about where the best
 * site is. So when such a problem exhausts the budget, the fallback (a p-site heuristic, which can group its customers)
 * is tried too. */
void solve_median_on_budget(const Problem *problem, Run *run, Answer *answer, Solver *fallback) {
    const bool linear = problem_is_linear(problem);
    MedianIncumbent incumbent = median_begin(problem, run, answer);
    incumbent.work_limit = !linear ? SHAPED_WORK : isinf(run->limits.time_limit) ? AUTO_WORK : INFINITY;
    prove(&incumbent);
    if (!linear && incumbent.work >= incumbent.work_limit && incumbent.bound < incumbent.objective_limit)
        try_fallback(&incumbent, fallback);
    median_end(&incumbent, true);
}

void solve_median_in_full(const Problem *problem, Run *run, Answer *answer) {
    MedianIncumbent incumbent = median_begin(problem, run, answer);
    if (!median_is_done(&incumbent)) by_whole_searches(&incumbent);
    median_end(&incumbent, true);
}

static void solve_truncated(const Problem *problem, Run *run, Answer *answer, MedianApproach *approach) {
    if (problem->space->traits.kind != SPACE_NETWORK) {
        refuse(answer->error, "sa, nna and spa search a network, which this graph is not");
        answer->remedy = REMEDY_DEFAULT_METHOD;
        return;
    }
    MedianIncumbent incumbent = median_begin(problem, run, answer);
    if (!median_is_done(&incumbent)) approach(&incumbent);
    median_end(&incumbent, incumbent.bound >= incumbent.objective_limit);
}

void solve_sa(const Problem *problem, Run *run, Answer *answer) {
    solve_truncated(problem, run, answer, by_sa);
}

void solve_nna(const Problem *problem, Run *run, Answer *answer) {
    solve_truncated(problem, run, answer, by_nna);
}

void solve_spa(const Problem *problem, Run *run, Answer *answer) {
    solve_truncated(problem, run, answer, by_spa);
}
