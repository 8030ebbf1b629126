/* The customers who need service, with their loads in whole units, so that the search adds them exactly. Decimals of up
 * to 15 digits in all lose nothing. Other loads are rounded down, capacities up and least loads down, so whatever truly
 * fits also fits in units, and a bound in units holds. Split demand is divided in these units, which are then finer. */
#ifndef GM_CAPACITY_LOADS_H
#define GM_CAPACITY_LOADS_H

#include "libcommon/base/tuning.h"
#include "libcommon/model/answer.h"
#include "libcommon/model/site_sets.h"

typedef struct {
    uint32_t count;
    uint32_t *listed;  /* by customer: its place in the record's list. They are in the order of their nodes */
    int64_t *units;    /* by customer */
    int64_t total;     /* of the units */
    long double scale; /* a capacity's units are its limit times this, over `divisor` */
    int64_t divisor;
    bool is_decimal, are_split;
    double fullness;                /* the loads, over the most that the open sites could hold */
    uint32_t least_open, most_open; /* sites, the fixed ones included */
} Loads;

/* False, with nothing to close, where the limits plainly cannot be kept; the answer's error then says why. */
bool loads_open(Loads *loads, const Problem *problem, Answer *answer);
void loads_close(Loads *loads);

/* At most the total. */
int64_t capacity_in_units(const Loads *loads, double capacity);
/* At most 1 more than the total. */
int64_t least_in_units(const Loads *loads, double least);

/* The most sites whose least loads the customers could make up, by their sum. */
uint32_t most_sites_filled(const Problem *problem);

static inline bool has_many_customers(const Loads *loads) {
    return loads->count >= tuning.linear_customers;
}

#endif
