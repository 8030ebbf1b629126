/* A search from every customer, each cut short, summed node by node. A search that has not reached a node still
 * knows that the node is no nearer than where it stopped, so the sums bound every node's cost from below. Memory
 * follows the nodes touched, not customers x nodes. */
#ifndef GM_MEDIAN_TALLY_H
#define GM_MEDIAN_TALLY_H

#include "libcommon/median/hunt.h"

/* What the search from one customer, or from several together, found at a node. */
typedef struct {
    Node node;
    uint32_t arrivals;
    double weight, cost; /* of the customers that arrived */
} Find;

typedef struct {
    Find *finds;
    size_t count, room;
    Search *search; /* where not NULL, its settled nodes stand in for the finds */
    uint32_t customers;
    double weight;
    double beyond; /* what a unit of weight pays at least, where it did not arrive */
    bool final;    /* and there it pays just that */
    double work;
} Ball;

/* Where each search stops. */
typedef struct {
    uint32_t nodes;        /* after this many */
    bool at_last_customer; /* or once it has settled every customer, */
    Node anchor;           /* and this node too unless it is NO_NODE */
    uint32_t hops;         /* if not 0: after this many edges of a network with equal lengths, 64 searches at once */
} Reach;

typedef struct {
    double cost;    /* of the customers that arrived */
    double covered; /* their part of the tally's `beyond` */
    uint32_t unfinished_arrivals, required_arrivals;
} Sums;

typedef struct {
    NodeSet *nodes;
    Sums *sums;
    size_t room;
    double beyond;       /* the cost of a node that no search reached, the required customers aside */
    uint32_t unfinished; /* customers whose balls are not final */
    uint32_t required;   /* customers who cannot be served outside their balls */
    bool complete;       /* no customer was left out for lack of time */
} Tally;

Tally tally_begin(const Hunt *hunt);
void tally_end(Tally *tally);
/* Forgets what it held, and searches from every customer. */
void tally_count(Tally *tally, Hunt *hunt, Reach reach);

/* For the node with that index in tally->nodes. */
static inline bool tally_is_exact(const Tally *tally, uint32_t index) {
    return tally->complete && tally->sums[index].unfinished_arrivals == tally->unfinished;
}

/* Offers the best candidate whose cost the tally knows. */
void tally_offer_best(const Tally *tally, Hunt *hunt);
/* The other touched candidates that might be better, keyed by their bounds. The caller releases the array. */
Keyed *tally_doubts(const Tally *tally, const Hunt *hunt, size_t *count);
double tally_untouched_bound(const Tally *tally, const Hunt *hunt);

enum { CUSTOMERS_IN_WORD = 64 };
/* The ball of the customers from `first` on, a word of them at most. */
void ball_by_hops(const Hunt *hunt, uint32_t first, uint32_t hops, Ball *ball);

#endif
