#include "tools/query/name_column.h"

#include <assert.h>

/* A column that may turn out to hold the names of nodes. */
struct NameColumn {
    Buffer cells;  /* each ended by NUL */
    size_t hits;   /* how many of them name a node */
    bool eligible; /* false for coordinates and other values */
};

NameColumn *name_columns_open(const Table *table, const RowLayout *layout) {
    NameColumn *candidates = NEW_ZEROED(NameColumn, table->width);
    for (size_t column = 0; column < table->width; column++)
        candidates[column].eligible = !table_is_coordinate(table, column) && !holds_values(layout, column);
    return candidates;
}

void name_columns_keep_row(NameColumn *candidates, const Rows *rows, const Table *table) {
    for (size_t column = 0; column < table->width; column++) {
        if (!candidates[column].eligible) continue;
        const Name cell = table_cell(table, column);
        candidates[column].hits += rows_find_node(rows, cell) != NO_NODE;
        buffer_add(&candidates[column].cells, cell.text, strnlen(cell.text, cell.length));
        buffer_add_char(&candidates[column].cells, '\0');
    }
}

/* Lower for a column that is likelier to name nodes. */
static size_t unlikeliness(const Rows *rows, const Table *table, const RowLayout *layout, size_t column) {
    enum { UNUSUAL = 1000 };
    if (!table->headings) return UNUSUAL + column;
    const Name heading = table->headings[column];
    if (heading_rank(heading, rows->role == ROLE_SITE ? COLUMN_SITE : COLUMN_CUSTOMER) != SIZE_MAX) return 0;
    if (column == layout->id) return 1;
    const size_t rank = heading_rank(heading, COLUMN_LABEL);
    return rank == SIZE_MAX ? UNUSUAL + column : 2 + rank;
}

/* The last cell that names no node, since the first might be a heading. Empty if there is none. */
static Name last_unknown_cell(const Rows *rows, const Buffer *cells) {
    Name unknown = {"", 0};
    for (size_t at = 0; at < cells->size; at += strlen(cells->bytes + at) + 1) {
        const Name cell = name_from(cells->bytes + at);
        if (cell.length && rows_find_node(rows, cell) == NO_NODE) unknown = cell;
    }
    return unknown;
}

/* Dies if an unknown cell is a node's name but for letter case, Unicode form or zeros. */
static void refuse_if_similar(const Rows *rows, const NameColumn *column) {
    Buffer hint = {0};
    const Name cell = last_unknown_cell(rows, &column->cells);
    if (cell.length) rows_hint_at_similar_name(rows, cell, &hint);
    if (hint.size) die("%s: no node named \"%.*s\"%s", rows->file, NAME_ARGS(excerpt(cell)), buffer_text(&hint));
}

static void refuse_similar_names(const Rows *rows, const Table *table, const NameColumn *candidates) {
    enum { MOST_TRIED = 4 }; /* columns of words, and as many others, since each costs a pass over the graph's names */
    for (int words = 1; words >= 0; words--)
        for (size_t column = 0, tried = 0; column < table->width && tried < MOST_TRIED; column++) {
            if (table->profiles[column].only_words != words || !candidates[column].eligible) continue;
            refuse_if_similar(rows, &candidates[column]);
            tried++;
        }
}

static _Noreturn void cannot_place(const Rows *rows, const Table *table, const NameColumn *candidates) {
    refuse_similar_names(rows, table, candidates);
    PointColumns point;
    if (table_point_columns(table, &point))
        table_die_listing(table, "the graph has no coordinates (gm-convert --coords adds them), and no column holds "
                                 "names of its nodes");
    table_die_listing(table, "no column holds names of the graph's %s%s",
                      !rows->space->traits.has_roles ? "nodes"
                      : rows->role == ROLE_SITE      ? "sites"
                                                     : "customers",
                      rows->space->traits.has_coordinates
                          ? ", and none are headed lon and lat, or x and y (--columns X,Y chooses others)"
                          : " (--columns chooses one)");
}

/* Whether the chosen column may match by chance: where nodes are numbered, any counts look like their names. */
static bool could_be_chance(const Rows *rows, const Table *table, const RowLayout *layout, size_t chosen) {
    if (!table->profiles[chosen].numeric || table->profiles[chosen].zero_padded ||
        !unlikeliness(rows, table, layout, chosen))
        return false;
    for (size_t column = 0; column < table->width; column++)
        if (column != chosen && !holds_values(layout, column)) return true;
    return false;
}

/* Whether the column holds the table's own ids for its rows, which have nothing to do with numbers that gm gave to the
 * nodes. Only a table of costs, whose rows have nothing else to go by, or a bare list of weights can mean those. */
static bool holds_unrelated_ids(const Rows *rows, const Table *table, const RowLayout *layout, size_t column) {
    const char *numbering = space_note(rows->space, NOTE_NUMBERING);
    if (!numbering || rows->space->traits.kind == SPACE_COSTS) return false;
    if ((!table->headings || strcmp(numbering, NUMBERED_BY_ROW) == 0) && !could_be_chance(rows, table, layout, column))
        return false;
    return column == layout->id || table_is_unnamed(table, column) ||
           (table->profiles[column].serial && rows->count > 1) ||
           (table->headings && heading_has_word(table->headings[column], COLUMN_LABEL) &&
            !heading_has_word(table->headings[column], COLUMN_NODE));
}

static _Noreturn void refuse_ids(const Table *table, size_t column) {
    Buffer heading = {0};
    table_describe_column(table, column, &heading);
    table_die_listing(table,
                      "the rows have no coordinates, and the ids in column %s match the numbers that gm gave "
                      "the nodes only by chance; if they do name nodes, choose them with --columns",
                      buffer_text(&heading));
}

/* The likeliest column of which at least half the cells name nodes, so that a typo in it is an error and does not
 * hand the choice to another column. */
static size_t pick_name_column(const Rows *rows, const Table *table, const RowLayout *layout,
                               const NameColumn *candidates) {
    size_t best = NO_COLUMN, unrelated = NO_COLUMN, fitting = 0;
    for (size_t column = 0; column < table->width; column++) {
        if (2 * candidates[column].hits < rows->count) continue;
        if (holds_unrelated_ids(rows, table, layout, column)) {
            unrelated = MIN(unrelated, column);
            continue;
        }
        fitting++;
        if (best == NO_COLUMN || unlikeliness(rows, table, layout, column) < unlikeliness(rows, table, layout, best))
            best = column;
    }
    /* Where row ids match nodes only by chance, so may any numbers: only a heading can vouch for another column. */
    const bool is_stated =
        best != NO_COLUMN && table->headings &&
        (!unlikeliness(rows, table, layout, best) || heading_has_word(table->headings[best], COLUMN_NODE));
    /* Ids such as 02134 that miss their nodes only by a zero are an error, and no reason to take another column. */
    if (best != NO_COLUMN && could_be_chance(rows, table, layout, best) && layout->id != NO_COLUMN &&
        layout->id != best)
        refuse_if_similar(rows, &candidates[layout->id]);
    if (unrelated != NO_COLUMN && !is_stated) refuse_ids(table, unrelated);
    if (best == NO_COLUMN) cannot_place(rows, table, candidates);
    const bool is_invented =
        table->headings && unlikeliness(rows, table, layout, best) && space_note(rows->space, NOTE_NUMBERING);
    if (fitting > 1 || is_invented || could_be_chance(rows, table, layout, best)) {
        PointColumns point;
        const char *why = table_point_columns(table, &point) ? ", since the graph has no coordinates"
                          : fitting > 1                      ? ", though another would fit too"
                          : is_invented                      ? ", though gm numbered the nodes itself"
                                                             : "";
        Buffer heading = {0};
        table_describe_column(table, best, &heading);
        complain("%s: took column %s for the nodes' names%s; --columns chooses", rows->file, buffer_text(&heading),
                 why);
        buffer_free(&heading);
    }
    return best;
}

static void place_by_name_column(Rows *rows, const Table *table, RowLayout *layout, const NameColumn *candidates) {
    layout->node = pick_name_column(rows, table, layout, candidates);
    assert(candidates[layout->node].eligible);
    const char *cell = candidates[layout->node].cells.bytes;
    for (size_t i = 0; i < rows->count; i++, cell += strlen(cell) + 1)
        row_place_by_name(rows, &rows->rows[i], name_from(cell));
    if (!table->headings && rows->rows[0].node == NO_NODE)
        complain("%s: if the first row is a header, name the column of nodes with --columns", rows->file);
    if (!table->headings && table->width > 1 && rows->role == ROLE_CUSTOMER && !rows->has_weights)
        complain("%s: has no header, so every row has weight 1; --weight takes a column's number", rows->file);
}

void name_columns_place(NameColumn *candidates, Rows *rows, const Table *table, RowLayout *layout) {
    if (rows->count) place_by_name_column(rows, table, layout, candidates);
    for (size_t column = 0; column < table->width; column++) buffer_free(&candidates[column].cells);
    release(candidates);
}
