#include "formats/draw/csv_text.h"

#include "formats/draw/readable.h"
#include "formats/io/number.h"
#include "formats/io/text.h"
#include "libcommon/base/utf8.h"

/* A spreadsheet runs a cell that starts with one of these, quoted or not. A negative number is harmless. */
static bool is_formula(Name text) {
    size_t at = 0;
    while (at < text.length && (uint8_t)text.text[at] <= ' ') at++;
    if (at == text.length || !strchr("=+-@", text.text[at])) return false;
    double value = 0;
    return text.text[0] != '-' || parse_number(text, &value);
}

static bool needs_quotes(Name text) {
    for (size_t at = 0; at < text.length; at++)
        if ((uint8_t)text.text[at] < ' ' || strchr(",;\"", text.text[at])) return true;
    return trimmed(text).length < text.length;
}

/* What steers a terminal, but for tabs and line breaks, is spelled out, since the file may be shown on one. */
static void add_text(Buffer *out, Name text, bool formula) {
    const bool quoted = formula || needs_quotes(text);
    if (quoted) buffer_add_text(out, formula ? "\"'" : "\"");
    for (size_t at = 0, size; at < text.length; at += MAX(size, 1)) {
        uint32_t code = 0;
        size = utf8_decode(text.text + at, text.length - at, &code);
        if (size && code == '"') buffer_add_char(out, '"');
        if (size && steers_terminal(code) && code != '\t' && code != '\n' && code != '\r') {
            buffer_add_visible(out, (Name){text.text + at, size});
        } else {
            buffer_add(out, text.text + at, MAX(size, 1));
        }
    }
    if (quoted) buffer_add_char(out, '"');
}

void csv_add_text(Buffer *out, Name text) {
    add_text(out, text, is_formula(text));
}

void csv_add_plain_text(Buffer *out, Name text) {
    add_text(out, text, false);
}
