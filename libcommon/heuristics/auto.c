/* Picks the way to a choice and a bound. Where balls are small they stand in for the matrix, and where they would be
 * large the candidates are generated. Where a site has many customers, groups of them come first. A time
 * limit scales the budget by a nominal speed, never by the clock, so a run that ends in time can be repeated. */
#include "libcommon/balls/group_pricing.h"
#include "libcommon/base/tuning.h"
#include "libcommon/bound/generation.h"
#include "libcommon/heuristics/heuristics.h"
#include "libcommon/heuristics/steps.h"

/* Without a time limit, the nominal seconds allowed for filling the balls, or for the first rounds of generation. More
 * gives larger problems a better answer and bound, after a longer wait. */
static const double USUAL_SECONDS = 60;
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
/* The memory and the work that solving takes for each group. Less allows more groups, which are likelier to run out. */
static const double GROUP_BYTES = 1000, GROUP_WORK = 800 * VISIT_TICKS;
/* Where the limits allow fewer groups than this for each site, a quick swap search does better. */
static const double LEAST_GROUPS_PER_SITE = 6;
/* Where the limits are tight for everyone, groups are used however small, down to this many customers each. */
static const double TIGHT_GROUP = 3;
/* Among points, each level has this many times the groups of the last. */
static const double LEVEL_GROWTH = 4;

typedef struct {
    double allowed, building, pricing;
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
    WorkBudget budget = {.allowed = run_ticks(instance->run, USUAL_SECONDS)};
    const Hierarchy *hierarchy = hierarchy_for(instance->trips, forecast.work);
    trips_use_index(instance->trips, hierarchy, forecast.work / instance->customer_count);
    const double speedup = space->traits.kind == SPACE_POINTS ? POINTS_SPEEDUP : WALK_SPEEDUP;
    budget.building = hierarchy ? hierarchy_building_work(space, instance->run) : 0;
    budget.pricing = forecast.work / (hierarchy ? SWEEP_SPEEDUP : speedup);
    return budget;
}

/* Among points the groups' own prices are nearly exact. In a network they lose some per cent, so they come first only
 * where pricing everyone is much work. Without them the multipliers are then scaled down, as a ball grows with about
 * the square of its radius. */
static void price_within_budget(Incumbent *incumbent, Generation *generation, WorkBudget budget, double *multipliers) {
    const Instance *instance = incumbent->instance;
    const Groups *groups = suits_group_pricing(instance->trips) ? generation->prices.groups : NULL;
    const double share = tuning.first_pricing_share * budget.allowed / (budget.pricing + 1);
    if (groups && (!groups->offsets || share < 1)) {
        generation->trusts_groups = true;
        incumbent_price(incumbent, generation, multipliers);
        generation->trusts_groups = false;
        const bool has_time = isfinite(instance->run->limits.time_limit) || budget.pricing <= budget.allowed;
        if (!groups->offsets || !has_time || incumbent_is_proven(incumbent)) return;
    }
    for (uint32_t j = 0; !groups && share < 1 && j < instance->customer_count; j++) multipliers[j] *= sqrt(share);
    incumbent_price(incumbent, generation, multipliers);
}

/* Solves on groups, and prices on everyone. In a network that pricing is most of the work, so there is one level. Among
 * points the next level's groups do the pricing, and levels follow until the gap is closed or they are too large. */
static void climb_groups(Incumbent *incumbent, Generation *generation, WorkBudget budget, Groups *groups) {
    const Instance *instance = incumbent->instance;
    const double p = instance->trips->districts;
    const double fitting =
        fmin((double)run_memory_left(instance->run) / GROUP_BYTES, (budget.allowed - budget.building) / GROUP_WORK);
    const bool is_tight = fitting < instance->customer_count;
    const double most = fmin(fitting, instance->customer_count / (is_tight ? TIGHT_GROUP : tuning.group_customers));
    double count = fmin(fmax(tuning.groups_per_site * p, tuning.least_groups), is_tight ? most : INFINITY);
    if (count > most || fitting < LEAST_GROUPS_PER_SITE * p || run_must_stop(instance->run)) return;
    *groups = groups_form(instance->trips, (uint32_t)count);
    const bool has_levels = !groups->offsets && suits_group_pricing(instance->trips);
    double *multipliers = NEW(double, instance->customer_count);
    while (groups->leaders.count <= instance->customer_count / 2 && solve_on_groups(incumbent, groups, multipliers)) {
        incumbent->approach = "groups of customers";
        count *= LEVEL_GROWTH;
        if (has_levels && !run_must_stop(instance->run)) {
            groups_free(groups);
            *groups = groups_form(instance->trips, (uint32_t)fmin(count, instance->customer_count));
        }
        generation->prices.groups = groups;
        price_within_budget(incumbent, generation, budget, multipliers);
        if (!has_levels || count > most || incumbent_is_proven(incumbent) || run_must_stop(instance->run)) break;
    }
    release(multipliers);
}

/* The last resort, in little memory: swaps by searching afresh, and one pricing of guessed multipliers. */
static void solve_without_balls(Incumbent *incumbent, Generation *generation, WorkBudget budget) {
    Incumbent first = first_incumbent(incumbent->instance, NULL, incumbent->choice);
    incumbent_keep_if_cheaper(incumbent, first.choice, first.cost);
    if (incumbent->bound == 0) price_within_budget(incumbent, generation, budget, first.multipliers);
    incumbent_close(&first);
}

/* A district's radius, and so a multiplier, goes with the square root of its area. */
static void carry_over(Incumbent *incumbent, Generation *generation, const Incumbent *earlier) {
    const Trips *trips = incumbent->instance->trips;
    const double growth = sqrt((trips->districts + 1.0) / trips->districts);
    for (uint32_t j = 0; j < trips->customers.count; j++)
        incumbent->multipliers[j] = MIN(growth * earlier->multipliers[j], trips->fallback_costs[j]);
    memcpy(incumbent->fractions, earlier->fractions, trips->sites->count * sizeof(double));
    double *multipliers = duplicate(incumbent->multipliers, trips->customers.count, sizeof(double));
    incumbent_price(incumbent, generation, multipliers);
    release(multipliers);
}

static void solve_by_generation(Incumbent *incumbent, Balls *balls, const Instance *instance,
                                HeuristicSettings settings, BallForecast forecast) {
    Run *const run = instance->run;
    const WorkBudget budget = index_and_budget(instance, forecast);
    const bool is_slow =
        budget.building + 2 * (budget.pricing + ROUND_WORK * instance->customer_count) > budget.allowed;
    const bool is_endless = settings.is_for_proof || isfinite(run->limits.time_limit);
    incumbent_open(incumbent, instance, NULL, instance->start);
    incumbent->approach = instance->trips->hierarchy ? "generated candidates in the hierarchy" : "generated candidates";
    Groups groups = {0};
    Generation generation;
    generation_open(&generation, instance->trips, instance_opening(instance));
    generation.keeps_all_sites = settings.keeps_all_sites;
    if (settings.earlier) carry_over(incumbent, &generation, settings.earlier);
    if (incumbent->bound == 0 && instance->problem->space->traits.kind != SPACE_COSTS)
        climb_groups(incumbent, &generation, budget, &groups);
    if (is_slow && incumbent->bound == 0 && !run_must_stop(run)) solve_without_balls(incumbent, &generation, budget);
    if (!run_must_stop(run) && !incumbent_is_proven(incumbent) && (!is_slow || is_endless)) {
        solve_in_rounds(incumbent, &generation, incumbent->bound > 0, settings);
        if (run->stop == STOP_MEMORY) solve_without_balls(incumbent, &generation, budget);
    }
    const bool holds_the_rest = few_are_live(&generation, incumbent) && !settings.is_for_proof;
    balls_open_live(balls, &generation, incumbent->choice);
    generation_close(&generation);
    groups_free(&groups);
    if (holds_the_rest && incumbent_goes_on(incumbent))
        incumbent_raise_bound(incumbent, "bounding",
                              improve_incumbent(incumbent, balls, settings.effort, settings.anneals));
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
