#include "formats/foreign/json_rows.h"

#include "formats/io/number.h"

/* How much of a list's start is searched for a feature of GeoJSON. */
enum { HEAD_BYTES = 1 << 16 };
/* Rows that share no keys would make a table that grows with the square of the file. */
enum { MOST_KEYS = 1 << 14 };

static void add_csv_cell(Buffer *out, Name text) {
    bool quoted = text.length && strchr("#%`<{[", *text.text);
    for (size_t at = 0; at < text.length && !quoted; at++) quoted = strchr("\",;|\t\r\n", text.text[at]);
    (quoted ? buffer_add_quoted : buffer_add_name)(out, text);
}

static void put_cell(JsonRows *rows, uint32_t column, Name value) {
    const size_t had = rows->cell_room;
    RESERVE(rows->cells, rows->cell_room, (size_t)column + 1);
    for (size_t i = had; i < rows->cell_room; i++) rows->cells[i] = (Buffer){0};
    rows->cells[column].size = 0;
    add_csv_cell(&rows->cells[column], value);
    rows->width = MAX(rows->width, column + 1);
}

void json_rows_put(JsonRows *rows, Name heading, Name value) {
    if (rows->headings.count < MOST_KEYS || names_find(&rows->headings, heading) != NO_NODE)
        put_cell(rows, names_add(&rows->headings, heading), value);
}

void json_rows_put_members(JsonRows *rows, json_t *object) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value)
        json_rows_put(rows, name_from(key), property_or_json(value, &rows->storage));
}

void json_rows_end_row(JsonRows *rows, const Text *where) {
    if (rows->headings.count == MOST_KEYS) text_die(where, "the rows have %d different keys or more", MOST_KEYS);
    for (uint32_t column = 0; column < rows->width; column++) {
        if (column) buffer_add_char(&rows->text, ',');
        buffer_add(&rows->text, rows->cells[column].bytes, rows->cells[column].size);
        rows->cells[column].size = 0;
    }
    RESERVE(rows->rows, rows->room, rows->count + 1);
    rows->rows[rows->count++] = (JsonRow){where->line_number, rows->text.size, rows->width};
    rows->width = 0;
}

void json_rows_free(JsonRows *rows) {
    for (size_t i = 0; i < rows->cell_room; i++) buffer_free(&rows->cells[i]);
    names_free(&rows->headings);
    buffer_free(&rows->text);
    buffer_free(&rows->storage);
    RELEASE(rows->cells, rows->rows);
    *rows = (JsonRows){0};
}

Input *json_rows_finish(JsonRows *rows, const char *file) {
    Buffer csv = {0};
    for (uint32_t column = 0; column < rows->headings.count; column++) {
        add_csv_cell(&csv, names_get(&rows->headings, column));
        buffer_add_char(&csv, column + 1 < rows->headings.count ? ',' : '\n');
    }
    uint64_t line = rows->headings.count ? 2 : 1;
    for (size_t i = 0, start = 0; i < rows->count; start = rows->rows[i++].end, line++) {
        const JsonRow *row = &rows->rows[i];
        for (; line < row->line; line++) buffer_add_char(&csv, '\n');
        buffer_add(&csv, buffer_text(&rows->text) + start, row->end - start);
        for (uint32_t column = MAX(row->width, 1); column < rows->headings.count; column++) buffer_add_char(&csv, ',');
        buffer_add_char(&csv, '\n');
    }
    Input *const input = input_from_memory(file, csv.bytes, csv.size);
    input->has_keys = rows->headings.count;
    json_rows_free(rows);
    buffer_free(&csv);
    input->exact_numbers = true;
    return input;
}

/* The first column stands in for a layer's geometry, and keeps a row without amounts from being empty. */
static void put_first_column(FeatureAmounts *amounts) {
    if (!amounts->rows.width) json_rows_put(&amounts->rows, name_from("feature"), name_from("?"));
}

double feature_amount(FeatureAmounts *amounts, const Features *features, Name text, const char *what) {
    put_first_column(amounts);
    json_rows_put(&amounts->rows, name_from(what), text);
    const bool has_marks = parse_number(text, &(double){0}) && looks_numeric(text);
    amounts->has_marks |= has_marks;
    return has_marks ? 0 : expect_amount(&features->text, text, what);
}

void feature_amounts_end_row(FeatureAmounts *amounts, const Features *features) {
    put_first_column(amounts);
    json_rows_end_row(&amounts->rows, &features->text);
}

bool feature_amounts_finish(FeatureAmounts *amounts, const char *file, Table *table) {
    if (amounts->has_marks) {
        Input *const layer = json_rows_finish(&amounts->rows, file);
        layer->has_geometry = true;
        *table = table_open(text_from(layer));
    }
    json_rows_free(&amounts->rows);
    return amounts->has_marks;
}

void feature_amount_settle(Table *table, const char *what, double *value) {
    for (size_t column = 1; column < table->width; column++)
        if (name_is(table->headings[column], what) && table_cell(table, column).length)
            *value = table_amount(table, column, what);
}

/* In {"name": "Elm", "location": {"lat": 48.1, "lng": 9.2}} the columns are name, location.lat and location.lng. */
static void put_flattened(JsonRows *rows, json_t *object, Buffer *heading) {
    const size_t prefix = heading->size;
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value) {
        heading->size = prefix;
        buffer_printf(heading, prefix ? ".%s" : "%s", key);
        if (json_is_object(value)) {
            put_flattened(rows, value, heading);
        } else {
            json_rows_put(rows, name_from(buffer_text(heading)), property_or_json(value, &rows->storage));
        }
    }
    heading->size = prefix;
}

static void add_item(JsonRows *rows, const Features *items, bool as_list, Buffer *heading) {
    json_t *const item = items->feature;
    if (as_list ? !json_is_array(item) : !json_is_object(item))
        text_die(&items->text, "item %llu of this JSON list is not %s, as the first is",
                 (unsigned long long)items->number, as_list ? "a list" : "an object");
    if (json_array_size(item) > MOST_COLUMNS) text_die(&items->text, "more than %d columns", MOST_COLUMNS);
    put_flattened(rows, item, heading);
    for (uint32_t i = 0; i < json_array_size(item); i++)
        put_cell(rows, i, property_or_json(json_array_get(item, i), &rows->storage));
    json_rows_end_row(rows, &items->text);
}

Input *json_rows_as_table(Input *input) {
    if (input->exact_numbers || input_starts_with(input, "\x89", 1)) return input; /* a layer, or a graph file */
    input = input_decoded(input);
    const size_t size = input_peek(input, HEAD_BYTES);
    const Name start = {input_bytes(input), MIN(size, HEAD_BYTES)};
    if (!starts_like_json_list(start) || starts_like_features(start)) return input;
    const char *file = input->name;
    Features items = features_open(input);
    items.other_list = "";
    JsonRows rows = {0};
    Buffer heading = {0};
    for (bool as_list = false; features_next(&items);) {
        if (items.number == 1) as_list = json_is_array(items.feature);
        add_item(&rows, &items, as_list, &heading);
    }
    buffer_free(&heading);
    features_close(&items);
    return json_rows_finish(&rows, file);
}
