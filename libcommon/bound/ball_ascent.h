/* Raises the Lagrangian bound of bound.h over a whole instance, growing the balls as the multipliers need. */
#ifndef GM_BOUND_BALL_ASCENT_H
#define GM_BOUND_BALL_ASCENT_H

#include "libcommon/bound/profits.h"

typedef struct LagrangeState LagrangeState;

typedef struct {
    Balls *balls;
    double *multipliers;  /* by customer: the best so far */
    double bound;         /* the multipliers' lower bound on the choices among the balls' members */
    double *profits;      /* by site, under those multipliers, less the opening cost */
    uint32_t *choice;     /* the sites of greatest profit; where p is free, only those that have one, or the best */
    double *fractions;    /* by site: a recent average of how far it is open, near its value in the LP */
    LagrangeState *state; /* private to lagrange.c */
} Lagrange;

/* Starts from a copy of the multipliers, growing the balls to hold them as far as memory allows. Needs p >= 1. */
void lagrange_open(Lagrange *lagrange, Balls *balls, const double *multipliers);
void lagrange_close(Lagrange *lagrange);

/* Keeps the multipliers, and their profits among the balls' members, if their bound is the best. Uses no `state`. */
void lagrange_keep_if_better(Lagrange *lagrange, const double *multipliers, const SiteProfits *profits, double bound);

/* Takes up to `steps` more steps. `cost` is that of the best choice known. False when more would be in vain: the bound
 * proves that cost or has stalled, or the run must stop. */
bool lagrange_ascend(Lagrange *lagrange, double cost, uint32_t steps);
/* The ball entries looked at so far. */
uint64_t lagrange_work(const Lagrange *lagrange);

#endif
