#include "libcommon/bound/open_list.h"

#include <assert.h>

void open_list_push(OpenList *list, double bound, void *node) {
    assert(list->heap.size < UINT32_MAX);
    const uint32_t place = list->vacant_count ? list->vacant[--list->vacant_count] : (uint32_t)list->heap.size;
    RESERVE(list->nodes, list->node_room, (size_t)place + 1);
    list->nodes[place] = node;
    heap_push(&list->heap, bound, place);
}

void *open_list_pop(OpenList *list) {
    const uint32_t place = heap_pop(&list->heap).item;
    RESERVE(list->vacant, list->vacant_room, list->vacant_count + 1);
    list->vacant[list->vacant_count++] = place;
    return list->nodes[place];
}

void open_list_free(OpenList *list) {
    assert(!list->heap.size);
    heap_free(&list->heap);
    RELEASE(list->nodes, list->vacant);
}
