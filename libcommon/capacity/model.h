/* A capacitated problem as plain arrays: open between least_open and most_open sites, and send each customer along its
 * arcs or leave it outside. It may be a whole problem over the arcs known so far, or one region of that. */
#ifndef GM_CAPACITY_MODEL_H
#define GM_CAPACITY_MODEL_H

#include "libcommon/model/answer.h"

/* As a customer's site: none. */
#define OUTSIDE NO_NODE

typedef struct {
    const Problem *problem;
    Run *run;
    uint32_t customer_count, site_count;
    uint32_t least_open, most_open; /* the fixed sites included */
    double penalty;                 /* above the cost of any allocation that serves all who must be served */
    bool is_linear;                 /* its sites are chosen by the linear relaxation, and not by 0/1 knapsacks */

    /* By customer. */
    uint32_t *first; /* its arcs are those from first[j] up to first[j + 1], cheapest first */
    int64_t *loads;  /* in the units of loads.h */
    double *outside; /* the cost of leaving it out: at least `penalty` where that is not allowed */

    /* By arc. The customer alone, or with split demand some of it, always fits the site. */
    uint32_t *arc_sites;
    double *arc_costs;

    /* By site. */
    int64_t *capacities, *least_loads;
    double *opening_costs;
    bool *fixed;

    /* What the customers and sites are in the problem. The model does not own these, and a region has none. */
    const uint32_t *listed;
    const Node *nodes;
} CapacityModel;

/* Allocates the arrays, for the counts that are set and this many arcs. */
void capacity_model_allocate(CapacityModel *model, size_t arc_count);
void capacity_model_free(CapacityModel *model);

static inline bool model_is_region(const CapacityModel *model) {
    return !model->listed;
}

static inline bool model_splits(const CapacityModel *model) {
    return model->problem->splits_demand;
}

/* Whether so much room is of any use to the customer. */
static inline bool model_fits(const CapacityModel *model, uint32_t customer, int64_t room) {
    return (model_splits(model) ? MIN(model->loads[customer], 1) : model->loads[customer]) <= room;
}

static inline uint32_t model_arc_count(const CapacityModel *model) {
    return model->first[model->customer_count];
}

/* What one site, or the OUTSIDE, takes of one customer. */
typedef struct {
    uint32_t customer, site;
    int64_t load;
    double paid; /* unless it is outside: what the trip would cost the whole customer */
} Portion;

static inline double portion_share(const CapacityModel *model, const Portion *portion) {
    const int64_t whole = model->loads[portion->customer];
    return portion->load == whole ? 1 : (double)portion->load / (double)whole;
}

/* A solution of a model. It keeps to the capacities, but may pay penalties for customers who are outside and for sites
 * below their least loads, and may make trips that have no arc. */
typedef struct {
    Portion *portions; /* in the order of the customers, and so by customer unless demand is split */
    uint32_t count;
    size_t room;
    bool *open;  /* by site */
    double cost; /* INFINITY until it is filled in */
} Allocation;

/* With everyone outside, and no site open. */
Allocation allocation_for(const CapacityModel *model);
void allocation_free(Allocation *allocation);
void allocation_append(Allocation *allocation, Portion portion);
void allocation_copy(const CapacityModel *model, Allocation *to, const Allocation *from);
double allocation_cost(const CapacityModel *model, const Allocation *allocation);
uint32_t allocation_open_count(const CapacityModel *model, const Allocation *allocation);
/* Sets the candidate's cost, and copies it to `best` if it is cheaper and its true loads fit. */
bool allocation_offer(const CapacityModel *model, Allocation *best, Allocation *candidate);

/* An allocation's portions, grouped by site. */
typedef struct {
    uint32_t *first; /* by site, and then for the outside: where its portions start */
    uint32_t *portions;
    int64_t *loads; /* by site */
} Districts;

Districts districts_of(const CapacityModel *model, const Allocation *allocation);
void districts_free(Districts *districts);

/* A bound from here up shows that nothing is worth finding, given an allocation of this cost and the gap asked for. */
double model_objective_limit(const CapacityModel *model, double cost);

void model_report_progress(const CapacityModel *model, const char *stage, double cost, double bound);

#endif
