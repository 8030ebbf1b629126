#include "formats/io/outline.h"

#include "libcommon/base/alloc.h"
#include "libcommon/base/sort.h"

#include <assert.h>
#include <math.h>

/* The newest side always closes the ring. */
void outline_add_corner(Outline *outline, Point corner) {
    RESERVE(outline->sides, outline->side_room, outline->side_count + 1);
    const bool is_first = outline->side_count == outline->ring_start;
    if (!is_first) outline->sides[outline->side_count - 1].to = corner;
    const Point start = is_first ? corner : outline->sides[outline->ring_start].from;
    outline->sides[outline->side_count++] = (OutlineSide){corner, start};
}

/* The shoelace formula. Measuring from the first corner keeps the digits of a small plot in a national grid. */
void outline_end_ring(Outline *outline) {
    double area = 0;
    Point moment = {0, 0};
    for (size_t i = outline->ring_start; i < outline->side_count; i++) {
        const Point origin = outline->sides[0].from, from = outline->sides[i].from, to = outline->sides[i].to;
        const Point a = {from.x - origin.x, from.y - origin.y}, b = {to.x - origin.x, to.y - origin.y};
        const double triangle = (a.x * b.y - b.x * a.y) / 2;
        area += triangle;
        moment = (Point){moment.x + triangle * (a.x + b.x) / 3, moment.y + triangle * (a.y + b.y) / 3};
    }
    const double sign = (area < 0) == (outline->ring_start == 0) ? -1 : 1;
    outline->area += sign * area;
    outline->moment = (Point){outline->moment.x + sign * moment.x, outline->moment.y + sign * moment.y};
    outline->ring_start = outline->side_count;
}

/* The height halfway between the corners just below and just above `y`. A line there runs along no side. */
static double height_between_corners(const Outline *outline, double y) {
    double below = -INFINITY, above = INFINITY;
    for (size_t i = 0; i < outline->side_count; i++) {
        const double corner = outline->sides[i].from.y;
        if (corner <= y) below = fmax(below, corner);
        if (corner > y) above = fmin(above, corner);
    }
    return isfinite(above - below) ? (below + above) / 2 : y;
}

static bool lies_along_a_side(const Outline *outline, Point point) {
    for (const OutlineSide *side = outline->sides; side < outline->sides + outline->side_count; side++)
        if (side->from.y == point.y && side->to.y == point.y && (side->from.x - point.x) * (side->to.x - point.x) <= 0)
            return true;
    return false;
}

/* Looks along the horizontal line through `point`. Returns whether that is inside, and sets `widest` to the middle of
 * the widest stretch that is, if there is one. */
static bool scan_across(const Outline *outline, Point point, Point *widest) {
    Keyed *crossings = NEW(Keyed, outline->side_count);
    size_t count = 0;
    for (const OutlineSide *side = outline->sides; side < outline->sides + outline->side_count; side++) {
        if ((side->from.y > point.y) == (side->to.y > point.y)) continue;
        const double share = (point.y - side->from.y) / (side->to.y - side->from.y);
        crossings[count++] = (Keyed){side->from.x + share * (side->to.x - side->from.x), 0};
    }
    sort_keyed(crossings, count);
    bool inside = false;
    double most = 0;
    for (size_t i = 0; i + 1 < count; i += 2) {
        const double left = crossings[i].key, right = crossings[i + 1].key;
        inside |= left < point.x && point.x < right;
        if (right - left > most) *widest = (Point){(left + right) / 2, point.y};
        most = fmax(most, right - left);
    }
    release(crossings);
    return inside;
}

/* A polygon without area stands at its first corner. */
static Point inside_point(const Outline *outline) {
    Point point = outline->sides[0].from, unused;
    const Point centroid = {point.x + outline->moment.x / outline->area, point.y + outline->moment.y / outline->area};
    if (!isfinite(centroid.x) || !isfinite(centroid.y)) return point;
    if (scan_across(outline, centroid, &unused) && !lies_along_a_side(outline, centroid)) return centroid;
    scan_across(outline, (Point){centroid.x, height_between_corners(outline, centroid.y)}, &point);
    return point;
}

void outline_end_polygon(Outline *outline) {
    assert(outline->ring_start == outline->side_count);
    if (outline->side_count && (!outline->has_point || outline->area > outline->best_area)) {
        outline->best_point = inside_point(outline);
        outline->best_area = outline->area;
        outline->has_point = true;
    }
    outline->side_count = outline->ring_start = 0;
    outline->area = 0;
    outline->moment = (Point){0, 0};
}

bool outline_finish(Outline *outline, Point *point) {
    release(outline->sides);
    if (outline->has_point) *point = outline->best_point;
    return outline->has_point;
}
