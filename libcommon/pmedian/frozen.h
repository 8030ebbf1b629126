/* Balls of a few members in a large network, found by searching from the members and never grown. */
#ifndef GM_PMEDIAN_FROZEN_H
#define GM_PMEDIAN_FROZEN_H

#include "libcommon/pmedian/balls.h"

/* Opens balls that reach somewhat beyond each customer's second-nearest site of the choice. They are `starved`, and
 * of no use, where they do not fit or the run must stop. */
void balls_frozen(Balls *balls, const Instance *instance, const uint32_t *members, uint32_t member_count,
                  const uint32_t *choice);

#endif
