/* Judges what each column holds, and the table's decimal mark, from the rows of the sample. */
#include "formats/io/degrees.h"
#include "formats/io/number.h"
#include "formats/io/table.h"
#include "formats/io/wkb.h"

#include <ctype.h>

/* What is counted of a column on the way to its profile. */
typedef struct {
    size_t numbers, no_routes, words, places; /* places count as words too */
    size_t errors, durations;                 /* and so do durations */
    DurationForm duration_form;               /* the most telling */
    uint64_t first_number;
    bool in_degrees; /* by its heading */
    bool ambiguous;  /* some number is like 1,234 or 1.234 */
} ColumnTally;

/* No latitude or longitude reaches a thousand, so any mark in one is decimal. */
static void weigh_marks(Name cell, ColumnTally *tally, ColumnProfile *profile) {
    if (!memchr(cell.text, '.', cell.length) && !memchr(cell.text, ',', cell.length)) return;
    const char mark = only_decimal_mark(cell, tally->in_degrees);
    profile->decimal_point |= mark == '.';
    profile->decimal_comma |= mark == ',';
    tally->ambiguous |= mark == EITHER_MARK;
}

static void tally_duration(Name cell, ColumnTally *tally) {
    const DurationForm form = parse_duration(cell, &(double){0});
    tally->durations += form != DURATION_NONE;
    tally->duration_form = MAX(tally->duration_form, form);
}

static void tally_cell(const Table *table, Name cell, size_t row, ColumnTally *tally, ColumnProfile *profile) {
    uint64_t number = 0;
    const bool is_count = parse_count(cell, &number);
    if (!row) tally->first_number = number;
    profile->serial =
        (!row || profile->serial) && is_count && tally->first_number <= 1 && number == tally->first_number + row;
    profile->has_gaps |= !cell.length;
    if (!cell.length) return;
    const bool numeric = looks_numeric(cell) && wkb_kind(cell) == WKT_NONE; /* WKB may happen to be all digits */
    const bool no_route = !numeric && table_means_no_route(table, cell);
    if (!numeric && !no_route && is_error_value(cell)) {
        tally->errors++;
        profile->nonzero = true;
        return;
    }
    if (!numeric && !no_route) tally_duration(cell, tally);
    profile->angles |= !numeric && is_surely_degrees(cell);
    const PlaceForm form = numeric ? PLACE_NONE : place_form_of(cell);
    /* One first number above 90 shows that longitudes come first. */
    if (form != PLACE_NONE && (!tally->places++ || (form == PLACE_LON_LAT && profile->place_form == PLACE_LAT_LON)))
        profile->place_form = form;
    ++*(numeric ? &tally->numbers : no_route ? &tally->no_routes : &tally->words);
    double value = 0;
    const bool is_plain = !parse_number(cell, &value);
    profile->nonzero |= !is_plain || value != 0;
    if (is_plain) profile->sum += value;
    profile->fractional |= memchr(cell.text, '.', cell.length) || memchr(cell.text, ',', cell.length);
    profile->rounded |= is_rounded_id(cell);
    profile->zero_padded |= cell.length > 1 && cell.text[0] == '0' && isdigit((unsigned char)cell.text[1]);
    weigh_marks(cell, tally, profile);
}

/* Ids such as 0601.02 say nothing of how the table writes its numbers. */
static void gather_marks(Table *table) {
    for (size_t column = 0; column < table->width; column++) {
        const ColumnProfile *profile = &table->profiles[column];
        if (!profile->numeric || !(profile->decimal_comma || profile->decimal_point)) continue;
        table->decimal_comma |= profile->decimal_comma;
        table->decimal_point |= profile->decimal_point && !table_is_headed(table, column, COLUMN_LABEL) &&
                                (!profile->zero_padded || table_is_coordinate(table, column));
    }
}

/* Times count as numbers where they outnumber them, as in a matrix of times. Elsewhere they are rather the likes of
 * opening hours, unless a heading says that they are the costs. */
static void find_durations(Table *table, const ColumnTally *tallies) {
    size_t of_times = 0, of_numbers = 0;
    for (size_t column = 0; column < table->width; column++)
        if (tallies[column].duration_form > DURATION_OR_METRES)
            table->durations = MAX(table->durations, tallies[column].duration_form);
    for (size_t column = 0; table->durations && column < table->width; column++) {
        ColumnProfile *const profile = &table->profiles[column];
        profile->durations = 2 * tallies[column].durations > tallies[column].words;
        of_times += column && profile->durations;
        of_numbers += column && profile->numeric && !profile->durations && tallies[column].numbers && profile->nonzero;
    }
    for (size_t column = 1; of_times > of_numbers && column < table->width; column++) {
        table->profiles[column].numeric |= table->profiles[column].durations;
        table->profiles[column].only_words &= !table->profiles[column].durations;
    }
}

/* Returns whether some column of numbers has an ambiguous one. */
static bool finish_profiles(Table *table, const ColumnTally *tallies) {
    bool ambiguous = false;
    for (size_t column = 0; column < table->width; column++) {
        ColumnProfile *const profile = &table->profiles[column];
        const ColumnTally *tally = &tallies[column];
        profile->empty = !tally->numbers && !tally->no_routes && !tally->words && !tally->errors;
        profile->numeric = tally->numbers > tally->words || ((tally->no_routes || tally->errors) && !tally->words);
        profile->only_words = (tally->words || tally->errors) && !tally->numbers;
        if (2 * tally->places < tally->words) profile->place_form = PLACE_NONE;
        if (tally->numbers < 2) profile->sum = 0;
        profile->fractional &= profile->numeric;
        ambiguous |= profile->numeric && tally->ambiguous;
    }
    gather_marks(table);
    find_durations(table, tallies);
    return ambiguous;
}

/* Lengthens the sample, as far as one row may be long, until some number shows the decimal mark. */
static void read_ahead_for_mark(Table *table, ColumnTally *tallies) {
    while (!table->decimal_comma && !table->decimal_point && table->sample.size < LONGEST_ROW &&
           table_lengthen_sample(table)) {
        while (table_next_sample_row(table))
            for (size_t column = 0; column < table->width; column++)
                weigh_marks(table_cell(table, column), &tallies[column], &table->profiles[column]);
        gather_marks(table);
    }
}

static bool counts_from_zero(const Table *table) {
    uint64_t number = 0;
    for (size_t column = 0; column < table->cell_count; column++)
        if (!name_is_number(table->cells[column], &number) || number != column) return false;
    return table->cell_count > 1;
}

/* Returns the number of rows. */
static size_t tally_rows(Table *table, ColumnTally *tallies) {
    size_t row = 0;
    table->zero_diagonal = table->square_below = true;
    while (table_next_sample_row(table)) {
        if (!row) buffer_add_name(&table->first_cell, table->cells[0]);
        if (!row) table->counts_columns = counts_from_zero(table);
        if (row && heading_is(table->cells[0], COLUMN_SUM)) continue;
        table->zero_diagonal &= is_zero(table_cell(table, row));
        table->square_below &= !row || is_zero(table_cell(table, row - 1));
        for (size_t column = 0; column < table->width; column++)
            if (column != row + 1 || !table_is_unnamed(table, 0) || !is_crossed_out(table_cell(table, column)))
                tally_cell(table, table_cell(table, column), row, &tallies[column], &table->profiles[column]);
        row++;
    }
    return row;
}

void table_profile_columns(Table *table, bool sampled_all) {
    const size_t start = table->sample_at;
    const uint64_t line_number = table->text.line_number;
    table->profiles = NEW_ZEROED(ColumnProfile, table->width);
    ColumnTally *tallies = NEW_ZEROED(ColumnTally, table->width);
    for (size_t column = 0; column < table->width; column++)
        tallies[column].in_degrees =
            table_is_headed(table, column, COLUMN_LONGITUDE) || table_is_headed(table, column, COLUMN_LATITUDE);
    const size_t rows = tally_rows(table, tallies);
    table->square_below &= rows == table->width + 1;
    table->counts_columns &= rows > 1;
    table->zero_diagonal &= rows == table->width || !sampled_all;
    if (finish_profiles(table, tallies) && !sampled_all) read_ahead_for_mark(table, tallies);
    release(tallies);
    table->sample_at = start;
    table->text.line_number = line_number;
}
