/* The transportation problem of given sites, in which a customer may be split: successive shortest paths between the
 * sites, from one that is too full to one with room. Being outside counts as one more site, numbered site_count.
 * These paths run in the flow's residual graph, which changes with each, so search/ cannot find them. */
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
    uint32_t *first; /* by customer: where its shipments start. They go to the open sites, and lastly outside */
    Shipment *shipments;
    double *prices;      /* by site: the dual of its capacity */
    int64_t *rooms;      /* by site: its capacity less its flow */
    double *multipliers; /* by customer: the dual of serving it */
    double value;        /* opening costs included */
    uint64_t work;       /* as in Dual */

    size_t shipment_room, link_count, link_room;
    SiteLink *links;
    SiteLabel *labels;
    uint32_t *reached;
    Heap queue;
} Transport;

void transport_open(Transport *transport, const CapacityModel *model);
void transport_close(Transport *transport);

/* Uses only what `node` allows, unless that is NULL. Where the run must stop, some sites are left too full. */
void transport_solve(Transport *transport, const bool *open, const SearchNode *node);

/* Rounds the transportation problem that was just solved for these sites. Adds to its work. */
void round_transport(Transport *transport, const bool *open, Allocation *allocation);

/* Allocates and relocates in turn, from the sites that `trial` has open. Overwrites it, and offers the results to
 * `best`. Gives up once the transportation problem costs `cost_limit` or more. */
void try_sites(Transport *transport, Allocation *trial, Allocation *best, double cost_limit);

#endif
