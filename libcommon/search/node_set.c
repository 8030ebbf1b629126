#include "libcommon/search/node_set.h"

static void destroy_set(Pooled *pooled) {
    NodeSet *const set = (NodeSet *)pooled;
    RELEASE(set->nodes, set->places, set);
}

NodeSet *node_set_borrow(const Space *space) {
    const uint32_t node_count = space->traits.node_count;
    NodeSet *set = (NodeSet *)pool_take(destroy_set, node_count);
    if (set) return set;
    set = NEW(NodeSet, 1);
    *set = (NodeSet){.pooled = {.destroy = destroy_set, .capacity = node_count},
                     .nodes = NEW(Node, node_count),
                     .places = NEW_ZEROED(uint32_t, node_count)};
    return set;
}

NodeSet *node_set_of(const Space *space, const Node *nodes, uint32_t count) {
    NodeSet *const set = node_set_borrow(space);
    for (uint32_t i = 0; i < count; i++) node_set_add(set, nodes[i]);
    return set;
}

void node_set_clear(NodeSet *set) {
    for (uint32_t i = 0; i < set->count; i++) set->places[set->nodes[i]] = 0;
    set->count = 0;
}

void node_set_return(NodeSet *set) {
    node_set_clear(set);
    pool_put(&set->pooled);
}
