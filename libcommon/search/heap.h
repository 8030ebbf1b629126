/* A four-way min-heap of keyed items. Start from {0}. */
#ifndef GM_SEARCH_HEAP_H
#define GM_SEARCH_HEAP_H

#include "libcommon/base/alloc.h"
#include "libcommon/base/sort.h"

typedef struct {
    Keyed *entries; /* entries[0] is the least */
    size_t size, room;
} Heap;

void heap_push(Heap *heap, double key, uint32_t item);
/* The heap must not be empty. */
Keyed heap_pop(Heap *heap);
void heap_free(Heap *heap);

#endif
