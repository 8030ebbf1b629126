#include "libcommon/cover/customer_rows.h"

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
}

void customer_rows_close(CustomerRows *rows) {
    balls_close(&rows->balls);
    trips_close(rows->trips);
    RELEASE(rows->of, rows->row_of);
}

bool customer_rows_add(CustomerRows *rows, uint32_t customer) {
    if (rows->row_of[customer] != NO_INDEX) return false;
    RESERVE(rows->of, rows->room, (size_t)rows->count + 1);
    rows->row_of[customer] = rows->count;
    rows->of[rows->count++] = (CustomerRow){.customer = customer, .weight = INFINITY};
    return true;
}

/* Nothing foretells how many rows will come. So a hierarchy is taken once the walks so far would have paid for it. */
static void index_if_it_pays(CustomerRows *rows) {
    Trips *const trips = rows->trips;
    const Traits *traits = &rows->problem->space->traits;
    if (traits->kind != SPACE_NETWORK || !rows->balls.entries) return;
    const double nodes_per_site = (double)traits->node_count / problem_site_count(rows->problem);
    trips->walk_work = VISIT_TICKS * nodes_per_site * (double)rows->balls.entries / rows->count;
    if (!trips->hierarchy) trips_use_index(trips, hierarchy_for(trips, (double)rows->balls.work / 2), trips->walk_work);
}

bool customer_rows_fill(CustomerRows *rows, double radius, double reach) {
    assert(radius <= reach && isfinite(reach));
    if (effort_is_spent(rows->effort)) return false;
    double *reaches = NEW(double, rows->trips->customers.count);
    for (uint32_t j = 0; j < rows->trips->customers.count; j++)
        reaches[j] = rows->row_of[j] != NO_INDEX && rows->balls.of[j].beyond <= radius ? reach : -1;
    const uint64_t before = rows->balls.work;
    const bool filled = balls_grow(&rows->balls, reaches);
    release(reaches);
    rows->effort->work += rows->balls.work - before;
    rows->effort->out_of_memory |= rows->balls.out_of_memory;
    if (!filled) rows->effort->called_off = true;
    if (filled) index_if_it_pays(rows);
    return filled;
}

void customer_rows_correct(CustomerRows *rows, uint32_t customer, NodeList open, double distance) {
    Ball *const ball = &rows->balls.of[customer];
    NodeSet *const set = node_set_of(rows->problem->space, open.nodes, open.count);
    uint32_t at = 0;
    while (at < ball->count && !node_set_has(set, rows->trips->sites->nodes[ball->sites[at]])) at++;
    if (at < ball->count) ball->beyond = MAX(ball->beyond, distance);
    for (; at < ball->count && ball->costs[at] < distance; at++) ball->costs[at] = distance;
    node_set_return(set);
}

double customer_rows_next_radius(const CustomerRows *rows, double radius) {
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
