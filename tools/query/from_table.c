/* A table's rows are placed by a column headed "node", else by coordinates, else by whichever column turns out to
 * hold names of nodes. */
#include "formats/foreign/earth.h"
#include "formats/io/number.h"
#include "formats/io/table_ids.h"
#include "formats/io/wkt.h"
#include "tools/query/name_column.h"

#include <ctype.h>
#include <stdio.h>

/* Coordinates that are rounded to three decimals of a degree lie up to 80 m from their place. */
static const double ROUNDING_METRES = 100;

static size_t chosen_column(Table *table, Name wanted, bool is_needed) {
    return is_needed || table_has_heading(table, wanted) ? table_column(table, wanted) : NO_COLUMN;
}

static void choose_places(Rows *rows, Table *table, RowLayout *layout) {
    const char *list = rows->choices.columns, *comma = list ? strchr(list, ',') : NULL;
    const bool is_needed = rows->choices.needs_columns;
    if (comma && !table_has_heading(table, name_from(list))) {
        const size_t x = chosen_column(table, (Name){list, (size_t)(comma - list)}, is_needed);
        const size_t y = chosen_column(table, name_from(comma + 1), is_needed);
        layout->has_point = x != NO_COLUMN && y != NO_COLUMN;
        if (layout->has_point) layout->point = table_chosen_point(table, x, y);
    } else if (list) {
        const size_t column = chosen_column(table, name_from(list), is_needed);
        layout->has_point = column != NO_COLUMN && table_one_point_column(table, column, &layout->point) &&
                            (rows->space->traits.has_coordinates || rows->space->traits.numbered);
        if (!layout->has_point) layout->node = column;
    }
    if (layout->has_point && !rows->space->traits.has_coordinates)
        die("--columns gives coordinates, but the graph has none: add them with gm-convert --coords");
    rows->took_columns = layout->has_point || layout->node != NO_COLUMN;
    /* A layer's own system is that of its geometry, and need not be that of its attributes. */
    if (rows->took_columns && rows->given_crs->name) crs_free(&rows->crs);
}

static void find_places(const Rows *rows, const Table *table, RowLayout *layout) {
    const size_t node = table_usual_column(table, COLUMN_NODE);
    layout->has_point = rows->space->traits.has_coordinates && table_point_columns(table, &layout->point);
    /* The OSM id of a shop or a house is not that of a node on a road. */
    if (node != NO_COLUMN && layout->has_point &&
        (table->text.input->has_geometry || heading_match(table->headings[node], "osmid") != SIZE_MAX))
        return;
    layout->node = node;
}

/* Where every cell is a word, only the graph can tell a header from a row. */
static bool is_missed_header(const Rows *rows, const Table *table) {
    static const ColumnKind kinds[] = {COLUMN_NODE, COLUMN_LABEL, COLUMN_CUSTOMER, COLUMN_SITE};
    bool usual = false;
    for (size_t column = 0; column < table->cell_count; column++) {
        if (rows_find_node(rows, table->cells[column]) != NO_NODE) return false;
        for (size_t i = 0; i < COUNT_OF(kinds); i++) usual |= heading_is(table->cells[column], kinds[i]);
    }
    return !table->headings && usual;
}

static bool is_words(const Table *table, size_t column) {
    return !table->profiles[column].numeric && !table->profiles[column].empty;
}

static bool is_used(const RowLayout *layout, size_t column) {
    return column == layout->node || column == layout->id || holds_values(layout, column) ||
           (layout->has_point && (column == layout->point.x || column == layout->point.y));
}

/* A forgotten --weight changes the answer, and nothing later would show it. */
static void note_possible_weights(const Rows *rows, const Table *table, const RowLayout *layout) {
    if (rows->role != ROLE_CUSTOMER || rows->has_weights || !table->headings) return;
    const Name *best = NULL;
    for (size_t column = 0; column < table->width; column++) {
        const ColumnProfile profile = table->profiles[column];
        if (!profile.numeric || profile.zero_padded || is_used(layout, column) || table_is_coordinate(table, column) ||
            table_is_unnamed(table, column) || table_is_headed(table, column, COLUMN_OTHER_LABEL) ||
            heading_has_word(table->headings[column], COLUMN_LABEL) || table_is_headed(table, column, COLUMN_NODE))
            continue;
        if (!best || weight_likelihood(table->headings[column]) > weight_likelihood(*best))
            best = &table->headings[column];
    }
    if (best) note_no_weights(rows, *best);
}

static void note_unread_amounts(const Rows *rows, const Table *table) {
    for (size_t column = 0; table->headings && column < table->width; column++)
        if (table->profiles[column].nonzero && !table->profiles[column].only_words)
            note_unread_amount(rows, table->headings[column]);
}

static void choose_amounts(Rows *rows, Table *table, RowLayout *layout) {
    for (Amount amount = 0; amount < AMOUNTS; amount++) {
        const char *wanted = amount_column(rows, amount);
        const bool is_needed = rows->choices.amounts[amount].is_required;
        layout->amounts[amount] = wanted ? chosen_column(table, name_from(wanted), is_needed) : NO_COLUMN;
        rows->has_amounts[amount] = layout->amounts[amount] != NO_COLUMN;
    }
}

/* Leaves the first row current. */
static RowLayout layout_of(Rows *rows, Table *table) {
    const Choices *choices = &rows->choices;
    const bool customers = rows->role == ROLE_CUSTOMER;
    RowLayout layout = {.node = NO_COLUMN, .id = NO_COLUMN, .weight = NO_COLUMN, .group = NO_COLUMN};
    if (choices->id) layout.id = chosen_column(table, name_from(choices->id), choices->needs_id);
    rows->took_id = layout.id != NO_COLUMN;
    if (choices->weight) layout.weight = table_column(table, name_from(choices->weight));
    if (choices->role) table_column(table, name_from(choices->role)); /* which settles that there is a header */
    if (choices->group) layout.group = table_column(table, name_from(choices->group));
    choose_amounts(rows, table, &layout);
    choose_places(rows, table, &layout);
    if (table_next_row(table) && is_missed_header(rows, table)) {
        table_take_header(table);
        table_next_row(table);
    }
    if (layout.node == NO_COLUMN && !layout.has_point) find_places(rows, table, &layout);
    if (layout.id == NO_COLUMN) layout.id = table_usual_column(table, COLUMN_LABEL);
    if (layout.id == NO_COLUMN && layout.node == NO_COLUMN && layout.has_point && is_words(table, 0) &&
        !is_used(&layout, 0))
        layout.id = 0;
    if (layout.id == NO_COLUMN && layout.has_point) layout.id = table_usual_column(table, COLUMN_OTHER_LABEL);
    if (customers && !choices->weight) {
        layout.weight = table_usual_column(table, COLUMN_DEMAND);
        if (layout.weight != NO_COLUMN) note_weight_column(rows, table->headings[layout.weight]);
    }
    return layout;
}

static Row *add_row(Rows *rows, Table *table, const RowLayout *layout) {
    const double weight = layout->weight == NO_COLUMN ? 1 : table_amount(table, layout->weight, "weight");
    const Name group = layout->group == NO_COLUMN ? name_from("") : table_name(table, layout->group, "group");
    Row *const row = rows_add(rows, table->text.line_number, table_cell(table, layout->id), group, weight);
    for (Amount amount = 0; amount < AMOUNTS; amount++) {
        const size_t column = layout->amounts[amount];
        if (column != NO_COLUMN && (amount == LOAD || table_cell(table, column).length))
            row->amounts[amount] = table_amount(table, column, amount_noun(amount));
    }
    return row;
}

static bool holds_wkt(PointColumns columns) {
    return columns.form == PLACE_WKT || columns.form == PLACE_WKT_DEGREES;
}

/* The rows whose coordinates lie far from the node that they name. */
typedef struct {
    size_t count, first;
} Disagreement;

/* Some other node must be under half as far, or the coordinates are merely those of a house off the road. */
static bool lies_elsewhere(const Space *space, Node node, Point point) {
    const Metric metric = space->traits.metric;
    if (node == NO_NODE || isnan(space_point(space, node).x) || (is_geographic(metric) && !is_on_earth(point)))
        return false;
    const double slack = metric == METRIC_GREAT_CIRCLE ? ROUNDING_METRES : 0;
    const double distance = metric_distance(metric, point, space_point(space, node));
    double nearest = 0;
    if (distance > slack) point_index_nearest(space_point_index(space), point, &nearest);
    return distance > 2 * nearest + slack;
}

/* Whether the cell has digits and no word. A number that is written in a way not understood is the whole file's fault,
 * and not one row's. */
static bool is_meant_as_ordinate(Name cell) {
    bool has_digit = false;
    for (size_t at = 0; at < cell.length; at++) {
        if (isalpha((unsigned char)cell.text[at]) && !strchr("NSEWe", cell.text[at])) return false;
        has_digit |= isdigit((unsigned char)cell.text[at]) != 0;
    }
    return has_digit;
}

/* Faults a row whose place is missing, as a geocoder leaves an address that it did not find. */
static bool has_place(Rows *rows, Row *row, const Table *table, PointColumns columns) {
    static const char *const nouns[][2] = {{"x coordinate", "y coordinate"}, {"longitude", "latitude"}};
    for (int axis = 0; axis < 2; axis++) {
        const Name cell = table_cell(table, axis ? columns.y : columns.x);
        const char *noun = columns.form == PLACE_NONE ? nouns[columns.geographic][axis] : "place";
        Point point;
        if (columns.form == PLACE_NONE
                ? is_meant_as_ordinate(cell)
                : cell.length && (axis || !rows->skip_bad || table_try_point(table, columns, &point)))
            continue;
        if (!cell.length) {
            row_fault(rows, row, "the %s is missing", noun);
        } else {
            row_fault(rows, row, "the %s \"%.*s\" is not %s", noun, NAME_ARGS(excerpt(cell)),
                      columns.form == PLACE_NONE ? "a number" : "a point or a polygon");
        }
        return false;
    }
    return true;
}

static void place_row(Rows *rows, Row *row, Table *table, const RowLayout *layout, Disagreement *disagreement) {
    if (layout->node == NO_COLUMN) {
        if (has_place(rows, row, table, layout->point))
            row_set_point(rows, row, table_point(table, layout->point), layout->point.geographic);
        return;
    }
    row_place_by_name(rows, row, table_cell(table, layout->node));
    Point point;
    if (layout->has_point && table_try_point(table, layout->point, &point) &&
        lies_elsewhere(rows->space, row->node, point) && !disagreement->count++)
        disagreement->first = rows->count - 1;
}

/* In a file of groups the same id may well come in each. */
static IdColumns open_ids(const Rows *rows, const Table *table, const RowLayout *layout) {
    IdColumns ids = ids_open(table, layout->id, !rows->took_id && layout->group == NO_COLUMN);
    if (ids.count == 1) ids.count = 0;
    return ids;
}

static void relabel(Rows *rows, const IdColumns *ids) {
    const size_t best = ids_best(ids);
    if (!best) return;
    names_free(&rows->labels);
    for (size_t i = 0, at = 0; i < rows->count; i++) {
        const Name id = ids_next(ids, best, &at);
        rows->rows[i].label = names_add(&rows->labels, id);
        rows->rows[i].has_id = id.length;
    }
}

/* WKT without a system is in degrees more often than not. */
static void state_system(Rows *rows, const Table *table, const RowLayout *layout, uint64_t srid) {
    if (!rows->has_points || table->text.input->has_geometry) return;
    rows->degrees_by_default = layout->point.form == PLACE_WKT && !srid && !rows->given_crs->name;
    char name[sizeof "EPSG:" + DIGITS_SIZE];
    snprintf(name, sizeof name, "EPSG:%llu", (unsigned long long)srid);
    if (srid) rows_state_crs(rows, name_from(name));
}

/* By the table's column, what rows_column() calls it; NO_NODE for the geometry. A column without a heading of its own
 * goes by its number. */
static uint32_t *offer_columns(Rows *rows, const Table *table, const RowLayout *layout) {
    uint32_t *const columns = NEW(uint32_t, table->width);
    const bool has_geometry = layout->has_point && holds_wkt(layout->point);
    Buffer heading = {0};
    for (size_t column = 0; column < table->width; column++) {
        heading.size = 0;
        if (table->headings) buffer_add(&heading, table->headings[column].text, table->headings[column].length);
        while (!heading.size || names_find(&rows->headings, (Name){heading.bytes, heading.size}) != NO_NODE)
            buffer_printf(&heading, heading.size ? " (%zu)" : "%zu", column + 1);
        const bool is_geometry =
            (has_geometry && column == layout->point.x) || (!column && table->text.input->has_geometry);
        columns[column] = is_geometry ? NO_NODE : rows_column(rows, (Name){heading.bytes, heading.size}, column + 1);
    }
    buffer_free(&heading);
    return columns;
}

static void keep_polygons(Rows *rows, Row *row, const Table *table, const RowLayout *layout) {
    const size_t column = layout->has_point && holds_wkt(layout->point) ? layout->point.x : NO_COLUMN;
    row->first_corner = rows->corners.count;
    corners_add_wkt(&rows->corners, table_cell(table, column));
    row->end_corner = rows->corners.count;
}

/* Where 1.234 may mean 1234 it is kept as text, since a record would hold it as a fraction. */
static CellType cell_type(const Table *table, size_t column) {
    double plain = 0, local = 0;
    const bool may_group = !table->text.input->exact_numbers && (table->separator == ';' || table->decimal_comma);
    const bool differs = may_group && !parse_number(table_cell(table, column), &plain) &&
                         table_try_number(table, column, &local) && local != plain;
    return differs ? CELL_TEXT : CELL_UNTYPED;
}

static void read_rows(Rows *rows, Table *table, RowLayout *layout) {
    NameColumn *candidates = layout->node == NO_COLUMN && !layout->has_point ? name_columns_open(table, layout) : NULL;
    IdColumns ids = open_ids(rows, table, layout);
    Disagreement disagreement = {0};
    const uint64_t srid = layout->has_point ? place_srid(table_cell(table, layout->point.x)) : 0;
    uint32_t *const columns = rows_want_cells(rows) ? offer_columns(rows, table, layout) : NULL;
    for (; table->cell_count; table_next_row(table)) {
        Row *const row = add_row(rows, table, layout);
        for (size_t column = 0; columns && column < table->width; column++)
            if (columns[column] != NO_NODE)
                row_take_cell(rows, row, columns[column], table_cell(table, column), cell_type(table, column));
        if (keeps_polygons(rows)) keep_polygons(rows, row, table, layout);
        ids_keep_row(&ids, table);
        if (candidates) {
            name_columns_keep_row(candidates, rows, table);
        } else {
            place_row(rows, row, table, layout, &disagreement);
        }
    }
    release(columns);
    if (candidates) name_columns_place(candidates, rows, table, layout);
    relabel(rows, &ids);
    ids_close(&ids);
    state_system(rows, table, layout, srid);
    if (disagreement.count)
        complain_of_row(rows, &rows->rows[disagreement.first],
                        "its node and its coordinates disagree, as in %zu of the %zu rows; the nodes count, unless "
                        "--columns chooses the coordinates",
                        disagreement.count, rows->count);
}

/* A plain list may start with a name, such as "depot", that looks like a heading. */
static bool starts_with_a_node(const Rows *rows, const Table *table) {
    const Choices *choices = &rows->choices;
    const bool chosen =
        choices->needs_columns || choices->needs_id || choices->weight || choices->group || amount_column(rows, LOAD);
    return !chosen && table->width == 1 && table->headings && rows_find_node(rows, table->headings[0]) != NO_NODE;
}

static void read_list(Rows *rows, Table *table) {
    const Name none = name_from("");
    table->header_is_uncertain = false;
    row_place_by_name(rows, rows_add(rows, table->text.line_number, none, none, 1), table->headings[0]);
    while (table_next_row(table))
        row_place_by_name(rows, rows_add(rows, table->text.line_number, none, none, 1), table_cell(table, 0));
    table_close(table);
}

void rows_from_table(Rows *rows, Input *input) {
    Table table = table_open(text_from(input));
    if (!table.width) die("%s: has no rows", rows->file);
    if (starts_with_a_node(rows, &table)) {
        read_list(rows, &table);
        return;
    }
    RowLayout layout = layout_of(rows, &table);
    rows->has_labels = layout.id != NO_COLUMN;
    rows->has_weights = layout.weight != NO_COLUMN;
    if (rows->has_weights && table.headings)
        buffer_add(&rows->weight_name, table.headings[layout.weight].text, table.headings[layout.weight].length);
    read_rows(rows, &table, &layout);
    note_unread_amounts(rows, &table);
    if (!rows->faults || rows->skip_bad) note_possible_weights(rows, &table, &layout);
    table_close(&table);
}
