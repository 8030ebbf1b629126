#include "libcommon/methods/tour.h"

#include "libcommon/balls/twins.h"
#include "libcommon/base/sort.h"
#include "libcommon/capacity/capacity.h"
#include "libcommon/market/market.h"
#include "libcommon/methods/budgeted.h"
#include "libcommon/methods/capacitated.h"
#include "libcommon/methods/covering.h"
#include "libcommon/methods/rate.h"
#include "libcommon/methods/ties.h"
#include "libcommon/model/money.h"

#include <assert.h>

static bool check_has_tour(const Problem *problem, const TourRequest *request, Answer *answer) {
    const ProblemKind kind = problem_kind(problem);
    if (kind == RADIUS) return refuse(answer->error, "a radius problem has only one p, and so no tour");
    if (kind == TARGET_SHARE)
        return refuse(answer->error,
                      "\"minimize\":\"sites\" has no p to vary; a tour without it gives the share for each p");
    if (kind == FEWEST_SITES)
        return refuse(answer->error, "\"minimize\":\"sites\" has no p to vary; a tour of \"minimize\":\"worst\" gives "
                                     "the least \"within\" for each p");
    if (request->fractional && problem_has_budget(problem)) {
        answer->remedy = REMEDY_WHOLE_STOPS;
        return refuse(answer->error, "a tour with a \"site_budget\" has no fractional stops");
    }
    if (!request->fractional || (kind != WORST_TRIP && kind != CAPACITATED && !problem_has_trade(problem))) return true;
    answer->remedy = REMEDY_WHOLE_STOPS;
    if (problem_has_trade(problem))
        return refuse(answer->error, "a tour of %s has no fractional stops", problem_kind_name(kind));
    return refuse(answer->error, kind == WORST_TRIP ? "a tour of \"minimize\":\"worst\" has no fractional stops"
                                                    : "with capacities or loads a tour follows no linear relaxation");
}

/* Beyond one site for each customer, more are of no use. Under capacities, two at one node may need a site each, and
 * with backup each wants one for every worth. Against rivals more may still gain, but nobody would open so many. */
static uint32_t most_useful_p(const Problem *problem) {
    if (problem_has_assignment(problem)) return most_useful_with_limits(problem);
    Node *nodes = duplicate(problem->listed.nodes, problem->listed.count, sizeof(Node));
    const uint32_t distinct = sort_distinct(nodes, problem->listed.count);
    release(nodes);
    return (uint32_t)MIN((uint64_t)distinct * MAX(problem->cover_worths.count, 1) + problem->fixed.count, UINT32_MAX);
}

/* The least and the largest p that the request asks for and the problem allows. False where there is none. */
static bool find_range(const Problem *problem, const TourRequest *request, uint32_t *least, uint32_t *most,
                       char *error) {
    const uint32_t available =
        problem_has_budget(problem) ? problem->fixed.count + affordable_count(problem) : problem_site_count(problem);
    *least = MAX(MAX(request->least_p, problem->fixed.count), 1);
    *most = request->most_p ? request->most_p : most_useful_p(problem);
    *most = MIN(request->most_p ? *most : MAX(*most, *least), available);
    if (*least > available)
        return refuse(error, "the least p, %u, is more than the %u %s", *least, available,
                      problem_has_budget(problem) ? "sites that the budget allows" : "candidates");
    if (*least > *most)
        return refuse(error, "%u fixed sites are more than the largest p, %u, which includes them", *least, *most);
    return true;
}

typedef struct {
    Problem problem; /* with the current p; it shares the arrays of the caller's */
    Run *run;
    ProblemKind kind;
    MedianTour *medians; /* for the least total without capacities; otherwise NULL */
    Market *market;      /* for market share and backup; otherwise NULL */
    double worst_bound;  /* one site fewer never shortens the worst trip, so each p starts from the bound of the last */
} Tour;

/* False, with no answer to report, where `may_end` and it is proven that p sites are too few. */
static bool answer_stop(Tour *tour, bool may_end, Answer *answer) {
    if (tour->medians) {
        if (!median_tour_answer(tour->medians, tour->problem.p, may_end, answer)) return false;
        break_coverage_ties(&tour->problem, tour->run, answer);
        return true;
    }
    if (tour->market) {
        market_solve(tour->market, &tour->problem, (MarketGoal){INFINITY, tour->run->limits.gap, -1}, answer);
        return true;
    }
    if (tour->kind == WORST_TRIP) {
        tour->worst_bound = cover_and_break_ties(&tour->problem, tour->run, true, tour->worst_bound, answer);
        return true;
    }
    (tour->kind == BUDGETED ? prove_budgeted : solve_exact_capacitated)(&tour->problem, tour->run, answer);
    return !(may_end && answer->error[0] && tour->run->stop == STOP_DONE);
}

static void visit_stops(const Problem *problem, Run *run, const TourRequest *request) {
    assert(!problem->start.count);
    Answer answer;
    answer_begin(&answer);
    uint32_t least = 0, most = 0;
    if (!check_has_tour(problem, request, &answer) || !find_range(problem, request, &least, &most, answer.error)) {
        request->report(request->context, problem, &answer);
        return;
    }
    Problem asked = *problem, merged;
    asked.p = most;
    const bool has_twins = !request->fractional && merge_twins(&asked, &merged);
    Tour tour = {.problem = has_twins ? merged : asked, .run = run, .kind = problem_kind(problem)};
    if (problem_has_trade(problem)) {
        tour.market = market_open(problem, run);
    } else if (tour.kind != WORST_TRIP && tour.kind != CAPACITATED && tour.kind != BUDGETED) {
        tour.medians = median_tour_open(&tour.problem, run, request);
    }
    bool going = true, has_reported = false;
    for (tour.problem.p = most; going && tour.problem.p >= least; tour.problem.p--) {
        asked.p = tour.problem.p;
        /* With least loads a p may also be too large, so the tour passes over each that has no answer. */
        const bool may_pass = problem->has_least_loads && (has_reported || tour.problem.p > least);
        const bool may_end = problem->has_least_loads ? may_pass : !request->least_p && tour.problem.p < most;
        const bool reports = answer_stop(&tour, may_end, &answer);
        if (reports) request->report(request->context, &asked, &answer);
        has_reported |= reports;
        going = tour_goes_on(problem, &answer, run) || (may_pass && !reports);
        answer_free(&answer);
    }
    if (tour.market) market_close(tour.market);
    if (tour.medians) median_tour_close(tour.medians);
    if (has_twins) problem_free(&merged);
}

typedef struct {
    const Problem *problem;
    const TourRequest *request;
} PricedTour;

static void report_priced(void *context, const Problem *solved, const Answer *answer) {
    const PricedTour *tour = context;
    Problem asked = *tour->problem;
    Answer priced = *answer;
    asked.p = solved->p;
    price_answer(&asked, &priced);
    tour->request->report(tour->request->context, &asked, &priced);
}

void make_tour(const Problem *problem, Run *run, const TourRequest *request) {
    TourRequest priced = *request;
    priced.report = report_priced;
    priced.context = &(PricedTour){problem, request};
    Problem plain = isnan(problem->trip_rate) ? problem_on(problem->space) : without_rate(problem);
    visit_stops(isnan(problem->trip_rate) ? problem : &plain, run, &priced);
    problem_free(&plain);
}
