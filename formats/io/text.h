/* Lines of text as people save it: UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark, ending in LF,
 * CRLF, CR or nothing. Every line comes out as UTF-8. */
#ifndef GM_IO_TEXT_H
#define GM_IO_TEXT_H

#include "formats/io/input.h"
#include "libcommon/space/names.h"

#include <assert.h>

#define LONGEST_LINE ((size_t)256 << 20)

typedef struct {
    const char **items;
    size_t count;
} Words;

typedef struct {
    Input *input;
    size_t longest_line;  /* LONGEST_LINE unless lowered */
    uint64_t line_number; /* of the last line read */
    bool after_return;    /* the last line ended in CR, so an LF that follows belongs to it */
    bool warned_of_code_page;
    Buffer recoded;
} Text;

/* Skips a byte-order mark, and adds a layer that turns UTF-16 into UTF-8. Calling it twice does no harm. */
Input *input_decoded(Input *input);

/* The text owns the input. */
Text text_from(Input *input);
void text_close(Text *text);

/* The next line, without its ending and followed by NUL, valid until the next call. It may itself hold NULs. */
bool text_next_line(Text *text, Name *line);

/* Warns, the first time. The result is valid until the next call, or the next line. */
Name text_from_windows_1252(Text *text, Name bytes);

/* Each writes "file:line: message", and the second dies. */
void text_complain(const Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
_Noreturn void text_die(const Text *text, const char *format, ...) PRINTF_LIKE(2, 3);

static inline bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static inline Name name_after(Name text, size_t count) {
    assert(count <= text.length);
    return (Name){text.text + count, text.length - count};
}

/* The buffer's contents, valid until it changes. */
static inline Name buffer_name(const Buffer *buffer) {
    return (Name){buffer->size ? buffer->bytes : "", buffer->size};
}

static inline void buffer_add_name(Buffer *buffer, Name text) {
    buffer_add(buffer, text.text, text.length);
}

static inline void buffer_set_name(Buffer *buffer, Name text) {
    buffer->size = 0;
    buffer_add_name(buffer, text);
}

/* Appends it as a cell of CSV, in quotes. */
void buffer_add_quoted(Buffer *buffer, Name text);
/* As input_peek(), but returns the bytes at hand, which may be more than `size`. */
Name input_ahead(Input *input, size_t size);

/* Without blanks at either end. */
Name trimmed(Name text);
/* Without white space at its start, line breaks included. */
Name skip_space(Name text);

/* Each takes something off the front of `rest`, and is false when there is none. A line loses its ending. */
bool next_word(Name *rest, Name *word);
bool take_first_line(Name *rest, Name *line);
bool take_prefix(Name *rest, const char *prefix);
/* Takes all up to the end of the first `mark`. */
bool take_through(Name *rest, const char *mark);
/* Takes all that comes before a NUL or one of the `marks`. */
Name take_until(Name *rest, const char *marks);

bool name_is(Name name, const char *text);
bool name_contains(Name text, const char *part);
bool name_starts_with(Name text, const char *prefix);
bool name_ends_with(Name text, const char *suffix);
/* Whether it is one of the blank-separated `words`. */
bool name_among(Name name, const char *words);
/* Equal but for the case of ASCII letters. */
bool names_alike(Name a, Name b);
bool name_alike_among(Name name, const char *words);

/* The text cut to a length that suits a message. */
Name excerpt(Name text);

/* Each returns the value of a word or cell, or dies at the text's current line. `what` names it, as in "length". */
double expect_amount(const Text *text, Name word, const char *what);
double expect_number(const Text *text, Name word, const char *what);
uint64_t expect_count(const Text *text, Name word, const char *what);
Name expect_name(const Text *text, Name word, const char *what);

#endif
