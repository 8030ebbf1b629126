/* Rounding a relaxation with care. */
#ifndef GM_PROOF_DIVE_H
#define GM_PROOF_DIVE_H

#include "libcommon/proof/estimate.h"

/* Narrows the core, and moves its estimate along, until the shares are whole or the run must stop. */
void dive(Core *core, Estimate *estimate);

#endif
