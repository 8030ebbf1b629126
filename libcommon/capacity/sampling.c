#include "libcommon/capacity/sampling.h"

#include "libcommon/base/threads.h"
#include "libcommon/bound/generation.h"
#include "libcommon/capacity/dual.h"
#include "libcommon/capacity/stages.h"
#include "libcommon/search/walk.h"

/* The first sample has this many candidates for each open site, and a few more. Each round adds up to half as many. A
 * larger sample needs fewer rounds, and makes each slower. */
enum { SAMPLED_PER_OPEN_SITE = 6, SAMPLED_BESIDES = 40 };
/* The most rounds. More raise the bound a little, and leave less work for the search of the last sample. */
enum { MOST_SAMPLES = 8 };
/* The rounds end once the unsampled candidates account for less than this part of the cost. */
static const double NEAR_ENOUGH = 1e-3;
/* The customers are priced in this many parts, and so on at most as many threads. Each has a number for each site. */
enum { PRICING_PARTS = 4 };

uint32_t first_sample_size(const CapacitySolve *solve) {
    if (generation_forcing()) return solve->plan.sites.count + 1;
    return (uint32_t)MIN((uint64_t)SAMPLED_PER_OPEN_SITE * solve->plan.sites.count + SAMPLED_BESIDES, UINT32_MAX);
}

typedef struct {
    int64_t capacity;
    double price;
} PricedSite;

typedef struct {
    CapacitySolve *solve;
    NodeSet *sites; /* every candidate, and then the fixed sites */
    uint32_t candidate_count;
    PricedSite *priced;
    const double *multipliers;
    double *profits[PRICING_PARTS]; /* by site; the first ends as their sum */
    uint64_t visits[PRICING_PARTS];
} SitePricing;

/* Each customer walks out as far as its multiplier, and adds what it would gain at each site on the way. */
static void price_part(void *context, size_t part, uint32_t worker) {
    (void)worker;
    SitePricing *const pricing = context;
    const Problem *problem = pricing->solve->problem;
    const Loads *loads = &pricing->solve->loads;
    double *const profits = pricing->profits[part];
    memset(profits, 0, pricing->sites->count * sizeof *profits);
    uint64_t visits = 0;
    Walk walk;
    walk_begin(&walk, problem->space, pricing->solve->run);
    for (size_t j = part; j < loads->count && !run_must_stop(pricing->solve->run); j += PRICING_PARTS) {
        const double weight = problem->listed.weights[loads->listed[j]];
        walk_start(&walk, problem->listed.nodes[loads->listed[j]], problem->direction);
        for (Visit visit; walk_next(&walk, &visit); visits++) {
            const double unit_cost = problem_cost(problem, visit.distance);
            if (isinf(unit_cost) || weight * unit_cost >= pricing->multipliers[j]) break;
            const uint32_t site = node_set_find(pricing->sites, visit.node);
            if (site == NO_NODE || loads->units[j] > pricing->priced[site].capacity) continue;
            const double gain = pricing->multipliers[j] - weight * unit_cost;
            profits[site] += MAX(0, gain - pricing->priced[site].price * (double)loads->units[j]);
        }
    }
    walk_end(&walk);
    pricing->visits[part] = visits;
}

/* Any price of a site's capacity bounds its knapsack from above, and that of the nearest sampled site is a good one. */
static void price_every_site(SitePricing *pricing, const Assignment *nearest, const RootDuals *duals) {
    CapacitySolve *const solve = pricing->solve;
    for (uint32_t i = 0; i < pricing->sites->count; i++)
        pricing->priced[i].price = nearest[i].site == NO_NODE ? 0 : duals->prices[nearest[i].site];
    pricing->multipliers = duals->multipliers;
    parallel_for(PRICING_PARTS, price_part, pricing);
    for (uint32_t i = 0; i < pricing->sites->count; i++) {
        double profit = pricing->priced[i].price * (double)pricing->priced[i].capacity;
        for (uint32_t part = 0; part < PRICING_PARTS; part++) profit += pricing->profits[part][i];
        pricing->profits[0][i] = round_priced_profit_up(profit, solve->loads.count + PRICING_PARTS);
    }
    for (uint32_t part = 0; part < PRICING_PARTS; part++)
        solve->work_left -= VISIT_WORK * (double)pricing->visits[part];
}

/* Also takes the opening costs off the profits. */
static LagrangianBound priced_bound(const SitePricing *pricing) {
    const Problem *problem = pricing->solve->problem;
    const Loads *loads = &pricing->solve->loads;
    const uint32_t count = pricing->candidate_count, fixed = problem->fixed.count;
    uint32_t *numbers = NEW(uint32_t, count);
    double *profits = pricing->profits[0], *opening_costs = NEW(double, count), *scratch = NEW(double, count);
    for (uint32_t i = 0; i < count; i++) {
        numbers[i] = i;
        opening_costs[i] = site_value(&problem->site_costs, pricing->sites->nodes[i]);
    }
    const LagrangianTerms terms = {.multipliers = pricing->multipliers,
                                   .customer_count = loads->count,
                                   .sites = numbers,
                                   .site_count = count,
                                   .profits = profits,
                                   .opening_costs = opening_costs,
                                   .least_open = loads->least_open - fixed,
                                   .most_open = loads->most_open - fixed};
    const LagrangianBound bound = bound_with_open_sites(&terms, fixed, scratch);
    for (uint32_t i = 0; i < count; i++) profits[i] -= opening_costs[i];
    release(numbers);
    release(opening_costs);
    release(scratch);
    return bound;
}

/* Adds the most profitable candidate around each sampled site, the best first, so that the new ones are spread out. */
static void add_profitable(const SitePricing *pricing, const Assignment *nearest, NodeSet *sample) {
    const uint32_t cells = sample->count + pricing->solve->problem->fixed.count;
    const uint32_t wanted = sample->count + first_sample_size(pricing->solve) / 2;
    Keyed *order = NEW(Keyed, pricing->candidate_count);
    bool *is_taken = NEW_ZEROED(bool, cells);
    for (uint32_t i = 0; i < pricing->candidate_count; i++) order[i] = (Keyed){-pricing->profits[0][i], i};
    sort_keyed(order, pricing->candidate_count);
    for (uint32_t k = 0; k < pricing->candidate_count && sample->count < wanted; k++) {
        const uint32_t i = order[k].item, cell = nearest[i].site;
        if (node_set_has(sample, pricing->sites->nodes[i]) || (cell != NO_NODE && is_taken[cell])) continue;
        if (cell != NO_NODE) is_taken[cell] = true;
        node_set_add(sample, pricing->sites->nodes[i]);
    }
    release(order);
    release(is_taken);
}

/* Returns whether another round is worth while. */
static bool search_and_price(SitePricing *pricing, NodeSet *sample) {
    CapacitySolve *const solve = pricing->solve;
    const Problem *problem = solve->problem;
    NodeSet *const sampled = with_fixed_sites(problem, (NodeList){sample->nodes, sample->count});
    RootDuals duals = {NEW_ZEROED(double, solve->loads.count), NEW_ZEROED(double, sampled->count)};
    const double sample_bound = search_in_stages(solve, (NodeList){sample->nodes, sample->count}, &duals);
    Assignment *nearest = assign_customers(problem, solve->run, (NodeList){sampled->nodes, sampled->count},
                                           (NodeList){pricing->sites->nodes, pricing->sites->count}, INFINITY);
    price_every_site(pricing, nearest, &duals);
    const bool is_complete = !run_must_stop(solve->run);
    if (is_complete) {
        solve->bound = fmax(solve->bound, priced_bound(pricing).value);
        add_profitable(pricing, nearest, sample);
    }
    node_set_return(sampled);
    release(nearest);
    release(duals.multipliers);
    release(duals.prices);
    return is_complete && solve->run->stop == STOP_DONE && !plan_is_good_enough(solve) &&
           solve->bound < sample_bound * (1 - NEAR_ENOUGH);
}

NodeList sample_candidates(CapacitySolve *solve, NodeList candidates) {
    const Problem *problem = solve->problem;
    SitePricing pricing = {
        .solve = solve, .sites = with_fixed_sites(problem, candidates), .candidate_count = candidates.count};
    pricing.priced = NEW(PricedSite, pricing.sites->count);
    for (uint32_t i = 0; i < pricing.sites->count; i++)
        pricing.priced[i].capacity =
            capacity_in_units(&solve->loads, site_value(&problem->capacities, pricing.sites->nodes[i]));
    for (uint32_t part = 0; part < PRICING_PARTS; part++) pricing.profits[part] = NEW(double, pricing.sites->count);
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
    node_set_return(pricing.sites);
    release(pricing.priced);
    for (uint32_t part = 0; part < PRICING_PARTS; part++) release(pricing.profits[part]);
    return last;
}
