/* Putting together lists and sets of a problem's sites. The caller releases each list, and returns each set. */
#ifndef GM_MODEL_SITE_SETS_H
#define GM_MODEL_SITE_SETS_H

#include "libcommon/model/problem.h"
#include "libcommon/search/node_set.h"

/* The set's own array, which is not to be released. */
static inline NodeList set_nodes(const NodeSet *set) {
    return (NodeList){set->nodes, set->count};
}

/* A copy of the set's nodes, for which it is returned to its pool. */
NodeList take_nodes(NodeSet *set);
/* Adds the nodes in their order while the set has fewer than `most`, and passes the set on. */
NodeSet *add_nodes(NodeSet *set, NodeList nodes, uint32_t most);

/* The fixed sites, and then the others while there are fewer than `most`. */
NodeSet *fixed_sites_and(const Problem *problem, NodeList others, uint32_t most);
/* Adds any candidates to such a set, until it has `wanted`. */
void make_up_sites(const Problem *problem, NodeSet *set, uint32_t wanted);
/* Those of the nodes that may open and are not fixed. */
NodeSet *candidates_among(const Problem *problem, NodeList nodes);
/* All such nodes; but none where the fixed sites are all of p. */
NodeList list_candidates(const Problem *problem);

/* How many those and the fixed sites are. */
static inline uint32_t count_all_sites(const Problem *problem) {
    return problem->p != FREE_P && problem->p == problem->fixed.count ? problem->p : problem_site_count(problem);
}

#endif
