/* Points and polygons, whose properties serve as columns. The first feature decides which properties are used. */
#include "formats/foreign/json_rows.h"
#include "formats/io/table.h"
#include "tools/query/rows.h"

/* The names of the properties that are read. Each is empty where there is none. */
typedef struct {
    Buffer node, id, weight, group, load;
    NameTable numeric; /* in a file of sites, those seen so far with a number */
    FeatureAmounts amounts;
} Keys;

static void choose_key(const Features *features, const char *chosen, bool required, Buffer *key) {
    if (!chosen) return;
    if (features_property(features, name_from(chosen))) {
        buffer_add_text(key, chosen);
    } else if (required) {
        features_lack_property(features, name_from(chosen));
    }
}

static void find_usual_key(const Features *features, ColumnKind kind, Buffer *found) {
    size_t best = SIZE_MAX;
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(features->properties, key, value) {
        if (heading_rank(name_from(key), kind) >= best) continue;
        best = heading_rank(name_from(key), kind);
        found->size = 0;
        buffer_add_text(found, key);
    }
}

static Name key_name(const Buffer *key) {
    return (Name){key->bytes, key->size};
}

static void note_numeric_property(const Rows *rows, const Features *features, const Keys *keys) {
    const char *key = NULL, *best = NULL;
    json_t *value = NULL;
    json_object_foreach(features->properties, key, value) {
        const Name name = name_from(key);
        if (!json_is_number(value) || names_alike(name, key_name(&keys->node)) ||
            names_alike(name, key_name(&keys->id)) || names_alike(name, key_name(&keys->group)) ||
            heading_rank(name, COLUMN_LABEL) != SIZE_MAX ||
            (amount_column(rows, LOAD) && names_alike(name, name_from(amount_column(rows, LOAD)))))
            continue;
        if (!best || weight_likelihood(name) > weight_likelihood(name_from(best))) best = key;
    }
    if (best) note_no_weights(rows, name_from(best));
}

static Keys keys_of(Rows *rows, const Features *features) {
    const Choices *choices = &rows->choices;
    const bool has_own_id = json_object_get(features->feature, "id");
    Keys keys = {0};
    choose_key(features, choices->columns, choices->needs_columns, &keys.node);
    rows->took_columns = keys.node.size;
    if (!keys.node.size && !rows->space->traits.has_coordinates) find_usual_key(features, COLUMN_NODE, &keys.node);
    if (!keys.node.size && !rows->space->traits.has_coordinates)
        die("%s: the graph has no coordinates: add them with gm-convert --coords, or choose the property that names "
            "its nodes with --columns",
            rows->file);
    const bool wants_own_id = has_own_id && choices->id && strcmp(choices->id, "id") == 0;
    choose_key(features, choices->id, choices->needs_id && !wants_own_id, &keys.id);
    rows->took_id = keys.id.size || wants_own_id;
    if (!rows->took_id) find_usual_key(features, COLUMN_LABEL, &keys.id);
    rows->has_labels = keys.id.size || has_own_id;
    if (rows->role != ROLE_CUSTOMER) return keys;
    choose_key(features, amount_column(rows, LOAD), true, &keys.load);
    choose_key(features, choices->group, true, &keys.group);
    choose_key(features, choices->weight, true, &keys.weight);
    if (!choices->weight) find_usual_key(features, COLUMN_DEMAND, &keys.weight);
    if (!choices->weight && keys.weight.size) note_weight_column(rows, key_name(&keys.weight));
    rows->has_weights = keys.weight.size;
    buffer_add(&rows->weight_name, keys.weight.bytes, keys.weight.size);
    if (!rows->has_weights) note_numeric_property(rows, features, &keys);
    return keys;
}

static Name required_text(const Features *features, const Buffer *key, Buffer *storage) {
    const Name text = property_text(features_property(features, key_name(key)), storage);
    if (!text.length)
        text_die(&features->text, "feature %llu has no value for \"%.*s\"", (unsigned long long)features->number,
                 NAME_ARGS(excerpt(key_name(key))));
    return text;
}

static void snap_feature(Rows *rows, Row *row, const Features *features) {
    Point point;
    const char *fault = features_place(features, &point);
    if (fault) {
        row_fault(rows, row, "%s", fault);
    } else {
        row_set_point(rows, row, point, false);
    }
}

/* Any site may lack a capacity or a cost, the first included. */
static void read_amounts(Rows *rows, Row *row, const Features *features, Keys *keys, Buffer *storage) {
    for (Amount amount = 0; amount < AMOUNTS; amount++) {
        if (!amount_column(rows, amount)) continue;
        const json_t *value = features_property(features, name_from(amount_column(rows, amount)));
        const Name text =
            amount == LOAD ? required_text(features, &keys->load, storage) : property_text(value, storage);
        rows->has_amounts[amount] |= value != NULL;
        if (text.length || json_is_array(value) || json_is_object(value))
            row->amounts[amount] = feature_amount(&keys->amounts, features, text, amount_noun(amount));
    }
}

static void find_numeric_keys(const Features *features, Keys *keys) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(features->properties, key, value) {
        const bool is_number =
            json_is_string(value) ? looks_numeric(name_from(json_string_value(value))) : json_number_value(value) != 0;
        if (is_number) names_add(&keys->numeric, name_from(key));
    }
}

static void offer_properties(Rows *rows, Row *row, const Features *features, Buffer *storage) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(features->properties, key, value) {
        const Name text = property_or_json(value, storage);
        row_take_cell(rows, row, rows_column(rows, name_from(key), 0), text,
                      json_is_number(value) ? CELL_NUMBER : CELL_TEXT);
    }
}

static void add_feature(Rows *rows, const Features *features, Keys *keys, Buffer storage[2]) {
    const double weight = keys->weight.size ? feature_amount(&keys->amounts, features,
                                                             required_text(features, &keys->weight, storage), "weight")
                                            : 1;
    const Name group = keys->group.size ? required_text(features, &keys->group, storage) : name_from("");
    const json_t *label =
        keys->id.size ? features_property(features, key_name(&keys->id)) : json_object_get(features->feature, "id");
    Row *const row = rows_add(rows, features->text.line_number, property_text(label, &storage[1]), group, weight);
    read_amounts(rows, row, features, keys, storage);
    feature_amounts_end_row(&keys->amounts, features);
    if (rows_want_cells(rows)) offer_properties(rows, row, features, storage);
    row->first_corner = rows->corners.count;
    if (keeps_polygons(rows)) corners_add_geojson(&rows->corners, features->geometry);
    row->end_corner = rows->corners.count;
    if (keys->node.size) {
        row_place_by_name(rows, row, property_text(features_property(features, key_name(&keys->node)), storage));
    } else {
        snap_feature(rows, row, features);
    }
}

/* A label that the first feature lacked is taken up from here on. A weight that it lacked is an error. */
static void find_late_keys(Rows *rows, const Features *features, Keys *keys) {
    if (!rows->has_labels) find_usual_key(features, COLUMN_LABEL, &keys->id);
    rows->has_labels |= keys->id.size || json_object_get(features->feature, "id");
    if (rows->has_weights || rows->role != ROLE_CUSTOMER) return;
    find_usual_key(features, COLUMN_DEMAND, &keys->weight);
    if (keys->weight.size)
        text_die(&features->text, "feature %llu has the weight \"%s\", but the features before it have none",
                 (unsigned long long)features->number, buffer_text(&keys->weight));
}

static void settle_amounts(Rows *rows, FeatureAmounts *amounts) {
    Table table;
    if (!feature_amounts_finish(amounts, rows->file, &table)) return;
    for (Row *row = rows->rows; table_next_row(&table); row++) {
        assert(row < rows->rows + rows->count);
        feature_amount_settle(&table, "weight", &row->weight);
        for (Amount amount = 0; amount < AMOUNTS; amount++)
            feature_amount_settle(&table, amount_noun(amount), &row->amounts[amount]);
    }
    table_close(&table);
}

void rows_from_geojson(Rows *rows, Input *input) {
    Features features = features_open(input);
    Keys keys = {0};
    Buffer storage[2] = {{0}};
    while (features_next(&features)) {
        if (!rows->count) keys = keys_of(rows, &features);
        find_late_keys(rows, &features, &keys);
        if (rows->role == ROLE_SITE) find_numeric_keys(&features, &keys);
        add_feature(rows, &features, &keys, storage);
    }
    settle_amounts(rows, &keys.amounts);
    rows->degrees_by_default = !features.crs.size;
    if (rows->has_points) rows_state_crs(rows, (Name){features.crs.bytes, features.crs.size});
    Buffer *const buffers[] = {&keys.node, &keys.id, &keys.weight, &keys.group, &keys.load, &storage[0], &storage[1]};
    for (size_t i = 0; i < COUNT_OF(buffers); i++) buffer_free(buffers[i]);
    for (uint32_t i = 0; i < keys.numeric.count; i++) note_unread_amount(rows, names_get(&keys.numeric, i));
    names_free(&keys.numeric);
    features_close(&features);
}
