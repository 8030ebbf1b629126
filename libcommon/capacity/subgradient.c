/* The ascent over knapsacks: subgradient steps with momentum, aimed at the objective limit (Polyak's rule), that shrink
 * evenly to nothing. The primal-dual steps of bound/ascent.h need a profit that is a sum over the customers, which a
 * knapsack is not, and more than the few dozen steps that a node gets. The time of the published problems changed
 * little with any of these constants. */
#include "libcommon/bound/ascent.h"
#include "libcommon/capacity/dual.h"

/* The weight of the newest subgradient in the direction. Less zigzags less, and turns more slowly. */
static const double NEWEST_WEIGHT = 0.5;
/* The first step is this many times as long as would close the gap, if the bound were linear. */
static const double OVERSHOOT = 2;
/* The least and the most gap that is aimed at, times the number of steps, as parts of the total scale. The least lets
 * the bound pass a limit that is near, and the most tames the steps while the limit is far above the optimum. */
static const double LEAST_AIM = 0.08, MOST_AIM = 4;

typedef struct {
    double *scales, *direction, *best; /* by customer */
    double best_value, total_scale;
} Subgradient;

static void add_to_averages(Dual *dual, double weight) {
    for (uint32_t s = 0; s < dual->selected_count; s++) {
        DualSite *const site = &dual->sites[dual->selected[s]];
        site->value += weight;
        for (uint32_t k = 0; k < site->packed; k++) dual->arc_values[dual->packed[site->first + k]] += (float)weight;
    }
}

static void scale_averages(Dual *dual, double factor) {
    for (uint32_t i = 0; i < dual->site_count; i++) dual->sites[i].value *= factor;
    for (uint32_t at = 0; at < dual->arc_count; at++) dual->arc_values[at] *= (float)factor;
}

/* Mixes the subgradient into the direction. Returns the scaled square of the subgradient, and 0 at an optimum. */
static double turn(Subgradient *ascent, const Dual *dual) {
    double square = 0;
    for (uint32_t k = 0; k < dual->customer_count; k++) {
        const bool blocked = dual->slopes[k] > 0 && dual->multipliers[k] >= dual->ceilings[k];
        const double slope = blocked ? 0 : dual->slopes[k];
        ascent->direction[k] += NEWEST_WEIGHT * (slope - ascent->direction[k]);
        square += ascent->scales[k] * slope * slope;
    }
    return square;
}

static void move(const Subgradient *ascent, Dual *dual, double length) {
    const double least = dual->model->problem->has_least_loads ? -INFINITY : 0;
    for (uint32_t k = 0; k < dual->customer_count; k++) {
        const double moved = dual->multipliers[k] + length * ascent->scales[k] * ascent->direction[k];
        dual->multipliers[k] = MAX(least, MIN(moved, dual->ceilings[k]));
    }
}

void dual_ascend(Dual *dual, SearchNode *node, double limit, uint32_t steps) {
    const size_t count = dual->customer_count;
    double *const arrays = NEW_ZEROED(double, 3 * count);
    Subgradient ascent = {arrays, arrays + count, arrays + 2 * count, -INFINITY, 0};
    for (size_t k = 0; k < count; k++) ascent.best[k] = fabs(dual->multipliers[k]);
    set_step_scales(ascent.scales, ascent.best, NULL, dual->customer_count);
    for (size_t k = 0; k < count; k++) ascent.total_scale += ascent.scales[k];
    for (uint32_t i = 0; i < dual->site_count; i++) dual->sites[i].value = 0;
    memset(dual->arc_values, 0, dual->arc_count * sizeof *dual->arc_values);
    double total_weight = 0;
    bool is_best = false;
    for (uint32_t step = 1;; step++) {
        const double value = dual_evaluate(dual);
        add_to_averages(dual, step);
        total_weight += step;
        const double square = turn(&ascent, dual);
        is_best = value > ascent.best_value || square == 0;
        if (is_best) {
            ascent.best_value = value;
            memcpy(ascent.best, dual->multipliers, count * sizeof(double));
        }
        if (value >= limit || square == 0 || step >= steps || run_must_stop(dual->model->run)) break;
        const double unit = ascent.total_scale / steps;
        const double aim = MIN(limit - ascent.best_value + LEAST_AIM * unit, MOST_AIM * unit);
        move(&ascent, dual, OVERSHOOT * (1 - (double)step / steps) * aim / square);
    }
    scale_averages(dual, 1 / total_weight);
    memcpy(dual->multipliers, ascent.best, count * sizeof(double));
    for (uint32_t k = 0; k < count; k++) node->multipliers[dual->customers[k]] = ascent.best[k];
    if (!is_best) dual_evaluate(dual);
    node->bound = fmax(node->bound, dual_bound(dual).value);
    release(arrays);
}
