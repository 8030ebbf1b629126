#include "libcommon/capacity/arcs.h"

/* Memory for each arc: the model's own, and that of one relaxation and transportation problem. */
static const double BYTES_PER_ARC = 80;
/* A customer's first arcs reach this many open sites. More free the first allocation, and slow each step. */
static const uint32_t FIRST_OPEN_SITES = 3;
/* A customer that gets more arcs gets one to spare for this many that it has. Fewer spare ones mean more rebuilding. */
enum { SPARE_ARC_DIVISOR = 3 };

/* From this much work of walks, balls may be filled from their sites' side, with or without a hierarchy. */
static const double MANY_WALKS = 1e8;
/* A share below this part of its customer's largest comes from the rounding of units, and joins that. */
static const double DUST = 1e-11;
/* A ball with too few open sites grows by this factor in cost. More overshoots, and less walks more often. */
static const double BALL_GROWTH = 1.4;

static Trips *unweighted_trips(const Problem *problem, Run *run, NodeList candidates, uint32_t districts) {
    Trips *const trips =
        trips_open(problem, run, demand_nodes(problem), NULL, candidates_then_fixed(problem, candidates));
    trips->districts = districts;
    return trips;
}

/* The numbers of the plan's sites. The caller releases the array. */
static uint32_t *number_open_sites(const Trips *trips, NodeList sites) {
    uint32_t *open = NEW(uint32_t, sites.count);
    for (uint32_t i = 0; i < sites.count; i++) open[i] = node_set_find(trips->sites, sites.nodes[i]);
    return open;
}

static BallForecast forecast_balls(const Trips *trips, NodeList sites) {
    uint32_t *open = number_open_sites(trips, sites);
    const BallForecast forecast = balls_forecast(trips, open, sites.count);
    release(open);
    return forecast;
}

ArcForecast forecast_arcs(const CapacitySolve *solve, NodeList candidates) {
    Trips *const trips = unweighted_trips(solve->problem, solve->run, candidates, solve->plan.sites.count);
    const BallForecast balls = forecast_balls(trips, solve->plan.sites);
    /* The forecast is for balls that reach two open sites, unless they are complete. */
    const double cells = (double)trips->customers.count * trips->sites->count;
    const double entries = balls.entries < cells ? balls.entries / 2 : cells / trips->districts;
    const double arcs = MIN(entries * FIRST_OPEN_SITES, cells) * solve->loads.count / trips->customers.count;
    trips_close(trips);
    return (ArcForecast){arcs, arcs * BYTES_PER_ARC, balls.work * FIRST_OPEN_SITES / 2};
}

static void open_balls(ArcStore *store, NodeList open) {
    Trips *const trips = store->trips;
    const double work = trips->problem->space->traits.kind == SPACE_NETWORK ? forecast_balls(trips, open).work : 0;
    const Hierarchy *hierarchy = work > 0 ? hierarchy_for(trips, work) : NULL;
    if (hierarchy || work > MANY_WALKS) trips_use_index(trips, hierarchy, work / trips->customers.count);
    balls_open(&store->balls, trips);
}

static const Ball *ball_of(const ArcStore *store, uint32_t customer) {
    return &store->balls.of[store->places[customer]];
}

static double weighted(const ArcStore *store, uint32_t customer, double unit_cost) {
    return isinf(unit_cost) ? INFINITY : store->problem->listed.weights[store->loads->listed[customer]] * unit_cost;
}

/* Of the sites that no arc leads to, only the cheapest to open that need no load can be of use, and only to make up
 * the count. */
static void add_cheapest_sites(ArcStore *store) {
    const NodeSet *all = store->trips->sites;
    Keyed *order = NEW(Keyed, all->count);
    for (uint32_t i = 0; i < all->count; i++) {
        const bool needs_load = site_value(&store->problem->least_loads, all->nodes[i]) > 0;
        order[i] =
            (Keyed){needs_load ? INFINITY : opening_cost(store->problem, (NodeList){&all->nodes[i], 1}), all->nodes[i]};
    }
    sort_keyed(order, all->count);
    for (uint32_t i = 0; i < store->loads->least_open; i++) node_set_add(store->sites, order[i].item);
    release(order);
}

static void fill_site_arrays(const ArcStore *store, CapacityModel *model) {
    const Problem *problem = model->problem;
    for (uint32_t i = 0; i < model->site_count; i++) {
        Node node = store->sites->nodes[i];
        model->capacities[i] = capacity_in_units(store->loads, site_value(&problem->capacities, node));
        model->least_loads[i] = least_in_units(store->loads, site_value(&problem->least_loads, node));
        model->opening_costs[i] = opening_cost(problem, (NodeList){&node, 1});
        model->fixed[i] = node_list_has(problem->fixed, node);
    }
}

static void fill_arcs(ArcStore *store, CapacityModel *model) {
    for (uint32_t j = 0, count = 0; j < model->customer_count; model->first[++j] = count) {
        const Ball *ball = ball_of(store, j);
        const uint32_t depth = store->depths[j];
        model->loads[j] = store->loads->units[j];
        model->outside[j] = weighted(store, j, store->trips->fallback_costs[store->places[j]]);
        store->beyond[j] = weighted(store, j, depth < ball->count ? ball->costs[depth] : ball->beyond);
        for (uint32_t at = 0; at < depth; at++) {
            model->arc_sites[count] = node_set_find(store->sites, store->trips->sites->nodes[ball->sites[at]]);
            model->arc_costs[count] = weighted(store, j, ball->costs[at]);
            count += model_fits(model, j, model->capacities[model->arc_sites[count]]);
        }
    }
}

double farthest_trip(const ArcStore *store, uint32_t customer) {
    const uint32_t *first = store->model.first + customer;
    if (isfinite(store->beyond[customer])) return store->beyond[customer];
    return first[0] < first[1] ? store->model.arc_costs[first[1] - 1] : 0;
}

double left_for_trip(const CapacityModel *model, uint32_t customer, double multiplier, const double *prices) {
    double price = INFINITY;
    for (uint32_t arc = model->first[customer]; arc < model->first[customer + 1]; arc++)
        price = MIN(prices[model->arc_sites[arc]], price);
    return multiplier - (isinf(price) ? 0 : price) * (double)model->loads[customer];
}

/* A penalty grows with the load, so that leaving out a smaller customer counts as progress. Under split demand a unit
 * outside also costs more than any path of moves that would make room for it. */
static void set_penalties(const ArcStore *store, CapacityModel *model) {
    const Allocation *best = &store->best;
    double most = 0, dearest_path = 0;
    for (uint32_t i = 0; i < model->site_count; i++) most += model->opening_costs[i];
    for (uint32_t k = 0; k < best->count; k++) most += best->portions[k].site == OUTSIDE ? 0 : best->portions[k].paid;
    for (uint32_t j = 0; j < model->customer_count; j++) {
        const double farthest = isfinite(model->outside[j]) ? model->outside[j] : farthest_trip(store, j);
        most += farthest;
        if (model_splits(model) && model->loads[j]) dearest_path += farthest / (double)model->loads[j];
    }
    model->penalty = most > 0 ? 2 * most : 1;
    const double usual_load = MAX(1, (double)store->loads->total) / model->customer_count;
    for (uint32_t j = 0; j < model->customer_count; j++)
        if (isinf(model->outside[j]))
            model->outside[j] =
                model->penalty + (double)model->loads[j] * (model->penalty / usual_load + 2 * dearest_path);
}

static bool rebuild(ArcStore *store) {
    const Loads *loads = store->loads;
    Run *const run = store->trips->run;
    size_t arc_count = 0;
    for (uint32_t j = 0; j < loads->count; j++) arc_count += store->depths[j];
    run_unreserve(run, store->reserved);
    store->reserved = 0;
    const size_t bytes = (size_t)BYTES_PER_ARC * arc_count;
    /* Arcs and shipments are numbered in 32 bits. */
    if (arc_count + loads->count >= INT32_MAX || !run_reserve(run, bytes)) {
        run_stop(run, STOP_MEMORY);
        return false;
    }
    store->reserved = bytes;
    for (uint32_t j = 0; j < loads->count; j++)
        for (uint32_t at = 0; at < store->depths[j]; at++)
            node_set_add(store->sites, store->trips->sites->nodes[ball_of(store, j)->sites[at]]);
    CapacityModel *const model = &store->model;
    RESIZE(store->best.open, store->sites->count);
    for (uint32_t i = model->site_count; i < store->sites->count; i++) store->best.open[i] = false;
    capacity_model_free(model);
    *model = (CapacityModel){.problem = store->problem,
                             .run = run,
                             .customer_count = loads->count,
                             .site_count = store->sites->count,
                             .least_open = loads->least_open,
                             .most_open = loads->most_open,
                             .listed = loads->listed,
                             .nodes = store->sites->nodes,
                             .is_linear = store->is_linear};
    capacity_model_allocate(model, arc_count);
    fill_site_arrays(store, model);
    fill_arcs(store, model);
    set_penalties(store, model);
    store->best.cost = allocation_cost(model, &store->best);
    return true;
}

/* Gives the customer arcs as far as its first few open sites, which have the model's first numbers. False where its
 * ball must grow for that. */
static bool set_first_depth(ArcStore *store, uint32_t customer, uint32_t open_count) {
    const Ball *ball = ball_of(store, customer);
    uint32_t depth = 0, missing = MIN(FIRST_OPEN_SITES, open_count);
    for (; missing && depth < ball->count; depth++)
        missing -= node_set_find(store->sites, store->trips->sites->nodes[ball->sites[depth]]) < open_count;
    store->depths[customer] = depth;
    store->radii[store->places[customer]] = missing ? ball->beyond : ball->costs[depth - 1];
    /* Each growth from the sites' side takes as long as the first, which went somewhat beyond the second site. */
    const bool will_do = missing == 1 && open_count >= FIRST_OPEN_SITES && store->trips->searches_from_sites;
    return !missing || will_do || ball_is_complete(&store->balls, store->places[customer]);
}

/* Goes most of the way in one step, which saves rounds of growth. */
static bool grow_to_second(ArcStore *store, uint32_t open_count) {
    uint32_t *open = number_open_sites(store->trips, (NodeList){store->sites->nodes, open_count});
    uint32_t *slots = slots_of(store->trips, open, open_count);
    const bool grown = balls_grow_to_second(&store->balls, slots);
    if (store->balls.out_of_memory) run_stop(store->trips->run, STOP_MEMORY);
    RELEASE(slots, open);
    return grown;
}

static bool set_first_depths(ArcStore *store, uint32_t open_count) {
    double *reaches = NEW(double, store->trips->customers.count);
    bool enough = false, grown = open_count < FIRST_OPEN_SITES || grow_to_second(store, open_count);
    while (!enough && grown) {
        enough = true;
        for (uint32_t k = 0; k < store->trips->customers.count; k++) reaches[k] = -1;
        for (uint32_t j = 0; j < store->loads->count; j++) {
            if (set_first_depth(store, j, open_count)) continue;
            enough = false;
            reaches[store->places[j]] = BALL_GROWTH * ball_of(store, j)->beyond;
        }
        grown = enough || balls_grow_or_stop(&store->balls, reaches);
    }
    release(reaches);
    return grown;
}

/* Shares might not fit once they are in units, so only whole parts are taken, and only while they fit. */
static void import_plan(ArcStore *store, const SitePlan *plan) {
    const Problem *problem = store->problem;
    const Loads *loads = store->loads;
    int64_t *rooms = NEW(int64_t, plan->sites.count);
    store->model.site_count = plan->sites.count;
    store->best.open = NEW(bool, plan->sites.count);
    for (uint32_t i = 0; i < plan->sites.count; i++) {
        store->best.open[i] = true;
        rooms[i] = capacity_in_units(loads, site_value(&problem->capacities, plan->sites.nodes[i]));
    }
    for (uint32_t j = 0; j < loads->count; j++) {
        const uint32_t k = loads->listed[j];
        const bool is_served =
            plan->parts.count == problem->listed.count && trip_fills_site(problem, plan->unit_costs[k]);
        const uint32_t site = is_served ? node_set_find(store->sites, plan->parts.of[k].site) : OUTSIDE;
        const bool fits = is_served && rooms[site] >= loads->units[j];
        if (fits) rooms[site] -= loads->units[j];
        allocation_append(&store->best, (Portion){j, fits ? site : OUTSIDE, loads->units[j],
                                                  fits ? weighted(store, j, plan->unit_costs[k]) : 0});
    }
    release(rooms);
}

bool arc_store_open(ArcStore *store, const CapacitySolve *solve, NodeList candidates) {
    const Problem *problem = solve->problem;
    const Loads *loads = &solve->loads;
    const SitePlan *plan = &solve->plan;
    *store = (ArcStore){.problem = problem,
                        .loads = loads,
                        .beyond = NEW(double, loads->count),
                        .sites = node_set_of(problem->space, plan->sites.nodes, plan->sites.count),
                        .depths = NEW(uint32_t, loads->count),
                        .radii = NEW(double, problem->demand.count),
                        .places = NEW(uint32_t, loads->count),
                        .trips = unweighted_trips(problem, solve->run, candidates, plan->sites.count),
                        .is_linear = loads->are_split || (has_many_customers(loads) &&
                                                          loads->count >= tuning.linear_district * plan->sites.count),
                        .has_all = candidates.count + problem->fixed.count == count_all_sites(problem)};
    open_balls(store, plan->sites);
    for (uint32_t j = 0; j < loads->count; j++)
        store->places[j] =
            sorted_position(problem->demand.nodes, problem->demand.count, problem->listed.nodes[loads->listed[j]]);
    import_plan(store, plan);
    add_cheapest_sites(store);
    store->is_stuck = !(set_first_depths(store, plan->sites.count) && rebuild(store));
    return !store->is_stuck;
}

NodeList arc_store_sites(const ArcStore *store) {
    NodeList sites = {NEW(Node, store->model.site_count), 0};
    for (uint32_t i = 0; i < store->model.site_count; i++)
        if (store->best.open[i]) sites.nodes[sites.count++] = store->sites->nodes[i];
    return sites;
}

bool arc_store_use(ArcStore *store, NodeList candidates) {
    const NodeList open = arc_store_sites(store);
    Trips *const trips = unweighted_trips(store->problem, store->trips->run, candidates, open.count);
    const uint64_t work = store->balls.work;
    balls_close(&store->balls);
    trips_close(store->trips);
    store->trips = trips;
    open_balls(store, open);
    release(open.nodes);
    add_cheapest_sites(store);
    store->balls.work = work;
    store->balls.is_tight = true;
    const bool grown = balls_grow_or_stop(&store->balls, store->radii);
    store->balls.is_tight = false;
    for (uint32_t j = 0; j < store->loads->count; j++)
        store->depths[j] = ball_count_within(ball_of(store, j), store->radii[store->places[j]]);
    store->is_stuck = !(grown && rebuild(store));
    store->has_all = !store->is_stuck && trips->sites->count == count_all_sites(store->problem);
    return !store->is_stuck;
}

void arc_store_close(ArcStore *store) {
    run_unreserve(store->trips->run, store->reserved);
    balls_close(&store->balls);
    node_set_return(store->sites);
    trips_close(store->trips);
    capacity_model_free(&store->model);
    allocation_free(&store->best);
    RELEASE(store->beyond, store->depths, store->radii, store->places);
}

static bool needs_arcs(const ArcStore *store, uint32_t customer, double reach) {
    const bool is_complete = store->depths[customer] == ball_of(store, customer)->count &&
                             ball_is_complete(&store->balls, store->places[customer]);
    return !is_complete && reach >= store->beyond[customer];
}

/* The reach for one unit of weight, rounded up. To a customer without weight all sites are alike. */
static double unit_reach(const ArcStore *store, uint32_t customer, double reach) {
    const double weight = weighted(store, customer, 1);
    return weight > 0 ? reach / weight * (1 + COST_TOLERANCE) : INFINITY;
}

bool arc_store_extend(ArcStore *store, const double *reaches) {
    if (store->is_stuck) return false;
    const uint32_t count = store->loads->count;
    double *ball_reaches = NEW(double, store->trips->customers.count);
    bool *needs = NEW(bool, count);
    for (uint32_t k = 0; k < store->trips->customers.count; k++) ball_reaches[k] = -1;
    bool extended = false;
    for (uint32_t j = 0; j < count; j++) {
        extended |= needs[j] = needs_arcs(store, j, reaches[j]);
        double *const reach = &ball_reaches[store->places[j]];
        if (needs[j]) *reach = fmax(*reach, unit_reach(store, j, reaches[j]));
        store->radii[store->places[j]] = fmax(store->radii[store->places[j]], *reach);
    }
    const bool grown = !extended || balls_grow_or_stop(&store->balls, ball_reaches);
    for (uint32_t j = 0; grown && j < count; j++) {
        if (!needs[j]) continue;
        const Ball *ball = ball_of(store, j);
        uint32_t depth = store->depths[j];
        while (depth < ball->count && weighted(store, j, ball->costs[depth]) <= reaches[j]) depth++;
        store->depths[j] = MIN(ball->count, MAX(depth, store->depths[j] + store->depths[j] / SPARE_ARC_DIVISOR + 1));
    }
    RELEASE(ball_reaches, needs);
    store->is_stuck = extended && !(grown && rebuild(store));
    return extended && !store->is_stuck;
}

/* Appends the parts of one customer, whose portions start here. */
static void export_customer(const ArcStore *store, const Portion *first, SitePlan *plan) {
    const uint32_t j = first->customer, listed = store->loads->listed[j];
    const Portion *end = first, *largest = first;
    for (; end < store->best.portions + store->best.count && end->customer == j; end++)
        if (end->load > largest->load) largest = end;
    Portion kept = *largest;
    for (const Portion *portion = first; portion < end; portion++)
        if ((double)portion->load < DUST * (double)largest->load) kept.load += portion->load;
    for (const Portion *portion = first; portion < end; portion++) {
        if ((double)portion->load < DUST * (double)largest->load) continue;
        const bool is_out = portion->site == OUTSIDE;
        const double weight = weighted(store, j, 1);
        plan->unit_costs[plan->parts.count] = is_out       ? problem_cost(store->problem, INFINITY)
                                              : weight > 0 ? portion->paid / weight
                                                           : 0;
        plan->parts.of[plan->parts.count++] =
            (Part){listed, is_out ? NO_NODE : store->sites->nodes[portion->site],
                   portion_share(&store->model, portion == largest ? &kept : portion)};
    }
}

void arc_store_export(const ArcStore *store, CapacitySolve *solve) {
    const Allocation *best = &store->best;
    if (best->cost > solve->plan.cost && best->cost < store->model.penalty) return;
    const uint32_t count = store->problem->listed.count;
    const Portion **firsts = NEW_ZEROED(const Portion *, count);
    for (uint32_t k = best->count; k--;) firsts[store->loads->listed[best->portions[k].customer]] = &best->portions[k];
    const size_t room = (size_t)count + best->count;
    SitePlan plan = {arc_store_sites(store), {NEW(Part, room), 0}, NEW(double, room), .cost = INFINITY};
    for (uint32_t listed = 0; listed < count; listed++) {
        if (firsts[listed]) {
            export_customer(store, firsts[listed], &plan);
            continue;
        }
        plan.unit_costs[plan.parts.count] = problem_cost(store->problem, INFINITY);
        plan.parts.of[plan.parts.count++] = (Part){listed, NO_NODE, 1};
    }
    release(firsts);
    plan_offer(solve, plan, true);
}
