#include "libcommon/market/contest.h"

#include "libcommon/base/tuning.h"
#include "libcommon/search/heap.h"

/* A kick changes up to this many sites. More escapes farther, and takes longer to mend. */
enum { MOST_KICKED = 3 };
/* Where only money is short, a place counts for this share of the budget, so that free sites go by their gains. */
static const double LEAST_PLACE = 1e-9;
/* Under a budget, each site gets so many tries at giving way. */
enum { REFILLS = 2 };
/* A cost that is a multiple of the market's step may be off by this share. */
static const double STEP_ROUNDING = COST_TOLERANCE / 10;

Contest contest_open(Market *market, const Problem *problem, MarketGoal goal) {
    const Allowance allowance = allowance_open(market, problem);
    const uint32_t room = allowance.room, site_count = market->candidates.count;
    const double fixed_cost = cost_of_sums(market, market->fixed_sums);
    Contest contest = {market,
                       problem,
                       goal,
                       allowance,
                       room,
                       .best = {NEW(uint32_t, room), 0},
                       .cost = fixed_cost,
                       .fixed_cost = fixed_cost,
                       .live = site_list_clone(market->candidates),
                       .last_work = (double)market->work + goal.work,
                       .random = random_stream(market->run->limits.seed, room),
                       .terms = terms_new(market),
                       .sums = NEW(double, market->row_count),
                       .profits = NEW(double, site_count),
                       .is_chosen = NEW_ZEROED(bool, site_count)};
    keep_affordable(&allowance, contest.best, &contest.live);
    return contest;
}

void contest_close(Contest *contest) {
    terms_free(&contest->terms);
    allowance_close(&contest->allowance);
    RELEASE(contest->best.ids, contest->live.ids, contest->sums, contest->profits, contest->is_chosen);
}

/* Where costs come in steps, a bound just above one step holds for the next. */
double contest_limit(const Contest *contest, double cost) {
    const double step = contest->market->cost_step, enough = contest->goal.enough;
    double limit = enough >= 0 ? nextafter(enough, INFINITY) : gap_limit(contest->problem, cost, contest->goal.gap);
    if (step > 0 && limit > 0)
        limit = fmin(limit, (ceil(limit * (1 + 2 * STEP_ROUNDING) / step) - 1) * step * (1 + 2 * STEP_ROUNDING) +
                                step * STEP_ROUNDING);
    return limit;
}

double contest_bound(const Contest *contest) {
    const double step = contest->market->cost_step;
    const double bound = fmin(fmin(contest->bound, contest_limit(contest, contest->cost)), contest->cost);
    return step > 0 ? fmax(bound, ceil(bound * (1 - STEP_ROUNDING) / step) * step * (1 - STEP_ROUNDING)) : bound;
}

bool contest_is_settled(const Contest *contest) {
    return contest->cost <= contest->goal.enough || contest->bound >= contest_limit(contest, contest->cost);
}

bool contest_goes_on(const Contest *contest, const char *stage) {
    Run *const run = contest->market->run;
    if (contest->goal.enough < 0) run_report(run, stage, contest->cost, contest_bound(contest));
    return !contest_is_settled(contest) && (double)contest->market->work < contest->last_work && !run_must_stop(run);
}

bool contest_offer(Contest *contest, SiteList choice, double cost) {
    assert(choice.count <= contest->room);
    if (cost > contest->cost || !is_affordable(&contest->allowance, choice)) return false;
    if (cost == contest->cost && choice.count <= contest->best.count) return false;
    memmove(contest->best.ids, choice.ids, choice.count * sizeof *choice.ids);
    contest->best.count = choice.count;
    contest->cost = cost;
    return true;
}

static void mark_chosen(Contest *contest, SiteList choice, bool is_chosen) {
    for (uint32_t i = 0; i < choice.count; i++) contest->is_chosen[choice.ids[i]] = is_chosen;
}

/* Sets the sums of the choice, and writes what each of the sites would add to it. */
static void find_gains(Contest *contest, SiteList choice, SiteList sites) {
    Market *const market = contest->market;
    sum_catchments(market, choice, contest->sums);
    terms_set(&contest->terms, market, contest->sums, NULL, 1);
    market->work += site_profits(market, &contest->terms, sites, contest->profits) +
                    (uint64_t)(choice.count * market->entries_per_site / 2);
}

/* What a site's gain is divided by: its share of the budget, and what its place in the choice counts for. */
static double price_of(const Contest *contest, uint32_t site, double place) {
    return contest->allowance.costs ? contest->allowance.costs[site] / fmax(contest->allowance.budget, DBL_MIN) + place
                                    : 1;
}

/* Gains only fall as sites open, so a site whose new gain tops all the old ones is the best (Minoux). Once the run must
 * stop, the old gains decide alone, unless little is left to do. */
static void add_by_price(Contest *contest, SiteList sites, SiteList *choice, uint32_t count, double place) {
    Market *const market = contest->market;
    const double *costs = contest->allowance.costs;
    double most = most_affordable(&contest->allowance, *choice);
    find_gains(contest, *choice, choice->count < count ? sites : (SiteList){0});
    mark_chosen(contest, *choice, true);
    Heap heap = {0};
    for (const uint32_t *site = sites.ids; choice->count < count && site < sites.ids + sites.count; site++)
        if (!contest->is_chosen[*site])
            heap_push(&heap, -contest->profits[*site] / price_of(contest, *site, place), *site);
    mark_chosen(contest, *choice, false);
    for (bool is_late = false; choice->count < count && heap.size;) {
        const uint32_t site = heap_pop(&heap).item;
        if (costs && costs[site] > most) continue;
        const double gain = site_profit(market, &contest->terms, site) / price_of(contest, site, place);
        market->work += market->catchments[site].count / 2 + VISIT_TICKS;
        if (costs && gain == 0) continue;
        if (heap.size && -gain > heap.entries->key && !is_late) {
            heap_push(&heap, -gain, site);
            continue;
        }
        choice->ids[choice->count++] = site;
        most = most_affordable(&contest->allowance, *choice);
        add_catchment(market, site, contest->sums);
        if (!is_late) terms_set(&contest->terms, market, contest->sums, NULL, 1);
        is_late =
            run_must_stop(market->run) && (double)(count - choice->count) * market->row_count > TICKS_A_SECOND / 100;
    }
    heap_free(&heap);
    contest_offer(contest, *choice, cost_of_sums(market, contest->sums));
}

void add_greedily(Contest *contest, SiteList sites, SiteList *choice, uint32_t count) {
    const bool is_counted = contest->allowance.least == contest->room;
    add_by_price(contest, sites, choice, count, is_counted ? 1.0 / MAX(contest->room, 1) : LEAST_PLACE);
}

/* Under a budget one site may have to give way to two, or two to one. This takes out the first site, and every other
 * time a random one too, and fills the choice up again: by gain, by gain for the money, or in between. Unless that
 * helped, the first site moves to the end. */
static bool refill_first(Contest *contest, SiteList sites, SiteList *choice, double *cost) {
    const uint32_t first = choice->ids[0], last = choice->count - 1;
    memmove(choice->ids, choice->ids + 1, last * sizeof *choice->ids);
    choice->ids[last] = first;
    SiteList trial = {duplicate(choice->ids, contest->room, sizeof *choice->ids), last};
    if (last && random_below(&contest->random, 2)) {
        const uint64_t slot = random_below(&contest->random, trial.count--);
        memmove(trial.ids + slot, trial.ids + slot + 1, (trial.count - slot) * sizeof *trial.ids);
    }
    const double places[] = {LEAST_PLACE, 1.0 / choice->count, 1 / LEAST_PLACE};
    add_by_price(contest, sites, &trial, contest->room, places[random_below(&contest->random, COUNT_OF(places))]);
    const double after = cost_of_sums(contest->market, contest->sums);
    const bool helps = after < *cost * (1 - COST_TOLERANCE / 100);
    if (helps) {
        memcpy(choice->ids, trial.ids, trial.count * sizeof *trial.ids);
        choice->count = trial.count;
        *cost = after;
    }
    release(trial.ids);
    return helps;
}

/* Replaces the first site of the choice by the best there is, and moves it to the end. Returns whether that helped. */
static bool swap_first(Contest *contest, SiteList sites, SiteList choice, double *cost) {
    const uint32_t leaving = choice.ids[0], last = choice.count - 1;
    memmove(choice.ids, choice.ids + 1, last * sizeof *choice.ids);
    find_gains(contest, (SiteList){choice.ids, last}, sites);
    uint32_t entering = leaving;
    double most = site_profit(contest->market, &contest->terms, leaving);
    for (uint32_t i = 0; i < sites.count; i++) {
        if (contest->is_chosen[sites.ids[i]] || contest->profits[sites.ids[i]] <= most) continue;
        entering = sites.ids[i];
        most = contest->profits[entering];
    }
    choice.ids[last] = leaving;
    if (entering == leaving) return false;
    add_catchment(contest->market, entering, contest->sums);
    const double after = cost_of_sums(contest->market, contest->sums);
    if (after >= *cost * (1 - COST_TOLERANCE / 100)) return false;
    *cost = after;
    choice.ids[last] = entering;
    contest->is_chosen[leaving] = false;
    contest->is_chosen[entering] = true;
    return true;
}

void improve_choice(Contest *contest, SiteList sites, SiteList choice) {
    if (tuning.market_swaps == 0) return;
    SiteList own = {NEW_ZEROED(uint32_t, contest->room), choice.count};
    if (choice.count) memcpy(own.ids, choice.ids, choice.count * sizeof *own.ids);
    while (own.count && !is_affordable(&contest->allowance, own))
        memmove(own.ids, own.ids + 1, --own.count * sizeof *own.ids);
    add_greedily(contest, sites, &own, contest->room);
    double cost = cost_of_sums(contest->market, contest->sums);
    const bool has_budget = contest->allowance.costs;
    for (uint32_t idle = 0; has_budget && idle < REFILLS * own.count && contest_goes_on(contest, "swaps");)
        idle = refill_first(contest, sites, &own, &cost) ? 0 : idle + 1;
    mark_chosen(contest, own, true);
    for (uint32_t idle = 0; !has_budget && idle < own.count && contest_goes_on(contest, "swaps");) {
        idle = swap_first(contest, sites, own, &cost) ? 1 : idle + 1;
        contest_offer(contest, own, cost);
    }
    mark_chosen(contest, own, false);
    release(own.ids);
}

/* The new sites go last, so that the others adapt to them before they can be swapped back. */
void kick_best(Contest *contest, SiteList sites) {
    if (!contest->best.count || !sites.count) return;
    SiteList choice = site_list_clone(contest->best);
    const uint32_t last = choice.count - 1;
    mark_chosen(contest, choice, true);
    for (uint64_t kicks = 1 + random_below(&contest->random, MOST_KICKED); kicks--;) {
        const uint32_t site = sites.ids[random_below(&contest->random, sites.count)];
        if (contest->is_chosen[site]) continue;
        const uint32_t slot = (uint32_t)random_below(&contest->random, choice.count);
        contest->is_chosen[choice.ids[slot]] = false;
        memmove(choice.ids + slot, choice.ids + slot + 1, (last - slot) * sizeof *choice.ids);
        choice.ids[last] = site;
        contest->is_chosen[site] = true;
    }
    mark_chosen(contest, choice, false);
    improve_choice(contest, sites, choice);
    release(choice.ids);
}
