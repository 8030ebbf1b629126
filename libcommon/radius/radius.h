/* One site with a radius. */
#ifndef GM_RADIUS_RADIUS_H
#define GM_RADIUS_RADIUS_H

#include "libcommon/space/answer.h"

extern const Method RADIUS_FAST_METHODS[];
extern const Method RADIUS_EXACT_METHODS[];

#endif
