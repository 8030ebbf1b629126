/* The search for the least worst trip or the fewest sites: the best sites so far, the bound, and the rows. */
#ifndef GM_COVER_STATE_H
#define GM_COVER_STATE_H

#include "libcommon/base/random.h"
#include "libcommon/base/sort.h"
#include "libcommon/cover/customer_rows.h"
#include "libcommon/model/answer.h"
#include "libcommon/model/score.h"

/* The covering of the rows at one radius, reduced. */
typedef struct {
    bool is_built;
    bool is_feasible;
    double radius;
    Covering covering;
    ColumnList forced; /* the sites that the reductions chose */
    size_t bytes;      /* reserved for it */
} RowCovering;

typedef struct {
    const Problem *problem;
    Run *run;
    bool exact;
    Effort effort;
    Random random;
    CustomerRows rows;
    RowCovering built; /* kept until the rows or the radius change */
    bool is_sampled;   /* the rows are a weighted sample of the customers, which suggests sites and proves nothing */
    uint64_t planned_work; /* what a fast method would spend */
    NodeList allowed;      /* of the fixed sites and the candidates, at least the nearest to each customer */
    Assignment *closest;   /* by customer: the nearest of those */
    double spare;          /* the weight that may be left out */
    NodeList best;         /* the fixed sites first; perhaps fewer than p */
    double cost;           /* of `best`; INFINITY where they leave out too much */
    double bound;          /* no sites cost less */
} CoverState;

/* Some sites, and each customer's nearest. */
typedef struct {
    NodeSet *sites; /* the fixed ones first */
    Assignment *nearest;
} Coverage;

/* With no sites yet. Without `exact`, the effort has a budget. */
void cover_state_open(CoverState *state, const Problem *problem, Run *run, bool exact);
void cover_state_close(CoverState *state);

/* Of the fixed sites and these others, which may repeat. */
Coverage coverage_open(CoverState *state, NodeList sites);
void coverage_close(Coverage *coverage);

static inline NodeList coverage_sites(const Coverage *coverage) {
    return (NodeList){coverage->sites->nodes, coverage->sites->count};
}

/* Customers beyond the radius whom a site could be nearer to: the farthest of each site's, and a few of those with no
 * path. They are keyed by minus their distance, and sorted. The caller releases them. */
Keyed *list_farthest(const CoverState *state, const Coverage *coverage, double radius, uint32_t *count);

/* Opens sites at the farthest customers until enough are within the radius, or there are `most` sites, or none helps.
 * It goes in rounds of one search each, which are fewer and larger once the run must stop. */
void coverage_spread(CoverState *state, Coverage *coverage, double radius, uint32_t most);

/* Keeps the sites if they are the first or the best, and reports progress. */
void cover_state_offer(CoverState *state, const Coverage *coverage);

/* Call after any change to the rows. */
void forget_covering(CoverState *state);

#endif
