/* One pass over the balls for the Lagrangian: every site's worth, the p worthiest, and the bound that follows. */
#ifndef GM_PMEDIAN_WORTHS_H
#define GM_PMEDIAN_WORTHS_H

#include "libcommon/pmedian/balls.h"
#include "libcommon/search/heap.h"

enum { MOST_LANES = 8 };

typedef struct {
    double *of;       /* by site; set for the members of the balls last weighed */
    Heap chosen;      /* the p of most worth */
    uint32_t *depths; /* by customer: how many sites are cheaper than its multiplier */
    double *lanes[MOST_LANES];
} Worths;

/* Draws each multiplier to where the shares of its cheaper sites add up to one. */
typedef struct {
    const double *shares; /* by site */
    const double *scales; /* by customer: with `pace`, its longest step */
    double pace;
} Pull;

void worths_open(Worths *worths, const Instance *instance);
void worths_close(Worths *worths);

/* Moves the multipliers unless `pull` is NULL, weighs the sites, and returns the bound among the balls' members,
 * safe against rounding. Adds the entries looked at to `work`. */
double worths_weigh(Worths *worths, const Balls *balls, double *multipliers, const Pull *pull, uint64_t *work);

#endif
