#include "libcommon/hierarchy/targets.h"

#include "libcommon/hierarchy/upward.h"

Targets targets_of(const Hierarchy *hierarchy, NodeList nodes) {
    Keyed *sorted = hierarchy_sort(hierarchy, nodes);
    Ancestors all = {0};
    list_ancestors(&all, hierarchy, sorted, nodes.count);
    const Targets targets = {nodes.count, (uint32_t)all.count, all.positions, NEW(uint32_t, all.count)};
    uint32_t next = 0;
    for (uint32_t i = 0; i < targets.size; i++)
        targets.indices[i] = next < nodes.count && sorted[next].key == all.positions[i] ? sorted[next++].item : NO_NODE;
    if (next < nodes.count) hierarchy_is_damaged(); /* two nodes have one position */
    release(sorted);
    return targets;
}

void targets_free(Targets *targets) {
    RELEASE(targets->positions, targets->indices);
    *targets = (Targets){0};
}
