/* The elimination tree of an order, its postorder and cells, and the shortcuts that eliminating the nodes adds. */
#include "libcommon/hierarchy/build.h"

/* A hierarchy is refused where it has more shortcuts than this for each node, or more triangles than this times n^1.5,
 * which is how they grow on a map. A square grid, the worst of maps, has about 30 and 5. */
enum { MOST_SHORTCUTS_PER_NODE = 100 };
static const double MOST_TRIANGLES_FACTOR = 24;
/* This many triangles take a few milliseconds, and are always allowed. */
static const double FREE_TRIANGLES = 4e6;

/* The smallest cell. Smaller ones would prune more finely, but their boundaries cost as much as their nodes. */
enum { LEAST_CELL_SIZE = 16 };
/* A cell has at most this many eighths of the cell around it, so that nearly equal boundaries are not both stored. */
enum { MOST_CELL_EIGHTHS = 7 };

/* By rank in the order; Liu's algorithm, with path compression. */
static uint32_t *find_parents(const BareGraph *graph, const Node *order, uint32_t *ranks) {
    uint32_t *parents = NEW(uint32_t, graph->count), *tops = NEW(uint32_t, graph->count);
    for (uint32_t rank = 0; rank < graph->count; rank++) ranks[order[rank]] = rank;
    for (uint32_t rank = 0; rank < graph->count; rank++) {
        parents[rank] = tops[rank] = NO_NODE;
        for (int32_t at = graph->first[order[rank]]; at < graph->first[order[rank] + 1]; at++)
            for (uint32_t lower = ranks[graph->heads[at]], next = 0; lower < rank; lower = next) {
                next = tops[lower];
                tops[lower] = rank;
                if (next == NO_NODE) parents[lower] = rank;
            }
    }
    release(tops);
    return parents;
}

/* Siblings keep their order, so an order that is already a postorder stays as it is. */
static void number_in_postorder(Elimination *elimination, const Node *order, const uint32_t *parents) {
    const uint32_t count = elimination->count;
    /* Holds a subtree's size until its root is placed, and then the end of the range that its children have left. */
    uint32_t *room = NEW_ZEROED(uint32_t, count);
    for (uint32_t rank = 0; rank < count; rank++) {
        room[rank]++;
        if (parents[rank] != NO_NODE) room[parents[rank]] += room[rank];
    }
    uint32_t room_for_roots = count;
    for (uint32_t rank = count; rank--;) {
        const bool is_root = parents[rank] == NO_NODE;
        uint32_t *const end = is_root ? &room_for_roots : &room[parents[rank]];
        const uint32_t position = *end - 1, parent = is_root ? NO_NODE : elimination->positions[order[parents[rank]]];
        const uint32_t depth = is_root ? 0 : elimination->nodes[parent].depth + 1U;
        elimination->nodes[position] = (TreeNode){order[rank], parent, room[rank], depth & INT32_MAX, false};
        elimination->positions[order[rank]] = position;
        elimination->height = MAX(elimination->height, depth + 1);
        *end -= room[rank];
        room[rank] = position;
    }
    release(room);
}

/* A subtree without siblings only continues its parent's separator, and is no cell. */
static void choose_cells(Elimination *elimination) {
    uint32_t *cell_sizes = NEW(uint32_t, elimination->height); /* by depth: of the innermost cell or component */
    for (uint32_t position = elimination->count; position--;) {
        TreeNode *const node = &elimination->nodes[position];
        const uint64_t around = node->depth ? cell_sizes[node->depth - 1] : node->size;
        node->is_cell = node->depth && node->size >= LEAST_CELL_SIZE &&
                        node->size + 1 < elimination->nodes[node->parent].size &&
                        8 * (uint64_t)node->size <= MOST_CELL_EIGHTHS * around;
        cell_sizes[node->depth] = node->is_cell ? node->size : (uint32_t)around;
    }
    release(cell_sizes);
}

/* `head` is a higher neighbour of every node on the paths up to it from its lower neighbours in the graph. Advances
 * `next` for each such node, after writing `head` there if there are `heads`. Returns the sum of what `next` held. */
static double visit_lower_neighbours(const Elimination *elimination, const BareGraph *graph, uint32_t head,
                                     uint32_t *marks, size_t *next) {
    const Node node = elimination->nodes[head].node;
    size_t sum = 0;
    for (int32_t at = graph->first[node]; at < graph->first[node + 1]; at++)
        for (uint32_t tail = elimination->positions[graph->heads[at]]; tail < head && marks[tail] != head;
             tail = elimination->nodes[tail].parent) {
            marks[tail] = head;
            if (elimination->heads) elimination->heads[next[tail]] = head;
            sum += next[tail]++;
        }
    return (double)sum;
}

static bool count_shortcuts(Elimination *elimination, const BareGraph *graph) {
    const uint32_t count = elimination->count;
    const double most_triangles = FREE_TRIANGLES + MOST_TRIANGLES_FACTOR * pow(count, 1.5);
    size_t *const first = elimination->first = NEW_ZEROED(size_t, (size_t)count + 1);
    uint32_t *marks = NEW_ZEROED(uint32_t, count);
    double triangles = 0;
    for (uint32_t head = 0; head < count && triangles <= most_triangles; head++)
        triangles += visit_lower_neighbours(elimination, graph, head, marks, first + 1);
    release(marks);
    for (uint32_t position = 0; position < count; position++) first[position + 1] += first[position];
    return triangles <= FREE_TRIANGLES ||
           (triangles <= most_triangles && first[count] <= (size_t)MOST_SHORTCUTS_PER_NODE * count);
}

bool eliminate(Elimination *elimination, const BareGraph *graph, const Node *order) {
    elimination->count = graph->count;
    elimination->nodes = NEW_ZEROED(TreeNode, graph->count);
    elimination->positions = NEW(uint32_t, graph->count);
    uint32_t *parents = find_parents(graph, order, elimination->positions);
    number_in_postorder(elimination, order, parents);
    release(parents);
    choose_cells(elimination);
    return count_shortcuts(elimination, graph);
}

void list_higher_neighbours(Elimination *elimination, const BareGraph *graph) {
    elimination->heads = NEW(uint32_t, elimination->first[elimination->count]);
    size_t *next = duplicate(elimination->first, elimination->count, sizeof *next);
    uint32_t *marks = NEW_ZEROED(uint32_t, elimination->count);
    for (uint32_t head = 0; head < elimination->count; head++)
        visit_lower_neighbours(elimination, graph, head, marks, next);
    RELEASE(marks, next);
}
