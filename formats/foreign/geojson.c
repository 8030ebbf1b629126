/* The LineStrings and MultiLineStrings of a GeoJSON file (RFC 7946), as a network; or, without any, its places. */
#include "formats/foreign/earth.h"
#include "formats/foreign/json_rows.h"
#include "formats/foreign/line_layer.h"
#include "formats/foreign/points.h"
#include "formats/io/number.h"

Fit detect_geojson(const Sample *sample) {
    return starts_like_features(sample->start) || name_is(sample->extension, "geojson") ? FITS_SURELY : FITS_NOT;
}

typedef struct {
    Features features;
    LineLayer layer;
    Buffer storage[LINE_ATTRIBUTES];
    NameTable keys;            /* of the properties met so far */
    Buffer key_kinds;          /* a byte for each of those: its StreetColumn */
    bool has[LINE_ATTRIBUTES]; /* some line has the chosen property */
} Geojson;

static const json_t *list_in(const Geojson *file, const json_t *value) {
    if (!json_is_array(value))
        text_die(&file->features.text, "feature %llu lacks a list where its geometry needs one",
                 (unsigned long long)file->features.number);
    return value;
}

static void add_line(Geojson *file, const json_t *positions) {
    for (size_t i = 0; i < json_array_size(list_in(file, positions)); i++) {
        Point point;
        if (!read_position(json_array_get(positions, i), &point))
            text_die(&file->features.text, "feature %llu has a position that is not two numbers within 1e90",
                     (unsigned long long)file->features.number);
        line_layer_add_vertex(&file->layer, point);
    }
    polylines_end_line(&file->layer.lines);
}

static void add_geometry(Geojson *file, const json_t *geometry) {
    const json_t *coordinates = json_object_get(geometry, "coordinates"),
                 *parts = json_object_get(geometry, "geometries");
    if (geometry_is(geometry, "LineString")) {
        add_line(file, coordinates);
    } else if (geometry_is(geometry, "MultiLineString")) {
        for (size_t i = 0; i < json_array_size(list_in(file, coordinates)); i++)
            add_line(file, json_array_get(coordinates, i));
    } else if (geometry_is(geometry, "GeometryCollection")) {
        for (size_t i = 0; i < json_array_size(list_in(file, parts)); i++) add_geometry(file, json_array_get(parts, i));
    } else {
        file->layer.others++;
    }
}

static void see_properties(Geojson *file) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(file->features.properties, key, value) {
        const Name heading = name_from(key);
        const uint32_t index = names_add(&file->keys, heading);
        if (index == file->key_kinds.size)
            buffer_add_char(&file->key_kinds, (char)line_layer_column(&file->layer, heading));
        const StreetColumn kind = (StreetColumn)file->key_kinds.bytes[index];
        if (kind != STREET_OTHER || json_is_string(value))
            line_layer_see(&file->layer, kind, heading, property_or_json(value, file->storage));
    }
}

static bool has_property(void *features, Name key) {
    return features_property(features, key);
}

/* Exports from OpenStreetMap leave "oneway" out of two-way streets. */
static void add_properties(Geojson *file) {
    see_properties(file);
    Name values[LINE_ATTRIBUTES] = {0};
    if (!file->layer.lines.road_count)
        file->layer.chosen[LINE_CLASS] =
            class_attribute(&file->features.text, file->layer.options, has_property, &file->features);
    for (LineAttribute attribute = 0; attribute < LINE_ATTRIBUTES; attribute++) {
        const char *chosen = file->layer.chosen[attribute];
        if (!chosen) continue;
        const json_t *value = features_property(&file->features, name_from(chosen));
        if (!value && !line_layer_can_spare(&file->layer, attribute))
            features_lack_property(&file->features, name_from(chosen));
        file->has[attribute] |= value != NULL;
        values[attribute] = property_text(value, &file->storage[attribute]);
    }
    line_layer_end_feature(&file->layer, values);
}

/* Unless an option asks for true lengths or times, a plane is measured as it is drawn and in no stated unit. The first
 * release did so, and the checksum of its graphs depends on it. */
static Crs stated_crs(Geojson *file) {
    const char *name = file->features.text.input->name;
    const ReadOptions *options = file->layer.options;
    Crs crs = crs_look_up(name, buffer_name(&file->features.crs), !file->layer.off_earth_line);
    file->layer.keeps_plane = !options->system->name && !options->by_time;
    if (!file->layer.keeps_plane) return crs;
    if (crs.kind == CRS_STRETCHED) {
        complain("%s: Mercator maps stretch lengths; for true metres, give --crs %.*s", name,
                 NAME_ARGS(crs_title(crs.name ? crs.name : "EPSG:3857")));
        crs = (Crs){CRS_PLANE, crs.name, 0};
    }
    return crs;
}

static void finish_lines(Geojson *file, const ReadOptions *options, Draft *draft) {
    const char *name = file->features.text.input->name;
    if (options->weight || options->id) die("%s: --%s does not apply to lines", name, options->id ? "id" : "weight");
    for (LineAttribute attribute = 0; attribute < LINE_ATTRIBUTES; attribute++)
        if (file->layer.chosen[attribute] && !file->has[attribute])
            die("%s: no line has the property \"%s\"", name, file->layer.chosen[attribute]);
    Crs crs = stated_crs(file);
    line_layer_finish(&file->layer, crs_in_force(name, &crs, options->system), draft);
    crs_free(&crs);
}

/* The points and polygons of a GeoJSON file, as a layer of points. Lines may yet follow, and then the places are not
 * wanted, so a fault in them is held back until the end. */
typedef struct {
    JsonRows rows;
    NameTable names; /* of the first places, for as long as each has one of its own */
    Buffer fault;    /* the first */
    Buffer text;
} FeaturePlaces;

static Name name_of_feature(const Features *features, Buffer *text) {
    const json_t *value = features_property(features, name_from("id"));
    if (!value) value = features_property(features, name_from("name"));
    return property_text(value ? value : json_object_get(features->feature, "id"), text);
}

static void put_point(FeaturePlaces *places, Point point) {
    Buffer *const wkt = &places->text;
    wkt->size = 0;
    buffer_add_text(wkt, "POINT (");
    buffer_add_number(wkt, point.x);
    buffer_add_char(wkt, ' ');
    buffer_add_number(wkt, point.y);
    buffer_add_char(wkt, ')');
    json_rows_put(&places->rows, name_from("WKT"), buffer_name(wkt));
}

static void feature_places_add(FeaturePlaces *places, const Features *features, const ReadOptions *options) {
    if (places->fault.size) return;
    Point point;
    const char *fault = features_place(features, &point);
    if (fault) {
        buffer_printf(&places->fault, "feature %llu: %s", (unsigned long long)features->number, fault);
        return;
    }
    const Name name = name_of_feature(features, &places->text);
    if (name.length && places->names.count == places->rows.count) names_add(&places->names, name);
    json_rows_put(&places->rows, name_from("WKT"), name_from("")); /* which makes it the first column */
    if (options->id && !strcmp(options->id, "id") && !features_property(features, name_from("id")))
        json_rows_put(&places->rows, name_from("id"),
                      property_text(json_object_get(features->feature, "id"), &places->text));
    json_rows_put_members(&places->rows, features->properties);
    put_point(places, point);
    json_rows_end_row(&places->rows, &features->text);
}

static void apply_system(const Features *features, const ReadOptions *options, Draft *draft) {
    const char *file = features->text.input->name;
    const bool on_earth = first_node_off_earth(draft) == NO_NODE;
    Crs stated = crs_look_up(file, buffer_name(&features->crs), on_earth);
    const Crs *crs = crs_in_force(file, &stated, options->system);
    draft->traits.metric = METRIC_GREAT_CIRCLE;
    const Crs judged = crs_judge_scale(file, crs, draft->coordinates, draft->names.count, true);
    crs_apply(file, &judged, draft->coordinates, draft->names.count, draft);
    const bool geographic = is_geographic(draft->traits.metric);
    const Node stray = geographic ? first_node_off_earth(draft) : NO_NODE;
    if (stray != NO_NODE) die("%s: feature %u is not on Earth; --crs says what the coordinates are", file, stray + 1);
    set_length_unit(draft, geographic ? 1 : crs->metres);
    crs_free(&stated);
}

static void feature_places_finish(FeaturePlaces *places, const Features *features, const ReadOptions *options,
                                  Draft *draft) {
    const char *file = features->text.input->name;
    if (places->fault.size) die("%s: %s", file, buffer_text(&places->fault));
    if (!places->rows.count) die("%s: there are no lines, points or polygons in this GeoJSON", file);
    if (options->columns || options->oneway || options->speed || !isnan(options->join))
        die("%s: there are no lines in this GeoJSON; its points take only --id, --weight, --crs, and a detour or a "
            "speed for all",
            file);
    Input *const layer = json_rows_finish(&places->rows, file);
    layer->has_geometry = true;
    read_feature_points(layer, options, &places->names, draft);
    apply_system(features, options, draft);
}

static void feature_places_free(FeaturePlaces *places) {
    json_rows_free(&places->rows);
    names_free(&places->names);
    buffer_free(&places->fault);
    buffer_free(&places->text);
}

/* The properties of the current feature, and with `and_rest` of those that follow. */
static Input *properties_as_table(Features *features, bool and_rest) {
    JsonRows rows = {0};
    do {
        json_rows_put_members(&rows, features->properties);
        json_rows_end_row(&rows, &features->text);
    } while (and_rest && features_next(features));
    return json_rows_finish(&rows, features->text.input->name);
}

Input *geojson_as_table(Input *input) {
    input = input_decoded(input);
    const Name start = input_ahead(input, 1 << 12);
    if (!starts_like_json(start) || !name_contains(start, "\"Feature")) return input;
    Features features = features_open(input);
    if (!features_next(&features)) die("%s: there are no features in this GeoJSON", input->name);
    Input *const table = properties_as_table(&features, true);
    features_close(&features);
    return table;
}

static bool features_list_costs(Features *features, const ReadOptions *options) {
    if (json_object_size(features->properties) < 3) return false;
    Input *const first = properties_as_table(features, false);
    const bool found = layer_lists_costs(first, options);
    input_close(first);
    return found;
}

void read_geojson(Input *input, const ReadOptions *options, Draft *draft) {
    Geojson file = {.features = features_open(input)};
    FeaturePlaces places = {0};
    file.layer = line_layer_open(&file.features.text, options);
    bool has_more = features_next(&file.features);
    const bool lists_costs = has_more && !options->format_stated && features_list_costs(&file.features, options);
    for (; has_more && !lists_costs; has_more = features_next(&file.features)) {
        add_geometry(&file, file.features.geometry);
        if (!polylines_road_is_empty(&file.layer.lines)) add_properties(&file);
        if (!file.layer.lines.road_count) feature_places_add(&places, &file.features, options);
    }
    if (lists_costs) {
        read_costs(properties_as_table(&file.features, true), options, draft);
    } else if (file.layer.lines.road_count) {
        finish_lines(&file, options, draft);
    } else {
        feature_places_finish(&places, &file.features, options, draft);
    }
    feature_places_free(&places);
    names_free(&file.keys);
    buffer_free(&file.key_kinds);
    for (size_t i = 0; i < LINE_ATTRIBUTES; i++) buffer_free(&file.storage[i]);
    features_close(&file.features);
}
