/* The transportation problem of given sites, in which a customer may be split: successive shortest paths between the
 * sites, from one that is too full to one with room, and to one that lacks load from one that can spare it. Being
 * outside counts as one more site, numbered site_count. These paths run in the flow's residual graph, which changes
 * with each, so search/ cannot find them. */
#ifndef GM_CAPACITY_TRANSPORT_H
#define GM_CAPACITY_TRANSPORT_H

#include "libcommon/capacity/node.h"
#include "libcommon/search/heap.h"

typedef struct {
    double cost;
    int64_t flow;
    uint32_t site, customer;
} Shipment;

typedef struct SiteLink SiteLink;
typedef struct SiteLabel SiteLabel;

typedef struct {
    const CapacityModel *model;
    const int64_t *capacities; /* the model's, unless the caller sets lower ones, which leave room for rounding */
    uint32_t *first; /* by customer: where its shipments start. They go to the open sites, and lastly outside */
    Shipment *shipments;
    double *prices;      /* by site: the dual of its capacity, or below 0 of its least load */
    int64_t *rooms;      /* by site: its capacity less its flow */
    double *multipliers; /* by customer: the dual of serving it */
    double value;        /* opening costs included; at least the penalty where it `fails` */
    bool is_solved;      /* otherwise it was cut short, and some sites are too full */
    bool fails;          /* a site lacks load, or some of a split customer who must be served is outside */
    uint64_t work;       /* as in Dual */

    size_t shipment_room, link_count, link_room;
    SiteLink *links;
    SiteLabel *labels;
    uint32_t *reached;
    Heap queue;
} Transport;

void transport_open(Transport *transport, const CapacityModel *model);
void transport_close(Transport *transport);

/* Uses only what `node` allows, unless that is NULL. It starts from any `prices`, which the caller sets: the nearer
 * those are to the last ones, the fewer paths it takes. */
void transport_solve(Transport *transport, const bool *open, const SearchNode *node);

/* Rounding can remove the overloads of one that is not solved, if there is time. */
static inline bool transport_is_usable(const Transport *transport) {
    return transport->is_solved || !(model_splits(transport->model) || run_must_stop(transport->model->run));
}

/* Writes the transportation problem that was just solved for these sites, rounded unless demand is split. Adds to its
 * work. */
void round_transport(Transport *transport, const bool *open, Allocation *allocation);

/* Allocates and relocates in turn, from the sites that `trial` has open and the `prices`. Overwrites both, and offers
 * the results to `best`. Gives up once the transportation problem costs `cost_limit` or more. Returns the least cost,
 * or INFINITY. */
double try_sites(Transport *transport, Allocation *trial, Allocation *best, double cost_limit);

#endif
