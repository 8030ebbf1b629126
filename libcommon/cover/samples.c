#include "libcommon/cover/samples.h"

#include "libcommon/cover/probe.h"

/* A sampled customer stands for others up to this share of `within` away. More loses less weight, and loosens more. */
static const double WIDEST_CELL = 0.25;
/* Rounding each side of a triangle to a whole number breaks its inequality by less than this. */
enum { ROUNDED_TRIANGLE = 3 };

/* Systematic sampling in proportion to weight. Nodes are numbered for locality, which spreads the sample evenly. */
void sample_rows(CoverState *state, uint32_t size) {
    const Customers demand = state->problem->demand;
    CustomerRows *const rows = &state->rows;
    forget_covering(state);
    state->is_sampled = size < demand.count;
    state->spare = problem_spare_weight(state->problem);
    const double step = state->problem->total_weight / size;
    double ahead = random_unit(&state->random); /* in steps, to the next customer who is picked */
    for (uint32_t j = 0; j < demand.count; j++) {
        double weight = demand.weights[j];
        if (state->is_sampled && weight > 0 && weight < step) {
            ahead -= weight / step;
            weight = ahead < 0 ? step : 0;
            ahead += ahead < 0;
        }
        if (weight > 0) customer_rows_add(rows, j);
        if (rows->row_of[j] != NO_INDEX) rows->of[rows->row_of[j]].weight = weight;
    }
}

/* Gives each row the weight of the customers nearest to it, and as its allowance the distance to the farthest. Those
 * beyond `widest` count as covered. */
static void gather_weights(CoverState *state, double widest) {
    CustomerRows *const rows = &state->rows;
    Problem reversed = *state->problem;
    reversed.direction = opposite(reversed.direction);
    const NodeList sampled = {NEW(Node, rows->count), rows->count};
    for (uint32_t row = 0; row < rows->count; row++) {
        sampled.nodes[row] = reversed.demand.nodes[rows->of[row].customer];
        rows->of[row].weight = 0;
    }
    Assignment *nearest = assign_customers(&reversed, state->run, sampled, demand_nodes(&reversed), widest);
    for (uint32_t j = 0; j < reversed.demand.count; j++) {
        if (nearest[j].site == NO_NODE) continue;
        CustomerRow *const row = &rows->of[nearest[j].site];
        row->weight += reversed.demand.weights[j] * (1 - COST_TOLERANCE);
        row->allowance = MAX(row->allowance, nearest[j].distance);
    }
    RELEASE(nearest, sampled.nodes);
}

/* A site within r of a customer is within r + d of a sampled customer that is d from it. So with those allowances any
 * cover of the customers is one of the sample, and the sample's bound holds for all. */
void bound_by_sample(CoverState *state) {
    const Problem *problem = state->problem;
    const Traits *traits = &problem->space->traits;
    CustomerRows *const rows = &state->rows;
    if (traits->kind == SPACE_COSTS || !rows->count) return;
    const bool rounded = traits->kind == SPACE_POINTS && traits->rounding != ROUND_NONE;
    const double radius = problem_within_limit(problem) * (1 + COST_TOLERANCE) + (rounded ? ROUNDED_TRIANGLE : 0);
    const double widest = WIDEST_CELL * problem->within, reach = radius + widest;
    double *weights = NEW(double, rows->count);
    for (uint32_t row = 0; row < rows->count; row++) weights[row] = rows->of[row].weight;
    gather_weights(state, widest);
    for (uint32_t row = 0; row < rows->count; row++)
        if (row_fixed_distance(rows, row) <= reach) rows->of[row].weight = 0;
    if (customer_rows_fill(rows, reach, reach)) relax_rows(state, radius);
    forget_covering(state);
    for (uint32_t row = 0; row < rows->count; row++) {
        rows->of[row].weight = weights[row];
        rows->of[row].allowance = 0;
    }
    release(weights);
}
