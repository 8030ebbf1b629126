/* One part of the search: the choices that agree with some decisions. */
#ifndef GM_PROOF_BRANCH_H
#define GM_PROOF_BRANCH_H

#include "libcommon/proof/estimate.h"

/* The customer pays at most this cost. */
typedef struct {
    uint32_t customer;
    double cost;
} Promise;

/* Divides a branch in two: either the site is open or it is closed; or, where there is a `promise`, either that is
 * kept or all the sites that could keep it are closed. */
typedef struct {
    uint32_t site;
    Promise promise; /* its customer is NO_NODE for none */
    double share;    /* how far the relaxation is on the open side */
} Split;

typedef enum { SIDE_CLOSED, SIDE_OPEN } Side;

typedef struct {
    uint8_t *states; /* by site */
    Promise *promises;
    uint32_t promise_count;
    double bound;      /* on its choices that are any good */
    Estimate estimate; /* its parent's, until it is `relaxed` */
    bool relaxed, dived;
    bool linear; /* it and its children are relaxed by linear programs, not by ascent */

    /* How it came from its parent. */
    Split split;
    Side side;
    double parent_bound;
} Branch;

Branch *branch_root(const Core *core, const Estimate *estimate, bool linear);
/* `core` is the parent's. */
Branch *branch_child(const Branch *parent, const Core *core, Split split, Side side);
void branch_free(Branch *branch);
size_t branch_bytes(const Branch *branch);

/* Makes `core` the branch's, from that of an ancestor. */
void branch_narrow(const Branch *branch, Core *core, const Core *from);
/* Bounds the branch, whose core this is. */
void branch_relax(Branch *branch, const Core *core, double level);

#endif
