/* Frozen balls: balls over a few sites of a large network, made once and never grown, so that threads can share
 * them. */
#ifndef GM_BALLS_FROZEN_H
#define GM_BALLS_FROZEN_H

#include "libcommon/balls/balls.h"

/* Grows the balls to somewhat beyond each customer's second-nearest site in the choice, and freezes them. Where they do
 * not fit or the run must stop, they are `out_of_memory` and can only be closed. */
void balls_freeze(Balls *balls, const uint32_t *choice, uint32_t slots);
/* The same for new balls over some members of `whole`, which may grow. */
void balls_open_frozen(Balls *balls, Balls *whole, const uint32_t *members, uint32_t member_count,
                       const uint32_t *choice, uint32_t slots);

#endif
