#include "libcommon/bound/generation.h"

/* Sites that become active in a round, for each site to open, and on top of those. More need fewer rounds, in which
 * each step is dearer. */
enum { BATCH_PER_SITE = 12, EXTRA_BATCH = 40 };
/* The active set holds at most this many batches. */
static const double MOST_BATCHES = 2.5;
/* The memory that a round takes for each customer, for each site of a batch that there is for a site to open. */
enum { ROUND_BYTES = 300 };
/* A ball reaches this many times its multiplier. More leaves room to rise, and the ball grows as its square. */
static const double HEADROOM = 1.2;
/* Steps between two looks at the balls and at the progress. */
enum { WINDOW_STEPS = 20 };
/* The windows in one round. More gives pricing better multipliers, and so may save a round. */
enum { LEAST_WINDOWS = 3, MOST_WINDOWS = 12 };
/* Between those, a round ends with a window that closes less than this part of the gap. */
static const double LEAST_PROGRESS = 0.02;
/* Where pricing lowered the bound by this part of the gap, the next steps are as long as after RESTART_STEPS. */
static const double MUCH_OF_THE_GAP = 0.3;
enum { RESTART_STEPS = 100 };
/* The balls grow once they hold back one multiplier in this many. Fewer would repeat the members' searches for little.
 */
enum { CUSTOMERS_PER_BINDING = 100 };
/* Ball entries that an ascent step looks at in the time that a search takes to settle a node. */
enum { ENTRIES_PER_VISIT = 40 };

static GenerationForcing forced;

void force_generation(GenerationForcing forcing) {
    forced = forcing;
}

GenerationForcing generation_forcing(void) {
    return forced;
}

uint32_t generation_batch(const Instance *instance, uint32_t p) {
    if (forced) return 1;
    const double fitting = (double)instance->run->limits.memory / ROUND_BYTES / instance->customer_count * p;
    return (uint32_t)MIN(MAX(MIN(BATCH_PER_SITE * p + EXTRA_BATCH, fitting), p), instance->site_count);
}

static CostLists all_sites(const Generation *generation) {
    CostLists lists = lists_of_balls(&generation->active);
    lists.members = generation->sites;
    lists.member_count = lists.site_count;
    lists.p = generation->active.instance->p;
    return lists;
}

static bool fill_balls(Generation *generation, const double *multipliers, bool binding_only) {
    Balls *const balls = &generation->active;
    double *reaches = NEW(double, balls->instance->customer_count);
    for (uint32_t j = 0; j < balls->instance->customer_count; j++)
        reaches[j] = binding_only && multipliers[j] < balls->of[j].beyond ? -1 : HEADROOM * multipliers[j];
    const bool grown = balls_grow_or_stop(balls, reaches);
    release(reaches);
    generation->work += balls->entries;
    return grown;
}

bool generation_open(Generation *generation, Incumbent *incumbent, const uint32_t *active, uint32_t count) {
    const Instance *instance = incumbent->instance;
    *generation = (Generation){.incumbent = incumbent,
                               .sites = sites_in_order(instance),
                               .live_count = instance->site_count,
                               .prices = {.profits = NEW(double, instance->site_count)}};
    balls_open_among(&generation->active, instance, active, count);
    const bool filled = fill_balls(generation, incumbent->multipliers, false);
    const CostLists all = all_sites(generation);
    ascent_open(&generation->ascent, &all, incumbent->multipliers);
    generation->restricted = (Lagrange){.balls = &generation->active,
                                        .multipliers = NEW(double, instance->customer_count),
                                        .profits = NEW(double, instance->site_count),
                                        .choice = NEW(uint32_t, instance->p),
                                        .fractions = generation->ascent.fractions.averages};
    return filled;
}

void generation_close(Generation *generation) {
    ascent_close(&generation->ascent);
    balls_close(&generation->active);
    void *const arrays[] = {generation->sites, generation->prices.profits, generation->restricted.multipliers,
                            generation->restricted.profits, generation->restricted.choice};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) release(arrays[i]);
}

static bool many_balls_bind(const Generation *generation) {
    const Balls *balls = &generation->active;
    uint32_t binding = 0;
    for (uint32_t j = 0; j < balls->instance->customer_count; j++)
        binding += generation->ascent.multipliers[j] >= balls->of[j].beyond && !ball_is_complete(balls, j);
    return binding > balls->instance->customer_count / CUSTOMERS_PER_BINDING;
}

static void take_window(Generation *generation) {
    const Instance *instance = generation->active.instance;
    const CostLists all = all_sites(generation), active = lists_of_balls(&generation->active);
    Ascent *const ascent = &generation->ascent;
    ascent->work = 0;
    const double first = ascent_prepare(ascent, &all, &active, instance->problem->demand.weights);
    lagrange_keep_if_better(&generation->restricted, ascent->multipliers, &ascent->profits, first);
    for (uint32_t step = 0; step < WINDOW_STEPS && !run_must_stop(instance->run); step++) {
        lagrange_keep_if_better(&generation->restricted, ascent->multipliers, &ascent->profits,
                                ascent_step(ascent, &active));
        run_report(instance->run, "generating", generation->incumbent->cost, generation->incumbent->bound);
    }
    generation->work += ascent->work / ENTRIES_PER_VISIT;
}

/* Long steps let new sites take over, but overshoot. So they are taken only where the sites that were missing made up
 * much of the gap; otherwise the ascent goes on as it was, and for longer. */
bool generation_ascend(Generation *generation) {
    const Incumbent *incumbent = generation->incumbent;
    Lagrange *const best = &generation->restricted;
    const double priced = generation->prices.bound.value, gap = incumbent->cost - incumbent->bound;
    const bool lacked_sites = !generation->ascent.steps || best->bound - priced > MUCH_OF_THE_GAP * gap;
    if (lacked_sites) generation->ascent.steps = MIN(generation->ascent.steps, RESTART_STEPS);
    best->bound = -INFINITY;
    for (uint32_t window = 1;; window++) {
        const double before = best->bound;
        take_window(generation);
        if (run_must_stop(incumbent->instance->run)) return false;
        const bool is_flat = best->bound - before <= LEAST_PROGRESS * gap;
        if (window >= MOST_WINDOWS || best->bound >= incumbent->cost ||
            (is_flat && window >= (lacked_sites ? LEAST_WINDOWS : 2 * LEAST_WINDOWS)))
            return true;
        if (many_balls_bind(generation) && !fill_balls(generation, generation->ascent.multipliers, true)) return false;
    }
}

/* By site: whether the incumbent opens it. The caller releases the array. */
static bool *mark_incumbent(const Incumbent *incumbent) {
    bool *is_open = NEW_ZEROED(bool, incumbent->instance->site_count);
    for (uint32_t slot = 0; slot < incumbent->instance->p; slot++)
        if (incumbent->choice[slot] != NO_SITE) is_open[incumbent->choice[slot]] = true;
    return is_open;
}

/* A site stays if some choice below the objective limit might open it, or the incumbent does. So does at least one. */
void generation_rule_out(Generation *generation) {
    if (incumbent_is_proven(generation->incumbent)) return;
    const Prices *prices = &generation->prices;
    const double slack = lagrangian_slack(prices->bound, generation->incumbent->limit);
    bool *is_open = mark_incumbent(generation->incumbent);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < generation->live_count; i++) {
        const uint32_t site = generation->sites[i];
        if (!is_open[site] && prices->bound.last_in - prices->profits[site] > slack) continue;
        generation->sites[i] = generation->sites[kept];
        generation->sites[kept++] = site;
    }
    generation->live_count = MAX(kept, 1);
    release(is_open);
}

void balls_open_live(Balls *balls, const Generation *generation) {
    const Instance *instance = generation->incumbent->instance;
    uint32_t *sites = NEW(uint32_t, (size_t)instance->p + generation->live_count);
    const uint32_t open = choice_sites(instance, generation->incumbent->choice, sites);
    memcpy(sites + open, generation->sites, generation->live_count * sizeof *sites);
    balls_open_among(balls, instance, sites, sort_distinct(sites, open + generation->live_count));
    release(sites);
}

bool generation_price(Generation *generation) {
    Incumbent *const incumbent = generation->incumbent;
    const Instance *instance = incumbent->instance;
    const double *multipliers = generation->restricted.multipliers;
    generation->prices.known_cost = incumbent->cost;
    generation->prices.known_bound = incumbent->bound;
    if (!price_sites(&generation->prices, instance, generation->sites, generation->live_count, instance->p,
                     multipliers))
        return false;
    generation->work += generation->prices.work;
    if (generation->prices.bound.value > incumbent->bound)
        memcpy(incumbent->multipliers, multipliers, instance->customer_count * sizeof *multipliers);
    incumbent_raise_bound(incumbent, "generating", generation->prices.bound.value);
    generation_rule_out(generation);
    return true;
}

/* Writes up to `most` of the active sites that are still live: the incumbent's, and then those of greatest fraction.
 * Marks them, and returns how many they are. */
static uint32_t keep_active(const Generation *generation, uint32_t most, bool *is_taken, uint32_t *kept) {
    const Balls *active = &generation->active;
    bool *is_live = NEW_ZEROED(bool, active->instance->site_count), *is_open = mark_incumbent(generation->incumbent);
    for (uint32_t i = 0; i < generation->live_count; i++) is_live[generation->sites[i]] = true;
    const SiteFractions *fractions = &generation->ascent.fractions;
    Keyed *ranking = NEW(Keyed, active->member_count);
    uint32_t count = 0;
    for (uint32_t i = 0; i < active->member_count; i++) {
        const uint32_t site = active->members[i];
        const double reduced_cost = generation->prices.bound.last_in - generation->prices.profits[site];
        const double key = fraction_is_above_floor(fractions, site) ? -fractions->of[site] : reduced_cost;
        if (is_live[site]) ranking[count++] = (Keyed){is_open[site] ? -INFINITY : key, site};
    }
    sort_keyed(ranking, count);
    count = MIN(count, most);
    for (uint32_t i = 0; i < count; i++) is_taken[kept[i] = ranking[i].item] = true;
    release(ranking);
    release(is_open);
    release(is_live);
    return count;
}

/* The net profit that a site needs to displace one that the restricted relaxation has selected. */
static double entering_profit(const Generation *generation) {
    const Instance *instance = generation->active.instance;
    double least = instance->optional ? 0 : INFINITY;
    for (uint32_t slot = 0; slot < instance_least_open(instance); slot++)
        least = MIN(least, generation->restricted.profits[generation->restricted.choice[slot]]);
    return least;
}

/* Picks up to `wanted` sites: those that would enter the relaxation, then those that come as near to it, and then any.
 * Returns how many. */
static uint32_t pick_joining(const Generation *generation, uint32_t wanted, bool *is_taken, uint32_t *picked) {
    const double entering = entering_profit(generation), excess = generation->prices.bound.last_in - entering;
    const double gap = generation->incumbent->cost - generation->incumbent->bound;
    const double thresholds[] = {entering, entering - MAX(excess, gap / generation->ascent.fractions.total), -INFINITY};
    uint32_t count = 0;
    for (size_t i = 0; i < COUNT_OF(thresholds); i++)
        count += pick_profitable(&generation->prices, generation->sites, generation->live_count, thresholds[i],
                                 wanted - count, is_taken, picked + count);
    return count;
}

bool generation_renew(Generation *generation) {
    const Instance *instance = generation->active.instance;
    const uint32_t p = choice_size(instance, generation->incumbent->choice), batch = generation_batch(instance, p);
    uint32_t *members = NEW(uint32_t, instance->site_count);
    bool *is_taken = NEW_ZEROED(bool, instance->site_count);
    uint32_t count = keep_active(generation, p + (uint32_t)((MOST_BATCHES - 1) * batch), is_taken, members);
    count += pick_joining(generation, batch, is_taken, members + count);
    balls_close(&generation->active);
    balls_open_among(&generation->active, instance, members, sort_distinct(members, count));
    release(is_taken);
    release(members);
    return fill_balls(generation, generation->ascent.multipliers, false);
}
