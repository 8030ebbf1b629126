/* Contracts the graph to a few connected clusters, and counts the pairs that touch. On a map a cluster touches about
 * six others, and in a tree two. In a random or social graph it touches a large share of them, and a graph with so
 * dense a minor has no small separators. */
#include "libcommon/hierarchy/build.h"

enum {
    CLUSTERS = 1024,
    LEAST_CLUSTER_SIZE = 8, /* on average; a smaller graph is quickly ordered anyway */
    MOST_TOUCHING = 24      /* on average; a three-dimensional mesh has about 15 */
};

/* Grows the clusters breadth-first, all at once, from evenly spaced nodes. A node's entry is its cluster plus 1. */
static uint16_t *grow_clusters(const BareGraph *graph) {
    uint16_t *clusters = NEW_ZEROED(uint16_t, graph->count);
    int32_t *queue = NEW(int32_t, graph->count);
    for (uint32_t i = 0; i < CLUSTERS; i++) {
        queue[i] = (int32_t)((uint64_t)graph->count * i / CLUSTERS);
        clusters[queue[i]] = (uint16_t)(i + 1);
    }
    for (uint32_t done = 0, end = CLUSTERS; done < end; done++)
        for (int32_t at = graph->first[queue[done]]; at < graph->first[queue[done] + 1]; at++) {
            if (clusters[graph->heads[at]]) continue;
            clusters[graph->heads[at]] = clusters[queue[done]];
            queue[end++] = graph->heads[at];
        }
    release(queue);
    return clusters;
}

bool has_dense_minor(const BareGraph *graph) {
    if (graph->count < CLUSTERS * LEAST_CLUSTER_SIZE) return false;
    uint16_t *clusters = grow_clusters(graph);
    bool *touches = NEW_ZEROED(bool, (size_t)(CLUSTERS + 1) * (CLUSTERS + 1));
    uint32_t touching = 0;
    for (Node node = 0; node < graph->count; node++)
        for (int32_t at = graph->first[node]; at < graph->first[node + 1]; at++) {
            const size_t own = clusters[node], other = clusters[graph->heads[at]];
            touching += own != other && !touches[own * (CLUSTERS + 1) + other];
            touches[own * (CLUSTERS + 1) + other] = true;
        }
    RELEASE(touches, clusters);
    return touching > MOST_TOUCHING * CLUSTERS;
}
