/* Drives the ascent of ascent.h over balls that grow. Where sites are many, the steps look only at an active set of
 * them. A bound among those is not valid for the rest, so a regular review of all sites gives the true bound and renews
 * the set. */
#include "libcommon/bound/ball_ascent.h"

#include "libcommon/bound/ascent.h"

#include <assert.h>

/* Steps between reviews. A review costs a pass over all sites, but without one the active set goes stale. */
enum { REVIEW_STEPS = 20 };
/* For this many steps the multipliers move fast, and the active set is renewed more eagerly. */
enum { EARLY_STEPS = 40 };
/* Steps between reviews during the early steps. */
enum { EARLY_REVIEW_STEPS = 10 };
/* During the early steps every active site has a sizeable fraction, and some must make way all the same. This is the
 * chance that such a site is sure of its place at a review. */
static const double EARLY_KEPT = 0.8;

/* Progress is judged over windows of this many steps. */
enum { WINDOW_STEPS = 60 };
/* A window has stalled if the bound rose by less than this part of the gap that remains. */
static const double LEAST_PROGRESS = 0.01;
/* The ascent ends after this many stalled windows in a row. More would buy a slightly better bound with time. */
enum { MOST_STALLED_WINDOWS = 2 };

/* Active sites for each site to open. Fewer make steps cheaper, but may miss sites that matter. */
enum { ACTIVE_PER_SITE = 20 };
/* Active sites on top of those, so that a small p has enough to choose from. */
enum { EXTRA_ACTIVE = 150 };
/* At least one site in this many is active. */
enum { MOST_SITES_PER_ACTIVE = 16 };
/* Up to this many ball entries all sites are active, since a pass is too cheap to repay copying the balls. */
enum { MANY_ENTRIES = 1 << 20 };
/* Nor does copying them repay unless at most one site in this many is active. */
enum { LEAST_SITES_PER_ACTIVE = 3 };
/* The work of ranking a site for the active set, in ball entries. */
enum { RANKING_WORK = 16 };

/* A ball that holds a multiplier back grows to this many times it. More means fewer growths, but larger balls. */
static const double BALL_GROWTH = 1.1;

struct LagrangeState {
    Ascent ascent;
    Balls active;    /* the active sites' balls; open only while `stepping` points here */
    Balls *stepping; /* what the steps pass over: `active`, or the caller's balls */
    /* the multipliers with the best bound among the active sites since the last review */
    double *best_trial;
    double best_trial_bound; /* that bound */
    double window_start;     /* the bound when the current window of steps began */
    uint32_t stalled_windows;
};

void lagrange_keep_if_better(Lagrange *lagrange, const double *multipliers, const SiteProfits *profits, double bound) {
    const Balls *balls = lagrange->balls;
    if (bound <= lagrange->bound) return;
    lagrange->bound = bound;
    memcpy(lagrange->multipliers, multipliers, balls->instance->customer_count * sizeof(double));
    for (uint32_t i = 0; i < balls->member_count; i++)
        lagrange->profits[balls->members[i]] =
            profits->of[balls->members[i]] - instance_opening_cost(balls->instance, balls->members[i]);
    memcpy(lagrange->choice, profits->best_sites, profits->best.size * sizeof *lagrange->choice);
    choice_truncate(balls->instance, lagrange->choice, (uint32_t)profits->best.size);
}

static uint32_t active_count(const Lagrange *lagrange) {
    const Balls *balls = lagrange->balls;
    const uint64_t wanted = MAX(ACTIVE_PER_SITE * (uint64_t)lagrange->state->ascent.fractions.total + EXTRA_ACTIVE,
                                balls->member_count / MOST_SITES_PER_ACTIVE);
    const bool repays = LEAST_SITES_PER_ACTIVE * wanted < balls->member_count && balls->entries > MANY_ENTRIES;
    return repays ? (uint32_t)wanted : balls->member_count;
}

/* Picks the next active set: the sites whose fraction is well above the floor, and then those of greatest profit.
 * Before the first step the profits are scaled at random, to spread the set out. The caller releases the array. */
static uint32_t *choose_active(const Lagrange *lagrange, uint32_t count) {
    const Balls *balls = lagrange->balls;
    const LagrangeState *state = lagrange->state;
    assert(count >= instance_least_open(balls->instance) && count < balls->member_count);
    Random random = {state->ascent.steps};
    Keyed *ranking = NEW(Keyed, balls->member_count);
    for (uint32_t i = 0; i < balls->member_count; i++) {
        const uint32_t site = balls->members[i];
        const double profit = state->ascent.profits.of[site] * (state->ascent.steps ? 1 : random_unit(&random)) -
                              instance_opening_cost(balls->instance, site);
        const bool keeps_place = fraction_is_above_floor(&state->ascent.fractions, site) &&
                                 (state->ascent.steps > EARLY_STEPS || random_unit(&random) < EARLY_KEPT);
        ranking[i] = (Keyed){(float)(keeps_place ? -INFINITY : -profit), site};
    }
    sort_keyed(ranking, balls->member_count);
    uint32_t *members = NEW(uint32_t, count);
    for (uint32_t i = 0; i < count; i++) members[i] = ranking[i].item;
    release(ranking);
    sort_distinct(members, count);
    return members;
}

static void close_active(Lagrange *lagrange) {
    if (lagrange->state->stepping == &lagrange->state->active) balls_close(&lagrange->state->active);
    lagrange->state->stepping = lagrange->balls;
}

/* Without room for the active sites' own balls, all sites are active. */
static void renew_active(Lagrange *lagrange) {
    LagrangeState *const state = lagrange->state;
    const uint32_t count = active_count(lagrange);
    close_active(lagrange);
    if (count == lagrange->balls->member_count) return;
    uint32_t *members = choose_active(lagrange, count);
    balls_open_within(&state->active, lagrange->balls, members, count);
    state->stepping = &state->active;
    if (state->active.out_of_memory) close_active(lagrange);
    release(members);
    state->ascent.work += lagrange->balls->entries + RANKING_WORK * (uint64_t)lagrange->balls->member_count;
}

/* Grows each ball whose customer's multiplier has reached the ball's `beyond`, and so cannot rise further. */
static void grow_binding_balls(const Lagrange *lagrange) {
    const LagrangeState *state = lagrange->state;
    const uint32_t count = lagrange->balls->instance->customer_count;
    double *reaches = NEW(double, count);
    for (uint32_t j = 0; j < count; j++)
        reaches[j] = state->ascent.multipliers[j] >= lagrange->balls->of[j].beyond
                         ? state->ascent.multipliers[j] * BALL_GROWTH
                         : -1;
    balls_grow(lagrange->balls, reaches);
    release(reaches);
}

/* Finds the true bound of the best recent multipliers, grows the balls, and renews the active set and the scales. */
static void review(Lagrange *lagrange) {
    LagrangeState *const state = lagrange->state;
    Ascent *const ascent = &state->ascent;
    if (state->stepping != lagrange->balls || !ascent->steps) {
        const CostLists all = lists_of_balls(lagrange->balls);
        lagrange_keep_if_better(lagrange, state->best_trial, &ascent->profits,
                                profits_compute(&ascent->profits, &all, state->best_trial, NULL, &ascent->work));
    }
    state->best_trial_bound = -INFINITY;
    if (ascent->steps) grow_binding_balls(lagrange);
    renew_active(lagrange);
    /* Once the run must stop no step follows, and the active sites' balls may be too small for the multipliers. */
    if (run_must_stop(lagrange->balls->instance->run)) return;
    const CostLists all = lists_of_balls(lagrange->balls), active = lists_of_balls(state->stepping);
    ascent_prepare(ascent, &all, &active, lagrange->balls->instance->problem->demand.weights);
}

void lagrange_open(Lagrange *lagrange, Balls *balls, const double *multipliers) {
    const uint32_t customers = balls->instance->customer_count, sites = balls->instance->site_count;
    assert(balls->instance->p >= 1);
    LagrangeState *const state = NEW(LagrangeState, 1);
    *state = (LagrangeState){.stepping = balls};
    balls_grow(balls, multipliers);
    const CostLists lists = lists_of_balls(balls);
    ascent_open(&state->ascent, &lists, multipliers);
    *lagrange = (Lagrange){balls,
                           NEW(double, customers),
                           -INFINITY,
                           NEW_ZEROED(double, sites),
                           NEW(uint32_t, balls->instance->p),
                           state->ascent.fractions.averages,
                           state};
    state->best_trial = duplicate(state->ascent.multipliers, customers, sizeof(double));
    review(lagrange);
    state->window_start = lagrange->bound;
}

void lagrange_close(Lagrange *lagrange) {
    LagrangeState *const state = lagrange->state;
    close_active(lagrange);
    ascent_close(&state->ascent);
    void *const arrays[] = {state->best_trial, state, lagrange->multipliers, lagrange->profits, lagrange->choice};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) release(arrays[i]);
}

static void take_step(Lagrange *lagrange) {
    LagrangeState *const state = lagrange->state;
    const CostLists active = lists_of_balls(state->stepping);
    const double bound = ascent_step(&state->ascent, &active);
    if (state->stepping == lagrange->balls) {
        lagrange_keep_if_better(lagrange, state->ascent.multipliers, &state->ascent.profits, bound);
    } else if (bound > state->best_trial_bound) {
        state->best_trial_bound = bound;
        memcpy(state->best_trial, state->ascent.multipliers,
               lagrange->balls->instance->customer_count * sizeof(double));
    }
    if (state->ascent.steps % (state->ascent.steps < EARLY_STEPS ? EARLY_REVIEW_STEPS : REVIEW_STEPS) == 0)
        review(lagrange);
}

bool lagrange_ascend(Lagrange *lagrange, double cost, uint32_t steps) {
    const Instance *instance = lagrange->balls->instance;
    LagrangeState *const state = lagrange->state;
    const double limit = problem_objective_limit(instance->problem, cost);
    for (; lagrange->bound < limit && state->stalled_windows < MOST_STALLED_WINDOWS && !run_must_stop(instance->run);
         steps--) {
        if (!steps) return true;
        take_step(lagrange);
        run_report(instance->run, "bounding", cost, MAX(lagrange->bound, 0));
        if (state->ascent.steps % WINDOW_STEPS) continue;
        const bool stalled = lagrange->bound - state->window_start < LEAST_PROGRESS * (cost - lagrange->bound);
        state->stalled_windows = stalled ? state->stalled_windows + 1 : 0;
        state->window_start = lagrange->bound;
    }
    return false;
}

uint64_t lagrange_work(const Lagrange *lagrange) {
    return lagrange->state->ascent.work;
}
