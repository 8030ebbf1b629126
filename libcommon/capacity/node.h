/* What a branch of the search has decided about a model's sites and arcs. */
#ifndef GM_CAPACITY_NODE_H
#define GM_CAPACITY_NODE_H

#include "libcommon/bound/bound.h"
#include "libcommon/capacity/model.h"

/* One allocation, which release() frees. */
typedef struct {
    double bound;
    double *multipliers; /* by customer */
    uint64_t *arcs;      /* a bit for each arc that may still be used */
    float *values;       /* by site, in a linear model: how far the last ascent had it open */
    uint8_t *sites;      /* by site: a SiteState */
    bool *may_stay_out;  /* by customer */
    bool is_transported; /* the transportation problem of its open sites has been solved, here or above */
    /* The branching that made it, for the pseudocosts: a site or NO_NODE, and how far that moved its value. */
    uint32_t branched;
    double moved;
} SearchNode;

size_t search_node_bytes(const CapacityModel *model);
SearchNode *search_node_root(const CapacityModel *model, const double *multipliers);
SearchNode *search_node_copy(const CapacityModel *model, const SearchNode *node);

static inline bool node_has_arc(const SearchNode *node, uint32_t arc) {
    return node->arcs[arc / 64] >> arc % 64 & 1;
}

static inline void node_drop_arc(SearchNode *node, uint32_t arc) {
    node->arcs[arc / 64] &= ~(UINT64_C(1) << arc % 64);
}

/* The first arc in use from `arc` on, or some number that is at least `end`. */
static inline uint32_t node_next_arc(const SearchNode *node, uint32_t arc, uint32_t end) {
    for (; arc < end; arc = (arc | 63) + 1) {
        const uint64_t rest = node->arcs[arc / 64] >> arc % 64;
        if (rest) return arc + (uint32_t)__builtin_ctzll(rest);
    }
    return end;
}

/* Leaves the customer no other way than this arc, if it still has that. */
void node_keep_only(const CapacityModel *model, SearchNode *node, uint32_t customer, uint32_t arc);

/* What follows from a node's decisions. */
typedef struct {
    bool *is_settled;     /* by customer: it has only one way left */
    Allocation settled;   /* where those go, and the opened sites; `cost` is theirs alone */
    int64_t *rooms;       /* by site: the capacity that they leave */
    int64_t *needs;       /* by site: what they leave of its least load */
    uint32_t least, most; /* how many of the undecided sites may open */
} Consequences;

Consequences consequences_for(const CapacityModel *model);
void consequences_free(Consequences *consequences);
/* Drops the arcs and decides the sites that leave no choice. False where the node has no solution. */
bool node_propagate(const CapacityModel *model, SearchNode *node, Consequences *consequences);

#endif
