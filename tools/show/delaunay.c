/* Lawson's insertion with flips. The points go in along a Z-order curve, so that each is a short walk from the last,
 * and in rounds of growing density, so that few edges flip (Amenta, Choi and Rote, "Incremental constructions con
 * BRIO"). */
#include "tools/show/delaunay.h"

#include "libcommon/base/alloc.h"
#include "libcommon/base/sort.h"

#include <math.h>

enum { ROUND_GROWTH = 8, FIRST_STRIDE = 1 << 18 };

static __int128 lifted(Point a, Point b, Point c, Point origin) {
    const int64_t x = (int64_t)(a.x - origin.x), y = (int64_t)(a.y - origin.y);
    return (__int128)(x * x + y * y) * (int64_t)turn(origin, b, c);
}

static bool is_in_circle(Point a, Point b, Point c, Point point) {
    return lifted(a, b, c, point) + lifted(b, c, a, point) + lifted(c, a, b, point) > 0;
}

static void set_edge(Mesh *mesh, uint32_t edge, uint32_t tail, uint32_t twin) {
    mesh->tails[edge] = tail;
    mesh->twins[edge] = twin;
    if (twin != NO_NODE) mesh->twins[twin] = edge;
}

/* Returns the first edge of a triangle that holds the point. */
static uint32_t locate(const Mesh *mesh, uint32_t edge, Point point) {
    for (int passed = 0; passed < 3; passed++, edge = next_edge(edge)) {
        if (turn(mesh->points[mesh->tails[edge]], mesh->points[mesh_head(mesh, edge)], point) >= 0) continue;
        edge = mesh->twins[edge];
        passed = 0;
    }
    return edge - edge % 3;
}

/* Flips the edge, which faces the new point, if it is not Delaunay. Then `edge` and the one returned face the point. */
static uint32_t flip(Mesh *mesh, uint32_t edge) {
    const uint32_t twin = mesh->twins[edge];
    if (twin == NO_NODE) return NO_NODE;
    const uint32_t after = next_edge(edge), twin_after = next_edge(twin), twin_before = next_edge(twin_after);
    const uint32_t a = mesh->tails[edge], b = mesh->tails[twin], far = mesh->tails[twin_before];
    const uint32_t apex = mesh_head(mesh, after);
    if (!is_in_circle(mesh->points[b], mesh->points[a], mesh->points[far], mesh->points[apex])) return NO_NODE;
    set_edge(mesh, edge, a, mesh->twins[twin_after]);
    set_edge(mesh, twin, b, mesh->twins[after]);
    set_edge(mesh, after, far, twin_after);
    mesh->tails[twin_after] = apex;
    return twin_before;
}

typedef struct {
    uint32_t *edges;
    size_t count, room;
} EdgeStack;

/* A point on an edge makes a flat triangle, which the first flip removes. */
static void insert(Mesh *mesh, uint32_t point, EdgeStack *suspects) {
    const uint32_t old = locate(mesh, mesh->edge_count - 1, mesh->points[point]);
    const uint32_t firsts[] = {old, mesh->edge_count, mesh->edge_count + 3};
    const uint32_t corners[] = {mesh->tails[old], mesh->tails[old + 1], mesh->tails[old + 2]};
    const uint32_t twins[] = {mesh->twins[old], mesh->twins[old + 1], mesh->twins[old + 2]};
    mesh->edge_count += 6;
    RESERVE(suspects->edges, suspects->room, 3);
    for (int i = 0; i < 3; i++) {
        set_edge(mesh, firsts[i], corners[i], twins[i]);
        set_edge(mesh, firsts[i] + 1, corners[(i + 1) % 3], firsts[(i + 1) % 3] + 2);
        mesh->tails[firsts[i] + 2] = point;
        suspects->edges[suspects->count++] = firsts[i];
    }
    while (suspects->count) {
        const uint32_t other = flip(mesh, suspects->edges[suspects->count - 1]);
        RESERVE(suspects->edges, suspects->room, suspects->count + 1);
        if (other == NO_NODE) {
            suspects->count--;
        } else {
            suspects->edges[suspects->count++] = other;
        }
    }
}

static double z_order(Point point) {
    const uint64_t x = (uint64_t)point.x, y = (uint64_t)point.y;
    uint64_t key = 0;
    for (int bit = 0; bit < MESH_BITS; bit++) key |= (x >> bit & 1) << 2 * bit | (y >> bit & 1) << (2 * bit + 1);
    return (double)key;
}

static double on_mesh(double coordinate) {
    return round(fmin(fmax(coordinate, 0), MESH_SIDE));
}

Mesh mesh_build(const Point *points, uint32_t count) {
    if (count > UINT32_MAX / 6 - 1) out_of_memory();
    Mesh mesh = {NEW(Point, count + 3), NEW(uint32_t, 6 * count + 3), NEW(uint32_t, 6 * count + 3), 3};
    const double low = -(1 << (MESH_BITS - 1)), high = 3 << MESH_BITS;
    const Point corners[] = {{low, low}, {high, low}, {low, high}};
    for (uint32_t i = 0; i < 3; i++) {
        mesh.points[count + i] = corners[i];
        set_edge(&mesh, i, count + i, NO_NODE);
    }
    Keyed *order = NEW(Keyed, count);
    for (uint32_t i = 0; i < count; i++) {
        mesh.points[i] = (Point){on_mesh(points[i].x), on_mesh(points[i].y)};
        order[i] = (Keyed){z_order(mesh.points[i]), i};
    }
    sort_keyed(order, count);
    EdgeStack suspects = {0};
    for (uint32_t stride = FIRST_STRIDE; stride; stride /= ROUND_GROWTH)
        for (uint32_t i = 0; i < count; i += stride) {
            const bool is_in = stride < FIRST_STRIDE && i % (stride * ROUND_GROWTH) == 0;
            if (!is_in && (!i || order[i].key != order[i - 1].key)) insert(&mesh, order[i].item, &suspects);
        }
    RELEASE(order, suspects.edges);
    return mesh;
}

void mesh_free(Mesh *mesh) {
    RELEASE(mesh->points, mesh->tails, mesh->twins);
}
