/* Walks the top-level object and its "features" list by hand, and gives each value inside them to Jansson. */
#include "formats/foreign/features.h"

#include "formats/gis/crs_name.h"
#include "libcommon/base/utf8.h"

#include <ctype.h>

/* RECORD_SEPARATOR comes before each feature of a GeoJSON text sequence (RFC 8142). */
enum { DEEPEST_JSON = 100, RECORD_SEPARATOR = 0x1E, END = -1 };

static bool is_space(char c) {
    return is_blank(c) || c == '\n' || c == '\r' || c == RECORD_SEPARATOR;
}

static Name skip_separators(Name text) {
    while (text.length && is_space(*text.text)) text = name_after(text, 1);
    return text;
}

bool starts_like_json(Name start) {
    start = skip_separators(start);
    return name_starts_with(start, "{") && name_starts_with(skip_separators(name_after(start, 1)), "\"");
}

bool starts_like_json_list(Name start) {
    start = skip_separators(start);
    if (!take_prefix(&start, "[")) return false;
    if (starts_like_json(start)) return true;
    start = skip_separators(start);
    return take_prefix(&start, "[") && (start = skip_separators(start)).length && strchr("\"-0123456789n", *start.text);
}

bool starts_like_features(Name start) {
    return starts_like_json(start) || (starts_like_json_list(start) && name_contains(start, "\"Feature\"") &&
                                       name_contains(start, "\"geometry\""));
}

/* The next byte that is not white space, left unread. */
static int peek(Features *features) {
    Input *const input = features->text.input;
    for (; input_peek(input, 1) && is_space(*input_bytes(input)); input_consume(input, 1))
        features->line += *input_bytes(input) == '\n';
    features->text.line_number = features->line;
    return input_size(input) ? (uint8_t)*input_bytes(input) : END;
}

static _Noreturn void die_cut_off(const Features *features) {
    text_die(&features->text, "the JSON ends too soon; is the file cut off?");
}

static bool accept(Features *features, char wanted) {
    if (peek(features) != wanted) return false;
    input_consume(features->text.input, 1);
    return true;
}

static void expect(Features *features, char wanted) {
    if (peek(features) == END) die_cut_off(features);
    if (!accept(features, wanted))
        text_die(&features->text, "%s: expected '%c'", features->other_list ? "broken JSON" : "this is not GeoJSON",
                 wanted);
}

/* Reads until the whole of the next value is at hand, and returns its size. */
static size_t measure_value(Features *features) {
    Input *const input = features->text.input;
    size_t depth = 0;
    bool in_string = false, escaped = false;
    for (size_t at = 0;; at++) {
        if (at == input_size(input) && !input_fill(input)) die_cut_off(features);
        if (at > LONGEST_LINE) text_die(&features->text, "a feature is longer than %zu MiB", LONGEST_LINE >> 20);
        const char c = input_bytes(input)[at];
        features->line += c == '\n';
        if (in_string) {
            in_string = escaped || c != '"';
            escaped = !escaped && c == '\\';
        } else if (!depth && (c == ',' || c == ':' || c == '}' || c == ']')) {
            return at;
        } else if (c == '{' || c == '[') {
            if (++depth > DEEPEST_JSON) text_die(&features->text, "the JSON is nested more than %d deep", DEEPEST_JSON);
        } else if ((c == '}' || c == ']') && !--depth) {
            return at + 1;
        } else {
            in_string = c == '"';
        }
    }
}

/* Copies the string at the front of `rest`, with U+FFFD for each escaped NUL. */
static void copy_string(Name *rest, Buffer *out) {
    for (bool first = true, closed = false; rest->length && !closed; first = false) {
        const bool is_nul = name_starts_with(*rest, "\\u0000");
        const size_t size = is_nul ? strlen("\\u0000") : *rest->text == '\\' ? MIN(rest->length, 2) : 1;
        buffer_add(out, is_nul ? "\\uFFFD" : rest->text, size);
        closed = !first && *rest->text == '"';
        *rest = name_after(*rest, size);
    }
}

/* Copies the number or word at the front of `rest`. A member's whole number that may not fit 64 bits becomes a string,
 * so that a long id keeps its digits; one in a list becomes a real. Python's NaN and Infinity become null. */
static void copy_word(Name *rest, bool is_member, Buffer *out) {
    enum { SAFE_DIGITS = 18 };
    Name word = take_until(rest, ",:[]{}\" \t\r\n");
    size_t digits = 0;
    for (size_t at = 0; at < word.length; at++) digits += isdigit((unsigned char)word.text[at]) != 0;
    const bool is_long = digits > SAFE_DIGITS && digits + (*word.text == '-') == word.length;
    if (name_among(word, "NaN Infinity -Infinity")) word = name_from("null");
    if (is_long && is_member) buffer_add_char(out, '"');
    buffer_add_name(out, word);
    if (is_long) buffer_add_text(out, is_member ? "\"" : ".0");
}

/* Rewrites what other programs write and read, but Jansson refuses. */
static Buffer made_strict(Name rest) {
    Buffer out = {0};
    for (char last_mark = 0; rest.length;) {
        const char c = *rest.text;
        if (c == '"') {
            copy_string(&rest, &out);
        } else if (c == '-' || isalnum((unsigned char)c)) {
            copy_word(&rest, last_mark == ':', &out);
        } else {
            buffer_add_char(&out, c);
            rest = name_after(rest, 1);
        }
        if (!is_space(c)) last_mark = c;
    }
    buffer_text(&out);
    return out;
}

static json_t *take_value(Features *features) {
    Input *const input = features->text.input;
    peek(features);
    const size_t size = measure_value(features);
    Name bytes = {input_bytes(input), size};
    json_error_t error;
    json_t *value = json_loadb(bytes.text, bytes.length, JSON_DECODE_ANY, &error);
    if (!value) {
        if (!utf8_is_text(bytes.text, bytes.length) && !memchr(bytes.text, 0, bytes.length))
            bytes = text_from_windows_1252(&features->text, bytes);
        Buffer strict = made_strict(bytes);
        value = json_loadb(strict.bytes, strict.size, JSON_DECODE_ANY, &error);
        buffer_free(&strict);
    }
    if (!value && (!*error.text || json_error_code(&error) == json_error_out_of_memory)) out_of_memory();
    if (!value) {
        features->text.line_number += (uint64_t)MAX(error.line - 1, 0);
        text_die(&features->text, "broken JSON: %s", error.text);
    }
    input_consume(input, size);
    return value;
}

static bool is_same_crs(const char *a, const char *b) {
    char *const first = crs_name(name_from(a)), *const second = crs_name(name_from(b));
    const bool same = first && second ? !strcmp(first, second) : !strcmp(a, b);
    RELEASE(first, second);
    return same;
}

/* The forms are those of GeoJSON's 2008 specification and of its drafts. A link is never followed, but the code in it
 * may be understood. */
static void read_crs(Features *features, const json_t *crs) {
    const json_t *properties = json_object_get(crs, "properties"), *code = json_object_get(properties, "code");
    const char *name = json_string_value(json_is_string(crs) ? crs : json_object_get(properties, "name"));
    if (!name) name = json_string_value(json_object_get(properties, "urn"));
    const char *link = json_string_value(json_object_get(properties, "href"));
    char *const linked = link ? crs_name(name_from(link)) : NULL;
    Buffer storage = {0}, stated = {0};
    if (name || linked) buffer_add_text(&stated, name ? name : linked);
    release(linked);
    const Name number = property_text(code, &storage);
    if (!stated.size && number.length) buffer_printf(&stated, "EPSG:%.*s", NAME_ARGS(number));
    buffer_free(&storage);
    if (!stated.size) {
        buffer_free(&stated);
        return;
    }
    if (features->crs.size && !is_same_crs(buffer_text(&stated), buffer_text(&features->crs)))
        text_die(&features->text, "the crs changes from \"%s\" to \"%s\"", features->crs.bytes, stated.bytes);
    buffer_free(&features->crs);
    features->crs = stated;
}

static void read_member(Features *features) {
    json_t *key = take_value(features);
    if (!json_is_string(key)) text_die(&features->text, "broken JSON: expected a key in quotes");
    const Name name = name_from(json_string_value(key));
    expect(features, ':');
    if (name_is(name, features->other_list ? features->other_list : "features")) {
        expect(features, '[');
        features->in_list = features->had_list = true;
        features->needs_comma = false;
    } else {
        json_t *value = take_value(features);
        if (name_is(name, "crs")) read_crs(features, value);
        if (name_is(name, "remark") && json_is_string(value))
            buffer_add_text(&features->remark, json_string_value(value));
        if (json_object_set_new(features->outer, name.text, value)) out_of_memory();
    }
    json_decref(key);
}

static void hold(Features *features, json_t *value) {
    features->feature = value;
    features->number++;
    if (features->other_list) return;
    const bool is_feature = geometry_is(value, "Feature");
    if (!is_feature && !json_object_get(value, "coordinates") && !geometry_is(value, "GeometryCollection"))
        text_die(&features->text,
                 "this is JSON, but not a GeoJSON feature or geometry: its \"type\" should be exactly \"Feature\"");
    json_t *geometry = is_feature ? json_object_get(value, "geometry") : value;
    json_t *properties = json_object_get(value, "properties");
    features->geometry = json_is_object(geometry) ? geometry : NULL;
    features->properties = json_is_object(properties) ? properties : NULL;
}

/* False where the list or the object closes instead of going on. */
static bool goes_on(Features *features, char closer) {
    const bool needed_comma = features->needs_comma;
    features->needs_comma = true;
    if (accept(features, closer)) return false;
    if (needed_comma) expect(features, ',');
    return true;
}

bool features_next(Features *features) {
    json_decref(features->feature);
    features->feature = features->geometry = features->properties = NULL;
    while (!features->feature) {
        if (features->in_list) {
            features->in_list = goes_on(features, ']');
            if (features->in_list) hold(features, take_value(features));
        } else if (!features->outer) {
            if (peek(features) == END) return false;
            features->had_list = features->needs_comma = false;
            features->in_list = accept(features, '[');
            if (features->in_list) continue;
            expect(features, '{');
            features->outer = json_object();
            if (!features->outer) out_of_memory();
        } else if (goes_on(features, '}')) {
            read_member(features);
        } else {
            if (!features->had_list) hold(features, json_incref(features->outer));
            json_decref(features->outer);
            features->outer = NULL;
        }
    }
    return true;
}

Features features_open(Input *input) {
    return (Features){.text = text_from(input), .line = 1};
}

void features_close(Features *features) {
    json_decref(features->feature);
    json_decref(features->outer);
    buffer_free(&features->crs);
    buffer_free(&features->remark);
    text_close(&features->text);
}
