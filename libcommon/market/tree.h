/* Branch and bound among the live sites of a contest. */
#ifndef GM_MARKET_TREE_H
#define GM_MARKET_TREE_H

#include "libcommon/market/levels.h"

/* The live sites must be held. Starts from these levels, and goes on for as long as the contest does. */
void search_market_tree(Contest *contest, double *levels);

#endif
