/* Distances from up to 32 sources at once: a search up the elimination tree, and then one pass down it (Delling and
 * others, "PHAST: Hardware-Accelerated Shortest Path Trees"). The pass keeps only the labels of the current node's
 * ancestors, and hands the results out in batches that fit the first-level cache:
 *
 *     Sweep *sweep = sweep_open(hierarchy);
 *     sweep_start(sweep, sources, direction, radii, NULL);
 *     for (SweepBatch batch; sweep_next(sweep, &batch);)
 *         for (uint32_t i = 0; i < batch.count; i++) use(batch.ids[i], batch.labels + i * SWEEP_LANES);
 *     sweep_close(sweep);
 *
 * Hierarchy.scale says what a label means. With radii, a sweep costs what the union of the balls holds, so give it
 * sources that are neighbours in hierarchy_sort()'s order. */
#ifndef GM_HIERARCHY_SWEEP_H
#define GM_HIERARCHY_SWEEP_H

#include "libcommon/hierarchy/targets.h"

enum { SWEEP_LANES = 32 };

typedef struct Sweep Sweep;

/* Valid until the next call. */
typedef struct {
    uint32_t count;
    const uint32_t *ids; /* positions, falling; with targets, indices in their list instead */
    /* SWEEP_LANES for each id, aligned to a cache line. Lane i is source i's, and spare lanes hold FIXED_POINT_MAX. */
    const uint32_t *labels;
} SweepBatch;

/* One thread's work area, which serves many sweeps. It takes a few hundred bytes for each level of the tree. */
Sweep *sweep_open(const Hierarchy *hierarchy);
void sweep_close(Sweep *sweep);

/* FORWARD finds the distances from the 1 to SWEEP_LANES sources, and BACKWARD those to them. Sources may repeat.
 *
 * `radii` has a distance for each source, or is NULL for INFINITY. Every node within some source's radius, inclusive,
 * is handed out once, with true labels in all lanes. Others may be handed out or left out, as may a node with no
 * path in any lane. `targets` limits the sweep to those nodes, unless it is NULL, and must outlive it. */
void sweep_start(Sweep *sweep, NodeList sources, Direction direction, const double *radii, const Targets *targets);
/* False when the sweep is over. A caller may stop sooner. */
bool sweep_next(Sweep *sweep, SweepBatch *batch);

/* How many rows all the sweeps so far have computed. One takes about an eighth of the time that Dijkstra's algorithm
 * takes to settle a node. */
uint64_t sweep_rows(const Sweep *sweep);

#endif
