/* Good choices of p sites. */
#ifndef GM_PMEDIAN_HEURISTICS_H
#define GM_PMEDIAN_HEURISTICS_H

#include "libcommon/space/answer.h"

extern const Method PMEDIAN_FAST_METHODS[];

#endif
