#include "formats/draw/readable.h"

#include "libcommon/base/sort.h"
#include "libcommon/base/utf8.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Numbers outside this range are written with an exponent. */
static const double SMALLEST_PLAIN = 1e-6, LARGEST_PLAIN = 1e16;
/* Enough for 15 significant digits of SMALLEST_PLAIN. */
enum { MOST_DECIMALS = 21 };

static int decimals_for(double value, int digits) {
    const int decimals = digits - 1 - (int)floor(log10(fabs(value)));
    return MAX(decimals, 0);
}

Figure figure_fixed(double value, int decimals) {
    Figure result = {"-"};
    if (isnan(value)) return result;
    if (fabs(value) >= LARGEST_PLAIN || decimals > MOST_DECIMALS) {
        snprintf(result.text, sizeof result.text, "%.6g", value);
    } else {
        snprintf(result.text, sizeof result.text, "%.*f", decimals, value);
    }
    if (value < 0 && !result.text[strspn(result.text, "-0.")]) return figure_fixed(0, decimals); /* not "-0" */
    return result;
}

Figure figure(double value, int digits) {
    if (value == 0 || !(fabs(value) < LARGEST_PLAIN)) return figure_fixed(value + 0.0, 0);
    Figure result;
    if (fabs(value) < SMALLEST_PLAIN) {
        snprintf(result.text, sizeof result.text, "%.*g", digits, value);
        return result;
    }
    const int decimals = decimals_for(value, digits);
    assert(decimals <= MOST_DECIMALS);
    result = figure_fixed(value, decimals);
    if (!decimals) return result;
    char *last = result.text + strlen(result.text) - 1;
    while (*last == '0') *last-- = '\0';
    if (*last == '.') *last = '\0';
    return result;
}

Figure grouped(Figure number) {
    const size_t sign = number.text[0] == '-', point = sign + strspn(number.text + sign, "0123456789");
    const size_t length = strlen(number.text);
    if (length + point / 3 >= sizeof number.text) return number;
    Figure result = {""};
    for (size_t at = 0, to = 0; at < length; at++) {
        if (at > sign && at < point && (point - at) % 3 == 0) result.text[to++] = ',';
        result.text[to++] = number.text[at];
    }
    return result;
}

Figure amount_figure(double amount) {
    return grouped(figure(amount, AMOUNT_DIGITS));
}

static bool all_end_in_zero(const double *values, size_t count, int decimals) {
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(values[i]) < LARGEST_PLAIN)) continue;
        const Figure number = figure_fixed(values[i], decimals);
        if (number.text[strlen(number.text) - 1] != '0') return false;
    }
    return true;
}

int shared_decimals(const double *values, size_t count, int digits) {
    Keyed *sizes = NEW(Keyed, count);
    size_t sized = 0;
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i]) && values[i] != 0) sizes[sized++] = (Keyed){fabs(values[i]), 0};
    sort_keyed(sizes, sized);
    int decimals = sized ? decimals_for(sizes[(sized - 1) / 2].key, digits) : 0;
    release(sizes);
    while (decimals > 0 && decimals <= MOST_DECIMALS && all_end_in_zero(values, count, decimals)) decimals--;
    return decimals;
}

double tidied(double value) {
    if (!isfinite(value) || value == floor(value)) return value;
    Figure digits;
    snprintf(digits.text, sizeof digits.text, "%.14g", value);
    return strtod(digits.text, NULL);
}

void buffer_add_visible(Buffer *out, Name text) {
    for (size_t at = 0; at < text.length;) {
        uint32_t code = 0;
        const size_t size = utf8_decode(text.text + at, text.length - at, &code);
        const bool visible = size && !steers_terminal(code) && code != 0xFFFE && code != 0xFFFF;
        if (visible) {
            buffer_add(out, text.text + at, size);
        } else {
            buffer_printf(out, "\\x%02x", (uint8_t)text.text[at]);
        }
        at += visible ? size : 1;
    }
}

/* Combining marks take no room; East Asian scripts and emoji take double. */
static size_t width_of(uint32_t code) {
    static const uint32_t wide[][2] = {{0x1100, 0x115F}, {0x2E80, 0xA4CF},   {0xAC00, 0xD7A3},  {0xF900, 0xFAFF},
                                       {0xFF00, 0xFF60}, {0x1F300, 0x1FAFF}, {0x20000, 0x3FFFD}};
    if (code >= 0x300 && code < 0x370) return 0;
    for (size_t i = 0; i < COUNT_OF(wide) && code >= wide[i][0]; i++)
        if (code <= wide[i][1]) return 2;
    return 1;
}

/* Cuts the text to at most `most` columns, and returns how many it then takes. */
static size_t fit(Name *text, size_t most) {
    size_t width = 0, at = 0;
    while (at < text->length) {
        uint32_t code = 0;
        const size_t size = utf8_decode(text->text + at, text->length - at, &code);
        if (width + width_of(code) > most) break;
        width += width_of(code);
        at += MAX(size, 1);
    }
    text->length = at;
    return width;
}

size_t text_width(Name text) {
    return fit(&text, SIZE_MAX);
}

Name text_fitted(Name text, size_t width) {
    fit(&text, width);
    return text;
}

Name text_take_line(Name *rest, size_t width) {
    assert(width >= 2); /* so that any character fits */
    Name line = text_fitted(*rest, width);
    size_t end = line.length;
    while (end && end < rest->length && rest->text[end] != ' ') end--;
    if (end) line.length = end;
    const size_t taken = line.length + (line.length < rest->length && rest->text[line.length] == ' ');
    *rest = (Name){rest->text + taken, rest->length - taken};
    return line;
}
