/* One pass over the balls: every site's profit under some multipliers, the p best sites, and the Lagrangian bound that
 * follows (see bound.h). */
#ifndef GM_BOUND_PROFITS_H
#define GM_BOUND_PROFITS_H

#include "libcommon/balls/balls.h"
#include "libcommon/bound/bound.h"

/* The most threads that one pass can use. Each chunk of customers needs its own array of profits. */
enum { MOST_PROFIT_CHUNKS = 8 };

/* What a pass reads: each customer's cheapest sites. They may be an instance's balls, or a proof's core. */
typedef struct {
    const Ball *of; /* by customer */
    uint32_t customer_count;
    uint32_t site_count;     /* every site's number is below this */
    const uint32_t *members; /* the sites to choose from; the balls hold no others */
    uint32_t member_count;
    uint32_t p;                  /* at least 1, and at most member_count */
    size_t entries;              /* in all the balls */
    uint32_t least_open;         /* p, unless p is free */
    uint32_t usual_p;            /* a guess at how many sites open; p, unless p is free */
    const double *opening_costs; /* by site, or NULL */
    double constant;             /* the opening costs of the sites that are already open */
} CostLists;

/* Valid until the balls grow. */
static inline CostLists lists_of_balls(const Balls *balls, Opening opening) {
    const Trips *trips = balls->trips;
    return (CostLists){.of = balls->of,
                       .customer_count = trips->customers.count,
                       .site_count = trips->sites->count,
                       .members = balls->members,
                       .member_count = balls->member_count,
                       .p = MIN(opening.most, balls->member_count),
                       .entries = balls->entries,
                       .least_open = opening.least,
                       .usual_p = opening.usual,
                       .opening_costs = opening.costs};
}

static inline double lists_opening_cost(const CostLists *lists, uint32_t site) {
    return lists->opening_costs ? lists->opening_costs[site] : 0;
}

typedef struct {
    double *of;       /* by site; set only for the members of the balls in the last pass */
    double last_in;   /* as in a LagrangianBound */
    double *scratch;  /* for lagrangian_bound() */
    uint32_t *depths; /* by customer: how many sites are cheaper than its multiplier */
    /* Each chunk's partial profits, by site. The first is `of`, and the others are allocated when first needed. */
    double *chunks[MOST_PROFIT_CHUNKS];
} SiteProfits;

/* A step of the multipliers: each rises while the fractions of the sites cheaper than it sum to less than 1, and falls
 * while they sum to more. */
typedef struct {
    const double *fractions; /* by site: how far it is open */
    const double *scales;    /* by customer: times step_size, the most that its multiplier can rise */
    double step_size;
} MultiplierStep;

void profits_open(SiteProfits *profits, const CostLists *lists);
void profits_close(SiteProfits *profits);

/* Moves the multipliers unless `step` is NULL, computes the profits, and returns a lower bound on the choices among the
 * balls' members. A step must follow a pass over the same balls and multipliers. Adds the entries looked at to
 * `work`. */
double profits_compute(SiteProfits *profits, const CostLists *lists, double *multipliers, const MultiplierStep *step,
                       uint64_t *work);

/* Writes the sites of greatest net profit in the last pass, in no order, and returns how many: p, or where that is
 * free, those that have a profit or must open, and at least one. */
uint32_t profits_best_sites(const SiteProfits *profits, const CostLists *lists, uint32_t *sites);

#endif
