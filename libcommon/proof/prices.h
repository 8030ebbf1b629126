/* The bound that a set of multipliers gives on a core, and what it rules out. Every bound in a proof comes from here,
 * whichever method found the multipliers and however badly. */
#ifndef GM_PROOF_PRICES_H
#define GM_PROOF_PRICES_H

#include "libcommon/proof/core.h"

typedef struct {
    double *worths;            /* by site */
    double last_in, first_out; /* the worths ranked p and p + 1, or 0 */
    double bound;              /* safe against rounding */
    double margin;             /* what was taken off to make it so */
    uint32_t *reaches;         /* by customer: how many of its costs are below its multiplier */
    double *ranked;            /* scratch */
    uint64_t work;             /* entries looked at */
} Prices;

void prices_open(Prices *prices, const Core *core);
void prices_close(Prices *prices);
/* No multiplier may be negative, or above its customer's cap. */
void prices_set(Prices *prices, const Core *core, const double *multipliers);

/* Decides, in `states`, each free site that is the same in all choices that cost less than `level`. The bound must be
 * below the level. Returns how many. */
uint32_t prices_fix(const Prices *prices, const Core *core, double level, uint8_t *states);
/* Drops the entries that no such choice uses, and lifts the caps that none pays to the ceiling. */
void prices_prune(const Prices *prices, Core *core, const double *multipliers, double level);

#endif
