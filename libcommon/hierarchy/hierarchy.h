/* A customizable contraction hierarchy of a network (Dibbelt, Strasser and Wagner, "Customizable Contraction
 * Hierarchies"). Nodes are eliminated in nested-dissection order. A node's higher neighbours, shortcuts included, are
 * all its ancestors in the elimination tree, and every distance is the length of a path up that tree and then down.
 *
 * A node's position is its place in the tree's postorder, so a subtree is a range of positions that ends at its root,
 * and nodes with close positions tend to be close in the network. sweep.h and targets.h find distances. */
#ifndef GM_HIERARCHY_HIERARCHY_H
#define GM_HIERARCHY_HIERARCHY_H

#include "libcommon/base/run.h"
#include "libcommon/hierarchy/block.h"

/* Read-only, and shared between threads and records. */
typedef struct {
    Derived derived;
    const Space *space;
    uint32_t height; /* every depth is below this */
    /* Labels are fixed-point distances with this many units to one of length; a power of two. A label divided by it is
     * a lower bound on the distance, and FIXED_POINT_MAX stands for anything from there up, "no path" included. */
    double scale;
    bool is_exact;                  /* every label below FIXED_POINT_MAX is the true distance, and `scale` is 1 */
    void *_Atomic *blocks;          /* HierarchyBlock, by position; NULL until first touched, if stored */
    void *_Atomic *position_blocks; /* uint32_t[], by node; likewise */
    size_t building_bytes;          /* the memory that building it took; 0 if stored */
} Hierarchy;

/* The hierarchy in the graph file, or NULL. Its blocks are inflated on first touch. */
const Hierarchy *hierarchy_stored(const Space *space);

/* The stored hierarchy, or else one that is built now and kept with the space. NULL where the space is no network or
 * has no small separators, or where the run has too little memory or must stop. Time and signals aside, the result does
 * not depend on what other records did. */
const Hierarchy *hierarchy_obtain(const Space *space, Run *run);

/* About the work of hierarchy_obtain(). It is 0 if the hierarchy is stored or the run inherits it, but not if only
 * another record has built it, so that no answer depends on the others. */
double hierarchy_building_work(const Space *space, const Run *run);

static inline const HierarchyBlock *hierarchy_block(const Hierarchy *hierarchy, uint32_t position) {
    assert(position < hierarchy->space->traits.node_count);
    const uint32_t block = position >> hierarchy->space->block_shift;
    const void *loaded = atomic_load_explicit(&hierarchy->blocks[block], memory_order_acquire);
    return __builtin_expect(loaded != NULL, 1) ? loaded : space_load(hierarchy->space, SECTION_HIERARCHY, block);
}

static inline const TreeNode *hierarchy_at(const Hierarchy *hierarchy, uint32_t position) {
    return &hierarchy_block(hierarchy, position)->nodes[space_offset(hierarchy->space, position)];
}

static inline Node hierarchy_node(const Hierarchy *hierarchy, uint32_t position) {
    return hierarchy_at(hierarchy, position)->node;
}

static inline uint32_t hierarchy_position(const Hierarchy *hierarchy, Node node) {
    assert(node < hierarchy->space->traits.node_count);
    const uint32_t block = node >> hierarchy->space->block_shift;
    const uint32_t *loaded = atomic_load_explicit(&hierarchy->position_blocks[block], memory_order_acquire);
    if (!loaded) loaded = space_load(hierarchy->space, SECTION_POSITIONS, block);
    return loaded[space_offset(hierarchy->space, node)];
}

/* The largest label that a node within this distance can have. The distance may be INFINITY. */
static inline uint32_t hierarchy_label(const Hierarchy *hierarchy, double distance) {
    return to_label(distance, hierarchy->scale);
}

/* For blocks that are each valid, but do not fit together. */
_Noreturn void hierarchy_is_damaged(void);

/* The indices of the nodes, sorted by their positions, which are the keys. Neighbours then tend to be close. Without a
 * hierarchy the nodes' own numbers serve, which are in order of locality too. The caller releases the array. */
Keyed *hierarchy_sort(const Hierarchy *hierarchy, NodeList nodes);

#endif
