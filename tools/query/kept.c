#include "tools/query/kept.h"

#include "formats/foreign/features.h"
#include "formats/io/number.h"
#include "formats/records/json.h"

#include <ctype.h>

uint32_t kept_column(Kept *kept, Name heading) {
    const uint32_t count = kept->headings.count, column = names_add(&kept->headings, heading);
    RESERVE(kept->columns, kept->room, (size_t)column + 1);
    if (column == count) kept->columns[column] = (KeptColumn){0};
    return column;
}

/* A double does not hold every longer whole number, so such a one is an id. */
static bool is_written_as_number(Name text, Buffer *scratch) {
    double value = 0;
    if (parse_number(text, &value) || fabs(value) >= LARGEST_EXACT) return false;
    scratch->size = 0;
    buffer_add_number(scratch, value);
    return name_compare(text, (Name){scratch->bytes, scratch->size}) == 0;
}

void kept_set(Kept *kept, uint32_t column, uint32_t row, Name text, CellType type) {
    KeptColumn *const own = &kept->columns[column];
    Buffer *const scratch = &kept->scratch;
    if (type != CELL_NUMBER && text.length && !own->has_text)
        own->has_text = type == CELL_TEXT || !is_written_as_number(text, scratch);
    if (kept->values.count == MOST_NODES) die("--keep: more than %u different cells", MOST_NODES);
    scratch->size = 0;
    buffer_add_char(scratch, (char)type);
    buffer_add(scratch, text.text, text.length);
    RESERVE(own->cells, own->room, (size_t)row + 1);
    while (own->count <= row) own->cells[own->count++] = 0;
    own->cells[row] = 1 + names_add(&kept->values, (Name){scratch->bytes, scratch->size});
}

static uint32_t cell_of(const KeptColumn *column, uint32_t row) {
    return row < column->count ? column->cells[row] : 0;
}

static void add_cell(Buffer *out, const Kept *kept, const KeptColumn *column, uint32_t cell) {
    const Name value = cell ? names_get(&kept->values, cell - 1) : name_from("");
    if (value.length <= 1) {
        buffer_add_text(out, "null");
    } else if (*value.text == CELL_NUMBER || (*value.text == CELL_UNTYPED && !column->has_text)) {
        buffer_add(out, value.text + 1, value.length - 1);
    } else {
        json_add_string(out, name_after(value, 1));
    }
}

void kept_put(Buffer *out, const char *key, const Kept *kept, const uint32_t *rows, size_t count) {
    bool is_open = false;
    for (uint32_t at = 0; at < kept->headings.count; at++) {
        const KeptColumn *column = &kept->columns[at];
        size_t absent = 0;
        while (absent < count && !cell_of(column, rows[absent])) absent++;
        if (absent == count) continue;
        if (!is_open) json_add_key(out, key);
        buffer_add_char(out, is_open ? ',' : '{');
        is_open = true;
        json_add_string(out, names_get(&kept->headings, at));
        for (size_t i = 0; i < count; i++) {
            buffer_add_text(out, i ? "," : ":[");
            add_cell(out, kept, column, cell_of(column, rows[i]));
        }
        buffer_add_char(out, ']');
    }
    if (is_open) buffer_add_char(out, '}');
}

void kept_free(Kept *kept) {
    for (uint32_t i = 0; i < kept->headings.count; i++) release(kept->columns[i].cells);
    release(kept->columns);
    names_free(&kept->headings);
    names_free(&kept->values);
    buffer_free(&kept->scratch);
}

enum { STARTS_NOTHING, STARTS_RING, STARTS_POLYGON };

static void add_corner(Corners *corners, Point point, int starts) {
    RESERVE(corners->points, corners->point_room, corners->count + 1);
    RESERVE(corners->starts, corners->start_room, corners->count + 1);
    corners->points[corners->count] = point;
    corners->starts[corners->count++] = (uint8_t)starts;
}

/* The brackets that open just before a position tell what starts there: one a ring, and more a polygon. */
void corners_add_wkt(Corners *corners, Name text) {
    bool in_polygon = false;
    double x = 0, value = 0;
    for (int opened = 0, ordinates = 0; text.length;) {
        const Name token = take_until(&text, " \t\r\n,;()");
        if (!token.length) {
            opened += *text.text == '(';
            if (*text.text == '(' || *text.text == ',') ordinates = 0;
            text = name_after(text, 1);
        } else if (isalpha((unsigned char)*token.text)) {
            if (name_alike_among(token, "z m zm")) continue;
            in_polygon = name_alike_among(token, "polygon polygonz polygonm polygonzm multipolygon multipolygonz "
                                                 "multipolygonm multipolygonzm");
            opened = 0;
        } else if (in_polygon && !parse_number(token, &value)) {
            if (++ordinates == 1) x = value;
            if (ordinates != 2) continue;
            add_corner(corners, (Point){x, value}, MIN(opened, STARTS_POLYGON));
            opened = 0;
        }
    }
}

static void add_rings(Corners *corners, const json_t *rings) {
    const size_t first = corners->count;
    for (size_t i = 0; i < json_array_size(rings); i++) {
        const json_t *ring = json_array_get(rings, i);
        for (size_t at = 0; at < json_array_size(ring); at++) {
            Point point;
            if (!read_position(json_array_get(ring, at), &point)) point = (Point){NAN, NAN};
            add_corner(corners, point, corners->count == first ? STARTS_POLYGON : at ? STARTS_NOTHING : STARTS_RING);
        }
    }
}

void corners_add_geojson(Corners *corners, const json_t *geometry) {
    const json_t *parts = json_object_get(geometry, "coordinates"), *members = json_object_get(geometry, "geometries");
    if (geometry_is(geometry, "Polygon")) add_rings(corners, parts);
    for (size_t i = 0; geometry_is(geometry, "MultiPolygon") && i < json_array_size(parts); i++)
        add_rings(corners, json_array_get(parts, i));
    for (size_t i = 0; i < json_array_size(members); i++) corners_add_geojson(corners, json_array_get(members, i));
}

/* Returns where the next ring starts. GeoJSON wants a ring to end with its first corner. */
static size_t write_ring(Buffer *out, const Corners *corners, size_t first, size_t end) {
    size_t at = first;
    for (; at < end && (at == first || corners->starts[at] == STARTS_NOTHING); at++) {
        buffer_add_char(out, at == first ? '[' : ',');
        json_add_point(out, corners->points[at]);
    }
    const Point start = corners->points[first], last = corners->points[at - 1];
    if (start.x != last.x || start.y != last.y) {
        buffer_add_char(out, ',');
        json_add_point(out, start);
    }
    buffer_add_char(out, ']');
    return at;
}

void corners_write(Buffer *out, const Corners *corners, size_t first, size_t end) {
    bool is_whole = first < end, is_multiple = false;
    for (size_t at = first; at < end; at++) {
        is_whole &= !isnan(corners->points[at].x);
        is_multiple |= at > first && corners->starts[at] == STARTS_POLYGON;
    }
    if (!is_whole) {
        buffer_add_text(out, "null");
        return;
    }
    buffer_printf(out, "{\"type\":\"%sPolygon\",\"coordinates\":[%s", is_multiple ? "Multi" : "",
                  is_multiple ? "[" : "");
    for (size_t at = first; at < end; at = write_ring(out, corners, at, end))
        if (at > first) buffer_add_text(out, corners->starts[at] == STARTS_POLYGON ? "],[" : ",");
    buffer_add_text(out, is_multiple ? "]]}" : "]}");
}

void corners_free(Corners *corners) {
    RELEASE(corners->points, corners->starts);
}
