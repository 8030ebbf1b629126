/* The files of sites, taken together: roles, rows that share a node, and their capacities and costs. */
#ifndef GM_QUERY_SITES_H
#define GM_QUERY_SITES_H

#include "tools/query/rows.h"

/* A capacity or a cost for each site. Whoever gets one releases its two arrays. */
typedef struct {
    Node *nodes;
    double *values;
    size_t count;
    bool is_uniform; /* the flag's one number says as much */
} SiteAmounts;

/* Moves the candidates that --role marks as something else to the files of their kind, which must be empty. */
void sort_sites_by_role(Rows *files);
/* Marks each candidate that is a fixed site listed again. A fixed site takes from that row what its own lacks. */
void find_repeated_sites(Rows *files);
/* Marks each candidate in the place of an excluded row, and warns of the excluded rows that have no candidate. */
void find_excluded_sites(Rows *files);
/* Marks each planned row that is a fixed site or a candidate. Dies if one is excluded. */
void find_planned_sites(Rows *files);
/* The planned sites and the fixed ones. */
uint32_t sites_of_plan(const Rows *files);
/* Once the rows have their nodes: adds the planned sites to the candidates, if there are any. */
void offer_planned_sites(Rows *files);
/* How many sites a file's rows make: with --attach, one each. */
uint32_t distinct_sites(const Rows *rows);
/* Says which rows share a node, and which have no capacity or cost, and what follows from that. */
void report_sites(const Rows *files);

/* For CAPACITY, LEAST_LOAD or SITE_COST, where its flag was given. */
SiteAmounts site_amounts(const Rows *files, Amount amount);

#endif
