/* Figures about a plan's trips, and the trips that its customers might make instead. */
#ifndef GM_SHOW_TRIPS_H
#define GM_SHOW_TRIPS_H

#include "libcommon/base/sort.h"
#include "tools/show/plan.h"

/* Some of the listed customers, as the items of `order`; or with NULL the first `count`. */
typedef struct {
    const Keyed *order;
    uint32_t count;
} Members;

static inline Members everyone_in(const Plan *plan) {
    return (Members){NULL, plan->problem.listed.count};
}

static inline uint32_t member_at(Members members, uint32_t i) {
    return members.order ? members.order[i].item : i;
}

/* A figure that does not apply is NAN. */
typedef struct {
    double weight;
    Load travelling;          /* those whose trip has a site */
    double median, ninetieth; /* the shortest trips that half, and 90%, of their weight does not exceed */
    double covered, unserved; /* weights */
    double before, change;    /* means, of those who have a trip both now and in the plan's `before` */
    double better, worse;     /* the weights whose trip is shorter, and longer, than before */
} Spread;

/* `trips` is the plan's `trips` or, for only those who are served, its `assignments`. */
Spread spread_of(const Plan *plan, const Assignment *trips, Members members);

/* By more than rounding. False where either is NAN. */
static inline bool is_shorter(const Space *space, double distance, double other) {
    return inclusive_threshold(space, distance) < other;
}

/* The trip less the one before: 0 where they differ only by rounding, and NAN unless both exist. */
double trip_change(const Plan *plan, uint32_t customer);

/* Each listed customer's nearest of these sites, however far. The caller releases the array. */
Assignment *nearest_sites(const Problem *problem, NodeList sites);
/* The same, but for the site that the customer has in `nearest`. */
Assignment *second_nearest_sites(const Problem *problem, NodeList sites, const Assignment *nearest);

/* Sets `before` to the trips to the fixed sites, where the plan has both those and new ones. */
void plan_find_before(Plan *plan);
/* Sets `nearest` and `second`. */
void plan_find_alternatives(Plan *plan);

#endif
