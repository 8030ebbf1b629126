/* Branch and bound over a model. In each round some explorers take the nodes of least bound and search depth first, for
 * a fixed amount of work. They meet only between rounds, so the result does not depend on the threads. proof/tree.h
 * gives a thread one node in a round; the nodes here are too cheap for that. */
#ifndef GM_CAPACITY_TREE_H
#define GM_CAPACITY_TREE_H

#include "libcommon/capacity/explorer.h"

typedef struct {
    double bound; /* on the model; the objective limit of `best` where the search is complete */
    double work;
} TreeResult;

/* Improves `best` for about this much work, or until the run must stop or is short of memory. */
TreeResult capacity_tree_search(const CapacityModel *model, const double *multipliers, uint32_t explorer_count,
                                Allocation *best, double work);

#endif
