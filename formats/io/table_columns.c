/* Finds a table's columns by their headings. */
#include "formats/io/folding.h"
#include "formats/io/number.h"
#include "formats/io/table.h"

enum { MOST_LISTED = 30 }; /* columns named in a message */

bool table_is_headed(const Table *table, size_t column, ColumnKind kind) {
    return table->headings && heading_is(table->headings[column], kind);
}

void table_describe_column(const Table *table, size_t column, Buffer *out) {
    if (table->headings) {
        buffer_printf(out, "\"%.*s\"", NAME_ARGS(excerpt(table->headings[column])));
    } else {
        buffer_printf(out, "%zu", table->margin + column + 1);
    }
}

void table_die_listing(const Table *table, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_message(message, format, arguments);
    va_end(arguments);
    const char *file = table->text.input->name;
    if (!table->headings)
        die("%s: %s; the table has no header and %zu column%s", file, message, table->width,
            table->width == 1 ? "" : "s");
    Buffer list = {0};
    for (size_t column = 0; column < MIN(table->width, MOST_LISTED); column++) {
        if (column) buffer_add_text(&list, ", ");
        table_describe_column(table, column, &list);
    }
    die("%s: %s; the columns are %s%s", file, message, buffer_text(&list), table->width > MOST_LISTED ? ", ..." : "");
}

static void refuse_duplicate(const Table *table, size_t found, size_t column) {
    if (found == NO_COLUMN) return;
    const Name first = table->headings[found], second = table->headings[column];
    if (!names_alike(first, second))
        table_die_listing(table, "either \"%.*s\" or \"%.*s\" could be meant, so name the one to read",
                          NAME_ARGS(excerpt(first)), NAME_ARGS(excerpt(second)));
    table_die_listing(table, "columns %zu and %zu are both headed \"%.*s\"", table->margin + found + 1,
                      table->margin + column + 1, NAME_ARGS(excerpt(second)));
}

size_t table_usual_column(const Table *table, ColumnKind kind) {
    size_t best = SIZE_MAX, found = NO_COLUMN;
    for (size_t column = 0; table->headings && column < table->width; column++)
        best = MIN(best, heading_rank(table->headings[column], kind));
    for (size_t column = 0; best != SIZE_MAX && column < table->width; column++) {
        if (heading_rank(table->headings[column], kind) != best) continue;
        refuse_duplicate(table, found, column);
        found = column;
    }
    return found;
}

size_t table_matching_column(const Table *table, const char *keys) {
    return table->headings && keys ? matching_column(table->headings, table->width, keys) : NO_COLUMN;
}

bool table_is_unnamed(const Table *table, size_t column) {
    return table->headings &&
           (!table->headings[column].length || name_starts_with(table->headings[column], "Unnamed: "));
}

static size_t only_column_headed(const Table *table, Name wanted, bool any_case) {
    size_t found = NO_COLUMN;
    Buffer folded_wanted = {0}, folded = {0};
    if (any_case) wanted = fold_name(wanted, KEEP_ACCENTS, &folded_wanted);
    for (size_t column = 0; table->headings && column < table->width; column++) {
        const Name heading = table->headings[column];
        if (name_compare(any_case ? fold_name(heading, KEEP_ACCENTS, &folded) : heading, wanted) != 0) continue;
        refuse_duplicate(table, found, column);
        found = column;
    }
    buffer_free(&folded_wanted);
    buffer_free(&folded);
    return found;
}

static size_t find_heading(const Table *table, Name wanted) {
    const size_t exact = only_column_headed(table, wanted, false);
    return exact != NO_COLUMN ? exact : only_column_headed(table, wanted, true);
}

bool table_has_heading(const Table *table, Name wanted) {
    return find_heading(table, trimmed(wanted)) != NO_COLUMN;
}

/* Whether the row is like "place,2020,2021". */
static bool heads_years(const Table *table, Name wanted) {
    for (size_t column = 0; column < table->cell_count; column++)
        if (name_compare(table->cells[column], wanted) == 0) return !looks_numeric(table->cells[0]);
    return false;
}

size_t table_column(Table *table, Name wanted) {
    wanted = trimmed(wanted);
    uint64_t number = 0;
    const bool is_number = parse_count(wanted, &number);
    /* Asking for a column by name implies a header. A number beyond the last column, such as a year, is a name. */
    const size_t last = table->margin + table->width;
    const bool promoted = (!is_number || number > last) && !table->headings && !table->started && table_next_row(table);
    if (promoted && (!is_number || heads_years(table, wanted))) table_take_header(table);
    const size_t found = find_heading(table, wanted);
    if (found != NO_COLUMN) {
        table->header_is_uncertain = false;
        return found;
    }
    if (is_number && number && number <= table->margin)
        table_die_listing(table, "column %zu is empty, and the table starts in column %zu", (size_t)number,
                          table->margin + 1);
    if (!is_number || !number || number > last)
        table_die_listing(table, "there is no column \"%.*s\"", NAME_ARGS(excerpt(wanted)));
    return (size_t)number - 1 - table->margin;
}
