/* What the customers pay for rows of the hierarchy's labels. Labels are lower bounds, and so are these costs. */
#ifndef GM_MEDIAN_LABEL_COSTS_H
#define GM_MEDIAN_LABEL_COSTS_H

#include "libcommon/hierarchy/descent.h"
#include "libcommon/median/incumbent.h"

typedef struct {
    const Problem *problem;
    const Hierarchy *hierarchy;
    uint32_t count;
    Keyed *sources;  /* the customers, as descent_begin() takes them */
    Node *nodes;     /* by lane */
    double *weights; /* by lane, and 0 in spare lanes */
    /* Without a utility, or with a linear one, a label costs the lesser of itself and `cap`, times `unit`. */
    double cap, unit;
    uint32_t covered;   /* with a cover utility: the largest label that costs nothing */
    double exact_below; /* a node's price below this is its true cost */
} LabelCosts;

LabelCosts label_costs_begin(const Problem *problem, const Hierarchy *hierarchy);
void label_costs_end(LabelCosts *costs);

/* Its context is a LabelCosts. */
RowPricer price_rows;

/* Scores the sites whose keys, which are lower bounds, are below the objective limit, and returns the least bound that
 * a limit left unscored, or INFINITY. It reorders the entries. */
double score_priced_sites(MedianIncumbent *incumbent, const LabelCosts *costs, Keyed *sites, size_t count);

/* The two approaches between which by_hierarchy() chooses. The first gives up after `most_work`, or where its rows do
 * not fit in memory. The second is for a problem with a cutoff, a utility or a trip cost, and never gives up. */
void branch_and_bound(MedianIncumbent *incumbent, const LabelCosts *costs, double most_work);
void sweep_savings(MedianIncumbent *incumbent, const LabelCosts *costs);
/* The work that sweep_savings() would take, from a sample of its sweeps. */
double estimate_sweep_work(const LabelCosts *costs);

#endif
