#include "libcommon/base/fail.h"

#include "libcommon/base/utf8.h"

#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

const char *program_name = "gm";
static void (*_Atomic death_hook)(void);

void on_death(void (*hook)(void)) {
    death_hook = hook;
}

void format_message(char *message, const char *format, va_list arguments) {
    if (vsnprintf(message, MESSAGE_SIZE, format, arguments) < MESSAGE_SIZE) return;
    memcpy(message + utf8_cut(message, MESSAGE_SIZE, MESSAGE_SIZE - sizeof "..."), "...", sizeof "...");
}

bool refuse(char *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_message(error, format, arguments);
    va_end(arguments);
    return false;
}

/* Uses no heap, because it also reports that the heap is exhausted. */
static void PRINTF_LIKE(1, 0) report(const char *format, va_list arguments) {
    char message[MESSAGE_SIZE];
    char line[4 * MESSAGE_SIZE + 64];
    format_message(message, format, arguments);
    size_t used = (size_t)snprintf(line, 64, "%.40s: ", program_name);
    const size_t length = strlen(message);
    for (size_t at = 0; at < length;) {
        uint32_t code = 0;
        const size_t width = utf8_decode(message + at, length - at, &code);
        if (width && !steers_terminal(code)) {
            memcpy(line + used, message + at, width);
            used += width;
            at += width;
        } else {
            used += (size_t)snprintf(line + used, 5, "\\x%02x", (unsigned char)message[at++]);
        }
    }
    line[used++] = '\n';
    if (write(STDERR_FILENO, line, used) < 0) return; /* there is nowhere left to say so */
}

void complain(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(format, arguments);
    va_end(arguments);
}

void die(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(format, arguments);
    va_end(arguments);
    void (*const hook)(void) = death_hook;
    if (hook) hook();
    _exit(EXIT_UNUSABLE);
}
