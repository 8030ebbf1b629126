/* Stable sorting of 32-bit items by a numeric key, in linear time. */
#ifndef GM_BASE_SORT_H
#define GM_BASE_SORT_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    double key; /* never NaN */
    uint32_t item;
} Keyed;

void sort_keyed(Keyed *entries, size_t count);

/* Sorts ascending, drops repeats, and returns how many are left. */
uint32_t sort_distinct(uint32_t *items, uint32_t count);

/* The position of the first of the sorted `items` that is not below `wanted`. */
static inline uint32_t sorted_position(const uint32_t *items, uint32_t count, uint32_t wanted) {
    uint32_t low = 0;
    while (count) {
        const uint32_t half = count / 2;
        const int beyond = items[low + half] < wanted;
        low += beyond ? half + 1 : 0;
        count = beyond ? count - half - 1 : half;
    }
    return low;
}

#endif
