#include "libcommon/bound/generation.h"

#include "libcommon/base/tuning.h"

/* The active set holds at most this many batches. */
static const double MOST_BATCHES = 2.5;
/* A round takes about this many bytes for each customer, times the sites in a batch, divided by p. */
static const double ROUND_BYTES = 300;
/* A ball reaches this many times its multiplier. More leaves room to rise, and the ball grows as its square. */
static const double HEADROOM = 1.2;
/* Screening by groups may give up this part of the gap that is allowed, which spares it pricing many sites exactly. */
static const double SCREENED_GAP = 0.7;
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

uint32_t generation_batch(const Trips *trips, uint32_t p) {
    const double fitting = (double)trips->run->limits.memory / ROUND_BYTES / trips->customers.count * p;
    return (uint32_t)MAX(MIN(MIN(tuning.batch_per_site * p + tuning.batch_extra, MAX(fitting, p)), trips->sites->count),
                         1);
}

static bool fill_balls(Generation *generation, const double *multipliers, bool binding_only) {
    const bool grown = balls_grow_past(&generation->active, multipliers, HEADROOM, binding_only);
    generation->filling_work += VISIT_TICKS * generation->active.entries;
    return grown;
}

void generation_open(Generation *generation, const Trips *trips, Opening opening) {
    *generation = (Generation){.trips = trips,
                               .opening = opening,
                               .sites = sites_in_order(trips),
                               .live_count = trips->sites->count,
                               .prices = {.profits = NEW(double, trips->sites->count)}};
}

bool generation_activate(Generation *generation, const double *multipliers, const double *fractions,
                         const uint32_t *active, uint32_t count) {
    balls_open_among(&generation->active, generation->trips, active, count);
    const bool filled = fill_balls(generation, multipliers, false);
    BallAscent *const restricted = &generation->restricted;
    ball_ascent_open(restricted, &generation->active, generation->opening, multipliers);
    if (!filled || !fractions) return filled;
    ball_ascent_window(restricted, 0, INFINITY);
    const CostLists lists = lists_of_balls(&generation->active, generation->opening);
    fractions_warm_start(&restricted->ascent.fractions, &lists, fractions);
    restricted->ascent.steps = RESTART_STEPS;
    return true;
}

void generation_close(Generation *generation) {
    ball_ascent_close(&generation->restricted);
    if (generation->active.trips) balls_close(&generation->active);
    RELEASE(generation->sites, generation->prices.profits);
}

static bool many_balls_bind(const Generation *generation) {
    const Balls *balls = &generation->active;
    uint32_t binding = 0;
    for (uint32_t j = 0; j < balls->trips->customers.count; j++)
        binding += generation->restricted.ascent.multipliers[j] >= balls->of[j].beyond && !ball_is_complete(balls, j);
    return binding > balls->trips->customers.count / CUSTOMERS_PER_BINDING;
}

/* Long steps let new sites take over, but overshoot. So they are taken only where the sites that were missing made up
 * much of the gap; otherwise the ascent goes on as it was, and for longer. */
bool generation_ascend(Generation *generation, Standing standing) {
    Run *const run = generation->trips->run;
    BallAscent *const best = &generation->restricted;
    const double priced = generation->prices.bound.value, gap = standing.cost - standing.bound;
    const bool lacked_sites = !generation->restricted.ascent.steps || best->bound - priced > MUCH_OF_THE_GAP * gap;
    if (lacked_sites) generation->restricted.ascent.steps = MIN(generation->restricted.ascent.steps, RESTART_STEPS);
    best->bound = -INFINITY;
    for (uint32_t window = 1;; window++) {
        const double before = best->bound;
        ball_ascent_window(best, WINDOW_STEPS, INFINITY);
        run_report(run, "generating", standing.cost, standing.bound);
        if (run_must_stop(run)) return false;
        const bool is_flat = best->bound - before <= LEAST_PROGRESS * gap;
        if (window >= MOST_WINDOWS || best->bound >= standing.cost ||
            (is_flat && window >= (lacked_sites ? LEAST_WINDOWS : 2 * LEAST_WINDOWS)))
            return true;
        if (many_balls_bind(generation) && !fill_balls(generation, generation->restricted.ascent.multipliers, true))
            return false;
    }
}

/* By site: whether the choice opens it. The caller releases the array. */
static bool *mark_open(const Generation *generation, const uint32_t *choice) {
    bool *is_open = NEW_ZEROED(bool, generation->trips->sites->count);
    for (uint32_t slot = 0; slot < generation->opening.most; slot++)
        if (choice[slot] != NO_SITE) is_open[choice[slot]] = true;
    return is_open;
}

/* A site stays if some choice below the objective limit might open it, or the incumbent does. So does at least one. */
void generation_rule_out(Generation *generation, Standing standing) {
    if (standing.bound >= standing.limit || generation->keeps_all_sites) return;
    const Prices *prices = &generation->prices;
    const double slack = lagrangian_slack(prices->bound, standing.limit);
    bool *is_open = mark_open(generation, standing.choice);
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

void balls_open_live(Balls *balls, const Generation *generation, const uint32_t *choice) {
    const Trips *trips = generation->trips;
    bool *is_member = mark_open(generation, choice);
    for (uint32_t i = 0; i < generation->live_count; i++) is_member[generation->sites[i]] = true;
    uint32_t *sites = NEW(uint32_t, trips->sites->count), count = 0;
    for (uint32_t site = 0; site < trips->sites->count; site++)
        if (is_member[site]) sites[count++] = site;
    balls_open_among(balls, trips, sites, count);
    RELEASE(sites, is_member);
}

/* The least net profit among the choice's sites, or 0 if that is less and p is free. No site below it lowers the bound.
 */
static double least_chosen_profit(Generation *generation, const uint32_t *choice, const double *multipliers) {
    const Opening opening = generation->opening;
    uint32_t *sites = NEW(uint32_t, opening.most), count = 0;
    for (uint32_t slot = 0; slot < opening.most; slot++)
        if (choice[slot] != NO_SITE) sites[count++] = choice[slot];
    double least = opening.least < opening.most ? 0 : INFINITY, *profits = NEW_ZEROED(double, count);
    if (count)
        price_sites(generation->trips, &(PricingRequest){sites, count, .multipliers = multipliers}, profits,
                    &generation->prices.work);
    for (uint32_t i = 0; i < count; i++) least = MIN(least, profits[i] - (opening.costs ? opening.costs[sites[i]] : 0));
    RELEASE(profits, sites);
    return least;
}

bool generation_price(Generation *generation, Standing standing, const double *multipliers) {
    Prices *const prices = &generation->prices;
    const bool screens = prices->groups && !generation->trusts_groups;
    const double spare = SCREENED_GAP * (standing.cost - standing.limit) / generation->opening.usual;
    prices->least = screens ? least_chosen_profit(generation, standing.choice, multipliers) + spare : INFINITY;
    return prices_compute(prices, generation->trips, generation->opening, generation->opening.most,
                          (PricingRequest){generation->sites, generation->live_count, multipliers,
                                           .known_cost = standing.cost, .known_bound = standing.bound});
}

/* Writes up to `most` of the active sites that are still live: the incumbent's, and then those of greatest fraction.
 * Marks them, and returns how many they are. */
static uint32_t keep_active(const Generation *generation, Standing standing, uint32_t most, bool *is_taken,
                            uint32_t *kept) {
    const Balls *active = &generation->active;
    bool *is_live = NEW_ZEROED(bool, active->trips->sites->count), *is_open = mark_open(generation, standing.choice);
    for (uint32_t i = 0; i < generation->live_count; i++) is_live[generation->sites[i]] = true;
    const SiteFractions *fractions = &generation->restricted.ascent.fractions;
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
    RELEASE(ranking, is_open, is_live);
    return count;
}

/* The net profit that a site needs to displace one that the restricted relaxation has selected. */
static double entering_profit(const Generation *generation) {
    const Opening opening = generation->opening;
    double least = opening.least < opening.most ? 0 : INFINITY;
    for (uint32_t slot = 0; slot < opening.least; slot++)
        least = MIN(least, generation->restricted.profits[generation->restricted.choice[slot]]);
    return least;
}

/* Picks up to `wanted` sites: those that would enter the relaxation, then those that come as near to it, and then any.
 * Returns how many. */
static uint32_t pick_joining(const Generation *generation, Standing standing, uint32_t wanted, bool *is_taken,
                             uint32_t *picked) {
    const double entering = entering_profit(generation), excess = generation->prices.bound.last_in - entering;
    const double gap = standing.cost - standing.bound;
    const double thresholds[] = {entering, entering - MAX(excess, gap / generation->restricted.ascent.fractions.total),
                                 -INFINITY};
    uint32_t count = 0;
    for (size_t i = 0; i < COUNT_OF(thresholds); i++)
        count += pick_profitable(&generation->prices, generation->sites, generation->live_count, thresholds[i],
                                 wanted - count, is_taken, picked + count);
    return count;
}

bool generation_renew(Generation *generation, Standing standing) {
    const Trips *trips = generation->trips;
    uint32_t p = 0;
    for (uint32_t slot = 0; slot < generation->opening.most; slot++) p += standing.choice[slot] != NO_SITE;
    p = MAX(p, 1);
    const uint32_t batch = generation_batch(trips, p);
    uint32_t *members = NEW(uint32_t, trips->sites->count);
    bool *is_taken = NEW_ZEROED(bool, trips->sites->count);
    uint32_t count = keep_active(generation, standing, p + (uint32_t)((MOST_BATCHES - 1) * batch), is_taken, members);
    count += pick_joining(generation, standing, batch, is_taken, members + count);
    for (uint32_t i = 0; i < generation->active.member_count; i++)
        if (!is_taken[generation->active.members[i]])
            fractions_drop(&generation->restricted.ascent.fractions, generation->active.members[i]);
    balls_close(&generation->active);
    balls_open_among(&generation->active, trips, members, sort_distinct(members, count));
    RELEASE(is_taken, members);
    return fill_balls(generation, generation->restricted.ascent.multipliers, false);
}
