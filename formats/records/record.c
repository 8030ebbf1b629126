/* Jansson reads every key and value but a long list of plain names. The punctuation of the outermost object is read
 * here, to learn where each field's text lies. */
#include "formats/records/record.h"

#include "formats/io/text.h"
#include "libcommon/base/utf8.h"
#include "libcommon/model/fields.h"

/* Fields are found by linear search, so their number is limited. */
enum { MOST_FIELDS = 1000 };
/* A list with fewer bytes than this is left to Jansson, like the rest of its record. */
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

static void forget_list(Record *record) {
    if (!record->long_list) return;
    buffer_free(&record->long_list->text);
    json_decref(record->long_list->stand_in);
    RELEASE(record->long_list->nodes.nodes, record->long_list);
    record->long_list = NULL;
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

/* NULL unless the text starts with a long array of names that next_listed_name() takes. */
static LongList *long_list_at(Name text) {
    Name rest = text, name;
    uint32_t count = 0;
    while (rest.length && *rest.text == (count ? ',' : '[') && next_listed_name(&rest, &name)) count++;
    const size_t length = text.length - rest.length + 1;
    if (!rest.length || *rest.text != ']' || length < LONG_LIST || !utf8_is_text(text.text, length)) return NULL;
    LongList *const list = NEW(LongList, 1);
    *list = (LongList){.count = count, .stand_in = json_array()};
    buffer_add(&list->text, text.text, length);
    return list;
}

static json_t *scan_candidates(Scanner *scanner, Record *record, Name *text) {
    skip_blanks(scanner);
    const Name rest = name_after(scanner->line, scanner->at);
    const LongList *last = record->long_list;
    if (!last || rest.length < last->text.size || memcmp(rest.text, last->text.bytes, last->text.size) != 0) {
        forget_list(record);
        record->long_list = long_list_at(rest);
    }
    if (!record->long_list) return scan_value(scanner, text);
    *text = (Name){rest.text, record->long_list->text.size};
    scanner->at += text->length;
    return json_incref(record->long_list->stand_in);
}

static bool scan_field(Scanner *scanner, Record *record) {
    Field field = {0};
    field.key = scan_value(scanner, &field.text);
    if (!field.key) return false;
    if (!json_is_string(field.key) || !accept(scanner, ':')) {
        broken(scanner, "expected a quoted field name and a colon");
    } else if (record_field(record, json_string_value(field.key))) {
        refuse(scanner->error, "the field %.*s appears twice", NAME_ARGS(excerpt(field.text)));
    } else if (name_is(json_name(field.key), FIELD_TABLE[FIELD_CANDIDATES].key)) {
        field.value = scan_candidates(scanner, record, &field.value_text);
    } else {
        field.value = scan_value(scanner, &field.value_text);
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

void record_drop(Record *record, Name key) {
    const size_t at = position_of(record, key);
    if (at == record->count) return;
    release_field(&record->fields[at]);
    memmove(record->fields + at, record->fields + at + 1, (--record->count - at) * sizeof(Field));
}

void record_free(Record *record) {
    drop_fields(record);
    forget_list(record);
    release(record->fields);
    *record = (Record){0};
}

const Field *record_field(const Record *record, const char *key) {
    const size_t at = position_of(record, name_from(key));
    return at < record->count ? &record->fields[at] : NULL;
}

const json_t *record_value(const Record *record, const char *key) {
    const Field *field = record_field(record, key);
    return field && !json_is_null(field->value) ? field->value : NULL;
}
