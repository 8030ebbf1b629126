#include "libcommon/median/incumbent.h"

#include <assert.h>

/* The relative error allowed for in a bound that subtracts large sums. It is about 100,000 roundings, yet a tenth of
 * COST_TOLERANCE, so that a bound weakened by it can still prove a site optimal. */
static const double CANCELLATION_MARGIN = 1e-11;

MedianIncumbent median_begin(const Problem *problem, Run *run, Answer *answer) {
    MedianIncumbent incumbent = {.problem = problem,
                                 .run = run,
                                 .answer = answer,
                                 .customers = node_set_of(problem->space, problem->demand.nodes, problem->demand.count),
                                 .best = NO_NODE,
                                 .cost = INFINITY,
                                 .objective_limit = INFINITY,
                                 .work_limit = INFINITY,
                                 .build_at = INFINITY};
    if (!problem->demand.count) median_ensure_feasible(&incumbent);
    return incumbent;
}

void median_end(MedianIncumbent *incumbent, bool proves) {
    if (median_ensure_feasible(incumbent)) {
        assert(isfinite(incumbent->cost));
        answer_set_sites(incumbent->answer, &incumbent->best, 1, incumbent->cost);
        if (proves) answer_set_bound(incumbent->answer, incumbent->problem, incumbent->bound);
    }
    if (incumbent->trial) search_return(incumbent->trial);
    node_set_return(incumbent->customers);
    targets_free(&incumbent->targets);
}

bool median_is_done(MedianIncumbent *incumbent) {
    if (incumbent->bound >= incumbent->objective_limit || incumbent->answer->error[0]) return true;
    if (incumbent->best != NO_NODE &&
        incumbent->bound >= gap_limit(incumbent->problem, incumbent->cost, incumbent->run->limits.gap))
        return true;
    run_report(incumbent->run, incumbent->answer->approach ? incumbent->answer->approach : "starting", incumbent->cost,
               incumbent->bound);
    return incumbent->work >= incumbent->work_limit || run_must_stop(incumbent->run);
}

void median_offer(MedianIncumbent *incumbent, Node site, double cost) {
    if (!(cost < incumbent->cost)) return;
    assert(cost >= 0 && problem_may_open(incumbent->problem, site));
    incumbent->best = site;
    incumbent->cost = cost;
    incumbent->objective_limit = problem_objective_limit(incumbent->problem, cost);
}

void median_raise_bound(MedianIncumbent *incumbent, double bound) {
    assert(!isnan(bound));
    incumbent->bound = fmax(incumbent->bound, fmin(bound, incumbent->cost));
}

double median_rounding_margin(const MedianIncumbent *incumbent, double magnitude) {
    return incumbent->problem->whole_costs && magnitude < LARGEST_EXACT ? 0 : magnitude * CANCELLATION_MARGIN;
}

Node median_first_guess(const MedianIncumbent *incumbent) {
    assert(incumbent->problem->demand.count > 0);
    const Customers *demand = &incumbent->problem->demand;
    uint32_t heaviest = demand->count / 2;
    for (uint32_t j = 0; j < demand->count; j++)
        if (demand->weights[j] > demand->weights[heaviest]) heaviest = j;
    return demand->nodes[heaviest];
}

void median_build_if_due(MedianIncumbent *incumbent) {
    if (incumbent->work < incumbent->build_at) return;
    incumbent->build_at = INFINITY;
    incumbent->hierarchy = hierarchy_obtain(incumbent->problem->space, incumbent->run);
}
