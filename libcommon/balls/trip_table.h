/* The distances from customers to sites, a few rows at a time, for a caller that wants them all and keeps none. */
#ifndef GM_BALLS_TRIP_TABLE_H
#define GM_BALLS_TRIP_TABLE_H

#include "libcommon/balls/trips.h"
#include "libcommon/base/sort.h"

typedef struct {
    const Problem *problem; /* for its space, its direction and `within` */
    NodeList customers;
    const NodeSet *sites;
    uint32_t nearest; /* how many sites a row keeps; 0 for all */

    /* The way to the distances, which trip_table_open() chooses. With none of these, each customer takes a walk. */
    const Hierarchy *hierarchy;
    Targets targets;    /* the sites, or with `by_site` the block's customers */
    double *by_site;    /* the block's column for each site, found from the site's side */
    PointIndex *points; /* of the sites */

    /* The customers that can be read now. */
    uint32_t block_first, block_size, block_room;
} TripTable;

/* Completes a table whose first four members are set. */
void trip_table_open(TripTable *table, Run *run);
void trip_table_close(TripTable *table);

/* Makes the next block of customers ready, which may be all of them. False when none is left. */
bool trip_table_next_block(TripTable *table);

/* Receives the distances and numbers of a customer's sites that have a path and are `within`. They are in the order of
 * the sites, or with `nearest` by distance and then in that order. A sum of short decimals is that decimal. */
typedef void RowReader(void *context, uint32_t customer, const Keyed *row, uint32_t count);

/* Reads the rows of up to PASS_LANES of the block's customers from `first` on, in order. Threads may call it at once.
 */
void trip_table_read(const TripTable *table, uint32_t first, RowReader *read, void *context);

#endif
