/* What the steps of solving one capacitated problem share: above all the plan, which is the incumbent in the problem's
 * own nodes. Also the quick ways to a first plan. */
#ifndef GM_CAPACITY_PLAN_H
#define GM_CAPACITY_PLAN_H

#include "libcommon/capacity/loads.h"
#include "libcommon/model/answer.h"
#include "libcommon/model/assignment.h"

/* A gap so small that no spare work is spent on it. */
#define GOOD_GAP 1e-3

/* A run that must stop goes on this many seconds longer for a first answer. It may end a second late, and the rest of
 * that is for the last search and for writing. */
#define GRACE_SECONDS 0.7

/* Its parts keep to the capacities, but may leave out some who must be served, or miss a least load. */
typedef struct {
    NodeList sites;
    Parts parts;             /* one that has a site counts as served */
    double *unit_costs;      /* by part: see cost_of_parts() */
    double cost;             /* INFINITY where the plan is no answer */
    bool has_passed_nearest; /* in filling the sites, someone found its nearest full */
} SitePlan;

typedef struct {
    const Problem *problem;
    Run *run;
    Solver *fast; /* for the problem without its limits */
    Loads loads;
    SitePlan plan;
    double bound;          /* INFINITY where it is proven that there is no answer */
    double unlimited_cost; /* of some sites without the limits, so that no bound without them is higher */
    double work_left;      /* in ticks */
    double spare_work;     /* the part of that which is given up within GOOD_GAP */
    double grace_end;      /* once the run must stop: the seconds into it at which a first answer is given up; else 0 */
} CapacitySolve;

void site_plan_free(SitePlan *plan);

static inline bool has_answer(const CapacitySolve *solve) {
    return isfinite(solve->plan.cost);
}

/* The caller returns the set. */
static inline NodeSet *candidates_then_fixed(const Problem *problem, NodeList candidates) {
    return add_nodes(node_set_of(problem->space, candidates.nodes, candidates.count), problem->fixed, UINT32_MAX);
}

/* A plan for a copy of the sites, that leaves everyone out. */
SitePlan empty_plan(const Problem *problem, NodeList sites);

/* Takes over the plan, and sends those whom it leaves out to the nearest site that has room, the largest first. Unless
 * it `persists`, each tries only one site. The result replaces the solve's plan, unless that is a cheaper answer. */
void plan_offer(CapacitySolve *solve, SitePlan offered, bool persists);

/* A relaxation: nobody has a load, so those without weight need no service. The caller frees it. */
Problem without_limits(const Problem *problem);
/* Raises the bound to that of this problem by the fast solver, which starts from the sites, if that might be higher. */
void bound_without_limits(CapacitySolve *solve, NodeList sites);

/* Adds the candidates nearest to customers at even steps through the load, until there are about `wanted` sites. */
void add_near_load(CapacitySolve *solve, NodeSet *sites, uint32_t wanted);

/* The sites, with some added or exchanged for larger ones where that is needed to hold the loads, or dropped where the
 * loads cannot fill so many. The caller releases the nodes. */
NodeList sites_to_hold(CapacitySolve *solve, NodeList sites);

#endif
