/* Picks the way to a choice and a bound. Where balls are small they stand in for the matrix, and where they would be
 * large the candidates are generated. Where even that is too slow or too large, a coarse copy gives the choice. A time
 * limit scales the budget by a nominal speed, never by the clock, so a run that ends in time can be repeated. */
#include "libcommon/base/tuning.h"
#include "libcommon/bound/generation.h"
#include "libcommon/heuristics/heuristics.h"
#include "libcommon/heuristics/steps.h"

/* Without a time limit, the nominal seconds allowed for filling the balls, or for the first rounds of generation. More
 * gives larger problems a better answer and bound, after a longer wait. */
static const double USUAL_SECONDS = 60;
/* Without a time limit, the nominal seconds spent by way of a coarse copy. More allows a finer copy. */
static const double COARSE_SECONDS = 30;
/* Time limits up to this many seconds get the default effort of 1, and longer ones proportionally more. */
static const double USUAL_LIMIT = 10;
/* The most effort that any time limit buys, which keeps the planned work finite and countable. */
static const double MOST_EFFORT = 1000;
/* Memory needed for each entry of the forecast. The multipliers need about half of a ball that reaches the second-
 * nearest site, and the search over a core needs some more. */
static const double BYTES_PER_ENTRY = 10;

/* The work of a round of generation for each customer, its pricing aside. */
static const double ROUND_WORK = 200 * VISIT_TICKS;
/* Filling the balls takes this many times as long as pricing every site by walks, by a k-d tree, or by sweeps. */
static const double WALK_SPEEDUP = 2, POINTS_SPEEDUP = 20, SWEEP_SPEEDUP = 200;
/* The part of the work allowed that goes to the bound for a coarse answer. */
static const double ROUGH_BOUND_SHARE = 0.2;
/* A coarse copy gives answers about this near to the optimum, so it is not tried on one that is proven as near. */
static const double COARSE_GAP = 0.002;

typedef struct {
    double allowed, for_coarse_copy, building, pricing;
} WorkBudget;

static bool should_generate(const Instance *instance, BallForecast forecast) {
    const SpaceKind kind = instance->problem->space->traits.kind;
    if (forecast.work > run_ticks(instance->run, USUAL_SECONDS) ||
        forecast.entries * BYTES_PER_ENTRY > (double)run_memory_left(instance->run))
        return true;
    if (forecast.entries > tuning.generation_entries &&
        instance->site_count >
            tuning.generation_batches * generation_batch(instance->trips, instance_usual_p(instance)))
        return true;
    if (kind == SPACE_COSTS || forecast.work < tuning.generation_ball * VISIT_TICKS * instance->customer_count)
        return false;
    return kind == SPACE_POINTS ? forecast.work > tuning.hierarchy_gain
                                : hierarchy_for(instance->trips, forecast.work) != NULL;
}

bool suits_generation(const Instance *instance) {
    return instance_has_choice(instance) && instance->customer_count &&
           should_generate(instance, instance_forecast(instance));
}

static WorkBudget index_and_budget(const Instance *instance, BallForecast forecast) {
    const Space *space = instance->problem->space;
    WorkBudget budget = {.allowed = run_ticks(instance->run, USUAL_SECONDS),
                         .for_coarse_copy = run_ticks(instance->run, COARSE_SECONDS)};
    const Hierarchy *hierarchy = hierarchy_for(instance->trips, forecast.work);
    trips_use_index(instance->trips, hierarchy, forecast.work / instance->customer_count);
    const double speedup = space->traits.kind == SPACE_POINTS ? POINTS_SPEEDUP : WALK_SPEEDUP;
    budget.building = hierarchy ? hierarchy_building_work(space) : 0;
    budget.pricing = forecast.work / (hierarchy ? SWEEP_SPEEDUP : speedup);
    return budget;
}

/* Prices guessed multipliers once. Where that is too much work they are scaled down, as a ball grows with about the
 * square of its radius. */
static void bound_roughly(Incumbent *incumbent, WorkBudget budget) {
    const Instance *instance = incumbent->instance;
    if (run_must_stop(instance->run)) return;
    guess_multipliers_for(incumbent);
    const double scale = sqrt(MIN(ROUGH_BOUND_SHARE * budget.allowed / (budget.pricing + 1), 1));
    for (uint32_t j = 0; j < instance->customer_count; j++) incumbent->multipliers[j] *= scale;
    uint32_t *sites = sites_in_order(instance->trips);
    Prices prices = {.profits = NEW(double, instance->site_count)};
    if (prices_compute(&prices, instance->trips, instance_opening(instance), instance->p,
                       (PricingRequest){sites, instance->site_count, .multipliers = incumbent->multipliers}))
        incumbent_raise_bound(incumbent, "bounding", prices.bound.value);
    RELEASE(prices.profits, sites);
}

static void solve_by_coarse_copy(Incumbent *incumbent, WorkBudget budget, double effort) {
    const Instance *instance = incumbent->instance;
    if (run_must_stop(instance->run)) return;
    uint32_t *choice = duplicate(incumbent->choice, instance->p, sizeof *choice);
    solve_coarsely(instance, choice, MAX(budget.for_coarse_copy - budget.building, 1), effort);
    incumbent_keep_if_cheaper(incumbent, choice, instance_score(instance, choice, instance->p, NULL));
    release(choice);
    incumbent->approach = "coarse copy";
    if (incumbent->bound == 0) bound_roughly(incumbent, budget);
}

static void solve_by_generation(Incumbent *incumbent, Balls *balls, const Instance *instance,
                                HeuristicSettings settings, BallForecast forecast) {
    const WorkBudget work = index_and_budget(instance, forecast);
    const double round = work.pricing + ROUND_WORK * instance->customer_count;
    const bool is_slow = work.building + 2 * round > work.allowed;
    const bool is_endless = settings.is_for_proof || isfinite(instance->run->limits.time_limit);
    incumbent_open(incumbent, instance, NULL, instance->start);
    if (is_slow) solve_by_coarse_copy(incumbent, work, settings.effort);
    bool few_are_live = false;
    if (run_must_stop(instance->run) || incumbent_is_proven(incumbent) || (is_slow && !is_endless)) {
        balls_open(balls, instance->trips);
    } else {
        const double allowed = settings.is_for_proof ? INFINITY : settings.effort * TICKS_A_SECOND * USUAL_SECONDS;
        incumbent->approach =
            instance->trips->hierarchy ? "generated candidates in the hierarchy" : "generated candidates";
        few_are_live = solve_in_rounds(incumbent, balls, settings, allowed);
    }
    if (!is_slow && instance->run->stop == STOP_MEMORY &&
        incumbent->bound < gap_limit(instance->problem, incumbent->cost, COARSE_GAP)) {
        solve_by_coarse_copy(incumbent, work, settings.effort);
    } else if (few_are_live && !settings.is_for_proof && !incumbent_is_proven(incumbent) &&
               !run_must_stop(instance->run)) {
        incumbent_raise_bound(incumbent, "bounding",
                              improve_incumbent(incumbent, balls, settings.effort, settings.anneals));
    }
    incumbent_use_balls(incumbent, balls);
}

bool solve_with_bound(Incumbent *incumbent, Balls *balls, const Instance *instance, HeuristicSettings settings) {
    const bool has_choice = instance_has_choice(instance) && instance->customer_count;
    const BallForecast forecast = has_choice ? instance_forecast(instance) : (BallForecast){0};
    const bool generates = has_choice && should_generate(instance, forecast);
    if (generates) {
        solve_by_generation(incumbent, balls, instance, settings, forecast);
    } else {
        incumbent_raise_bound(incumbent, "bounding", solve_with_balls(incumbent, balls, instance, settings, forecast));
    }
    return generates;
}

double effort_allowed(const Run *run) {
    const double limit = run->limits.time_limit;
    return isinf(limit) ? 1 : MAX(1, MIN(limit / USUAL_LIMIT, MOST_EFFORT));
}

static void solve_with(const Problem *problem, Run *run, HeuristicSettings settings, Answer *answer) {
    Instance instance;
    if (!instance_open(&instance, problem, run, false, answer->error)) return;
    Balls balls;
    Incumbent incumbent;
    solve_with_bound(&incumbent, &balls, &instance, settings);
    incumbent_answer(&incumbent, answer);
    incumbent_close(&incumbent);
    balls_close(&balls);
    instance_close(&instance);
}

void solve_auto(const Problem *problem, Run *run, Answer *answer) {
    solve_with(problem, run, (HeuristicSettings){.effort = effort_allowed(run), .anneals = true}, answer);
}

void solve_lagrange(const Problem *problem, Run *run, Answer *answer) {
    solve_with(problem, run, (HeuristicSettings){.effort = 1}, answer);
}
