#include "formats/records/json.h"

#include "formats/io/number.h"
#include "libcommon/base/utf8.h"

#include <assert.h>

void json_add_key(Buffer *out, const char *key) {
    assert(out->size > 0); /* an object is open */
    if (out->bytes[out->size - 1] != '{') buffer_add_char(out, ',');
    buffer_add_char(out, '"');
    buffer_add_text(out, key);
    buffer_add(out, "\":", 2);
}

/* Appends a character that is not plain ASCII text, and returns its width. */
static size_t add_special(Buffer *out, const char *text, size_t length) {
    uint32_t code = 0;
    const size_t width = utf8_decode(text, length, &code);
    if (!width || steers_terminal(code)) {
        buffer_printf(out, "\\u%04x", width ? code : 0xFFFD);
        return MAX(width, 1);
    }
    if (code == '"' || code == '\\') buffer_add_char(out, '\\');
    buffer_add(out, text, width);
    return width;
}

void json_add_string(Buffer *out, Name text) {
    buffer_add_char(out, '"');
    for (size_t at = 0; at < text.length;) {
        size_t end = at;
        for (; end < text.length; end++) {
            const uint8_t c = (uint8_t)text.text[end];
            if (c < ' ' || c > '~' || c == '"' || c == '\\') break;
        }
        buffer_add(out, text.text + at, end - at);
        at = end < text.length ? end + add_special(out, text.text + end, text.length - end) : end;
    }
    buffer_add_char(out, '"');
}

void json_add_node(Buffer *out, const Space *space, Node node) {
    assert(node < space->traits.node_count);
    char digits[DIGITS_SIZE];
    json_add_string(out, space_name(space, node, digits));
}

void json_add_nodes(Buffer *out, const Space *space, NodeList list) {
    buffer_add_char(out, '[');
    for (uint32_t i = 0; i < list.count; i++) {
        if (i) buffer_add_char(out, ',');
        json_add_node(out, space, list.nodes[i]);
    }
    buffer_add_char(out, ']');
}

void json_add_point(Buffer *out, Point point) {
    if (isnan(point.x)) {
        buffer_add_text(out, "null");
        return;
    }
    buffer_add_char(out, '[');
    buffer_add_number(out, point.x);
    buffer_add_char(out, ',');
    buffer_add_number(out, point.y);
    buffer_add_char(out, ']');
}

void json_add_value(Buffer *out, const json_t *value) {
    json_t *const object = (json_t *)value;
    switch (json_typeof(value)) {
    case JSON_OBJECT:
        buffer_add_char(out, '{');
        for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
            if (at != json_object_iter(object)) buffer_add_char(out, ',');
            json_add_string(out, name_from(json_object_iter_key(at)));
            buffer_add_char(out, ':');
            json_add_value(out, json_object_iter_value(at));
        }
        buffer_add_char(out, '}');
        break;
    case JSON_ARRAY:
        buffer_add_char(out, '[');
        for (size_t i = 0; i < json_array_size(value); i++) {
            if (i) buffer_add_char(out, ',');
            json_add_value(out, json_array_get(value, i));
        }
        buffer_add_char(out, ']');
        break;
    case JSON_STRING: json_add_string(out, (Name){json_string_value(value), json_string_length(value)}); break;
    case JSON_INTEGER: buffer_printf(out, "%lld", json_integer_value(value)); break;
    case JSON_REAL: buffer_add_number(out, json_real_value(value)); break;
    case JSON_TRUE: buffer_add_text(out, "true"); break;
    case JSON_FALSE: buffer_add_text(out, "false"); break;
    case JSON_NULL: buffer_add_text(out, "null"); break;
    }
}

void json_put_number(Buffer *out, const char *key, double value) {
    json_add_key(out, key);
    if (isfinite(value)) {
        buffer_add_number(out, value);
    } else {
        buffer_add_text(out, "null");
    }
}

void json_put_numbers(Buffer *out, const char *key, const double *values, size_t count) {
    json_add_key(out, key);
    buffer_add_char(out, '[');
    for (size_t i = 0; i < count; i++) {
        if (i) buffer_add_char(out, ',');
        buffer_add_number(out, values[i]);
    }
    buffer_add_char(out, ']');
}

void json_put_name(Buffer *out, const char *key, Name text) {
    json_add_key(out, key);
    json_add_string(out, text);
}

void json_put_text(Buffer *out, const char *key, const char *text) {
    json_put_name(out, key, name_from(text));
}

void json_put_bool(Buffer *out, const char *key, bool value) {
    json_add_key(out, key);
    buffer_add_text(out, value ? "true" : "false");
}

void json_put_hash(Buffer *out, const char *key, uint64_t hash) {
    char digits[16];
    for (size_t at = 0; at < sizeof digits; at++) digits[at] = "0123456789abcdef"[hash >> (60 - 4 * at) & 15];
    json_put_name(out, key, (Name){digits, sizeof digits});
}
