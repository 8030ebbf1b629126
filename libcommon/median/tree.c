/* Goldman's rule, in linear time: stepping into a branch pays only if the branch holds over half of the weight, so
 * the best node is the deepest one whose subtree does. Seen from there, each step outward adds the edge's length
 * times (the weight behind - the weight ahead), which prices every candidate in one more pass. */
#include "libcommon/median/hunt.h"

typedef struct {
    uint32_t parent;
    double length; /* of the edge to the parent */
    double weight; /* of the subtree */
} Branch;

typedef struct {
    NodeSet *nodes; /* parents before children */
    Branch *branches;
    size_t room;
} Tree;

static double weight_at(const Hunt *hunt, Node node) {
    const uint32_t j = node_set_find(hunt->customers, node);
    return j == NO_NODE ? 0 : hunt->problem->demand.weights[j];
}

/* Hangs the tree from the root, as far down as the customers or all of it, and returns the root's cost. */
static double hang(const Hunt *hunt, Tree *tree, Node root, bool whole) {
    NodeSet *const nodes = tree->nodes;
    node_set_clear(nodes);
    RESERVE(tree->branches, tree->room, 1);
    tree->branches[node_set_add(nodes, root)] = (Branch){0, 0, weight_at(hunt, root)};
    uint32_t met = node_set_has(hunt->customers, root);
    for (uint32_t parent = 0; parent < nodes->count && (whole || met < hunt->customers->count); parent++) {
        const Arcs arcs = space_arcs(hunt->problem->space, FORWARD, nodes->nodes[parent]);
        RESERVE(tree->branches, tree->room, (size_t)nodes->count + arcs.count);
        for (uint32_t at = 0; at < arcs.count; at++) {
            const Node child = arcs.arcs[at].head;
            if (node_set_has(nodes, child)) continue;
            tree->branches[node_set_add(nodes, child)] = (Branch){parent, arc_length(arcs, at), weight_at(hunt, child)};
            met += node_set_has(hunt->customers, child);
        }
    }
    double cost = 0;
    for (const Branch *branch = tree->branches + nodes->count - 1; branch > tree->branches; branch--) {
        tree->branches[branch->parent].weight += branch->weight;
        cost += branch->length * branch->weight;
    }
    hunt->run->settled += nodes->count;
    return cost;
}

static Node deepest_majority(const Tree *tree) {
    uint32_t at = tree->nodes->count - 1;
    while (at && !(2 * tree->branches[at].weight > tree->branches[0].weight)) at--;
    return tree->nodes->nodes[at];
}

/* For a whole tree hung from its best node. Turns each branch's length into its cost above the root's. */
static Node best_candidate(const Problem *problem, const Tree *tree) {
    Branch *const branches = tree->branches;
    Node best = problem->candidates.nodes[0];
    double least = INFINITY;
    for (uint32_t at = 1; at < tree->nodes->count; at++) {
        Branch *const branch = &branches[at];
        branch->length = branches[branch->parent].length + branch->length * (branches[0].weight - 2 * branch->weight);
        if (branch->length >= least || !problem_may_open(problem, tree->nodes->nodes[at])) continue;
        least = branch->length;
        best = tree->nodes->nodes[at];
    }
    return best;
}

void by_halving(Hunt *hunt) {
    const Problem *problem = hunt->problem;
    hunt->answer->approach = "half the weight, on a tree";
    Tree tree = {.nodes = node_set_borrow(problem->space)};
    hang(hunt, &tree, hunt_first_guess(hunt), false);
    Node site = deepest_majority(&tree);
    if (!problem_may_open(problem, site)) {
        hang(hunt, &tree, site, true);
        site = best_candidate(problem, &tree);
    }
    hunt_offer(hunt, site, hang(hunt, &tree, site, false));
    hunt_raise(hunt, INFINITY);
    release(tree.branches);
    node_set_return(tree.nodes);
}
