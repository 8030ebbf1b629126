/* Groups of neighbouring customers, each with one of them standing for it. A model solves on the groups, hands their
 * multipliers down, and prices those on everyone. Any multipliers give a true bound, and these lose only at the rims of
 * the balls. */
#ifndef GM_BALLS_GROUPS_H
#define GM_BALLS_GROUPS_H

#include "libcommon/balls/trips.h"

typedef struct {
    Customers leaders;   /* by group: the customer that stands for it, with the weight of all. Distinct and ascending */
    uint32_t *customers; /* by group: the number of that customer */
    uint32_t *of;        /* by customer: its group */
    double *offsets;     /* in a network, by customer: the distance to it from its leader */
} Groups;

/* About `count` groups, in a network or among points. The customers must have weight, and be distinct. */
Groups groups_form(const Trips *trips, uint32_t count);
void groups_free(Groups *groups);

/* Gives each customer its group's multiplier for each unit of weight, up to its own fallback cost. */
void groups_hand_down(const Groups *groups, const Trips *trips, const double *by_group, double *multipliers);

#endif
