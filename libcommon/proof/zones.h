/* Branch and price, for generated candidates of which too many are still live for one core. */
#ifndef GM_PROOF_ZONES_H
#define GM_PROOF_ZONES_H

#include "libcommon/pmedian/incumbent.h"

/* The incumbent's balls must be over the live sites. */
bool suits_zones(const Incumbent *incumbent);
/* As prove_incumbent() with no limit of work. */
void prove_by_zones(Incumbent *incumbent, const double *multipliers);

#endif
