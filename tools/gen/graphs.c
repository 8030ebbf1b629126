#include "tools/gen/generate.h"

#include "formats/io/number.h"
#include "libcommon/base/union_find.h"
#include "libcommon/search/walk.h"

#include <assert.h>

/* Points lie in a square with about this distance between neighbours. */
static const double SPACING = 500;
/* A geometric graph joins each point to this many of its nearest. */
enum { GEOMETRIC_NEIGHBOURS = 3 };

typedef struct {
    Draft *draft;
    Random random;
    Range lengths;
    uint64_t sizes[2];
} GraphGenerator;

double draw_from(Random *random, Range range) {
    assert(range.low <= range.high);
    if (range.whole) return range.low + (double)random_below(random, (uint64_t)(range.high - range.low) + 1);
    return range.low + random_unit(random) * (range.high - range.low);
}

/* Node i of the draft is named i + 1. */
static uint32_t add_nodes(GraphGenerator *generator, uint64_t count) {
    if (count > MOST_NODES) usage_error("a graph may have at most %u nodes", MOST_NODES);
    for (uint64_t number = 1; number <= count; number++) draft_numbered_node(generator->draft, number);
    return (uint32_t)count;
}

static void join(GraphGenerator *generator, Node a, Node b) {
    draft_add_edge(generator->draft, a, b, draw_from(&generator->random, generator->lengths));
}

static void make_grid(GraphGenerator *generator) {
    const uint32_t columns = (uint32_t)generator->sizes[1];
    const uint32_t count = add_nodes(generator, generator->sizes[0] * columns);
    for (Node node = 0; node < count; node++) {
        const uint32_t row = node / columns, column = node % columns;
        draft_set_point(generator->draft, node, (Point){column, row});
        if (column + 1 < columns) join(generator, node, node + 1);
        if (node + columns < count) join(generator, node, node + columns);
    }
}

static void make_tree(GraphGenerator *generator) {
    const uint32_t count = add_nodes(generator, generator->sizes[0]);
    for (Node node = 1; node < count; node++) join(generator, (Node)random_below(&generator->random, node), node);
}

/* Adds the pair to an open-addressed set, and says whether it was new. */
static bool add_pair(uint64_t *slots, size_t slot_count, Node a, Node b) {
    assert(a != b); /* so no pair is 0, which marks an empty slot */
    const uint64_t pair = (uint64_t)MAX(a, b) << 32 | MIN(a, b);
    size_t at = random_next(&(Random){pair}) % slot_count;
    while (slots[at] && slots[at] != pair) at = (at + 1) % slot_count;
    const bool is_new = !slots[at];
    slots[at] = pair;
    return is_new;
}

/* A random tree keeps it connected; the other edges join random pairs. */
static void make_random(GraphGenerator *generator) {
    const uint64_t nodes = generator->sizes[0], edges = generator->sizes[1], most = nodes * (nodes - 1) / 2;
    if (edges + 1 < nodes || edges > most)
        usage_error("%llu connected nodes take from %llu to %llu edges", (unsigned long long)nodes,
                    (unsigned long long)nodes - 1, (unsigned long long)most);
    make_tree(generator);
    const EdgeList *made = &generator->draft->two_way;
    const size_t slot_count = 2 * edges + 1;
    uint64_t *slots = NEW_ZEROED(uint64_t, slot_count);
    for (size_t i = 0; i < made->count; i++) add_pair(slots, slot_count, made->edges[i].tail, made->edges[i].head);
    while (made->count < edges) {
        const Node a = (Node)random_below(&generator->random, nodes), b = (Node)random_below(&generator->random, nodes);
        if (a != b && add_pair(slots, slot_count, a, b)) join(generator, a, b);
    }
    release(slots);
}

static uint32_t scatter(GraphGenerator *generator) {
    const uint32_t count = add_nodes(generator, generator->sizes[0]);
    const uint64_t side = (uint64_t)(SPACING * sqrt(count));
    for (Node node = 0; node < count; node++) {
        const double x = (double)random_below(&generator->random, side);
        draft_set_point(generator->draft, node, (Point){x, (double)random_below(&generator->random, side)});
    }
    return count;
}

static void make_points(GraphGenerator *generator) {
    generator->draft->traits.kind = SPACE_POINTS;
    scatter(generator);
}

/* With --lengths, an edge as long as the spacing gets the middle of the range, and the rest are in proportion. */
static void join_points(GraphGenerator *generator, Node *parents, Node a, Node b) {
    const Range range = generator->lengths;
    const Point *points = generator->draft->coordinates;
    const double fraction = fmin(metric_distance(METRIC_EUCLIDEAN, points[a], points[b]) / (2 * SPACING), 1);
    const double length = range.low + fraction * (range.high - range.low);
    draft_add_edge(generator->draft, a, b, range.whole ? rint(length) : length);
    union_find_join(parents, a, b);
}

/* Each point joins its nearest few. Separate components are then joined wherever two of their points are consecutive in
 * the k-d tree. */
static void make_geometric(GraphGenerator *generator) {
    const uint32_t count = scatter(generator);
    PointIndex *index = point_index_build(generator->draft->coordinates, count, METRIC_EUCLIDEAN);
    Node *parents = union_find_new(count);
    PointWalk walk = {0};
    for (uint32_t at = 0; at < count; at++) {
        const Node node = index->spots[at].item;
        point_walk_start(&walk, index, generator->draft->coordinates[node]);
        Visit visit;
        for (int joined = 0; joined <= GEOMETRIC_NEIGHBOURS && point_walk_next(&walk, &visit); joined++)
            join_points(generator, parents, node, visit.node);
    }
    for (uint32_t at = 1; at < count; at++) {
        const Node a = index->spots[at - 1].item, b = index->spots[at].item;
        if (union_find_root(parents, a) != union_find_root(parents, b)) join_points(generator, parents, a, b);
    }
    heap_free(&walk.heap);
    release(parents);
    point_index_free(index);
}

void generate_graph(const Options *options, Draft *draft) {
    static const char *const names[] = {"grid", "random", "tree", "geometric", "points", "queries", NULL};
    static const struct {
        void (*make)(GraphGenerator *generator);
        size_t size_count;
        const char *operands;
    } kinds[] = {{make_grid, 2, "ROWS COLUMNS"},
                 {make_random, 2, "NODES EDGES"},
                 {make_tree, 1, "NODES"},
                 {make_geometric, 1, "NODES"},
                 {make_points, 1, "NODES"}};
    const Words operands = options->operands;
    const size_t kind = choose("the first operand", operands.items[0], names);
    assert(kind < COUNT_OF(kinds)); /* "queries" is named only for the message */
    if (operands.count != 1 + kinds[kind].size_count) usage_error("%s takes %s", names[kind], kinds[kind].operands);
    GraphGenerator generator = {draft, random_stream(options->seed, 0), options->lengths, {0}};
    for (size_t i = 0; i < kinds[kind].size_count; i++) {
        uint64_t *const size = &generator.sizes[i];
        const bool may_be_zero = i == 1 && kinds[kind].make == make_random;
        if (!parse_count(name_from(operands.items[1 + i]), size) || *size > MOST_EDGES || (!*size && !may_be_zero))
            usage_error("\"%s\" is not a size from 1 to %u", operands.items[1 + i], MOST_EDGES);
    }
    kinds[kind].make(&generator);
}
