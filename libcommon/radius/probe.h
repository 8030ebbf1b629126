/* What one search from a node proves about every other centre. */
#ifndef GM_RADIUS_PROBE_H
#define GM_RADIUS_PROBE_H

#include "libcommon/radius/siting.h"

/* A lower bound on the cost at distance t: height + slope * t. */
typedef struct {
    double height, slope;
} Line;

static inline double line_at(Line line, double t) {
    return line.height + line.slope * t;
}

typedef struct {
    Node node;
    Search *search;
    Scratch scratch;
    Score score;
    Line near, far; /* the first falls, and the second rises */
    Node farthest;  /* of the customers */
    double reach;   /* no unsettled node is closer */
} Probe;

/* Draws the lines from the score and from the row in the scratch, which is used up. */
void probe_draw_lines(Probe *probe, const Siting *siting);

/* Searches from the probe's node, scores it and draws its lines. */
void probe_run(Probe *probe, const Siting *siting);

#endif
