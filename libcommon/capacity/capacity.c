#include "libcommon/capacity/capacity.h"

#include "libcommon/base/tuning.h"
#include "libcommon/capacity/arcs.h"
#include "libcommon/capacity/sampling.h"
#include "libcommon/capacity/stages.h"
#include "libcommon/model/fields.h"

/* Whether capacities bind is first judged from an answer without them that is within this gap, and that takes at most
 * this part of a time limit. A closer look is wasted wherever they do. */
static const double ROUGH_GAP = 0.01, ROUGH_TIME = 0.3;
/* Without a time limit, the work for each customer, and the least and most in all. */
static const double CUSTOMER_WORK = 5e6, LEAST_WORK = 1e9, MOST_WORK = 2e10;

/* More work than any run does, but little enough to count down from exactly. */
static const double ENDLESS_WORK = 1e15;
/* About the work of the root and the dive, for each arc. */
static const double ROOT_WORK = 4000;

/* For a problem derived from a sound one, in a way that cannot make it unsound. */
static void prepare_derived(Problem *problem) {
    char error[MESSAGE_SIZE];
    if (!problem_prepare(problem, error)) die("%s", error);
}

/* A relaxation: nobody has a load, so those without weight need no service. */
static Problem without_capacities(const Problem *problem) {
    Problem relaxed = problem_derive(problem, fields_of_kind(SITE_COSTS) & ~FIELD(LOADS));
    relaxed.start = node_list_clone(problem->start);
    prepare_derived(&relaxed);
    return relaxed;
}

static void solve_within_rough_gap(Solver *fast, const Problem *relaxed, Run *run, Answer *answer) {
    Run rough;
    run_begin_child(&rough, run, ROUGH_TIME, ROUGH_GAP);
    fast(relaxed, &rough, answer);
    run_end(&rough);
}

/* Takes the bound and the sites of an answer without capacities. Returns whether the capacities cost nothing there. */
static bool adopt(CapacitySolve *solve, const Answer *relaxed) {
    if (relaxed->error[0]) return false;
    if (relaxed->bound > solve->bound) solve->bound = relaxed->bound;
    const NodeList sites = sites_to_hold(solve, relaxed->sites);
    plan_offer(solve, sites, NULL);
    release(sites.nodes);
    return relaxed->cost >= problem_objective_limit(solve->problem, solve->plan.score.cost);
}

static bool may_bind(const CapacitySolve *solve) {
    const SiteValues *capacities = &solve->problem->capacities;
    double least = capacities->usual;
    for (uint32_t i = 0; i < capacities->count; i++) least = MIN(least, capacities->values[i]);
    return capacity_in_units(&solve->loads, least) < solve->loads.total;
}

/* Returns whether that is the end of it: the capacities do not bind, or `answer` has an error. */
static bool solve_relaxed(CapacitySolve *solve, Solver *fast, Solver *full, Answer *answer) {
    Problem relaxed = without_capacities(solve->problem);
    Answer found;
    answer_begin(&found);
    bool is_over = true;
    if (may_bind(solve)) {
        solve_within_rough_gap(fast, &relaxed, solve->run, &found);
        is_over = adopt(solve, &found) || found.error[0];
    }
    if (is_over && !found.optimal) {
        if (!found.error[0] && found.sites.count) {
            release(relaxed.start.nodes);
            relaxed.start = found.sites;
            found.sites = (NodeList){0};
        }
        answer_free(&found);
        full(&relaxed, solve->run, &found);
        is_over = adopt(solve, &found) || found.error[0];
    }
    memcpy(answer->error, found.error, sizeof found.error);
    answer->remedy = found.remedy;
    answer->approach = is_over ? "capacities do not bind" : "knapsack relaxation";
    answer_free(&found);
    problem_free(&relaxed);
    return is_over;
}

/* An assignment that breaks a rule is no start, but its sites are. */
static void start_warm(CapacitySolve *solve) {
    const Problem *problem = solve->problem;
    char error[MESSAGE_SIZE];
    AssignmentScore score = {0};
    if (problem->start_assignment &&
        assignment_score(problem, solve->run, problem->start, problem->start_assignment, &score, error))
        plan_offer(solve, problem->start, score.trips);
    assignment_score_free(&score);
    if (problem->start.count >= solve->loads.least_open) plan_offer(solve, problem->start, NULL);
}

static void refuse_plan(const CapacitySolve *solve, char *error) {
    const Problem *problem = solve->problem;
    NodeList left = {NEW(Node, solve->loads.count), 0};
    for (uint32_t j = 0; j < solve->loads.count; j++)
        if (solve->plan.score.trips[solve->loads.listed[j]].site == NO_NODE)
            left.nodes[left.count++] = problem->listed.nodes[solve->loads.listed[j]];
    Buffer names = {0};
    list_names(&names, problem->space, left.nodes, left.count);
    const char *rule = problem->has_capacities ? " within the capacities" : "";
    if (isinf(solve->bound)) {
        refuse(error, "no answer exists: not everyone can be served%s; one try leaves out %s", rule,
               buffer_text(&names));
    } else {
        refuse(error,
               "none found: no way to serve everyone%s turned up%s, though one may exist; the best try leaves out %s",
               rule, solve->run->stop == STOP_DONE ? "" : " before the search was cut short", buffer_text(&names));
    }
    buffer_free(&names);
    release(left.nodes);
}

/* Without capacities there is no assignment to write, and each customer goes to its nearest site. */
static void answer_with_plan(const Problem *problem, Run *run, const SitePlan *plan, Answer *answer) {
    const double cost = problem->has_capacities ? plan->score.cost : cost_of_sites(problem, run, plan->sites);
    answer_set_sites(answer, plan->sites.nodes, plan->sites.count, cost);
    if (!problem->has_capacities) return;
    answer->assignment = NEW(Node, problem->listed.count);
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        const uint32_t site = plan->score.trips[j].site;
        answer->assignment[j] = site == NO_NODE ? NO_NODE : plan->sites.nodes[site];
    }
    answer->unserved = plan->score.unserved;
}

/* All the candidates get arcs if their root takes at most `affordable` work, and there is memory for them. */
static void search_candidates(CapacitySolve *solve, double affordable, Answer *answer) {
    const NodeList candidates = list_candidates(solve->problem);
    bool takes_all = true;
    if (candidates.count > tuning.sampling_samples * first_sample_size(solve)) {
        const ArcForecast forecast = forecast_arcs(solve, candidates);
        const double work = forecast.arcs * ROOT_WORK + forecast.work;
        const bool fits = forecast.bytes < (double)run_memory_left(solve->run);
        if (work > tuning.sampling_ticks || !fits) {
            answer->approach = "knapsack relaxation over sampled candidates";
            const NodeList sample = sample_candidates(solve, candidates);
            const bool has_time = work <= MIN(affordable, solve->work_left);
            takes_all = fits && has_time && !plan_is_good_enough(solve);
            if (!takes_all && !plan_is_good_enough(solve)) search_in_stages(solve, sample, NULL);
            if (!fits && has_time && !plan_is_good_enough(solve)) run_stop(solve->run, STOP_MEMORY);
            release(sample.nodes);
        }
    }
    if (takes_all) solve->bound = search_in_stages(solve, candidates, NULL);
    release(candidates.nodes);
}

/* `work` and `affordable` are as in CapacitySolve and search_candidates(). */
static void solve_with_work(const Problem *problem, Run *run, Answer *answer, Solver *fast, Solver *full, double work,
                            double affordable) {
    CapacitySolve solve = {.problem = problem,
                           .run = run,
                           .plan.score.cost = INFINITY,
                           .work_left = work,
                           .spare_work = work < ENDLESS_WORK ? work - LEAST_WORK : 0};
    if (!loads_open(&solve.loads, problem, answer->error)) return;
    if (problem->start.count) start_warm(&solve);
    if (!solve_relaxed(&solve, fast, full, answer) && !run_must_stop(run))
        search_candidates(&solve, affordable, answer);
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
    solve_with_work(problem, run, answer, fast, fast, isinf(run->limits.time_limit) ? usual : ENDLESS_WORK,
                    run_ticks(run, INFINITY) / 2);
}

void prove_capacitated(const Problem *problem, Run *run, Answer *answer, Solver *fast, Solver *exact) {
    solve_with_work(problem, run, answer, fast, exact, ENDLESS_WORK, INFINITY);
}

static void score_given(const Problem *problem, Run *run, Answer *answer) {
    SitePlan plan = {.sites = problem->start};
    if (assignment_score(problem, run, plan.sites, problem->start_assignment, &plan.score, answer->error))
        answer_with_plan(problem, run, &plan, answer);
    assignment_score_free(&plan.score);
}

/* The same problem, with the record's sites fixed and no others. */
static Problem districting(const Problem *problem) {
    Problem fixed =
        problem_derive(problem, fields_of_kind(CAPACITATED) & ~(FIELD(CANDIDATES) | FIELD(FIXED) | FIELD(SITE_COST)));
    fixed.fixed = node_list_clone(problem->start);
    fixed.p = fixed.fixed.count;
    fixed.restricted = true;
    prepare_derived(&fixed);
    return fixed;
}

void allocate_to_given(const Problem *problem, Run *run, Answer *answer, Solver *fast) {
    if (problem->start_assignment) {
        score_given(problem, run, answer);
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
