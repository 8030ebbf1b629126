/* The search for the least worst trip or the fewest sites: the best sites so far, the bound, and the rows. */
#ifndef GM_COVER_STATE_H
#define GM_COVER_STATE_H

#include "libcommon/base/random.h"
#include "libcommon/cover/customer_rows.h"
#include "libcommon/model/answer.h"
#include "libcommon/model/score.h"

/* The covering of the rows at one radius. */
typedef struct {
    bool is_built;
    bool is_feasible, is_reduced;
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
    RowCovering built;   /* kept until the rows or the radius change */
    NodeList allowed;    /* of the fixed sites and the candidates, at least the nearest to each customer */
    Assignment *closest; /* by customer: the nearest of those */
    double spare;        /* the weight that may be left out */
    NodeList best;       /* the fixed sites first; perhaps fewer than p */
    double cost;         /* of `best`; INFINITY where they leave out too much */
    uint32_t spreads_to; /* where it is not 0, better sites are at once made up to so many, if that is better still */
    double bound;        /* no sites cost less */

    /* The search goes in turns, and this is where it stands between them. */
    uint64_t turn_end; /* in the effort's work */
    uint32_t level;    /* of the probes */
    uint32_t failures; /* the probes for better sites that have failed at this level */
    double failed_at;  /* the target of the last of those, or 0 */
    NodeList trial;    /* the sites of a probe that was still adding rows, or {0} */
    /* The radius at which fractional.h goes on, and its last bound on the sites there; 0 before the first. */
    double relaxed_radius, relaxed_count;
} CoverState;

/* Some sites, and each customer's nearest. */
typedef struct {
    NodeSet *sites; /* the fixed ones first */
    Assignment *nearest;
    bool is_true; /* the distances are the scorer's */
} Coverage;

static inline bool turn_is_over(const CoverState *state) {
    return state->effort.work >= state->turn_end;
}

static inline bool generates_rows_by_scans(const CoverState *state) {
    return state->rows.scans && state->problem->cover_share == 1;
}

static inline double whole_if_needed(const CoverState *state, double target) {
    return state->problem->whole_costs ? floor(target) : target;
}

/* With no sites yet. `work` is the effort's budget, and INFINITY for a proof. */
void cover_state_open(CoverState *state, const Problem *problem, Run *run, double work);
void cover_state_close(CoverState *state);

/* Of the fixed sites and these others, which may repeat. */
Coverage coverage_open(CoverState *state, NodeList sites);
/* The same by a scan, where the rows are scanned and everyone is within the radius. Its distances may be too low. */
Coverage coverage_estimate(CoverState *state, NodeList sites, double radius);
void coverage_close(Coverage *coverage);

static inline NodeList coverage_sites(const Coverage *coverage) {
    return set_nodes(coverage->sites);
}

/* Makes a row of each site's farthest customer beyond the radius, and of a few who have no path. With `corrects` the
 * sites were chosen to cover every row, so one that is a row already goes to customer_rows_correct(). */
void add_farthest_rows(CoverState *state, const Coverage *coverage, double radius, bool corrects);

/* Opens sites at the farthest customers until enough are within the radius, or there are `most` sites, or none helps.
 * It goes in rounds of one search each, which are fewer and larger once the run must stop. With `adds_rows` those
 * customers also become rows, and no covering may have been built. */
void coverage_spread(CoverState *state, Coverage *coverage, double radius, uint32_t most, bool adds_rows);

/* Keeps the sites if they are the first or the best, and reports progress. */
void cover_state_offer(CoverState *state, const Coverage *coverage);

/* Call after adding rows, and before dropping any. The relaxation's values are kept for the next covering. */
void forget_covering(CoverState *state);

#endif
