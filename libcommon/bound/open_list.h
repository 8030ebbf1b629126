/* The nodes of a branch and bound that wait, by their bounds. Start from {0}. */
#ifndef GM_BOUND_OPEN_LIST_H
#define GM_BOUND_OPEN_LIST_H

#include "libcommon/search/heap.h"

#include <math.h>

typedef struct {
    Heap heap; /* places in `nodes` */
    void **nodes;
    uint32_t *vacant; /* places that can be used again */
    size_t node_room, vacant_count, vacant_room;
} OpenList;

void open_list_push(OpenList *list, double bound, void *node);
/* Takes out a node of least bound. There must be one. */
void *open_list_pop(OpenList *list);
/* The list must be empty. */
void open_list_free(OpenList *list);

static inline size_t open_list_size(const OpenList *list) {
    return list->heap.size;
}

/* The least bound, or INFINITY where no node waits. */
static inline double open_list_bound(const OpenList *list) {
    return list->heap.size ? list->heap.entries->key : INFINITY;
}

#endif
