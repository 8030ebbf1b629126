/* A numbering of nodes under which neighbours mostly share a block. */
#ifndef GM_SPACE_LOCALITY_H
#define GM_SPACE_LOCALITY_H

#include "libcommon/space/graph.h"

/* The graph's ranks, in their new order. The caller releases the array. */
Node *locality_order(const Graph *graph, uint32_t block_size);

#endif
