/* UTF-8, the encoding of every name and message inside gm. */
#ifndef GM_BASE_UTF8_H
#define GM_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The width of the character that starts `text`, or 0 where the bytes are not UTF-8. */
size_t utf8_decode(const char *text, size_t length, uint32_t *code);

/* Well-formed and free of NUL. */
bool utf8_is_text(const char *text, size_t length);

/* The length of the text once it is cut to at most `most` bytes, without splitting a character. */
size_t utf8_cut(const char *text, size_t length, size_t most);

static inline bool is_control(uint32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0);
}

/* Whether a terminal would obey it: a control, or a bidirectional embedding, override or isolate, which can make the
 * rest of a line read backward. */
static inline bool steers_terminal(uint32_t code) {
    return is_control(code) || (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

#endif
