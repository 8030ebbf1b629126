/* --set: each combination is applied as a solver applies its flags under --override, so every query flag works here. */
#include "formats/io/number.h"
#include "formats/io/table.h"
#include "formats/records/row_keys.h"
#include "tools/common/flag_fields.h"
#include "tools/common/option_table.h"
#include "tools/vary/variant.h"

/* More are surely a mistake, and would fill a disk. */
enum { MOST_COMBINATIONS = 1000000 };

typedef struct {
    char *flag; /* owns the values too */
    const char **values;
    size_t count;
    FieldId field;
    const OptionRow *option;
} Setting;

struct Settings {
    Setting *items;
    size_t count, combinations;
};

/* FIELDS for an option that is no query flag. */
static FieldId field_set_by(const OptionRow *row) {
    if (row->kind == OPTION_FIELD) return field_of_option(row);
    const Name name = name_from(row->name);
    return name_among(name, "p add") ? FIELD_P
           : name_is(name, "weight") ? FIELD_WEIGHTS
           : name_is(name, "load")   ? FIELD_LOADS
                                     : FIELDS;
}

static const OptionRow *option_named(const char *flag) {
    Buffer known = {0};
    for (const OptionRow *row = OPTION_TABLE; row < OPTION_TABLE + OPTION_ROWS; row++)
        if (field_set_by(row) != FIELDS && strcmp(row->name, flag) == 0) return row;
    for (const OptionRow *row = OPTION_TABLE; row < OPTION_TABLE + OPTION_ROWS; row++)
        if (field_set_by(row) != FIELDS) buffer_printf(&known, "%s%s", known.size ? ", " : "", row->name);
    usage_error("--set: there is no query flag \"%s\"; they are %s", flag, buffer_text(&known));
}

static bool removes_field(const Setting *setting, const char *value) {
    return strcmp(value, setting->option->argument ? "none" : "no") == 0;
}

static void check_value(const Setting *setting, const char *value) {
    uint64_t count = 0;
    const bool is_p = strcmp(setting->flag, "p") == 0;
    if (removes_field(setting, value)) return;
    if (!*value) usage_error("--set %s has an empty value", setting->flag);
    if (*value == '0' && strspn(value, "0123456789") == 3)
        usage_error("--set %s: \"%s\" looks like part of a number; commas separate the values, so leave them out of "
                    "thousands",
                    setting->flag, value);
    if (setting->field == FIELD_ATTRACTION && parse_number(name_from(value), &(double){0}))
        usage_error("--set attraction takes numbers, not \"%s\"; a column must be read for the rivals too, as gm-query "
                    "--attraction does",
                    value);
    if (!setting->option->argument) {
        choose(setting->flag, value, (const char *const[]){"yes", "no", NULL});
    } else if (field_choices(setting->field)) {
        choose(setting->flag, value, field_choices(setting->field));
    } else if (setting->field == FIELD_P &&
               (!parse_count(name_from(value), &count) || count < is_p || count > MOST_NODES)) {
        usage_error("--set %s takes whole numbers from %d up, not \"%s\"", setting->flag, is_p, value);
    }
}

static Setting read_setting(const char *word) {
    word += strspn(word, "-");
    Setting setting = {.flag = duplicate(word, strlen(word) + 1, 1), .values = NEW(const char *, strlen(word))};
    char *rest = strchr(setting.flag, '=');
    if (!rest) usage_error("--set takes FLAG=VALUE,VALUE..., as in add=1,2,3, not \"%s\"", word);
    *rest++ = '\0';
    setting.option = option_named(setting.flag);
    setting.field = field_set_by(setting.option);
    while (rest) {
        setting.values[setting.count] = strsep(&rest, ",");
        check_value(&setting, setting.values[setting.count++]);
    }
    return setting;
}

Settings *settings_read(const Options *options) {
    Settings *const settings = NEW(Settings, 1);
    *settings = (Settings){NEW(Setting, options->settings.count), options->settings.count, 1};
    for (size_t i = 0; i < settings->count; i++) {
        const Setting *setting = &settings->items[i];
        settings->items[i] = read_setting(options->settings.items[i]);
        for (const Setting *other = settings->items; other < setting; other++)
            if (other->field == setting->field)
                usage_error("--set %s and --set %s both give \"%s\"; list all its values in one", other->flag,
                            setting->flag, FIELD_TABLE[setting->field].key);
        if (setting->count > MOST_COMBINATIONS / settings->combinations)
            usage_error("--set makes more than %d combinations", MOST_COMBINATIONS);
        settings->combinations *= setting->count;
    }
    return settings;
}

void settings_free(Settings *settings) {
    for (size_t i = 0; i < settings->count; i++) RELEASE(settings->items[i].flag, settings->items[i].values);
    RELEASE(settings->items, settings);
}

static bool names_column(const Setting *setting, const char *value) {
    const ValueType type = FIELD_TABLE[setting->field].type;
    return !removes_field(setting, value) &&
           (type == VALUE_BY_CUSTOMER || (type == VALUE_BY_SITE && parse_number(name_from(value), &(double){0})));
}

/* Whether put_query_flags() writes the value. */
static bool is_plain_flag(const Setting *setting, const char *value) {
    return setting->field != FIELD_P && !removes_field(setting, value) && !names_column(setting, value);
}

static FlagValue flag_value(const Setting *setting, const char *value) {
    return (FlagValue){setting->flag, setting->option->argument ? value : setting->option->implied};
}

void settings_check(const Settings *settings, const Space *space) {
    for (const Setting *setting = settings->items; setting < settings->items + settings->count; setting++)
        for (size_t i = 0; i < setting->count; i++) {
            if (!is_plain_flag(setting, setting->values[i])) continue;
            QueryFlags flags = {0};
            Buffer unused = {0};
            flags.fields[setting->field] = flag_value(setting, setting->values[i]);
            buffer_add_char(&unused, '{');
            put_query_flags(&unused, &flags, space);
            note_small_distances(&flags, space);
            buffer_free(&unused);
        }
}

/* The kept column with that heading, in any letter case; or NULL. */
static const json_t *kept_column(const Record *record, const char *key, const char *wanted) {
    json_t *const columns = (json_t *)record_value(record, key);
    if (json_object_get(columns, wanted)) return json_object_get(columns, wanted);
    for (void *at = json_object_iter(columns); at; at = json_object_iter_next(columns, at))
        if (names_alike(name_from(json_object_iter_key(at)), name_from(wanted))) return json_object_iter_value(at);
    return NULL;
}

static bool lacks_column(const Setting *setting, const char *heading, const char *whose, char *error) {
    return refuse(error, "--set %s: the %s have no column \"%s\"; gm-query --keep carries one into the record",
                  setting->flag, whose, heading);
}

/* A kept cell is as the user's file had it, and the record does not say how that file wrote its numbers. So 70.000 is
 * taken for 70 only if another cell, such as 12.5, shows that the point is a decimal one. */
static bool check_spelling(const Setting *setting, const json_t *column, const char *heading, char *error) {
    Name marked = {0}, ambiguous = {0};
    bool has_decimal_point = false;
    for (size_t row = json_array_size(column); row--;) {
        const Name cell = json_name(json_array_get(column, row));
        const char mark = only_decimal_mark(cell, false);
        if (!mark) continue;
        if (parse_number(cell, &(double){0})) marked = cell;
        if (!memchr(cell.text, '.', cell.length)) continue;
        if (mark == EITHER_MARK) ambiguous = cell;
        has_decimal_point |= mark == '.';
    }
    if (!marked.length && !has_decimal_point) marked = ambiguous;
    return !marked.length ||
           refuse(error,
                  "--set: the column \"%s\" has \"%.*s\", and a record does not say what such marks mean; save it as "
                  "plain numbers, or make a query for it with gm-query --%s",
                  heading, NAME_ARGS(excerpt(marked)), setting->flag);
}

static bool read_cell(const json_t *column, size_t row, const char *heading, double *amount, char *error) {
    const json_t *cell = json_array_get(column, row);
    *amount = json_number_value(cell);
    const char *fault = json_is_string(cell)   ? parse_amount(json_name(cell), amount)
                        : json_is_number(cell) ? amount_fault(*amount)
                                               : "is empty";
    return !fault || refuse(error, "--set: in the column \"%s\", row %zu %s", heading, row + 1, fault);
}

static bool put_by_customer(Varying *varying, const Setting *setting, const char *heading, char *error) {
    const json_t *column = kept_column(&varying->record, "customer_columns", heading);
    if (!json_array_size(column)) return lacks_column(setting, heading, "customers", error);
    if (!check_spelling(setting, column, heading, error)) return false;
    if (setting->field == FIELD_WEIGHTS) json_add_string(variant_put(varying, "weight_name"), name_from(heading));
    Buffer *const out = variant_put(varying, FIELD_TABLE[setting->field].key);
    for (size_t row = 0; row < json_array_size(column); row++) {
        double amount = 0;
        if (!read_cell(column, row, heading, &amount, error)) return false;
        buffer_add_char(out, row ? ',' : '[');
        buffer_add_number(out, amount);
    }
    buffer_add_char(out, ']');
    return true;
}

/* A site may be in several lists, but only gm-query can merge two rows of one list that share a node. */
static bool gather_by_site(const Varying *varying, const char *key, const json_t *column, const char *heading,
                           json_t *amounts, char *error) {
    NodeList sites = {0};
    NameTable seen = {0};
    bool is_sound = query_read_nodes(&varying->record, key, varying->space, &sites, error);
    for (uint32_t row = 0; is_sound && row < sites.count; row++) {
        char digits[DIGITS_SIZE];
        const Name name = space_name(varying->space, sites.nodes[row], digits);
        double amount = 0;
        if (names_add(&seen, name) < row)
            is_sound =
                refuse(error, "--set: two of the \"%s\" share the node \"%.*s\"; gm-query --attach keeps them apart",
                       key, NAME_ARGS(excerpt(name)));
        if (!is_sound || json_is_null(json_array_get(column, row))) continue;
        is_sound = read_cell(column, row, heading, &amount, error);
        if (is_sound) json_object_setn_new_nocheck(amounts, name.text, name.length, json_real(amount));
    }
    names_free(&seen);
    release(sites.nodes);
    return is_sound;
}

static bool put_by_site(Varying *varying, const Setting *setting, const char *heading, char *error) {
    static const RowKeys *const keys[] = {&PLANNED_ROWS, &CANDIDATE_ROWS, &FIXED_ROWS};
    json_t *const amounts = json_object();
    bool is_sound = true, is_found = false;
    for (size_t i = 0; is_sound && i < COUNT_OF(keys); i++) {
        const json_t *column = kept_column(&varying->record, keys[i]->columns, heading);
        is_found |= column != NULL;
        is_sound = !column || (check_spelling(setting, column, heading, error) &&
                               gather_by_site(varying, keys[i]->names, column, heading, amounts, error));
    }
    json_add_value(variant_put(varying, FIELD_TABLE[setting->field].key), amounts);
    json_decref(amounts);
    return is_sound && (is_found || lacks_column(setting, heading, "sites", error));
}

static bool put_p(Varying *varying, const Setting *setting, const char *value, char *error) {
    NodeList fixed = {0};
    uint64_t count = 0;
    const bool is_sound =
        strcmp(setting->flag, "p") == 0 ||
        query_read_nodes(&varying->record, FIELD_TABLE[FIELD_FIXED].key, varying->space, &fixed, error);
    node_list_sort(&fixed);
    parse_count(name_from(value), &count);
    buffer_add_number(variant_put(varying, FIELD_TABLE[FIELD_P].key), (double)(count + fixed.count));
    release(fixed.nodes);
    return is_sound;
}

static bool apply_value(Varying *varying, const Setting *setting, const char *value, QueryFlags *flags, char *error) {
    buffer_printf(&varying->scenario, "%s%s=%s", varying->scenario.size ? " " : "", setting->flag, value);
    if (is_plain_flag(setting, value)) {
        flags->fields[setting->field] = flag_value(setting, value);
        return true;
    }
    if (removes_field(setting, value)) {
        variant_drop(varying, FIELD_TABLE[setting->field].key);
        if (setting->field == FIELD_WEIGHTS) variant_drop(varying, "weight_name");
        return true;
    }
    if (setting->field == FIELD_P) return put_p(varying, setting, value, error);
    return (FIELD_TABLE[setting->field].type == VALUE_BY_SITE ? put_by_site : put_by_customer)(varying, setting, value,
                                                                                               error);
}

/* The last --set varies fastest. */
static bool write_combination(Varying *varying, size_t combination, char *error) {
    const Settings *settings = varying->settings;
    QueryFlags flags = {.override = true};
    size_t period = settings->combinations;
    for (const Setting *setting = settings->items; setting < settings->items + settings->count; setting++) {
        period /= setting->count;
        if (!apply_value(varying, setting, setting->values[combination / period % setting->count], &flags, error))
            return false;
    }
    /* The p of an earlier answer is no part of a question for the fewest sites. */
    if (flags_count_sites(&flags)) variant_drop(varying, FIELD_TABLE[FIELD_P].key);
    FlagFields fields = flag_fields_from(&flags, (DefaultP){P_UNLESS_FREE, 0}, varying->space, false);
    Record record = record_copy(&varying->record);
    apply_flags(&fields, &record);
    variant_write(varying, &record, "set", NO_NODE);
    record_free(&record);
    record_free(&fields.record);
    buffer_free(&fields.text);
    return true;
}

/* Every value is tried before any variant is written. */
bool vary_by_settings(Varying *varying, char *error) {
    const Settings *settings = varying->settings;
    bool is_sound = record_value(&varying->record, "customers") || refuse(error, "no customers");
    for (const Setting *setting = settings->items; setting < settings->items + settings->count; setting++)
        for (size_t i = 0; is_sound && i < setting->count; i++) {
            is_sound = apply_value(varying, setting, setting->values[i], &(QueryFlags){0}, error);
            variant_forget(varying);
        }
    for (size_t i = 0; is_sound && i < settings->combinations; i++) is_sound = write_combination(varying, i, error);
    return is_sound;
}
