/* The best single site: p = 1, with nothing fixed. */
#ifndef GM_MEDIAN_MEDIAN_H
#define GM_MEDIAN_MEDIAN_H

#include "libcommon/space/answer.h"

extern const Method MEDIAN_FAST_METHODS[];
extern const Method MEDIAN_EXACT_METHODS[];

#endif
