/* Tells a table's title and header from its rows of data. */
#include "formats/io/degrees.h"
#include "formats/io/number.h"
#include "formats/io/table_sample.h"

/* A header is looked for in this many first rows. */
enum { MOST_TITLE_ROWS = 10 };

bool is_usual_heading(Name text, bool letters) {
    for (ColumnKind kind = 0; kind < COLUMN_HINTS && (letters || text.length > 1); kind++)
        if (heading_is(text, kind)) return true;
    return false;
}

/* A place in one cell marks a row of data as well as a number does. */
static bool is_value(Name cell) {
    return looks_numeric(cell) || is_surely_degrees(cell) || place_form_of(cell) != PLACE_NONE;
}

static bool is_duration(Name cell) {
    return parse_duration(cell, &(double){0}) > DURATION_OR_METRES;
}

/* Whether it could be a heading, and not only stand in for a number. */
static bool is_word(const SampleGrid *grid, Name cell) {
    return cell.length && !is_value(cell) && !table_means_no_route(grid->table, cell) && !is_error_value(cell) &&
           !parse_duration(cell, &(double){0});
}

static bool numeric_from(const SampleGrid *grid, size_t first, size_t column) {
    size_t numbers = 0, others = 0;
    for (size_t row = first; row < grid->row_count; row++) {
        const Name cell = cell_at(grid, row, column);
        const bool numeric = is_value(cell) || is_duration(cell);
        numbers += numeric;
        others += !numeric && is_word(grid, cell);
    }
    return numbers > others;
}

/* Whether a word of the row comes again below it, as the name of a node would. */
static bool recurs(const SampleGrid *grid, const SampleRow *row) {
    bool *in_row = NEW_ZEROED(bool, grid->texts.count), found = false;
    for (size_t at = row->first; at < row->first + row->count; at++) in_row[grid->cells[at]] = true;
    for (size_t at = row->first + row->count; at < grid->cell_count && !found; at++)
        found = in_row[grid->cells[at]] && names_get(&grid->texts, grid->cells[at]).length;
    release(in_row);
    return found;
}

static bool heads_an_export(const SampleGrid *grid, size_t index) {
    const size_t count = grid->rows[index].count;
    Name *cells = NEW(Name, count);
    for (size_t column = 0; column < count; column++) cells[column] = cell_at(grid, index, column);
    const bool found = find_export(cells, count);
    release(cells);
    return found;
}

typedef enum { DATA, PERHAPS_HEADER, HEADER } RowKind;

static RowKind classify_row(const SampleGrid *grid, size_t index) {
    const SampleRow *row = &grid->rows[index];
    if (heads_an_export(grid, index)) return HEADER;
    size_t numbers = 0, usual = 0, usual_words = 0, over_numbers = 0;
    for (size_t column = 0; column < row->count; column++) {
        const Name cell = cell_at(grid, index, column);
        const bool numeric = is_value(cell);
        numbers += numeric;
        usual += is_usual_heading(cell, true);
        usual_words += is_usual_heading(cell, false);
        /* A time heads numbers, as 8:00 or "5 min" may, but not other times. */
        const bool is_label =
            is_word(grid, cell) || (parse_duration(cell, &(double){0}) && index + 1 < grid->row_count &&
                                    is_value(cell_at(grid, index + 1, column)));
        over_numbers += is_label && numeric_from(grid, index + 1, column);
    }
    if (row->count > 2 && row->filled == row->count - 1 && !cell_at(grid, index, 0).length && !numbers) return HEADER;
    if (numbers) return row->count > 3 && usual_words > 1 && over_numbers ? HEADER : DATA;
    if (usual && over_numbers) return HEADER;
    if (recurs(grid, row)) return over_numbers > 1 || usual_words > 1 ? PERHAPS_HEADER : DATA;
    if (usual_words > 1 || (usual_words && usual == row->filled)) return HEADER;
    if (usual > 1 && index + 1 < grid->row_count) return PERHAPS_HEADER;
    return over_numbers || (index && grid->rows[0].filled == 1 && row->filled > 1) ? PERHAPS_HEADER : DATA;
}

static bool could_be_title(const SampleGrid *grid, const SampleRow *row) {
    return row->count != grid->usual_width || (row->filled == 1 && row->count > 1);
}

/* With `adds_corner`, the row moves one cell to the right. */
static void adopt_header(Table *table, const SampleGrid *grid, size_t index, bool adds_corner) {
    const SampleRow *row = &grid->rows[index];
    if (adds_corner) table->cells[0] = name_from("");
    for (size_t column = 0; column < row->count; column++)
        table->cells[column + adds_corner] = cell_at(grid, index, column);
    table->width = table->cell_count = row->count + adds_corner;
    table_take_header(table);
    table->sample_at = row->end;
    table->text.line_number = row->last_line;
}

/* The banner is the row's first text after its first cell. */
static void keep_banner(Table *table, const SampleGrid *grid, size_t index) {
    for (size_t column = 1; column < grid->rows[index].count && !table->banner.size; column++)
        buffer_add_name(&table->banner, cell_at(grid, index, column));
}

/* Whether the row has no name, though the header and the next row show that it should. */
static bool lacks_name(const SampleGrid *grid, size_t row) {
    return !cell_at(grid, row, 0).length && cell_at(grid, row - 1, 0).length && cell_at(grid, row + 1, 0).length &&
           !numeric_from(grid, row + 1, 0);
}

/* A banner is merged across columns, which leaves gaps in it, or is repeated above each, as pandas writes it. The row
 * below has nothing but words above the numbers, or else has no name: "From,To site,," above ",1,2,3". */
static bool is_banner(const SampleGrid *grid, size_t upper) {
    const size_t lower = upper + 1;
    if (lower + 1 >= grid->row_count || grid->rows[upper].count > grid->usual_width) return false;
    size_t words = 0, others = 0, spans = 0;
    for (size_t column = 0; column < grid->rows[lower].count; column++) {
        const Name above = cell_at(grid, upper, column), cell = cell_at(grid, lower, column);
        if (is_value(above)) return false;
        if (!cell.length || !numeric_from(grid, lower + 1, column)) continue;
        ++*(is_word(grid, cell) && !is_crossed_out(cell) ? &words : &others);
        spans += !above.length || (column && name_compare(above, cell_at(grid, upper, column - 1)) == 0);
    }
    return spans && (lacks_name(grid, lower) || (!others && words > 1));
}

/* ",km,km" or "(name),(km),(km)" under "Town,North,South". */
static bool has_units_below(const SampleGrid *grid, size_t upper) {
    const size_t lower = upper + 1;
    if (lower + 1 >= grid->row_count || grid->rows[upper].count > grid->usual_width) return false;
    size_t words = 0, units = 0;
    for (size_t column = 0; column < grid->rows[lower].count; column++) {
        const Name cell = cell_at(grid, lower, column);
        if (is_value(cell_at(grid, upper, column)) || is_value(cell)) return false;
        if (!cell.length || !numeric_from(grid, lower + 1, column)) continue;
        if (!is_word(grid, cell) && !name_is(cell, "-")) return false;
        words++;
        units += *cell.text == '(' || *cell.text == '[' || heading_is(cell, COLUMN_COST_WORD);
    }
    return words && (lacks_name(grid, lower) || (units == words && words > 1 && classify_row(grid, lower) != HEADER));
}

static bool repeats_a_cell(const SampleGrid *grid, size_t index) {
    bool *seen = NEW_ZEROED(bool, grid->texts.count), found = false;
    for (size_t column = 0; column < grid->rows[index].count && !found; column++) {
        const uint32_t text = grid->cells[grid->rows[index].first + column];
        found = seen[text] && names_get(&grid->texts, text).length;
        seen[text] = true;
    }
    release(seen);
    return found;
}

/* A column's heading is its cell in the lower row, or in the upper where that is empty. Where the lower row repeats
 * itself, as in North, South under both Car and Walk, the headings are like "North (Car)". */
static void adopt_under_banner(Table *table, const SampleGrid *grid, size_t upper) {
    const bool qualifies = repeats_a_cell(grid, upper + 1);
    adopt_header(table, grid, upper + 1, false);
    Buffer texts = {0};
    Name banner = name_from("");
    for (size_t column = 0; column < table->width; column++) {
        const Name above = cell_at(grid, upper, column), cell = cell_at(grid, upper + 1, column);
        const size_t start = texts.size;
        if (above.length) banner = above;
        buffer_add_name(&texts, cell.length ? cell : above);
        if (qualifies && cell.length && banner.length) buffer_printf(&texts, " (%.*s)", NAME_ARGS(banner));
        table->cells[column].length = texts.size - start;
    }
    point_into(table->cells, table->width, &texts);
    table_take_header(table);
    keep_banner(table, grid, upper);
    if (qualifies) table->second_header = table->text.line_number;
    buffer_free(&texts);
}

/* Above the banner there may be short rows, such as "Unit,km,,". */
static bool adopt_two_rows(Table *table, const SampleGrid *grid, size_t first) {
    size_t upper = first;
    while (!is_banner(grid, upper) && upper + 1 < MIN(grid->row_count, MOST_TITLE_ROWS) &&
           grid->rows[upper].filled <= 2 && grid->usual_width > 3)
        upper++;
    if (is_banner(grid, upper) && (upper == first || grid->rows[upper + 1].filled > 2)) {
        adopt_under_banner(table, grid, upper);
        return true;
    }
    if (!has_units_below(grid, first)) return false;
    adopt_header(table, grid, first, false);
    table->sample_at = grid->rows[first + 1].end;
    table->second_header = table->text.line_number = grid->rows[first + 1].last_line;
    return true;
}

/* Rows count as a title only above a header, so that no row of data is dropped unseen. A title may have as many
 * words as the table has columns, so a sure header is looked for one row further. */
static void find_header(Table *table, const SampleGrid *grid) {
    size_t first = 0;
    while (first + 1 < MIN(grid->row_count, MOST_TITLE_ROWS) && could_be_title(grid, &grid->rows[first])) first++;
    if (first && (grid->rows[0].filled > 1 || heads_an_export(grid, 0)) && classify_row(grid, 0) == HEADER &&
        classify_row(grid, first) != HEADER)
        first = 0;
    if (adopt_two_rows(table, grid, first)) return;
    const size_t last = grid->usual_width - 1;
    RowKind row_kind = classify_row(grid, first);
    if (row_kind != HEADER && first + 2 < grid->row_count && classify_row(grid, first + 1) == HEADER &&
        numeric_from(grid, first + 2, last) && !looks_numeric(cell_at(grid, first + 1, last))) {
        first++;
        row_kind = HEADER;
    }
    if (row_kind == DATA && first) row_kind = classify_row(grid, first = 0);
    if (row_kind != DATA) adopt_header(table, grid, first, false);
    if (row_kind != DATA && first) keep_banner(table, grid, first - 1);
    table->header_is_uncertain = row_kind == PERHAPS_HEADER;
}

static bool is_quoted_at(const Table *table, size_t offset) {
    return offset < table->sample.size && table->sample.bytes[offset] == '"';
}

/* R's write.table() has no heading above the rows' names. A decimal comma between commas would also make each row one
 * cell too long, so the names must be quoted as R quotes them, or repeat the header. */
static bool lacks_corner(const Table *table, const SampleGrid *grid) {
    const size_t count = grid->rows[0].count;
    if (count < 2 || grid->row_count < 2) return false;
    bool repeats_header = true, fills_last = false;
    for (size_t row = 1; row < grid->row_count; row++) {
        if (grid->rows[row].count != count + 1) return false;
        repeats_header &= name_compare(cell_at(grid, row, 0), cell_at(grid, 0, row - 1)) == 0;
        fills_last |= cell_at(grid, row, count).length > 0;
    }
    const bool quoted = is_quoted_at(table, 0) && is_quoted_at(table, grid->rows[0].end) &&
                        (table->separator != ',' || name_is(cell_at(grid, 1, 0), "1"));
    return fills_last && ((repeats_header && grid->row_count > count) || quoted) && classify_row(grid, 1) != HEADER;
}

/* Each row is one cell longer than the last, and ends on the diagonal. */
static bool is_lower_triangle(const SampleGrid *grid) {
    const size_t first = grid->rows[0].count;
    for (size_t row = 0; row < grid->row_count; row++)
        if (grid->rows[row].count != first + row || !is_zero(cell_at(grid, row, first + row - 1))) return false;
    return grid->row_count > 2 && first <= 2;
}

/* Only its last row shows how wide a lower triangle is, so all of it joins the sample. The names of `named` rows head
 * the columns. */
static void measure_triangle(Table *table, bool named) {
    const uint64_t line_number = table->text.line_number;
    Buffer names = {0}; /* each ended by NUL */
    table->width = named;
    while ((table_next_sample_row(table) || (table_lengthen_sample(table) && table_next_sample_row(table))) &&
           table->cell_count == table->width + 1) {
        buffer_add(&names, table->cells[0].text, strnlen(table->cells[0].text, table->cells[0].length));
        buffer_add_char(&names, '\0');
        table->width++;
    }
    table->sample_at = 0;
    table->text.line_number = line_number;
    if (named) {
        table->cell_count = table->width;
        table->cells[0] = name_from("");
        for (size_t column = 1, at = 0; column < table->width; at += table->cells[column++].length + 1)
            table->cells[column] = name_from(buffer_text(&names) + at);
        table_take_header(table);
    }
    buffer_free(&names);
}

static bool has_rule_below(const Table *table, const SampleRow *row) {
    Name rest = name_after(buffer_name(&table->sample), row->end), line;
    return take_first_line(&rest, &line) && trimmed(line).length && is_frame_line(trimmed(line));
}

/* Markdown and psql draw a rule under the header, whatever it says. A grid has one under every row. */
static bool is_ruled_off(const Table *table, const SampleGrid *grid) {
    return table->separator == '|' && grid->row_count > 2 && grid->rows[0].count > 1 &&
           has_rule_below(table, grid->rows) && !has_rule_below(table, grid->rows + 1) && !is_banner(grid, 0);
}

void table_find_headings(Table *table, const SampleGrid *grid) {
    if (table->text.input->has_geometry || table->text.input->has_keys || is_ruled_off(table, grid)) {
        adopt_header(table, grid, 0, false);
    } else if (lacks_corner(table, grid)) {
        adopt_header(table, grid, 0, true);
    } else if (is_lower_triangle(grid)) {
        measure_triangle(table, grid->rows[0].count == 2);
    } else {
        find_header(table, grid);
    }
}

void table_try_comment_as_header(Table *table, Name comment) {
    if (!comment.length || memchr(comment.text, '"', comment.length)) return;
    table_split(table, (Name){comment.text + 1, comment.length - 1});
    size_t usual = 0;
    for (size_t column = 0; column < table->cell_count; column++) usual += is_usual_heading(table->cells[column], true);
    if (table->cell_count == table->width && usual > 1) table_take_header(table);
}
