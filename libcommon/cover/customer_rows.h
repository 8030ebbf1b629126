/* The customers that have been made rows of the covering, each with the sites near it. A bound on these few holds for
 * all. Customer j is problem->demand.nodes[j]. */
#ifndef GM_COVER_CUSTOMER_ROWS_H
#define GM_COVER_CUSTOMER_ROWS_H

#include "libcommon/balls/balls.h"
#include "libcommon/cover/covering.h"

typedef struct {
    uint32_t customer;
    double weight;    /* as in a CoverRow, and INFINITY at first; 0 to leave the row out of the covering */
    double allowance; /* added to the radius of a covering; the ball must have been filled that far */
} CustomerRow;

/* Its parts point at each other, so it must not be moved once it is open. */
typedef struct {
    const Problem *problem;
    Effort *effort;
    Problem plain; /* in which a trip costs its length */
    Trips *trips;  /* at unit weights; a customer's fallback cost is its distance to the nearest fixed site */
    Balls balls;   /* only those of the rows have grown */
    CustomerRow *of;
    uint32_t count;
    size_t room;
    uint32_t *row_of; /* by customer; NO_INDEX for one that is no row */
} CustomerRows;

static inline const Ball *row_ball(const CustomerRows *rows, uint32_t row) {
    return &rows->balls.of[rows->of[row].customer];
}

static inline double row_fixed_distance(const CustomerRows *rows, uint32_t row) {
    return rows->trips->fallback_costs[rows->of[row].customer];
}

void customer_rows_open(CustomerRows *rows, const Problem *problem, Effort *effort);
void customer_rows_close(CustomerRows *rows);

/* False where the customer is a row already. */
bool customer_rows_add(CustomerRows *rows, uint32_t customer);
/* Grows out to `reach` each ball that may lack a site within `radius`. False where the effort or the memory ran
 * out. */
bool customer_rows_fill(CustomerRows *rows, double radius, double reach);
/* Moves the open sites of a row, and those after them, out to `distance`. A path's length depends in its last digits on
 * the end from which it is added up, and this lets the scorer's figure prevail. */
void customer_rows_correct(CustomerRows *rows, uint32_t customer, NodeList open, double distance);

/* Above `radius`, and no more than the least radius at which some row gains a site. */
double customer_rows_next_radius(const CustomerRows *rows, double radius);

/* The covering in which a site covers the filled rows within the radius, and those that a fixed site covers are left
 * out. Its ids are the numbers of rows and sites. Of equal columns it has one, which is a start if any is `open`.
 * `*bytes` has been reserved for it. False where memory ran out. */
bool customer_rows_covering(CustomerRows *rows, double radius, double spare, NodeList open, Covering *covering,
                            size_t *bytes);

/* Replaces each chosen site by one that has the shortest worst trip for the covered rows that are nearest to it. That
 * covers no fewer rows, and usually more of the other customers. */
void customer_rows_recentre(CustomerRows *rows, double radius, ColumnList *chosen);

#endif
