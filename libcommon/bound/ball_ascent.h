/* The ascent of ascent.h over balls that grow as the multipliers need, and the best that it has found. */
#ifndef GM_BOUND_BALL_ASCENT_H
#define GM_BOUND_BALL_ASCENT_H

#include "libcommon/bound/ascent.h"

typedef struct {
    Balls *balls;
    Opening opening;
    Ascent ascent;

    double *multipliers;     /* by customer: the best so far */
    double bound;            /* their lower bound on the choices among the balls' members */
    double *profits;         /* by site, under those multipliers, less the opening cost */
    uint32_t *choice;        /* the sites of greatest profit; where p is free, only those that have one, or the best */
    const double *fractions; /* by site: a recent average of how far it is open, near its value in the LP */

    double period_start; /* the bound when the current period of steps began */
    uint32_t stalled_periods;
} BallAscent;

/* Starts from a copy of the multipliers, cut back to what the balls hold. At least one site must be allowed to open. */
void ball_ascent_open(BallAscent *self, Balls *balls, Opening opening, const double *multipliers);
void ball_ascent_close(BallAscent *self);

/* Takes so many steps, perhaps none, over the balls as they are now, unless the bound reaches `limit` or the run must
 * stop. */
void ball_ascent_window(BallAscent *self, uint32_t steps, double limit);

/* Takes at least `steps` more steps, growing the balls between windows. `cost` is that of the best choice known. False
 * when more would be in vain: the bound proves that cost or has stalled, or the run must stop. */
bool ball_ascent_raise(BallAscent *self, double cost, uint32_t steps);

#endif
