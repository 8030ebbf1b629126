#include "tools/show/kept.h"

#include "formats/io/number.h"
#include "formats/io/text.h"
#include "formats/records/json.h"

#include <ctype.h>

bool check_kept_columns(const json_t *columns, const char *key, size_t count, char *error) {
    if (!columns) return true;
    if (!json_is_object(columns)) return refuse(error, "\"%s\" must be an object of arrays, by heading", key);
    for (void *at = json_object_iter((json_t *)columns); at; at = json_object_iter_next((json_t *)columns, at)) {
        const Name heading = excerpt(name_from(json_object_iter_key(at)));
        const json_t *cells = json_object_iter_value(at);
        if (!json_is_array(cells) || json_array_size(cells) != count)
            return refuse(error, "\"%s\": \"%.*s\" must be an array of %zu cells", key, NAME_ARGS(heading), count);
        for (size_t i = 0; i < count; i++) {
            const json_t *cell = json_array_get(cells, i);
            if (!json_is_string(cell) && !json_is_number(cell) && !json_is_null(cell))
                return refuse(error, "\"%s\": \"%.*s\" must hold strings, numbers or null", key, NAME_ARGS(heading));
        }
    }
    return true;
}

void add_free_heading(Buffer *out, NameTable *taken, const char *heading) {
    const size_t start = out->size;
    Buffer folded = {0};
    for (uint32_t known = taken->count, copy = 1; taken->count == known; copy++) {
        out->size = start;
        buffer_add_text(out, heading);
        if (copy > 1) buffer_printf(out, "_%u", copy);
        folded.size = 0;
        for (size_t at = start; at < out->size; at++) buffer_add_char(&folded, (char)tolower((uint8_t)out->bytes[at]));
        names_add(taken, name_from(buffer_text(&folded)));
    }
    buffer_free(&folded);
}

typedef struct {
    const char *geojson, *wkt;
    int depth; /* of the lists around a point */
} ShapeType;

static const ShapeType *type_of(const json_t *shape) {
    static const ShapeType types[] = {{"Point", "POINT", 0},           {"MultiPoint", "MULTIPOINT", 1},
                                      {"LineString", "LINESTRING", 1}, {"MultiLineString", "MULTILINESTRING", 2},
                                      {"Polygon", "POLYGON", 2},       {"MultiPolygon", "MULTIPOLYGON", 3}};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (name_is(json_name(json_object_get(shape, "type")), types[i].geojson)) return &types[i];
    return NULL;
}

static const json_t *coordinates_of(const json_t *shape) {
    return json_object_get(shape, "coordinates");
}

static bool holds_points(const json_t *list, int depth) {
    if (!depth) return json_is_number(json_array_get(list, 0)) && json_is_number(json_array_get(list, 1));
    for (size_t i = 0; i < json_array_size(list); i++)
        if (!holds_points(json_array_get(list, i), depth - 1)) return false;
    return json_array_size(list) > 0;
}

bool check_shapes(const json_t *shapes, const char *key, size_t count, char *error) {
    if (!shapes) return true;
    if (!json_is_array(shapes) || json_array_size(shapes) != count)
        return refuse(error, "\"%s\" must be an array of %zu geometries", key, count);
    for (size_t i = 0; i < count; i++) {
        const json_t *shape = json_array_get(shapes, i);
        const ShapeType *type = type_of(shape);
        if (!json_is_null(shape) && !(type && holds_points(coordinates_of(shape), type->depth)))
            return refuse(error, "\"%s\": entry %zu is neither null nor a GeoJSON point, line or polygon", key, i + 1);
    }
    return true;
}

static Point point_of(const json_t *pair) {
    return (Point){json_number_value(json_array_get(pair, 0)), json_number_value(json_array_get(pair, 1))};
}

static void add_points(Buffer *points, const json_t *list, int depth) {
    if (!depth) {
        const Point point = point_of(list);
        buffer_add(points, &point, sizeof point);
    }
    for (size_t i = 0; depth && i < json_array_size(list); i++) add_points(points, json_array_get(list, i), depth - 1);
}

void shape_add_points(Buffer *points, const json_t *shape) {
    add_points(points, coordinates_of(shape), type_of(shape)->depth);
}

static void write_json_list(Buffer *out, const json_t *list, int depth, const Point **next) {
    if (!depth) {
        json_add_point(out, *(*next)++);
        return;
    }
    for (size_t i = 0; i < json_array_size(list); i++) {
        buffer_add_char(out, i ? ',' : '[');
        write_json_list(out, json_array_get(list, i), depth - 1, next);
    }
    buffer_add_char(out, ']');
}

void shape_write_json(Buffer *out, const json_t *shape, const Point *points) {
    const ShapeType *type = type_of(shape);
    buffer_printf(out, "{\"type\":\"%s\",\"coordinates\":", type->geojson);
    write_json_list(out, coordinates_of(shape), type->depth, &points);
    buffer_add_char(out, '}');
}

void wkt_add_pair(Buffer *out, const char *before, Point point) {
    buffer_add_text(out, before);
    buffer_add_number(out, point.x);
    buffer_add_char(out, ' ');
    buffer_add_number(out, point.y);
}

static void write_wkt_list(Buffer *out, const json_t *list, int depth) {
    if (!depth) {
        wkt_add_pair(out, "", point_of(list));
        return;
    }
    for (size_t i = 0; i < json_array_size(list); i++) {
        buffer_add_char(out, i ? ',' : '(');
        write_wkt_list(out, json_array_get(list, i), depth - 1);
    }
    buffer_add_char(out, ')');
}

void shape_write_wkt(Buffer *out, const json_t *shape) {
    const ShapeType *type = type_of(shape);
    buffer_printf(out, "%s %s", type->wkt, type->depth ? "" : "(");
    write_wkt_list(out, coordinates_of(shape), type->depth);
    if (!type->depth) buffer_add_char(out, ')');
}
