/* The fewest sites that capture a share of the market. */
#ifndef GM_METHODS_TARGET_SHARE_H
#define GM_METHODS_TARGET_SHARE_H

#include "libcommon/model/answer.h"

Solver solve_given_share;

#endif
