/* The seeds are triangulated. A border crosses each edge whose ends are in different areas, and three borders meet in
 * the middle of a triangle, so no two can cross. They are then smoothed and simplified, each once for both sides. */
#include "tools/show/coverage.h"

#include "libcommon/base/alloc.h"
#include "libcommon/base/sort.h"
#include "libcommon/base/union_find.h"
#include "libcommon/space/point_index.h"
#include "tools/show/delaunay.h"

#include <math.h>

enum { SPECK_SEEDS = 24, SMOOTHING_PASSES = 6, SIMPLIFYING_PASSES = 6 };
/* A border keeps this share of an edge away from its ends. A shortcut keeps this far from what it passes, which is
 * more than the rounding of the seeds. */
static const double END_SHARE = 0.2, CLEARANCE = 2;

void rings_begin(Rings *rings, uint32_t area, bool is_hole) {
    RESERVE(rings->rings, rings->room, rings->count + 1);
    rings->rings[rings->count++] = (Ring){rings->point_count, 0, area, is_hole};
}

void rings_extend(Rings *rings, Point point) {
    RESERVE(rings->points, rings->point_room, rings->point_count + 1);
    rings->points[rings->point_count++] = point;
    rings->rings[rings->count - 1].count++;
}

size_t rings_find(const Rings *rings, uint32_t area) {
    size_t low = 0;
    for (size_t high = rings->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (rings->rings[middle].area < area) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

void rings_free(Rings *rings) {
    RELEASE(rings->points, rings->rings);
    *rings = (Rings){0};
}

typedef struct {
    Point at;
    uint32_t edge; /* that it lies on; NO_NODE where three borders meet */
    uint32_t before, after;
    double error; /* how far the border beside it may have moved */
    bool is_dropped;
} Vertex;

typedef struct {
    Mesh mesh;
    uint32_t seed_count;        /* with the mesh's corners */
    uint32_t *areas, *pieces;   /* by seed; a piece is named by one of its seeds */
    uint32_t *crossings, *hubs; /* the vertex on each half-edge, and in each triangle; 0 for none */
    Vertex *vertices;           /* from 1 */
    uint32_t *steps;            /* the vertices of one ring after another */
    Ring *loops;                /* in `steps`, not closed, and with a piece for an area */
    size_t vertex_count, vertex_room, step_count, step_room, loop_count, loop_room;
} Tracer;

static void find_pieces(Tracer *tracer) {
    const Mesh *mesh = &tracer->mesh;
    for (uint32_t i = 0; i < tracer->seed_count; i++) tracer->pieces[i] = i;
    for (uint32_t edge = 0; edge < mesh->edge_count; edge++) {
        const uint32_t a = mesh->tails[edge], b = mesh_head(mesh, edge);
        if (a < b && tracer->areas[a] == tracer->areas[b]) union_find_join(tracer->pieces, b, a);
    }
    for (uint32_t i = 0; i < tracer->seed_count; i++) tracer->pieces[i] = union_find_root(tracer->pieces, i);
}

/* A flyover or a one-way street leaves specks of one area in another. Their neighbours take them over. */
static void absorb_specks(Tracer *tracer, const Seed *seeds, uint32_t count) {
    const Mesh *mesh = &tracer->mesh;
    uint32_t *sizes = NEW_ZEROED(uint32_t, tracer->seed_count);
    bool *is_settled = NEW(bool, tracer->seed_count);
    for (uint32_t i = 0; i < tracer->seed_count; i++) {
        uint32_t *const size = &sizes[tracer->pieces[i]];
        *size = i >= count || seeds[i].role == SEED_ANCHOR ? SPECK_SEEDS : *size + 1;
    }
    for (uint32_t i = 0; i < tracer->seed_count; i++) is_settled[i] = sizes[tracer->pieces[i]] >= SPECK_SEEDS;
    for (bool has_spread = true; has_spread;) {
        has_spread = false;
        for (uint32_t edge = 0; edge < mesh->edge_count; edge++) {
            const uint32_t a = mesh->tails[edge], b = mesh_head(mesh, edge);
            if (is_settled[a] || !is_settled[b]) continue;
            tracer->areas[a] = tracer->areas[b];
            has_spread = is_settled[a] = true;
        }
    }
    RELEASE(sizes, is_settled);
}

static Point between(Point a, Point b, double share) {
    return (Point){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

/* Adds the vertex in `slot` to the ring, and makes it first if there is none. */
static void step_to(Tracer *tracer, uint32_t *slot, Point at, uint32_t edge) {
    if (!*slot) {
        *slot = (uint32_t)tracer->vertex_count++;
        RESERVE(tracer->vertices, tracer->vertex_room, tracer->vertex_count);
        tracer->vertices[*slot] = (Vertex){.at = at, .edge = edge};
    }
    RESERVE(tracer->steps, tracer->step_room, tracer->step_count + 1);
    tracer->steps[tracer->step_count++] = *slot;
}

/* Follows the border that crosses the edge, with the area of the edge's tail on the left. */
static void trace_loop(Tracer *tracer, uint32_t edge, bool *is_traced) {
    const Mesh *mesh = &tracer->mesh;
    const uint32_t area = tracer->areas[mesh->tails[edge]];
    Ring loop = {.first = tracer->step_count, .area = tracer->pieces[mesh->tails[edge]]};
    while (!is_traced[edge]) {
        is_traced[edge] = true;
        const uint32_t second = next_edge(edge), third = next_edge(second), apex = mesh->tails[third];
        const Point middle = between(mesh->points[mesh->tails[edge]], mesh->points[mesh->tails[second]], 0.5);
        step_to(tracer, &tracer->crossings[MIN(edge, mesh->twins[edge])], middle, edge);
        if (tracer->areas[apex] != area && tracer->areas[apex] != tracer->areas[mesh->tails[second]])
            step_to(tracer, &tracer->hubs[edge / 3], between(middle, mesh->points[apex], 1.0 / 3), NO_NODE);
        edge = mesh->twins[tracer->areas[apex] == area ? second : third];
    }
    loop.count = tracer->step_count - loop.first;
    const uint32_t *steps = tracer->steps + loop.first;
    double size = 0;
    for (size_t i = 0; i < loop.count; i++) {
        Vertex *const vertex = &tracer->vertices[steps[i]];
        vertex->before = steps[(i + loop.count - 1) % loop.count];
        vertex->after = steps[(i + 1) % loop.count];
        size += turn(tracer->vertices[steps[0]].at, vertex->at, tracer->vertices[vertex->after].at);
    }
    loop.is_hole = size < 0;
    RESERVE(tracer->loops, tracer->loop_room, tracer->loop_count + 1);
    tracer->loops[tracer->loop_count++] = loop;
}

/* Where on the line from a to b the point is nearest, as a share of the way. */
static double share_along(Point a, Point b, Point point) {
    const double x = b.x - a.x, y = b.y - a.y;
    return ((point.x - a.x) * x + (point.y - a.y) * y) / (x * x + y * y);
}

static double distance_to_segment(Point a, Point b, Point point) {
    const Point nearest = between(a, b, fmin(fmax(share_along(a, b, point), 0), 1));
    return sqrt((point.x - nearest.x) * (point.x - nearest.x) + (point.y - nearest.y) * (point.y - nearest.y));
}

/* Each vertex slides along its edge towards the middle of its neighbours. */
static void smooth(Tracer *tracer) {
    const Mesh *mesh = &tracer->mesh;
    for (size_t i = 1; i < tracer->vertex_count; i++) {
        Vertex *const vertex = &tracer->vertices[i];
        if (vertex->edge == NO_NODE) continue;
        const Point a = mesh->points[mesh->tails[vertex->edge]], b = mesh->points[mesh_head(mesh, vertex->edge)];
        const Point aim = between(tracer->vertices[vertex->before].at, tracer->vertices[vertex->after].at, 0.5);
        vertex->at = between(a, b, fmin(fmax(share_along(a, b, aim), END_SHARE), 1 - END_SHARE));
    }
}

/* The triangle that dropping a vertex would hand to the other side. */
typedef struct {
    const Tracer *tracer;
    const PointIndex *obstacles; /* the vertices, and then seeds */
    uint32_t vertex;
    double separation; /* from the middle of the shortcut, beyond which nothing matters */
} CutCorner;

/* A negative separation says that the shortcut is blocked. */
static double look_for_obstacle(void *context, const Cell *leaf) {
    CutCorner *const shortcut = context;
    const Vertex *vertices = shortcut->tracer->vertices, *vertex = &vertices[shortcut->vertex];
    const Point a = vertices[vertex->before].at, b = vertex->at, c = vertices[vertex->after].at;
    for (uint32_t i = leaf->begin; i < leaf->end; i++) {
        const Spot *spot = &shortcut->obstacles->spots[i];
        if (spot->item == shortcut->vertex || spot->item == vertex->before || spot->item == vertex->after) continue;
        if (spot->item < shortcut->tracer->vertex_count && vertices[spot->item].is_dropped) continue;
        const Point at = {spot->place.at[0], spot->place.at[1]};
        const double side = turn(a, b, at);
        if ((side * turn(b, c, at) > 0 && side * turn(c, a, at) > 0) || distance_to_segment(a, c, at) < CLEARANCE)
            return shortcut->separation = -1;
    }
    return shortcut->separation;
}

static void relink(Vertex *vertex, uint32_t old, uint32_t new, double error) {
    *(vertex->before == old ? &vertex->before : &vertex->after) = new;
    if (vertex->edge != NO_NODE) vertex->error = fmax(vertex->error, error);
}

static void try_to_drop(Tracer *tracer, const PointIndex *obstacles, uint32_t index, double tolerance) {
    Vertex *const vertex = &tracer->vertices[index];
    if (vertex->is_dropped || vertex->edge == NO_NODE) return;
    Vertex *const before = &tracer->vertices[vertex->before], *const after = &tracer->vertices[vertex->after];
    const double error = vertex->error + distance_to_segment(before->at, after->at, vertex->at);
    if (!(error <= tolerance)) return;
    const Point middle = between(before->at, after->at, 0.5);
    const double radius = CLEARANCE + fmax(hypot(middle.x - after->at.x, middle.y - after->at.y),
                                           hypot(middle.x - vertex->at.x, middle.y - vertex->at.y));
    CutCorner shortcut = {tracer, obstacles, index, radius * radius};
    point_index_search(obstacles, &(Place){{middle.x, middle.y}}, look_for_obstacle, &shortcut);
    if (shortcut.separation < 0) return;
    vertex->is_dropped = true;
    relink(before, index, vertex->after, error);
    relink(after, index, vertex->before, error);
}

/* No shortcut passes a vertex, so none crosses a border; and every piece has an obstacle, so none vanishes. */
static void simplify(Tracer *tracer, const Seed *seeds, uint32_t count, double tolerance) {
    Point *points = NEW(Point, tracer->vertex_count + count);
    uint32_t total = 1;
    points[0] = (Point){NAN, NAN};
    for (; total < tracer->vertex_count; total++) points[total] = tracer->vertices[total].at;
    for (uint32_t i = 0; i < count; i++)
        if (seeds[i].role != SEED_FILLER || tracer->pieces[i] == i) points[total++] = tracer->mesh.points[i];
    PointIndex *obstacles = point_index_build(points, total, METRIC_EUCLIDEAN);
    for (int pass = SIMPLIFYING_PASSES; pass--;)
        for (uint32_t i = 1; i < tracer->vertex_count; i++) try_to_drop(tracer, obstacles, i, ldexp(tolerance, -pass));
    point_index_free(obstacles);
    release(points);
}

static Rings gather_rings(const Tracer *tracer) {
    const Ring *loops = tracer->loops;
    Keyed *order = NEW(Keyed, tracer->loop_count);
    for (uint32_t i = 0; i < tracer->loop_count; i++) order[i] = (Keyed){2.0 * loops[i].area + loops[i].is_hole, i};
    sort_keyed(order, tracer->loop_count);
    for (size_t i = 0; i < tracer->loop_count; i++) order[i].key = tracer->areas[loops[order[i].item].area];
    sort_keyed(order, tracer->loop_count);
    Rings rings = {0};
    for (size_t i = 0; i < tracer->loop_count; i++) {
        const Ring *loop = &loops[order[i].item];
        rings_begin(&rings, tracer->areas[loop->area], loop->is_hole);
        for (size_t at = loop->first; at < loop->first + loop->count; at++)
            if (!tracer->vertices[tracer->steps[at]].is_dropped)
                rings_extend(&rings, tracer->vertices[tracer->steps[at]].at);
        rings_extend(&rings, rings.points[rings.rings[i].first]);
    }
    release(order);
    return rings;
}

Rings coverage_trace(const Seed *seeds, uint32_t count, double tolerance) {
    Point *points = NEW(Point, count);
    for (uint32_t i = 0; i < count; i++) points[i] = seeds[i].at;
    const Mesh mesh = mesh_build(points, count);
    Tracer tracer = {.mesh = mesh,
                     .seed_count = count + 3,
                     .areas = NEW(uint32_t, count + 3),
                     .pieces = NEW(uint32_t, count + 3),
                     .crossings = NEW_ZEROED(uint32_t, mesh.edge_count),
                     .hubs = NEW_ZEROED(uint32_t, mesh.edge_count / 3),
                     .vertex_count = 1};
    for (uint32_t i = 0; i < tracer.seed_count; i++) tracer.areas[i] = i < count ? seeds[i].area : NO_NODE;
    find_pieces(&tracer);
    absorb_specks(&tracer, seeds, count);
    find_pieces(&tracer);
    bool *is_traced = NEW_ZEROED(bool, mesh.edge_count);
    for (uint32_t edge = 0; edge < mesh.edge_count; edge++) {
        const uint32_t area = tracer.areas[mesh.tails[edge]];
        if (area != NO_NODE && area != tracer.areas[mesh_head(&mesh, edge)] && !is_traced[edge])
            trace_loop(&tracer, edge, is_traced);
    }
    for (int pass = 0; pass < SMOOTHING_PASSES; pass++) smooth(&tracer);
    simplify(&tracer, seeds, count, tolerance);
    const Rings rings = gather_rings(&tracer);
    RELEASE(points, is_traced, tracer.areas, tracer.pieces, tracer.crossings, tracer.hubs, tracer.vertices,
            tracer.steps, tracer.loops);
    mesh_free(&tracer.mesh);
    return rings;
}
