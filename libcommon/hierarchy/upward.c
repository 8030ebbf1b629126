#include "libcommon/hierarchy/upward.h"

void row_store_enlarge(RowStore *store, size_t labels) {
    const size_t room = MAX(labels, 2 * store->room);
    const size_t old_skip = store->memory ? (size_t)((char *)store->labels - (char *)store->memory) : 0;
    char *const memory = reallocate(store->memory, room + CACHE_LINE / sizeof(uint32_t), sizeof(uint32_t));
    const size_t skip = -(uintptr_t)memory % CACHE_LINE;
    if (skip != old_skip) memmove(memory + skip, memory + old_skip, store->room * sizeof(uint32_t));
    *store = (RowStore){memory, (uint32_t *)(void *)(memory + skip), room};
}

/* An ancestor that is not below the next position is that one's ancestor too, and is listed then. */
void list_ancestors(Ancestors *ancestors, const Hierarchy *hierarchy, const Keyed *sorted, size_t count) {
    ancestors->count = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t next = i + 1 < count ? (uint32_t)sorted[i + 1].key : NO_NODE;
        for (uint32_t position = (uint32_t)sorted[i].key; position < next;
             position = hierarchy_at(hierarchy, position)->parent) {
            RESERVE(ancestors->positions, ancestors->room, ancestors->count + 1);
            ancestors->positions[ancestors->count++] = position;
        }
    }
}

typedef struct {
    const Keyed *sources;
    uint32_t count;
    Direction direction;
} UpwardStart;

/* A node's row in `scratch` is final when its turn comes, and is then cleared for the next node of that depth. */
ALWAYS_INLINE void climb(const UpwardSearch *search, const Hierarchy *hierarchy, UpwardStart from, uint32_t width,
                         uint32_t *scratch, RowPush *push, RowCopy *copy) {
    for (uint32_t depth = 0; depth < hierarchy->height; depth++)
        row_fill(scratch + (size_t)depth * width, FIXED_POINT_MAX, width);
    const Keyed *sources = from.sources, *const end = sources + from.count;
    for (size_t i = 0; i < search->reached.count; i++) {
        const uint32_t position = search->reached.positions[i], offset = space_offset(hierarchy->space, position);
        const HierarchyBlock *block = hierarchy_block(hierarchy, position);
        uint32_t *const row = scratch + (size_t)block->nodes[offset].depth * width;
        for (; sources < end && sources->key == position; sources++) row[sources->item % width] = 0;
        push(row, scratch, node_shortcuts(block, from.direction, offset), width);
        copy(search->rows.labels + i * width, row, width);
        row_fill(row, FIXED_POINT_MAX, width);
    }
}

static void climb_portable(const UpwardSearch *search, const Hierarchy *hierarchy, UpwardStart from, uint32_t width,
                           uint32_t *scratch) {
    climb(search, hierarchy, from, width, scratch, push_portable, copy_portable);
}

#ifdef HAS_AVX2_KERNELS
static AVX2_KERNEL void climb_avx2(const UpwardSearch *search, const Hierarchy *hierarchy, UpwardStart from,
                                   uint32_t width, uint32_t *scratch) {
    if (width == 8) climb(search, hierarchy, from, 8, scratch, push_avx2, copy_avx2);
    if (width == 16) climb(search, hierarchy, from, 16, scratch, push_avx2, copy_avx2);
    if (width == MOST_LANES) climb(search, hierarchy, from, MOST_LANES, scratch, push_avx2, copy_avx2);
}
#endif

void upward_search(UpwardSearch *search, const Hierarchy *hierarchy, const Keyed *sources, uint32_t count,
                   Direction direction, uint32_t width, uint32_t *scratch) {
    assert(width == lane_width(width));
    const UpwardStart from = {sources, count, direction};
    list_ancestors(&search->reached, hierarchy, sources, count);
    row_store_reserve(&search->rows, search->reached.count * width);
    KERNEL_OR_TWIN(climb_avx2, climb_portable)(search, hierarchy, from, width, scratch);
}

void upward_free(UpwardSearch *search) {
    RELEASE(search->reached.positions, search->rows.memory);
}
