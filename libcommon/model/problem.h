/* One query, as understood. fields.h describes the members that a record fills. */
#ifndef GM_MODEL_PROBLEM_H
#define GM_MODEL_PROBLEM_H

#include "libcommon/model/site_values.h"

/* A switch on an objective or a kind has no default, so that a new one does not compile until each has its case. */
#pragma GCC diagnostic error "-Wswitch"

typedef struct {
    Node *nodes;
    double *weights;
    uint32_t count;
} Customers;

typedef enum { UTILITY_NONE, UTILITY_COVER, UTILITY_LINEAR, UTILITY_EXP } Utility;

/* What a trip of length d costs: d itself, d^K, exp(d/S) - 1, or max(0, d - R). */
typedef enum { TRIP_PLAIN, TRIP_POWER, TRIP_EXP, TRIP_BEYOND } TripShape;

/* How a customer divides between our sites and the rivals': see trade.h. */
typedef enum { MARKET_NONE, MARKET_NEAREST, MARKET_POWER, MARKET_EXP } MarketRule;

typedef struct {
    double *values;
    uint32_t count;
} Amounts;

/* What one site takes of one listed customer. */
typedef struct {
    uint32_t customer;
    Node site;    /* NO_NODE where this part is left out */
    double share; /* above 0 */
} Part;

/* Who goes where, in the order of the customers. The shares of each sum to 1, and without split demand each has one
 * part. Empty where there is no assignment. */
typedef struct {
    Part *of;
    uint32_t count;
} Parts;

/* The weighted distance plus the opening costs; the longest trip, unweighted; or the number of sites. */
typedef enum { MINIMIZE_TOTAL, MINIMIZE_WORST, MINIMIZE_SITES } Objective;

/* As a problem's p: the solver chooses how many sites to open, and at least one. */
enum { FREE_P = 0 };

typedef struct {
    const Space *space;
    Customers listed;    /* as the record has them: repeats and zero weights too */
    uint32_t p;          /* the fixed sites included; or FREE_P */
    bool restricted;     /* only the candidates and the fixed sites may be open */
    NodeList candidates; /* sorted, distinct and without the fixed sites, after problem_prepare() */
    SitesOn sites_on;    /* problem_prepare() turns this and `excluded` into candidates, and clears them */
    NodeList excluded;
    NodeList fixed;         /* sorted and distinct, after problem_prepare() */
    NodeList start;         /* the record's own sites, for `given` and --warm; no part of the problem */
    Parts start_assignment; /* the record's own assignment to them */
    Direction direction;    /* in which a search from a customer finds its distances to sites */
    double cutoff;          /* INFINITY for none */
    Utility utility;
    double utility_scale; /* the R of cover:R and linear:R, or the S of exp:S, as given */
    TripShape trip_shape;
    double trip_scale; /* its K, S or R */
    double trip_rate;  /* what a unit of that costs for one weight; NAN for none. method_solve() takes it out */
    bool has_radius;   /* one centre serves all within a radius r free, and alpha * r + beta * the rest is minimized */
    double alpha, beta;
    double radius; /* NAN where it is free */
    Objective objective;
    double within;      /* a site farther than this from a customer is as one with no path; INFINITY for none */
    double cover_share; /* MINIMIZE_SITES: the share of the weight that has to be within */
    bool has_site_costs, has_capacities, has_least_loads;
    bool splits_demand;    /* sites may share a customer */
    SiteValues site_costs; /* 0 where there is none; a fixed site's is not paid */
    double budget; /* the most that the site costs may sum to, which are then no part of the total; or INFINITY */
    SiteValues capacities;     /* INFINITY where there is none */
    SiteValues least_loads;    /* of an open site; 0 where there is none */
    double *loads;             /* by listed customer: what it takes of a capacity; NULL where that is its weight */
    NodeList rivals;           /* as the record has them: two may be at one node */
    Amounts rival_attractions; /* by rival; none where they are all 1 */
    SiteValues attractions;    /* of our sites */
    MarketRule market_rule;
    double market_scale;  /* the K of power:K, or the S of exp:S */
    Amounts cover_worths; /* of the first, second... open site that covers a customer */

    /* Set by problem_prepare(). */
    /* The distinct nodes that need service, sorted. A weight is 0 only where the problem has `loads`. */
    Customers demand;
    double total_weight;
    bool whole_costs; /* every choice of sites costs a whole number */
} Problem;

/* A problem is of the last of these kinds that fits it. */
typedef enum {
    P_SITES,      /* the least total distance */
    ONE_SITE,     /* the same, with p = 1 and nothing fixed */
    ALL_WITHIN,   /* the same, with `within` */
    SITE_COSTS,   /* with opening costs */
    BUDGETED,     /* with a budget for those */
    CAPACITATED,  /* with an assignment, or with a customer of weight 0 whose load needs service */
    WORST_TRIP,   /* the p-center */
    FEWEST_SITES, /* set covering */
    BACKUP,       /* covering in which further sites in reach are worth something too */
    MARKET,       /* the most weight captured from rivals */
    TARGET_SHARE, /* the fewest sites that capture a share of it */
    RADIUS,       /* one centre with a radius */
    PROBLEM_KINDS
} ProblemKind;

/* No customers, p = 1, and nothing optional. */
Problem problem_on(const Space *space);
/* A copy of a prepared problem that shares no array with it. */
Problem problem_clone(const Problem *original);
/* Tidies and checks a filled-in problem. On false, `error` (MESSAGE_SIZE bytes) says what is wrong. */
bool problem_prepare(Problem *problem, char *error);
/* Checks that these are distinct sites that may be open, p of them unless p is free, the fixed ones among them. */
bool problem_check_sites(const Problem *problem, NodeList sites, char *error);
/* The same for the same graph and meaning, however the record spelled or ordered it. */
uint64_t problem_hash(const Problem *problem);
ProblemKind problem_kind(const Problem *problem);
/* For messages, as in `problems with "within"`. */
const char *problem_kind_name(ProblemKind kind);
void problem_free(Problem *problem);

NodeList node_list_clone(NodeList list);
/* Sorts and drops repeats. It is quick where that has been done. */
void node_list_sort(NodeList *list);
bool node_list_has(NodeList sorted, Node node);

/* Whether the node is a candidate that is not already fixed. */
static inline bool problem_may_open(const Problem *problem, Node node) {
    if (problem->restricted) return node_list_has(problem->candidates, node);
    return !problem->fixed.count || !node_list_has(problem->fixed, node);
}

/* How many nodes may be open: the candidates and the fixed sites. */
static inline uint32_t problem_site_count(const Problem *problem) {
    return problem->restricted ? problem->candidates.count + problem->fixed.count : problem->space->traits.node_count;
}

/* Whether sites may open at most nodes, as with "sites_on". Such a list is better tested with problem_may_open() as a
 * search goes than walked, so that a local query stays local. */
static inline bool problem_opens_widely(const Problem *problem) {
    return problem_site_count(problem) > problem->space->traits.node_count / 2;
}

/* For a problem with no fixed sites, where it does not matter which site is taken. */
static inline Node problem_any_candidate(const Problem *problem) {
    return problem->restricted ? problem->candidates.nodes[0] : problem->listed.nodes[0];
}

static inline double problem_load(const Problem *problem, uint32_t listed) {
    return problem->loads ? problem->loads[listed] : problem->listed.weights[listed];
}

/* Whether a customer may have to pass its nearest site, so that an answer says who goes where. */
static inline bool problem_has_assignment(const Problem *problem) {
    return problem->has_capacities || problem->has_least_loads || problem->splits_demand;
}

static inline bool problem_needs_service(const Problem *problem, uint32_t listed) {
    return problem->listed.weights[listed] > 0 || problem_load(problem, listed) > 0;
}

static inline NodeList customer_nodes(Customers customers) {
    return (NodeList){customers.nodes, customers.count};
}

static inline NodeList demand_nodes(const Problem *problem) {
    return customer_nodes(problem->demand);
}

/* Whether the cost of a trip is simply its length: there is no cutoff, utility, shape or `within`. */
static inline bool problem_is_linear(const Problem *problem) {
    return problem->utility == UTILITY_NONE && problem->trip_shape == TRIP_PLAIN && isinf(problem->cutoff) &&
           isinf(problem->within);
}

/* Whether, below the horizon, the cost of a trip is other than a constant times its length. */
static inline bool problem_is_curved(const Problem *problem) {
    return problem->utility == UTILITY_EXP || problem->trip_shape != TRIP_PLAIN;
}

static inline double problem_rate(const Problem *problem) {
    return isnan(problem->trip_rate) ? 1 : problem->trip_rate;
}

static inline bool problem_has_budget(const Problem *problem) {
    return isfinite(problem->budget);
}

/* No shape makes a trip cost more than this. An answer that has such a trip is refused. */
#define DEAREST_TRIP 1e90

/* problem_cost() for a problem that is not linear. */
double problem_shaped_cost(const Problem *problem, double distance);

/* What one unit of weight pays at a distance, which may be INFINITY. It never falls as the distance grows. */
static inline double problem_cost(const Problem *problem, double distance) {
    return problem_is_linear(problem) ? distance : problem_shaped_cost(problem, distance);
}

/* False where a cutoff, a utility or a market lets a customer go unserved, at a price. */
static inline bool problem_must_serve_all(const Problem *problem) {
    return isinf(problem_cost(problem, INFINITY)) && problem->market_rule == MARKET_NONE;
}

/* Whether a customer counts every open site in reach, and not only its nearest. trade.h scores such a problem. */
static inline bool problem_has_trade(const Problem *problem) {
    return problem->market_rule != MARKET_NONE || problem->cover_worths.count;
}

static inline double rival_attraction(const Problem *problem, uint32_t rival) {
    return problem->rival_attractions.count ? problem->rival_attractions.values[rival] : 1;
}

/* Any distance beyond this costs as much as no path. INFINITY where there is no such distance. */
double problem_horizon(const Problem *problem);

/* The relative margin within which costs that are not whole numbers count as equal. The manual promises 1e-9,
 * which leaves room for the rounding of the sums themselves. */
#define COST_TOLERANCE 1e-10

/* A threshold on distances, widened so that a sum of decimals that lands right on it is inside in whichever order
 * it was added. Whole numbers need that only where their sums are no longer exact. */
static inline double inclusive_threshold(const Space *space, double distance) {
    return space->traits.whole_lengths && distance <= LARGEST_EXACT ? distance : distance * (1 + COST_TOLERANCE / 10);
}

/* The largest distance that a `cover` utility counts as covered. */
static inline double problem_cover_limit(const Problem *problem) {
    return inclusive_threshold(problem->space, problem->utility_scale);
}

/* The largest distance that is `within`. */
static inline double problem_within_limit(const Problem *problem) {
    return inclusive_threshold(problem->space, problem->within);
}

/* The largest distance at which a customer counts as served: it is neither beyond the cutoff nor beyond `within`. */
static inline double problem_served_limit(const Problem *problem) {
    return inclusive_threshold(problem->space, MIN(problem->cutoff, problem->within));
}

/* The most weight that MINIMIZE_SITES may leave outside. A share that is met but for rounding counts as met. */
static inline double problem_spare_weight(const Problem *problem) {
    return problem->cover_share == 1 ? 0
                                     : problem->total_weight * (1 - problem->cover_share * (1 - COST_TOLERANCE / 10));
}

/* The objective limit for an incumbent of this cost: a lower bound from here up proves that nothing is cheaper. The
 * bound must itself be safe against rounding. */
double problem_objective_limit(const Problem *problem, double cost);

/* Appends the first few names, quoted, as in `"a", "b" and 7 more`. */
void list_names(Buffer *text, const Space *space, const Node *nodes, uint32_t count);

#endif
