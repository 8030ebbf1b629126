#include "formats/io/text.h"

#include "formats/io/number.h"
#include "libcommon/base/utf8.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <strings.h>

enum { EXCERPT_BYTES = 60 };

static iconv_t open_recoder(const char *file, const char *encoding) {
    iconv_t recoder = iconv_open("UTF-8", encoding);
    if ((intptr_t)recoder == -1) die("%s: cannot read %s text: %s", file, encoding, strerror(errno));
    return recoder;
}

static size_t recode_utf16(Input *input, char *bytes, size_t size) {
    Input *const below = input->below;
    for (size_t room = size;;) {
        char *from = input_bytes(below);
        size_t left = input_size(below);
        const bool broken = iconv(input->state, &from, &left, &bytes, &room) == (size_t)-1 && errno == EILSEQ;
        input_consume(below, input_size(below) - left);
        if (room < size) return size - room;
        if (broken) die("%s: the UTF-16 text is damaged", input->name);
        if (input_fill(below)) continue;
        if (left) die("%s: the UTF-16 text is cut off", input->name);
        return 0;
    }
}

static void close_recoder(Input *input) {
    iconv_close(input->state);
}

static bool skip_prefix(Input *input, const char *prefix, size_t size) {
    if (!input_starts_with(input, prefix, size)) return false;
    input_consume(input, size);
    return true;
}

/* Without a byte-order mark, UTF-16 is recognised by two first characters that each have a NUL on the same side. */
static bool looks_like_utf16(Input *input, size_t nul_at) {
    if (input_peek(input, 2) < 2 || input_bytes(input)[nul_at] || input_peek(input, 4) < 4) return false;
    const char *bytes = input_bytes(input);
    return !bytes[nul_at + 2] && bytes[1 - nul_at] && bytes[3 - nul_at];
}

Input *input_decoded(Input *input) {
    if (skip_prefix(input, "\xEF\xBB\xBF", 3)) return input;
    if (input_starts_with(input, "\xFF\xFE\0\0", 4) || input_starts_with(input, "\0\0\xFE\xFF", 4))
        die("%s: UTF-32 text is not supported; save it as UTF-8", input->name);
    const char *encoding = NULL;
    if (skip_prefix(input, "\xFF\xFE", 2) || looks_like_utf16(input, 1)) {
        encoding = "UTF-16LE";
    } else if (skip_prefix(input, "\xFE\xFF", 2) || looks_like_utf16(input, 0)) {
        encoding = "UTF-16BE";
    }
    return encoding ? input_layer(input, recode_utf16, close_recoder, open_recoder(input->name, encoding)) : input;
}

Text text_from(Input *input) {
    return (Text){.input = input_decoded(input), .longest_line = LONGEST_LINE};
}

void text_close(Text *text) {
    input_close(text->input);
    buffer_free(&text->recoded);
    text->input = NULL;
}

void text_complain(const Text *text, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_message(message, format, arguments);
    va_end(arguments);
    complain("%s:%llu: %s", text->input->name, (unsigned long long)text->line_number, message);
}

void text_die(const Text *text, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_message(message, format, arguments);
    va_end(arguments);
    die("%s:%llu: %s", text->input->name, (unsigned long long)text->line_number, message);
}

/* The five bytes that Windows-1252 leaves undefined become the Latin-1 characters of the same value. */
Name text_from_windows_1252(Text *text, Name bytes) {
    if (!text->warned_of_code_page)
        text_complain(text, "not UTF-8, so read as Windows-1252; if names look wrong, save the file as UTF-8");
    text->warned_of_code_page = true;
    iconv_t recoder = open_recoder(text->input->name, "WINDOWS-1252");
    text->recoded.size = 0;
    size_t room = 3 * bytes.length;
    char *from = (char *)bytes.text, *to = buffer_tail(&text->recoded, room);
    for (size_t left = bytes.length; iconv(recoder, &from, &left, &to, &room) == (size_t)-1; left--, room -= 2) {
        *to++ = (char)0xC2;
        *to++ = *from++;
    }
    iconv_close(recoder);
    text->recoded.size = (size_t)(to - text->recoded.bytes);
    return (Name){buffer_text(&text->recoded), text->recoded.size};
}

/* The length of the line at the front of the input, which is read until all of it is at hand. */
static size_t find_line_end(Text *text, uint8_t *all_bits) {
    for (size_t at = 0;;) {
        const uint8_t *bytes = (const uint8_t *)input_bytes(text->input);
        uint8_t bits = 0;
        const size_t size = input_size(text->input);
        for (; at < size && bytes[at] != '\n' && bytes[at] != '\r'; at++) bits |= bytes[at];
        *all_bits |= bits;
        if (at > text->longest_line) text_die(text, "the line is longer than %zu MiB", text->longest_line >> 20);
        if (at < size || !input_fill(text->input)) return at;
    }
}

bool text_next_line(Text *text, Name *line) {
    Input *const input = text->input;
    if (text->after_return) skip_prefix(input, "\n", 1);
    text->after_return = false;
    if (!input_peek(input, 1)) return false;
    text->line_number++;
    uint8_t all_bits = 0;
    const size_t length = find_line_end(text, &all_bits);
    char *const bytes = input_bytes(input);
    const bool has_ending = length < input_size(input);
    text->after_return = has_ending && bytes[length] == '\r';
    bytes[length] = '\0';
    input_consume(input, length + has_ending);
    *line = (Name){bytes, length};
    if (all_bits >= 0x80 && !utf8_is_text(bytes, length) && !memchr(bytes, 0, length))
        *line = text_from_windows_1252(text, *line);
    return true;
}

void buffer_add_quoted(Buffer *buffer, Name text) {
    buffer_add_char(buffer, '"');
    for (size_t at = 0; at < text.length; at++) {
        if (text.text[at] == '"') buffer_add_char(buffer, '"');
        buffer_add_char(buffer, text.text[at]);
    }
    buffer_add_char(buffer, '"');
}

Name input_ahead(Input *input, size_t size) {
    size = input_peek(input, size);
    return (Name){input_bytes(input), size};
}

Name trimmed(Name text) {
    while (text.length && is_blank(text.text[text.length - 1])) text.length--;
    while (text.length && is_blank(*text.text)) text = (Name){text.text + 1, text.length - 1};
    return text;
}

Name skip_space(Name text) {
    while (text.length && isspace((unsigned char)*text.text)) text = name_after(text, 1);
    return text;
}

Name take_until(Name *rest, const char *marks) {
    Name taken = {rest->text, 0};
    while (taken.length < rest->length && !strchr(marks, taken.text[taken.length])) taken.length++;
    *rest = name_after(*rest, taken.length);
    return taken;
}

bool take_prefix(Name *rest, const char *prefix) {
    if (!name_starts_with(*rest, prefix)) return false;
    *rest = name_after(*rest, strlen(prefix));
    return true;
}

bool take_through(Name *rest, const char *mark) {
    const char *found = rest->length ? memmem(rest->text, rest->length, mark, strlen(mark)) : NULL;
    if (found) *rest = name_after(*rest, (size_t)(found - rest->text) + strlen(mark));
    return found;
}

bool take_first_line(Name *rest, Name *line) {
    if (!rest->length) return false;
    size_t length = 0;
    while (length < rest->length && rest->text[length] != '\n' && rest->text[length] != '\r') length++;
    *line = (Name){rest->text, length};
    *rest = name_after(*rest, length);
    *rest = name_after(*rest, name_starts_with(*rest, "\r\n") ? 2 : rest->length > 0);
    return true;
}

bool next_word(Name *rest, Name *word) {
    size_t start = 0;
    while (start < rest->length && is_blank(rest->text[start])) start++;
    size_t end = start;
    while (end < rest->length && !is_blank(rest->text[end])) end++;
    *word = (Name){rest->text + start, end - start};
    *rest = (Name){rest->text + end, rest->length - end};
    return word->length;
}

bool name_is(Name name, const char *text) {
    return name_compare(name, name_from(text)) == 0;
}

bool name_contains(Name text, const char *part) {
    return take_through(&text, part);
}

bool name_starts_with(Name text, const char *prefix) {
    return text.length >= strlen(prefix) && memcmp(text.text, prefix, strlen(prefix)) == 0;
}

bool name_ends_with(Name text, const char *suffix) {
    return text.length >= strlen(suffix) && name_is(name_after(text, text.length - strlen(suffix)), suffix);
}

bool name_among(Name name, const char *words) {
    for (Name rest = name_from(words), word; next_word(&rest, &word);)
        if (name_compare(word, name) == 0) return true;
    return false;
}

Name excerpt(Name text) {
    return (Name){text.text, utf8_cut(text.text, text.length, EXCERPT_BYTES)};
}

bool names_alike(Name a, Name b) {
    return a.length == b.length && (!a.length || strncasecmp(a.text, b.text, a.length) == 0);
}

bool name_alike_among(Name name, const char *words) {
    for (Name rest = name_from(words), word; next_word(&rest, &word);)
        if (names_alike(word, name)) return true;
    return false;
}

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

Name expect_name(const Text *text, Name word, const char *what) {
    check(text, word, what, word.length > LONGEST_NAME ? "is longer than the limit of 4096 bytes" : NULL);
    check(text, word, what, utf8_is_text(word.text, word.length) ? NULL : "is not text");
    return word;
}
