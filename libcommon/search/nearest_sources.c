#include "libcommon/search/nearest_sources.h"

#include <assert.h>

NearestSources nearest_sources_new(const Space *space, Direction direction, double *limits) {
    assert(space->traits.kind == SPACE_NETWORK);
    return (NearestSources){space, direction, limits, NEW(SourceLabels, space->traits.node_count), {0}};
}

void nearest_sources_free(NearestSources *sources) {
    RELEASE(sources->limits, sources->labels);
    heap_free(&sources->heap);
}

void nearest_sources_clear(NearestSources *sources) {
    assert(!sources->heap.size);
    for (Node node = 0; node < sources->space->traits.node_count; node++)
        sources->labels[node] = (SourceLabels){{sources->limits[node], sources->limits[node]}, {NO_SOURCE, NO_SOURCE}};
}

/* A source competes with its own label if it has the first, and otherwise with the second. */
static inline void offer(NearestSources *sources, Node node, uint32_t source, double distance) {
    SourceLabels *const labels = &sources->labels[node];
    if (distance >= labels->distance[labels->source[0] != source]) return;
    if (labels->source[0] == source) {
        labels->distance[0] = distance;
    } else if (distance < labels->distance[0]) {
        *labels = (SourceLabels){{distance, labels->distance[0]}, {source, labels->source[0]}};
    } else {
        labels->distance[1] = distance;
        labels->source[1] = source;
    }
    assert(labels->distance[0] <= labels->distance[1] && labels->source[0] != labels->source[1]);
    heap_push(&sources->heap, distance, node);
}

void nearest_sources_add(NearestSources *sources, Node node, uint32_t source, double distance) {
    assert(node < sources->space->traits.node_count && source != NO_SOURCE);
    offer(sources, node, source, distance);
}

void nearest_sources_propagate(NearestSources *sources) {
    while (sources->heap.size) {
        const Keyed least = heap_pop(&sources->heap);
        const SourceLabels labels = sources->labels[least.item];
        const Arcs arcs = space_arcs(sources->space, sources->direction, least.item);
        for (uint32_t rank = 0; rank < 2; rank++) {
            if (labels.distance[rank] != least.key || labels.source[rank] == NO_SOURCE) continue;
            for (uint32_t at = 0; at < arcs.count; at++)
                offer(sources, arcs.arcs[at].head, labels.source[rank], least.key + arc_length(arcs, at));
        }
    }
}

void nearest_sources_drop(NearestSources *sources, Node node, uint32_t source) {
    SourceLabels *const labels = &sources->labels[node];
    if (labels->source[0] != source && labels->source[1] != source) return;
    const uint32_t kept = labels->source[0] == source;
    *labels = (SourceLabels){{labels->distance[kept], sources->limits[node]}, {labels->source[kept], NO_SOURCE}};
}

void nearest_sources_refill(NearestSources *sources, Node node) {
    const Arcs arcs = space_arcs(sources->space, opposite(sources->direction), node);
    for (uint32_t at = 0; at < arcs.count; at++) {
        const SourceLabels labels = sources->labels[arcs.arcs[at].head];
        for (uint32_t rank = 0; rank < 2 && labels.source[rank] != NO_SOURCE; rank++)
            offer(sources, node, labels.source[rank], labels.distance[rank] + arc_length(arcs, at));
    }
}
