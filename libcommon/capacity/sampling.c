#include "libcommon/capacity/sampling.h"

#include "libcommon/balls/pricing.h"
#include "libcommon/base/sort.h"
#include "libcommon/base/tuning.h"
#include "libcommon/capacity/dual.h"
#include "libcommon/capacity/stages.h"

/* The most rounds. More raise the bound a little, and leave less work for the search of the last sample. */
enum { MOST_SAMPLES = 8 };
/* The rounds end once the unsampled candidates account for less than this part of the cost. */
static const double NEAR_ENOUGH = 1e-3;

uint32_t first_sample_size(const CapacitySolve *solve) {
    return (uint32_t)MIN(tuning.sample_per_site * solve->plan.sites.count + tuning.sample_extra, UINT32_MAX);
}

typedef struct {
    CapacitySolve *solve;
    Trips *trips; /* from the customers of `solve` to every candidate, and then the fixed sites */
    uint32_t *numbers, candidate_count;
    double *loads;                         /* by customer, in units */
    double *capacities, *prices, *profits; /* by site */
} SitePricing;

static SitePricing open_pricing(CapacitySolve *solve, NodeList candidates) {
    const Problem *problem = solve->problem;
    const Loads *loads = &solve->loads;
    NodeSet *const sites = with_fixed_sites(problem, candidates);
    const Customers customers = {NEW(Node, loads->count), NEW(double, loads->count), loads->count};
    SitePricing pricing = {.solve = solve,
                           .numbers = NEW(uint32_t, sites->count),
                           .candidate_count = candidates.count,
                           .loads = NEW(double, loads->count),
                           .capacities = NEW(double, sites->count),
                           .prices = NEW(double, sites->count),
                           .profits = NEW(double, sites->count)};
    for (uint32_t j = 0; j < loads->count; j++) {
        customers.nodes[j] = problem->listed.nodes[loads->listed[j]];
        customers.weights[j] = problem->listed.weights[loads->listed[j]];
        pricing.loads[j] = (double)loads->units[j];
    }
    for (uint32_t i = 0; i < sites->count; i++) {
        pricing.numbers[i] = i;
        pricing.capacities[i] = (double)capacity_in_units(loads, site_value(&problem->capacities, sites->nodes[i]));
    }
    pricing.trips = trips_open(problem, solve->run, customer_nodes(customers), customers.weights, sites);
    release(customers.weights);
    const double walks =
        (double)VISIT_TICKS * problem->space->traits.node_count / solve->plan.sites.count * loads->count;
    trips_use_index(pricing.trips, hierarchy_for(pricing.trips, walks), 0);
    return pricing;
}

static void close_pricing(const SitePricing *pricing) {
    RELEASE(pricing->trips->customers.nodes, pricing->numbers, pricing->loads, pricing->capacities, pricing->prices,
            pricing->profits);
    trips_close(pricing->trips);
}

/* Any price of a site's capacity bounds its knapsack from above, and that of the nearest sampled site is a good one.
 * False where the run must stop. */
static bool price_every_site(const SitePricing *pricing, const Assignment *nearest, const RootDuals *duals) {
    const uint32_t count = pricing->trips->sites->count;
    for (uint32_t i = 0; i < count; i++)
        pricing->prices[i] = nearest[i].site == NO_NODE ? 0 : duals->prices[nearest[i].site];
    const PricingRequest request = {pricing->numbers,
                                    count,
                                    duals->multipliers,
                                    {pricing->loads, pricing->prices, pricing->capacities},
                                    .known_cost = pricing->solve->plan.score.cost,
                                    pricing->solve->bound};
    uint64_t work = 0;
    if (!price_sites(pricing->trips, &request, pricing->profits, &work)) return false;
    for (uint32_t i = 0; i < count; i++)
        pricing->profits[i] = round_priced_profit_up(pricing->profits[i] + pricing->prices[i] * pricing->capacities[i],
                                                     pricing->solve->loads.count + 1);
    pricing->solve->work_left -= (double)work;
    return true;
}

/* Also takes the opening costs off the profits. */
static LagrangianBound priced_bound(const SitePricing *pricing, const double *multipliers) {
    const Problem *problem = pricing->solve->problem;
    const Loads *loads = &pricing->solve->loads;
    const uint32_t count = pricing->candidate_count, fixed = problem->fixed.count;
    double *profits = pricing->profits, *opening_costs = NEW(double, count), *scratch = NEW(double, count);
    for (uint32_t i = 0; i < count; i++)
        opening_costs[i] = site_value(&problem->site_costs, pricing->trips->sites->nodes[i]);
    const LagrangianTerms terms = {.multipliers = multipliers,
                                   .customer_count = loads->count,
                                   .sites = pricing->numbers,
                                   .site_count = count,
                                   .profits = profits,
                                   .opening_costs = opening_costs,
                                   .least_open = loads->least_open - fixed,
                                   .most_open = loads->most_open - fixed};
    const LagrangianBound bound = bound_with_open_sites(&terms, fixed, scratch);
    for (uint32_t i = 0; i < count; i++) profits[i] -= opening_costs[i];
    RELEASE(opening_costs, scratch);
    return bound;
}

/* Adds the most profitable candidate around each sampled site, the best first, so that the new ones are spread out. */
static void add_profitable(const SitePricing *pricing, const Assignment *nearest, NodeSet *sample) {
    const uint32_t cells = sample->count + pricing->solve->problem->fixed.count;
    const uint32_t wanted = sample->count + first_sample_size(pricing->solve) / 2;
    Keyed *order = NEW(Keyed, pricing->candidate_count);
    bool *is_taken = NEW_ZEROED(bool, cells);
    for (uint32_t i = 0; i < pricing->candidate_count; i++) order[i] = (Keyed){-pricing->profits[i], i};
    sort_keyed(order, pricing->candidate_count);
    for (uint32_t k = 0; k < pricing->candidate_count && sample->count < wanted; k++) {
        const uint32_t i = order[k].item, cell = nearest[i].site;
        if (node_set_has(sample, pricing->trips->sites->nodes[i]) || (cell != NO_NODE && is_taken[cell])) continue;
        if (cell != NO_NODE) is_taken[cell] = true;
        node_set_add(sample, pricing->trips->sites->nodes[i]);
    }
    RELEASE(order, is_taken);
}

/* Returns whether another round is worth while. */
static bool search_and_price(SitePricing *pricing, NodeSet *sample) {
    CapacitySolve *const solve = pricing->solve;
    const Problem *problem = solve->problem;
    NodeSet *const sampled = with_fixed_sites(problem, (NodeList){sample->nodes, sample->count});
    RootDuals duals = {NEW_ZEROED(double, solve->loads.count), NEW_ZEROED(double, sampled->count)};
    const double sample_bound = search_in_stages(solve, (NodeList){sample->nodes, sample->count}, &duals);
    Assignment *nearest =
        assign_customers(problem, solve->run, (NodeList){sampled->nodes, sampled->count},
                         (NodeList){pricing->trips->sites->nodes, pricing->trips->sites->count}, INFINITY);
    const bool is_complete = price_every_site(pricing, nearest, &duals);
    if (is_complete) {
        solve->bound = fmax(solve->bound, priced_bound(pricing, duals.multipliers).value);
        add_profitable(pricing, nearest, sample);
    }
    node_set_return(sampled);
    RELEASE(nearest, duals.multipliers, duals.prices);
    return is_complete && solve->run->stop == STOP_DONE && !plan_is_good_enough(solve) &&
           solve->bound < sample_bound * (1 - NEAR_ENOUGH);
}

NodeList sample_candidates(CapacitySolve *solve, NodeList candidates) {
    const Problem *problem = solve->problem;
    SitePricing pricing = open_pricing(solve, candidates);
    NodeSet *const sample = node_set_borrow(problem->space);
    for (uint32_t i = 0; i < solve->plan.sites.count; i++)
        if (problem_may_open(problem, solve->plan.sites.nodes[i])) node_set_add(sample, solve->plan.sites.nodes[i]);
    add_near_load(solve, sample, first_sample_size(solve));
    /* A third of the work is left for the search that follows. */
    const double reserve = solve->work_left / 3;
    for (uint32_t round = 1; search_and_price(&pricing, sample) && round < MOST_SAMPLES && solve->work_left > reserve;)
        round++;
    const NodeList last = {duplicate(sample->nodes, sample->count, sizeof(Node)), sample->count};
    node_set_return(sample);
    close_pricing(&pricing);
    return last;
}
