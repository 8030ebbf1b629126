/* Jansson reads every key and value but a long list of plain names. The punctuation of the outermost object is read
 * here, to learn where each field's text lies. */
#include "formats/records/record.h"

#include "formats/io/text.h"
#include "libcommon/base/utf8.h"
#include "libcommon/model/fields.h"

/* Fields are found by linear search, so their number is limited. */
enum { MOST_FIELDS = 1000 };
/* A value with fewer bytes than this is left to Jansson each time, like the rest of its record. */
enum { LONG_LIST = 1024 };
static const size_t ONE_VALUE = JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK | JSON_ALLOW_NUL;

static void *allocate_for_json(size_t size) {
    return allocate(size, 1);
}

void use_checked_json(void) {
    json_set_alloc_funcs(allocate_for_json, release);
    json_object_seed(0);
}

typedef struct {
    Name line;
    size_t at;
    char *error;
} Scanner;

static void skip_blanks(Scanner *scanner) {
    while (scanner->at < scanner->line.length && is_blank(scanner->line.text[scanner->at])) scanner->at++;
}

static bool accept(Scanner *scanner, char mark) {
    skip_blanks(scanner);
    if (scanner->at == scanner->line.length || scanner->line.text[scanner->at] != mark) return false;
    scanner->at++;
    return true;
}

static bool broken(const Scanner *scanner, const char *why) {
    const Name line = scanner->line;
    const bool ends_early =
        scanner->at + 1 >= line.length && (scanner->at >= line.length || line.text[line.length - 1] != '}');
    return refuse(scanner->error, "broken JSON at column %zu: %s%s", scanner->at + 1, why,
                  ends_early ? "; a record takes one line, so if it goes on over several, pass the file through jq -c ."
                             : "");
}

static json_t *scan_value(Scanner *scanner, Name *text) {
    skip_blanks(scanner);
    const Name rest = {scanner->line.text + scanner->at, scanner->line.length - scanner->at};
    json_error_t failure;
    json_t *value = json_loadb(rest.text, rest.length, ONE_VALUE, &failure);
    if (!value && json_error_code(&failure) == json_error_numeric_overflow)
        value = json_loadb(rest.text, rest.length, ONE_VALUE | JSON_DECODE_INT_AS_REAL, &failure);
    *text = (Name){rest.text, MIN((size_t)failure.position, rest.length)};
    scanner->at += text->length - (!value && text->length);
    if (!value) broken(scanner, failure.text);
    return value;
}

static LongValue *last_value_of(const Record *record, Name key) {
    for (size_t i = 0; i < record->long_count; i++)
        if (name_compare(json_name(record->long_values[i].key), key) == 0) return &record->long_values[i];
    return NULL;
}

static void remember(Record *record, json_t *key, json_t *value, Name text, uint32_t unread_names) {
    RESERVE(record->long_values, record->long_room, record->long_count + 1);
    LongValue *const kept = &record->long_values[record->long_count++];
    *kept = (LongValue){json_incref(key), json_incref(value), .unread_names = unread_names};
    buffer_add(&kept->text, text.text, text.length);
}

static void forget_value(Record *record, LongValue *last) {
    buffer_free(&last->text);
    json_decref(last->key);
    json_decref(last->value);
    release(last->nodes.nodes);
    *last = record->long_values[--record->long_count];
}

bool next_listed_name(Name *rest, Name *name) {
    const char *at = rest->text + 1, *const end = rest->text + rest->length;
    while (at < end && *at == ' ') at++;
    const bool is_quoted = at < end && *at == '"';
    const char *const start = at += is_quoted;
    while (at < end && (is_quoted ? *at != '"' && *at != '\\' && (uint8_t)*at >= ' ' : *at >= '0' && *at <= '9')) at++;
    *name = (Name){start, (size_t)(at - start)};
    if (is_quoted ? at == end || *at++ != '"' : !name_is_number(*name, &(uint64_t){0})) return false;
    *rest = (Name){at, (size_t)(end - at)};
    return true;
}

/* Takes a long array of names that next_listed_name() can read, and returns their number; or else 0. */
static uint32_t skip_names(Scanner *scanner, Name *text) {
    const Name all = name_after(scanner->line, scanner->at);
    Name rest = all, name;
    uint32_t count = 0;
    while (rest.length && *rest.text == (count ? ',' : '[') && next_listed_name(&rest, &name)) count++;
    const size_t length = all.length - rest.length + 1;
    if (!rest.length || *rest.text != ']' || length < LONG_LIST || !utf8_is_text(all.text, length)) return 0;
    *text = (Name){all.text, length};
    scanner->at += length;
    return count;
}

/* An array or an object ends with its own bracket, so text that starts with all of one is that one. */
static json_t *scan_value_of(Scanner *scanner, Record *record, json_t *key, Name *text) {
    skip_blanks(scanner);
    const Name rest = name_after(scanner->line, scanner->at);
    LongValue *const last = last_value_of(record, json_name(key));
    if (last && rest.length >= last->text.size && memcmp(rest.text, last->text.bytes, last->text.size) == 0) {
        *text = (Name){rest.text, last->text.size};
        scanner->at += text->length;
        return json_incref(last->value);
    }
    if (last) forget_value(record, last);
    const uint32_t names = name_is(json_name(key), FIELD_TABLE[FIELD_CANDIDATES].key) ? skip_names(scanner, text) : 0;
    json_t *const value = names ? json_array() : scan_value(scanner, text);
    if (text->length >= LONG_LIST && (json_is_array(value) || json_is_object(value)))
        remember(record, key, value, *text, names);
    return value;
}

static bool scan_field(Scanner *scanner, Record *record) {
    Field field = {0};
    field.key = scan_value(scanner, &field.text);
    if (!field.key) return false;
    if (!json_is_string(field.key) || !accept(scanner, ':')) {
        broken(scanner, "expected a quoted field name and a colon");
    } else if (record_field(record, json_string_value(field.key))) {
        refuse(scanner->error, "the field %.*s appears twice", NAME_ARGS(excerpt(field.text)));
    } else {
        field.value = scan_value_of(scanner, record, field.key, &field.value_text);
    }
    if (!field.value) {
        json_decref(field.key);
        return false;
    }
    field.text.length = (size_t)(field.value_text.text - field.text.text) + field.value_text.length;
    RESERVE(record->fields, record->room, record->count + 1);
    record->fields[record->count++] = field;
    return true;
}

static void release_field(Field *field) {
    json_decref(field->key);
    json_decref(field->value);
}

static void drop_fields(Record *record) {
    for (size_t i = 0; i < record->count; i++) release_field(&record->fields[i]);
    record->count = 0;
}

bool starts_array(Name line) {
    if (!name_starts_with(line, "[")) return false;
    line = trimmed(name_after(line, 1));
    return !line.length || *line.text == '{';
}

bool record_parse(Record *record, Name line, char *error) {
    for (size_t i = record->long_count; i-- > 0;)
        if (!record_field(record, json_string_value(record->long_values[i].key)))
            forget_value(record, &record->long_values[i]);
    drop_fields(record);
    Scanner scanner = {.line = line, .error = error};
    record->line = line;
    record->is_json = accept(&scanner, '{');
    if (memchr(line.text, 0, line.length)) return refuse(error, "the line holds a NUL byte, so is not text");
    if (starts_array(line))
        return refuse(error, "this is a JSON array, but each record takes a line; pass the file through jq -c '.[]'");
    if (!record->is_json) return true;
    if (!accept(&scanner, '}')) {
        do {
            if (record->count == MOST_FIELDS) return refuse(error, "more than %d fields", MOST_FIELDS);
            if (!scan_field(&scanner, record)) return false;
        } while (accept(&scanner, ','));
        if (!accept(&scanner, '}')) return broken(&scanner, "expected a comma or a closing brace");
    }
    skip_blanks(&scanner);
    return scanner.at == line.length || broken(&scanner, "text follows the closing brace");
}

/* `record->count` where there is none. */
static size_t position_of(const Record *record, Name key) {
    size_t at = 0;
    while (at < record->count && name_compare(json_name(record->fields[at].key), key) != 0) at++;
    return at;
}

void record_put(Record *record, const Field *field) {
    const size_t at = position_of(record, json_name(field->key));
    if (at < record->count) release_field(&record->fields[at]);
    record->count += at == record->count;
    RESERVE(record->fields, record->room, record->count);
    record->fields[at] = *field;
    json_incref(field->key);
    json_incref(field->value);
}

Record record_copy(const Record *record) {
    Record copy = {record->line, record->is_json, NEW(Field, record->count), .room = record->count};
    for (size_t i = 0; i < record->count; i++) record_put(&copy, &record->fields[i]);
    for (size_t i = 0; i < record->long_count; i++) {
        const LongValue *list = &record->long_values[i];
        if (list->unread_names) remember(&copy, list->key, list->value, buffer_name(&list->text), list->unread_names);
    }
    return copy;
}

void record_drop(Record *record, Name key) {
    const size_t at = position_of(record, key);
    if (at == record->count) return;
    release_field(&record->fields[at]);
    memmove(record->fields + at, record->fields + at + 1, (--record->count - at) * sizeof(Field));
}

void record_free(Record *record) {
    drop_fields(record);
    while (record->long_count) forget_value(record, record->long_values);
    RELEASE(record->fields, record->long_values);
    *record = (Record){0};
}

const Field *record_field(const Record *record, const char *key) {
    const size_t at = position_of(record, name_from(key));
    return at < record->count ? &record->fields[at] : NULL;
}

LongValue *record_long_value(const Record *record, const char *key) {
    LongValue *const last = last_value_of(record, name_from(key));
    return last && last->value == record_value(record, key) ? last : NULL;
}

const json_t *record_value(const Record *record, const char *key) {
    const Field *field = record_field(record, key);
    return field && !json_is_null(field->value) ? field->value : NULL;
}
