/* Lines on a map, and the network that they make. */
#ifndef GM_FOREIGN_POLYLINES_H
#define GM_FOREIGN_POLYLINES_H

#include "libcommon/space/draft.h"

/* Start from {0}. */
typedef struct {
    NameTable seen; /* each vertex's coordinates as bytes, numbered as its node is */
    Node *nodes;    /* of all lines, with NO_NODE after each */
    size_t count, room;
} Polylines;

/* Equal coordinates are one node. Nodes are named 1, 2, ... as they are first seen. */
void polylines_add_vertex(Polylines *lines, Point point, Draft *draft);
void polylines_end_line(Polylines *lines);
/* Adds the edges, measured by the draft's metric, and frees the lines. Unless `join` is NaN, each vertex is also
 * connected to the nearest point of every other line within that distance, and a line's end to the line itself. */
void polylines_finish(Polylines *lines, double join, Draft *draft);

#endif
