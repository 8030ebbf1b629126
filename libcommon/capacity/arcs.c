#include "libcommon/capacity/arcs.h"

/* Memory for each arc: the model's own, and that of one relaxation and transportation problem. */
enum { BYTES_PER_ARC = 80 };
/* A customer's first arcs reach this many open sites. More free the first allocation, and slow each step. */
enum { FIRST_OPEN_SITES = 3 };
/* A customer that gets more arcs gets one to spare for this many that it has. Fewer spare ones mean more rebuilding. */
enum { SPARE_ARC_DIVISOR = 3 };

/* A ball with too few open sites grows by this factor in cost. More overshoots, and less walks more often. */
static const double BALL_GROWTH = 1.4;

static Trips *unweighted_trips(const CapacitySolve *solve, NodeList candidates) {
    const Problem *problem = solve->problem;
    Trips *const trips =
        trips_open(problem, solve->run, demand_nodes(problem), NULL, with_fixed_sites(problem, candidates));
    trips->districts = solve->plan.sites.count;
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
    Trips *const trips = unweighted_trips(solve, candidates);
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
    if (hierarchy) trips_use_index(trips, hierarchy, work / trips->customers.count);
    balls_open(&store->balls, trips);
}

static const Ball *ball_of(const ArcStore *store, uint32_t customer) {
    return &store->balls.of[store->places[customer]];
}

static double weighted(const ArcStore *store, uint32_t customer, double unit_cost) {
    return isinf(unit_cost) ? INFINITY : store->problem->listed.weights[store->loads->listed[customer]] * unit_cost;
}

/* Of the sites that no arc leads to, only the cheapest to open can be of use, and only to make up the count. */
static void add_cheapest_sites(ArcStore *store) {
    const NodeSet *all = store->trips->sites;
    Keyed *order = NEW(Keyed, all->count);
    for (uint32_t i = 0; i < all->count; i++)
        order[i] = (Keyed){opening_cost(store->problem, (NodeList){&all->nodes[i], 1}), all->nodes[i]};
    sort_keyed(order, all->count);
    for (uint32_t i = 0; i < store->loads->least_open; i++) node_set_add(store->sites, order[i].item);
    release(order);
}

static void fill_site_arrays(const ArcStore *store, CapacityModel *model) {
    const Problem *problem = model->problem;
    for (uint32_t i = 0; i < model->site_count; i++) {
        Node node = store->sites->nodes[i];
        model->capacities[i] = capacity_in_units(store->loads, site_value(&problem->capacities, node));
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
            count += model->loads[j] <= model->capacities[model->arc_sites[count]];
        }
    }
}

double farthest_trip(const ArcStore *store, uint32_t customer) {
    const uint32_t *first = store->model.first + customer;
    if (isfinite(store->beyond[customer])) return store->beyond[customer];
    return first[0] < first[1] ? store->model.arc_costs[first[1] - 1] : 0;
}

/* A penalty grows with the load, so that leaving out a smaller customer counts as progress. */
static void set_penalties(const ArcStore *store, CapacityModel *model) {
    double most = store->known_bound; /* so that only the model's own bound can reach the penalty */
    for (uint32_t i = 0; i < model->site_count; i++) most += model->opening_costs[i];
    for (uint32_t j = 0; j < model->customer_count; j++) {
        const double farthest = isfinite(model->outside[j]) ? model->outside[j] : farthest_trip(store, j);
        most += MAX(farthest, store->best.sites[j] == OUTSIDE ? 0 : store->best.paid[j]);
    }
    model->penalty = most > 0 ? 2 * most : 1;
    const double usual_load = MAX(1, (double)store->loads->total) / model->customer_count;
    for (uint32_t j = 0; j < model->customer_count; j++)
        if (isinf(model->outside[j])) model->outside[j] = model->penalty * (1 + (double)model->loads[j] / usual_load);
}

static bool rebuild(ArcStore *store) {
    const Loads *loads = store->loads;
    Run *const run = store->trips->run;
    size_t arc_count = 0;
    for (uint32_t j = 0; j < loads->count; j++) arc_count += store->depths[j];
    /* Arcs and shipments are numbered in 32 bits. */
    if (arc_count + loads->count >= INT32_MAX || !run_reserve(run, arc_count * BYTES_PER_ARC - store->reserved)) {
        run_stop(run, STOP_MEMORY);
        return false;
    }
    store->reserved = arc_count * BYTES_PER_ARC;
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
                             .known_bound = model->known_bound};
    capacity_model_allocate(model, arc_count);
    fill_site_arrays(store, model);
    fill_arcs(store, model);
    set_penalties(store, model);
    store->best.cost = allocation_cost(model, &store->best);
    return true;
}

/* The plan's sites are the model's first. Returns whether the ball holds enough of them, or cannot grow. */
static bool set_first_depth(ArcStore *store, uint32_t customer, uint32_t open_count) {
    const Ball *ball = ball_of(store, customer);
    uint32_t depth = 0, missing = MIN(FIRST_OPEN_SITES, open_count);
    for (; missing && depth < ball->count; depth++)
        missing -= node_set_find(store->sites, store->trips->sites->nodes[ball->sites[depth]]) < open_count;
    store->depths[customer] = depth;
    return !missing || ball_is_complete(&store->balls, store->places[customer]);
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

static void import_plan(ArcStore *store, const SitePlan *plan) {
    store->model.customer_count = store->loads->count;
    store->model.site_count = plan->sites.count;
    store->best = allocation_for(&store->model);
    for (uint32_t i = 0; i < plan->sites.count; i++) store->best.open[i] = true;
    for (uint32_t j = 0; j < store->loads->count; j++) {
        const Assignment trip = plan->score.trips[store->loads->listed[j]];
        store->best.sites[j] = trip.site;
        store->best.paid[j] = weighted_cost(store->problem, weighted(store, j, 1), trip.distance);
    }
}

bool arc_store_open(ArcStore *store, const CapacitySolve *solve, NodeList candidates) {
    const Problem *problem = solve->problem;
    const Loads *loads = &solve->loads;
    const SitePlan *plan = &solve->plan;
    const bool has_all = candidates.count + problem->fixed.count == count_all_sites(problem);
    *store = (ArcStore){.model.known_bound = has_all ? NAN : solve->bound,
                        .known_bound = solve->bound,
                        .problem = problem,
                        .loads = loads,
                        .beyond = NEW(double, loads->count),
                        .sites = node_set_of(problem->space, plan->sites.nodes, plan->sites.count),
                        .depths = NEW(uint32_t, loads->count),
                        .places = NEW(uint32_t, loads->count)};
    store->trips = unweighted_trips(solve, candidates);
    open_balls(store, plan->sites);
    for (uint32_t j = 0; j < loads->count; j++)
        store->places[j] =
            sorted_position(problem->demand.nodes, problem->demand.count, problem->listed.nodes[loads->listed[j]]);
    import_plan(store, plan);
    add_cheapest_sites(store);
    return set_first_depths(store, plan->sites.count) && rebuild(store);
}

void arc_store_close(ArcStore *store) {
    run_unreserve(store->trips->run, store->reserved);
    balls_close(&store->balls);
    node_set_return(store->sites);
    trips_close(store->trips);
    capacity_model_free(&store->model);
    allocation_free(&store->best);
    RELEASE(store->beyond, store->depths, store->places);
}

static bool needs_arcs(const ArcStore *store, uint32_t customer, double reach) {
    const bool has_all = store->depths[customer] == ball_of(store, customer)->count &&
                         ball_is_complete(&store->balls, store->places[customer]);
    return !has_all && reach >= store->beyond[customer];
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

void arc_store_export(const ArcStore *store, CapacitySolve *solve) {
    if (store->best.cost >= solve->plan.score.cost) return;
    const CapacityModel *model = &store->model;
    const Problem *problem = model->problem;
    NodeList sites = {NEW(Node, model->site_count), 0};
    for (uint32_t i = 0; i < model->site_count; i++)
        if (store->best.open[i]) sites.nodes[sites.count++] = model->nodes[i];
    Node *assignment = NEW(Node, problem->listed.count);
    for (uint32_t j = 0; j < problem->listed.count; j++) assignment[j] = NO_NODE;
    for (uint32_t j = 0; j < model->customer_count; j++)
        if (store->best.sites[j] != OUTSIDE) assignment[model->listed[j]] = model->nodes[store->best.sites[j]];
    Assignment *trips = measure_trips(problem, model->run, sites, assignment);
    plan_offer(solve, sites, trips);
    RELEASE(trips, assignment, sites.nodes);
}
