/* How an instance finds its distances once its candidates are generated, and the sites in play are few among many
 * nodes. */
#ifndef GM_BALLS_INDEX_H
#define GM_BALLS_INDEX_H

#include "libcommon/hierarchy/targets.h"
#include "libcommon/pmedian/instance.h"

struct InstanceIndex {
    bool has_few_sites;         /* the space is a network, and balls may be filled by searches from their sites */
    const Hierarchy *hierarchy; /* or NULL */
    Targets customers;          /* in the hierarchy */
    double search_work;         /* the nodes that a search from a customer settles up to its second-nearest site */
};

/* Until this is called, every distance comes from a walk out from a customer. `hierarchy` may be NULL. */
void instance_use_index(const Instance *instance, const Hierarchy *hierarchy, double search_work);

/* Whether one pass through the hierarchy to these targets is quicker than so many searches. */
static inline bool index_is_quicker(const InstanceIndex *index, const Targets *targets, uint32_t searches) {
    return index->hierarchy && targets_work(targets) <= searches * index->search_work;
}

/* The caller frees the targets, which are in the order of the sites. Needs a hierarchy. */
Targets targets_of_sites(const Instance *instance, const uint32_t *sites, uint32_t count);

/* Each customer's distance to the nearest of the nodes, for a rank of 0, or to the second-nearest, for a rank of 1, by
 * way of the hierarchy. NULL where a search would be quicker. The caller releases the array. */
double *indexed_distances(const Instance *instance, NodeList nodes, uint32_t rank);

/* What each customer pays at its second-nearest site in a choice, with the distance multiplied by `stretch`, and at
 * most its fallback cost. For networks. The caller releases the array. */
double *second_nearest_costs(const Instance *instance, const uint32_t *choice, uint32_t count, double stretch);

#endif
