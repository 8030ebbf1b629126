/* The LineStrings and MultiLineStrings of a GeoJSON file (RFC 7946), as a network; or, without any, its places. */
#include "formats/foreign/earth.h"
#include "formats/foreign/features.h"
#include "formats/foreign/line_layer.h"
#include "formats/foreign/reader.h"
#include "formats/io/headings.h"
#include "formats/io/number.h"

Fit detect_geojson(const Sample *sample) {
    return starts_like_json(sample->start) || name_is(sample->extension, "geojson") ? FITS_SURELY : FITS_NOT;
}

typedef struct {
    Features features;
    LineLayer layer;
    Buffer storage[LINE_ATTRIBUTES];
    NameTable keys;            /* of the properties met so far */
    Buffer key_is_direction;   /* a byte for each of those */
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

static void note_directions(Geojson *file) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(file->features.properties, key, value) {
        const uint32_t index = names_add(&file->keys, name_from(key));
        if (index == file->key_is_direction.size)
            buffer_add_char(&file->key_is_direction, (char)is_oneway_heading(name_from(key)));
        const bool by_heading = file->key_is_direction.bytes[index];
        if (by_heading || json_is_string(value))
            line_layer_note_direction(&file->layer, name_from(key), by_heading, property_text(value, file->storage));
    }
}

static bool has_property(void *features, Name key) {
    return features_property(features, key);
}

/* Exports from OpenStreetMap leave "oneway" out of two-way streets. */
static void add_properties(Geojson *file) {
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
    if (!file->layer.chosen[LINE_ONEWAY]) note_directions(file);
}

/* Unless an option asks for true lengths or times, a plane is measured as it is drawn and in no stated unit. The first
 * release did so, and the checksum of its graphs depends on it. */
static Crs stated_crs(const Geojson *file) {
    const char *name = file->features.text.input->name;
    const Name stated = {file->features.crs.bytes, file->features.crs.size};
    const ReadOptions *options = file->layer.options;
    Crs crs = crs_look_up(name, stated, !file->layer.off_earth_line);
    if (options->system->name || options->by_time) return crs;
    if (crs.kind == CRS_MERCATOR) {
        complain("%s: Mercator maps stretch lengths; for true metres, give --crs %.*s", name,
                 NAME_ARGS(crs_title(crs.name ? crs.name : "EPSG:3857")));
        crs.kind = CRS_PLANE;
    }
    if (crs.metres == 1) crs.metres = 0;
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

typedef struct {
    Point point;
    double weight;
} FeaturePlace;

/* The points and polygons of a GeoJSON file, as a points graph. Lines may yet follow, and then the places are not
 * wanted, so a fault in them is held back until the end. */
typedef struct {
    FeaturePlace *places;
    size_t count, room;
    NameTable names; /* of the first places, for as long as each has one of its own */
    Buffer fault;    /* the first */
    Buffer weights;  /* a property that looks like them */
    Buffer text;
} FeaturePlaces;

static Name name_of_feature(const Features *features, const char *chosen, Buffer *text) {
    const json_t *value = features_property(features, name_from(chosen ? chosen : "id"));
    if (!value && !chosen) value = features_property(features, name_from("name"));
    if (!value && !chosen) value = json_object_get(features->feature, "id");
    return property_text(value, text);
}

static void find_likely_weights(FeaturePlaces *places, const Features *features) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(features->properties, key, value) {
        if (!places->weights.size && heading_is(name_from(key), COLUMN_DEMAND)) buffer_add_text(&places->weights, key);
    }
}

static void feature_places_add(FeaturePlaces *places, const Features *features, const ReadOptions *options) {
    if (places->fault.size) return;
    FeaturePlace place = {.weight = 1};
    const char *fault = features_place(features, &place.point);
    if (!fault && options->weight) {
        const Name text = property_text(features_property(features, name_from(options->weight)), &places->text);
        if (parse_amount(text, &place.weight)) fault = "its weight is missing, negative or no number";
    }
    const Name name = name_of_feature(features, options->id, &places->text);
    if (name.length && places->names.count == places->count && names_find(&places->names, name) == NO_NODE) {
        names_add(&places->names, name);
    } else if (options->id && !fault) {
        fault = "its name is missing, or comes twice";
    }
    if (fault) buffer_printf(&places->fault, "feature %llu: %s", (unsigned long long)features->number, fault);
    if (!places->count && !options->weight) find_likely_weights(places, features);
    RESERVE(places->places, places->room, places->count + 1);
    places->places[places->count++] = place;
}

static void apply_system(const Features *features, const ReadOptions *options, Draft *draft) {
    const char *file = features->text.input->name;
    const bool on_earth = first_node_off_earth(draft) == NO_NODE;
    Crs stated = crs_look_up(file, (Name){features->crs.bytes, features->crs.size}, on_earth);
    const Crs *crs = crs_in_force(file, &stated, options->system);
    draft->traits.metric = METRIC_GREAT_CIRCLE;
    crs_apply(file, crs, draft->coordinates, draft->names.count, draft);
    const bool geographic = is_geographic(draft->traits.metric);
    const Node stray = geographic ? first_node_off_earth(draft) : NO_NODE;
    if (stray != NO_NODE) die("%s: feature %u is not on Earth; --crs says what the coordinates are", file, stray + 1);
    draft->traits.unit = geographic || crs->metres == 1 ? UNIT_METRES : UNIT_UNKNOWN;
    crs_free(&stated);
}

static void feature_places_finish(FeaturePlaces *places, const Features *features, const ReadOptions *options,
                                  Draft *draft) {
    const char *file = features->text.input->name;
    if (!places->count) die("%s: there are no lines, points or polygons in this GeoJSON", file);
    if (places->fault.size) die("%s: %s", file, buffer_text(&places->fault));
    if (options->columns || options->oneway || options->speed || !isnan(options->join))
        die("%s: there are no lines in this GeoJSON; its points take only --id, --weight, --crs, and a detour or a "
            "speed for all",
            file);
    const bool named = places->names.count == places->count;
    for (uint32_t i = 0; i < places->count; i++) {
        char digits[DIGITS_SIZE];
        const Name name = named ? names_get(&places->names, i) : name_of_number(i + 1, digits);
        const Node node = draft_node(draft, expect_name(&features->text, name, "name"));
        draft_set_point(draft, node, places->places[i].point);
        if (options->weight) draft_set_weight(draft, node, places->places[i].weight);
    }
    if (!named) draft_set_note(draft, NOTE_NUMBERING, name_from(NUMBERED_BY_ROW));
    if (!named && places->names.count)
        complain("%s: the points go by number, since their names have gaps or repeats", file);
    if (places->weights.size)
        complain("%s: every weight is 1; to use the property \"%s\", give --weight", file,
                 buffer_text(&places->weights));
    draft->traits.kind = SPACE_POINTS;
    apply_system(features, options, draft);
}

static void feature_places_free(FeaturePlaces *places) {
    release(places->places);
    names_free(&places->names);
    buffer_free(&places->fault);
    buffer_free(&places->weights);
    buffer_free(&places->text);
}

void read_geojson(Input *input, const ReadOptions *options, Draft *draft) {
    Geojson file = {.features = features_open(input)};
    FeaturePlaces places = {0};
    file.layer = line_layer_open(&file.features.text, options);
    while (features_next(&file.features)) {
        add_geometry(&file, file.features.geometry);
        if (!polylines_road_is_empty(&file.layer.lines)) add_properties(&file);
        if (!file.layer.lines.road_count) feature_places_add(&places, &file.features, options);
    }
    if (file.layer.lines.road_count) {
        finish_lines(&file, options, draft);
    } else {
        feature_places_finish(&places, &file.features, options, draft);
    }
    feature_places_free(&places);
    names_free(&file.keys);
    buffer_free(&file.key_is_direction);
    for (size_t i = 0; i < LINE_ATTRIBUTES; i++) buffer_free(&file.storage[i]);
    features_close(&file.features);
}
