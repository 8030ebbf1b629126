/* Targets are nodes to which many searches want distances. A search then goes down only to them and their
 * ancestors. */
#ifndef GM_HIERARCHY_TARGETS_H
#define GM_HIERARCHY_TARGETS_H

#include "libcommon/hierarchy/hierarchy.h"

/* Read-only, so threads may share it. */
typedef struct {
    uint32_t count;      /* of targets */
    uint32_t size;       /* of the arrays */
    uint32_t *positions; /* of the targets and their ancestors, ascending */
    uint32_t *indices;   /* for each of those: its index in the list of targets, or NO_NODE */
} Targets;

/* The nodes must be distinct. */
Targets targets_of(const Hierarchy *hierarchy, NodeList nodes);
void targets_free(Targets *targets);

/* The true distances from one source to the targets, in the order of their list, or to every node, by position, if
 * `targets` is NULL. BACKWARD gives the distances to the source instead. INFINITY for no path. Sums of decimals may
 * differ from Dijkstra's by rounding. It takes about half as long as a sweep, which has many lanes but only bounds. */
void hierarchy_distances(const Hierarchy *hierarchy, Node source, Direction direction, const Targets *targets,
                         double *distances);

#define PASS_LANES 8

/* Receives PASS_LANES distances for each of `count` targets. Spare lanes hold INFINITY. */
typedef void PassReader(void *context, const uint32_t *indices, const double *rows, uint32_t count);

/* The same from up to PASS_LANES sources at once, in little more time. Each target is read once. */
void hierarchy_pass(const Hierarchy *hierarchy, NodeList sources, Direction direction, const Targets *targets,
                    PassReader *read, void *context);

/* Where the distance from source s to target t goes: distances[s * source_stride + t * target_stride]. */
typedef struct {
    double *distances;
    size_t source_stride, target_stride;
} DistanceLayout;

/* hierarchy_pass() into a table. */
void hierarchy_table(const Hierarchy *hierarchy, NodeList sources, Direction direction, const Targets *targets,
                     DistanceLayout layout);

/* The work of one pass to the targets. */
static inline double targets_work(const Targets *targets) {
    return targets->size * (VISIT_TICKS / 4.0);
}

#endif
