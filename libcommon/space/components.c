/* Kosaraju's method: a search against the arcs, from nodes in reverse order of a depth-first search's finishing
 * times, reaches exactly one strong component at a time. Nodes are known by rank throughout, so the result does not
 * depend on how a graph file numbers them. */
#include "libcommon/space/components.h"

#include "libcommon/base/sort.h"

#include <assert.h>

/* A network in either of its forms. One of `graph` and `space` is NULL. */
typedef struct {
    const Traits *traits;
    const Graph *graph;
    const Space *space;
} RankedNetwork;

/* The arcs at one node: a graph's links or a space's arcs. */
typedef struct {
    const Link *links;
    const Arc *arcs;
    size_t count;
} Neighbours;

static inline Neighbours neighbours_of(RankedNetwork network, Direction direction, Node rank) {
    if (network.space) {
        const Arcs arcs = space_arcs(network.space, direction, space_node_at_rank(network.space, rank));
        return (Neighbours){NULL, arcs.arcs, arcs.count};
    }
    const Adjacency *adjacency = direction == FORWARD ? &network.graph->out : &network.graph->in;
    const size_t *first = adjacency->first + rank;
    return (Neighbours){adjacency->links + first[0], NULL, first[1] - first[0]};
}

static inline Node neighbour_at(RankedNetwork network, Neighbours neighbours, size_t at) {
    return network.space ? space_rank(network.space, neighbours.arcs[at].head) : neighbours.links[at].head;
}

/* The nodes that a depth-first search has yet to enter. A node that it has entered stays, under a NO_NODE. */
typedef struct {
    Node *nodes;
    size_t count, room;
} DepthFirstStack;

/* Marks the node on top of the stack as entered, and pushes its unvisited heads with the lowest rank on top. */
static inline void enter_node(RankedNetwork network, DepthFirstStack *stack, bool *visited) {
    const Node node = stack->nodes[stack->count - 1];
    const Neighbours heads = neighbours_of(network, FORWARD, node);
    visited[node] = true;
    RESERVE(stack->nodes, stack->room, stack->count + 1 + heads.count);
    stack->nodes[stack->count++] = NO_NODE;
    Node *const pushed = stack->nodes + stack->count;
    uint32_t count = 0;
    for (size_t at = 0; at < heads.count; at++) {
        pushed[count] = neighbour_at(network, heads, at);
        count += !visited[pushed[count]];
    }
    if (network.space && count > 1) count = sort_distinct(pushed, count); /* a graph's links are sorted already */
    for (uint32_t i = 0; i < count / 2; i++) {
        const Node kept = pushed[i];
        pushed[i] = pushed[count - 1 - i];
        pushed[count - 1 - i] = kept;
    }
    stack->count += count;
}

static Node *finishing_order(RankedNetwork network) {
    const uint32_t node_count = network.traits->node_count;
    Node *order = NEW_ZEROED(Node, node_count);
    bool *visited = NEW_ZEROED(bool, node_count);
    DepthFirstStack stack = {NEW(Node, 1), 0, 1};
    uint32_t finished = 0;
    for (Node root = 0; root < node_count; root++) {
        stack.nodes[stack.count++] = root;
        while (stack.count) {
            const Node top = stack.nodes[stack.count - 1];
            if (top == NO_NODE) {
                stack.count -= 2;
                order[finished++] = stack.nodes[stack.count];
            } else if (visited[top]) {
                stack.count--;
            } else {
                enter_node(network, &stack, visited);
            }
        }
    }
    assert(finished == node_count);
    RELEASE(stack.nodes, visited);
    return order;
}

/* Adds a node's unlabelled neighbours to the current component and to the queue, whose new size it returns. */
static inline uint32_t label_neighbours(RankedNetwork network, Neighbours neighbours, Components *components,
                                        Node *queue, uint32_t size) {
    for (size_t at = 0; at < neighbours.count; at++) {
        const Node node = neighbour_at(network, neighbours, at);
        if (components->of_node[node] != NO_NODE) continue;
        assert(size < network.traits->node_count);
        components->of_node[node] = components->count;
        queue[size++] = node;
    }
    return size;
}

static Components find_components(RankedNetwork network, bool strong) {
    const uint32_t node_count = network.traits->node_count;
    const bool both_directions = !strong && network.traits->directed;
    Components components = {.of_node = NEW(uint32_t, node_count), .sizes = NEW(uint32_t, node_count)};
    memset(components.of_node, 0xFF, node_count * sizeof *components.of_node);
    Node *order = strong ? finishing_order(network) : NULL, *queue = NEW(Node, node_count);
    for (uint32_t i = 0; i < node_count; i++) {
        const Node root = strong ? order[node_count - 1 - i] : i;
        if (components.of_node[root] != NO_NODE) continue;
        components.of_node[root] = components.count;
        queue[0] = root;
        uint32_t size = 1;
        for (uint32_t done = 0; done < size; done++) {
            size = label_neighbours(network, neighbours_of(network, BACKWARD, queue[done]), &components, queue, size);
            if (both_directions)
                size =
                    label_neighbours(network, neighbours_of(network, FORWARD, queue[done]), &components, queue, size);
        }
        components.sizes[components.count++] = size;
    }
    RELEASE(order, queue);
    return components;
}

/* Flattened, so that the loops over a graph do not test for a space. */
__attribute__((flatten)) Components components_find(const Graph *graph, bool strong) {
    return find_components((RankedNetwork){&graph->traits, graph, NULL}, strong);
}

__attribute__((nonnull)) Components components_find_in_space(const Space *space) {
    assert(space->traits.kind == SPACE_NETWORK);
    return find_components((RankedNetwork){&space->traits, NULL, space}, true);
}

void components_free(Components *components) {
    RELEASE(components->of_node, components->sizes);
}
