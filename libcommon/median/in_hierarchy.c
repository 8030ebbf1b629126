/* Whether a problem takes the hierarchy, and which of its approaches. */
#include "libcommon/base/tuning.h"
#include "libcommon/median/label_costs.h"

/* How many nodes the trial search may fall behind the pace that would meet them all in time. More finds more of the
 * local queries, and wastes more on the others. */
static const double TRIAL_SLACK = 40;
/* Having met nearly all, it may go on for this many times as long again. Giving up then wastes the most, and a few
 * stragglers do not make a query wide enough to repay inflating the hierarchy. */
static const double LAST_PATIENCE = 4;
/* The balls whose size is sampled. More would judge it better, at more cost. */
enum { SAMPLED_BALLS = 3, CUSTOMERS_PER_SAMPLE = 16 };

/* Candidates have to be close too: all of a short list, or as many of a long one as there are customers. */
static bool are_close_together(const MedianIncumbent *incumbent, Search *search) {
    const Problem *problem = incumbent->problem;
    const uint32_t count = problem->demand.count;
    const double most = floor(tuning.local_nodes + tuning.local_visits / count);
    if (count > tuning.local_customers) return false;
    uint32_t met = 0, candidates_left = problem->restricted ? MIN(problem->candidates.count, count) : 0;
    search_start(search, median_first_guess(incumbent), opposite(problem->direction));
    for (uint32_t done = 0; met < count || candidates_left;) {
        const double share = (double)met / count, patience = 1 + LAST_PATIENCE * share * share;
        if (done + 1 > TRIAL_SLACK + most * share * patience || isinf(search_delta_step(search, INFINITY)))
            return false;
        for (; done < search->settled_count; done++) {
            met += node_set_has(incumbent->customers, search->settled[done]);
            candidates_left -= candidates_left && problem_may_open(problem, search->settled[done]);
        }
    }
    return true;
}

static bool have_small_balls(const Problem *problem, Search *search) {
    const double horizon = problem_horizon(problem);
    if (isinf(horizon)) return false;
    const uint32_t count = problem->demand.count, samples = MIN(count / CUSTOMERS_PER_SAMPLE + 1, SAMPLED_BALLS);
    const double most = fmin(tuning.local_ball, floor((double)problem->space->traits.node_count / count));
    for (uint64_t i = 0, total = 0; i < samples; i++, total += search->settled_count) {
        search_start(search, problem->demand.nodes[(2 * i + 1) * count / (2 * (uint64_t)samples)], problem->direction);
        for (Visit visit; search_next(search, &visit) && visit.distance <= horizon;)
            if ((double)(total + search->settled_count) > (double)(i + 2) * most) return false;
    }
    return true;
}

bool hierarchy_beats_searches(MedianIncumbent *incumbent) {
    Search *const search = search_borrow(incumbent->problem->space, incumbent->run);
    if (are_close_together(incumbent, search)) {
        incumbent->trial = search;
        return false;
    }
    const bool is_local = have_small_balls(incumbent->problem, search);
    search_return(search);
    return !is_local;
}

/* Sweeps cost what the customers' balls hold, which can be sampled. Branch and bound is far cheaper where the balls are
 * large, but prunes little where they are small, so it is allowed half of what the sweeps would take. */
static void solve_shaped(MedianIncumbent *incumbent, const LabelCosts *costs) {
    const double sweep_work = costs->count > tuning.branch_before_sweeps ? estimate_sweep_work(costs) : INFINITY;
    if (costs->count <= tuning.branch_at_most) branch_and_bound(incumbent, costs, sweep_work / 2);
    if (!median_is_done(incumbent)) sweep_savings(incumbent, costs);
}

void by_hierarchy(MedianIncumbent *incumbent) {
    const Problem *problem = incumbent->problem;
    const uint32_t count = problem->demand.count, node_count = problem->space->traits.node_count;
    const double most =
        MIN(MAX(node_count / tuning.branch_nodes_per_customer, tuning.branch_always), tuning.branch_at_most);
    if (problem_is_linear(problem) && count > most) return;
    LabelCosts costs = label_costs_begin(problem, incumbent->hierarchy);
    if (problem_must_serve_all(problem)) {
        branch_and_bound(incumbent, &costs, INFINITY);
    } else {
        solve_shaped(incumbent, &costs);
    }
    label_costs_end(&costs);
}
