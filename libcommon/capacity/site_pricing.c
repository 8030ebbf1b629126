#include "libcommon/capacity/site_pricing.h"

#include "libcommon/balls/group_pricing.h"
#include "libcommon/capacity/dual.h"

/* The most passes over the customers, each with new prices for some sites. More give a closer bound, later. */
enum { MOST_PASSES = 6 };
/* The second price that a site tries is higher than its first by this part of its gain for each unit of capacity. */
static const double FIRST_RISE = 0.3;
/* A site tries no further price that promises to remove less than this part of its excess_of(). */
static const double LEAST_PROMISE = 0.1;
/* After passes by groups, the sites that matter are priced on everyone if they are at most this part of all. */
static const double MOST_REPRICED = 0.1;

/* Groups stand for distinct customers whose loads are their weights, so that a price only shrinks each ball. */
static bool suits_groups(const SitePricing *pricing, double count) {
    const Problem *problem = pricing->solve->problem;
    return problem->space->traits.kind == SPACE_POINTS && !problem->loads && !problem->has_least_loads &&
           problem->demand.count == pricing->solve->loads.count && problem->demand.count > 2 * count &&
           suits_group_pricing(pricing->trips);
}

void site_pricing_open(SitePricing *pricing, CapacitySolve *solve, NodeList candidates) {
    const Problem *problem = solve->problem;
    const uint32_t count = solve->loads.count, open_count = solve->plan.sites.count;
    const Customers customers = {NEW(Node, count), NEW(double, count), count};
    for (uint32_t j = 0; j < count; j++) {
        customers.nodes[j] = problem->listed.nodes[solve->loads.listed[j]];
        customers.weights[j] = problem->listed.weights[solve->loads.listed[j]];
    }
    Trips *const trips = trips_open(problem, solve->run, customer_nodes(customers), customers.weights,
                                    candidates_then_fixed(problem, candidates));
    release(customers.weights);
    *pricing = (SitePricing){solve, trips, .candidate_count = candidates.count,
                             .profits = NEW_ZEROED(double, trips->sites->count)};
    /* A multiplier that is raised to offset a negative price may pass the fallback cost. */
    for (uint32_t j = 0; j < count; j++) trips->fallback_costs[j] = INFINITY;
    const double walks = VISIT_TICKS * (double)problem->space->traits.node_count / open_count * count;
    trips_use_index(trips, hierarchy_for(trips, walks * tuning.pricing_rounds), 0);
    const double group_count = ceil(tuning.groups_per_site * open_count);
    if (suits_groups(pricing, group_count)) pricing->groups = groups_form(trips, (uint32_t)group_count);
}

void site_pricing_close(SitePricing *pricing) {
    groups_free(&pricing->groups);
    RELEASE(pricing->trips->customers.nodes, pricing->profits);
    trips_close(pricing->trips);
}

/* The search for the price that bounds one site's profit best. */
typedef struct {
    double price, gain; /* the best so far */
    double least, capacity, opening_cost;
} PriceSearch;

/* The sites of one pass, each with a price to try. */
typedef struct {
    SitePricing *pricing;
    PricingRequest request;
    const double *multipliers;
    PriceSearch *searches; /* by site */
    uint32_t *sites;
    double *prices, *gains;
    double marginal; /* the net profit from which a candidate matters */
} PricingPass;

/* Finds the gains. Pricing takes no price below 0, so all are raised, and the multipliers with them. */
static bool find_gains(const PricingPass *pass, bool by_groups) {
    SitePricing *const pricing = pass->pricing;
    const Loads *loads = &pricing->solve->loads;
    PricingRequest request = pass->request;
    double *multipliers = NEW(double, loads->count), *units = NEW(double, loads->count);
    double *raised = NEW(double, request.count), *largest = NEW(double, request.count), shift = 0;
    for (uint32_t k = 0; k < request.count; k++) shift = MAX(shift, -pass->prices[k]);
    for (uint32_t j = 0; j < loads->count; j++) {
        units[j] = (double)loads->units[j];
        multipliers[j] = pass->multipliers[j] + shift * units[j];
        if (shift > 0) multipliers[j] += 4 * DBL_EPSILON * (fabs(pass->multipliers[j]) + 2 * shift * units[j]);
    }
    for (uint32_t k = 0; k < request.count; k++) {
        raised[k] = (pass->prices[k] + shift) * (shift > 0 ? 1 - DBL_EPSILON : 1);
        largest[k] = loads->are_split ? INFINITY : pass->searches[pass->sites[k]].capacity;
    }
    request.multipliers = multipliers;
    request.load = (LoadTerms){units, raised, largest};
    uint64_t work = 0;
    const bool is_done = by_groups ? price_by_groups(pricing->trips, &pricing->groups, &request, pass->gains, &work)
                                   : price_sites(pricing->trips, &request, pass->gains, &work);
    pricing->solve->work_left -= (double)work;
    RELEASE(multipliers, units, raised, largest);
    return is_done;
}

static double profit_at(const PricingPass *pass, const PriceSearch *search, double price, double gain) {
    const Loads *loads = &pass->pricing->solve->loads;
    return safe_priced_profit(gain, loads->count, price, price < 0 ? search->least : search->capacity,
                              (double)loads->total);
}

/* Keeps the better of the site's best price and the one just tried, and returns the other. */
static PriceSearch take_gain(const PricingPass *pass, uint32_t k) {
    SitePricing *const pricing = pass->pricing;
    PriceSearch *const search = &pass->searches[pass->sites[k]];
    const double profit = profit_at(pass, search, pass->prices[k], pass->gains[k]);
    PriceSearch tried = *search;
    tried.price = pass->prices[k];
    tried.gain = pass->gains[k];
    if (!(profit < pricing->profits[pass->sites[k]])) return tried;
    const PriceSearch before = *search;
    *search = tried;
    pricing->profits[pass->sites[k]] = profit;
    pricing->price_floor = MIN(pricing->price_floor, tried.price);
    return before;
}

/* The price to try after two others, or NAN where it promises no more than this. The load that a site draws is the
 * slope of its gain, whose square root is taken to be linear in the price. */
static double next_price(const PriceSearch *best, const PriceSearch *other, double wanted_profit) {
    const double root = sqrt(best->gain), fall = (sqrt(other->gain) - root) / (best->price - other->price);
    if (!(fall > 0)) return NAN;
    double price = best->price + (root - best->capacity / (2 * fall)) / fall;
    if (price < 0) price = best->least > 0 ? MIN(best->price + (root - best->least / (2 * fall)) / fall, 0) : 0;
    const double left = MAX(root - fall * (price - best->price), 0);
    return left * left + price * (price < 0 ? best->least : best->capacity) < wanted_profit ? price : NAN;
}

/* By how much the site's profit is above what would make it matter. A fixed site always does. */
static double excess_of(const PricingPass *pass, uint32_t site) {
    const double net = pass->pricing->profits[site] - pass->searches[site].opening_cost;
    return site < pass->pricing->candidate_count ? net - pass->marginal : fabs(net);
}

/* The least net profit of the candidates that would open, among those whose prices are no guesses. */
static double marginal_profit(const PricingPass *pass, const bool *is_guess) {
    const SitePricing *pricing = pass->pricing;
    const Loads *loads = &pricing->solve->loads;
    const uint32_t wanted = loads->least_open - pricing->solve->problem->fixed.count;
    Keyed *order = NEW(Keyed, pricing->candidate_count);
    uint32_t count = 0;
    for (uint32_t i = 0; i < pricing->candidate_count; i++)
        if (!is_guess[i]) order[count++] = (Keyed){pass->searches[i].opening_cost - pricing->profits[i], i};
    sort_keyed(order, count);
    const double marginal = wanted && count ? -order[MIN(wanted, count) - 1].key : 0;
    release(order);
    return loads->least_open < loads->most_open ? MIN(marginal, 0) : marginal;
}

static void add_to_pass(PricingPass *pass, uint32_t site, double price) {
    if (!isfinite(price)) return;
    pass->sites[pass->request.count] = site;
    pass->prices[pass->request.count++] = price;
}

/* After the first pass: prices again the sites whose guessed prices make them look profitable. */
static void improve_guesses(PricingPass *pass, const bool *is_guess) {
    const SitePricing *pricing = pass->pricing;
    pass->request.count = 0;
    for (uint32_t i = 0; i < pricing->trips->sites->count; i++) {
        const PriceSearch *search = &pass->searches[i];
        if (is_guess[i] && excess_of(pass, i) > 0)
            add_to_pass(pass, i, search->price + FIRST_RISE * search->gain / MAX(search->capacity, 1));
    }
    for (uint32_t turn = 1; turn < MOST_PASSES && pass->request.count && find_gains(pass, pricing->groups.of); turn++) {
        const uint32_t count = pass->request.count;
        pass->request.count = 0;
        for (uint32_t k = 0; k < count; k++) {
            const uint32_t i = pass->sites[k];
            const PriceSearch other = take_gain(pass, k);
            const double excess = excess_of(pass, i);
            if (excess > 0)
                add_to_pass(pass, i,
                            next_price(&pass->searches[i], &other, pricing->profits[i] - LEAST_PROMISE * excess));
        }
    }
}

static void price_on_everyone(PricingPass *pass) {
    const uint32_t count = pass->pricing->trips->sites->count;
    pass->request.count = 0;
    for (uint32_t i = 0; i < count; i++)
        if (excess_of(pass, i) > 0) add_to_pass(pass, i, pass->searches[i].price);
    if (!pass->request.count || pass->request.count > MOST_REPRICED * count || !find_gains(pass, false)) return;
    for (uint32_t k = 0; k < pass->request.count; k++) take_gain(pass, k);
}

/* Also takes the opening costs off the profits. */
static double bound_of_profits(const PricingPass *pass) {
    const SitePricing *pricing = pass->pricing;
    const Loads *loads = &pricing->solve->loads;
    const uint32_t count = pricing->candidate_count, fixed = pricing->solve->problem->fixed.count;
    double *const opening_costs = pass->prices;
    for (uint32_t i = 0; i < count; i++) {
        pass->sites[i] = i;
        opening_costs[i] = pass->searches[i].opening_cost;
    }
    const LagrangianTerms terms = {.multipliers = pass->multipliers,
                                   .customer_count = loads->count,
                                   .sites = pass->sites,
                                   .site_count = count,
                                   .profits = pricing->profits,
                                   .opening_costs = opening_costs,
                                   .least_open = loads->least_open - fixed,
                                   .most_open = loads->most_open - fixed};
    const double bound = bound_with_open_sites(&terms, fixed, pass->gains).value;
    for (uint32_t i = 0; i < count; i++) pricing->profits[i] -= opening_costs[i];
    return bound;
}

double site_pricing_bound(SitePricing *pricing, const double *multipliers, const double *prices, const bool *is_guess,
                          double cost) {
    const Problem *problem = pricing->solve->problem;
    const Loads *loads = &pricing->solve->loads;
    const uint32_t count = pricing->trips->sites->count;
    uint32_t *sites = NEW(uint32_t, count);
    PricingPass pass = {pricing,
                        {sites, count, .known_cost = cost, .known_bound = pricing->solve->bound},
                        multipliers,
                        NEW(PriceSearch, count),
                        sites,
                        duplicate(prices, count, sizeof *prices),
                        NEW(double, count),
                        0};
    for (uint32_t i = 0; i < count; i++) {
        Node node = pricing->trips->sites->nodes[i];
        sites[i] = i;
        pricing->profits[i] = INFINITY;
        pass.searches[i] =
            (PriceSearch){.least = (double)least_in_units(loads, site_value(&problem->least_loads, node)),
                          .capacity = (double)capacity_in_units(loads, site_value(&problem->capacities, node)),
                          .opening_cost = opening_cost(problem, (NodeList){&node, 1})};
    }
    pricing->price_floor = 0;
    const bool is_done = find_gains(&pass, pricing->groups.of);
    if (is_done) {
        for (uint32_t i = 0; i < count; i++) take_gain(&pass, i);
        pass.marginal = marginal_profit(&pass, is_guess);
        improve_guesses(&pass, is_guess);
        if (pricing->groups.of) price_on_everyone(&pass);
    }
    const double priced = is_done ? bound_of_profits(&pass) : -INFINITY;
    RELEASE(pass.searches, sites, pass.prices, pass.gains);
    return priced;
}
