/* The knapsacks that give a site's profit. The 0/1 one is dynamic programming over a core that expands from the break
 * item (Pisinger, "A minimal algorithm for the 0-1 knapsack problem"). */
#ifndef GM_CAPACITY_KNAPSACK_H
#define GM_CAPACITY_KNAPSACK_H

#include <stdint.h>

typedef struct {
    double profit; /* above 0, and rounded at most once */
    double ratio;  /* scratch */
    int64_t load;  /* at most the capacity */
    uint32_t id;
} KnapsackItem;

typedef struct {
    double bound;   /* no packing has more profit; safe against rounding, and tight unless the search was cut short */
    double price;   /* the dual of the capacity in the linear relaxation */
    uint32_t count; /* the best packing found is this many items, moved to the front */
    uint32_t work;  /* items and states looked at */
} KnapsackPacking;

KnapsackPacking pack_knapsack(KnapsackItem *items, uint32_t count, int64_t capacity);

/* The 0/1 knapsack that must take at least `least` of load, which the items have, and has no capacity. Here a profit
 * may be below 0, and so is the price. */
KnapsackPacking pack_at_least(KnapsackItem *items, uint32_t count, int64_t least);

typedef struct {
    double price;      /* the dual of the capacity, or below 0 that of the least load */
    uint32_t count;    /* the items that are taken, moved to the front */
    double last_share; /* how much of the last of those */
    int64_t load;
} KnapsackFilling;

/* The continuous knapsack, which takes from `least` to `capacity` of load, or all if the items have less. Here a profit
 * may be below 0, and a load above the capacity. */
KnapsackFilling fill_knapsack(KnapsackItem *items, uint32_t count, int64_t least, int64_t capacity);

#endif
