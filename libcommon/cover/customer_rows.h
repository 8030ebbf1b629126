/* The customers that have been made rows of the covering, and the sites near them. A bound on these few holds for all.
 * Customer j is problem->demand.nodes[j]. Where walks are short, each row keeps a ball. Where they are long, and there
 * is a swifter way, the rows are scanned afresh at each radius. */
#ifndef GM_COVER_CUSTOMER_ROWS_H
#define GM_COVER_CUSTOMER_ROWS_H

#include "libcommon/cover/bit_matrix.h"

typedef struct {
    uint32_t customer;
    bool keeps_ball;   /* even where the others are scanned */
    double multiplier; /* in the last relaxation */
} CustomerRow;

/* Its parts point at each other, so it must not be moved once it is open. */
typedef struct {
    const Problem *problem;
    Effort *effort;
    Problem plain; /* in which a trip costs its length */
    Trips *trips;  /* at unit weights; a customer's fallback cost is its distance to the nearest fixed site */
    Balls balls;   /* only those of the rows have grown */
    bool scans;
    Reach to_sites;
    Reach to_customers; /* only where it scans */
    Keyed *site_order;  /* neighbourly */
    double *fractions;  /* by site: in the last relaxation */
    CustomerRow *of;
    uint32_t count, walked; /* all the rows, and those that have ever been filled */
    size_t room;
    uint32_t *row_of; /* by customer; NO_INDEX for one that is no row */
} CustomerRows;

static inline double row_fixed_distance(const CustomerRows *rows, uint32_t row) {
    return rows->trips->fallback_costs[rows->of[row].customer];
}

/* NULL for a row that is scanned. */
static inline const Ball *row_ball(const CustomerRows *rows, uint32_t row) {
    return rows->scans && !rows->of[row].keeps_ball ? NULL : &rows->balls.of[rows->of[row].customer];
}

void customer_rows_open(CustomerRows *rows, const Problem *problem, Effort *effort);
void customer_rows_close(CustomerRows *rows);

/* Has the rows scanned from now on. `hierarchy` is NULL among points. */
void customer_rows_scan(CustomerRows *rows, const Hierarchy *hierarchy);

/* False where the customer is a row already. */
bool customer_rows_add(CustomerRows *rows, uint32_t customer);
/* Drops the rows that have no multiplier and whose customers' `covers` are above `least`, and renumbers the rest. */
void customer_rows_drop_slack(CustomerRows *rows, const double *covers, double least);
/* Grows out to `reach` each ball that may lack a site within `radius`. False where effort or memory ran out. */
bool customer_rows_fill(CustomerRows *rows, double radius, double reach);
/* A path's length depends in its last digits on the end from which it is added up, so a row may seem nearer to the open
 * sites than the scorer's `distance`. This makes the scorer prevail: a scanned row gets a ball, and in a ball those
 * sites, and any after them, move out to that distance. */
void customer_rows_correct(CustomerRows *rows, uint32_t customer, NodeList open, double distance);

/* Above `radius`, and no more than the least radius at which some row gains a site. */
double customer_rows_next_radius(const CustomerRows *rows, double radius);

/* Puts the listed rows in a neighbourly order, and returns them as sources. The caller releases the nodes and balls. */
Sources rows_as_sources(const CustomerRows *rows, uint32_t *listed, uint32_t count, double radius);

/* The covering in which a site covers the filled rows within the radius, and those that a fixed site covers are left
 * out. Its ids are the numbers of rows and sites. It lacks most columns that lie within another, which is then a start
 * if they are `open`. `*bytes` has been reserved for it. False where time or memory ran out. */
bool customer_rows_covering(CustomerRows *rows, double radius, double spare, NodeList open, Covering *covering,
                            size_t *bytes);

/* Moves each site that is not fixed to where its worst trip is shortest, among the rows whose `nearest` it is, unless
 * that is short `enough` already. It then usually covers more of the other customers too. The fixed sites come first.
 */
void customer_rows_recentre(CustomerRows *rows, const Assignment *nearest, double enough, NodeList sites);

#endif
