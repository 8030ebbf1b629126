/* A growing run of bytes. Start from {0}. */
#ifndef GM_BASE_BUFFER_H
#define GM_BASE_BUFFER_H

#include "libcommon/base/alloc.h"
#include "libcommon/base/fail.h"

#include <string.h>

typedef struct {
    char *bytes;
    size_t size, room;
} Buffer;

/* Room for `extra` more bytes and a NUL; the caller writes there and adds to `size`. */
static inline char *buffer_tail(Buffer *buffer, size_t extra) {
    if (!buffer->bytes || extra >= buffer->room - buffer->size)
        buffer->bytes = enlarge(buffer->bytes, &buffer->room, buffer->size + extra + 1, 1);
    return buffer->bytes + buffer->size;
}

static inline void buffer_add(Buffer *buffer, const void *bytes, size_t size) {
    if (size) memcpy(buffer_tail(buffer, size), bytes, size);
    buffer->size += size;
}

static inline void buffer_add_char(Buffer *buffer, char c) {
    *buffer_tail(buffer, 1) = c;
    buffer->size++;
}

static inline void buffer_add_text(Buffer *buffer, const char *text) {
    buffer_add(buffer, text, strlen(text));
}

/* The contents as a C string, valid until the next change. */
static inline char *buffer_text(Buffer *buffer) {
    *buffer_tail(buffer, 0) = '\0';
    return buffer->bytes;
}

void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_free(Buffer *buffer);

#endif
