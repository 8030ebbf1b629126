/* A point far from all the others, such as a failed geocode or a row with its coordinates swapped, gets a site of its
 * own in almost any answer. */
#include "formats/foreign/points.h"
#include "libcommon/base/sort.h"

#include <math.h>

/* A stray is STRAY_RATIO times as far from the middle as nine points in ten, and GAP_RATIO times as far as any point
 * that is no stray. Honolulu is only about three times as far from the middle of the US cities as nine in ten are. */
static const double STRAY_RATIO = 50, GAP_RATIO = 10;
/* No land is within this many degrees of latitude 0, longitude 0. */
static const double EMPTY_SEA_DEGREES = 4;
enum { FEWEST_POINTS = 4, MOST_SAMPLED = 1001 };

/* Rough, but a great circle for each point would slow a large file. */
static double offset(const Draft *draft, Node node, Point from) {
    const Point point = draft->coordinates[node];
    const double across = fabs(point.x - from.x);
    return MAX(is_geographic(draft->traits.metric) && across > 180 ? fabs(360 - across) : across,
               fabs(point.y - from.y));
}

static double quantile(Keyed *sample, size_t count, double share) {
    sort_keyed(sample, count);
    return sample[(size_t)(share * (double)(count - 1))].key;
}

/* Finds the median point, and returns how far from it nine points in ten lie. */
static double find_spread(const Draft *draft, Point *middle) {
    Keyed sample[MOST_SAMPLED];
    const size_t count = MIN(draft->names.count, MOST_SAMPLED);
    for (size_t i = 0; i < count; i++) sample[i].item = (Node)(i * draft->names.count / count);
    for (size_t i = 0; i < count; i++) sample[i].key = draft->coordinates[sample[i].item].x;
    middle->x = quantile(sample, count, 0.5);
    for (size_t i = 0; i < count; i++) sample[i].key = draft->coordinates[sample[i].item].y;
    middle->y = quantile(sample, count, 0.5);
    for (size_t i = 0; i < count; i++) sample[i].key = offset(draft, sample[i].item, *middle);
    return quantile(sample, count, 0.9);
}

typedef struct {
    uint32_t count;
    Node first;
} Strays;

static Strays far_from_middle(const Draft *draft) {
    Point middle;
    const double limit = STRAY_RATIO * find_spread(draft, &middle);
    double nearest_stray = INFINITY, farthest_other = 0;
    Strays strays = {0};
    for (Node node = 0; limit > 0 && node < draft->names.count; node++) {
        const double away = offset(draft, node, middle);
        if (away <= limit) {
            farthest_other = MAX(farthest_other, away);
            continue;
        }
        nearest_stray = MIN(nearest_stray, away);
        if (!strays.count++) strays.first = node;
    }
    return nearest_stray > GAP_RATIO * farthest_other ? strays : (Strays){0};
}

/* These stand out however many they are, and however wide the map. */
static Strays at_zero_degrees(const Draft *draft) {
    Strays strays = {0};
    for (Node node = 0; is_geographic(draft->traits.metric) && node < draft->names.count; node++) {
        const double away = offset(draft, node, (Point){0, 0});
        if (away > 0 && away < EMPTY_SEA_DEGREES) return (Strays){0};
        if (away == 0 && !strays.count++) strays.first = node;
    }
    return strays.count < draft->names.count ? strays : (Strays){0};
}

void note_stray_points(const char *file, const Draft *draft) {
    if (draft->traits.kind != SPACE_POINTS || draft->names.count < FEWEST_POINTS) return;
    Strays strays = at_zero_degrees(draft);
    if (!strays.count) strays = far_from_middle(draft);
    if (!strays.count) return;
    const Point point = draft->coordinates[strays.first];
    Buffer more = {0};
    if (strays.count > 1) buffer_printf(&more, ", as do %u more", strays.count - 1);
    complain("%s: the point \"%.*s\", at %.9g, %.9g, lies far from the others%s; if it is misplaced, leave it out",
             file, NAME_ARGS(node_excerpt(draft, strays.first)), point.x, point.y, buffer_text(&more));
    buffer_free(&more);
}
