/* Each customer adds to the profit of every site that is cheaper than its multiplier. A network finds those sites by
 * sweeps of its hierarchy, 32 neighbouring customers at a time, or else by searches; and points by a k-d tree.
 *
 * The hierarchy's labels are lower bounds on distances, so its profits are upper bounds, and the bound stays true. */
#include "libcommon/balls/pricing.h"

#include "libcommon/balls/lane_profits.h"
#include "libcommon/base/threads.h"
#include "libcommon/hierarchy/sweep.h"
#include "libcommon/search/search.h"

/* The groups of customers are dealt into at most this many parts, whatever the threads, so that the sums do not depend
 * on them. More allows more threads, and each takes an array as long as the sites. */
enum { MOST_PARTS = 16 };
/* The parts' arrays take at most one in this many bytes of the memory that is left. */
enum { MEMORY_SHARES = 4 };
/* The work of a row of a sweep, a point of a k-d tree, or a cell of a table. */
enum { ROW_TICKS = 6 };

typedef struct {
    const Trips *trips;
    const double *multipliers;
    const PricingRequest *request;
    NodeSet *sites;      /* the nodes of the sites to price */
    Targets targets;     /* the same, in the hierarchy */
    PointIndex *points;  /* the same, in a points space */
    uint32_t *customers; /* those with a positive multiplier, neighbours together */
    uint32_t customer_count, part_count;
    double *sums[MOST_PARTS]; /* by position in `sites` */
    atomic_uint_fast64_t work;
} Pricing;

static inline void add_gain(const Pricing *pricing, uint32_t customer, uint32_t at, double cost, double *sums) {
    const double gain = gain_after_load(&pricing->request->load, customer, at, pricing->multipliers[customer] - cost);
    sums[at] += gain > 0 ? gain : 0;
}

/* Each price_ function below adds one customer's or one sweep's terms to the sums, and returns its work. */

static uint64_t price_by_search(const Pricing *pricing, uint32_t customer, double *sums) {
    const Trips *trips = pricing->trips;
    const double radius = trip_radius(trips, customer, pricing->multipliers[customer]);
    if (run_must_stop(trips->run)) return 0;
    Search *const search = search_borrow(trips->problem->space, trips->run);
    search_start(search, trips->customers.nodes[customer], trips->problem->direction);
    for (const double limit = nextafter(radius, INFINITY); search_delta_step(search, limit) < limit;) continue;
    const uint32_t count = search->settled_count;
    for (const Node *node = search->settled; node < search->settled + count; node++) {
        const uint32_t at = node_set_find(pricing->sites, *node);
        if (at != NO_NODE)
            add_gain(pricing, customer, at, trip_cost(trips, customer, search_distance(search, *node)), sums);
    }
    search_return(search);
    return (uint64_t)count * VISIT_TICKS / 2;
}

static uint64_t price_in_table(const Pricing *pricing, uint32_t customer, double *sums) {
    const Trips *trips = pricing->trips;
    const Problem *problem = trips->problem;
    const Arcs row = space_arcs(problem->space, problem->direction, trips->customers.nodes[customer]);
    uint32_t done = 0;
    for (; done < row.count; done++) {
        const double cost = trip_cost(pricing->trips, customer, arc_length(row, done));
        if (cost >= pricing->multipliers[customer]) break;
        const uint32_t at = node_set_find(pricing->sites, row.arcs[done].head);
        if (at != NO_NODE) add_gain(pricing, customer, at, cost, sums);
    }
    return (uint64_t)done * ROW_TICKS;
}

static inline double cost_at_separation(const Pricing *pricing, uint32_t customer, double separation) {
    const Traits *traits = &pricing->trips->problem->space->traits;
    return trip_cost(pricing->trips, customer, metric_trip(traits, metric_distance_at(traits->metric, separation)));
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
        add_gain(pricing, customer, spot->item, cost, sums);
    }
    return (uint64_t)(leaf->end - leaf->begin) * ROW_TICKS + VISIT_TICKS;
}

/* Labels cannot tell a distance beyond their range from no path, so a customer who reaches that far takes a search. */
static uint64_t price_by_sweep(const Pricing *pricing, Sweep *sweep, const uint32_t *customers, uint32_t count,
                               double *sums) {
    const Trips *trips = pricing->trips;
    Node sources[SWEEP_LANES];
    double radii[SWEEP_LANES];
    LaneTerms terms = {.trips = trips, .load = &pricing->request->load};
    uint64_t work = 0;
    for (const uint32_t *customer = customers; customer < customers + count; customer++) {
        const double radius = trip_radius(trips, *customer, pricing->multipliers[*customer]);
        if (hierarchy_label(trips->hierarchy, radius) == FIXED_POINT_MAX) {
            work += price_by_search(pricing, *customer, sums);
            continue;
        }
        sources[terms.count] = trips->customers.nodes[*customer];
        radii[terms.count] = radius;
        lane_terms_add(&terms, *customer, pricing->multipliers[*customer], radius);
    }
    if (!terms.count) return work;
    const uint64_t rows_before = sweep_rows(sweep);
    sweep_start(sweep, (NodeList){sources, terms.count}, trips->problem->direction, radii, &pricing->targets);
    for (SweepBatch batch; sweep_next(sweep, &batch);) add_lane_profits(&terms, &batch, sums);
    return work + (sweep_rows(sweep) - rows_before) * ROW_TICKS;
}

static uint64_t price_customer(const Pricing *pricing, uint32_t customer, double *sums) {
    const Problem *problem = pricing->trips->problem;
    if (problem->space->traits.kind == SPACE_NETWORK) return price_by_search(pricing, customer, sums);
    if (problem->space->traits.kind == SPACE_COSTS) return price_in_table(pricing, customer, sums);
    const Point point = space_point(problem->space, pricing->trips->customers.nodes[customer]);
    const Place place = metric_place(pricing->points->metric, point);
    return price_in_cell(pricing, customer, &place, 1, sums);
}

static void price_part(void *context, size_t part, uint32_t worker) {
    (void)worker;
    Pricing *const pricing = context;
    const PricingRequest *request = pricing->request;
    const Trips *trips = pricing->trips;
    double *const sums = pricing->sums[part] = NEW_ZEROED(double, pricing->sites->count);
    Sweep *const sweep = trips->hierarchy ? sweep_open(trips->hierarchy) : NULL;
    uint64_t work = 0;
    for (size_t first = part * SWEEP_LANES; first < pricing->customer_count && !run_must_stop(trips->run);
         first += (size_t)pricing->part_count * SWEEP_LANES) {
        const uint32_t *customers = pricing->customers + first;
        const uint32_t count = (uint32_t)MIN(SWEEP_LANES, pricing->customer_count - first);
        run_report(trips->run, "pricing", request->known_cost > 0 ? request->known_cost : INFINITY,
                   request->known_bound);
        if (sweep) work += price_by_sweep(pricing, sweep, customers, count, sums);
        for (uint32_t i = 0; !sweep && i < count; i++) work += price_customer(pricing, customers[i], sums);
    }
    if (sweep) sweep_close(sweep);
    pricing->work += work;
}

static void list_customers(Pricing *pricing) {
    const Trips *trips = pricing->trips;
    Keyed *in_tree = trips->hierarchy ? hierarchy_sort(trips->hierarchy, customer_nodes(trips->customers)) : NULL;
    pricing->customers = NEW(uint32_t, trips->customers.count);
    for (uint32_t i = 0; i < trips->customers.count; i++) {
        const uint32_t customer = in_tree ? in_tree[i].item : i;
        assert(pricing->multipliers[customer] <= trips->fallback_costs[customer]);
        if (pricing->multipliers[customer] > 0) pricing->customers[pricing->customer_count++] = customer;
    }
    release(in_tree);
}

static void index_sites(Pricing *pricing, const uint32_t *sites, uint32_t count) {
    const Trips *trips = pricing->trips;
    const Space *space = trips->problem->space;
    pricing->sites = node_set_borrow(space);
    for (uint32_t i = 0; i < count; i++) node_set_add(pricing->sites, trips->sites->nodes[sites[i]]);
    assert(pricing->sites->count == count);
    if (trips->hierarchy) pricing->targets = targets_of_sites(trips, sites, count);
    if (space->traits.kind == SPACE_POINTS)
        pricing->points = space_index_nodes(space, (NodeList){pricing->sites->nodes, count});
}

bool price_sites(const Trips *trips, const PricingRequest *request, double *profits, uint64_t *work) {
    const uint32_t count = request->count;
    assert(count >= 1);
    if (run_must_stop(trips->run)) return false;
    Pricing pricing = {.trips = trips, .multipliers = request->multipliers, .request = request};
    list_customers(&pricing);
    index_sites(&pricing, request->sites, count);
    const size_t fitting = run_memory_left(trips->run) / MEMORY_SHARES / sizeof(double) / count;
    const size_t wanted = MIN(pricing.customer_count / SWEEP_LANES + 1, MOST_PARTS);
    pricing.part_count = (uint32_t)MAX(MIN(wanted, fitting), 1);
    parallel_for(pricing.part_count, price_part, &pricing);
    const bool finished = trips->run->stop < STOP_TIME;
    for (uint32_t i = 0; finished && i < count; i++) {
        profits[i] = 0;
        for (uint32_t part = 0; part < pricing.part_count; part++) profits[i] += pricing.sums[part][i];
    }
    *work += pricing.work + (uint64_t)count * VISIT_TICKS;
    for (uint32_t part = 0; part < pricing.part_count; part++) release(pricing.sums[part]);
    point_index_free(pricing.points);
    targets_free(&pricing.targets);
    node_set_return(pricing.sites);
    release(pricing.customers);
    return finished;
}
