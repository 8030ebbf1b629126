/* The core is the sites that have a fraction in the relaxation, filled up with those of greatest profit. Several
 * independent searches, the walkers, each round the fractions to a choice and anneal it over the core. Partition
 * crossover then gives the best choice whatever regions a walker serves more cheaply. The number of walkers does not
 * depend on the threads, and they are merged in order. */
#include "libcommon/heuristics/core_search.h"

#include "libcommon/balls/frozen.h"
#include "libcommon/base/tuning.h"
#include "libcommon/heuristics/steps.h"

#include <assert.h>

/* Independent annealing runs in a round. More give the crossover more to choose from, and use more threads. */
enum { MOST_WALKERS = 4 };
/* The memory allowed for a walker, for each entry of the core's balls. */
enum { WALKER_BYTES = 64 };
/* Entries added to that count, to cover what even the smallest balls reserve. */
enum { EXTRA_ENTRIES = 256 };
/* The balls are never frozen if filling them took less work than this, as on small networks. */
static const double LEAST_FROZEN_WORK = 10000 * VISIT_TICKS;
/* The work of a scan, which tries each site of the core once, in ascent steps over as many entries. */
static const double SCAN_WORK = 2;
/* The work of a walker's start and of its swap descents, in scans. */
static const double DESCENT_SCANS = 20;
/* Sites in the core on top of `breadth` for each site to open, so that a small p has enough to choose from. */
enum { EXTRA_MEMBERS = 100 };
/* Up to this much is added at random to each fraction before rounding, so that the walkers start apart. */
static const double NOISE = 0.3;
/* No one starting temperature suits all problems, so each walker draws its own. This is the lowest. */
static const double LEAST_HEAT = 0.3;
/* The highest starting temperature that a walker can draw. */
static const double MOST_HEAT = 1.1;

typedef struct {
    Balls own, *balls; /* `balls` is `own`, or the search's balls where those are frozen */
    Swaps swaps;
    Random random;
} CoreWalker;

typedef struct {
    const BallAscent *ascent;
    Balls balls;
    Swaps best; /* holds the best choice */
    CoreWalker walkers[MOST_WALKERS];
    uint32_t walker_count;
    uint64_t trials; /* swaps that each walker tries in a round; 0 for a plain descent */
} CoreSearch;

/* Picks the core's sites, which the caller releases. A site is left out if its profit alone shows that it cannot be in
 * a better choice. */
static uint32_t *choose_members(const Incumbent *incumbent, const BallAscent *ascent, CoreSettings settings,
                                uint32_t *count) {
    const Balls *balls = ascent->balls;
    const Instance *instance = incumbent->instance;
    uint32_t *members = NEW(uint32_t, balls->member_count + 2 * (size_t)instance->p);
    const uint32_t p = choice_sites(instance, incumbent->choice, members);
    const uint32_t chosen = p + choice_sites(instance, ascent->choice, members + p);
    double least_chosen = instance->optional ? 0 : INFINITY;
    for (uint32_t i = p; i < chosen; i++) least_chosen = MIN(least_chosen, ascent->profits[members[i]]);
    const double gap = incumbent->cost - ascent->bound;
    Keyed *ranking = NEW(Keyed, balls->member_count);
    uint32_t ranked = 0;
    for (uint32_t i = 0; i < balls->member_count; i++) {
        const uint32_t site = balls->members[i];
        const double shortfall = least_chosen - ascent->profits[site], fraction = ascent->fractions[site];
        if (shortfall <= gap)
            ranking[ranked++] = (Keyed){fraction > LEAST_FRACTION ? -fraction : MAX(shortfall, 0), site};
    }
    sort_keyed(ranking, ranked);
    const uint32_t taken =
        (uint32_t)MIN(ranked, (uint64_t)settings.breadth * p + (settings.is_narrow ? 0 : EXTRA_MEMBERS));
    for (uint32_t i = 0; i < taken; i++) members[chosen + i] = ranking[i].item;
    release(ranking);
    *count = sort_distinct(members, chosen + taken);
    return members;
}

/* p, or where that is free, the sum of the fractions, rounded up or down at random. */
static uint32_t rounded_count(CoreWalker *walker, const double *fractions) {
    const Balls *balls = walker->balls;
    const Instance *instance = walker->swaps.instance;
    if (!instance->optional) return instance->p;
    double total = random_unit(&walker->random);
    for (uint32_t i = 0; i < balls->member_count; i++) total += fractions[balls->members[i]];
    return (uint32_t)MAX(MIN(total, MIN(instance->p, balls->member_count)), instance_least_open(instance));
}

/* Opens the sites of greatest fraction, after some noise. */
static void round_fractions(CoreWalker *walker, const double *fractions) {
    const Balls *balls = walker->balls;
    Keyed *ranking = NEW(Keyed, balls->member_count);
    for (uint32_t i = 0; i < balls->member_count; i++)
        ranking[i] = (Keyed){NOISE * random_unit(&walker->random) - fractions[balls->members[i]], balls->members[i]};
    sort_keyed(ranking, balls->member_count);
    uint32_t *choice = NEW(uint32_t, walker->swaps.instance->p);
    const uint32_t count = rounded_count(walker, fractions);
    for (uint32_t slot = 0; slot < count; slot++) choice[slot] = ranking[slot].item;
    choice_truncate(walker->swaps.instance, choice, count);
    swaps_set_choice(&walker->swaps, choice);
    RELEASE(choice, ranking);
}

static void run_walker(void *context, size_t index, uint32_t worker) {
    (void)worker;
    CoreSearch *const search = context;
    CoreWalker *const walker = &search->walkers[index];
    round_fractions(walker, search->ascent->fractions);
    if (search->trials) {
        anneal(&walker->swaps, &walker->random, search->trials,
               LEAST_HEAT * pow(MOST_HEAT / LEAST_HEAT, random_unit(&walker->random)));
    } else {
        swaps_descend(&walker->swaps);
    }
}

/* Returns whether the cost fell. */
static bool keep_best(CoreSearch *search, Incumbent *incumbent) {
    const Instance *instance = search->best.instance;
    const uint32_t *choice = search->best.open_sites.choice;
    const double cost = search->balls.frozen ? instance_score(instance, choice, instance->p, NULL) : search->best.cost;
    return incumbent_keep_if_cheaper(incumbent, choice, cost);
}

static bool must_freeze(const Balls *whole) {
    const Traits *traits = &whole->trips->problem->space->traits;
    if (whole->trips->searches_from_sites) return true;
    return traits->kind == SPACE_NETWORK &&
           (double)whole->work > tuning.frozen_ball_visits * VISIT_TICKS * traits->node_count + LEAST_FROZEN_WORK;
}

static void open_balls(CoreSearch *search, const Incumbent *incumbent, CoreSettings settings) {
    Balls *const whole = search->ascent->balls;
    uint32_t count = 0;
    uint32_t *members = choose_members(incumbent, search->ascent, settings, &count);
    if (must_freeze(whole)) {
        balls_open_frozen(&search->balls, whole, members, count, incumbent->choice, incumbent->instance->p);
    } else {
        balls_open_within(&search->balls, whole, members, count);
    }
    release(members);
}

/* Only as many walkers as are sure to fit run side by side, since they reserve memory in any order. */
static void open_walkers(CoreSearch *search, CoreSettings settings) {
    const Instance *instance = search->best.instance;
    const size_t fitting = run_memory_left(instance->run) / WALKER_BYTES / (search->balls.entries + EXTRA_ENTRIES);
    search->walker_count = (uint32_t)MAX(1, MIN(fitting, settings.scans > 0 ? MOST_WALKERS : 2));
    for (uint32_t i = 0; i < search->walker_count; i++) {
        CoreWalker *const walker = &search->walkers[i];
        walker->balls = search->balls.frozen ? &search->balls : &walker->own;
        if (!search->balls.frozen)
            balls_open_within(&walker->own, &search->balls, search->balls.members, search->balls.member_count);
        swaps_open(&walker->swaps, instance, walker->balls);
        walker->random = random_stream(instance->run->limits.seed, (settings.stream + 1) * MOST_WALKERS + i);
    }
    const double affordable = settings.work / search->walker_count / (double)(search->balls.entries + 1) / SCAN_WORK;
    search->trials = (uint64_t)(MIN(settings.scans, affordable) * search->balls.member_count);
}

static void close_walkers(CoreSearch *search) {
    for (uint32_t i = 0; i < search->walker_count; i++) {
        swaps_close(&search->walkers[i].swaps);
        search->balls.out_of_memory |= search->walkers[i].balls->out_of_memory;
        if (!search->balls.frozen) balls_close(&search->walkers[i].own);
    }
}

static double run_rounds(CoreSearch *search, Incumbent *incumbent, CoreSettings settings) {
    const Instance *instance = search->best.instance;
    const double scans = (double)search->trials / search->balls.member_count + DESCENT_SCANS;
    double work = 0;
    for (uint32_t failures = 0; failures < settings.patience && work <= settings.work;) {
        if (search->ascent->bound >= problem_objective_limit(instance->problem, incumbent->cost) ||
            run_must_stop(instance->run))
            break;
        parallel_for(search->walker_count, run_walker, search);
        for (uint32_t i = 0; i < search->walker_count; i++) merge_choices(&search->best, &search->walkers[i].swaps);
        failures = keep_best(search, incumbent) ? 0 : failures + 1;
        work += SCAN_WORK * scans * search->walker_count * (double)search->balls.entries;
    }
    return work;
}

double search_core(Incumbent *incumbent, const BallAscent *ascent, CoreSettings settings) {
    const Instance *instance = incumbent->instance;
    assert(ascent->balls->trips == instance->trips && instance->p >= 1);
    CoreSearch search = {.ascent = ascent};
    open_balls(&search, incumbent, settings);
    double work = (double)ascent->balls->entries;
    if (!search.balls.out_of_memory) {
        swaps_open(&search.best, instance, &search.balls);
        swaps_set_choice(&search.best, incumbent->choice);
        open_walkers(&search, settings);
        work += run_rounds(&search, incumbent, settings);
        close_walkers(&search);
        swaps_close(&search.best);
    }
    if (search.balls.out_of_memory) run_stop(instance->run, STOP_MEMORY);
    balls_close(&search.balls);
    return search.balls.out_of_memory ? INFINITY : work;
}
