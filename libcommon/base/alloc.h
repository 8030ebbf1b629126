/* Checked allocation: these never return NULL, and die when a size overflows or memory runs out. */
#ifndef GM_BASE_ALLOC_H
#define GM_BASE_ALLOC_H

#include <stddef.h>

#define NEVER_NULL __attribute__((returns_nonnull, warn_unused_result))

void *allocate(size_t count, size_t size) NEVER_NULL;
/* A large zeroed block costs nothing until its pages are touched. */
void *allocate_zeroed(size_t count, size_t size) NEVER_NULL;
void *reallocate(void *memory, size_t count, size_t size) NEVER_NULL;
void *duplicate(const void *memory, size_t count, size_t size) NEVER_NULL;
/* Reallocates to hold at least `needed` items, at least doubling `*room`. */
void *enlarge(void *memory, size_t *room, size_t needed, size_t size) NEVER_NULL;
void release(void *memory);
void release_each(void *const *blocks, size_t count);
_Noreturn void out_of_memory(void);

#define NEW(type, count) ((type *)allocate((count), sizeof(type)))
#define NEW_ZEROED(type, count) ((type *)allocate_zeroed((count), sizeof(type)))
#define RESIZE(array, count) ((array) = reallocate((array), (count), sizeof *(array)))
/* Makes `array`, which has the size_t capacity `room`, hold `needed` items. */
#define RESERVE(array, room, needed) \
    ((void)((needed) > (room) && ((array) = enlarge((array), &(room), (needed), sizeof *(array)))))

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
/* Releases several blocks. All are named before any is released, so one may hold the pointer to another. */
#define RELEASE(...) release_each((void *const[]){__VA_ARGS__}, COUNT_OF(((void *const[]){__VA_ARGS__})))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

#endif
