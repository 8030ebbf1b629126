/* The Lagrangian heuristic with generated candidates (see bound/generation.h). Each round raises the bound among the
 * active sites, searches those for a better choice, and prices the rest. */
#include "libcommon/balls/frozen.h"
#include "libcommon/base/tuning.h"
#include "libcommon/bound/generation.h"
#include "libcommon/heuristics/core_search.h"
#include "libcommon/heuristics/steps.h"

/* A round has stalled if it leaves more than this part of the gap. */
static const double STALLED_SHARE = 0.85;
/* The rounds end after this many have stalled in a row. More would buy a slightly better bound with time. */
enum { MOST_STALLED = 2 };
/* The active sites are searched if the cost is above their bound by this part of the whole gap. */
static const double WORTH_A_SEARCH = 0.05;
/* Sites in the searched core for each site to open. More may hold a better choice, and takes more time and memory. */
enum { BREADTH = 4 };
/* Sites that the first swap search tries, for each site to open. */
enum { FIRST_PER_SITE = 4 };
/* After groups, a site starts active if its profit is short by less than this many times a site's share of the gap. */
static const double NEAR_GAPS = 4;
/* The work of the rounds at effort 1: a nominal minute. */
static const double USUAL_WORK = 60 * TICKS_A_SECOND;
/* Below this relative gap, the work allowed shrinks in proportion to the gap. */
static const double SMALL_GAP = 1e-3;

/* Improves the choice by swaps among these sites, and guesses the multipliers. */
static void search_first(Incumbent *incumbent, const uint32_t *sites, uint32_t count) {
    const Instance *instance = incumbent->instance;
    Balls balls;
    balls_open_among(&balls, instance->trips, sites, count);
    if (instance->problem->space->traits.kind == SPACE_NETWORK) balls_freeze(&balls, incumbent->choice, instance->p);
    if (!balls.out_of_memory) {
        Incumbent first = first_incumbent(instance, &balls, incumbent->choice);
        incumbent_keep_if_cheaper(incumbent, first.choice, first.cost);
        memcpy(incumbent->multipliers, first.multipliers, instance->customer_count * sizeof(double));
        incumbent_close(&first);
    }
    if (balls.out_of_memory && !run_must_stop(instance->run)) guess_multipliers_for(incumbent);
    balls_close(&balls);
}

static bool open_from_sample(Generation *generation, Incumbent *incumbent) {
    const Instance *instance = incumbent->instance;
    uint32_t *sites = NEW(uint32_t, instance->site_count);
    const uint32_t p = choice_sites(instance, incumbent->choice, sites);
    const uint32_t count = MIN(p + generation_batch(instance->trips, MAX(p, 1)), instance->site_count);
    Random random = random_stream(instance->run->limits.seed, 1);
    instance_draw(instance, sites, p, count, &random);
    if (!run_must_stop(instance->run)) search_first(incumbent, sites, MIN(count, FIRST_PER_SITE * (p + 1)));
    const bool opened = generation_activate(generation, incumbent->multipliers, NULL, sites, count);
    release(sites);
    return opened;
}

/* The choice's sites, those of greatest fraction, and those that the last pricing favours. */
static bool open_warm(Generation *generation, const Incumbent *incumbent) {
    const Instance *instance = incumbent->instance;
    uint32_t *sites = NEW(uint32_t, instance->site_count), count = choice_sites(instance, incumbent->choice, sites);
    const uint32_t batch = generation_batch(instance->trips, MAX(count, 1));
    bool *is_taken = NEW_ZEROED(bool, instance->site_count);
    for (uint32_t i = 0; i < count; i++) is_taken[sites[i]] = true;
    const Prices by_fraction = {.profits = incumbent->fractions}, *prices = &generation->prices;
    count += pick_profitable(&by_fraction, generation->sites, generation->live_count, LEAST_FRACTION, batch, is_taken,
                             sites + count);
    const double near = prices->bound.last_in - (incumbent->cost - incumbent->bound) * NEAR_GAPS / MAX(count, 1);
    count += pick_profitable(prices, generation->sites, generation->live_count, near, batch, is_taken, sites + count);
    if (!count) sites[count++] = generation->sites[0];
    const bool opened = generation_activate(generation, incumbent->multipliers, incumbent->fractions, sites,
                                            sort_distinct(sites, count));
    RELEASE(is_taken, sites);
    return opened;
}

static void search_active(Generation *generation, Incumbent *incumbent, uint64_t stream) {
    const double gap = incumbent->cost - incumbent->bound;
    if (incumbent->cost - generation->restricted.bound <= WORTH_A_SEARCH * gap) return;
    search_core(incumbent, &generation->restricted,
                (CoreSettings){.patience = 1, .breadth = BREADTH, .is_narrow = true, .stream = stream});
}

bool few_are_live(const Generation *generation, const Incumbent *incumbent) {
    const Instance *instance = incumbent->instance;
    const uint32_t p = choice_size(instance, incumbent->choice);
    return generation->live_count <= p + generation_batch(instance->trips, p);
}

static bool has_work_left(const Generation *generation, const Incumbent *incumbent, double work) {
    return (double)generation_work(generation) / MIN((1 - incumbent->bound / incumbent->cost) / SMALL_GAP, 1) < work;
}

/* Returns whether the rounds ended because they had stalled or used up their work. */
static bool run_rounds(Generation *generation, Incumbent *incumbent, double work, uint64_t *stream) {
    double last_gap = INFINITY;
    for (uint32_t stalled = 0; generation_ascend(generation, incumbent_standing(incumbent));) {
        search_active(generation, incumbent, (*stream)++);
        if (!incumbent_price(incumbent, generation, generation->restricted.multipliers) ||
            incumbent_is_proven(incumbent) || few_are_live(generation, incumbent))
            break;
        /* A bound below 0 counts here, as the first rounds may give no better. */
        const double gap = incumbent->cost - (incumbent->bound > 0 ? incumbent->bound : generation->prices.bound.value);
        stalled = gap > STALLED_SHARE * last_gap ? stalled + 1 : 0;
        last_gap = MIN(last_gap, gap);
        if (stalled >= MOST_STALLED || !has_work_left(generation, incumbent, work)) return true;
        if (!generation_renew(generation, incumbent_standing(incumbent))) break;
    }
    return false;
}

bool may_have_zones(const Incumbent *incumbent) {
    const Instance *instance = incumbent->instance;
    return (instance->problem->space->traits.kind != SPACE_COSTS || tuning.zones_in_tables != 0) &&
           choice_size(instance, incumbent->choice) <= tuning.zone_sites;
}

/* Before a proof a long time limit buys more, in case that is cut short; but zones make better use of the time. */
static double last_effort(const Incumbent *incumbent, HeuristicSettings settings) {
    if (!settings.is_for_proof) return settings.effort;
    return may_have_zones(incumbent) ? 1 : effort_allowed(incumbent->instance->run);
}

/* Runs rounds until they stall, and then anneals. Returns whether a further stage might gain anything. */
static bool run_stage(Generation *generation, Incumbent *incumbent, HeuristicSettings settings, double effort,
                      uint64_t *stream) {
    if (!run_rounds(generation, incumbent, settings.is_for_proof ? INFINITY : effort * USUAL_WORK, stream))
        return false;
    if (settings.is_for_proof ? is_nearly_proven(incumbent) : !settings.anneals) return false;
    anneal_core(incumbent, &generation->restricted, effort, stream);
    generation_rule_out(generation, incumbent_standing(incumbent));
    return !incumbent_is_proven(incumbent) && !few_are_live(generation, incumbent);
}

void solve_in_rounds(Incumbent *incumbent, Generation *generation, bool is_warm, HeuristicSettings settings) {
    uint64_t stream = 0;
    bool goes_on = is_warm ? open_warm(generation, incumbent) : open_from_sample(generation, incumbent);
    const double last = last_effort(incumbent, settings);
    for (double effort = MIN(last, 1); goes_on && effort <= last; effort *= STAGE_GROWTH) {
        if (effort > 1 && !generation_renew(generation, incumbent_standing(incumbent))) break;
        goes_on = run_stage(generation, incumbent, settings, effort, &stream);
    }
    memcpy(incumbent->fractions, generation->restricted.fractions, incumbent->instance->site_count * sizeof(double));
}
