/* Swap search gives a choice, whose distances give the first multipliers. As the ascent improves them, the sites that
 * the relaxation favours give better choices. The wider the gap between cost and bound, the more work is allowed. */
#include "libcommon/base/tuning.h"
#include "libcommon/heuristics/core_search.h"
#include "libcommon/heuristics/steps.h"

/* The first swap search tries only a sample of the sites: this many for each site to open. */
enum { SAMPLED_PER_SITE = 8 };
/* Sampled sites on top of those, so that a small p has enough to choose from. */
enum { EXTRA_SAMPLED = 40 };
/* The first swap search ends with a pass that lowers the cost by less than this part of it. */
static const double ROUGH_GAIN = 0.02;
/* A first multiplier lies this far from the cost of the customer's nearest site toward that of its second. It is short
 * of half, since a ball that is too small costs less than one that is too large. */
static const double MIDWAY = 0.4;

/* Ascent steps before the first search of the core. Each later search waits until the steps have tripled. */
enum { FIRST_STEPS = 40 };
/* The most ascent steps at effort 1. */
static const double MOST_STEPS = 3000;
/* The work of the ascent at effort 1, and of annealing again. */
static const double LEAST_WORK = 4e8;
/* Above this relative gap between cost and bound, the work allowed grows in proportion to the gap. */
static const double SMALL_GAP = 1e-4;
/* However wide the gap, the work allowed grows by at most this factor. */
static const double MOST_WORK_FACTOR = 25;

/* Rounds of annealing in a row that may fail before a pass ends, at effort 1 or more. */
static const double PATIENCE = 3;
/* Sites in the core for each site to open, at first. A broader core holds better choices, but is slower to search. */
enum { BREADTH = 5 };
/* The broadest that the core becomes in later passes of annealing. */
enum { MOST_BREADTH = 12 };
/* Swaps tried for each site of the core in the first pass of annealing. More cool it more slowly. */
enum { SCANS = 60 };

/* Where demand is even, the best multiplier is the radius of a site's district: about midway between a customer's
 * two nearest sites. */
static void guess_multipliers(const Swaps *swaps, double *multipliers) {
    for (uint32_t j = 0; j < swaps->instance->customer_count; j++) {
        const double *cost = swaps->nearest[j].cost;
        const double rise = cost[1] < swaps->instance->penalty ? cost[1] - cost[0] : cost[0];
        multipliers[j] = MIN(cost[0] + MIDWAY * rise, cost[1]);
    }
}

void guess_multipliers_for(Incumbent *incumbent) {
    Swaps swaps;
    swaps_open(&swaps, incumbent->instance, NULL);
    swaps_set_choice(&swaps, incumbent->choice);
    guess_multipliers(&swaps, incumbent->multipliers);
    swaps_close(&swaps);
}

Incumbent first_incumbent(const Instance *instance, Balls *balls, const uint32_t *choice) {
    Swaps swaps;
    swaps_open(&swaps, instance, balls);
    uint32_t *sample = NULL;
    if (swaps.member_count == instance->site_count) {
        swaps.members = sample = NEW(uint32_t, instance->site_count);
        const uint32_t count = choice_sites(instance, choice, sample);
        swaps.member_count = (uint32_t)MIN(instance->site_count, (uint64_t)SAMPLED_PER_SITE * count + EXTRA_SAMPLED);
        Random random = random_stream(instance->run->limits.seed, 1);
        if (!run_must_stop(instance->run)) instance_draw(instance, sample, count, swaps.member_count, &random);
    }
    swaps_set_choice(&swaps, choice);
    if (!run_must_stop(instance->run)) swaps_descend_until(&swaps, ROUGH_GAIN);
    Incumbent incumbent;
    incumbent_open(&incumbent, instance, balls, choice);
    const uint32_t *found = swaps.open_sites.choice;
    incumbent_keep_if_cheaper(&incumbent, found, instance_score(instance, found, instance->p, NULL));
    guess_multipliers(&swaps, incumbent.multipliers);
    swaps_close(&swaps);
    release(sample);
    return incumbent;
}

/* Whether the bound is as near to the cost as was asked, or the run must stop. */
static bool may_stop(const Incumbent *incumbent, const BallAscent *ascent) {
    return ascent->bound >= incumbent->limit || run_must_stop(incumbent->instance->run);
}

static double work_allowed(const Incumbent *incumbent, const BallAscent *ascent, double effort) {
    const double factor = (incumbent->cost - ascent->bound) / incumbent->cost / SMALL_GAP;
    return effort * LEAST_WORK * MAX(1, MIN(factor, MOST_WORK_FACTOR));
}

/* Runs the ascent, and pauses at ever longer intervals to search the core for a better choice. */
static void raise_bound(Incumbent *incumbent, BallAscent *ascent, double effort, uint64_t *stream) {
    bool rising = true;
    for (uint32_t steps = 0, next_search = FIRST_STEPS; rising && !may_stop(incumbent, ascent);) {
        rising = ball_ascent_raise(ascent, incumbent->cost, FIRST_STEPS / 2);
        steps += FIRST_STEPS / 2;
        rising &= steps < 3 * FIRST_STEPS || (steps < MOST_STEPS * effort &&
                                              (double)ascent->ascent.work < work_allowed(incumbent, ascent, effort));
        if ((rising && steps < next_search) || may_stop(incumbent, ascent)) continue;
        search_core(incumbent, ascent, (CoreSettings){.patience = 1, .breadth = BREADTH, .stream = (*stream)++});
        next_search *= 3;
    }
}

/* Each pass has a broader core and cools more slowly than the last. */
void anneal_core(Incumbent *incumbent, const BallAscent *ascent, double effort, uint64_t *stream) {
    CoreSettings settings = {.patience = PATIENCE * MIN(effort, 1), .breadth = BREADTH, .scans = SCANS};
    double work = 0;
    for (uint32_t pass = 1; !may_stop(incumbent, ascent); pass++) {
        settings.work = work_allowed(incumbent, ascent, effort) - work;
        if (settings.work <= 0) break;
        settings.stream = (*stream)++;
        const double before = incumbent->cost;
        work += search_core(incumbent, ascent, settings);
        const bool was_cheap = pass == 1 && work < effort * LEAST_WORK / 8;
        if (incumbent->cost == before && exp2(pass - 1) >= effort && !was_cheap) break;
        settings.breadth = MIN(settings.breadth + 1, MOST_BREADTH);
        settings.scans *= 1.5;
    }
}

double improve_incumbent(Incumbent *incumbent, Balls *balls, double effort, bool anneals) {
    const Instance *instance = incumbent->instance;
    balls_grow(balls, incumbent->multipliers);
    BallAscent ascent;
    ball_ascent_open(&ascent, balls, instance_opening(instance), incumbent->multipliers);
    ball_ascent_window(&ascent, 0, INFINITY);
    uint64_t stream = 0;
    for (double stage = MIN(effort, 1); stage <= effort && !may_stop(incumbent, &ascent); stage *= STAGE_GROWTH) {
        raise_bound(incumbent, &ascent, stage, &stream);
        if (anneals) anneal_core(incumbent, &ascent, stage, &stream);
    }
    if (balls->out_of_memory && !may_stop(incumbent, &ascent)) run_stop(instance->run, STOP_MEMORY);
    const double bound = MAX(ascent.bound, 0);
    incumbent_set_cost(incumbent, instance_score(instance, incumbent->choice, instance->p, NULL));
    memcpy(incumbent->multipliers, ascent.multipliers, instance->customer_count * sizeof(double));
    memcpy(incumbent->fractions, ascent.fractions, instance->site_count * sizeof(double));
    ball_ascent_close(&ascent);
    return bound;
}

double solve_with_balls(Incumbent *incumbent, Balls *balls, const Instance *instance, HeuristicSettings settings,
                        BallForecast forecast) {
    balls_open(balls, instance->trips);
    if (!instance_has_choice(instance) || !instance->customer_count) {
        incumbent_open(incumbent, instance, balls, instance->start);
        return instance_score(instance, instance->start, instance->p, incumbent->multipliers);
    }
    const bool small =
        forecast.work < tuning.swap_ball_visits * VISIT_TICKS * instance->problem->space->traits.node_count &&
        forecast.entries * SWAP_BYTES < (double)run_memory_left(instance->run);
    *incumbent = first_incumbent(instance, small ? balls : NULL, instance->start);
    incumbent_use_balls(incumbent, balls);
    balls->out_of_memory = false;
    return improve_incumbent(incumbent, balls, settings.effort, settings.anneals);
}
