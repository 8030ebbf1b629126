/* Widening the radius costs alpha and saves the pull of those still outside, so the best radius is the least that
 * leaves a pull of at most alpha outside: a weighted quantile. The cost is then the greatest sum of share * distance
 * over shares that are at most the pulls and add up to at most alpha, which is why any such shares give a bound. */
#include "libcommon/radius/objective.h"

#include "libcommon/base/random.h"

Scratch scratch_for(const Objective *objective) {
    return (Scratch){NEW(double, objective->count), NEW(double, objective->count), NEW(double, objective->count)};
}

void scratch_free(Scratch *scratch) {
    release(scratch->row);
    release(scratch->distances);
    release(scratch->pulls);
}

double cost_with_radius(const Objective *objective, const double *row, double r) {
    double cost = 0;
    for (uint32_t j = 0; j < objective->count; j++) cost += objective->pulls[j] * (MAX(row[j], r) - r);
    return objective->alpha * r + cost;
}

static double median_of_three(const double *values, uint32_t count, Random *random) {
    double drawn[3];
    for (size_t i = 0; i < COUNT_OF(drawn); i++) drawn[i] = values[(random_next(random) >> 32) * count >> 32];
    const double low = MIN(drawn[0], drawn[1]), high = MAX(drawn[0], drawn[1]), capped = MIN(high, drawn[2]);
    return MAX(low, capped);
}

/* Quickselect. Its loops multiply by comparisons, as no branch on them could be predicted. */
static double best_radius(const Objective *objective, const double *row, const Scratch *scratch) {
    if (objective->total_pull <= objective->alpha) return 0;
    const double *distances = row, *pulls = objective->pulls;
    double allowed = objective->alpha, pivot = 0;
    Random random = {0};
    for (uint32_t count = objective->count; count;) {
        pivot = median_of_three(distances, count, &random);
        double beyond = 0, from_pivot = 0;
        for (uint32_t j = 0; j < count; j++) {
            beyond += pulls[j] * (distances[j] > pivot);
            from_pivot += pulls[j] * (distances[j] >= pivot);
        }
        if (beyond <= allowed && from_pivot > allowed) break;
        const double side = beyond > allowed ? 1 : -1;
        if (side < 0) allowed -= from_pivot;
        uint32_t kept = 0;
        for (uint32_t j = 0; j < count; j++) {
            const double distance = distances[j];
            scratch->distances[kept] = distance;
            scratch->pulls[kept] = pulls[j];
            kept += side * distance > side * pivot;
        }
        distances = scratch->distances;
        pulls = scratch->pulls;
        count = kept;
    }
    return pivot;
}

Score score_row(const Objective *objective, const double *row, const Scratch *scratch) {
    const double r = radius_is_free(objective) ? best_radius(objective, row, scratch) : objective->radius;
    return (Score){r, cost_with_radius(objective, row, r)};
}

double find_shares(const Objective *objective, const double *row, double r, double *shares) {
    double total = 0;
    for (uint32_t j = 0; j < objective->count; j++) total += shares[j] = objective->pulls[j] * (row[j] > r);
    for (uint32_t j = 0; radius_is_free(objective) && j < objective->count && total < objective->alpha; j++)
        if (row[j] == r) total += shares[j] = MIN(objective->pulls[j], objective->alpha - total);
    return total;
}
