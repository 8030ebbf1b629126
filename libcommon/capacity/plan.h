/* What the steps of solving one capacitated problem share: above all the plan, which is the incumbent in the problem's
 * own nodes. Also the quick ways to a first plan. */
#ifndef GM_CAPACITY_PLAN_H
#define GM_CAPACITY_PLAN_H

#include "libcommon/capacity/loads.h"
#include "libcommon/model/answer.h"
#include "libcommon/model/assignment.h"

/* A gap so small that no spare work is spent on it. */
#define GOOD_GAP 1e-3

/* Its trips keep to the capacities, but may leave out some who must be served. */
typedef struct {
    NodeList sites;
    AssignmentScore score; /* its cost is INFINITY where the plan is no answer */
} SitePlan;

typedef struct {
    const Problem *problem;
    Run *run;
    Loads loads;
    SitePlan plan;
    double bound; /* INFINITY where it is proven that there is no answer */
    double work_left;
    double spare_work; /* the part of that which is given up within GOOD_GAP */
    double grace_end;  /* once the run must stop: the seconds into it at which a first answer is given up; else 0 */
} CapacitySolve;

void site_plan_free(SitePlan *plan);

static inline bool has_answer(const CapacitySolve *solve) {
    return isfinite(solve->plan.score.cost);
}

/* Whether the plan is as near to the bound as was asked, or as is worth more work. */
bool plan_is_good_enough(const CapacitySolve *solve);

/* Sends those whom the `trips` leave out, or everyone if they are NULL, to the nearest site that has room, the largest
 * first. A copy of the result replaces the plan, unless the plan is a cheaper answer. */
void plan_offer(CapacitySolve *solve, NodeList sites, const Assignment *trips);

/* Adds the candidates nearest to customers at even steps through the load, until there are about `wanted` sites. */
void add_near_load(CapacitySolve *solve, NodeSet *sites, uint32_t wanted);

/* The sites, with some added or exchanged for larger ones where that is needed to hold the loads. The caller releases
 * the nodes. */
NodeList sites_to_hold(CapacitySolve *solve, NodeList sites);

#endif
