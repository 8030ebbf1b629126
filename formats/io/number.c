#include "formats/io/number.h"

#include "formats/io/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    LONGEST_NUMBER = 400, /* characters */
    EXACT_DIGITS = 15,    /* a double holds every whole number of this many digits */
    FULL_DIGITS = 17,     /* enough for any double to read back the same */
};
const char NOT_A_NUMBER[] = "is not a number";

bool parse_count(Name text, uint64_t *value) {
    *value = 0;
    for (size_t at = 0; at < text.length; at++) {
        const unsigned digit = (unsigned)(text.text[at] - '0');
        if (digit > 9 || __builtin_mul_overflow(*value, 10, value) || __builtin_add_overflow(*value, digit, value))
            return false;
    }
    return text.length;
}

/* Up to 15 digits over a power of ten: both are exact, so one division rounds correctly. */
static bool parse_short_decimal(Name text, double *value) {
    const bool negative = text.text[0] == '-';
    uint64_t digits = 0, divisor = 1;
    size_t digit_count = 0;
    bool after_point = false;
    for (size_t at = negative; at < text.length; at++) {
        const unsigned digit = (unsigned)(text.text[at] - '0');
        if (text.text[at] == '.' && !after_point) {
            after_point = true;
            continue;
        }
        if (digit > 9 || ++digit_count > EXACT_DIGITS) return false;
        digits = digits * 10 + digit;
        divisor *= after_point ? 10 : 1;
    }
    *value = (negative ? -(double)digits : (double)digits) / (double)divisor + 0.0;
    return digit_count;
}

static const char *range_fault(double value) {
    if (isnan(value)) return NOT_A_NUMBER;
    if (isinf(value)) return "is infinite";
    return fabs(value) > LARGEST_NUMBER ? "is too large (the limit is 1e90)" : NULL;
}

const char *parse_number(Name text, double *value) {
    if (!text.length || text.length > LONGEST_NUMBER) return NOT_A_NUMBER;
    if (parse_short_decimal(text, value)) return NULL;
    char copy[LONGEST_NUMBER + 1], *end = NULL;
    memcpy(copy, text.text, text.length);
    copy[text.length] = '\0';
    *value = strtod(copy, &end) + 0.0;
    /* strtod also takes hexadecimal and leading white space. */
    if (end != copy + text.length || strpbrk(copy, "xX \t\n\v\f\r")) return NOT_A_NUMBER;
    return range_fault(*value);
}

const char *amount_fault(double value) {
    return value < 0 ? "is negative" : range_fault(value);
}

const char *parse_amount(Name text, double *value) {
    const char *fault = parse_number(text, value);
    return fault ? fault : amount_fault(*value);
}

bool is_zero(Name text) {
    double value = 0;
    return !parse_number(text, &value) && value == 0;
}

/* What "%.15g" writes for a number of a few decimals, such as a coordinate, but much faster. */
static bool add_short_decimal(Buffer *buffer, double value) {
    enum { SCALE = 100000000 };
    const double size = fabs(value), scaled = rint(size * (double)SCALE);
    if (!(size >= 1e-4 && scaled < 1e15 && scaled / (double)SCALE == size)) return false;
    char digits[DIGITS_SIZE];
    const Name whole = name_of_number((uint64_t)scaled / SCALE, digits);
    if (value < 0) buffer_add_char(buffer, '-');
    buffer_add(buffer, whole.text, whole.length);
    buffer_add_char(buffer, '.');
    for (uint32_t rest = (uint32_t)((uint64_t)scaled % SCALE), unit = SCALE / 10; rest; rest %= unit, unit /= 10)
        buffer_add_char(buffer, (char)('0' + rest / unit));
    return true;
}

void buffer_add_number(Buffer *buffer, double value) {
    if (fabs(value) <= LARGEST_EXACT && value == (double)(int64_t)value) {
        char digits[DIGITS_SIZE];
        const Name text = name_of_number((uint64_t)fabs(value), digits);
        if (value < 0) buffer_add_char(buffer, '-');
        buffer_add(buffer, text.text, text.length);
        return;
    }
    if (add_short_decimal(buffer, value)) return;
    char text[32];
    for (int digits = EXACT_DIGITS; digits <= FULL_DIGITS; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value) break;
    }
    buffer_add_text(buffer, text);
}

double without_binary_noise(double value) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.15g", value);
    return strtod(digits, NULL);
}

const char *parse_share(Name text, double *value) {
    const bool is_percentage = name_ends_with(text, "%");
    const char *fault = parse_amount((Name){text.text, text.length - is_percentage}, value);
    if (!fault && is_percentage) *value = without_binary_noise(*value / 100);
    return fault;
}
