/* The objective F = alpha * r + sum of pull * max(0, distance - r), as a function of a row: the distances from one
 * centre to every customer. */
#ifndef GM_RADIUS_OBJECTIVE_H
#define GM_RADIUS_OBJECTIVE_H

#include "libcommon/search/heap.h"

#include <math.h>
#include <stdbool.h>

/* A bound that subtracts large terms gives up this much of them, relative, to be safe against rounding. */
#define ROUNDING_MARGIN 1e-12

typedef struct {
    double alpha;
    double radius; /* NAN where it is free */
    double *pulls; /* beta * weight, by customer */
    uint32_t count;
    double total_pull;
} Objective;

typedef struct {
    double r, cost;
} Score;

/* One thread's working arrays, each as long as a row. */
typedef struct {
    double *row, *distances, *pulls;
} Scratch;

Scratch scratch_for(const Objective *objective);
void scratch_free(Scratch *scratch);

static inline bool radius_is_free(const Objective *objective) {
    return isnan(objective->radius);
}

/* What every centre pays. */
static inline double least_cost(const Objective *objective) {
    return radius_is_free(objective) ? 0 : objective->alpha * objective->radius;
}

/* The most that the cost changes for each unit that the centre moves. */
static inline double steepest_slope(const Objective *objective) {
    return radius_is_free(objective) ? MIN(objective->alpha, objective->total_pull) : objective->total_pull;
}

double cost_with_radius(const Objective *objective, const double *row, double r);

/* The fixed radius or else the least of the best ones, with its cost, in linear time. Leaves scratch->row alone. */
Score score_row(const Objective *objective, const double *row, const Scratch *scratch);

/* Fills in how much of each customer's pull counts at this centre, and returns the sum. Any other centre costs at
 * least this one's cost plus the sum of share * (change in distance). */
double find_shares(const Objective *objective, const double *row, double r, double *shares);

#endif
