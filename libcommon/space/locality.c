/* A network is cut into breadth-first clusters. Each ends where its block is full, and the next starts at the oldest
 * node left on a frontier. Points follow the leaves of their k-d tree. A cost table keeps the order of its names. */
#include "libcommon/space/locality.h"

#include "libcommon/space/point_index.h"

enum { UNSEEN, ON_FRONTIER, PLACED };

typedef struct {
    uint8_t *state;
    Node *order, *frontier;
    uint32_t placed, block_end, frontier_size;
} Clustering;

static void place(Clustering *clustering, Node v) {
    clustering->state[v] = PLACED;
    clustering->order[clustering->placed++] = v;
}

static void place_neighbours(Clustering *clustering, const Adjacency *adjacency, Node v) {
    for (size_t at = adjacency->first[v]; at < adjacency->first[v + 1]; at++) {
        const Node head = adjacency->links[at].head;
        if (clustering->state[head] == PLACED) continue;
        if (clustering->placed < clustering->block_end) {
            place(clustering, head);
        } else if (clustering->state[head] == UNSEEN) {
            clustering->state[head] = ON_FRONTIER;
            clustering->frontier[clustering->frontier_size++] = head;
        }
    }
}

static Node *network_order(const Graph *graph, uint32_t block_size) {
    const uint32_t node_count = graph->traits.node_count;
    Clustering clustering = {.state = NEW_ZEROED(uint8_t, node_count),
                             .order = NEW(Node, node_count),
                             .frontier = NEW_ZEROED(Node, node_count)};
    for (uint32_t next_root = 0, next_frontier = 0; clustering.placed < node_count;) {
        const Node seed = next_frontier < clustering.frontier_size ? clustering.frontier[next_frontier++] : next_root++;
        if (clustering.state[seed] == PLACED) continue;
        uint32_t done = clustering.placed;
        clustering.block_end = (done / block_size + 1) * block_size;
        for (place(&clustering, seed); done < clustering.placed; done++) {
            place_neighbours(&clustering, &graph->out, clustering.order[done]);
            if (graph->traits.directed) place_neighbours(&clustering, &graph->in, clustering.order[done]);
        }
    }
    RELEASE(clustering.state, clustering.frontier);
    return clustering.order;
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
