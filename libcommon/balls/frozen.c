#include "libcommon/balls/frozen.h"

#include "libcommon/balls/parts.h"

/* A ball's radius, as a multiple of the distance to the customer's second-nearest site. More lets a swap search go
 * farther from the first choice before it must guess costs, and takes more memory and time. */
static const double RADIUS_FACTOR = 1.3;

static double *wanted_reaches(const Trips *trips, const uint32_t *choice, uint32_t slots) {
    assert(trips->problem->space->traits.kind == SPACE_NETWORK);
    return second_nearest_costs(trips, choice, slots, RADIUS_FACTOR);
}

void balls_freeze(Balls *balls, const uint32_t *choice, uint32_t slots) {
    const bool has_few_members = balls->member_count < balls->trips->customers.count;
    double *reaches = wanted_reaches(balls->trips, choice, slots);
    const bool grown = (has_few_members ? balls_grow_from_members : balls_grow)(balls, reaches);
    balls->out_of_memory |= !grown;
    balls->frozen = true;
    release(reaches);
}

void balls_open_frozen(Balls *balls, Balls *whole, const uint32_t *members, uint32_t member_count,
                       const uint32_t *choice, uint32_t slots) {
    const Trips *trips = whole->trips;
    if (member_count < trips->customers.count || trips->searches_from_sites) {
        balls_open_among(balls, trips, members, member_count);
        balls_freeze(balls, choice, slots);
        return;
    }
    double *reaches = wanted_reaches(trips, choice, slots);
    const bool grown = balls_grow(whole, reaches);
    balls_open_within(balls, whole, members, member_count);
    balls->out_of_memory |= !grown;
    balls->frozen = true;
    release(reaches);
}
