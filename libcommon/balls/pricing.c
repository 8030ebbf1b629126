/* Each customer adds to the profit of every site that is cheaper than its multiplier. A network finds those sites by
 * sweeps of its hierarchy, 32 neighbouring customers at a time, or else by searches; and points by a k-d tree.
 *
 * The hierarchy's labels are lower bounds on distances, so its profits are upper bounds, and the bound stays true. */
#include "libcommon/balls/pricing.h"

#include "libcommon/balls/index.h"
#include "libcommon/balls/lane_profits.h"
#include "libcommon/base/threads.h"
#include "libcommon/hierarchy/sweep.h"
#include "libcommon/search/search.h"

/* The groups of customers are dealt into at most this many parts, whatever the threads, so that the sums do not depend
 * on them. More allows more threads, and each takes an array as long as the sites. */
enum { MOST_PARTS = 16 };
/* The parts' arrays take at most one in this many bytes of the memory that is left. */
enum { MEMORY_SHARES = 4 };
/* Rows of a sweep, or points of a k-d tree, that take as long as settling a node. */
enum { ROWS_PER_VISIT = 8 };

typedef struct {
    const Instance *instance;
    const double *multipliers;
    double known_cost, known_bound;
    NodeSet *sites;      /* the nodes of the sites to price */
    Targets targets;     /* the same, in the hierarchy */
    PointIndex *points;  /* the same, in a points space */
    uint32_t *customers; /* those with a positive multiplier, neighbours together */
    uint32_t customer_count, part_count;
    double *sums[MOST_PARTS]; /* by position in `sites` */
    atomic_uint_fast64_t work;
} Pricing;

uint32_t *sites_in_order(const Instance *instance) {
    const Hierarchy *hierarchy = instance->index->hierarchy;
    Keyed *sorted = NEW(Keyed, instance->site_count);
    for (uint32_t site = 0; site < instance->site_count; site++) {
        const Node node = instance->sites->nodes[site];
        sorted[site] = (Keyed){hierarchy ? hierarchy_position(hierarchy, node) : node, site};
    }
    sort_keyed(sorted, instance->site_count);
    uint32_t *sites = NEW(uint32_t, instance->site_count);
    for (uint32_t i = 0; i < instance->site_count; i++) sites[i] = sorted[i].item;
    release(sorted);
    return sites;
}

/* Each price_ function below adds one customer's or one group's terms to the sums, and returns its work. */

static uint64_t price_by_search(const Pricing *pricing, uint32_t customer, double *sums) {
    const Instance *instance = pricing->instance;
    const double multiplier = pricing->multipliers[customer], radius = instance_radius(instance, customer, multiplier);
    if (run_must_stop(instance->run)) return 0;
    Search *const search = search_borrow(instance->problem->space, instance->run);
    search_start(search, instance->problem->demand.nodes[customer], instance->problem->direction);
    for (const double limit = nextafter(radius, INFINITY); search_delta_step(search, limit) < limit;) continue;
    const uint32_t count = search->settled_count;
    for (const Node *node = search->settled; node < search->settled + count; node++) {
        const uint32_t at = node_set_find(pricing->sites, *node);
        const double gain = multiplier - instance_cost(instance, customer, search_distance(search, *node));
        if (at != NO_NODE && gain > 0) sums[at] += gain;
    }
    search_return(search);
    return count / 2;
}

static uint64_t price_in_table(const Pricing *pricing, uint32_t customer, double *sums) {
    const Problem *problem = pricing->instance->problem;
    const Arcs row = space_arcs(problem->space, problem->direction, problem->demand.nodes[customer]);
    uint32_t done = 0;
    for (; done < row.count; done++) {
        const double cost = instance_cost(pricing->instance, customer, arc_length(row, done));
        if (cost >= pricing->multipliers[customer]) break;
        const uint32_t at = node_set_find(pricing->sites, row.arcs[done].head);
        if (at != NO_NODE) sums[at] += pricing->multipliers[customer] - cost;
    }
    return done / ROWS_PER_VISIT;
}

static inline double cost_at_separation(const Pricing *pricing, uint32_t customer, double separation) {
    const Traits *traits = &pricing->instance->problem->space->traits;
    return instance_cost(pricing->instance, customer,
                         round_length(traits->rounding, metric_distance_at(traits->metric, separation)));
}

static uint64_t price_in_cell(const Pricing *pricing, uint32_t customer, const Place *place, uint32_t cell,
                              double *sums) {
    const PointIndex *points = pricing->points;
    const double multiplier = pricing->multipliers[customer];
    if (cost_at_separation(pricing, customer, cell_separation(points, cell, place)) >= multiplier) return 0;
    if (cell < points->first_leaf) {
        const uint64_t work = price_in_cell(pricing, customer, place, 2 * cell, sums);
        return work + price_in_cell(pricing, customer, place, 2 * cell + 1, sums);
    }
    const Cell *leaf = &points->cells[cell];
    for (const Spot *spot = points->spots + leaf->begin; spot < points->spots + leaf->end; spot++) {
        const double cost =
            cost_at_separation(pricing, customer, metric_separation(points->metric, place, &spot->place));
        sums[spot->item] += MAX(multiplier - cost, 0);
    }
    return (leaf->end - leaf->begin) / ROWS_PER_VISIT + 1;
}

/* Labels cannot tell a distance beyond their range from no path, so a customer who reaches that far takes a search. */
static uint64_t price_by_sweep(const Pricing *pricing, Sweep *sweep, const uint32_t *group, uint32_t count,
                               double *sums) {
    const Instance *instance = pricing->instance;
    Node sources[SWEEP_LANES];
    double radii[SWEEP_LANES];
    LaneTerms terms = {.instance = instance};
    uint64_t work = 0;
    for (const uint32_t *customer = group; customer < group + count; customer++) {
        const double radius = instance_radius(instance, *customer, pricing->multipliers[*customer]);
        if (hierarchy_label(instance->index->hierarchy, radius) == FIXED_POINT_MAX) {
            work += price_by_search(pricing, *customer, sums);
            continue;
        }
        sources[terms.count] = instance->problem->demand.nodes[*customer];
        radii[terms.count] = radius;
        lane_terms_add(&terms, *customer, pricing->multipliers[*customer], radius);
    }
    if (!terms.count) return work;
    const uint64_t rows_before = sweep_work(sweep);
    sweep_start(sweep, (NodeList){sources, terms.count}, instance->problem->direction, radii, &pricing->targets);
    for (SweepBatch batch; sweep_next(sweep, &batch);) add_lane_profits(&terms, &batch, sums);
    return work + (sweep_work(sweep) - rows_before) / ROWS_PER_VISIT;
}

static uint64_t price_customer(const Pricing *pricing, uint32_t customer, double *sums) {
    const Problem *problem = pricing->instance->problem;
    if (problem->space->traits.kind == SPACE_NETWORK) return price_by_search(pricing, customer, sums);
    if (problem->space->traits.kind == SPACE_COSTS) return price_in_table(pricing, customer, sums);
    const Point point = space_point(problem->space, problem->demand.nodes[customer]);
    const Place place = metric_place(pricing->points->metric, point);
    return price_in_cell(pricing, customer, &place, 1, sums);
}

static void price_part(void *context, size_t part, uint32_t worker) {
    (void)worker;
    Pricing *const pricing = context;
    const Instance *instance = pricing->instance;
    double *const sums = pricing->sums[part] = NEW_ZEROED(double, pricing->sites->count);
    Sweep *const sweep = instance->index->hierarchy ? sweep_open(instance->index->hierarchy) : NULL;
    uint64_t work = 0;
    for (size_t first = part * SWEEP_LANES; first < pricing->customer_count && !run_must_stop(instance->run);
         first += (size_t)pricing->part_count * SWEEP_LANES) {
        const uint32_t *group = pricing->customers + first;
        const uint32_t count = (uint32_t)MIN(SWEEP_LANES, pricing->customer_count - first);
        run_report(instance->run, "pricing", pricing->known_cost, pricing->known_bound);
        if (sweep) work += price_by_sweep(pricing, sweep, group, count, sums);
        for (uint32_t i = 0; !sweep && i < count; i++) work += price_customer(pricing, group[i], sums);
    }
    if (sweep) sweep_close(sweep);
    pricing->work += work;
}

static void list_customers(Pricing *pricing) {
    const Instance *instance = pricing->instance;
    const Targets *in_tree = instance->index->hierarchy ? &instance->index->customers : NULL;
    pricing->customers = NEW(uint32_t, instance->customer_count);
    for (uint32_t i = 0; i < (in_tree ? in_tree->size : instance->customer_count); i++) {
        const uint32_t customer = in_tree ? in_tree->indices[i] : i;
        if (customer == NO_NODE) continue;
        assert(pricing->multipliers[customer] <= instance->fallback_costs[customer]);
        if (pricing->multipliers[customer] > 0) pricing->customers[pricing->customer_count++] = customer;
    }
}

static void index_sites(Pricing *pricing, const uint32_t *sites, uint32_t count) {
    const Instance *instance = pricing->instance;
    const Space *space = instance->problem->space;
    pricing->sites = node_set_borrow(space);
    for (uint32_t i = 0; i < count; i++) node_set_add(pricing->sites, instance->sites->nodes[sites[i]]);
    assert(pricing->sites->count == count);
    if (instance->index->hierarchy) pricing->targets = targets_of_sites(instance, sites, count);
    if (space->traits.kind == SPACE_POINTS)
        pricing->points = space_index_nodes(space, (NodeList){pricing->sites->nodes, count});
}

static void sum_up(Prices *prices, const Pricing *pricing, const uint32_t *sites, uint32_t count, double p) {
    const Instance *instance = pricing->instance;
    for (uint32_t i = 0; i < count; i++) {
        double profit = 0;
        for (uint32_t part = 0; part < pricing->part_count; part++) profit += pricing->sums[part][i];
        prices->profits[sites[i]] = profit;
    }
    const double least_open = MAX(p - instance->optional, 0);
    const LagrangianTerms terms = {.multipliers = pricing->multipliers,
                                   .customer_count = instance->customer_count,
                                   .sites = sites,
                                   .site_count = count,
                                   .profits = prices->profits,
                                   .profit_terms = pricing->customer_count,
                                   .opening_costs = instance->opening_costs,
                                   .least_open = MIN(least_open, count),
                                   .most_open = p};
    prices->bound = lagrangian_bound(&terms, pricing->sums[0]);
    for (uint32_t i = 0; i < count; i++) prices->profits[sites[i]] = net_profit(&terms, sites[i]);
    prices->work = pricing->work + count;
}

bool price_sites(Prices *prices, const Instance *instance, const uint32_t *sites, uint32_t count, double p,
                 const double *multipliers) {
    assert(count >= 1);
    if (run_must_stop(instance->run)) return false;
    Pricing pricing = {.instance = instance,
                       .multipliers = multipliers,
                       .known_cost = prices->known_cost > 0 ? prices->known_cost : INFINITY,
                       .known_bound = prices->known_bound};
    list_customers(&pricing);
    index_sites(&pricing, sites, count);
    const size_t fitting = run_memory_left(instance->run) / MEMORY_SHARES / sizeof(double) / count;
    const size_t wanted = MIN(pricing.customer_count / SWEEP_LANES + 1, MOST_PARTS);
    pricing.part_count = (uint32_t)MAX(MIN(wanted, fitting), 1);
    parallel_for(pricing.part_count, price_part, &pricing);
    const bool finished = instance->run->stop < STOP_TIME;
    if (finished) sum_up(prices, &pricing, sites, count, p);
    for (uint32_t part = 0; part < pricing.part_count; part++) release(pricing.sums[part]);
    point_index_free(pricing.points);
    targets_free(&pricing.targets);
    node_set_return(pricing.sites);
    release(pricing.customers);
    return finished;
}

uint32_t pick_profitable(const Prices *prices, const uint32_t *sites, uint32_t count, double least, uint32_t wanted,
                         bool *is_taken, uint32_t *picked) {
    uint32_t *eligible = NEW(uint32_t, count), eligible_count = 0;
    for (uint32_t i = 0; i < count; i++)
        if (!is_taken[sites[i]] && prices->profits[sites[i]] > least) eligible[eligible_count++] = sites[i];
    wanted = MIN(wanted, eligible_count);
    for (size_t run = 0, at = 0; run < wanted; run++) {
        uint32_t best = eligible[at];
        for (; at < eligible_count * (run + 1) / wanted; at++)
            if (prices->profits[eligible[at]] > prices->profits[best]) best = eligible[at];
        is_taken[best] = true;
        picked[run] = best;
    }
    release(eligible);
    return wanted;
}
