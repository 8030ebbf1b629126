/* The tables that break a plan's trips down by a kept column, or by their length. */
#ifndef GM_SHOW_BREAKDOWN_H
#define GM_SHOW_BREAKDOWN_H

#include "tools/show/plan.h"
#include "tools/show/sheet.h"

typedef struct {
    const char *by; /* the kept column's heading, or NULL */
    double *limits; /* of the bands, rising */
    size_t limit_count;
    bool names_answers; /* people see which answer each row is of */
} Breakdown;

/* False, with `error` set, where the plan lacks the column. */
bool breakdown_fits(const Breakdown *breakdown, const Plan *plan, char *error);

/* Each makes the columns, under which the rows of any number of plans may go. The plan may be NULL. */
Sheet group_sheet(const Breakdown *breakdown, const Space *space, const Plan *plan);
Sheet band_sheet(const Breakdown *breakdown, const Space *space, const Plan *plan);
void add_group_rows(Sheet *sheet, const Breakdown *breakdown, const Plan *plan);
void add_band_rows(Sheet *sheet, const Breakdown *breakdown, const Plan *plan);
/* Adds the plan's rows to whichever of the two tables are asked for. Each starts as {0}. */
void add_breakdown_rows(Sheet *groups, Sheet *bands, const Breakdown *breakdown, const Plan *plan);

#endif
