/* A label-correcting search from up to 32 sources at once, over a compact copy of a region of the network. Each node
 * holds a vector of distance labels, with one element (a lane) for each source. Labels are fixed-point lengths, rounded
 * down and capped at FIXED_POINT_MAX, so they are always lower bounds on the paths that stay inside the region. */
#ifndef GM_SEARCH_LANES_H
#define GM_SEARCH_LANES_H

#include "libcommon/space/space.h"

/* The 32-bit labels in one AVX2 vector. */
enum { LANES_IN_VECTOR = 8 };
/* The most sources in one pass. More would share each read of an arc, but take more cache for each node. */
enum { MOST_LANES = 32 };

/* The lanes in a pass for this many sources: 8, 16 or 32. */
static inline uint32_t lane_width(uint32_t sources) {
    return sources <= 8 ? 8 : sources <= 16 ? 16 : MOST_LANES;
}

/* Nodes are numbered by their distance from a centre, and scans run inward and outward in that order. */
typedef struct {
    uint32_t count;
    uint32_t *first; /* node v has arcs[first[v] .. first[v + 1]), which stay inside */
    Arc *arcs;
    uint32_t exit_count;
    Arc *exits;         /* `head` is a node with an arc out of the region; `fixed_point` is its shortest one */
    uint32_t *way_back; /* by node: a lower bound on the length of any path to it from outside */
} LaneRegion;

typedef struct {
    uint32_t width; /* the lanes in use: 8, 16 or 32; spare ones repeat the first source at weight 0 */
    uint32_t sources[MOST_LANES];
    double weights[MOST_LANES];
} LaneSources;

/* The storage and results of one pass, which is one search from a set of LaneSources. */
typedef struct {
    uint32_t *labels; /* count * width, aligned to a cache line */
    uint64_t *dirty;  /* a bit for each node */
    double *sums;     /* by node: the sum of weight * lower bound on distance, also by paths that leave */
    uint8_t *inexact; /* by node: whether one of those bounds may be below the true distance */
    double outside;   /* a lower bound on that sum for every node outside the region */
    uint64_t visits;
} LanePass;

void lanes_run(const LaneRegion *region, const LaneSources *sources, LanePass *pass);

#endif
