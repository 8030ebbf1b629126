/* A cell that holds a cost: a number, a length of time, or a sign that there is no route. */
#include "formats/io/number.h"
#include "formats/io/table.h"

#include <ctype.h>
#include <math.h>

bool table_means_no_route(const Table *table, Name cell) {
    for (size_t i = 0; i < table->no_routes.count; i++) {
        const Name given = trimmed(name_from(table->no_routes.items[i]));
        double a = 0, b = 0;
        if (names_alike(cell, given) || (!parse_number(given, &a) && !parse_number(cell, &b) && a == b)) return true;
    }
    return cell.length && !isdigit((unsigned char)*cell.text) && means_no_route(cell);
}

bool is_error_value(Name cell) {
    if (cell.length < 3 || *cell.text != '#') return name_starts_with(cell, "Err:5");
    return name_ends_with(cell, "!") || name_ends_with(cell, "?") || name_ends_with(cell, "###") ||
           name_among(cell, "#N/A #NV #N/D #N/B");
}

/* 1:06 is minutes and seconds where the heading says mm:ss, or where longer times have three parts. */
static double two_part_seconds(Table *table, size_t column, double as_hours_and_minutes) {
    const Name heading = table_heading(table, column);
    const bool says_hours = name_contains(heading, "h:m"), says_seconds = !says_hours && name_contains(heading, "m:s");
    const bool has_hours = says_hours || (!says_seconds && table->durations != DURATION_THREE_PARTS);
    if (!says_hours && !says_seconds && !table->costs_read.warned_of_clock) {
        text_complain(&table->text, "took \"%.*s\" for %s", NAME_ARGS(table->cells[column]),
                      has_hours ? "hours and minutes, not minutes and seconds" : "minutes and seconds");
        table->costs_read.warned_of_clock = true;
    }
    return has_hours ? as_hours_and_minutes : as_hours_and_minutes / 60;
}

static double time_or_amount(Table *table, size_t column, const char *what) {
    const Name cell = table_cell(table, column);
    double cost = 0;
    const DurationForm form = parse_duration(cell, &cost);
    if (form == DURATION_TWO_PARTS) cost = two_part_seconds(table, column, cost);
    if (!form) cost = table_amount(table, column, what);
    table->costs_read.times |= form != DURATION_NONE;
    table->costs_read.plain |= !form && cost > 0;
    if (table->costs_read.times && table->costs_read.plain)
        text_die(&table->text, "the %s \"%.*s\" %s", what, NAME_ARGS(excerpt(cell)),
                 form ? "is a time, but earlier ones are plain numbers" : "has no unit, but earlier ones are times");
    return cost;
}

/* Says what to do about a cost that is a word, an error or negative. */
static void refuse_odd_cost(const Table *table, Name cell) {
    const bool is_negative = *cell.text == '-' && looks_numeric(cell);
    double value = 0;
    if (is_negative ? !parse_number(cell, &value) && value == 0 : looks_numeric(cell) || parse_duration(cell, &value))
        return;
    text_die(&table->text, "the cost \"%.*s\" %s; %s it means that there is no route, give --no-route",
             NAME_ARGS(excerpt(cell)), is_negative ? "is negative" : NOT_A_NUMBER,
             is_error_value(cell) ? "a formula has failed, and if" : "if");
}

double table_cost(Table *table, size_t column, const char *what) {
    if (column >= table->cell_count) return table_amount(table, column, what);
    const Name cell = table->cells[column];
    const bool starts_as_number = cell.length && isdigit((unsigned char)*cell.text);
    if ((!starts_as_number || table->no_routes.count) && table_means_no_route(table, cell)) return NAN;
    if (!cell.length) {
        if (!table->costs_read.empty++) table->costs_read.first_empty_line = table->text.line_number;
        return NAN;
    }
    if (!starts_as_number && strcmp(what, "cost") == 0) refuse_odd_cost(table, cell);
    return table->durations ? time_or_amount(table, column, what) : table_amount(table, column, what);
}
