#include "libcommon/capacity/capacity.h"

#include "libcommon/capacity/stages.h"
#include "libcommon/model/fields.h"

/* Whether capacities bind is first judged from an answer without them that is within this gap, and that takes at most
 * this part of a time limit. A closer look is wasted wherever they do. */
static const double ROUGH_GAP = 0.01, ROUGH_TIME = 0.3;
/* Among many customers, sites that are at least this full on average are taken to bind without a look. */
static const double TIGHT = 0.7;
/* About the work for each of many customers until the search has an answer. */
static const double FIRST_ANSWER_WORK = 2.5e4;
/* Without a time limit, the work for each customer, and the least and most in all. */
static const double CUSTOMER_WORK = 5e6, LEAST_WORK = 1e9, MOST_WORK = 2e10;

/* More work than any run does, but little enough to count down from exactly. */
static const double ENDLESS_WORK = 1e15;

/* Whether the time limit is likely to end the search before it has an answer and a bound. */
static bool is_rushed(const CapacitySolve *solve) {
    return run_ticks(solve->run, INFINITY) < FIRST_ANSWER_WORK * solve->loads.count;
}

/* Filling the sites greedily takes up to a search for each, so among many customers it is only the last resort. */
static void offer_sites(CapacitySolve *solve, NodeList sites) {
    const NodeList enough = sites_to_hold(solve, sites);
    plan_offer(solve, empty_plan(solve->problem, enough), !has_many_customers(&solve->loads) || is_rushed(solve));
    release(enough.nodes);
}

/* Takes the bound and the sites of an answer without limits. Returns whether that ends the search: the limits cost
 * nothing there, or there is no answer even without them. */
static bool adopt(CapacitySolve *solve, const Answer *relaxed) {
    if (relaxed->error[0]) return true;
    if (relaxed->bound > solve->bound) solve->bound = relaxed->bound;
    solve->unlimited_cost = MIN(solve->unlimited_cost, relaxed->cost);
    offer_sites(solve, relaxed->sites);
    return relaxed->cost >= problem_objective_limit(solve->problem, solve->plan.cost);
}

static bool may_bind(const CapacitySolve *solve) {
    const SiteValues *capacities = &solve->problem->capacities;
    double least = capacities->usual;
    for (uint32_t i = 0; i < capacities->count; i++) least = MIN(least, capacities->values[i]);
    return solve->problem->has_least_loads || capacity_in_units(&solve->loads, least) < solve->loads.total;
}

/* Returns whether that is the end of it: the capacities do not bind, or `answer` has an error. */
static bool solve_without_limits(CapacitySolve *solve, Solver *full, Answer *answer) {
    Problem relaxed = without_limits(solve->problem);
    Answer found;
    answer_begin(&found);
    bool is_over = true;
    if (may_bind(solve)) {
        Run rough;
        run_begin_child(&rough, solve->run, ROUGH_TIME, ROUGH_GAP);
        solve->fast(&relaxed, &rough, &found);
        run_end(&rough);
        is_over = adopt(solve, &found);
    }
    if (is_over && !found.optimal) {
        if (!found.error[0] && found.sites.count) {
            release(relaxed.start.nodes);
            relaxed.start = found.sites;
            found.sites = (NodeList){0};
        }
        answer_free(&found);
        full(&relaxed, solve->run, &found);
        is_over = adopt(solve, &found);
    }
    memcpy(answer->error, found.error, sizeof found.error);
    answer->remedy = found.remedy;
    answer->approach = "capacities do not bind";
    answer_free(&found);
    problem_free(&relaxed);
    return is_over;
}

/* The record's own assignment, with those who are too far to count as served left out. */
static SitePlan plan_of_start(const Problem *problem, const Assignment *trips) {
    const Parts parts = parts_clone(problem->start_assignment);
    const SitePlan plan = {node_list_clone(problem->start), parts, NEW(double, parts.count), .cost = INFINITY};
    for (uint32_t k = 0; k < parts.count; k++) {
        plan.unit_costs[k] = problem_cost(problem, trips[k].distance);
        if (isinf(trips[k].distance) || trips[k].distance > problem_served_limit(problem)) parts.of[k].site = NO_NODE;
    }
    return plan;
}

/* An assignment that breaks a rule, or that there is no time to score, is no start, but its sites are. */
static void start_warm(CapacitySolve *solve) {
    const Problem *problem = solve->problem;
    char error[MESSAGE_SIZE];
    AssignmentScore score = {0};
    Run scoring;
    run_begin_grace(&scoring, solve->run, GRACE_SECONDS / 2, 0);
    if (problem->start_assignment.count &&
        assignment_score(problem, &scoring, problem->start, problem->start_assignment, &score, error))
        plan_offer(solve, plan_of_start(problem, score.trips), true);
    run_end(&scoring);
    assignment_score_free(&score);
    offer_sites(solve, problem->start);
}

static void refuse_plan(const CapacitySolve *solve, char *error) {
    const Problem *problem = solve->problem;
    const Parts parts = solve->plan.parts;
    NodeList left = {NEW(Node, parts.count), 0};
    for (const Part *part = parts.of; problem_must_serve_all(problem) && part < parts.of + parts.count; part++)
        if (part->site == NO_NODE && problem_needs_service(problem, part->customer))
            left.nodes[left.count++] = problem->listed.nodes[part->customer];
    Buffer fault = {0};
    buffer_add_text(&fault, left.count ? "leaves out " : "leaves a site below its least load");
    list_names(&fault, problem->space, left.nodes, left.count);
    const char *rule = problem->has_least_loads  ? " within the limits on the loads"
                       : problem->has_capacities ? " within the capacities"
                                                 : "";
    if (isinf(solve->bound)) {
        refuse(error, "no answer exists: not everyone can be served%s; one try %s", rule, buffer_text(&fault));
    } else {
        refuse(error, "none found: no way to serve everyone%s turned up%s, though one may exist; the best try %s", rule,
               solve->run->stop == STOP_DONE ? "" : " before the search was cut short", buffer_text(&fault));
    }
    buffer_free(&fault);
    release(left.nodes);
}

/* Without limits there is no assignment to write, and each customer goes to its nearest site. */
static void answer_with_plan(const Problem *problem, Run *run, const SitePlan *plan, Answer *answer) {
    const bool has_assignment = problem_has_assignment(problem);
    const double cost = has_assignment ? plan->cost : cost_of_sites(problem, run, plan->sites);
    answer_set_sites(answer, plan->sites.nodes, plan->sites.count, cost);
    if (!has_assignment) return;
    answer->assignment = parts_clone(plan->parts);
    for (uint32_t k = 0, counted = NO_NODE; k < plan->parts.count; k++) {
        const Part part = plan->parts.of[k];
        if (part.site != NO_NODE || part.customer == counted) continue;
        counted = part.customer;
        answer->unserved++;
    }
}

/* Returns whether that is the end of it. Where the limits surely bind, the best sites without them are a worse start
 * than sites that are spread as the load is, and slower to find; but only they are sure to reach everyone. */
static bool find_first_sites(CapacitySolve *solve, Solver *full, Answer *answer) {
    const Problem *problem = solve->problem;
    const Loads *loads = &solve->loads;
    if (problem->start.count) start_warm(solve);
    const bool is_tight = loads->fullness >= TIGHT && loads->least_open < count_all_sites(problem);
    if (is_tight && has_many_customers(loads) && problem_must_serve_all(problem) && !is_rushed(solve)) {
        if (!problem->start.count) offer_sites(solve, problem->fixed);
        solve->unlimited_cost = cost_of_sites(problem, solve->run, solve->plan.sites);
        if (isfinite(solve->unlimited_cost)) return false;
    }
    return solve_without_limits(solve, full, answer);
}

static void solve_with_work(const Problem *problem, Run *run, Answer *answer, Solver *fast, Solver *full, double work) {
    CapacitySolve solve = {.problem = problem,
                           .run = run,
                           .fast = fast,
                           .plan.cost = INFINITY,
                           .unlimited_cost = INFINITY,
                           .work_left = work,
                           .spare_work = work < ENDLESS_WORK ? work - LEAST_WORK : 0};
    if (!loads_open(&solve.loads, problem, answer)) return;
    if (!find_first_sites(&solve, full, answer)) {
        if (!run_must_stop(run)) answer->approach = search_in_stages(&solve);
        if (!has_answer(&solve) && run->stop != STOP_DONE)
            plan_offer(&solve, empty_plan(problem, solve.plan.sites), true);
    } else if (has_answer(&solve) && solve.plan.has_passed_nearest && !run_must_stop(run)) {
        tidy_plan(&solve);
    }
    if (has_answer(&solve)) {
        answer->error[0] = '\0';
        answer_with_plan(problem, run, &solve.plan, answer);
        answer_set_bound(answer, problem, solve.bound);
    } else if (!answer->error[0]) {
        refuse_plan(&solve, answer->error);
    }
    site_plan_free(&solve.plan);
    loads_close(&solve.loads);
}

void solve_capacitated(const Problem *problem, Run *run, Answer *answer, Solver *fast) {
    const double usual = MIN(MAX(CUSTOMER_WORK * problem->listed.count, LEAST_WORK), MOST_WORK);
    solve_with_work(problem, run, answer, fast, fast, isinf(run->limits.time_limit) ? usual : ENDLESS_WORK);
}

void prove_capacitated(const Problem *problem, Run *run, Answer *answer, Solver *fast, Solver *exact) {
    solve_with_work(problem, run, answer, fast, exact, ENDLESS_WORK);
}

/* There is no other answer to fall back on, so this goes on whatever the time. */
static void score_given(const Problem *problem, Answer *answer) {
    AssignmentScore score;
    if (assignment_score(problem, NULL, problem->start, problem->start_assignment, &score, answer->error)) {
        answer_set_sites(answer, problem->start.nodes, problem->start.count, score.cost);
        answer->assignment = parts_clone(problem->start_assignment);
        answer->unserved = score.unserved;
    }
    assignment_score_free(&score);
}

/* The same problem, with the record's sites fixed and no others. */
static Problem districting(const Problem *problem) {
    Problem fixed =
        problem_derive(problem, fields_of_kind(CAPACITATED) & ~(FIELD(CANDIDATES) | FIELD(FIXED) | FIELD(SITE_COST)));
    fixed.fixed = node_list_clone(problem->start);
    fixed.p = fixed.fixed.count;
    fixed.restricted = true;
    char error[MESSAGE_SIZE];
    if (!problem_prepare(&fixed, error)) die("%s", error);
    return fixed;
}

void allocate_to_given(const Problem *problem, Run *run, Answer *answer, Solver *fast) {
    if (problem->start_assignment.count) {
        score_given(problem, answer);
        return;
    }
    Problem fixed = districting(problem);
    solve_capacitated(&fixed, run, answer, fast);
    problem_free(&fixed);
    if (answer->error[0]) {
        char reason[MESSAGE_SIZE];
        memcpy(reason, answer->error, sizeof reason);
        refuse(answer->error, "for the given sites, %s", reason);
    } else if (problem->fixed.count != problem->p || problem->p == FREE_P) {
        /* Other sites may do better, so the bound does not hold. */
        answer->cost += opening_cost(problem, problem->start);
        answer->bound = NAN;
        answer->optimal = false;
    }
}

uint32_t most_useful_with_limits(const Problem *problem) {
    double most = (double)problem->listed.count + problem->fixed.count, smallest = problem->capacities.usual;
    for (uint32_t i = 0; i < problem->capacities.count; i++)
        if (problem->capacities.values[i] > 0) smallest = MIN(smallest, problem->capacities.values[i]);
    for (uint32_t j = 0; problem->splits_demand && smallest > 0 && j < problem->listed.count; j++)
        most += fmax(ceil(problem_load(problem, j) / smallest) - 1, 0);
    return (uint32_t)MIN(most, problem->has_least_loads ? most_sites_filled(problem) : UINT32_MAX);
}
