/* The exact solution of a core's relaxation. */
#ifndef GM_PROOF_LINEAR_H
#define GM_PROOF_LINEAR_H

#include "libcommon/proof/estimate.h"

/* Improves the estimate until it is `solved` or its bound reaches `level`. It ends sooner, with a weaker bound, where
 * Clp fails, memory is short or the run must stop. The nearer the start, the smaller the programs. */
void solve_linear(const Core *core, Estimate *estimate, double level);

#endif
