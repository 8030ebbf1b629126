#include "libcommon/methods/budgeted.h"

#include "libcommon/model/fields.h"
#include "libcommon/model/score.h"

#include <float.h>

/* The same sites and customers, where any trip that is allowed is free and the total is what is spent. */
static Problem spending_problem(const Problem *problem) {
    Problem paid = problem_derive(problem, fields_of_kind(SITE_COSTS));
    paid.trip_shape = TRIP_BEYOND;
    paid.trip_scale = DBL_MAX / 2;
    char error[MESSAGE_SIZE];
    if (!problem_prepare(&paid, error)) die("%s", error);
    return paid;
}

static void refuse_budget(const Problem *problem, const Answer *cheapest, char *error) {
    if (cheapest->bound <= budget_limit(problem) || isnan(cheapest->bound)) {
        refuse(error,
               "found no sites within the \"site_budget\" of %.15g that serve everyone, though some may exist; %.15g "
               "would do",
               problem->budget, cheapest->cost);
    } else {
        refuse(error, "a \"site_budget\" of %.15g is too small to serve everyone; %s %.15g", problem->budget,
               cheapest->optimal ? "the least that would do is" : "the least that was found to do is", cheapest->cost);
    }
}

/* Sites within the budget that serve everyone who must be served, which the caller releases; or none, and an error. */
static NodeList find_first_plan(const Problem *problem, Run *run, Solver *total, Answer *answer) {
    if (problem->start.count && isfinite(cost_of_sites(problem, run, problem->start)))
        return node_list_clone(problem->start);
    NodeList sites = cheapest_sites(problem, least_new_sites(problem));
    if (isfinite(cost_of_sites(problem, run, sites))) return sites;
    release(sites.nodes);
    sites = (NodeList){0};
    Problem paid = spending_problem(problem);
    Answer cheapest;
    answer_begin(&cheapest);
    solve_auto(&paid, run, &cheapest);
    if (total != solve_auto && (cheapest.error[0] || (cheapest.cost > budget_limit(problem) && !cheapest.optimal))) {
        answer_free(&cheapest);
        total(&paid, run, &cheapest);
    }
    if (cheapest.error[0]) {
        refuse(answer->error, "%s", cheapest.error);
    } else if (cheapest.cost > budget_limit(problem)) {
        refuse_budget(problem, &cheapest, answer->error);
    } else {
        sites = node_list_clone(cheapest.sites);
    }
    answer_free(&cheapest);
    problem_free(&paid);
    return sites;
}

/* Beyond one new site for each customer, more are of no use. */
static void solve_for_count(const Problem *problem, Run *run, Solver *total, Answer *answer) {
    Problem counted = problem_view(problem, fields_of_kind(ALL_WITHIN));
    counted.whole_costs = problem->whole_costs;
    if (problem->p == FREE_P) {
        const uint32_t most = affordable_count(problem), useful = MAX(problem->demand.count, least_new_sites(problem));
        counted.p = MAX(problem->fixed.count + MIN(most, useful), problem->start.count);
    }
    if (counted.start.count != counted.p) counted.start = (NodeList){0};
    total(&counted, run, answer);
}

void solve_within_budget(const Problem *problem, Run *run, Solver *total, Solver *market, Answer *answer) {
    Problem started = *problem;
    started.start = find_first_plan(problem, run, total, answer);
    if (!started.start.count) return;
    if (problem->site_costs.count) {
        market(&started, run, answer);
    } else {
        solve_for_count(problem, run, total, answer);
        /* A solver of the total fails only by finding no sites that serve everyone, and the first plan does. */
        const double start_cost = cost_of_sites(problem, run, started.start);
        if (answer->error[0] || start_cost < answer->cost) {
            const double bound = answer->error[0] ? 0 : answer->bound;
            answer->error[0] = '\0';
            answer_set_sites(answer, started.start.nodes, started.start.count, start_cost);
            answer_set_bound(answer, problem, bound);
        }
    }
    release(started.start.nodes);
}
