/* The root of the search: the relaxation of a whole instance, on a core that is rebuilt as the balls grow. */
#ifndef GM_PROOF_ROOT_H
#define GM_PROOF_ROOT_H

#include "libcommon/proof/relaxation.h"

typedef struct {
    const Instance *instance;
    Balls *balls; /* the caller's, or `narrowed` */
    Balls narrowed;
    double p;        /* the sites to open, counting those that `states` has opened */
    double ceiling;  /* see CoreProblem */
    uint8_t *states; /* a SiteState for each of the instance's sites; at first free for the balls' members */
    uint32_t batch;  /* how many sites join at a time: see root_pricing.c */
    CoreProblem core;
    Relaxation relaxation;
} RootRelaxation;

/* The functions here that return a bool give false where memory ran out or the run must stop. The root must still be
 * closed. */
bool root_open(RootRelaxation *root, const Instance *instance, Balls *balls, const double *multipliers, double ceiling);
void root_close(RootRelaxation *root);
/* Makes the core afresh, after a change to the balls or the states. */
bool root_refresh(RootRelaxation *root);
/* If the core has lost most of the sites, switches once to balls that hold only the rest, which are cheaper to grow. */
bool root_narrow(RootRelaxation *root);
/* As balls_grow_or_stop(), and then root_refresh(). */
bool root_grow(RootRelaxation *root, const double *reaches);
/* Only for a root that has fixed no site. */
void root_set_p(RootRelaxation *root, double p);

/* As core_ascend() and solve_linear(), but they also grow each ball that holds a multiplier back, and go on. */
bool root_ascend(RootRelaxation *root, double limit);
bool root_solve(RootRelaxation *root, double limit);

/* For generated candidates: as root_open() with no ceiling, over the incumbent's sites and those of most profit under
 * its multipliers. */
bool root_open_priced(RootRelaxation *root, const Incumbent *incumbent);
/* As root_solve() with no limit, for a root opened either way. Whatever it returns, the relaxation's bound then holds
 * for all the sites, and so does `solved`. */
bool root_solve_fully(RootRelaxation *root);

/* The relaxation's value, without the noise of rounding where that is safe; if it is not solved, a bound on it. */
double root_value(const RootRelaxation *root);
/* The sites that are at least partly open, with their fractions as weights, the fixed sites too. The fractions sum to
 * p, unless that is free. The caller releases the arrays. */
Customers root_fractions(const RootRelaxation *root);

/* Rounds to as many digits as a linear program's results can be trusted for. */
double without_noise(double value);

#endif
