/* A quick, rough solution of a core's relaxation. */
#ifndef GM_PROOF_ASCENT_H
#define GM_PROOF_ASCENT_H

#include "libcommon/proof/estimate.h"

/* Climbs from the estimate's multipliers for at most `steps`, or until the bound reaches `level` or levels off. The
 * core must have a whole p, between 0 and the number of its free sites. */
void ascend(const Core *core, Estimate *estimate, double level, uint32_t steps);

#endif
