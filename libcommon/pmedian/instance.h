/* A problem in the one form that the p-site methods work on: open `p` of the numbered sites, and let each customer pay
 * the least of its fallback cost and its costs at the open sites. Weights, direction and all that problem_cost() knows
 * are folded into the costs, and the fixed sites into the fallback costs. Customer j is problem->demand.nodes[j]. A
 * "choice" is an array of p slots that hold distinct site numbers. Its cost includes their opening costs.
 *
 * Where the problem's p is free, `p` is as many sites as an optimum could need, and up to `optional` slots of a choice
 * are empty: they hold NO_SITE. */
#ifndef GM_PMEDIAN_INSTANCE_H
#define GM_PMEDIAN_INSTANCE_H

#include "libcommon/balls/balls.h"
#include "libcommon/base/random.h"
#include "libcommon/bound/bound.h"
#include "libcommon/model/answer.h"

#include <assert.h>

typedef struct {
    Trips *trips; /* dominated candidates may be absent, and no fallback cost is above `penalty` */
    const Problem *problem;
    Run *run;
    uint32_t customer_count; /* may be 0 */
    uint32_t site_count;     /* at least p */
    uint32_t p;              /* sites to open besides the fixed ones; may be 0 */
    uint32_t optional;       /* how many of the p may be left out; 0 unless the problem's p is free */
    uint32_t start_count;    /* the sites in `start` */
    double *opening_costs;   /* by site; NULL where the problem has none */
    /* A finite stand-in for the infinite cost of having no path. It is above the cost of `start` if that serves
     * everyone, and otherwise above that of any choice that does. So a choice that costs less has its true cost. */
    double penalty;
    uint32_t *start;  /* a choice: the record's own under --warm, else a random one that follows the demand */
    NodeList serving; /* at most p nodes that serve everyone: see cover/serving.h */
} Instance;

/* False, with nothing to close, where find_serving_sites() fails; `exact` and `error` are as for that. */
bool instance_open(Instance *instance, const Problem *problem, Run *run, bool exact, char *error);
void instance_close(Instance *instance);

static inline uint32_t instance_least_open(const Instance *instance) {
    return instance->p - instance->optional;
}

/* About how many sites a good choice has, for sizing things. */
static inline uint32_t instance_usual_p(const Instance *instance) {
    return instance->optional ? MAX(instance->start_count, 1) : instance->p;
}

static inline Opening instance_opening(const Instance *instance) {
    return (Opening){instance_least_open(instance), instance->p, instance_usual_p(instance), instance->opening_costs};
}

/* The size of the balls, with the start open. */
static inline BallForecast instance_forecast(const Instance *instance) {
    return balls_forecast(instance->trips, instance->start, MIN(instance->p, instance->start_count));
}

/* Whether there is more than one choice. */
static inline bool instance_has_choice(const Instance *instance) {
    return instance->p && instance_least_open(instance) < instance->site_count;
}

/* 0 for NO_SITE. */
static inline double instance_opening_cost(const Instance *instance, uint32_t site) {
    return instance->opening_costs && site != NO_SITE ? instance->opening_costs[site] : 0;
}

/* How many sites a choice opens, but at least 1, for sizing things. */
uint32_t choice_size(const Instance *instance, const uint32_t *choice);
/* Writes the sites of a choice without its empty slots, and returns how many they are. */
uint32_t choice_sites(const Instance *instance, const uint32_t *choice, uint32_t *sites);
/* Empties all but the first `count` slots. */
void choice_truncate(const Instance *instance, uint32_t *choice, uint32_t count);

/* The cost of the first `count` slots of a choice, found by one search. `paid`, unless NULL, gets each customer's. */
double instance_score(const Instance *instance, const uint32_t *choice, uint32_t count, double *paid);

/* The fixed sites and then those in the first `count` slots. The caller releases the nodes. */
NodeList instance_nodes(const Instance *instance, const uint32_t *choice, uint32_t count);

/* Answers with the choice and the fixed sites at their true cost, and with `bound` unless that is NAN. Where the
 * choice leaves someone without a path, the `serving` sites replace part of it. */
void instance_answer(const Instance *instance, const uint32_t *choice, double bound, Answer *answer);

#endif
