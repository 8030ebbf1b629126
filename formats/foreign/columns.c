#include "formats/foreign/columns.h"

#include <assert.h>

/* A comma in brackets is part of the heading, as in "Time (car, min)". */
static size_t first_item_length(const char *list) {
    size_t length = strcspn(list, ",(");
    while (list[length] == '(') {
        const size_t inside = strcspn(list + length + 1, "()");
        length += list[length + 1 + inside] == ')' ? inside + 2 : 1;
        length += strcspn(list + length, ",(");
    }
    return length;
}

size_t chosen_columns(Table *table, const char *list, size_t fewest, const char *form, size_t columns[MOST_CHOSEN]) {
    assert(fewest >= 1 && fewest <= MOST_CHOSEN);
    size_t count = 1;
    for (const char *at = list; *(at += first_item_length(at)); at++) count++;
    if (count < fewest || count > MOST_CHOSEN) die("for this format, --columns takes %s, not \"%s\"", form, list);
    for (size_t i = 0; i < count; i++) {
        const Name wanted = {list, first_item_length(list)};
        columns[i] = table_column(table, wanted);
        list += wanted.length + 1;
        for (size_t earlier = 0; earlier < i; earlier++)
            if (columns[earlier] == columns[i]) die("--columns names column %zu twice", table->margin + columns[i] + 1);
    }
    return count;
}

size_t weight_column(Table *table, const ReadOptions *options) {
    return options->weight ? table_column(table, name_from(options->weight)) : NO_COLUMN;
}

bool next_chosen_row(Table *table, const size_t columns[MOST_CHOSEN]) {
    while (table_next_row(table))
        for (size_t i = 0; i < MOST_CHOSEN; i++)
            if (table_cell(table, columns[i]).length) return true;
    return false;
}

size_t first_table_width(const Table *table) {
    for (size_t column = 2; table->headings && column < table->width; column++)
        if (table->profiles[column].empty && !table->headings[column].length) return column;
    return table->width;
}

bool spans_two_tables(const Table *table, const size_t columns[MOST_CHOSEN]) {
    size_t in_first = 0;
    for (size_t i = 0; i < MOST_CHOSEN; i++) in_first += columns[i] < first_table_width(table);
    return in_first % MOST_CHOSEN;
}

bool has_usual_column(const Table *table, ColumnKind kind) {
    for (size_t column = 0; column < table->width; column++)
        if (table_is_headed(table, column, kind)) return true;
    return false;
}

bool has_edge_columns(const Table *table) {
    return table->known || (has_usual_column(table, COLUMN_TAIL) && has_usual_column(table, COLUMN_HEAD));
}

bool holds_words(const Table *table, size_t column) {
    return !table->profiles[column].numeric && !table->profiles[column].empty;
}

bool is_corner(Name cell) {
    return !cell.length || memchr(cell.text, '/', cell.length) || memchr(cell.text, '\\', cell.length) ||
           name_starts_with(cell, "Unnamed: ") || heading_is(cell, COLUMN_LABEL) || heading_is(cell, COLUMN_NODE) ||
           heading_is(cell, COLUMN_CUSTOMER) || (cell.length > 1 && heading_is(cell, COLUMN_TAIL));
}

/* Lower for a likelier column of costs, and SIZE_MAX for none. The line that a GIS draws for a trip is straight, and a
 * weight beside a trip is more often its demand. */
static size_t cost_rank(const Table *table, size_t column, bool of_trips) {
    enum { BY_ONE_WORD = 1000, AS_TIMES, LAST_RESORT };
    const Name heading = table->headings[column];
    const size_t rank = heading_rank(heading, COLUMN_LENGTH);
    if (rank != SIZE_MAX)
        return of_trips && (heading_is(heading, COLUMN_DRAWN_LENGTH) || heading_is(heading, COLUMN_DEMAND))
                   ? LAST_RESORT + rank
                   : rank;
    const ColumnProfile *profile = &table->profiles[column];
    return (profile->numeric || profile->durations) && heading_has_word(heading, COLUMN_COST_WORD) &&
                   !heading_has_word(heading, COLUMN_NOT_COST_WORD) && !heading_is(heading, COLUMN_SITE_COST) &&
                   !heading_is(heading, COLUMN_REVERSE_LENGTH)
               ? (profile->durations ? AS_TIMES : BY_ONE_WORD)
               : SIZE_MAX;
}

static size_t likeliest_cost(const Table *table, size_t skipped, size_t also_skipped, bool of_trips) {
    size_t best = SIZE_MAX, found = NO_COLUMN;
    for (size_t column = 0; table->headings && column < table->width; column++) {
        const size_t rank = column == skipped || column == also_skipped ? SIZE_MAX : cost_rank(table, column, of_trips);
        if (rank < best) found = column;
        best = MIN(best, rank);
    }
    return found;
}

size_t cost_column(const Table *table, size_t skipped, bool of_trips, size_t *rival) {
    const size_t column = likeliest_cost(table, skipped, NO_COLUMN, of_trips);
    *rival = likeliest_cost(table, skipped, column, of_trips);
    if (*rival != NO_COLUMN && names_alike(table->headings[column], table->headings[*rival]))
        table_usual_column(table, COLUMN_LENGTH); /* which refuses two under one heading */
    return column;
}

void export_columns(const Table *table, const char *roles, size_t columns[MOST_CHOSEN]) {
    const Export *known = table->known;
    size_t best = SIZE_MAX, rival = NO_COLUMN;
    columns[0] = table_matching_column(table, known->tail);
    columns[1] = table_matching_column(table, known->head);
    columns[2] = table_matching_column(table, known->cost);
    for (size_t column = 0; column < table->width; column++) {
        const size_t rank = heading_match(table->headings[column], known->cost);
        const bool is_rival =
            rank != SIZE_MAX || (known->kind >= EXPORT_TRIPS && cost_rank(table, column, false) != SIZE_MAX);
        if (column == columns[2] || !is_rival || table->profiles[column].empty || (rival != NO_COLUMN && rank >= best))
            continue;
        rival = column;
        best = rank;
    }
    if (rival != NO_COLUMN) report_columns(table, columns, roles, rival);
}

size_t demand_column(const Table *table) {
    return table_matching_column(table, "demand");
}

size_t take_demand_column(const Table *table, size_t first) {
    const size_t column = demand_column(table);
    if (column == NO_COLUMN || column < first) return NO_COLUMN;
    complain("%s: took the column \"demand\" as the customers' weights", table->text.input->name);
    return column;
}

void report_columns(const Table *table, const size_t columns[MOST_CHOSEN], const char *roles, size_t rival) {
    Buffer list = {0};
    for (size_t i = 0; i < MOST_CHOSEN && columns[i] != NO_COLUMN; i++) {
        if (i) buffer_add_char(&list, ',');
        table_describe_column(table, columns[i], &list);
    }
    buffer_printf(&list, " as %s%s", roles, rival == NO_COLUMN ? "" : ", and not ");
    if (rival != NO_COLUMN) table_describe_column(table, rival, &list);
    complain("%s: took the columns %s; if that is wrong, give --columns", table->text.input->name, buffer_text(&list));
    buffer_free(&list);
}

static size_t unused_column(const Table *table, ColumnKind kind, const size_t used[MOST_CHOSEN]) {
    for (size_t column = 0; column < table->width; column++)
        if (table_is_headed(table, column, kind) && table->profiles[column].nonzero && column != used[0] &&
            column != used[1] && column != used[2])
            return column;
    return NO_COLUMN;
}

void note_unused_weights(const Table *table, const size_t used[MOST_CHOSEN]) {
    const size_t column = unused_column(table, COLUMN_DEMAND, used);
    if (column != NO_COLUMN)
        complain("%s: every weight is 1; to use the column \"%.*s\", give --weight", table->text.input->name,
                 NAME_ARGS(excerpt(table->headings[column])));
}

void note_unread_column(const Table *table, ColumnKind kind, const size_t used[MOST_CHOSEN], const char *meaning) {
    const size_t column = unused_column(table, kind, used);
    if (column != NO_COLUMN)
        complain("%s: the column \"%.*s\" is not read: %s", table->text.input->name,
                 NAME_ARGS(excerpt(table->headings[column])), meaning);
}

void note_site_columns(const Table *table, const size_t used[MOST_CHOSEN]) {
    note_unread_column(table, COLUMN_CAPACITY, used, "capacities belong to a query; see gm-query --capacity");
    note_unread_column(table, COLUMN_SITE_COST, used, "the sites' costs belong to a query; see gm-query --site-cost");
}

Ignored ignored_open(const ReadOptions *options) {
    return (Ignored){options->ignore, NEW_ZEROED(bool, options->ignore.count)};
}

bool is_ignored(Ignored *ignored, Name name) {
    bool found = false;
    for (size_t i = 0; i < ignored->names.count; i++)
        if (names_alike(name, trimmed(name_from(ignored->names.items[i])))) found = ignored->met[i] = true;
    return found;
}

void hide_ignored_columns(Ignored *ignored, Table *table) {
    if (!table->headings || !ignored->names.count) return;
    for (size_t column = 0; column < table->width; column++)
        if (is_ignored(ignored, table->headings[column])) table->headings[column].length = 0;
    table->known = find_export(table->headings, table->width);
}

void ignored_close(Ignored *ignored, const Table *table) {
    for (size_t i = 0; i < ignored->names.count; i++)
        if (!ignored->met[i])
            table_die_listing(table, "there is no row or column \"%.*s\" to ignore",
                              NAME_ARGS(excerpt(name_from(ignored->names.items[i]))));
    release(ignored->met);
}

Table open_filled_table(Input *input) {
    return open_cost_table(input, &(ReadOptions){0});
}

Table open_cost_table(Input *input, const ReadOptions *options) {
    const Table table = table_open_costs(text_from(input), options->no_route);
    if (!table.width) die("%s: the file is empty", input->name);
    return table;
}
