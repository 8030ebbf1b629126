/* The relaxation of a whole instance, on a core that follows the balls as they grow. */
#ifndef GM_PROOF_ROOT_H
#define GM_PROOF_ROOT_H

#include "libcommon/proof/estimate.h"

typedef struct {
    Balls *balls; /* the caller's, or `narrowed` */
    Balls narrowed;
    double p;        /* the open sites included */
    double ceiling;  /* for the core */
    uint8_t *states; /* by the instance's numbers; all free at first */
    Core core;
    Estimate estimate;
} Root;

/* Those that return a bool give false where memory ran out or the run must stop. The root must still be closed. */
bool root_open(Root *root, Balls *balls, const double *multipliers, double ceiling);
void root_close(Root *root);
/* Makes the core afresh, after a change to the balls or the states. */
bool root_refresh(Root *root);
/* Goes over to balls of its own that hold only the core's sites, if it has not yet and that leaves out most sites. */
bool root_narrow(Root *root);
/* As balls_grow(), and then refreshes. */
bool root_grow(Root *root, const double *reaches);
/* For a root that has decided no site. */
void root_set_p(Root *root, double p);

/* These grow the balls that hold their multipliers back. The first is as ascend(), the second as solve_linear(). */
bool root_ascend(Root *root, double level);
bool root_solve(Root *root, double level);

/* The relaxation's value, without the noise of rounding where that is safe; if it is not solved, a bound on it. */
double root_value(const Root *root);
/* The sites that have a share, the fixed ones too. The shares sum to p, and the caller releases them. */
Customers root_shares(const Root *root);

/* Rounds to as many digits as a linear program's results can be trusted for. */
double without_noise(double value);

#endif
