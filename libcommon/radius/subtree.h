/* The part of a tree that joins the customers and any candidates, laid out for passes in one direction. */
#ifndef GM_RADIUS_SUBTREE_H
#define GM_RADIUS_SUBTREE_H

#include "libcommon/radius/siting.h"

/* By position in preorder: what hangs from position i is i up to, but without, ends[i]. */
typedef struct {
    uint32_t count;
    Node *nodes;
    uint32_t *parents, *ends;
    double *lengths;     /* of the edge to the parent */
    Objective objective; /* has every position as a customer, most perhaps with no pull */
} Subtree;

/* Its root may be the centre. Looks only at what the search, which has settled every customer, reaches; without
 * one, at the whole tree. */
Subtree subtree_from(const Siting *siting, Search *search);
void subtree_free(Subtree *tree);

static inline bool subtree_holds(const Subtree *tree, uint32_t top, uint32_t position) {
    return position - top < tree->ends[top] - top;
}

/* For each position, adds up the steps on the path from `source`. An edge's step is at its lower end. */
void subtree_add_steps(const Subtree *tree, uint32_t source, const double *steps, double *sums);

#endif
