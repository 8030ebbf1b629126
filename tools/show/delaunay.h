/* A Delaunay triangulation. Its coordinates are whole numbers, so every test is exact. */
#ifndef GM_SHOW_DELAUNAY_H
#define GM_SHOW_DELAUNAY_H

#include "libcommon/space/traits.h"

enum { MESH_BITS = 24 };
#define MESH_SIDE ((1 << MESH_BITS) - 1)

/* Triangle t has the half-edges 3t, 3t + 1 and 3t + 2, anticlockwise. */
typedef struct {
    Point *points;   /* those given, rounded, and then three far corners that enclose them */
    uint32_t *tails; /* by half-edge: a point */
    uint32_t *twins; /* by half-edge; NO_NODE between two corners */
    uint32_t edge_count;
} Mesh;

/* Coordinates are held to the range from 0 to MESH_SIDE. Of several points in one place, only the first has edges. */
Mesh mesh_build(const Point *points, uint32_t count);
void mesh_free(Mesh *mesh);

static inline uint32_t next_edge(uint32_t edge) {
    return edge % 3 == 2 ? edge - 2 : edge + 1;
}

static inline uint32_t mesh_head(const Mesh *mesh, uint32_t edge) {
    return mesh->tails[next_edge(edge)];
}

/* Twice the triangle's area, negative if it runs clockwise. Exact for a mesh's points. */
static inline double turn(Point a, Point b, Point c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

#endif
