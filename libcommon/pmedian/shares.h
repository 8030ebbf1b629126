/* The sites' side of the Lagrangian's climb: shares that add up to p, and flow to the sites of most worth. */
#ifndef GM_PMEDIAN_SHARES_H
#define GM_PMEDIAN_SHARES_H

#include "libcommon/pmedian/worths.h"

/* The arrays are by site, and count only for the active ones. */
typedef struct {
    double *of;       /* 0 where not active */
    double *averages; /* over the last few steps; 0 where not active */
    double *rates;    /* how strongly a share answers to its worth */
    double *earlier;  /* the worths of the step before */
    double *grown;    /* scratch */
    double level;     /* the worth at which a share stays as it is */
    double least;     /* no active share is below this, so that any can come back */
} Shares;

void shares_open(Shares *shares, const Instance *instance);
void shares_close(Shares *shares);

/* Makes the members of `active` the active sites, out of those of `all`. They have just been weighed. */
void shares_renew(Shares *shares, const Balls *all, const Balls *active, const Worths *worths, const double *scales);
/* The step that matches the multipliers' pace. */
void shares_step(Shares *shares, const Balls *active, const double *worths, double pace);

#endif
