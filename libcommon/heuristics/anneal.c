/* Simulated annealing over swaps. A random site is evaluated against every open one, and its best swap is made with
 * the chance exp(-rise / temperature), where the rise is what it adds to the cost. The first temperature is set
 * from the rises around a swap optimum. */
#include "libcommon/heuristics/steps.h"

/* Steps of temperature. More cools more smoothly; each ends by recomputing the cost. */
enum { STAGES = 64 };
/* The most swaps sampled to set the first temperature. More is steadier, and slower. */
enum { MOST_PROBES = 4096 };
/* Trials between two looks at the clock. More saves calls, and answers a time limit later. */
enum { TRIALS_BETWEEN_LOOKS = 256 };
/* Trials for each site, where MOST_WORK allows so many. More finds better choices, in proportionally more time. */
static const double SCANS = 200;
/* Trials added to every run, so that a tiny problem still gets some at each stage. */
enum { LEAST_TRIALS = 2000 };
/* The first temperature, as a multiple of usual_rise(). Hotter escapes deeper local optima, but undoes more of a
 * good start. */
static const double HEAT = 0.6;
/* The last temperature, as a share of the first. Colder ends nearer a local optimum, but spends more trials frozen. */
static const double COOLING = 0.1;
/* A rise of this many temperatures has a chance of 2e-9, and is refused without drawing a random number. */
static const double HOPELESS = 20;
/* Column entries that a run plans to look at. It trades the quality of large answers for time. */
static const double MOST_WORK = 4e8;
/* Finding a column entry by a search counts as this many times the work of reading it from balls. */
static const double SEARCH_SLOWNESS = 30;

static uint32_t random_member(const Swaps *swaps, Random *random) {
    const uint32_t at = (uint32_t)((random_next(random) >> 32) * swaps->member_count >> 32);
    return swaps->members ? swaps->members[at] : at;
}

/* A low quantile of the rises of random sites' best swaps: about one swap for each open site rises less. */
static double usual_rise(const Swaps *swaps, Random *random, uint64_t trials) {
    const uint64_t probes = MIN(MIN(MOST_PROBES, 2 * (uint64_t)swaps->member_count), trials / 8 + 8);
    Keyed *rises = NEW(Keyed, probes);
    size_t count = 0;
    for (uint64_t probe = 0; probe < probes && (probe % 16 || !run_must_stop(swaps->instance->run)); probe++) {
        const uint32_t site = random_member(swaps, random);
        const double rise = swaps_can_move(swaps, site) ? swaps_evaluate(swaps, site, 0).change : 0;
        if (rise > 0) rises[count++] = (Keyed){rise, site};
    }
    sort_keyed(rises, count);
    const double share = MAX(0.02, MIN(0.5, (swaps->open_count + 5.0) / swaps->member_count));
    const double rise = count ? rises[(size_t)((double)count * share)].key : 0;
    release(rises);
    return rise;
}

typedef struct {
    uint32_t *choice;
    double cost;
} BestChoice;

static void note_best(const Swaps *swaps, BestChoice *best) {
    if (swaps->cost >= best->cost) return;
    best->cost = swaps->cost;
    copy_choice(swaps->instance, best->choice, swaps->open_sites.choice);
}

static void run_stage(Swaps *swaps, Random *random, uint64_t trials, double temperature, BestChoice *best) {
    for (uint64_t trial = 0; trial < trials; trial++) {
        if ((swaps->searches || trial % TRIALS_BETWEEN_LOOKS == 0) && run_must_stop(swaps->instance->run)) break;
        const uint32_t site = random_member(swaps, random);
        if (!swaps_can_move(swaps, site)) continue;
        const Swap swap = swaps_evaluate(swaps, site, 0);
        if (swap.change > 0 &&
            (swap.change > HOPELESS * temperature || random_unit(random) >= exp(-swap.change / temperature)))
            continue;
        swaps_apply(swaps, site, swap.slot);
        note_best(swaps, best);
    }
    swaps_recompute(swaps);
}

void anneal(Swaps *swaps, Random *random, uint64_t trials, double heat) {
    assert(heat >= 0);
    swaps_descend(swaps);
    BestChoice best = {NEW(uint32_t, swaps->instance->p), INFINITY};
    note_best(swaps, &best);
    const double hottest = heat * usual_rise(swaps, random, trials);
    for (uint32_t stage = 0; stage < STAGES && swaps->instance->run->stop < STOP_TIME; stage++) {
        run_stage(swaps, random, trials / STAGES + 1, hottest * pow(COOLING, (double)stage / (double)STAGES), &best);
        run_report(swaps->instance->run, "annealing", best.cost, 0);
    }
    swaps_descend(swaps);
    if (best.cost < swaps->cost) {
        swaps_set_choice(swaps, best.choice);
        swaps_descend(swaps);
    }
    release(best.choice);
}

static void anneal_all(Swaps *swaps, void *unused) {
    (void)unused;
    const Instance *instance = swaps->instance;
    const BallForecast forecast = instance_forecast(instance);
    const double scan_work = swaps->searches ? SEARCH_SLOWNESS * forecast.entries : forecast.entries;
    const double scans = MAX(2, MIN(SCANS, MOST_WORK / (scan_work + 1)));
    Random random = random_stream(instance->run->limits.seed, 1);
    anneal(swaps, &random, (uint64_t)(scans * instance->site_count) + LEAST_TRIALS, HEAT);
}

double choose_anneal(const Instance *instance, uint32_t *choice) {
    improve_by_swaps(instance, choice, anneal_all, NULL);
    return NAN;
}
