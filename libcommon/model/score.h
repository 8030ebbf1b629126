/* Who goes where, and what it costs: the one plain scorer of a set of sites, in any kind of space. */
#ifndef GM_MODEL_SCORE_H
#define GM_MODEL_SCORE_H

#include "libcommon/base/run.h"
#include "libcommon/model/money.h"
#include "libcommon/model/problem.h"

typedef struct {
    double distance; /* INFINITY where no site is in reach */
    uint32_t site;   /* a position in the list of sites, or NO_NODE */
} Assignment;

/* The nearest of the distinct `sites`, of which there may be none, for each of `customers`, which may repeat. Sites
 * farther than `horizon` count as out of reach. `run` may be NULL. The caller releases the array. */
Assignment *assign_customers(const Problem *problem, Run *run, NodeList sites, NodeList customers, double horizon);

/* What a customer of this weight pays for a trip. INFINITY where the trip is not allowed, even at no weight. */
static inline double weighted_cost(const Problem *problem, double weight, double distance) {
    const double unit_cost = problem_cost(problem, distance);
    return isinf(unit_cost) ? INFINITY : weight * unit_cost * problem_rate(problem);
}

/* Whether the demand that is within the radius of its `nearest` site is all of it, or its `cover_share`. */
bool covers_enough(const Problem *problem, const Assignment *nearest, double radius);

/* The one scoring of trips: the objective of the sites, given the demand's `nearest`. No customer pays more than
 * `penalty`, which may be INFINITY. Not for a problem_has_trade(), whose cost depends on more than the nearest. */
double cost_of_trips(const Problem *problem, NodeList sites, const Assignment *nearest, double penalty);

/* The true objective of the sites, whatever the capacities. INFINITY where they leave out a customer who must be
 * served, or fall short of the `cover_share`. */
double cost_of_sites(const Problem *problem, Run *run, NodeList sites);

/* The radius problem's objective, for a centre at one node, or `offset` along the edge from the first of two. */
double cost_of_centre(const Problem *problem, NodeList ends, double offset, double r);

/* How many of the listed customers are beyond the cutoff or `within`, or have no path. */
uint32_t count_unserved(const Problem *problem, NodeList sites);

#endif
