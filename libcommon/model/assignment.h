/* The one plain scorer of an assignment, which sends each listed customer to sites that need not be its nearest. */
#ifndef GM_MODEL_ASSIGNMENT_H
#define GM_MODEL_ASSIGNMENT_H

#include "libcommon/model/score.h"

/* Shares are rounded, so their sum may miss 1 by this much, and a load made of them its limit by this part of it. */
#define SHARE_TOLERANCE 1e-9

/* The most load that fits a capacity. Decimals have no exact binary form, so a sum may be over by what their rounding
 * can add: 0.1 + 0.2 fits 0.3. Whole numbers up to 2^53 are held to the capacity exactly. */
static inline long double load_limit(double capacity) {
    const long double rounding = capacity * 0x1p-51L;
    return capacity + (capacity <= LARGEST_EXACT ? MIN(rounding, 0.5L) : rounding);
}

/* Likewise the smallest sum that reaches a least load. */
static inline long double least_limit(double least) {
    return 2.0L * least - load_limit(least);
}

static inline bool load_fits(const Problem *problem, Node site, long double load) {
    const double capacity = site_value(&problem->capacities, site);
    return load <= (problem->splits_demand ? capacity * (1 + SHARE_TOLERANCE) : load_limit(capacity));
}

static inline bool load_suffices(const Problem *problem, Node site, long double load) {
    const double least = site_value(&problem->least_loads, site);
    return load >= (problem->splits_demand ? least * (1 - SHARE_TOLERANCE) : least_limit(least));
}

/* Whether a trip of this cost for each unit of weight counts toward a least load: it must beat being left out. */
static inline bool trip_fills_site(const Problem *problem, double unit_cost) {
    return unit_cost < problem_cost(problem, INFINITY);
}

/* A sum of loads whose error does not grow with their number (Kahan's summation). Start from {0}. */
typedef struct {
    long double total, lost;
} LoadSum;

static inline void load_sum_add(LoadSum *sum, double load) {
    const long double term = load - sum->lost, total = sum->total + term;
    sum->lost = (total - sum->total) - term;
    sum->total = total;
}

static inline Parts parts_clone(Parts parts) {
    return (Parts){parts.count ? duplicate(parts.of, parts.count, sizeof(Part)) : NULL, parts.count};
}

typedef struct {
    /* By part: its site's position, or NO_NODE; and the distance, INFINITY if left out or with no path. */
    Assignment *trips;
    double cost; /* opening costs included */
    uint32_t
        unserved; /* listed customers with a part that is left out, beyond the cutoff or `within`, or has no path */
} AssignmentScore;

/* Scores an assignment to the distinct `sites`. False where it breaks a limit or fails someone who must be served;
 * `error` then says where. The score must be freed either way. `run` may be NULL; if it must stop, so does this. */
bool assignment_score(const Problem *problem, Run *run, NodeList sites, Parts parts, AssignmentScore *score,
                      char *error);
void assignment_score_free(AssignmentScore *score);

/* The cost of an assignment whose trips are known, as each part's problem_cost(). INFINITY where it fails someone who
 * must be served, or breaks a limit; only the latter sets `error`. */
double cost_of_parts(const Problem *problem, NodeList sites, Parts parts, const double *unit_costs, char *error);

/* For problem_prepare(): no site that may be open has a least load above its capacity. */
bool check_least_loads(const Problem *problem, char *error);

/* The record's field that holds the assignment. */
static inline const char *assignment_key(const Problem *problem) {
    return problem->splits_demand ? "assignment_shares" : "assignment";
}

/* Appends a listed customer's name, quoted, and its place in the list. */
void name_listed(Buffer *text, const Problem *problem, uint32_t listed);

#endif
