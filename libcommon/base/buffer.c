#include "libcommon/base/buffer.h"

#include <stdio.h>

void buffer_printf(Buffer *buffer, const char *format, ...) {
    for (size_t room = 128;;) {
        va_list arguments;
        va_start(arguments, format);
        const int length = vsnprintf(buffer_tail(buffer, room), room + 1, format, arguments);
        va_end(arguments);
        if (length < 0) out_of_memory();
        if ((size_t)length <= room) {
            buffer->size += (size_t)length;
            return;
        }
        room = (size_t)length;
    }
}

void buffer_free(Buffer *buffer) {
    release(buffer->bytes);
    *buffer = (Buffer){0};
}
