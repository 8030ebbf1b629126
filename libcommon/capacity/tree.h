/* Branch and bound over a model, which can be left and resumed. In each round some explorers take the nodes of least
 * bound and search depth first, for a fixed amount of work. They meet only between rounds, so the result does not
 * depend on the threads. proof/tree.h gives a thread one node in a round; the nodes here are too cheap for that. */
#ifndef GM_CAPACITY_TREE_H
#define GM_CAPACITY_TREE_H

#include "libcommon/bound/open_list.h"
#include "libcommon/capacity/explorer.h"

typedef struct {
    const CapacityModel *model;
    Explorer *explorers;
    uint32_t explorer_count;
    OpenList waiting;
    size_t reserved; /* bytes */
    double work;
} CapacityTree;

void capacity_tree_open(CapacityTree *tree, const CapacityModel *model, const double *multipliers,
                        uint32_t explorer_count);
void capacity_tree_close(CapacityTree *tree);

/* Improves `best` for about this much more work, or until the run must stop or is short of memory. Returns a lower
 * bound on the model, which is the objective limit of `best` once the search is complete. */
double capacity_tree_search(CapacityTree *tree, Allocation *best, double work);

#endif
