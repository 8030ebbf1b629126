/* From a point to its nearest node or edge, and the likely reason where that is too far. */
#include "formats/draw/readable.h"
#include "formats/foreign/earth.h"
#include "libcommon/base/sort.h"
#include "libcommon/search/walk.h"
#include "tools/query/rows.h"

enum {
    SPACING_SAMPLES = 500, /* nodes at which the distance to the nearest other is measured */
    MOST_COINCIDENT = 64,  /* nodes in one place that are passed over in finding that other */
};
/* The default --max-snap is SPACINGS_ALLOWED times the usual spacing of nodes. It is at least LEAST_LIMIT_METRES on
 * Earth, and elsewhere at least LEAST_SHARE_OF_EXTENT of the graph's diagonal. */
static const double SPACINGS_ALLOWED = 5, LEAST_LIMIT_METRES = 1000, LEAST_SHARE_OF_EXTENT = 0.02;
/* With --attach a remote row pays for its way, so the default is this many times as much: enough for a mountain hut,
 * while a row far outside the map is still refused. */
static const double ATTACHED_LIMIT_FACTOR = 10;
/* A point that is nearer to its edge than this share of the remote distance is on it. */
static const double ROUNDING_NOISE = 1e-11;

static const PointIndex *index_of(Rows *rows) {
    const Space *space = rows->space;
    if (!space->traits.has_roles) return space_point_index(space);
    if (rows->own_index) return rows->own_index;
    Point *points = NEW(Point, space->traits.node_count);
    for (Node node = 0; node < space->traits.node_count; node++)
        points[node] = space_has_role(space, node, rows->role) ? space_point(space, node) : (Point){NAN, NAN};
    rows->own_index = point_index_build(points, space->traits.node_count, space->traits.metric);
    release(points);
    return rows->own_index;
}

/* Whether some cell, of eight leaves or more, has all its points in one place. */
static bool is_crowded(const PointIndex *index) {
    for (uint32_t at = 1; at < index->first_leaf / 4; at++)
        if (metric_separation(METRIC_MANHATTAN, &index->cells[at].low, &index->cells[at].high) == 0) return true;
    return false;
}

/* A search for the nearest node looks at all that are equally near, to give the first. So where many share a place, the
 * others are left out beforehand. */
static const PointIndex *distinct_index(Rows *rows, const PointIndex *index) {
    if (rows->distinct_index) return rows->distinct_index;
    if (!is_crowded(index)) return rows->distinct_index = index;
    const Space *space = rows->space;
    NameTable places = {0};
    Point *const points = NEW(Point, space->traits.node_count);
    for (Node node = 0; node < space->traits.node_count; node++) {
        const uint32_t count = places.count;
        points[node] = space_point(space, node);
        if (!space_has_role(space, node, rows->role) ||
            names_add(&places, (Name){(const char *)&points[node], sizeof(Point)}) < count)
            points[node] = (Point){NAN, NAN};
    }
    rows->own_distinct_index = point_index_build(points, space->traits.node_count, space->traits.metric);
    release(points);
    names_free(&places);
    return rows->distinct_index = rows->own_distinct_index;
}

/* Nine nodes in ten have another within this distance. */
static double usual_spacing(const Space *space, const PointIndex *index) {
    Keyed gaps[SPACING_SAMPLES];
    const uint32_t count = MIN(index->count, SPACING_SAMPLES);
    PointWalk walk = {0};
    for (uint32_t i = 0; i < count; i++) {
        Visit visit = {0};
        point_walk_start(&walk, index, space_point(space, index->spots[(uint64_t)i * index->count / count].item));
        for (int seen = 0; seen < MOST_COINCIDENT && visit.distance == 0 && point_walk_next(&walk, &visit);) seen++;
        gaps[i] = (Keyed){visit.distance, i};
    }
    heap_free(&walk.heap);
    sort_keyed(gaps, count);
    return count ? gaps[count * 9 / 10].key : 0;
}

static double default_limit(const Space *space, const PointIndex *index) {
    const Metric metric = space->traits.metric;
    const Cell *all = &index->cells[1];
    const double extent =
        index->count ? metric_distance_at(metric, metric_separation(metric, &all->low, &all->high)) : 0;
    const double least = metric == METRIC_GREAT_CIRCLE ? LEAST_LIMIT_METRES : LEAST_SHARE_OF_EXTENT * extent;
    return fmax(least, SPACINGS_ALLOWED * usual_spacing(space, index));
}

const char *snap_unit(const Space *space) {
    return space->traits.metric == METRIC_GREAT_CIRCLE ? " m" : space->traits.metric == METRIC_TSPLIB_GEO ? " km" : "";
}

static bool graph_could_be_degrees(const PointIndex *index) {
    const Cell *all = &index->cells[1];
    return is_geographic(index->metric) || (is_on_earth((Point){all->low.at[0], all->low.at[1]}) &&
                                            is_on_earth((Point){all->high.at[0], all->high.at[1]}));
}

double remote_distance(const Rows *rows) {
    return rows->space->traits.metric == METRIC_GREAT_CIRCLE ? LEAST_LIMIT_METRES : rows->usual_limit;
}

static double limit_of(const Rows *rows) {
    return isnan(rows->max_snap) ? rows->usual_limit * (rows->attach ? ATTACHED_LIMIT_FACTOR : 1) : rows->max_snap;
}

/* Whether a corrected point would be within --max-snap of a node, or 100 times nearer than `distance`. */
static bool fits(const Rows *rows, const PointIndex *index, Point point, double distance) {
    double other = INFINITY;
    if (!is_geographic(index->metric) || is_on_earth(point)) point_index_nearest(index, point, &other);
    return other <= fmin(limit_of(rows), rows->attach ? rows->usual_limit : INFINITY) ||
           (isfinite(distance) && other < distance / 100);
}

/* NULL where nothing suggests a mistake. */
static const char *diagnosis(const Rows *rows, const PointIndex *index, Point point, double distance) {
    const bool geographic = is_geographic(index->metric), in_degrees = graph_could_be_degrees(index);
    if (point.x == 0 && point.y == 0) return "0, 0 often stands for an address that was not found";
    if (!in_degrees && is_on_earth(point))
        return "it looks like degrees, but the graph is in metres or the like; --crs says what the coordinates are";
    if (fits(rows, index, (Point){point.y, point.x}, distance))
        return in_degrees ? "latitude and longitude look swapped" : "x and y look swapped";
    if (geographic && is_on_earth((Point){point.y, point.x}) && !is_on_earth(point))
        return "no latitude is beyond 90 degrees; latitude and longitude may be swapped";
    if (in_degrees && !is_on_earth(point) && (geographic || fmax(fabs(point.x), fabs(point.y)) > 1e4))
        return "it looks like metres, but the graph is in degrees; --crs says what the coordinates are";
    if (geographic && (fits(rows, index, (Point){-point.x, point.y}, distance) ||
                       fits(rows, index, (Point){point.x, -point.y}, distance)))
        return "a sign looks wrong: west and south are negative";
    return NULL;
}

static void snap_to_edge(const Rows *rows, Row *row, Point point) {
    if (!rows->edges) die("%s: no edge that these rows could join has coordinates at both ends", rows->file);
    row->foot = edge_index_nearest(rows->edges, point);
    row->snap = metric_distance(rows->space->traits.metric, point, row->foot.point);
    if (row->snap < ROUNDING_NOISE * remote_distance(rows)) row->snap = 0;
    row->node = row->foot.fraction == 0 ? row->foot.tail : row->foot.fraction == 1 ? row->foot.head : NO_NODE;
}

/* On Earth a point within the least default limit is accepted without the time that an index of the nodes takes. */
static bool snap_to_near_road(const Rows *rows, Row *row, Point point) {
    if (!rows->edges || rows->space->traits.metric != METRIC_GREAT_CIRCLE || !is_on_earth(point)) return false;
    snap_to_edge(rows, row, point);
    return row->snap <= fmin(rows->max_snap, LEAST_LIMIT_METRES);
}

/* Where nobody lives on any edge, the row stays at its nearest node. */
static void move_to_inhabited_node(Rows *rows, const PointIndex *index, Row *row, Point point) {
    if (rows->has_no_inhabited_node || !space_node_street(rows->space, row->node).uninhabited) return;
    PointWalk walk = {0};
    Visit visit = {0};
    bool found = false;
    point_walk_start(&walk, index, point);
    while (!found && point_walk_next(&walk, &visit)) found = !space_node_street(rows->space, visit.node).uninhabited;
    heap_free(&walk.heap);
    rows->has_no_inhabited_node = !found;
    if (!found) return;
    row->node = visit.node;
    row->snap = visit.distance;
}

/* Whether the row is near enough. The default limit looks for mistakes, and a point beside a motorway is none. */
static bool snap_within_limit(Rows *rows, const PointIndex *index, Row *row, Point point) {
    const bool is_default = isnan(rows->max_snap);
    if (rows->attach && rows->space->traits.kind == SPACE_NETWORK) {
        snap_to_edge(rows, row, point);
        return row->snap <= limit_of(rows);
    }
    row->node = point_index_nearest(distinct_index(rows, index), point, &row->snap);
    const bool is_near = row->snap <= limit_of(rows);
    if (rows->attach) return is_near || (is_default && !diagnosis(rows, index, point, row->snap));
    if (is_near) move_to_inhabited_node(rows, index, row, point);
    return is_default ? is_near : row->snap <= rows->max_snap;
}

void row_snap_to_node(Rows *rows, Row *row, Point point, bool in_degrees) {
    if (snap_to_near_road(rows, row, point)) return;
    const PointIndex *index = index_of(rows);
    if (!index->count) die("%s: no node that these rows could stand on has coordinates", rows->file);
    if (isnan(rows->usual_limit)) rows->usual_limit = default_limit(rows->space, index);
    const bool comparable = is_geographic(index->metric)
                                ? is_on_earth(point)
                                : !(in_degrees && is_on_earth(point)) || graph_could_be_degrees(index);
    row->snap = INFINITY;
    if (comparable && snap_within_limit(rows, index, row, point)) return;
    const Figure x = figure(point.x, 9), y = figure(point.y, 9);
    const char *unit = snap_unit(rows->space), *cause = diagnosis(rows, index, point, row->snap);
    const char *advice = cause ? cause : "correct it, or raise --max-snap";
    rows->has_remote_faults |= row->snap <= ATTACHED_LIMIT_FACTOR * rows->usual_limit ||
                               (comparable && !cause && rows->space->traits.kind == SPACE_POINTS);
    if (comparable) {
        row_fault(rows, row, "the point %s, %s is %s%s from the nearest %s, and --max-snap is %s%s: %s", x.text, y.text,
                  figure(row->snap, 4).text, unit, rows->edges ? "road" : "node", figure(limit_of(rows), 4).text, unit,
                  advice);
    } else {
        row_fault(rows, row, "the point %s, %s is not on the graph: %s", x.text, y.text, advice);
    }
}
