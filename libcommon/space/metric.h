/* Distances between coordinates. A point is first placed in 3-space, where its "separation" from another is cheap
 * to compute and to bound by boxes; the distance is a non-decreasing function of the separation. */
#ifndef GM_SPACE_METRIC_H
#define GM_SPACE_METRIC_H

#include "libcommon/space/traits.h"

#include <math.h>

#define EARTH_RADIUS_METRES 6371008.8 /* the IUGG mean radius */

enum { AXES = 3 };

typedef struct {
    double at[AXES];
} Place;

Place metric_place(Metric metric, Point point);

/* From the differences along each axis, of either sign. */
static inline double metric_separation_of(Metric metric, double x, double y, double z) {
    if (metric == METRIC_MANHATTAN) return fabs(x) + fabs(y);
    if (metric == METRIC_MAXIMUM) return fabs(x) > fabs(y) ? fabs(x) : fabs(y);
    return x * x + y * y + z * z;
}

static inline double metric_separation(Metric metric, const Place *a, const Place *b) {
    return metric_separation_of(metric, a->at[0] - b->at[0], a->at[1] - b->at[1], a->at[2] - b->at[2]);
}

double metric_distance_at(Metric metric, double separation);

static inline double round_by(Rounding rounding, double length) {
    if (rounding == ROUND_NONE || length >= 0x1p52) return length;
    const double down = (double)(int64_t)length;
    if (rounding == ROUND_FLOOR) return down;
    return down + (rounding == ROUND_NEAREST ? length - down >= 0.5 : length > down);
}

/* The length of a trip in a space of points, from the straight distance: scaled, and then rounded. It never falls as
 * that grows, so whatever a k-d tree finds nearest is nearest. Snapping goes by the straight distance itself. */
static inline double metric_trip(const Traits *traits, double straight) {
    return round_by(traits->rounding, traits->scale > 0 ? traits->scale * straight : straight);
}

/* Straight: neither scaled nor rounded. */
double metric_distance(Metric metric, Point a, Point b);

#endif
