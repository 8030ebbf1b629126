/* Catchments are complete balls turned round, so that a site can be scored, opened or dropped by itself. */
#include "libcommon/market/catchments.h"

#include "libcommon/balls/balls.h"
#include "libcommon/base/threads.h"
#include "libcommon/model/fields.h"

#include <float.h>

/* Balls are filled for about this many entries at a time. More takes more memory, and fewer repeats more walks. */
static const double CHUNK_ENTRIES = 6e6;
/* An entry takes up to this much while its ball is filled and turned round, and this much in a catchment. */
static const double FILLING_BYTES = 64, HELD_BYTES = sizeof(double) + sizeof(uint32_t);
/* A catchment with one row in this many lists them all, and the vector kernel then repays the zeros. */
enum { DENSE_SHARE = 3 };
/* A step of the costs is sought among the powers of ten down to this many decimals. */
enum { MOST_DECIMALS = 6 };

double market_reach(const Market *market, uint32_t customer, double least_pull) {
    const Problem *problem = market->problem;
    const double horizon = problem_horizon(problem);
    if (!market->rivals || isinf(market->rivals[customer].distance)) return horizon;
    const Pull rivals = market->rivals[customer];
    if (problem->market_rule == MARKET_NEAREST)
        return fmin(inclusive_threshold(problem->space, rivals.distance), horizon);
    const double decay = log(market->most_attraction / rivals.attraction) - log(least_pull);
    double reach = fmax(rivals.distance + problem->market_scale * decay, 0);
    if (problem->market_rule == MARKET_POWER)
        reach = rivals.distance > 0 ? rivals.distance * exp(decay / problem->market_scale) : 0;
    return fmin(reach * (1 + COST_TOLERANCE), horizon);
}

/* How many of a customer's rows a site in its reach gives to. */
static uint32_t rows_won(const Market *market, uint32_t customer, double distance) {
    if (market->rows_per_customer == 1) return 1;
    return 1 + is_nearer(market->problem->space, distance, market->rivals[customer].distance);
}

static size_t catchment_bytes(const Market *market, uint32_t count, bool is_dense) {
    return count * ((is_dense ? 0 : sizeof(uint32_t)) + (market->worths.count ? 0 : sizeof(double)));
}

/* Gives a catchment of which only the count is known its arrays. A sparse one then starts empty. */
static bool make_room(Market *market, Catchment *catchment) {
    const bool is_dense = !market->worths.count && (uint64_t)catchment->count * DENSE_SHARE > market->row_count;
    const uint32_t count = is_dense ? market->row_count : catchment->count;
    *catchment = (Catchment){.is_held = run_reserve(market->run, catchment_bytes(market, count, is_dense))};
    if (!catchment->is_held || !count) return catchment->is_held;
    if (!is_dense) catchment->rows = NEW(uint32_t, count);
    if (!market->worths.count) catchment->pulls = NEW(double, count);
    for (; is_dense && catchment->count < count; catchment->count++) catchment->pulls[catchment->count] = INFINITY;
    return true;
}

/* Enters a distance where its pull will stand. */
static void enter(const Market *market, Catchment *catchment, uint32_t customer, double distance) {
    if (!catchment->rows) {
        if (catchment->is_held) catchment->pulls[customer] = distance;
        return;
    }
    if (catchment->pulls) catchment->pulls[catchment->count] = distance;
    for (uint32_t part = 0; part < rows_won(market, customer, distance); part++)
        catchment->rows[catchment->count++] = customer * market->rows_per_customer + part;
}

typedef struct {
    const Market *market;
    SiteList sites;
} Conversion;

static void convert_to_pulls(void *context, size_t index, uint32_t worker) {
    (void)worker;
    const Conversion *conversion = context;
    const Market *market = conversion->market;
    const uint32_t site = conversion->sites.ids[index];
    const Catchment *catchment = &market->catchments[site];
    const double attraction = site_value(&market->problem->attractions, market->trips->sites->nodes[site]);
    for (uint32_t at = 0; market->takes_least && at < catchment->count; at++)
        catchment->pulls[at] = weighted_cost(
            market->problem, market->weights[catchment->rows ? catchment->rows[at] : at], catchment->pulls[at]);
    for (uint32_t at = 0; !market->takes_least && at < catchment->count; at++) {
        const Pull own = {catchment->pulls[at], attraction},
                   rivals = market->rivals[catchment->rows ? catchment->rows[at] : at];
        const double pull = isinf(own.distance) ? 0 : relative_pull(market->problem, own, rivals);
        catchment->pulls[at] = pull < NEGLIGIBLE_PULL ? 0 : pull;
    }
}

static bool turn_round(Market *market, const Balls *balls, SiteList sites) {
    const uint32_t customer_count = market->trips->customers.count;
    for (uint32_t j = 0; j < customer_count; j++)
        for (uint32_t at = 0; at < balls->of[j].count; at++)
            market->catchments[balls->of[j].sites[at]].count += rows_won(market, j, balls->of[j].costs[at]);
    bool fits = true;
    for (uint32_t i = 0; i < sites.count; i++) fits &= make_room(market, &market->catchments[sites.ids[i]]);
    for (uint32_t j = 0; j < customer_count; j++)
        for (uint32_t at = 0; at < balls->of[j].count; at++)
            enter(market, &market->catchments[balls->of[j].sites[at]], j, balls->of[j].costs[at]);
    if (!market->worths.count) parallel_for(sites.count, convert_to_pulls, &(Conversion){market, sites});
    return fits;
}

/* Where the forecast was too low for the memory, it tries again by halves. */
static bool hold_chunk(Market *market, SiteList sites) {
    const Trips *trips = market->trips;
    Balls balls;
    balls_open_among(&balls, trips, sites.ids, sites.count);
    const bool grown = balls_grow(&balls, trips->fallback_costs), held = grown && turn_round(market, &balls, sites);
    market->work += balls.work + balls.entries * (VISIT_TICKS / 2);
    balls_close(&balls);
    if (held || run_must_stop(market->run)) return held;
    if (!grown && sites.count > 1)
        return hold_chunk(market, (SiteList){sites.ids, sites.count / 2}) &&
               hold_chunk(market, (SiteList){sites.ids + sites.count / 2, sites.count - sites.count / 2});
    run_stop(market->run, STOP_MEMORY);
    return false;
}

uint32_t market_chunk(const Market *market) {
    const double entries = fmin(CHUNK_ENTRIES, (double)run_memory_left(market->run) / FILLING_BYTES);
    return (uint32_t)fmin(entries / fmax(market->entries_per_site, 1) + 1, market->trips->sites->count);
}

bool market_hold(Market *market, SiteList sites) {
    uint32_t *wanted = NEW(uint32_t, sites.count), count = 0;
    for (uint32_t i = 0; i < sites.count; i++)
        if (!market->catchments[sites.ids[i]].is_held) wanted[count++] = sites.ids[i];
    bool held = true;
    for (uint32_t first = 0, size = 0; held && first < count; first += size) {
        size = market_chunk(market);
        size = MIN(size, count - first);
        held = hold_chunk(market, (SiteList){wanted + first, size});
    }
    release(wanted);
    return held;
}

void market_drop(Market *market, uint32_t site) {
    Catchment *const catchment = &market->catchments[site];
    if (!catchment->is_held) return;
    run_unreserve(market->run, catchment_bytes(market, catchment->count, !catchment->rows));
    RELEASE(catchment->rows, catchment->pulls);
    *catchment = (Catchment){0};
}

bool market_can_hold(const Market *market, SiteList sites, double most_entries) {
    double missing = 0;
    for (uint32_t i = 0; i < sites.count; i++) missing += !market->catchments[sites.ids[i]].is_held;
    return missing == 0 || (sites.count * market->entries_per_site <= most_entries &&
                            missing * market->entries_per_site * HELD_BYTES <= (double)run_memory_left(market->run));
}

void add_catchment(const Market *market, uint32_t site, double *sums) {
    const Catchment catchment = market->catchments[site];
    assert(catchment.is_held);
    if (market->takes_least) {
        for (uint32_t at = 0; at < catchment.count; at++) {
            double *const least = &sums[catchment.rows ? catchment.rows[at] : at];
            *least = MIN(*least, catchment.pulls[at]);
        }
        return;
    }
    if (!catchment.rows) {
        for (uint32_t row = 0; row < catchment.count; row++) sums[row] += catchment.pulls[row];
        return;
    }
    for (uint32_t at = 0; at < catchment.count; at++)
        sums[catchment.rows[at]] += catchment.pulls ? catchment.pulls[at] : 1;
}

void sum_catchments(const Market *market, SiteList sites, double *sums) {
    memcpy(sums, market->fixed_sums, market->row_count * sizeof *sums);
    for (uint32_t i = 0; i < sites.count; i++) add_catchment(market, sites.ids[i], sums);
}

double cost_of_sums(const Market *market, const double *sums) {
    long double cost = 0;
    for (uint32_t row = 0; row < market->row_count; row++)
        cost += market->takes_least    ? sums[row]
                : market->worths.count ? market->weights[row] * market->missed[worths_gained(market, sums[row])]
                                       : market->weights[row] / (1 + sums[row]);
    return (double)cost;
}

/* No site gives a customer more than the most attractive would from the place of the nearest. */
double market_least_cost(const Market *market) {
    const Problem *problem = market->problem;
    const NodeList sites = set_nodes(market->trips->sites);
    Assignment *nearest =
        assign_customers(problem, market->run, sites, demand_nodes(problem), problem_horizon(problem));
    double *sums = NEW_ZEROED(double, market->row_count);
    for (uint32_t j = 0; j < problem->demand.count; j++) {
        const Pull best = {nearest[j].distance, market->most_attraction};
        if (nearest[j].site == NO_NODE || best.distance > market->trips->fallback_costs[j]) continue;
        for (uint32_t part = 0; part < rows_won(market, j, best.distance); part++)
            sums[j * market->rows_per_customer + part] =
                sites.count * (market->worths.count ? 1 : relative_pull(problem, best, market->rivals[j]));
    }
    const double cost = cost_of_sums(market, sums);
    RELEASE(sums, nearest);
    return cost * (1 - COST_TOLERANCE / 100);
}

/* The largest power of ten of which all the values are multiples, but for their rounding to binary; or 0. */
static double decimal_step(const double *values, uint32_t count) {
    double scale = 1;
    for (uint32_t i = 0, decimals = 0; i < count; i++)
        for (; fabs(values[i] * scale - round(values[i] * scale)) > 4 * DBL_EPSILON * values[i] * scale; scale *= 10)
            if (++decimals > MOST_DECIMALS) return 0;
    return 1 / scale;
}

static void set_rows(Market *market) {
    static double whole = 1;
    const Problem *problem = market->problem;
    const bool is_nearest = problem->market_rule == MARKET_NEAREST;
    const uint32_t parts = market->rows_per_customer = is_nearest ? 2 : 1;
    market->row_count = problem->demand.count * parts;
    market->weights = NEW(double, market->row_count);
    for (uint32_t row = 0; row < market->row_count; row++)
        market->weights[row] = problem->demand.weights[row / parts] / parts;
    Amounts worths = is_nearest ? (Amounts){&whole, 1} : problem->cover_worths;
    while (worths.count && worths.values[worths.count - 1] == 0) worths.count--;
    market->worths = worths;
    market->missed = NEW_ZEROED(double, worths.count + 1);
    for (uint32_t k = worths.count; k--;) market->missed[k] = market->missed[k + 1] + worths.values[k];
    if (worths.count && !problem->whole_costs)
        market->cost_step = decimal_step(worths.values, worths.count) *
                            decimal_step(problem->demand.weights, problem->demand.count) / parts;
}

static NodeSet *number_sites(const Problem *problem) {
    NodeSet *const sites = node_set_of(problem->space, problem->candidates.nodes, problem->candidates.count);
    for (Node node = 0; !problem->restricted && node < problem->space->traits.node_count; node++)
        if (problem_may_open(problem, node)) node_set_add(sites, node);
    return add_nodes(sites, problem->fixed, UINT32_MAX);
}

/* Sizes the catchments from a few walks, and takes to searches from the sites or the hierarchy where walks are long. */
static void choose_way(Market *market) {
    Trips *const trips = market->trips;
    const Traits *traits = &market->problem->space->traits;
    const double customers = trips->customers.count, sites = trips->sites->count;
    market->entries_per_site = customers;
    if (!trips->customers.count || (traits->kind != SPACE_NETWORK && customers * sites < CHUNK_ENTRIES) ||
        run_must_stop(market->run))
        return;
    const BallForecast forecast = balls_forecast(trips, NULL, 0);
    market->entries_per_site = forecast.entries / sites;
    if (traits->kind != SPACE_NETWORK) return;
    const Hierarchy *hierarchy = hierarchy_for(trips, forecast.work * fmin(sites / customers, 1));
    if (hierarchy || forecast.work > 2.0 * VISIT_TICKS * traits->node_count)
        trips_use_index(trips, hierarchy, forecast.work / customers);
}

/* The z of each row with no site. One who must be served pays more for that than all do under the problem's start. */
static double *empty_sums(const Market *market) {
    const Problem *problem = market->problem;
    double *const sums = NEW_ZEROED(double, market->row_count);
    if (!market->takes_least) return sums;
    const double penalty =
        problem_must_serve_all(problem) ? 2 * cost_of_sites(problem, market->run, problem->start) + 1 : INFINITY;
    for (uint32_t row = 0; row < market->row_count; row++) {
        sums[row] = fmin(weighted_cost(problem, market->weights[row], INFINITY), penalty);
        assert(isfinite(sums[row]));
    }
    return sums;
}

static void sum_fixed_sites(Market *market) {
    SiteList fixed = {NEW(uint32_t, market->problem->fixed.count), market->problem->fixed.count};
    for (uint32_t i = 0; i < fixed.count; i++) fixed.ids[i] = market->candidates.count + i;
    if (market_hold(market, fixed)) market->fixed_sums = empty_sums(market);
    for (uint32_t i = 0; i < fixed.count; i++) {
        if (market->fixed_sums) add_catchment(market, fixed.ids[i], market->fixed_sums);
        market_drop(market, fixed.ids[i]);
    }
    release(fixed.ids);
}

Market *market_open(const Problem *problem, Run *run) {
    Market *const market = NEW(Market, 1);
    *market = (Market){problem,
                       run,
                       problem_view(problem, CUSTOMER_FIELDS | FIELD(DIRECTION)),
                       .rivals = pulls_of_rivals(problem, run),
                       .most_attraction = problem->attractions.usual,
                       .takes_least = !problem_has_trade(problem)};
    for (uint32_t i = 0; i < problem->attractions.count; i++)
        market->most_attraction = MAX(market->most_attraction, problem->attractions.values[i]);
    set_rows(market);
    Trips *const trips = market->trips =
        trips_open(&market->plain, run, demand_nodes(problem), NULL, number_sites(problem));
    for (uint32_t j = 0; j < trips->customers.count; j++)
        trips->fallback_costs[j] = nextafter(market_reach(market, j, NEGLIGIBLE_PULL), INFINITY);
    choose_way(market);
    market->catchments = NEW_ZEROED(Catchment, trips->sites->count);
    market->candidates.ids = sites_in_order(trips);
    for (uint32_t i = 0; i < trips->sites->count; i++)
        if (market->candidates.ids[i] < trips->sites->count - problem->fixed.count)
            market->candidates.ids[market->candidates.count++] = market->candidates.ids[i];
    sum_fixed_sites(market);
    return market;
}

void market_close(Market *market) {
    for (uint32_t site = 0; site < market->candidates.count; site++) market_drop(market, site);
    trips_close(market->trips);
    RELEASE(market->rivals, market->weights, market->fixed_sums, market->missed, market->candidates.ids,
            market->catchments, market);
}
