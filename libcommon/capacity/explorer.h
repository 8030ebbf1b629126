/* One thread's part in the branch and bound: it bounds a node, looks for allocations there, and splits it. */
#ifndef GM_CAPACITY_EXPLORER_H
#define GM_CAPACITY_EXPLORER_H

#include "libcommon/capacity/dual.h"
#include "libcommon/capacity/transport.h"

/* The fractional value of a site counts as 0 below this, since averages are seldom exact. */
#define LEAST_VALUE 0.02
/* How many sets of sites are remembered as tried. A set that has been forgotten costs only time. */
enum { TRIED_SETS = 1024 };

/* How much shutting and opening a site have raised the bound, for each unit by which they moved its value. */
typedef struct {
    double gains[2], counts[2];
} SitePseudocost;

typedef struct {
    const CapacityModel *model;
    Dual dual;
    Transport transport;
    Allocation best, trial;
    SitePseudocost *pseudocosts; /* by site, and lastly for all together */
    uint64_t tried[TRIED_SETS];
    SearchNode **stack; /* the nodes that wait; the last is next */
    size_t stack_size, stack_room;
    double unsettled; /* the least bound of a node that could be neither pruned nor split; INFINITY for none */
} Explorer;

void explorer_open(Explorer *explorer, const CapacityModel *model);
void explorer_close(Explorer *explorer);

static inline uint64_t explorer_work(const Explorer *explorer) {
    return explorer->dual.work + explorer->transport.work;
}

void explorer_push(Explorer *explorer, SearchNode *node);
/* Replaces the last node of the stack by its children, or by nothing. */
void explorer_step(Explorer *explorer);

/* Splits the node that was last bounded, and pushes its likelier half last. */
void explorer_branch(Explorer *explorer, SearchNode *node);
/* Notes by how much the split that made a node has raised its bound. */
void explorer_update_pseudocosts(Explorer *explorer, SearchNode *node, double gain);

/* Opens the node's sites that the relaxation favours, a few at a time, with a short ascent in between. Stops early
 * once the explorer has done this much `work`. */
void explorer_dive(Explorer *explorer, SearchNode *node, double work);
/* The same with linear ascents, to the end, each round opening the part `batch` of the sites still in doubt. It leaves
 * the sites and their prices in the dual, or returns false. */
bool explorer_dive_linearly(Explorer *explorer, SearchNode *node, double batch);
/* Tries the sites that the last ascent favoured, unless that has been done. `cost_limit` is as in try_sites(). */
void explorer_try_favoured(Explorer *explorer, double cost_limit);

#endif
