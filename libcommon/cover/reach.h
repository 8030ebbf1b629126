/* Who is within a radius of whom, as bits: for a block of up to 32 sources at once, the targets that any of them
 * reaches. They come from a sweep of the hierarchy, a k-d tree, walks or balls. A hierarchy of decimal lengths has only
 * lower bounds, so it may put a target within reach that is just beyond, but never the reverse. */
#ifndef GM_COVER_REACH_H
#define GM_COVER_REACH_H

#include "libcommon/balls/balls.h"
#include "libcommon/hierarchy/sweep.h"
#include "libcommon/model/site_sets.h"

enum { BLOCK_LANES = SWEEP_LANES };

/* Read-only, so threads may share it. */
typedef struct {
    const Space *space;
    Run *run;
    Direction direction; /* from the sources */
    NodeSet *targets;
    const Hierarchy *hierarchy; /* or NULL */
    Targets in_hierarchy;
    PointIndex *points;
} Reach;

/* The targets are distinct, and are numbered in their order. */
Reach reach_open(const Space *space, Run *run, Direction direction, const Hierarchy *hierarchy, NodeList targets);
void reach_close(Reach *reach);

/* Whether a scan takes far less than a walk from each source. */
bool reach_is_swift(const Reach *reach, double radius);

typedef enum {
    MEASURE_NOTHING,
    MEASURE_NEAREST, /* a hit has only its nearest lane, and the distance to that */
    MEASURE_FARTHEST /* a hit that has every lane has the distance to the farthest, and others may be missing */
} Measure;

/* A scan is quickest where its sources are neighbours. */
typedef struct {
    NodeList nodes;
    double radius;
    Measure measure;
    const Ball *balls[BLOCK_LANES]; /* a source that has one, filled to the radius, takes its targets from that */
} SourceBlock;

static inline uint32_t all_lanes(uint32_t count) {
    return (uint32_t)(((uint64_t)1 << count) - 1);
}

static inline uint32_t blocks_for(uint32_t count) {
    return count / BLOCK_LANES + (count % BLOCK_LANES > 0);
}

typedef struct {
    uint32_t item;
    uint32_t lanes; /* a bit for each source that reaches it; not 0 */
} Hit;

/* One thread's work area for one Reach, with the result of its last scan. Start from {0}. */
typedef struct {
    Hit *hits;         /* each target at most once */
    double *distances; /* by hit, as measured */
    uint32_t count;
    uint64_t work; /* of all its scans */
    uint32_t *places;
    Sweep *sweep;
    char padding[64]; /* keeps those of two threads on different cache lines */
} Scan;

void reach_scan(const Reach *reach, const SourceBlock *block, Scan *scan);
/* Returns its work. */
uint64_t scan_close(Scan *scan);

#endif
