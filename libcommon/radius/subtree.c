#include "libcommon/radius/subtree.h"

typedef struct {
    Node node;
    uint32_t parent;
    double length;
} Twig;

typedef struct {
    Twig *twigs;
    size_t count, room;
} Twigs;

static void add_twig(Twigs *list, Twig twig) {
    RESERVE(list->twigs, list->room, list->count + 1);
    list->twigs[list->count++] = twig;
}

static Twigs reached_in_preorder(const Space *space, const Search *search, Node root) {
    Twigs order = {0}, stack = {0};
    RESERVE(order.twigs, order.room, search ? search->settled_count : space->traits.node_count);
    add_twig(&stack, (Twig){root, 0, 0});
    while (stack.count) {
        const Twig twig = stack.twigs[--stack.count];
        const uint32_t position = (uint32_t)order.count;
        add_twig(&order, twig);
        const Node parent = order.twigs[twig.parent].node;
        const Arcs arcs = space_arcs(space, FORWARD, twig.node);
        for (uint32_t at = 0; at < arcs.count; at++) {
            const Node child = arcs.arcs[at].head;
            if (child != parent && (!search || isfinite(search_distance(search, child))))
                add_twig(&stack, (Twig){child, position, arc_length(arcs, at)});
        }
    }
    release(stack.twigs);
    return order;
}

/* How many positions each one keeps, itself included, once the branches that lead to nobody are cut. */
static uint32_t *kept_sizes(const Siting *siting, const Twigs *order) {
    const Problem *problem = siting->problem;
    uint32_t *sizes = NEW_ZEROED(uint32_t, order->count);
    for (size_t i = order->count; i-- > 1;) {
        const Twig *twig = &order->twigs[i];
        sizes[i] += sizes[i] || node_set_has(siting->customers, twig->node) ||
                    (problem->restricted && problem_may_open(problem, twig->node));
        sizes[twig->parent] += sizes[i];
    }
    sizes[0]++;
    return sizes;
}

Subtree subtree_from(const Siting *siting, Search *search) {
    const Problem *problem = siting->problem;
    const NodeList candidates = problem->candidates;
    Visit visit;
    for (uint32_t i = 0; search && i < candidates.count; i++)
        while (isinf(search_distance(search, candidates.nodes[i])) && search_next(search, &visit)) continue;
    const Node root = problem->restricted ? candidates.nodes[0] : problem->demand.nodes[0];
    const Twigs order = reached_in_preorder(problem->space, search, root);
    uint32_t *const sizes = kept_sizes(siting, &order), *const positions = sizes;
    const uint32_t count = sizes[0];
    Subtree tree = {
        0, NEW(Node, count), NEW(uint32_t, count), NEW(uint32_t, count), NEW(double, count), siting->objective};
    tree.objective.pulls = NEW(double, count);
    tree.objective.count = count;
    for (size_t i = 0; i < order.count; i++) {
        if (!sizes[i]) continue;
        const Twig *twig = &order.twigs[i];
        const uint32_t at = tree.count++, customer = node_set_find(siting->customers, twig->node);
        tree.ends[at] = at + sizes[i];
        positions[i] = at;
        tree.nodes[at] = twig->node;
        tree.parents[at] = positions[twig->parent];
        tree.lengths[at] = twig->length;
        tree.objective.pulls[at] = customer == NO_NODE ? 0 : siting->objective.pulls[customer];
    }
    release(sizes);
    release(order.twigs);
    return tree;
}

void subtree_free(Subtree *tree) {
    void *const arrays[] = {tree->nodes, tree->parents, tree->ends, tree->lengths, tree->objective.pulls};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) release(arrays[i]);
}

void subtree_add_steps(const Subtree *tree, uint32_t source, const double *steps, double *sums) {
    sums[source] = 0;
    for (uint32_t at = source; at; at = tree->parents[at]) sums[tree->parents[at]] = sums[at] + steps[at];
    for (uint32_t at = 1; at < tree->count; at++)
        if (!subtree_holds(tree, at, source)) sums[at] = sums[tree->parents[at]] + steps[at];
}
