#include "tools/show/answers.h"

#include "formats/io/text.h"

/* What came before a scenario's answer is the plan that it varies, which has a record of its own. */
size_t earlier_count(const Record *record) {
    return record_value(record, "scenario") ? 0 : json_array_size(record_value(record, "earlier"));
}

/* An unscored plan that the method `given` then scored would otherwise be shown twice. */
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
