#include "formats/foreign/reader.h"

#include "formats/io/number.h"

static void check(const Text *text, Name word, const char *what, const char *fault) {
    if (!word.length) text_die(text, "the %s is missing", what);
    if (fault) text_die(text, "the %s \"%.*s\" %s", what, NAME_ARGS(excerpt(word)), fault);
}

double expect_amount(const Text *text, Name word, const char *what) {
    double value = 0;
    check(text, word, what, parse_amount(word, &value));
    return value;
}

double expect_number(const Text *text, Name word, const char *what) {
    double value = 0;
    check(text, word, what, parse_number(word, &value));
    return value;
}

uint64_t expect_count(const Text *text, Name word, const char *what) {
    uint64_t value = 0;
    check(text, word, what, parse_count(word, &value) ? NULL : "is not a whole number");
    return value;
}
