/* How fast a network's balls grow, which decides between methods. */
#ifndef GM_SEARCH_GROWTH_H
#define GM_SEARCH_GROWTH_H

#include "libcommon/space/space.h"

/* Whether the balls around the node grow exponentially. Looks at a few hundred nodes. */
bool is_small_world(const Space *space, Node start, Direction direction);

#endif
