/* The core problem: what is left of an instance once some sites are fixed open or closed. Open at most `p` more of the
 * free sites, and let each customer pay the least of its fallback cost and its listed costs at those sites. With
 * opening costs, at least core_least_open() of them must open.
 *
 * Where a ball is incomplete, its `beyond` stands in for the fallback cost. So a choice can cost less here than it
 * truly does. It never costs more, unless it is already known to reach the objective limit. */
#ifndef GM_PROOF_CORE_H
#define GM_PROOF_CORE_H

#include "libcommon/pmedian/instance.h"

/* Cuts on a core. The customers from `first_step` on are steps: their listed costs are all 0. A cut is an odd number,
 * 2k - 1, of steps. In any choice, the number of them that pay their fallback cost, plus for each open site half the
 * number of them that list it, rounded up, is at least k. That holds however the core is narrowed. */
typedef struct {
    uint32_t first_step, count;
    size_t *first;     /* by cut, and one more: where its members start */
    uint32_t *members; /* customers */
    size_t first_room, member_room;
} CutPool;

typedef struct {
    Run *run;
    uint32_t customer_count, site_count;
    double p;              /* the sites still to open; fractional only in a tour */
    uint32_t optional;     /* how many of the p may be left out; 0 unless the problem's p is free */
    double *opening_costs; /* by site; NULL where the problem has none */
    double constant;       /* the opening costs of the open sites */
    /* a cost at or above the objective limit, which rules out any choice in which a customer pays it */
    double ceiling;

    uint32_t *ids;   /* by site, ascending: its number in the instance */
    uint8_t *states; /* by site: a SiteState */
    uint32_t *free;  /* the free sites, ascending */
    uint32_t free_count;

    size_t *first;          /* by customer, and one more: where its list starts */
    double *fallback_costs; /* by customer: what it pays if none of its listed sites opens */
    /* By customer: its fallback cost is only the `beyond` of an incomplete ball. Set by core_open(), never updated, and
     * NULL in a clone. */
    bool *truncated;
    uint32_t *sites; /* the customers' lists, one after another; free sites only */
    double *costs;   /* the same entries' costs: ascending in each list, and below its fallback cost */
    size_t room;     /* how many entries there is room for, reserved with the run */

    const CutPool *cuts; /* NULL for none; shared with clones */
} CoreProblem;

/* Copies the balls, leaving out the sites that `states`, by the instance's numbers, calls closed. `p` counts the open
 * ones too. Where memory is short, these two note that with the run and return false, with nothing to close. */
bool core_open(CoreProblem *core, const Instance *instance, const Balls *balls, const uint8_t *states, double p,
               double ceiling);
bool core_clone(CoreProblem *core, const CoreProblem *original);
void core_close(CoreProblem *core);
/* Makes room for this many more customers and entries. False where memory is short, which it does not note. */
bool core_make_room(CoreProblem *core, size_t customers, size_t entries);

void cut_pool_add(CutPool *pool, const uint32_t *members, uint32_t count);
/* Writes the free sites that a cut has, and returns how many. Sets their `coefficients`, which are by site and must be
 * 0 beforehand. */
uint32_t core_cut_sites(const CoreProblem *core, uint32_t cut, uint32_t *sites, uint32_t *coefficients);

/* Makes `core`, which is `from` or has room for it, what is left of `from` under these states. They must agree with
 * what `from` has decided. */
void core_narrow(CoreProblem *core, const CoreProblem *from, const uint8_t *states);
/* Keeps only the choices in which the customer pays at most `cost`. Takes full effect at the next core_narrow(). */
void core_constrain(CoreProblem *core, uint32_t customer, double cost);

/* The cost of opening the first `count` of these free sites. With opening costs, INFINITY if they are too few. */
double core_cost(const CoreProblem *core, const uint32_t *sites, uint32_t count);
/* Turns the first `count` free sites into the instance's numbers, appends the open sites, and returns the new count. */
uint32_t core_complete(const CoreProblem *core, uint32_t *sites, uint32_t count);

static inline uint32_t cut_size(const CutPool *pool, uint32_t cut) {
    return (uint32_t)(pool->first[cut + 1] - pool->first[cut]);
}

/* The k of a cut of 2k - 1 steps. */
static inline double cut_demand(const CutPool *pool, uint32_t cut) {
    return (cut_size(pool, cut) + 1.0) / 2;
}

static inline uint32_t core_cut_count(const CoreProblem *core) {
    return core->cuts ? core->cuts->count : 0;
}

/* The customers that are not detached steps. They come first. */
static inline uint32_t core_plain_customers(const CoreProblem *core) {
    return core->cuts ? core->cuts->first_step : core->customer_count;
}

static inline size_t core_entries(const CoreProblem *core) {
    return core->first[core->customer_count];
}

static inline double core_least_open(const CoreProblem *core) {
    return MAX(core->p - core->optional, 0);
}

static inline double core_opening_cost(const CoreProblem *core, uint32_t site) {
    return core->opening_costs ? core->opening_costs[site] : 0;
}

/* Whether there is nothing to decide: none of the free sites can open, or all must. */
static inline bool core_is_trivial(const CoreProblem *core) {
    return core->p < 1 || core_least_open(core) >= core->free_count;
}

/* The least that the customer can pay. */
static inline double core_least_cost(const CoreProblem *core, uint32_t customer) {
    const size_t first = core->first[customer];
    return first < core->first[customer + 1] ? MIN(core->costs[first], core->fallback_costs[customer])
                                             : core->fallback_costs[customer];
}

#endif
