/* Polygons around labelled points. Neighbours share their borders exactly. */
#ifndef GM_SHOW_COVERAGE_H
#define GM_SHOW_COVERAGE_H

#include "libcommon/space/traits.h"

#include <stddef.h>

/* Its last point is its first. A shell runs anticlockwise, and a hole clockwise. */
typedef struct {
    size_t first, count; /* in `points` */
    uint32_t area;
    bool is_hole; /* in the last shell before it */
} Ring;

/* Start from {0}. The rings are in the order of their areas. */
typedef struct {
    Point *points;
    Ring *rings;
    size_t point_count, point_room, count, room;
} Rings;

/* Adds an empty ring, to which rings_extend() adds points. */
void rings_begin(Rings *rings, uint32_t area, bool is_hole);
void rings_extend(Rings *rings, Point point);
/* The position of the first ring of this area or a later one. */
size_t rings_find(const Rings *rings, uint32_t area);
void rings_free(Rings *rings);

typedef enum {
    SEED_ANCHOR, /* always lies in its own area */
    SEED_FIRM,   /* does too, unless it is in a speck that has no anchor */
    SEED_FILLER, /* a border may also cut it off, within the tolerance */
} SeedRole;

typedef struct {
    Point at;
    uint32_t area; /* NO_NODE for none */
    SeedRole role;
} Seed;

/* The coordinates are from 0 to MESH_SIDE, and the outermost seeds have no area. Of several in one place, the first
 * counts. */
Rings coverage_trace(const Seed *seeds, uint32_t count, double tolerance);

#endif
