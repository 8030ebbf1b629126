#include "libcommon/space/metric.h"

static const double TSPLIB_PI = 3.141592, TSPLIB_RADIUS_KILOMETRES = 6378.388;

Place metric_place(Metric metric, Point point) {
    if (!is_geographic(metric)) return (Place){{point.x, point.y, 0}};
    const double radians = (metric == METRIC_TSPLIB_GEO ? TSPLIB_PI : M_PI) / 180;
    const double longitude = point.x * radians, latitude = point.y * radians;
    return (Place){{cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)}};
}

static double angle_of_chord(double squared_chord) {
    return 2 * asin(fmin(sqrt(squared_chord) / 2, 1));
}

double metric_distance_at(Metric metric, double separation) {
    switch (metric) {
    case METRIC_EUCLIDEAN: return sqrt(separation);
    case METRIC_GREAT_CIRCLE: return EARTH_RADIUS_METRES * angle_of_chord(separation);
    case METRIC_TSPLIB_ATT: return sqrt(separation / 10);
    case METRIC_TSPLIB_GEO: return TSPLIB_RADIUS_KILOMETRES * angle_of_chord(separation);
    default: return separation;
    }
}

double metric_distance(Metric metric, Point a, Point b) {
    const Place from = metric_place(metric, a), to = metric_place(metric, b);
    return metric_distance_at(metric, metric_separation(metric, &from, &to));
}
