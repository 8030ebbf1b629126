/* Picks the way to a choice and a bound. Where balls are small they stand in for the matrix, and where they would be
 * large the candidates are generated. Where even that is too slow or too large, a coarse copy gives the choice. A time
 * limit scales the budget by a nominal speed, never by the clock, so a run that ends in time can be repeated. */
#include "libcommon/balls/index.h"
#include "libcommon/bound/generation.h"
#include "libcommon/heuristics/steps.h"

/* The nominal speed of a search, in nodes. Higher plans more work for a time limit, and is more often cut short. */
static const double VISITS_A_SECOND = 1e7;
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

/* Generation keeps some tens of sites in a ball, and refills it in each round. It pays where a full ball takes a walk
 * over this many nodes, and all of them this much work, on top of what the hierarchy takes to build. */
static const double LARGE_BALL = 1000, MUCH_WORK = 1e6;
/* What a round of generation takes for each customer, its pricing aside, in visits. */
static const double ROUND_VISITS = 200;
/* Filling the balls takes this many times as long as pricing every site by walks, by a k-d tree, or by sweeps. */
static const double WALK_SPEEDUP = 2, POINTS_SPEEDUP = 20, SWEEP_SPEEDUP = 200;
/* The part of the work allowed that goes to the bound for a coarse answer. */
static const double ROUGH_BOUND_SHARE = 0.2;
/* A coarse copy gives answers about this near to the optimum, so it is not tried on one that is proven as near. */
static const double COARSE_GAP = 0.002;

/* All in visits. */
typedef struct {
    double allowed, for_coarse_copy, building, pricing;
} WorkBudget;

static double work_allowed(const Instance *instance, double usual_seconds) {
    const double limit = instance->run->limits.time_limit;
    return VISITS_A_SECOND * (isinf(limit) ? usual_seconds : limit);
}

const Hierarchy *hierarchy_for(const Instance *instance, double work) {
    const Space *space = instance->problem->space;
    const double building = hierarchy_building_work(space);
    const bool pays = work > building + MUCH_WORK && building <= work_allowed(instance, INFINITY) / 2;
    return (generation_forcing() ? generation_forcing() == FORCE_HIERARCHY : pays)
               ? hierarchy_obtain(space, instance->run)
               : NULL;
}

static bool should_generate(const Instance *instance, BallForecast forecast) {
    const double allowed = work_allowed(instance, USUAL_SECONDS);
    const Space *space = instance->problem->space;
    if (generation_forcing()) return true;
    if (forecast.work > allowed || forecast.entries * BYTES_PER_ENTRY > (double)run_memory_left(instance->run))
        return true;
    if (space->traits.kind == SPACE_COSTS || forecast.work < LARGE_BALL * instance->customer_count) return false;
    return space->traits.kind == SPACE_POINTS ? forecast.work > MUCH_WORK
                                              : hierarchy_for(instance, forecast.work) != NULL;
}

bool suits_generation(const Instance *instance) {
    return instance_has_choice(instance) && instance->customer_count &&
           should_generate(instance, balls_forecast(instance));
}

static WorkBudget index_and_budget(const Instance *instance, BallForecast forecast) {
    const Space *space = instance->problem->space;
    WorkBudget budget = {.allowed = work_allowed(instance, USUAL_SECONDS),
                         .for_coarse_copy = work_allowed(instance, COARSE_SECONDS)};
    const Hierarchy *hierarchy = hierarchy_for(instance, forecast.work);
    instance_use_index(instance, hierarchy, forecast.work / instance->customer_count);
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
    uint32_t *sites = sites_in_order(instance);
    Prices prices = {.profits = NEW(double, instance->site_count)};
    if (price_sites(&prices, instance, sites, instance->site_count, instance->p, incumbent->multipliers))
        incumbent_raise_bound(incumbent, "bounding", prices.bound.value);
    release(prices.profits);
    release(sites);
}

static void solve_by_coarse_copy(Incumbent *incumbent, WorkBudget budget, double effort) {
    const Instance *instance = incumbent->instance;
    if (run_must_stop(instance->run)) return;
    uint32_t *choice = duplicate(incumbent->choice, instance->p, sizeof *choice);
    solve_coarsely(instance, choice, MAX(budget.for_coarse_copy - budget.building, 1), effort);
    incumbent_keep_if_cheaper(incumbent, choice, instance_score(instance, choice, instance->p, NULL));
    release(choice);
    if (incumbent->bound == 0) bound_roughly(incumbent, budget);
}

static void solve_by_generation(Incumbent *incumbent, Balls *balls, const Instance *instance,
                                HeuristicSettings settings, BallForecast forecast) {
    const WorkBudget work = index_and_budget(instance, forecast);
    const double round = work.pricing + ROUND_VISITS * instance->customer_count;
    const bool is_slow = work.building + 2 * round > work.allowed;
    const bool is_endless = settings.is_for_proof || isfinite(instance->run->limits.time_limit);
    incumbent_open(incumbent, instance, NULL, instance->start);
    if (is_slow) solve_by_coarse_copy(incumbent, work, settings.effort);
    bool few_are_live = false;
    if (run_must_stop(instance->run) || incumbent_is_proven(incumbent) || (is_slow && !is_endless)) {
        balls_open(balls, instance);
    } else {
        const double visits = settings.is_for_proof ? INFINITY : settings.effort * VISITS_A_SECOND * USUAL_SECONDS;
        few_are_live = solve_in_rounds(incumbent, balls, settings, visits);
    }
    if (!is_slow && instance->run->stop == STOP_MEMORY && incumbent->bound < incumbent->cost * (1 - COARSE_GAP)) {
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
    const BallForecast forecast = has_choice ? balls_forecast(instance) : (BallForecast){0};
    const bool generates = has_choice && should_generate(instance, forecast);
    if (generates) {
        solve_by_generation(incumbent, balls, instance, settings, forecast);
    } else {
        balls_open(balls, instance);
        incumbent_raise_bound(incumbent, "bounding", solve_with_balls(incumbent, balls, settings, forecast));
    }
    return generates;
}

double effort_allowed(const Run *run) {
    const double limit = run->limits.time_limit;
    return isinf(limit) ? 1 : MAX(1, MIN(limit / USUAL_LIMIT, MOST_EFFORT));
}

static double choose_with(const Instance *instance, uint32_t *choice, HeuristicSettings settings) {
    Balls balls;
    Incumbent incumbent;
    solve_with_bound(&incumbent, &balls, instance, settings);
    const double bound = incumbent.bound;
    copy_choice(instance, choice, incumbent.choice);
    incumbent_close(&incumbent);
    balls_close(&balls);
    return bound;
}

double choose_auto(const Instance *instance, uint32_t *choice) {
    return choose_with(instance, choice, (HeuristicSettings){.effort = effort_allowed(instance->run), .anneals = true});
}

double choose_lagrange(const Instance *instance, uint32_t *choice) {
    return choose_with(instance, choice, (HeuristicSettings){.effort = 1});
}
