#include "libcommon/base/alloc.h"

#include "libcommon/base/fail.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void out_of_memory(void) {
    die("out of memory");
}

/* At least 1, because malloc(0) may return NULL without having failed. */
static size_t bytes_for(size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX) out_of_memory();
    return bytes ? bytes : 1;
}

static void *checked(void *memory) {
    if (!memory) out_of_memory();
    return memory;
}

void *allocate(size_t count, size_t size) {
    return checked(malloc(bytes_for(count, size)));
}

void *allocate_zeroed(size_t count, size_t size) {
    return checked(calloc(bytes_for(count, size), 1));
}

void *reallocate(void *memory, size_t count, size_t size) {
    return checked(realloc(memory, bytes_for(count, size)));
}

void *duplicate(const void *memory, size_t count, size_t size) {
    void *copy = allocate(count, size);
    if (count) memcpy(copy, memory, count * size);
    return copy;
}

void *enlarge(void *memory, size_t *room, size_t needed, size_t size) {
    const size_t doubled = MAX(bytes_for(*room, 2), 16);
    *room = MAX(needed, doubled);
    return reallocate(memory, *room, size);
}

void release(void *memory) {
    free(memory);
}

void release_each(void *const *blocks, size_t count) {
    for (size_t i = 0; i < count; i++) release(blocks[i]);
}
