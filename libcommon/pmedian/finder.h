/* The two questions that a swap search asks of a space: who might use this site, and which open sites are nearest
 * to this customer? They are answered from balls, or by searching the space each time. */
#ifndef GM_PMEDIAN_FINDER_H
#define GM_PMEDIAN_FINDER_H

#include "libcommon/base/sort.h"
#include "libcommon/base/threads.h"
#include "libcommon/pmedian/instance.h"

/* The open sites, looked up either way. A slot is a position in the choice. */
typedef struct {
    uint32_t *choice; /* by slot: its site, or NO_SITE while it is empty */
    uint32_t *slots;  /* by site: its slot, or NO_SITE */
} OpenSites;

/* A customer's two cheapest open sites, the cheaper first. Slot p stands for its fallback cost. */
typedef struct {
    double cost[2];
    uint32_t slot[2];
} NearestTwo;

/* Part of one site's column of the cost matrix: each entry has a customer as its item and the cost as its key. */
typedef struct {
    Keyed *entries;
    size_t count, room;
} Column;

typedef struct Finder Finder;
struct Finder {
    const Instance *instance;
    const OpenSites *open_sites;
    /* Called after the whole choice has changed. May be NULL. */
    void (*placed)(Finder *finder);
    /* Called after `slot` has got a new site in place of `closed`; either may be NO_SITE. May be NULL. */
    void (*swapped)(Finder *finder, uint32_t slot, uint32_t closed);
    /* Must be called for every customer that a change affects, as it also updates what column() relies on. */
    NearestTwo (*nearest)(Finder *finder, uint32_t customer);
    /* At least the customers for whom the site is, or would be, one of the nearest two. Valid until the worker's
     * next call. */
    const Column *(*column)(Finder *finder, uint32_t site, uint32_t worker);
    void (*close)(Finder *finder);
};

Finder *ball_finder(const Instance *instance, Balls *balls, const OpenSites *open_sites);
Finder *network_finder(const Instance *instance, const OpenSites *open_sites);
/* For points and cost tables. */
Finder *direct_finder(const Instance *instance, const OpenSites *open_sites);

static inline void column_add(Column *column, uint32_t customer, double cost) {
    RESERVE(column->entries, column->room, column->count + 1);
    column->entries[column->count++] = (Keyed){cost, customer};
}

/* Frees a column for each worker. */
static inline void columns_free(Column *columns) {
    for (uint32_t worker = 0; worker < threads_allowed(); worker++) release(columns[worker].entries);
    release(columns);
}

/* A customer with no open site, who pays its fallback cost. */
static inline NearestTwo nearest_none(const Instance *instance, uint32_t customer) {
    return (NearestTwo){{instance->trips->fallback_costs[customer], instance->trips->fallback_costs[customer]},
                        {instance->p, instance->p}};
}

/* Keeps the slot if it is cheaper than one of the two. Of equals, the one offered first stays ahead. */
static inline void nearest_offer(NearestTwo *nearest, uint32_t slot, double cost) {
    if (cost < nearest->cost[0]) {
        *nearest = (NearestTwo){{cost, nearest->cost[0]}, {slot, nearest->slot[0]}};
    } else if (cost < nearest->cost[1]) {
        nearest->cost[1] = cost;
        nearest->slot[1] = slot;
    }
}

#endif
