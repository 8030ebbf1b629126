/* The tables with a row for each site, or for each customer. */
#ifndef GM_SHOW_LISTING_H
#define GM_SHOW_LISTING_H

#include "tools/show/plan.h"
#include "tools/show/sheet.h"

/* The rows of several plans may follow each other, under the first one's kept columns. */
typedef struct {
    Sheet sheet;
    bool wide;                       /* it has the columns of --wide */
    bool has_shapes;                 /* its last column is the customers' geometry */
    bool has_trade;                  /* it has the columns of a market or backup */
    bool has_parts, has_least_loads; /* likewise of split demand, and of least loads */
    NameTable kept;                  /* the headings of its kept columns, as the record has them */
} Listing;

/* Without a plan, which may be NULL, there are no kept columns. */
Listing site_listing(const Space *space, const Plan *plan, bool wide);
Listing customer_listing(const Space *space, const Plan *plan, bool wide);
/* The heading of one of these kept columns that the listing lacks, or NULL. */
const char *listing_lacks(const Listing *listing, const json_t *columns);

void list_site(Listing *listing, const Plan *plan, uint32_t index);
/* A wide listing needs plan_find_alternatives(). */
void list_customer(Listing *listing, const Plan *plan, uint32_t j);
void listing_free(Listing *listing);

/* Puts the plan's id, or else its number. NULL leaves the cell empty. */
void put_plan_id(Sheet *sheet, const Plan *plan);
/* Adds the columns for a point, or puts one in them. People read the latitude first. */
void add_point_columns(Sheet *sheet, bool for_people);
void put_point(Sheet *sheet, Point point, bool for_people);

#endif
