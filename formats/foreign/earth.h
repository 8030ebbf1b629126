/* Shared by the formats that hold places on Earth. */
#ifndef GM_FOREIGN_EARTH_H
#define GM_FOREIGN_EARTH_H

#include "libcommon/space/metric.h"

/* Some data sets count longitude from 0 to 360. */
static inline bool is_on_earth(Point point) {
    return point.x >= -180 && point.x <= 360 && fabs(point.y) <= 90;
}

/* Metres or seconds that we compute, to three decimals: finer than any map, and short in a graph file. */
static inline double to_thousandths(double value) {
    return round(value * 1000) / 1000;
}

#endif
