/* Very many sites, improved and bounded region by region. */
#ifndef GM_PROOF_REGIONS_H
#define GM_PROOF_REGIONS_H

#include "libcommon/pmedian/incumbent.h"

/* Whether a choice has enough sites for many regions. */
bool suits_regions(const Incumbent *incumbent);
/* Improves the incumbent and raises its bound until it is proven, the run is cut short, or the regions have grown to
 * be few. Its balls must hold every site. Returns the best bound that the regions gave. */
double prove_by_regions(Incumbent *incumbent);

#endif
