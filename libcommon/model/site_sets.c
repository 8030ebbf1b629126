#include "libcommon/model/site_sets.h"

NodeList take_nodes(NodeSet *set) {
    const NodeList nodes = node_list_clone(set_nodes(set));
    node_set_return(set);
    return nodes;
}

NodeSet *add_nodes(NodeSet *set, NodeList nodes, uint32_t most) {
    for (uint32_t i = 0; i < nodes.count && set->count < most; i++) node_set_add(set, nodes.nodes[i]);
    return set;
}

NodeSet *fixed_sites_and(const Problem *problem, NodeList others, uint32_t most) {
    return add_nodes(node_set_of(problem->space, problem->fixed.nodes, problem->fixed.count), others, most);
}

void make_up_sites(const Problem *problem, NodeSet *set, uint32_t wanted) {
    for (uint32_t i = 0; set->count < wanted; i++)
        node_set_add(set, problem->restricted ? problem->candidates.nodes[i] : i);
}

NodeSet *candidates_among(const Problem *problem, NodeList nodes) {
    NodeSet *const set = node_set_borrow(problem->space);
    for (uint32_t i = 0; i < nodes.count; i++)
        if (problem_may_open(problem, nodes.nodes[i])) node_set_add(set, nodes.nodes[i]);
    return set;
}

NodeList list_candidates(const Problem *problem) {
    if (count_all_sites(problem) == problem->fixed.count) return (NodeList){NEW(Node, 0), 0};
    if (problem->restricted) return node_list_clone(problem->candidates);
    NodeList list = {NEW(Node, problem->space->traits.node_count), 0};
    for (Node node = 0; node < problem->space->traits.node_count; node++)
        if (problem_may_open(problem, node)) list.nodes[list.count++] = node;
    return list;
}
