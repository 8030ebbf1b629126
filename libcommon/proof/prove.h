/* From a good choice and good multipliers to a proof. */
#ifndef GM_PROOF_PROVE_H
#define GM_PROOF_PROVE_H

#include "libcommon/pmedian/incumbent.h"

/* Improves the incumbent and raises its bound until it is proven, the run is cut short, or cuts and branching have
 * taken this much work, which may be INFINITY. Only the members of its balls are considered. */
void prove_incumbent(Incumbent *incumbent, const double *multipliers, double work);

#endif
