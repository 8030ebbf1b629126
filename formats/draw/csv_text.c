#include "formats/draw/csv_text.h"

#include "formats/draw/readable.h"
#include "formats/io/number.h"
#include "formats/io/text.h"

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

/* Control characters other than tabs and line breaks are spelled out, since the file may be shown on a terminal. */
void csv_add_text(Buffer *out, Name text) {
    const bool formula = is_formula(text), quoted = formula || needs_quotes(text);
    if (quoted) buffer_add_text(out, formula ? "\"'" : "\"");
    for (size_t at = 0; at < text.length; at++) {
        const uint8_t c = (uint8_t)text.text[at];
        const bool is_c1 = c == 0xC2 && at + 1 < text.length && (uint8_t)text.text[at + 1] < 0xA0;
        if (is_c1 || c == 0x7F || (c < ' ' && c != '\t' && c != '\n' && c != '\r')) {
            buffer_add_visible(out, (Name){text.text + at, is_c1 ? 2 : 1});
            at += is_c1;
        } else {
            buffer_add(out, c == '"' ? "\"\"" : text.text + at, c == '"' ? 2 : 1);
        }
    }
    if (quoted) buffer_add_char(out, '"');
}
