/* The active sites are the live ones that are held. The levels are raised among them, and pricing then makes the bound
 * hold for all, rules out sites, and shows which should become active. */
#include "libcommon/market/candidates.h"

#include "libcommon/base/sort.h"
#include "libcommon/base/tuning.h"
#include "libcommon/bound/prices.h"
#include "libcommon/market/estimates.h"

/* Pricing may lower the bound by about this share of the multipliers. Less makes its sweeps go farther. */
static const double PRICING_SLACK = 1e-4;
static const AscentPlan ROUND_PLAN = {.steps = 100, .step_size = 0.5, .patience = 6};
/* Generation ends after so many rounds in a row that each leave more than this share of the gap and of the live sites.
 */
enum { IDLE_ROUNDS = 4 };
static const double IDLE_SHARE = 0.95;
/* A first bound is sought if it takes no more than this many times the work that was planned. */
static const double MOST_PRICING = 2;
/* Samples first get this share of the work of that bound, which may leave no time to improve the sites. */
static const double SAMPLING_SHARE = 0.25;
/* Greedy holds this many of the most promising sites at a time, until none may gain more than this times the best. */
enum { GREEDY_BATCH = 32 };
static const double GREEDY_TOLERANCE = 1.001;

bool few_sites_live(const Contest *contest) {
    return market_can_hold(contest->market, contest->live, tuning.market_entries);
}

/* The caller releases the list. */
static SiteList active_sites(const Contest *contest) {
    SiteList active = {NEW(uint32_t, contest->live.count), 0};
    for (uint32_t i = 0; i < contest->live.count; i++)
        if (contest->market->catchments[contest->live.ids[i]].is_held)
            active.ids[active.count++] = contest->live.ids[i];
    return active;
}

/* No more than a quarter of the memory that is left would hold. */
static uint32_t batch_size(const Contest *contest) {
    const Market *market = contest->market;
    const double fitting =
        (double)run_memory_left(market->run) / 4 / sizeof(double) / fmax(market->entries_per_site, 1);
    return (uint32_t)fmin(tuning.batch_per_site * contest->room + tuning.batch_extra,
                          fmin(fitting + 1, market->candidates.count));
}

/* Holds the nearest candidates of some customers, at even steps through the weight from a random start. */
static bool hold_sample(Contest *contest) {
    Market *const market = contest->market;
    const Customers demand = contest->problem->demand;
    const uint32_t wanted = batch_size(contest);
    Node *nodes = NEW(Node, wanted);
    NodeList sample = {nodes, 0};
    const double start = random_unit(&contest->random);
    double weight = 0;
    for (uint32_t j = 0; j < demand.count && sample.count < wanted; j++)
        if ((weight += demand.weights[j]) / contest->problem->total_weight * wanted > sample.count + start)
            nodes[sample.count++] = demand.nodes[j];
    const NodeList candidates = {market->trips->sites->nodes, market->candidates.count};
    Assignment *nearest =
        assign_customers(contest->problem, market->run, candidates, sample, problem_horizon(contest->problem));
    SiteList sites = {nodes, 0};
    for (uint32_t i = 0; i < sample.count; i++)
        if (nearest[i].site != NO_NODE) sites.ids[sites.count++] = nearest[i].site;
    sites.count = sort_distinct(sites.ids, sites.count);
    const bool held = market_hold(market, sites);
    RELEASE(nearest, nodes);
    return held;
}

/* Improves the choice and the levels among the active sites. Returns the profit that another site must top to matter.
 */
static double work_on_active(Contest *contest, LevelAscent *ascent, double **levels) {
    MarketPart part = {.free = active_sites(contest)};
    improve_choice(contest, part.free, contest->best);
    if (!*levels) *levels = first_levels(contest);
    part.levels = *levels;
    raise_levels(ascent, &part, ROUND_PLAN);
    collect_ascent(ascent, contest);
    kick_best(contest, part.free);
    release(part.free.ids);
    return ascent->bound.last_in;
}

static bool price_live(Contest *contest, LevelAscent *ascent, const double *levels, double *priced) {
    Market *const market = contest->market;
    terms_set(&contest->terms, market, market->fixed_sums, levels, contest->room);
    if (!estimate_profits(market, &contest->terms, contest->live, PRICING_SLACK / contest->room, contest->profits))
        return false;
    ascent->selected.count = 0;
    const LagrangianBound bound = select_sites(market, &contest->allowance, &contest->terms, contest->live,
                                               contest->profits, &ascent->selector, &ascent->selected);
    contest->bound = fmax(contest->bound, bound.value);
    *priced = fmax(*priced, bound.value);
    if (!contest_is_settled(contest))
        rule_out_sites(&contest->live, contest->profits, bound, contest_limit(contest, contest->cost));
    return true;
}

static void drop_dead_sites(Contest *contest) {
    bool *is_needed = NEW_ZEROED(bool, contest->market->candidates.count);
    for (uint32_t i = 0; i < contest->live.count; i++) is_needed[contest->live.ids[i]] = true;
    for (uint32_t i = 0; i < contest->best.count; i++) is_needed[contest->best.ids[i]] = true;
    for (uint32_t site = 0; site < contest->market->candidates.count; site++)
        if (!is_needed[site]) market_drop(contest->market, site);
    release(is_needed);
}

/* False where no site is worth making active, or none can be. */
static bool activate_profitable(Contest *contest, double least) {
    Market *const market = contest->market;
    const uint32_t wanted = batch_size(contest);
    bool *is_taken = NEW(bool, market->candidates.count);
    for (uint32_t site = 0; site < market->candidates.count; site++) is_taken[site] = market->catchments[site].is_held;
    SiteList picked = {NEW(uint32_t, wanted), 0};
    picked.count = pick_profitable(&(Prices){.profits = contest->profits}, contest->live.ids, contest->live.count,
                                   least, wanted, is_taken, picked.ids);
    const bool held = market_hold(market, picked);
    RELEASE(is_taken, picked.ids);
    return held && picked.count;
}

/* Swaps try one sample of sites after another, for about this much work. */
static void search_samples(Contest *contest, double work) {
    const double last_work = (double)contest->market->work + work;
    do {
        hold_sample(contest);
        const SiteList active = active_sites(contest);
        improve_choice(contest, active, contest->best);
        for (uint32_t i = 0; i < active.count; i++) {
            uint32_t slot = 0;
            while (slot < contest->best.count && contest->best.ids[slot] != active.ids[i]) slot++;
            if (slot == contest->best.count) market_drop(contest->market, active.ids[i]);
        }
        contest->market->work += (uint64_t)VISIT_TICKS * contest->live.count;
        release(active.ids);
    } while ((double)contest->market->work < last_work && contest->market->run->stop == STOP_DONE &&
             contest_goes_on(contest, "samples"));
}

double *generate_sites(Contest *contest) {
    const double pricing_work = estimation_work(contest->market, contest->live);
    const bool seeks_bound = pricing_work <= MOST_PRICING * contest->goal.work;
    search_samples(contest, seeks_bound ? SAMPLING_SHARE * pricing_work : INFINITY);
    if (!seeks_bound) return NULL;
    LevelAscent ascent = level_ascent_new(contest);
    double *levels = NULL;
    bool going = hold_sample(contest);
    double priced = -INFINITY; /* the best bound of a round, which may be below 0 */
    for (uint32_t idle = 0;;) {
        const double gap = contest->cost - priced, live_count = contest->live.count;
        const double least = work_on_active(contest, &ascent, &levels);
        if (!going || (isfinite(priced) && !contest_goes_on(contest, "generation"))) break;
        if (!price_live(contest, &ascent, levels, &priced)) break;
        drop_dead_sites(contest);
        const bool is_idle = contest->cost - priced > IDLE_SHARE * gap && contest->live.count > IDLE_SHARE * live_count;
        idle = is_idle ? idle + 1 : 0;
        if (contest_is_settled(contest) || idle >= IDLE_ROUNDS || few_sites_live(contest)) break;
        going = activate_profitable(contest, least);
    }
    level_ascent_free(&ascent);
    return levels;
}

/* Lists, the most promising first, the sites that are not held and may gain more than this. The caller releases it. */
static SiteList promising_sites(const Contest *contest, const double *gains, double least) {
    Keyed *order = NEW(Keyed, contest->live.count);
    SiteList sites = {NEW(uint32_t, contest->live.count), 0};
    for (const uint32_t *site = contest->live.ids; site < contest->live.ids + contest->live.count; site++)
        if (!contest->market->catchments[*site].is_held && gains[*site] > least)
            order[sites.count++] = (Keyed){-gains[*site], *site};
    sort_keyed(order, sites.count);
    for (uint32_t i = 0; i < sites.count; i++) sites.ids[i] = order[i].item;
    release(order);
    return sites;
}

/* Holds the site of greatest gain, if it tops `most`. `gains` are upper bounds by site, which this renews. */
static bool hold_best_addition(Contest *contest, double *gains, double most) {
    Market *const market = contest->market;
    SiteList sites = promising_sites(contest, gains, most * GREEDY_TOLERANCE);
    bool going = estimate_profits(market, &contest->terms, sites, PRICING_SLACK * PRICING_SLACK, gains);
    release(sites.ids);
    if (!going) return false;
    sites = promising_sites(contest, gains, most * GREEDY_TOLERANCE);
    for (uint32_t first = 0; going && first < sites.count && gains[sites.ids[first]] > most * GREEDY_TOLERANCE;
         first += GREEDY_BATCH) {
        const SiteList batch = {sites.ids + first, MIN(GREEDY_BATCH, sites.count - first)};
        going = market_hold(market, batch);
        for (uint32_t i = 0; going && i < batch.count; i++) {
            gains[batch.ids[i]] = site_profit(market, &contest->terms, batch.ids[i]);
            if (gains[batch.ids[i]] <= most) market_drop(market, batch.ids[i]);
            most = fmax(most, gains[batch.ids[i]]);
        }
    }
    release(sites.ids);
    return going;
}

void add_greedily_by_pricing(Contest *contest) {
    Market *const market = contest->market;
    double *gains = NEW(double, market->candidates.count);
    for (uint32_t site = 0; site < market->candidates.count; site++) gains[site] = INFINITY;
    SiteList choice = {NEW(uint32_t, contest->room), 0};
    bool going = hold_sample(contest);
    for (uint32_t count = 1; count <= contest->room; count++) {
        SiteList active = active_sites(contest), trial = choice;
        add_greedily(contest, active, &trial, count);
        release(active.ids);
        sum_catchments(market, choice, contest->sums);
        terms_set(&contest->terms, market, contest->sums, NULL, 1);
        const double most =
            trial.count > choice.count ? site_profit(market, &contest->terms, trial.ids[choice.count]) : 0;
        going = going && hold_best_addition(contest, gains, most);
        active = active_sites(contest);
        add_greedily(contest, active, &choice, count);
        release(active.ids);
    }
    contest->cost = INFINITY; /* a trial may have been better than the greedy choice */
    contest_offer(contest, choice, cost_of_sums(market, contest->sums));
    RELEASE(gains, choice.ids);
}
