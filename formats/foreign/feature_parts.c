/* The properties and the geometry of a GeoJSON feature. */
#include "formats/foreign/features.h"
#include "formats/io/number.h"
#include "formats/io/outline.h"
#include "formats/records/json.h"

#include <math.h>

const json_t *features_property(const Features *features, Name wanted) {
    const json_t *found = NULL;
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(features->properties, key, value) {
        if (name_is(wanted, key)) return value;
        if (!found && names_alike(trimmed(name_from(key)), wanted)) found = value;
    }
    return found;
}

void features_lack_property(const Features *features, Name wanted) {
    Buffer list = {0};
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(features->properties, key, value) {
        buffer_printf(&list, "%s\"%s\"", list.size ? ", " : "; it has ", key);
    }
    text_die(&features->text, "feature %llu has no property \"%.*s\"%s", (unsigned long long)features->number,
             NAME_ARGS(excerpt(wanted)), buffer_text(&list));
}

Name property_text(const json_t *value, Buffer *storage) {
    if (json_is_string(value)) return trimmed((Name){json_string_value(value), json_string_length(value)});
    storage->size = 0;
    if (json_is_integer(value)) buffer_printf(storage, "%lld", json_integer_value(value));
    if (json_is_real(value)) buffer_add_number(storage, json_real_value(value));
    if (json_is_boolean(value)) buffer_add_text(storage, json_is_true(value) ? "true" : "false");
    return name_from(buffer_text(storage));
}

Name property_or_json(const json_t *value, Buffer *storage) {
    if (!json_is_array(value) && !json_is_object(value)) return property_text(value, storage);
    storage->size = 0;
    json_add_value(storage, value);
    return name_from(buffer_text(storage));
}

bool geometry_is(const json_t *geometry, const char *type) {
    const char *actual = json_string_value(json_object_get(geometry, "type"));
    return actual && strcmp(actual, type) == 0;
}

bool read_position(const json_t *position, Point *point) {
    const json_t *x = json_array_get(position, 0), *y = json_array_get(position, 1);
    *point = (Point){json_number_value(x) + 0.0, json_number_value(y) + 0.0};
    return json_is_number(x) && json_is_number(y) && MAX(fabs(point->x), fabs(point->y)) <= LARGEST_NUMBER;
}

typedef struct {
    Outline outline;
    Point point; /* the last of them */
    size_t point_count, polygon_count;
    bool broken; /* some position is */
} PlaceParts;

static void add_polygon(const json_t *rings, PlaceParts *parts) {
    for (size_t i = 0; i < json_array_size(rings); i++) {
        const json_t *ring = json_array_get(rings, i);
        for (size_t at = 0; at < json_array_size(ring); at++) {
            Point corner;
            parts->broken |= !read_position(json_array_get(ring, at), &corner);
            if (!parts->broken) outline_add_corner(&parts->outline, corner);
        }
        outline_end_ring(&parts->outline);
    }
    outline_end_polygon(&parts->outline);
}

static void add_parts(const json_t *geometry, PlaceParts *parts) {
    const json_t *coordinates = json_object_get(geometry, "coordinates"),
                 *members = json_object_get(geometry, "geometries");
    const bool are_polygons = geometry_is(geometry, "Polygon") || geometry_is(geometry, "MultiPolygon"),
               are_points = geometry_is(geometry, "Point") || geometry_is(geometry, "MultiPoint"),
               several = geometry_is(geometry, "MultiPolygon") || geometry_is(geometry, "MultiPoint");
    for (size_t i = 0; i < (several ? json_array_size(coordinates) : 1); i++) {
        const json_t *part = several ? json_array_get(coordinates, i) : coordinates;
        if (are_polygons) add_polygon(part, parts);
        if (are_points) parts->broken |= !read_position(part, &parts->point);
        parts->point_count += are_points;
    }
    parts->polygon_count += are_polygons;
    for (size_t i = 0; i < json_array_size(members); i++) add_parts(json_array_get(members, i), parts);
}

/* GIS programs often save a point as a MultiPoint of one, and a polygon in a collection with the point of its label. */
const char *features_place(const Features *features, Point *point) {
    if (!features->geometry) return "a Point or a Polygon is needed, not a feature without a geometry";
    PlaceParts parts = {0};
    add_parts(features->geometry, &parts);
    *point = parts.point;
    const bool has_corner = outline_finish(&parts.outline, point);
    if (parts.broken) return "a position is not two numbers within 1e90";
    if (parts.polygon_count) return has_corner ? NULL : "the polygon is empty";
    if (parts.point_count > 1) return "one point is needed, not several";
    return parts.point_count ? NULL : "a Point or a Polygon is needed, not a line or an empty geometry";
}
