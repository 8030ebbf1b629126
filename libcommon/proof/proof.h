/* The best p sites, proven. */
#ifndef GM_PROOF_PROOF_H
#define GM_PROOF_PROOF_H

#include "libcommon/space/answer.h"

extern const Method PMEDIAN_EXACT_METHODS[];

#endif
