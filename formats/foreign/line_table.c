/* A table with a column of lines as WKT or WKB, which is also how a GIS layer of lines reaches us, as a network. */
#include "formats/foreign/line_layer.h"
#include "formats/foreign/numeric_lines.h"
#include "formats/io/wkb.h"

#include <ctype.h>

/* A layer of mixed geometries is one of lines if there is a line in this much of its start. */
enum { LOOKAHEAD_BYTES = 1 << 20 };

bool layer_has_lines(Input *input) {
    const size_t size = input_peek(input, LOOKAHEAD_BYTES);
    for (Name rest = {input_bytes(input), size}, row; input->has_geometry && sample_line(&rest, &row);) {
        if (!name_starts_with(row, "\"")) continue;
        const char *end = memchr(row.text + 1, '"', row.length - 1);
        if (memmem(row.text, end ? (size_t)(end - row.text) : row.length, "LINESTRING (", strlen("LINESTRING (")))
            return true;
    }
    return false;
}

/* `rest` starts at the first number of a line, and is left at the bracket that ends it. */
static void add_line(LineLayer *layer, Name *rest) {
    for (;; *rest = name_after(*rest, 1)) {
        Name position = take_until(rest, ",)"), x, y;
        if (!rest->length) text_die(layer->where, "the WKT is broken or cut off");
        next_word(&position, &x);
        next_word(&position, &y);
        const Point point = {expect_number(layer->where, x, "x coordinate"),
                             expect_number(layer->where, y, "y coordinate")};
        line_layer_add_vertex(layer, point);
        if (*rest->text == ')') break;
    }
    polylines_end_line(&layer->lines);
}

/* Each list of numbers belongs to the last type that was named, however collections are nested. */
static void add_wkt(LineLayer *layer, Name rest) {
    bool in_lines = false, is_new = false;
    ptrdiff_t depth = 0;
    while (rest.length) {
        const char c = *rest.text;
        if (strchr(" ,()\t\n", c)) {
            depth += (c == '(') - (c == ')');
            rest = name_after(rest, 1);
        } else if (isalpha((unsigned char)c) || depth <= 0) {
            const WktKind kind = wkt_kind(rest);
            if (names_alike(trimmed(take_until(&rest, ",()")), name_from("EMPTY"))) continue;
            in_lines = kind == WKT_LINE;
            is_new = true;
        } else if (in_lines) {
            add_line(layer, &rest);
        } else {
            take_until(&rest, ")");
            layer->others += is_new;
            is_new = false;
        }
    }
    if (depth) text_die(layer->where, "the WKT is broken or cut off");
}

static void add_wkb_vertex(void *context, const Point *vertex) {
    LineLayer *const layer = context;
    if (vertex) line_layer_add_vertex(layer, (Point){vertex->x + 0.0, vertex->y + 0.0});
    if (!vertex) polylines_end_line(&layer->lines);
}

/* A cell that gives no line is counted as something else, so that none is left out unseen. */
static void add_geometry(LineLayer *layer, Name cell) {
    const uint64_t others = layer->others;
    if (wkb_kind(cell) != WKT_LINE) {
        add_wkt(layer, cell);
    } else if (!parse_wkb_lines(cell, add_wkb_vertex, layer)) {
        text_die(layer->where, "the WKB is broken or cut off");
    }
    layer->others += layer->others == others && polylines_road_is_empty(&layer->lines);
}

static size_t geometry_column(const Table *table) {
    if (table->text.input->has_geometry) return 0;
    for (size_t column = 0; column < table->cell_count; column++)
        if (place_form_of(table->cells[column]) == PLACE_WKT_LINE) return column;
    table_die_listing(table, "no cell of the first row is a LINESTRING, as WKT or as WKB in hexadecimal");
}

/* `directions` marks the columns whose headings suggest one. */
static void add_row(LineLayer *layer, const Table *table, const size_t *columns, const bool *directions) {
    Name values[LINE_ATTRIBUTES];
    for (size_t i = 0; i < LINE_ATTRIBUTES; i++) values[i] = table_cell(table, columns[i]);
    line_layer_end_feature(layer, values);
    for (size_t column = 0; table->headings && !layer->chosen[LINE_ONEWAY] && column < table->width; column++)
        line_layer_note_direction(layer, table->headings[column], directions[column], table_cell(table, column));
}

static bool has_column(void *table, Name heading) {
    return table_has_heading(table, heading);
}

void read_lines(Input *input, const ReadOptions *options, Draft *draft) {
    Table table = table_open(text_from(input));
    LineLayer layer = line_layer_open(&table.text, options);
    layer.chosen[LINE_CLASS] = class_attribute(&table.text, options, has_column, &table);
    size_t columns[LINE_ATTRIBUTES];
    for (size_t i = 0; i < LINE_ATTRIBUTES; i++)
        columns[i] = layer.chosen[i] ? table_column(&table, name_from(layer.chosen[i])) : NO_COLUMN;
    if (table.headings && layer.chosen[LINE_SPEED])
        layer.in_miles = heading_says_mph(table.headings[columns[LINE_SPEED]]);
    bool *const directions = NEW_ZEROED(bool, table.width);
    for (size_t column = 0; table.headings && column < table.width; column++)
        directions[column] = is_oneway_heading(table.headings[column]);
    for (size_t geometry = NO_COLUMN; table_next_row(&table);) {
        if (geometry == NO_COLUMN) geometry = geometry_column(&table);
        add_geometry(&layer, table_cell(&table, geometry));
        if (!polylines_road_is_empty(&layer.lines)) add_row(&layer, &table, columns, directions);
    }
    if (!layer.lines.road_count) die("%s: there are no lines in this file", input->name);
    if (options->system->kind == CRS_UNSTATED && !layer.off_earth_line)
        complain("%s: states no coordinate system, so it is taken to be in degrees; --crs says otherwise", input->name);
    line_layer_finish(&layer, options->system, draft);
    release(directions);
    table_close(&table);
}
