/* A circular arc is stored as its ends and a point between them. GDAL's straight segments keep only the ends, though a
 * side street may start at the third. */
#include "formats/foreign/polylines.h"

#include <math.h>

enum { FEWEST_CHORDS = 6 };                 /* GDAL makes at least seven of an arc */
static const double CHORD_TOLERANCE = 1e-3; /* relative; it prints 15 digits */

static double squared_distance(Point a, Point b) {
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

bool polylines_may_have_arcs(const Polylines *lines) {
    double last = NAN;
    for (size_t at = 1, run = 1; at < lines->point_count; at++) {
        const double chord = squared_distance(lines->points[at - 1], lines->points[at]);
        run = fabs(chord - last) < CHORD_TOLERANCE * chord ? run + 1 : 1;
        if (run == FEWEST_CHORDS) return true;
        last = chord;
    }
    return false;
}

static Name point_key(const Point *point) {
    return (Name){(const char *)point, sizeof *point};
}

/* For each middle, whether it is also a vertex or another middle. The caller releases the array. */
static bool *find_shared(const Polylines *lines, const ArcMiddle *middles, size_t count) {
    NameTable places = {0};
    size_t *const uses = NEW_ZEROED(size_t, count);
    for (size_t i = 0; i < count; i++) uses[names_add(&places, point_key(&middles[i].point))]++;
    for (size_t at = 0; at < lines->point_count; at++) {
        const uint32_t place = names_find(&places, point_key(&lines->points[at]));
        if (place != NO_NODE) uses[place]++;
    }
    bool *const shared = NEW(bool, count);
    for (size_t i = 0; i < count; i++) shared[i] = uses[names_find(&places, point_key(&middles[i].point))] > 1;
    release(uses);
    names_free(&places);
    return shared;
}

/* Inserts the point where it lengthens the last road least. That road starts at `first`. */
static void insert_vertex(Polylines *lines, size_t first, Point point) {
    size_t best = 0;
    double least = INFINITY;
    for (size_t at = first + 1; at < lines->point_count; at++) {
        const Point a = lines->points[at - 1], b = lines->points[at];
        const double detour =
            sqrt(squared_distance(a, point)) + sqrt(squared_distance(point, b)) - sqrt(squared_distance(a, b));
        if (!(detour < least)) continue;
        least = detour;
        best = at;
    }
    if (!best) return;
    polylines_add_vertex(lines, point);
    memmove(lines->points + best + 1, lines->points + best, (lines->point_count - 1 - best) * sizeof point);
    lines->points[best] = point;
}

void polylines_restore_middles(Polylines *lines, const ArcMiddle *middles, size_t count) {
    if (!count) return;
    bool *const shared = find_shared(lines, middles, count);
    Point *const points = lines->points;
    lines->points = NULL;
    lines->point_count = lines->point_room = 0;
    size_t at = 0, next = 0;
    for (PolylineRoad *road = lines->roads; road < lines->roads + lines->road_count; road++) {
        const size_t first = lines->point_count;
        while (at < road->points_end) polylines_add_vertex(lines, points[at++]);
        for (; next < count && middles[next].line_number <= road->line_number; next++)
            if (shared[next] && middles[next].line_number == road->line_number)
                insert_vertex(lines, first, middles[next].point);
        road->points_end = lines->point_count;
    }
    RELEASE(points, shared);
}
