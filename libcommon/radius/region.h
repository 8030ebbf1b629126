/* The unpruned nodes and edges: those that may still hold a better centre. */
#ifndef GM_RADIUS_REGION_H
#define GM_RADIUS_REGION_H

#include "libcommon/radius/incumbent.h"

/* A node, or the inside of an edge. */
typedef struct {
    uint32_t from, to; /* positions in the region's nodes; the same for a node */
    double length;
    double bound; /* a lower bound on its cost; for an edge, valid only if its inside beats both ends */
} RegionPiece;

typedef struct {
    NodeSet *nodes;
    uint32_t inner_count; /* the first nodes are candidates; the rest are only the far ends of edges */
    RegionPiece *pieces;
    size_t count, room;
} CentreRegion;

/* The region of the candidates among these distinct nodes, with all their edges unless the centre must be a node. */
CentreRegion region_around(const RadiusIncumbent *incumbent, NodeList nodes);
void region_free(CentreRegion *region);

static inline void region_add_ends(const CentreRegion *region, size_t piece, NodeSet *nodes) {
    node_set_add(nodes, region->nodes->nodes[region->pieces[piece].from]);
    node_set_add(nodes, region->nodes->nodes[region->pieces[piece].to]);
}

#endif
