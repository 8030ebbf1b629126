#include "libcommon/hierarchy/sweep.h"

#include "libcommon/hierarchy/upward.h"

_Static_assert((int)SWEEP_LANES == (int)MOST_LANES, "a sweep has the widest rows");

/* The rows in a batch. More would spare calls, but push the ancestors' rows out of the first-level cache. */
enum { BATCH_ROWS = 64 };

struct Sweep {
    const Hierarchy *hierarchy;
    const Targets *targets;
    Direction downward; /* the table of shortcuts for the pass down */
    UpwardSearch upward;
    size_t upward_left; /* the sources' ancestors that the pass has yet to meet */
    uint32_t left;      /* the positions, or the targets' entries, that the pass has yet to meet */
    bool has_radii;     /* some cell may lie beyond all of them */
    uint64_t work;
    RowStore path, batch;         /* by depth, and as handed out */
    uint32_t limits[SWEEP_LANES]; /* a lane wants the labels below this */
    uint32_t ids[BATCH_ROWS];
};

Sweep *sweep_open(const Hierarchy *hierarchy) {
    Sweep *sweep = NEW_ZEROED(Sweep, 1);
    sweep->hierarchy = hierarchy;
    row_store_reserve(&sweep->path, (size_t)hierarchy->height * SWEEP_LANES);
    row_store_reserve(&sweep->batch, (size_t)BATCH_ROWS * SWEEP_LANES);
    return sweep;
}

void sweep_close(Sweep *sweep) {
    upward_free(&sweep->upward);
    RELEASE(sweep->path.memory, sweep->batch.memory, sweep);
}

void sweep_start(Sweep *sweep, NodeList sources, Direction direction, const double *radii, const Targets *targets) {
    const Hierarchy *hierarchy = sweep->hierarchy;
    assert(sources.count >= 1 && sources.count <= SWEEP_LANES);
    Keyed *sorted = hierarchy_sort(hierarchy, sources);
    upward_search(&sweep->upward, hierarchy, sorted, sources.count, direction, SWEEP_LANES, sweep->path.labels);
    release(sorted);
    for (uint32_t lane = 0; lane < SWEEP_LANES; lane++) {
        const double radius = lane >= sources.count ? -1 : radii ? radii[lane] : INFINITY;
        sweep->limits[lane] = radius < 0 ? 0 : hierarchy_label(hierarchy, radius) + 1;
    }
    sweep->has_radii = radii != NULL;
    sweep->targets = targets;
    sweep->downward = opposite(direction);
    sweep->upward_left = sweep->upward.reached.count;
    sweep->left = targets ? targets->size : hierarchy->space->traits.node_count;
    sweep->work += sweep->upward_left;
}

/* What `left` becomes when all positions from `end` up are passed over. */
static uint32_t left_before(const Targets *targets, uint32_t left, uint32_t end) {
    return targets ? sorted_position(targets->positions, left, end) : end;
}

/* A subtree that holds no source is entered only through its boundary, which therefore bounds all its labels. */
ALWAYS_INLINE uint32_t descend(Sweep *sweep, const Targets *targets, RowPull *pull, RowCopy *copy,
                               RowAnyBelow *any_below) {
    const Hierarchy *hierarchy = sweep->hierarchy;
    const uint32_t *const reached = sweep->upward.reached.positions;
    uint32_t *const path = sweep->path.labels, *const batch = sweep->batch.labels;
    const AncestorRows ancestors = {.labels = path, .by_depth = true};
    const bool has_radii = sweep->has_radii;
    const Direction downward = sweep->downward;
    const uint32_t offset_mask = space_offset(hierarchy->space, UINT32_MAX);
    const HierarchyBlock *block = NULL;
    size_t upward_left = sweep->upward_left;
    uint32_t left = sweep->left, count = 0, block_start = NO_NODE, work = 0;
    for (; left && count < BATCH_ROWS; work++) {
        left--;
        const uint32_t position = targets ? targets->positions[left] : left, offset = position & offset_mask;
        if (!block || position < block_start)
            block = hierarchy_block(hierarchy, position), block_start = position - offset;
        const TreeNode *node = &block->nodes[offset];
        while (targets && upward_left && reached[upward_left - 1] > position) upward_left--;
        const uint32_t *start = NULL;
        uint32_t *const out = batch + (size_t)count * SWEEP_LANES;
        if (upward_left && reached[upward_left - 1] == position) {
            start = sweep->upward.rows.labels + --upward_left * SWEEP_LANES;
        } else if (!node->depth) {
            left = left_before(targets, left, upward_left ? MIN(reached[upward_left - 1] + 1, position) : 0);
            continue;
        } else if (has_radii & node->is_cell) {
            pull(out, NULL, ancestors, cell_boundary(block, downward, offset), SWEEP_LANES);
            if (!any_below(out, sweep->limits, SWEEP_LANES)) {
                left = left_before(targets, left, position + 1 - node->size);
                continue;
            }
        }
        pull(out, start, ancestors, node_shortcuts(block, downward, offset), SWEEP_LANES);
        copy(path + (size_t)node->depth * SWEEP_LANES, out, SWEEP_LANES);
        const uint32_t id = sweep->ids[count] = targets ? targets->indices[left] : position;
        count += (id != NO_NODE) & any_below(out, sweep->limits, SWEEP_LANES);
    }
    sweep->left = left;
    sweep->upward_left = upward_left;
    sweep->work += work;
    return count;
}

static uint32_t descend_portable(Sweep *sweep) {
    return descend(sweep, sweep->targets, pull_portable, copy_portable, any_below_portable);
}

#ifdef HAS_AVX2_KERNELS
static AVX2_KERNEL uint32_t descend_avx2(Sweep *sweep) {
    if (sweep->targets) return descend(sweep, sweep->targets, pull_avx2, copy_avx2, any_below_avx2);
    return descend(sweep, NULL, pull_avx2, copy_avx2, any_below_avx2);
}
#endif

bool sweep_next(Sweep *sweep, SweepBatch *batch) {
    *batch = (SweepBatch){KERNEL_OR_TWIN(descend_avx2, descend_portable)(sweep), sweep->ids, sweep->batch.labels};
    return batch->count > 0;
}

uint64_t sweep_rows(const Sweep *sweep) {
    return sweep->work;
}
