#include "tools/common/flag_fields.h"

#include "formats/records/json.h"

#include <unistd.h>

bool take_overriding_all(Options *options) {
    if (!options->query.override) return false;
    Words *const records = &options->records;
    size_t others = 0;
    for (size_t i = 0; i < records->count; i++) others += records->items[i] != EVERYONE;
    const Words operands = options->operands;
    const bool input_is_free = operands.count == 1 && strcmp(operands.items[0], "-") != 0 && !isatty(STDIN_FILENO);
    if (others == records->count || !(others || operands.count > 1 || input_is_free)) return false;
    others = 0;
    for (size_t i = 0; i < records->count; i++)
        if (records->items[i] != EVERYONE) records->items[others++] = records->items[i];
    records->count = others;
    return true;
}

FlagFields flag_fields_from(const QueryFlags *given, DefaultP default_p, const Space *space, bool all_overrides) {
    FlagFields flags = {.given = given, .default_p = default_p};
    buffer_add_char(&flags.text, '{');
    if (all_overrides) json_put_text(&flags.text, FIELD_TABLE[FIELD_CUSTOMERS].key, "all");
    put_query_flags(&flags.text, flags.given, space);
    buffer_add_char(&flags.text, '}');
    char error[MESSAGE_SIZE];
    if (!record_parse(&flags.record, buffer_name(&flags.text), error)) die("%s", error);
    for (FieldId field = 0; field < FIELDS; field++)
        flags.fields[field] = record_field(&flags.record, FIELD_TABLE[field].key);
    return flags;
}

static bool sets_p(const FlagFields *flags) {
    return flags->default_p.rule == P_GIVEN || flags->default_p.rule == P_ADDED;
}

static bool values_agree(const json_t *a, const json_t *b) {
    return json_is_number(a) && json_is_number(b) ? json_number_value(a) == json_number_value(b) : json_equal(a, b);
}

/* The record's field that says otherwise than a flag would, or FIELDS. */
static FieldId rival_of(const FlagFields *flags, const Record *record, FieldId field) {
    const json_t *own = record_value(record, FIELD_TABLE[field].key);
    if (own && !values_agree(own, flags->fields[field]->value)) return field;
    for (FieldId other = 0; other < FIELDS; other++)
        if (field_is_among(other, FIELD_TABLE[field].replaces) && record_value(record, FIELD_TABLE[other].key))
            return other;
    return FIELDS;
}

/* Removes a field, and all that describes its entries. */
static void drop_field(Record *record, const FieldRow *row) {
    record_drop(record, name_from(row->key));
    for (Name rest = name_from(row->companions ? row->companions : ""), key; next_word(&rest, &key);)
        record_drop(record, key);
    for (const FieldRow *other = FIELD_TABLE; row->type == VALUE_CUSTOMERS && other < FIELD_TABLE + FIELDS; other++)
        if (other->type == VALUE_BY_CUSTOMER) record_drop(record, name_from(other->key));
}

FieldSet apply_flags(const FlagFields *flags, Record *record) {
    const bool override = flags->given->override;
    if (override && sets_p(flags)) drop_field(record, &FIELD_TABLE[FIELD_P]);
    if (flags->fields[FIELD_CUSTOMERS]) record->is_json = true; /* a plain record is nothing but its customers */
    FieldSet overruled = 0;
    for (FieldId field = 0; field < FIELDS; field++) {
        if (!flags->fields[field]) continue;
        for (FieldId rival; override && (rival = rival_of(flags, record, field)) != FIELDS;)
            drop_field(record, &FIELD_TABLE[rival]);
        if (rival_of(flags, record, field) != FIELDS) {
            overruled |= (FieldSet)1 << field;
        } else if (!record_value(record, FIELD_TABLE[field].key)) {
            record_put(record, flags->fields[field]);
        }
    }
    return overruled;
}

bool record_overrules_p(const FlagFields *flags, const Problem *problem) {
    const DefaultP p = flags->default_p;
    return sets_p(flags) && problem->p != p.count + (p.rule == P_ADDED ? problem->fixed.count : 0);
}

void describe_overruled_flag(const FlagFields *flags, const Record *record, FieldId field, char *warning) {
    const bool is_p = field == FIELD_P, is_short = is_p && flags->default_p.rule == P_GIVEN;
    const char *name = is_short ? "p" : is_p ? "add" : flags->given->fields[field].name;
    const Field *own = record_field(record, FIELD_TABLE[is_p ? field : rival_of(flags, record, field)].key);
    const bool is_whole = !json_is_array(own->value) && !json_is_object(own->value);
    const Name shown = is_whole ? excerpt(own->value_text) : name_from("");
    refuse(warning, "%s%s is not used, because the record has \"%s\"%s%.*s; --override makes the flag win",
           is_short ? "-" : "--", name, json_string_value(own->key), is_whole ? ":" : "", NAME_ARGS(shown));
}
