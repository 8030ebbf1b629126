/* Widening the radius costs alpha and saves the weight of the customers still outside, so the best radius is the least
 * that leaves a weight of at most alpha outside: a weighted quantile.
 *
 * By linear programming duality, that cost is the greatest sum of u_j * distance_j over dual values u_j between 0 and
 * the customer's weight that add up to at most alpha. So any such dual values give a lower bound at every centre. */
#include "libcommon/radius/objective.h"

#include "libcommon/base/random.h"

#include <assert.h>

RowScratch scratch_for(const RadiusObjective *objective) {
    return (RowScratch){NEW(double, objective->count), NEW(double, objective->count), NEW(double, objective->count)};
}

void scratch_free(RowScratch *scratch) {
    RELEASE(scratch->row, scratch->distances, scratch->weights);
}

double cost_with_radius(const RadiusObjective *objective, const double *row, double r) {
    assert(r >= 0);
    double cost = 0;
    for (uint32_t j = 0; j < objective->count; j++) cost += objective->weights[j] * (MAX(row[j], r) - r);
    return objective->alpha * r + cost;
}

static double median_of_three(const double *values, uint32_t count, Random *random) {
    double drawn[3];
    for (size_t i = 0; i < COUNT_OF(drawn); i++) drawn[i] = values[(random_next(random) >> 32) * count >> 32];
    const double low = MIN(drawn[0], drawn[1]), high = MAX(drawn[0], drawn[1]), capped = MIN(high, drawn[2]);
    return MAX(low, capped);
}

/* The weighted quantile, by quickselect. The loops multiply by comparisons, as branches on them would be
 * mispredicted. */
static double best_radius(const RadiusObjective *objective, const double *row, const RowScratch *scratch) {
    if (objective->total_weight <= objective->alpha) return 0;
    const double *distances = row, *weights = objective->weights;
    double allowed = objective->alpha, pivot = 0;
    Random random = {0};
    for (uint32_t count = objective->count; count;) {
        pivot = median_of_three(distances, count, &random);
        double beyond = 0, from_pivot = 0;
        for (uint32_t j = 0; j < count; j++) {
            beyond += weights[j] * (distances[j] > pivot);
            from_pivot += weights[j] * (distances[j] >= pivot);
        }
        if (beyond <= allowed && from_pivot > allowed) break;
        const double side = beyond > allowed ? 1 : -1;
        if (side < 0) allowed -= from_pivot;
        uint32_t kept = 0;
        for (uint32_t j = 0; j < count; j++) {
            const double distance = distances[j];
            scratch->distances[kept] = distance;
            scratch->weights[kept] = weights[j];
            kept += side * distance > side * pivot;
        }
        distances = scratch->distances;
        weights = scratch->weights;
        count = kept;
    }
    return pivot;
}

RadiusScore score_row(const RadiusObjective *objective, const double *row, const RowScratch *scratch) {
    const double r = radius_is_free(objective) ? best_radius(objective, row, scratch) : objective->radius;
    return (RadiusScore){r, cost_with_radius(objective, row, r)};
}

double find_duals(const RadiusObjective *objective, const double *row, double r, double *duals) {
    double total = 0;
    for (uint32_t j = 0; j < objective->count; j++) total += duals[j] = objective->weights[j] * (row[j] > r);
    for (uint32_t j = 0; radius_is_free(objective) && j < objective->count && total < objective->alpha; j++)
        if (row[j] == r) total += duals[j] = MIN(objective->weights[j], objective->alpha - total);
    return total;
}
