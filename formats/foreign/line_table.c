/* A table with a column of lines as WKT or WKB, which is also how a GIS layer of lines reaches us, as a network. */
#include "formats/foreign/line_layer.h"
#include "formats/foreign/numeric_lines.h"
#include "formats/gis/layer.h"
#include "formats/io/wkb.h"

#include <ctype.h>

/* A layer of mixed geometries is one of lines if there is a line in this much of its start. */
enum { LOOKAHEAD_BYTES = 1 << 20 };

bool layer_has_lines(Input *input) {
    for (Name rest = input_ahead(input, LOOKAHEAD_BYTES), row; input->has_geometry && sample_line(&rest, &row);) {
        if (!name_starts_with(row, "\"")) continue;
        const char *end = memchr(row.text + 1, '"', row.length - 1);
        if (name_contains(end ? (Name){row.text, (size_t)(end - row.text)} : row, "LINESTRING (")) return true;
    }
    return false;
}

static Point point_in(const Text *where, Name position) {
    const double x = take_number(where, &position, "x coordinate");
    return (Point){x, take_number(where, &position, "y coordinate")};
}

/* `rest` starts at the first number of a line, and is left at the bracket that ends it. */
static void add_line(LineLayer *layer, Name *rest) {
    for (;; *rest = name_after(*rest, 1)) {
        const Name position = take_until(rest, ",)");
        if (!rest->length) text_die(layer->where, "the WKT is broken or cut off");
        line_layer_add_vertex(layer, point_in(layer->where, position));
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

/* A length or a speed may be written in any of a table's ways, as in 1.280,5. */
static Name cell_as_plain(Table *table, size_t column, bool is_number, Buffer *storage) {
    const Name cell = table_cell(table, column);
    return is_number && cell.length ? table_respelt(table, column, "number", storage) : cell;
}

static void add_row(LineLayer *layer, Table *table, const size_t *columns, const StreetColumn *kinds, Buffer *storage) {
    for (size_t column = 0; table->headings && column < table->width; column++)
        line_layer_see(layer, kinds[column], table->headings[column],
                       cell_as_plain(table, column, kinds[column] == STREET_LENGTH_BACK, storage));
    Name values[LINE_ATTRIBUTES];
    for (size_t i = 0; i < LINE_ATTRIBUTES; i++)
        values[i] = cell_as_plain(table, columns[i], i == LINE_LENGTH || i == LINE_SPEED, &storage[i]);
    line_layer_end_feature(layer, values);
}

typedef struct {
    ArcMiddle *items;
    size_t count, room;
} ArcMiddles;

/* Every second position of a CIRCULARSTRING is the middle of an arc. */
static void add_middles(ArcMiddles *middles, const Text *where, Name rest) {
    while (take_through(&rest, "CIRCULARSTRING (")) {
        Name positions = take_until(&rest, ")");
        for (size_t i = 0; positions.length; i++, take_prefix(&positions, ",")) {
            const Point point = point_in(where, take_until(&positions, ","));
            RESERVE(middles->items, middles->room, middles->count + 1);
            if (i % 2) middles->items[middles->count++] = (ArcMiddle){where->line_number, point};
        }
    }
}

static void restore_arcs(Input *input, Polylines *lines) {
    Input *const curved = polylines_may_have_arcs(lines) ? layer_again_with_curves(input) : NULL;
    if (!curved) return;
    Text text = text_from(curved);
    text.warned_of_code_page = true;
    Table table = table_open(text);
    ArcMiddles middles = {0};
    while (table_next_row(&table)) add_middles(&middles, &table.text, table_cell(&table, 0));
    polylines_restore_middles(lines, middles.items, middles.count);
    release(middles.items);
    table_close(&table);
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
    Buffer storage[LINE_ATTRIBUTES] = {0};
    StreetColumn *const kinds = NEW_ZEROED(StreetColumn, table.width);
    for (size_t column = 0; table.headings && column < table.width; column++)
        kinds[column] = line_layer_column(&layer, table.headings[column]);
    for (size_t geometry = NO_COLUMN; table_next_row(&table);) {
        if (geometry == NO_COLUMN) geometry = geometry_column(&table);
        add_geometry(&layer, table_cell(&table, geometry));
        if (!polylines_road_is_empty(&layer.lines)) add_row(&layer, &table, columns, kinds, storage);
    }
    if (!layer.lines.road_count) die("%s: there are no lines in this file", input->name);
    if (options->system->kind == CRS_UNSTATED && !layer.off_earth_line)
        complain("%s: states no coordinate system, so it is taken to be in degrees; --crs says otherwise", input->name);
    restore_arcs(input, &layer.lines);
    line_layer_finish(&layer, options->system, draft);
    release(kinds);
    for (size_t i = 0; i < LINE_ATTRIBUTES; i++) buffer_free(&storage[i]);
    table_close(&table);
}
