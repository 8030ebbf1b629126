#include "libcommon/hierarchy/build.h"

#include "libcommon/base/threads.h"

/* Estimates of the memory in use: while ordering, for each node and arc; and after it, for each node, and for each
 * shortcut and direction. */
enum { ORDERING_NODE_BYTES = 80, ORDERING_ARC_BYTES = 24, TREE_NODE_BYTES = 64, SHORTCUT_BYTES = 28 };

size_t ordering_bytes(const Traits *traits) {
    return (size_t)traits->node_count * ORDERING_NODE_BYTES +
           traits->arc_count * table_count(traits) * ORDERING_ARC_BYTES;
}

/* Counts each node's arcs to higher nodes, in either direction, at both their ends; or, once there are `heads`, lists
 * them. Taking each pair from one end keeps the lists symmetric, which METIS relies on. */
static void add_neighbours(BareGraph *graph, const Space *space, int32_t *next) {
    Node *last_tail = NEW_ZEROED(Node, graph->count);
    for (Node tail = 0; tail < graph->count; tail++)
        for (Direction direction = FORWARD; direction < table_count(&space->traits); direction++) {
            const Arcs arcs = space_arcs(space, direction, tail);
            for (uint32_t at = 0; at < arcs.count; at++) {
                const Node head = arcs.arcs[at].head;
                if (head <= tail || last_tail[head] == tail + 1) continue;
                last_tail[head] = tail + 1;
                if (graph->heads) graph->heads[next[tail]] = (int32_t)head, graph->heads[next[head]] = (int32_t)tail;
                next[tail]++;
                next[head]++;
            }
        }
    release(last_tail);
}

static BareGraph list_neighbours(const Space *space) {
    BareGraph graph = {space->traits.node_count, NEW_ZEROED(int32_t, (size_t)space->traits.node_count + 1), NULL};
    space_preload(space, SECTION_ARCS_OUT);
    space_preload(space, SECTION_ARCS_IN);
    add_neighbours(&graph, space, graph.first + 1);
    for (Node node = 0; node < graph.count; node++) graph.first[node + 1] += graph.first[node];
    graph.heads = NEW(int32_t, (size_t)graph.first[graph.count]);
    int32_t *next = duplicate(graph.first, graph.count, sizeof *next);
    add_neighbours(&graph, space, next);
    release(next);
    return graph;
}

static BuildOutcome find_shortcuts(Elimination *elimination, const BareGraph *graph, const Node *given, Run *run) {
    if (!given && has_dense_minor(graph)) return BUILD_NO_SEPARATORS;
    Node *order = given ? NULL : NEW(Node, graph->count);
    BuildOutcome outcome = given ? BUILD_DONE : order_by_dissection(graph, run, order);
    if (outcome == BUILD_DONE && !eliminate(elimination, graph, given ? given : order)) outcome = BUILD_NO_SEPARATORS;
    release(order);
    return outcome;
}

typedef struct {
    const Elimination *elimination;
    Hierarchy *hierarchy;
} Packing;

/* The lengths that go in one of a node's two lists, or NULL for an empty list. */
static const double *list_lengths(const Elimination *elimination, Direction direction, uint32_t position, bool second) {
    if (!second) return elimination->lengths[direction];
    return elimination->nodes[position].is_cell ? elimination->crossing[direction] : NULL;
}

/* Fills the table for these positions, unless it is NULL, and returns its number of entries. */
static size_t pack_table(const Packing *packing, Direction direction, uint32_t start, uint32_t count,
                         ShortcutTable *table, double *longest) {
    const Elimination *elimination = packing->elimination;
    const double scale = safe_label_scale(&packing->hierarchy->space->traits);
    size_t size = 0;
    for (uint32_t list = 0; list < 2 * count; list++) {
        const uint32_t position = start + list / 2;
        const double *lengths = list_lengths(elimination, direction, position, list % 2);
        if (table) table->first[list] = (uint32_t)size;
        for (size_t at = elimination->first[position]; lengths && at < elimination->first[position + 1]; at++) {
            if (isinf(lengths[at])) continue;
            if (table) table_set(table, size, elimination->nodes[elimination->heads[at]].depth, lengths[at], scale);
            *longest = MAX(*longest, lengths[at]);
            size++;
        }
    }
    if (table) table->first[2 * (size_t)count] = (uint32_t)size;
    return size;
}

static void pack_block(void *context, size_t number, uint32_t worker) {
    const Packing *packing = context;
    const Elimination *elimination = packing->elimination;
    const Space *space = packing->hierarchy->space;
    const uint32_t start = (uint32_t)number << space->block_shift;
    const uint32_t count = MIN(elimination->count - start, 1U << space->block_shift);
    (void)worker;
    size_t sizes[2] = {0};
    double longest = 0;
    for (Direction direction = FORWARD; direction < table_count(&space->traits); direction++)
        sizes[direction] = pack_table(packing, direction, start, count, NULL, &longest);
    HierarchyBlock *block = hierarchy_block_new(&space->traits, count, sizes, longest);
    block->height = elimination->height;
    memcpy(block->nodes, elimination->nodes + start, count * sizeof *block->nodes);
    for (Direction direction = FORWARD; direction < table_count(&space->traits); direction++)
        pack_table(packing, direction, start, count, &block->tables[direction], &longest);
    packing->hierarchy->blocks[number] = block;
    packing->hierarchy->position_blocks[number] = duplicate(elimination->positions + start, count, sizeof(uint32_t));
}

static Hierarchy *pack(const Elimination *elimination, const Space *space, size_t building_bytes) {
    Hierarchy *hierarchy = NEW(Hierarchy, 1);
    *hierarchy = (Hierarchy){.space = space,
                             .height = elimination->height,
                             .scale = label_scale(&space->traits),
                             .is_exact = labels_are_exact(&space->traits),
                             .blocks = allocate_zeroed(space_block_count(space), sizeof *hierarchy->blocks),
                             .position_blocks = allocate_zeroed(space_block_count(space), sizeof *hierarchy->blocks),
                             .building_bytes = building_bytes};
    parallel_for(space_block_count(space), pack_block, &(Packing){elimination, hierarchy});
    return hierarchy;
}

static void elimination_free(Elimination *elimination) {
    RELEASE(elimination->nodes, elimination->positions, elimination->first, elimination->heads);
    for (Direction direction = FORWARD; direction <= BACKWARD; direction++) {
        RELEASE(elimination->lengths[direction], elimination->crossing[direction]);
    }
}

BuildOutcome hierarchy_build(const Space *space, Run *run, const Node *order, Hierarchy **built) {
    const Traits *traits = &space->traits;
    assert(traits->kind == SPACE_NETWORK);
    *built = NULL;
    size_t bytes = ordering_bytes(traits);
    if (traits->arc_count * table_count(traits) > INT32_MAX || bytes > run_memory_left(run)) return BUILD_TOO_LARGE;
    BareGraph graph = list_neighbours(space);
    Elimination elimination = {0};
    BuildOutcome outcome = find_shortcuts(&elimination, &graph, order, run);
    if (outcome == BUILD_DONE) {
        bytes = MAX(bytes, (size_t)graph.count * TREE_NODE_BYTES +
                               elimination.first[graph.count] * table_count(traits) * SHORTCUT_BYTES);
        if (bytes > run_memory_left(run)) outcome = BUILD_TOO_LARGE;
    }
    if (outcome == BUILD_DONE) list_higher_neighbours(&elimination, &graph);
    RELEASE(graph.first, graph.heads);
    if (outcome == BUILD_DONE && !customize(&elimination, space, run)) outcome = BUILD_STOPPED;
    if (outcome == BUILD_DONE) *built = pack(&elimination, space, bytes);
    elimination_free(&elimination);
    return outcome;
}

BuildOutcome hierarchy_build_whole(const Space *space, const Node *order, Hierarchy **built) {
    Run run;
    run_begin(&run, &(Limits){.time_limit = INFINITY, .memory = SIZE_MAX});
    const BuildOutcome outcome = hierarchy_build(space, &run, order, built);
    run_end(&run);
    return outcome;
}

void hierarchy_free(Hierarchy *hierarchy) {
    if (!hierarchy) return;
    for (uint32_t number = 0; number < space_block_count(hierarchy->space); number++) {
        RELEASE(hierarchy->blocks[number], hierarchy->position_blocks[number]);
    }
    RELEASE(hierarchy->blocks, hierarchy->position_blocks, hierarchy);
}
