#include "libcommon/bound/ball_ascent.h"

/* Steps between two growths of the balls. The first few windows, in which the multipliers move fast, are half as long.
 */
enum { WINDOW_STEPS = 20, EARLY_STEPS = 40 };
/* Progress is judged over periods of this many steps. */
enum { PERIOD_STEPS = 60 };
/* A period has stalled if the bound rose by less than this part of the gap that remains. */
static const double LEAST_PROGRESS = 0.01;
/* The ascent ends after this many stalled periods in a row. More would buy a slightly better bound with time. */
enum { MOST_STALLED_PERIODS = 2 };
/* A ball that holds a multiplier back grows to this many times it. More means fewer growths, but larger balls. */
static const double BALL_GROWTH = 1.1;

static void keep_if_better(BallAscent *self, double bound) {
    const Balls *balls = self->balls;
    const SiteProfits *profits = &self->ascent.profits;
    if (bound <= self->bound) return;
    self->bound = bound;
    memcpy(self->multipliers, self->ascent.multipliers, balls->trips->customers.count * sizeof(double));
    for (const uint32_t *site = balls->members; site < balls->members + balls->member_count; site++)
        self->profits[*site] = profits->of[*site] - (self->opening.costs ? self->opening.costs[*site] : 0);
    const CostLists lists = lists_of_balls(balls, self->opening);
    for (uint32_t slot = profits_best_sites(profits, &lists, self->choice); slot < self->opening.most; slot++)
        self->choice[slot] = NO_SITE;
}

void ball_ascent_open(BallAscent *self, Balls *balls, Opening opening, const double *multipliers) {
    assert(opening.most >= 1);
    *self = (BallAscent){.balls = balls,
                         .opening = opening,
                         .multipliers = NEW(double, balls->trips->customers.count),
                         .bound = -INFINITY,
                         .profits = NEW_ZEROED(double, balls->trips->sites->count),
                         .choice = NEW(uint32_t, opening.most)};
    const CostLists lists = lists_of_balls(balls, opening);
    ascent_open(&self->ascent, &lists, multipliers);
    self->fractions = self->ascent.fractions.averages;
}

void ball_ascent_close(BallAscent *self) {
    ascent_close(&self->ascent);
    RELEASE(self->multipliers, self->profits, self->choice);
}

void ball_ascent_window(BallAscent *self, uint32_t steps, double limit) {
    const Trips *trips = self->balls->trips;
    const CostLists lists = lists_of_balls(self->balls, self->opening);
    keep_if_better(self, ascent_prepare(&self->ascent, &lists, trips->customers.weights));
    for (; steps && self->bound < limit && !run_must_stop(trips->run); steps--)
        keep_if_better(self, ascent_step(&self->ascent, &lists));
}

/* Grows each ball whose customer's multiplier has reached the ball's `beyond`, and so cannot rise further. */
static void grow_binding_balls(const BallAscent *self) {
    const uint32_t count = self->balls->trips->customers.count;
    const double *multipliers = self->ascent.multipliers;
    double *reaches = NEW(double, count);
    for (uint32_t j = 0; j < count; j++)
        reaches[j] = multipliers[j] >= self->balls->of[j].beyond ? multipliers[j] * BALL_GROWTH : -1;
    balls_grow(self->balls, reaches);
    release(reaches);
}

bool ball_ascent_raise(BallAscent *self, double cost, uint32_t steps) {
    const Trips *trips = self->balls->trips;
    const double limit = problem_objective_limit(trips->problem, cost);
    if (!self->ascent.steps) self->period_start = self->bound;
    for (const uint32_t end = self->ascent.steps + steps;
         self->bound < limit && self->stalled_periods < MOST_STALLED_PERIODS && !run_must_stop(trips->run);) {
        if (self->ascent.steps >= end) return true;
        if (self->ascent.steps) grow_binding_balls(self);
        ball_ascent_window(self, self->ascent.steps < EARLY_STEPS ? WINDOW_STEPS / 2 : WINDOW_STEPS, limit);
        run_report(trips->run, "bounding", cost, MAX(self->bound, 0));
        if (self->ascent.steps % PERIOD_STEPS) continue;
        const bool stalled = self->bound - self->period_start < LEAST_PROGRESS * (cost - self->bound);
        self->stalled_periods = stalled ? self->stalled_periods + 1 : 0;
        self->period_start = self->bound;
    }
    return false;
}
