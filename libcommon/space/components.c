/* Kosaraju's method: flooding against the arcs, from nodes in reverse order of a depth-first walk's finishing
 * times, fills exactly one strong component at a time. */
#include "libcommon/space/components.h"

static Node *finishing_order(const Adjacency *out, uint32_t node_count) {
    Node *order = NEW_ZEROED(Node, node_count), *stack = NEW(Node, node_count);
    size_t *next_link = NEW_ZEROED(size_t, node_count); /* plus 1, so that 0 means unvisited */
    uint32_t finished = 0;
    for (Node root = 0; root < node_count; root++) {
        if (next_link[root]) continue;
        next_link[root] = out->first[root] + 1;
        stack[0] = root;
        for (uint32_t depth = 1; depth;) {
            const Node v = stack[depth - 1];
            if (next_link[v] > out->first[v + 1]) {
                order[finished++] = stack[--depth];
                continue;
            }
            const Node head = out->links[next_link[v]++ - 1].head;
            if (next_link[head]) continue;
            next_link[head] = out->first[head] + 1;
            stack[depth++] = head;
        }
    }
    release(stack);
    release(next_link);
    return order;
}

static uint32_t claim_neighbours(Components *parts, const Adjacency *adjacency, Node v, Node *queue, uint32_t size) {
    for (size_t at = adjacency->first[v]; at < adjacency->first[v + 1]; at++) {
        const Node head = adjacency->links[at].head;
        if (parts->of_node[head] != NO_NODE) continue;
        parts->of_node[head] = parts->count;
        queue[size++] = head;
    }
    return size;
}

Components components_find(const Graph *graph, bool strong) {
    const uint32_t node_count = graph->traits.node_count;
    Components parts = {.of_node = NEW(uint32_t, node_count), .sizes = NEW(uint32_t, node_count)};
    memset(parts.of_node, 0xFF, node_count * sizeof *parts.of_node);
    Node *order = strong ? finishing_order(&graph->out, node_count) : NULL, *queue = NEW(Node, node_count);
    for (uint32_t i = 0; i < node_count; i++) {
        const Node root = strong ? order[node_count - 1 - i] : i;
        if (parts.of_node[root] != NO_NODE) continue;
        parts.of_node[root] = parts.count;
        queue[0] = root;
        uint32_t size = 1;
        for (uint32_t done = 0; done < size; done++) {
            size = claim_neighbours(&parts, &graph->in, queue[done], queue, size);
            if (!strong && graph->traits.directed)
                size = claim_neighbours(&parts, &graph->out, queue[done], queue, size);
        }
        parts.sizes[parts.count++] = size;
    }
    release(order);
    release(queue);
    return parts;
}

void components_free(Components *components) {
    release(components->of_node);
    release(components->sizes);
}
