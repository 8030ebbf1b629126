/* A k-d tree of the edges' tails, whose boxes are then widened to hold the whole edges. */
#include "tools/query/edge_index.h"

#include "libcommon/base/alloc.h"

typedef struct {
    Node tail, head;
} Ends;

struct EdgeIndex {
    const Space *space;
    bool on_sphere;
    PointIndex *tree; /* its items index `ends` */
    Ends *ends;
    Place *heads; /* beside the tree's spots, which are the tails */
};

static bool may_use(const Space *space, Node tail, Node head, bool any_street) {
    return any_street || !space_street(space, tail, head).uninhabited;
}

static bool stands_for_edge(const Space *space, Node tail, Node head, bool any_street) {
    if (tail > head && !space->traits.directed) return false;
    if (!may_use(space, tail, head, any_street)) return false;
    if (tail > head && isfinite(space_arc_length(space, FORWARD, head, tail)) && may_use(space, head, tail, any_street))
        return false;
    return metric_distance(METRIC_MANHATTAN, space_point(space, tail), space_point(space, head)) > 0; /* not NaN */
}

static uint32_t list_edges(const Space *space, bool any_street, Ends *ends) {
    uint32_t count = 0;
    for (Node tail = 0; tail < space->traits.node_count; tail++) {
        const Arcs arcs = space_arcs(space, FORWARD, tail);
        for (uint32_t at = 0; at < arcs.count; at++) {
            if (!stands_for_edge(space, tail, arcs.arcs[at].head, any_street)) continue;
            if (count == MOST_EDGES) die("more than %u edges", MOST_EDGES);
            ends[count++] = (Ends){tail, arcs.arcs[at].head};
        }
    }
    return count;
}

static void widen(Cell *cell, const Place *place, double margin) {
    for (int axis = 0; axis < AXES; axis++) {
        cell->low.at[axis] = MIN(cell->low.at[axis], place->at[axis] - margin);
        cell->high.at[axis] = MAX(cell->high.at[axis], place->at[axis] + margin);
    }
}

static void widen_leaf(const EdgeIndex *index, Cell *cell) {
    for (uint32_t i = cell->begin; i < cell->end; i++) {
        const Place *tail = &index->tree->spots[i].place, *head = &index->heads[i];
        /* On the unit sphere an arc strays from its chord by at most a quarter of the chord's square. */
        const double bulge = index->on_sphere ? metric_separation(METRIC_EUCLIDEAN, tail, head) / 4 : 0;
        widen(cell, tail, bulge);
        widen(cell, head, bulge);
    }
}

static void widen_cells(const EdgeIndex *index) {
    const PointIndex *tree = index->tree;
    for (size_t at = 2 * (size_t)tree->first_leaf - 1; at > 0; at--) {
        if (at >= tree->first_leaf) widen_leaf(index, &tree->cells[at]);
        if (at == 1) break;
        widen(&tree->cells[at / 2], &tree->cells[at].low, 0);
        widen(&tree->cells[at / 2], &tree->cells[at].high, 0);
    }
}

EdgeIndex *edge_index_build(const Space *space) {
    Ends *const ends = NEW(Ends, space->traits.arc_count);
    uint32_t count = list_edges(space, false, ends);
    if (!count) count = list_edges(space, true, ends);
    if (!count) {
        release(ends);
        return NULL;
    }
    const bool on_sphere = is_geographic(space->traits.metric);
    const Metric metric = on_sphere ? METRIC_GREAT_CIRCLE : METRIC_EUCLIDEAN;
    Point *const tails = NEW(Point, count);
    for (uint32_t i = 0; i < count; i++) tails[i] = space_point(space, ends[i].tail);
    EdgeIndex *const index = NEW(EdgeIndex, 1);
    *index = (EdgeIndex){space, on_sphere, point_index_build(tails, count, metric), ends, NEW(Place, count)};
    release(tails);
    assert(index->tree->count == count);
    for (uint32_t i = 0; i < count; i++)
        index->heads[i] = metric_place(metric, space_point(space, ends[index->tree->spots[i].item].head));
    widen_cells(index);
    return index;
}

void edge_index_free(EdgeIndex *index) {
    if (!index) return;
    point_index_free(index->tree);
    RELEASE(index->ends, index->heads, index);
}

/* Where the point of an edge that is nearest to `target` lies: 0 or less at the tail, and 1 or more at the head. On a
 * sphere this is the place on the chord that is straight below it. */
static double nearest_on_chord(const Place *tail, const Place *head, const Place *target, bool on_sphere) {
    double along = 0, square = 0, middle_square = 0, height = 0;
    for (int axis = 0; axis < AXES; axis++) {
        const double step = head->at[axis] - tail->at[axis], middle = tail->at[axis] + step / 2;
        along += (target->at[axis] - middle) * step;
        square += step * step;
        middle_square += middle * middle;
        height += target->at[axis] * middle;
    }
    if (square == 0 || (on_sphere && height <= 0)) return along > 0;
    return 0.5 + along / square * (on_sphere ? middle_square / height : 1);
}

static Place place_on_edge(const Place *tail, const Place *head, double share, bool on_sphere) {
    if (share <= 0) return *tail;
    if (share >= 1) return *head;
    Place place;
    for (int axis = 0; axis < AXES; axis++) place.at[axis] = tail->at[axis] + share * (head->at[axis] - tail->at[axis]);
    const double radius = on_sphere ? sqrt(metric_separation(METRIC_EUCLIDEAN, &place, &(Place){{0}})) : 1;
    for (int axis = 0; axis < AXES; axis++) place.at[axis] /= radius;
    return place;
}

typedef struct {
    const EdgeIndex *index;
    Place target, place;
    double separation, share;
    uint32_t item; /* the lowest among equals */
} NearestEdge;

static double offer_edges(void *context, const Cell *leaf) {
    NearestEdge *const best = context;
    const EdgeIndex *index = best->index;
    for (uint32_t i = leaf->begin; i < leaf->end; i++) {
        const Spot *tail = &index->tree->spots[i];
        const double share = nearest_on_chord(&tail->place, &index->heads[i], &best->target, index->on_sphere);
        const Place place = place_on_edge(&tail->place, &index->heads[i], share, index->on_sphere);
        const double separation = metric_separation(METRIC_EUCLIDEAN, &place, &best->target);
        if (separation < best->separation || (separation == best->separation && tail->item < best->item))
            *best = (NearestEdge){index, best->target, place, separation, share, tail->item};
    }
    return best->separation;
}

/* The longitude counts from 0 to 360 where the edge's does. */
static Point in_degrees(Place place, Point tail, Point head) {
    const double longitude = atan2(place.at[1], place.at[0]) * (180 / M_PI);
    return (Point){longitude < 0 && MAX(tail.x, head.x) > 180 ? longitude + 360 : longitude,
                   atan2(place.at[2], hypot(place.at[0], place.at[1])) * (180 / M_PI)};
}

Foot edge_index_nearest(const EdgeIndex *index, Point point) {
    const Metric metric = index->tree->metric;
    NearestEdge best = {index, metric_place(metric, point), .separation = INFINITY, .item = UINT32_MAX};
    point_index_search(index->tree, &best.target, offer_edges, &best);
    assert(best.item < index->tree->count);
    const Ends ends = index->ends[best.item];
    const Point tail = space_point(index->space, ends.tail), head = space_point(index->space, ends.head);
    /* Rounding would put the foot of a point that is at an end just inside the edge. */
    if (best.share <= 0 || (point.x == tail.x && point.y == tail.y)) return (Foot){ends.tail, ends.head, 0, tail};
    if (best.share >= 1 || (point.x == head.x && point.y == head.y)) return (Foot){ends.tail, ends.head, 1, head};
    if (!index->on_sphere) return (Foot){ends.tail, ends.head, best.share, {best.place.at[0], best.place.at[1]}};
    const Point foot = in_degrees(best.place, tail, head);
    const double fraction = metric_distance(metric, tail, foot) / metric_distance(metric, tail, head);
    return (Foot){ends.tail, ends.head, fmin(fraction, 1), foot};
}
