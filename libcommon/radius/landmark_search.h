/* The lower bounds that one search from a node, the landmark, gives for every other centre. */
#ifndef GM_RADIUS_LANDMARK_SEARCH_H
#define GM_RADIUS_LANDMARK_SEARCH_H

#include "libcommon/radius/region.h"

/* A lower bound on the cost of any centre at distance t from some node: height + slope * t. */
typedef struct {
    double height, slope;
} LinearBound;

static inline double bound_at(LinearBound linear, double t) {
    return linear.height + linear.slope * t;
}

typedef struct {
    Node node;
    Search *search;
    const NodeSet *targets;  /* NULL unless a pass measured it, instead of `search` */
    const double *distances; /* to those targets */
    RowScratch scratch;
    RadiusScore score;
    LinearBound near, far; /* `near` falls with distance from the landmark, and `far` rises */
    Node farthest;         /* the customer farthest from the landmark */
    double reach;          /* that customer's distance; no unsettled node is nearer */
} RadiusLandmark;

/* For a node of the region: its distance, or an upper bound if that is no less than `reach`. */
static inline double landmark_distance_to(const RadiusLandmark *landmark, Node node) {
    return landmark->targets ? landmark->distances[node_set_find(landmark->targets, node)]
                             : search_distance(landmark->search, node);
}

/* Computes the two bounds from the landmark's score and from scratch.row, which it overwrites. */
void landmark_compute_bounds(RadiusLandmark *landmark, const RadiusIncumbent *incumbent);

/* Searches from the landmark's node, unless a pass has measured it, scores it and computes its bounds. */
void landmark_evaluate(RadiusLandmark *landmark, const RadiusIncumbent *incumbent);

#endif
