#include "libcommon/cover/customer_rows.h"

#include "libcommon/base/tuning.h"

static void open_reach(CustomerRows *rows, const Hierarchy *hierarchy) {
    const Problem *problem = rows->problem;
    const NodeList sites = set_nodes(rows->trips->sites);
    rows->to_sites = reach_open(problem->space, rows->effort->run, problem->direction, hierarchy, sites);
    rows->site_order = hierarchy_sort(hierarchy, sites);
}

void customer_rows_open(CustomerRows *rows, const Problem *problem, Effort *effort) {
    const NodeList demand = demand_nodes(problem);
    *rows = (CustomerRows){.problem = problem,
                           .effort = effort,
                           .plain = problem_on(problem->space),
                           .row_of = NEW(uint32_t, demand.count)};
    rows->plain.direction = problem->direction;
    const double horizon = problem->objective == MINIMIZE_SITES ? problem_horizon(problem) : INFINITY;
    rows->trips = trips_open(&rows->plain, effort->run, demand, NULL, useful_sites(problem, effort->run, horizon));
    trips_use_index(rows->trips, NULL, 0);
    Assignment *nearest = assign_customers(problem, effort->run, problem->fixed, demand, INFINITY);
    for (uint32_t j = 0; j < demand.count; j++) {
        rows->row_of[j] = NO_INDEX;
        rows->trips->fallback_costs[j] = nearest[j].distance;
    }
    release(nearest);
    balls_open(&rows->balls, rows->trips);
    rows->balls.is_tight = true;
    rows->fractions = NEW_ZEROED(double, rows->trips->sites->count);
    open_reach(rows, NULL);
}

void customer_rows_close(CustomerRows *rows) {
    if (rows->scans) reach_close(&rows->to_customers);
    reach_close(&rows->to_sites);
    balls_close(&rows->balls);
    trips_close(rows->trips);
    RELEASE(rows->of, rows->row_of, rows->site_order, rows->fractions);
}

bool customer_rows_add(CustomerRows *rows, uint32_t customer) {
    if (rows->row_of[customer] != NO_INDEX) return false;
    RESERVE(rows->of, rows->room, (size_t)rows->count + 1);
    rows->row_of[customer] = rows->count;
    rows->of[rows->count++] = (CustomerRow){.customer = customer};
    return true;
}

void customer_rows_drop_slack(CustomerRows *rows, const double *covers, double least) {
    uint32_t kept = 0;
    for (const CustomerRow *row = rows->of; row < rows->of + rows->count; row++) {
        const bool stays = row->multiplier > 0 || row->keeps_ball || covers[row->customer] <= least;
        rows->row_of[row->customer] = stays ? kept : NO_INDEX;
        if (stays) rows->of[kept++] = *row;
    }
    rows->count = kept;
}

void customer_rows_scan(CustomerRows *rows, const Hierarchy *hierarchy) {
    const Problem *problem = rows->problem;
    if (hierarchy) {
        reach_close(&rows->to_sites);
        release(rows->site_order);
        open_reach(rows, hierarchy);
    }
    rows->to_customers =
        reach_open(problem->space, rows->effort->run, opposite(problem->direction), hierarchy, demand_nodes(problem));
    rows->scans = true;
}

/* Nothing foretells how many rows will come. So a hierarchy is built once the walks would have paid for it. */
static void scan_if_it_pays(CustomerRows *rows) {
    const double each = (double)rows->balls.work / rows->walked;
    if (rows->scans || each < tuning.scanned_ball * VISIT_TICKS) return;
    const Hierarchy *hierarchy = hierarchy_if_it_pays(rows->problem->space, rows->effort->run, each * rows->count);
    if (hierarchy || rows->to_sites.points) customer_rows_scan(rows, hierarchy);
}

static bool fill_first_rows(CustomerRows *rows, uint32_t count, double radius, double reach) {
    double *reaches = NULL;
    for (uint32_t row = 0; row < count; row++) {
        if (!row_ball(rows, row) || row_ball(rows, row)->beyond > radius) continue;
        if (!reaches) {
            reaches = NEW(double, rows->trips->customers.count);
            for (uint32_t j = 0; j < rows->trips->customers.count; j++) reaches[j] = -1;
        }
        reaches[rows->of[row].customer] = reach;
    }
    const uint64_t before = rows->balls.work;
    const bool filled = !reaches || balls_grow(&rows->balls, reaches);
    release(reaches);
    rows->effort->work += rows->balls.work - before;
    rows->effort->out_of_memory |= rows->balls.out_of_memory;
    if (!filled) rows->effort->called_off = true;
    return filled;
}

/* Many new rows are filled in growing parts, so that the first show whether the rest are better scanned. */
bool customer_rows_fill(CustomerRows *rows, double radius, double reach) {
    assert(radius <= reach && isfinite(reach));
    do {
        rows->walked = (uint32_t)MIN(4 * (uint64_t)rows->walked + BLOCK_LANES, rows->count);
        if (effort_is_spent(rows->effort) || !fill_first_rows(rows, rows->walked, radius, reach)) return false;
        if (rows->walked) scan_if_it_pays(rows);
    } while (rows->walked < rows->count);
    return true;
}

void customer_rows_correct(CustomerRows *rows, uint32_t customer, NodeList open, double distance) {
    Ball *const ball = &rows->balls.of[customer];
    rows->of[rows->row_of[customer]].keeps_ball = true;
    NodeSet *const set = node_set_of(rows->problem->space, open.nodes, open.count);
    uint32_t at = 0;
    while (at < ball->count && !node_set_has(set, rows->trips->sites->nodes[ball->sites[at]])) at++;
    if (at < ball->count) ball->beyond = MAX(ball->beyond, distance);
    for (; at < ball->count && ball->costs[at] < distance; at++) ball->costs[at] = distance;
    node_set_return(set);
}

double customer_rows_next_radius(const CustomerRows *rows, double radius) {
    if (rows->scans)
        return rows->problem->whole_costs && radius < LARGEST_EXACT ? floor(radius) + 1 : nextafter(radius, INFINITY);
    double next = INFINITY;
    for (uint32_t row = 0; row < rows->count; row++) {
        const Ball *ball = row_ball(rows, row);
        if (row_fixed_distance(rows, row) <= radius) continue;
        const uint32_t within = ball_count_within(ball, radius);
        next = fmin(next, within < ball->count ? ball->costs[within] : ball->beyond);
    }
    assert(next > radius);
    return next;
}

Sources rows_as_sources(const CustomerRows *rows, uint32_t *listed, uint32_t count, double radius) {
    const Sources sources = {{NEW(Node, count), count}, radius, NEW(const Ball *, count)};
    for (uint32_t i = 0; i < count; i++)
        sources.nodes.nodes[i] = rows->problem->demand.nodes[rows->of[listed[i]].customer];
    Keyed *order = hierarchy_sort(rows->to_sites.hierarchy, sources.nodes);
    for (uint32_t i = 0; i < count; i++) order[i].item = listed[order[i].item];
    for (uint32_t i = 0; i < count; i++) {
        listed[i] = order[i].item;
        sources.nodes.nodes[i] = rows->problem->demand.nodes[rows->of[listed[i]].customer];
        sources.balls[i] = row_ball(rows, listed[i]);
    }
    release(order);
    return sources;
}
