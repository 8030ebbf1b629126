#include "tools/show/answers.h"

#include "formats/io/text.h"

/* Bytes; a shorter field is quicker to parse than to look for. */
enum { LONG_FIELD = 256 };

/* The first record's long array or object with which the text starts. The parser itself remembers the longest. */
static const Field *repeated_field(const Record *first, Name text) {
    for (const Field *field = first->fields; field < first->fields + first->count; field++)
        if (field->text.length >= LONG_FIELD && field->text.length <= text.length &&
            (json_is_array(field->value) || json_is_object(field->value)) &&
            !record_long_value(first, json_string_value(field->key)) &&
            memcmp(field->text.text, text.text, field->text.length) == 0)
            return field;
    return NULL;
}

static size_t string_end(Name line, size_t at) {
    for (at++; at < line.length && line.text[at] != '"'; at++) at += line.text[at] == '\\';
    return MIN(at + 1, line.length);
}

/* Copies the line to `rest` with 0 as the value of each repeated field, and marks those fields. */
static void leave_out_repeats(VariantReader *reader, Name line, bool *is_repeated) {
    size_t copied = 0;
    reader->rest.size = 0;
    for (size_t at = 0, depth = 0; at < line.length;) {
        const char c = line.text[at];
        const Field *field = c == '"' && depth == 1 ? repeated_field(&reader->first, name_after(line, at)) : NULL;
        if (field) {
            at += field->text.length;
            buffer_add(&reader->rest, line.text + copied, at - field->value_text.length - copied);
            buffer_add_text(&reader->rest, " 0 ");
            copied = at;
            is_repeated[field - reader->first.fields] = true;
        } else {
            depth += c == '{' || c == '[';
            depth -= depth && (c == '}' || c == ']');
            at = c == '"' ? string_end(line, at) : at + 1;
        }
    }
    buffer_add(&reader->rest, line.text + copied, line.length - copied);
}

bool variant_parse(VariantReader *reader, Record *record, Name line, char *error) {
    Record *const first = &reader->first;
    if (!first->count) {
        reader->first_line.size = 0;
        buffer_add(&reader->first_line, line.text, line.length);
        if (!record_parse(first, (Name){reader->first_line.bytes, line.length}, error) || !first->count) {
            record_free(first);
            return record_parse(record, line, error);
        }
    }
    bool *is_repeated = NEW_ZEROED(bool, first->count);
    leave_out_repeats(reader, line, is_repeated);
    const bool parsed = record_parse(record, (Name){reader->rest.bytes, reader->rest.size}, error) && record->is_json;
    for (size_t i = 0; parsed && i < first->count; i++)
        if (is_repeated[i]) record_put(record, &first->fields[i]);
    release(is_repeated);
    return parsed || record_parse(record, line, error); /* for the true column of the fault */
}

void variant_reader_free(VariantReader *reader) {
    record_free(&reader->first);
    buffer_free(&reader->first_line);
    buffer_free(&reader->rest);
}

/* What came before a scenario's answer is the plan that it varies, which has a record of its own. */
size_t earlier_count(const Record *record) {
    return record_value(record, "scenario") ? 0 : json_array_size(record_value(record, "earlier"));
}

/* A plan that went on to be scored is the same answer as the next. */
static bool is_own_answer(const Record *record, size_t index) {
    const json_t *list = record_value(record, "earlier");
    const json_t *answer = json_array_get(list, index), *next = json_array_get(list, index + 1);
    const json_t *next_method = next ? json_object_get(next, "method") : record_value(record, "method");
    return json_is_array(json_object_get(answer, "sites")) &&
           (json_object_get(answer, "cost") || !name_is(json_name(next_method), "given"));
}

/* Takes over the value. */
static void put_value(Record *record, const char *key, json_t *value) {
    const Field field = {json_string(key), value, name_from(""), name_from("")};
    record_put(record, &field);
    json_decref(field.key);
    json_decref(value);
}

bool earlier_record(const Record *record, size_t index, Record *earlier) {
    static const char *const keys[] = {"problem", "method", "sites",   "assignment", "assignment_shares",
                                       "cost",    "bound",  "optimal", "centre",     "r",
                                       "lambda",  "filled", "stop"};
    if (!is_own_answer(record, index)) return false;
    const json_t *answer = json_array_get(record_value(record, "earlier"), index);
    *earlier = record_copy(record);
    record_drop(earlier, name_from("error"));
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        json_t *const value = json_object_get(answer, keys[i]);
        put_value(earlier, keys[i], value ? json_incref(value) : json_null());
    }
    if (record_value(record, "p") && !json_object_get(answer, "centre"))
        put_value(earlier, "p", json_integer((json_int_t)json_array_size(json_object_get(answer, "sites"))));
    return true;
}
