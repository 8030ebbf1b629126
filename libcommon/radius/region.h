/* The nodes and edges that may still hold a better centre. */
#ifndef GM_RADIUS_REGION_H
#define GM_RADIUS_REGION_H

#include "libcommon/radius/siting.h"

/* A node, or the inside of an edge. */
typedef struct {
    uint32_t from, to; /* positions in the region's nodes; the same for a node */
    double length;
    double bound; /* on its least cost; an edge's need hold only where that is below both ends' */
} Piece;

typedef struct {
    NodeSet *nodes;
    uint32_t inner_count; /* the nodes after these are only the far ends of edges */
    Piece *pieces;
    size_t count, room;
} Region;

/* Those of the distinct nodes that may be the centre and, where the centre may be inside one, all of their edges. */
Region region_around(const Siting *siting, NodeList nodes);
void region_free(Region *region);

#endif
