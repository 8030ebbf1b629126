/* A space while it is being read or generated: names, edges and node data in any order, repeats and all. */
#ifndef GM_SPACE_DRAFT_H
#define GM_SPACE_DRAFT_H

#include "libcommon/space/names.h"

typedef struct {
    Node tail, head;
    double length;
} Edge;

typedef struct {
    Edge *edges;
    size_t count, room;
} EdgeList;

/* Start from {0}, which is an empty network. Callers check names and numbers against the limits in traits.h. */
typedef struct {
    Traits traits;         /* the stated part */
    bool last_edge_counts; /* of parallel edges; otherwise the shortest does */
    NameTable names;
    EdgeList two_way, one_way;
    Point *coordinates; /* NaN where a node has none */
    double *weights;
    uint8_t *roles;
    size_t coordinate_room, weight_room, role_room;
} Draft;

/* The node with that name, added if new. */
Node draft_node(Draft *draft, Name name);
Node draft_numbered_node(Draft *draft, uint64_t number);

void draft_add_edge(Draft *draft, Node a, Node b, double length);
/* One way in a network. In a cost table, the entry for a customer and a site, which get those roles. */
void draft_add_arc(Draft *draft, Node tail, Node head, double length);

void draft_set_point(Draft *draft, Node node, Point point);
void draft_set_weight(Draft *draft, Node node, double weight);
void draft_add_role(Draft *draft, Node node, uint8_t role);

Point draft_point(const Draft *draft, Node node);
double draft_weight(const Draft *draft, Node node);
uint8_t draft_role(const Draft *draft, Node node);

void draft_free(Draft *draft);

#endif
