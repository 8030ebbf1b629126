#include "libcommon/radius/subtree.h"

#include <assert.h>

typedef struct {
    Node node;
    uint32_t parent;
    double length;
} PreorderNode;

typedef struct {
    PreorderNode *entries;
    size_t count, room;
} PreorderList;

static void append(PreorderList *list, PreorderNode entry) {
    RESERVE(list->entries, list->room, list->count + 1);
    list->entries[list->count++] = entry;
}

static PreorderList reached_in_preorder(const Space *space, const Search *search, Node root) {
    PreorderList order = {0}, stack = {0};
    RESERVE(order.entries, order.room, search ? search->settled_count : space->traits.node_count);
    append(&stack, (PreorderNode){root, 0, 0});
    while (stack.count) {
        const PreorderNode entry = stack.entries[--stack.count];
        const uint32_t position = (uint32_t)order.count;
        append(&order, entry);
        const Node parent = order.entries[entry.parent].node;
        const Arcs arcs = space_arcs(space, FORWARD, entry.node);
        for (uint32_t at = 0; at < arcs.count; at++) {
            const Node child = arcs.arcs[at].head;
            if (child != parent && (!search || isfinite(search_distance(search, child))))
                append(&stack, (PreorderNode){child, position, arc_length(arcs, at)});
        }
    }
    release(stack.entries);
    return order;
}

/* The size of each position's subtree, once the branches without a customer or a listed candidate are removed. */
static uint32_t *kept_sizes(const RadiusIncumbent *incumbent, const PreorderList *order) {
    const Problem *problem = incumbent->problem;
    uint32_t *sizes = NEW_ZEROED(uint32_t, order->count);
    for (size_t i = order->count; i-- > 1;) {
        const PreorderNode *entry = &order->entries[i];
        sizes[i] += sizes[i] || node_set_has(incumbent->customers, entry->node) ||
                    (problem->restricted && problem_may_open(problem, entry->node));
        sizes[entry->parent] += sizes[i];
    }
    sizes[0]++;
    return sizes;
}

Subtree subtree_from(const RadiusIncumbent *incumbent, Search *search) {
    const Problem *problem = incumbent->problem;
    const NodeList candidates = problem->candidates;
    Visit visit;
    for (uint32_t i = 0; search && i < candidates.count; i++)
        while (isinf(search_distance(search, candidates.nodes[i])) && search_next(search, &visit)) continue;
    const Node root = problem->restricted ? candidates.nodes[0] : problem->demand.nodes[0];
    const PreorderList order = reached_in_preorder(problem->space, search, root);
    uint32_t *const sizes = kept_sizes(incumbent, &order), *const positions = sizes;
    const uint32_t count = sizes[0];
    Subtree tree = {
        0, NEW(Node, count), NEW(uint32_t, count), NEW(uint32_t, count), NEW(double, count), incumbent->objective};
    tree.objective.weights = NEW(double, count);
    tree.objective.count = count;
    for (size_t i = 0; i < order.count; i++) {
        if (!sizes[i]) continue;
        const PreorderNode *entry = &order.entries[i];
        const uint32_t at = tree.count++, customer = node_set_find(incumbent->customers, entry->node);
        tree.ends[at] = at + sizes[i];
        positions[i] = at;
        tree.nodes[at] = entry->node;
        tree.parents[at] = positions[entry->parent];
        tree.lengths[at] = entry->length;
        tree.objective.weights[at] = customer == NO_NODE ? 0 : incumbent->objective.weights[customer];
    }
    assert(tree.count == count);
    RELEASE(sizes, order.entries);
    return tree;
}

void subtree_free(Subtree *tree) {
    RELEASE(tree->nodes, tree->parents, tree->ends, tree->lengths, tree->objective.weights);
}

void subtree_add_steps(const Subtree *tree, uint32_t source, const double *steps, double *sums) {
    assert(source < tree->count);
    sums[source] = 0;
    for (uint32_t at = source; at; at = tree->parents[at]) sums[tree->parents[at]] = sums[at] + steps[at];
    for (uint32_t at = 1; at < tree->count; at++)
        if (!subtree_holds(tree, at, source)) sums[at] = sums[tree->parents[at]] + steps[at];
}
