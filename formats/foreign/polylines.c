/* To join lines, their vertices go in a k-d tree, and each segment looks there for those inside its widened box. A
 * line's nearest point to a vertex, its foot, becomes a node of that line, so distances along it do not change. */
#include "formats/foreign/polylines.h"

#include "formats/foreign/earth.h"
#include "libcommon/space/point_index.h"

#include <assert.h>
#include <stdlib.h>

/* On average. A --join that makes more is refused, since the edges would grow with the square of the input. */
enum { MOST_JOINS_PER_VERTEX = 100 };

void polylines_add_vertex(Polylines *lines, Point point) {
    RESERVE(lines->points, lines->point_room, lines->point_count + 1);
    lines->points[lines->point_count++] = point;
}

void polylines_end_line(Polylines *lines) {
    if (lines->point_count && !isnan(lines->points[lines->point_count - 1].x))
        polylines_add_vertex(lines, (Point){NAN, NAN});
}

bool polylines_road_is_empty(const Polylines *lines) {
    return lines->point_count == (lines->road_count ? lines->roads[lines->road_count - 1].points_end : 0);
}

void polylines_end_road(Polylines *lines, PolylineRoad road) {
    road.points_end = lines->point_count;
    RESERVE(lines->roads, lines->road_room, lines->road_count + 1);
    lines->roads[lines->road_count++] = road;
}

typedef struct {
    Point point;
    double level; /* part of the key only for a node that is not the first at its point */
} VertexKey;

static Node node_for(Polylines *lines, const VertexKey *key, size_t key_size, Point point, Draft *draft) {
    const Node node = names_add(&lines->seen, (Name){(const char *)key, key_size});
    assert(node <= draft->names.count); /* `seen` and the draft number the vertices alike */
    if (!draft->names.count) draft_set_note(draft, NOTE_NUMBERING, name_from(NUMBERED_BY_VERTEX));
    if (node == draft->names.count) draft_set_point(draft, draft_numbered_node(draft, (uint64_t)node + 1), point);
    return node;
}

/* Longitudes -180 and 180 are one place, where RFC 7946 cuts a line in two. A level of NaN fits any. */
static Node node_at(Polylines *lines, Point point, float level, Draft *draft) {
    const VertexKey key = {{point.x == -180 && is_geographic(draft->traits.metric) ? 180 : point.x, point.y}, level};
    const Node node = node_for(lines, &key, sizeof key.point, point, draft);
    if (isnan(level)) return node;
    const size_t had = lines->level_room;
    RESERVE(lines->levels, lines->level_room, (size_t)node + 1);
    for (size_t i = had; i < lines->level_room; i++) lines->levels[i] = NAN;
    if (isnan(lines->levels[node])) lines->levels[node] = level;
    if (lines->levels[node] == level) return node;
    lines->parted++;
    return node_for(lines, &key, sizeof key, point, draft);
}

static void append(Polylines *lines, Node node) {
    if (lines->count && lines->nodes[lines->count - 1] == node) return;
    RESERVE(lines->nodes, lines->room, lines->count + 1);
    lines->nodes[lines->count++] = node;
}

/* Only ends have levels: a line from ground to ground may rise between them. */
static float level_at(const PolylineRoad *road, size_t first, size_t at) {
    return at == first ? road->end_levels[0] : at + 2 == road->points_end ? road->end_levels[1] : NAN;
}

/* Turns the points of the open roads into nodes. */
static void number_vertices(Polylines *lines, Draft *draft) {
    size_t first = 0;
    for (PolylineRoad *road = lines->roads; road < lines->roads + lines->road_count; first = road++->points_end) {
        for (size_t at = first; road->oneway != ONEWAY_CLOSED && at < road->points_end; at++) {
            const Point point = lines->points[at];
            append(lines, isnan(point.x) ? NO_NODE : node_at(lines, point, level_at(road, first, at), draft));
        }
        road->nodes_end = lines->count;
    }
    RELEASE(lines->points, lines->levels);
}

static double distance_between(const Draft *draft, Node a, Node b) {
    return metric_distance(draft->traits.metric, draft_point(draft, a), draft_point(draft, b));
}

/* The foot of the perpendicular: a line's nearest point to a vertex. */
typedef struct {
    size_t segment; /* the position of its first node */
    double along;   /* from 0 to 1 */
    double gap;     /* the distance from the vertex */
    Node vertex;
} JoinFoot;

typedef struct {
    Polylines *lines;
    Draft *draft;
    double join;
    PointIndex *index;
    size_t *latest; /* by vertex: 1 + the position in `feet` of its last foot, or 0 */
    JoinFoot *feet;
    size_t foot_count, foot_room;

    /* The current line and segment, as positions in `lines->nodes`. */
    size_t first, last, segment;
    /* Segments before head_end, or from tail_start on, are within `join` of that end of the line, and are not joined to
     * it. */
    size_t head_end, tail_start;
    Place from, to, low, high; /* the segment's ends, and its bounding box widened by `join` */
} Joiner;

static Point foot_point(const Joiner *joiner, const JoinFoot *foot) {
    assert(foot->segment + 1 < joiner->lines->count);
    const Node *nodes = joiner->lines->nodes + foot->segment;
    const Point a = draft_point(joiner->draft, nodes[0]), b = draft_point(joiner->draft, nodes[1]);
    const double turn = is_geographic(joiner->draft->traits.metric) ? 360 * round((b.x - a.x) / 360) : 0;
    return foot->along == 1 ? b : (Point){a.x + foot->along * (b.x - a.x - turn), a.y + foot->along * (b.y - a.y)};
}

static void try_vertex(Joiner *joiner, const Spot *spot) {
    const Node *nodes = joiner->lines->nodes, vertex = spot->item;
    if ((vertex == nodes[joiner->first] && joiner->segment < joiner->head_end) ||
        (vertex == nodes[joiner->last] && joiner->segment >= joiner->tail_start))
        return;
    double product = 0, square = 0;
    for (size_t axis = 0; axis < AXES; axis++) {
        const double step = joiner->to.at[axis] - joiner->from.at[axis];
        product += step * (spot->place.at[axis] - joiner->from.at[axis]);
        square += step * step;
    }
    JoinFoot foot = {joiner->segment, product <= 0 ? 0 : product >= square ? 1 : product / square, 0, vertex};
    foot.gap =
        metric_distance(joiner->draft->traits.metric, foot_point(joiner, &foot), draft_point(joiner->draft, vertex));
    if (foot.gap > joiner->join) return;
    size_t *const latest = &joiner->latest[spot->item];
    if (*latest && joiner->feet[*latest - 1].segment >= joiner->first) {
        if (foot.gap < joiner->feet[*latest - 1].gap) joiner->feet[*latest - 1] = foot;
        return;
    }
    if (joiner->foot_count > MOST_JOINS_PER_VERTEX * (size_t)joiner->index->count + joiner->lines->count)
        die("--join %g would connect each vertex to over %d lines; give less", joiner->join, MOST_JOINS_PER_VERTEX);
    RESERVE(joiner->feet, joiner->foot_room, joiner->foot_count + 1);
    joiner->feet[joiner->foot_count++] = foot;
    *latest = joiner->foot_count;
}

static bool meets_box(const Joiner *joiner, const Place *low, const Place *high) {
    for (size_t axis = 0; axis < AXES; axis++)
        if (low->at[axis] > joiner->high.at[axis] || high->at[axis] < joiner->low.at[axis]) return false;
    return true;
}

static void search_cell(Joiner *joiner, uint32_t number) {
    const PointIndex *index = joiner->index;
    const Cell *cell = &index->cells[number];
    if (!meets_box(joiner, &cell->low, &cell->high)) return;
    if (number < index->first_leaf) {
        search_cell(joiner, 2 * number);
        search_cell(joiner, 2 * number + 1);
        return;
    }
    for (const Spot *spot = index->spots + cell->begin; spot < index->spots + cell->end; spot++)
        if (meets_box(joiner, &spot->place, &spot->place)) try_vertex(joiner, spot);
}

/* On the unit sphere, a segment strays from its chord by less than the chord's square. */
static void search_segment(Joiner *joiner) {
    const Metric metric = joiner->draft->traits.metric;
    const Node *nodes = joiner->lines->nodes + joiner->segment;
    joiner->from = metric_place(metric, draft_point(joiner->draft, nodes[0]));
    joiner->to = metric_place(metric, draft_point(joiner->draft, nodes[1]));
    const double margin = is_geographic(metric) ? joiner->join / EARTH_RADIUS_METRES +
                                                      metric_separation(metric, &joiner->from, &joiner->to)
                                                : joiner->join;
    for (size_t axis = 0; axis < AXES; axis++) {
        joiner->low.at[axis] = MIN(joiner->from.at[axis], joiner->to.at[axis]) - margin;
        joiner->high.at[axis] = MAX(joiner->from.at[axis], joiner->to.at[axis]) + margin;
    }
    search_cell(joiner, 1);
}

static void search_line(Joiner *joiner) {
    const Node *nodes = joiner->lines->nodes;
    const size_t first = joiner->first, last = joiner->last;
    size_t head = first, tail = last;
    while (head < last && distance_between(joiner->draft, nodes[first], nodes[head]) <= joiner->join) head++;
    while (tail > first && distance_between(joiner->draft, nodes[last], nodes[tail]) <= joiner->join) tail--;
    joiner->head_end = head;
    joiner->tail_start = tail;
    for (joiner->segment = first; joiner->segment < last; joiner->segment++) search_segment(joiner);
}

static int compare_feet(const void *a, const void *b) {
    const JoinFoot *left = a, *right = b;
    if (left->segment != right->segment) return left->segment < right->segment ? -1 : 1;
    if (left->along != right->along) return left->along < right->along ? -1 : 1;
    return (left->vertex > right->vertex) - (left->vertex < right->vertex);
}

static void find_feet(Joiner *joiner) {
    const Draft *draft = joiner->draft;
    joiner->index = point_index_build(draft->coordinates, draft->names.count, draft->traits.metric);
    joiner->latest = NEW_ZEROED(size_t, draft->names.count);
    for (size_t at = 0; at < joiner->lines->count; at++) {
        if (joiner->lines->nodes[at] != NO_NODE) continue;
        joiner->last = at - 1;
        search_line(joiner);
        joiner->first = at + 1;
    }
    if (joiner->foot_count) qsort(joiner->feet, joiner->foot_count, sizeof *joiner->feet, compare_feet);
    point_index_free(joiner->index);
    release(joiner->latest);
}

/* A vertex that lies on the line is its own foot. */
static Node foot_node(const Joiner *joiner, const JoinFoot *foot) {
    const bool inside = foot->along > 0 && foot->along < 1;
    if (inside && is_geographic(joiner->draft->traits.metric) && to_thousandths(foot->gap) == 0) return foot->vertex;
    return node_at(joiner->lines, foot_point(joiner, foot), NAN, joiner->draft);
}

/* A road's stated length is shared among its segments by their `drawn` lengths, which sum to `whole`. A length that we
 * compute in a plane's unit is not rounded, since the unit may be large. */
static double edge_length(const Draft *draft, const PolylineRoad *road, double stated, double drawn, double whole) {
    const bool is_stated = !isnan(stated);
    const double length = is_stated ? (whole > 0 ? drawn / whole * stated : 0) : drawn;
    if (!isnan(road->speed)) return to_thousandths(length / road->speed);
    return !is_stated && is_geographic(draft->traits.metric) ? to_thousandths(length) : length;
}

static void connect(Draft *draft, Node a, Node b, const PolylineRoad *road, double whole, Oneway oneway) {
    const double drawn = distance_between(draft, a, b), forth = edge_length(draft, road, road->length, drawn, whole);
    const double back = isnan(road->length_back) ? forth : edge_length(draft, road, road->length_back, drawn, whole);
    if (!(forth <= LARGEST_NUMBER && back <= LARGEST_NUMBER)) die("a line is longer than the limit of 1e90");
    if (oneway == ONEWAY_BOTH && forth == back) {
        draft_add_edge(draft, a, b, forth);
        return;
    }
    if (oneway & ONEWAY_FORWARD) draft_add_arc(draft, a, b, forth);
    if (oneway & ONEWAY_BACKWARD) draft_add_arc(draft, b, a, back);
}

static bool is_segment(const Polylines *lines, size_t at) {
    return lines->nodes[at] != NO_NODE && lines->nodes[at + 1] != NO_NODE;
}

/* The way from a joined vertex to its foot runs both ways, and costs by the metre what the road does. */
static void add_road(Joiner *joiner, const PolylineRoad *road, size_t first, size_t *next_foot) {
    const Node *nodes = joiner->lines->nodes;
    Draft *const draft = joiner->draft;
    double whole = 0;
    for (size_t at = first; !isnan(road->length) && at < road->nodes_end; at++)
        if (is_segment(joiner->lines, at)) whole += distance_between(draft, nodes[at], nodes[at + 1]);
    for (size_t at = first; at < road->nodes_end; at++) {
        if (!is_segment(joiner->lines, at)) continue;
        Node from = nodes[at];
        for (; *next_foot < joiner->foot_count && joiner->feet[*next_foot].segment == at; ++*next_foot) {
            const Node foot = foot_node(joiner, &joiner->feet[*next_foot]);
            connect(draft, from, foot, road, whole, road->oneway);
            connect(draft, foot, joiner->feet[*next_foot].vertex, road, whole, ONEWAY_BOTH);
            from = foot;
        }
        connect(draft, from, nodes[at + 1], road, whole, road->oneway);
    }
}

/* The segments at a node that are on the first storey seen there, and on others. */
typedef struct {
    uint32_t storey;
    Node neighbours[2]; /* the first of each, so that a street drawn once for each direction counts once */
    uint8_t counts[2];
} StoreyTally;

static void tally_segment(StoreyTally *tally, uint32_t storey, Node neighbour) {
    if (!tally->counts[0]) tally->storey = storey;
    const bool other = storey != tally->storey;
    if (!tally->counts[other]) tally->neighbours[other] = neighbour;
    if (tally->counts[other] < 2) tally->counts[other] = neighbour == tally->neighbours[other] ? 1 : 2;
}

/* A bridge that comes down at a junction has one segment there. One that passes over a road has two, as has that. */
static uint64_t count_crossings(const Polylines *lines, uint32_t node_count) {
    bool has_storeys = false;
    for (size_t i = 0; i < lines->road_count; i++) has_storeys |= lines->roads[i].storey != 0;
    if (!has_storeys) return 0;
    StoreyTally *const tallies = NEW_ZEROED(StoreyTally, node_count);
    for (size_t i = 0, at = 0; i < lines->road_count; i++)
        for (; at < lines->roads[i].nodes_end; at++) {
            if (!is_segment(lines, at)) continue;
            tally_segment(&tallies[lines->nodes[at]], lines->roads[i].storey, lines->nodes[at + 1]);
            tally_segment(&tallies[lines->nodes[at + 1]], lines->roads[i].storey, lines->nodes[at]);
        }
    uint64_t count = 0;
    for (Node node = 0; node < node_count; node++) count += tallies[node].counts[0] + tallies[node].counts[1] == 4;
    release(tallies);
    return count;
}

void polylines_finish(Polylines *lines, double join, Draft *draft) {
    number_vertices(lines, draft);
    lines->crossings = count_crossings(lines, draft->names.count);
    Joiner joiner = {.lines = lines, .draft = draft, .join = join};
    if (!isnan(join) && lines->count) find_feet(&joiner);
    for (size_t i = 0, next_foot = 0; i < lines->road_count; i++)
        add_road(&joiner, &lines->roads[i], i ? lines->roads[i - 1].nodes_end : 0, &next_foot);
    RELEASE(joiner.feet, lines->roads, lines->nodes);
    names_free(&lines->seen);
}
