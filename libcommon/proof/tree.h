/* Branch and bound on a core. */
#ifndef GM_PROOF_TREE_H
#define GM_PROOF_TREE_H

#include "libcommon/proof/relaxation.h"

/* Improves the incumbent and raises its bound until it is proven, the `work` is spent or the run is cut short, and
 * returns false. Or returns true on meeting a choice that is below the objective limit only because some balls are too
 * small: the search must then start again on larger balls. `linear` says whether subproblems are bounded by linear
 * programs from the start. */
bool search_tree(const CoreProblem *core, const Relaxation *relaxation, bool linear, Incumbent *incumbent, double work);

#endif
