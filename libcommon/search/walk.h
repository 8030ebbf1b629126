/* The "next-nearest node" step in any kind of space: a search of a network, a k-d tree's points in order, or a row
 * of a cost table. */
#ifndef GM_SEARCH_WALK_H
#define GM_SEARCH_WALK_H

#include "libcommon/search/search.h"

/* Start from {0}, and free the heap when done. */
typedef struct {
    const PointIndex *index;
    Place origin;
    Heap heap;
} PointWalk;

void point_walk_start(PointWalk *walk, const PointIndex *index, Point origin);
/* Hands out the index's items, with straight distances. */
bool point_walk_next(PointWalk *walk, Visit *visit);

typedef struct {
    const Space *space;
    Search *search; /* networks; otherwise NULL */
    PointWalk points;
    Arcs row; /* cost tables */
    uint32_t row_done;
} Walk;

/* One walk serves many starts. */
void walk_begin(Walk *walk, const Space *space, Run *run);
void walk_end(Walk *walk);
void walk_start(Walk *walk, Node source, Direction direction);
/* walk_next() for points and cost tables. */
bool walk_next_directly(Walk *walk, Visit *visit);

/* False when no node is left that has a distance from the source. */
static inline bool walk_next(Walk *walk, Visit *visit) {
    return walk->search ? search_next(walk->search, visit) : walk_next_directly(walk, visit);
}

#endif
