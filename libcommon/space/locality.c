/* A network is cut into breadth-first balls, each ending with its block and the next starting at the oldest
 * node left over at a rim. Points follow the leaves of their k-d tree. A cost table has no neighbours. */
#include "libcommon/space/locality.h"

#include "libcommon/space/point_index.h"

enum { UNSEEN, AT_RIM, PLACED };

typedef struct {
    uint8_t *state;
    Node *order, *rim;
    uint32_t placed, block_end, rim_size;
} Growth;

static void place(Growth *growth, Node v) {
    growth->state[v] = PLACED;
    growth->order[growth->placed++] = v;
}

static void place_neighbours(Growth *growth, const Adjacency *adjacency, Node v) {
    for (size_t at = adjacency->first[v]; at < adjacency->first[v + 1]; at++) {
        const Node head = adjacency->links[at].head;
        if (growth->state[head] == PLACED) continue;
        if (growth->placed < growth->block_end) {
            place(growth, head);
        } else if (growth->state[head] == UNSEEN) {
            growth->state[head] = AT_RIM;
            growth->rim[growth->rim_size++] = head;
        }
    }
}

static Node *network_order(const Graph *graph, uint32_t block_size) {
    const uint32_t node_count = graph->traits.node_count;
    Growth growth = {
        .state = NEW_ZEROED(uint8_t, node_count), .order = NEW(Node, node_count), .rim = NEW_ZEROED(Node, node_count)};
    for (uint32_t next_root = 0, next_rim = 0; growth.placed < node_count;) {
        const Node seed = next_rim < growth.rim_size ? growth.rim[next_rim++] : next_root++;
        if (growth.state[seed] == PLACED) continue;
        uint32_t done = growth.placed;
        growth.block_end = (done / block_size + 1) * block_size;
        for (place(&growth, seed); done < growth.placed; done++) {
            place_neighbours(&growth, &graph->out, growth.order[done]);
            if (graph->traits.directed) place_neighbours(&growth, &graph->in, growth.order[done]);
        }
    }
    release(growth.state);
    release(growth.rim);
    return growth.order;
}

static Node *points_order(const Graph *graph) {
    const uint32_t node_count = graph->traits.node_count;
    Point *points = NEW(Point, node_count);
    for (Node rank = 0; rank < node_count; rank++) points[rank] = draft_point(&graph->draft, graph->draft_node[rank]);
    PointIndex *index = point_index_build(points, node_count, graph->traits.metric);
    Node *order = NEW(Node, node_count);
    for (uint32_t at = 0; at < index->count; at++) order[at] = index->spots[at].item;
    point_index_free(index);
    release(points);
    return order;
}

Node *locality_order(const Graph *graph, uint32_t block_size) {
    if (graph->traits.kind == SPACE_NETWORK) return network_order(graph, block_size);
    if (graph->traits.kind == SPACE_POINTS) return points_order(graph);
    Node *order = NEW(Node, graph->traits.node_count);
    for (Node rank = 0; rank < graph->traits.node_count; rank++) order[rank] = rank;
    return order;
}
