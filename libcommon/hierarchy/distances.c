/* The searches of targets.h, in doubles. They are written once, for rows of one lane or of PASS_LANES. */
#include "libcommon/hierarchy/rows.h"
#include "libcommon/hierarchy/targets.h"
#include "libcommon/hierarchy/upward.h"

/* The rows handed to a reader at once. More would spare calls, but push the ancestors' rows out of the cache. */
enum { READ_AT_ONCE = 64 };

/* A pass up from the sources and down to the targets. */
typedef struct {
    const Hierarchy *hierarchy;
    const Targets *targets;
    Direction direction;
    Ancestors reached; /* the sources' ancestors */
    double *upward;    /* a row for each of those: the shortest paths to it that only go up */
    double *path;      /* a row for each depth */
} TruePass;

ALWAYS_INLINE TruePass pass_up(const Hierarchy *hierarchy, NodeList sources, Direction direction,
                               const Targets *targets, size_t lanes) {
    const size_t path_size = hierarchy->height * lanes;
    TruePass pass = {hierarchy, targets, direction, .path = NEW(double, path_size)};
    for (size_t at = 0; at < path_size; at++) pass.path[at] = INFINITY;
    Keyed *sorted = hierarchy_sort(hierarchy, sources);
    list_ancestors(&pass.reached, hierarchy, sorted, sources.count);
    pass.upward = NEW(double, pass.reached.count *lanes);
    for (size_t i = 0, next = 0; i < pass.reached.count; i++) {
        const uint32_t position = pass.reached.positions[i], offset = space_offset(hierarchy->space, position);
        const HierarchyBlock *block = hierarchy_block(hierarchy, position);
        double *const restrict own = pass.upward + i * lanes;
        double *const row = pass.path + block->nodes[offset].depth * lanes;
        for (; next < sources.count && sorted[next].key == position; next++) row[sorted[next].item] = 0;
        for (size_t lane = 0; lane < lanes; lane++) own[lane] = row[lane], row[lane] = INFINITY;
        const Shortcuts list = node_shortcuts(block, direction, offset);
        for (uint32_t at = 0; at < list.count; at++) {
            double *const to = pass.path + list.shortcuts[at].depth * lanes;
            const double length = shortcut_length(list, at);
            for (size_t lane = 0; lane < lanes; lane++) to[lane] = MIN(to[lane], own[lane] + length);
        }
    }
    release(sorted);
    return pass;
}

/* Sets both `to` and `copy` to the least of `start` and of each shortcut's row in `path` plus its length. */
typedef void TruePull(double *to, double *copy, const double *start, const double *path, Shortcuts list);

ALWAYS_INLINE double lower_one(double least, const double *path, Shortcuts list, size_t at) {
    const double distance = path[list.shortcuts[at].depth] + shortcut_length(list, (uint32_t)at);
    return MIN(least, distance);
}

ALWAYS_INLINE void pull_one(double *to, double *copy, const double *start, const double *path, Shortcuts list) {
    double least = *start;
#define LOWER(at) least = lower_one(least, path, list, at)
    if (list.count) FOR_SHORTCUTS(list.count, LOWER);
#undef LOWER
    *to = *copy = least;
}

ALWAYS_INLINE void pull_lanes(double *to, double *copy, const double *start, const double *path, Shortcuts list) {
    double least[PASS_LANES];
    memcpy(least, start, sizeof least);
    for (uint32_t at = list.count; at--;) {
        const double *from = path + (size_t)list.shortcuts[at].depth * PASS_LANES, length = shortcut_length(list, at);
        for (size_t lane = 0; lane < PASS_LANES; lane++) least[lane] = MIN(least[lane], from[lane] + length);
    }
    memcpy(to, least, sizeof least);
    memcpy(copy, least, sizeof least);
}

ALWAYS_INLINE void pass_down(TruePass pass, size_t lanes, TruePull *pull, PassReader *read, void *context) {
    static const double NO_PATHS[PASS_LANES] = {INFINITY, INFINITY, INFINITY, INFINITY,
                                                INFINITY, INFINITY, INFINITY, INFINITY};
    const Hierarchy *hierarchy = pass.hierarchy;
    const Targets *targets = pass.targets;
    const uint32_t offset_mask = space_offset(hierarchy->space, UINT32_MAX);
    const HierarchyBlock *block = NULL;
    _Alignas(64) double rows[READ_AT_ONCE * PASS_LANES];
    uint32_t indices[READ_AT_ONCE], count = 0, block_start = NO_NODE;
    size_t left = pass.reached.count;
    for (uint32_t i = targets ? targets->size : hierarchy->space->traits.node_count; i--;) {
        const uint32_t position = targets ? targets->positions[i] : i, offset = position & offset_mask;
        if (!block || position < block_start)
            block = hierarchy_block(hierarchy, position), block_start = position - offset;
        const double *start = NO_PATHS;
        for (; left && pass.reached.positions[left - 1] >= position; left--)
            if (pass.reached.positions[left - 1] == position) start = pass.upward + (left - 1) * lanes;
        const Shortcuts list = node_shortcuts(block, opposite(pass.direction), offset);
        double *const own = pass.path + block->nodes[offset].depth * lanes;
        /* Two calls, so that neither asks of each shortcut where its length is. */
        if (list.lengths) pull(own, rows + count * lanes, start, pass.path, list);
        if (!list.lengths) pull(own, rows + count * lanes, start, pass.path, list);
        indices[count] = targets ? targets->indices[i] : i;
        count += indices[count] != NO_NODE;
        if (count < READ_AT_ONCE && i) continue;
        read(context, indices, rows, count);
        count = 0;
    }
    RELEASE(pass.reached.positions, pass.upward, pass.path);
}

static void read_into_array(void *distances, const uint32_t *indices, const double *rows, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) ((double *)distances)[indices[i]] = rows[i];
}

void hierarchy_distances(const Hierarchy *hierarchy, Node source, Direction direction, const Targets *targets,
                         double *distances) {
    pass_down(pass_up(hierarchy, (NodeList){&source, 1}, direction, targets, 1), 1, pull_one, read_into_array,
              distances);
}

static void pass_portable(const Hierarchy *hierarchy, NodeList sources, Direction direction, const Targets *targets,
                          PassReader *read, void *context) {
    pass_down(pass_up(hierarchy, sources, direction, targets, PASS_LANES), PASS_LANES, pull_lanes, read, context);
}

#ifdef HAS_AVX2_KERNELS
ALWAYS_INLINE AVX2_KERNEL void lower_halves(__m256d *least, const double *path, Shortcuts list, size_t at) {
    const double *from = path + (size_t)list.shortcuts[at].depth * PASS_LANES;
    const __m256d length = _mm256_set1_pd(shortcut_length(list, (uint32_t)at));
    least[0] = _mm256_min_pd(least[0], _mm256_loadu_pd(from) + length);
    least[1] = _mm256_min_pd(least[1], _mm256_loadu_pd(from + 4) + length);
}

ALWAYS_INLINE AVX2_KERNEL void pull_lanes_avx2(double *to, double *copy, const double *start, const double *path,
                                               Shortcuts list) {
    __m256d least[2] = {_mm256_loadu_pd(start), _mm256_loadu_pd(start + 4)};
#define LOWER(at) lower_halves(least, path, list, at)
    if (list.count) FOR_SHORTCUTS(list.count, LOWER);
#undef LOWER
    _mm256_storeu_pd(to, least[0]), _mm256_storeu_pd(to + 4, least[1]);
    _mm256_storeu_pd(copy, least[0]), _mm256_storeu_pd(copy + 4, least[1]);
}

static AVX2_KERNEL void pass_avx2(const Hierarchy *hierarchy, NodeList sources, Direction direction,
                                  const Targets *targets, PassReader *read, void *context) {
    pass_down(pass_up(hierarchy, sources, direction, targets, PASS_LANES), PASS_LANES, pull_lanes_avx2, read, context);
}
#endif

void hierarchy_pass(const Hierarchy *hierarchy, NodeList sources, Direction direction, const Targets *targets,
                    PassReader *read, void *context) {
    assert(sources.count >= 1 && sources.count <= PASS_LANES);
    KERNEL_OR_TWIN(pass_avx2, pass_portable)(hierarchy, sources, direction, targets, read, context);
}

typedef struct {
    DistanceLayout layout;
    uint32_t lanes;
} TableReader;

static void read_into_table(void *context, const uint32_t *indices, const double *rows, uint32_t count) {
    const TableReader reader = *(const TableReader *)context;
    for (size_t lane = 0; lane < reader.lanes; lane++) {
        double *const distances = reader.layout.distances + lane * reader.layout.source_stride;
        for (size_t i = 0; i < count; i++)
            distances[indices[i] * reader.layout.target_stride] = rows[i * PASS_LANES + lane];
    }
}

void hierarchy_table(const Hierarchy *hierarchy, NodeList sources, Direction direction, const Targets *targets,
                     DistanceLayout layout) {
    hierarchy_pass(hierarchy, sources, direction, targets, read_into_table, &(TableReader){layout, sources.count});
}
