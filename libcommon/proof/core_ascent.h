/* A quick, approximate solution of a core's relaxation, by the ascent of bound/ascent.h. */
#ifndef GM_PROOF_CORE_ASCENT_H
#define GM_PROOF_CORE_ASCENT_H

#include "libcommon/proof/relaxation.h"

/* Improves the relaxation for at most `steps`, or until its bound reaches the objective limit or stalls. The core must
 * have a whole p, and must not be trivial. */
void core_ascend(const CoreProblem *core, Relaxation *relaxation, double limit, uint32_t steps);

#endif
