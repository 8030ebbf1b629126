/* Judges a table's separator, title and header from its first lines. */
#include "formats/io/degrees.h"
#include "formats/io/number.h"
#include "formats/io/table.h"

#include <assert.h>

/* The sample is the first SAMPLE_LINES rows. It ends sooner at SAMPLE_BYTES, once it has FEWEST_LINES rows. */
enum { SAMPLE_LINES = 200, FEWEST_LINES = 4, SAMPLE_BYTES = 1 << 20 };
/* Where more is needed, the sample grows by about this much at a time. */
enum { STEP_BYTES = 1 << 16 };
/* A header is looked for in this many first rows. */
enum { MOST_TITLE_ROWS = 10 };
static const char PUNCTUATION[] = "\t;|,"; /* the separators tried; the earlier wins a tie */

typedef struct {
    size_t first, count; /* its cells, in the grid's `cells` */
    size_t filled;       /* how many of them are not empty */
    size_t end;          /* the offset in the sample just after it */
    uint64_t last_line;
} SampleRow;

/* The sample, split by one separator. */
typedef struct {
    SampleRow rows[SAMPLE_LINES];
    size_t row_count;
    size_t usual_width, usual_rows; /* the commonest number of cells, and how many rows have it */
    size_t split_rows;              /* rows with more than one cell */
    bool misquoted;
    const Table *table;
    NameTable texts;
    uint32_t *cells; /* in `texts` */
    size_t cell_count, cell_room;
} SampleGrid;

static Name cell_at(const SampleGrid *grid, size_t row, size_t column) {
    assert(row < SAMPLE_LINES);
    const SampleRow *at = &grid->rows[row];
    return column < at->count ? names_get(&grid->texts, grid->cells[at->first + column]) : (Name){"", 0};
}

bool table_next_sample_row(Table *table) {
    for (Name line; table_read_line(table, &line);) {
        if (table_is_comment(line)) continue;
        table_split(table, line);
        if (table_filled_cells(table)) return true;
    }
    return false;
}

static void add_to_sample(Table *table, Name line) {
    buffer_add(&table->sample, line.text, line.length);
    buffer_add_char(&table->sample, '\n');
}

bool table_lengthen_sample(Table *table) {
    const uint64_t line_number = table->text.line_number;
    const size_t start = table->sample.size;
    for (Name line; table->sample.size < start + STEP_BYTES && text_next_line(&table->text, &line);)
        add_to_sample(table, line);
    table->text.line_number = line_number;
    return table->sample.size > start;
}

/* Keeps the last comment above the first row, since a header may be written as one. Returns whether the sample
 * is the whole table. */
static bool take_sample(Table *table, Buffer *comment) {
    size_t lines = 0, rows = 0;
    for (Name line; rows < SAMPLE_LINES && (rows < FEWEST_LINES || table->sample.size < SAMPLE_BYTES) &&
                    table->sample.size < LONGEST_ROW && text_next_line(&table->text, &line);) {
        const bool is_comment = table_is_comment(line), is_row = !is_comment && trimmed(line).length;
        if (!rows && is_comment) {
            comment->size = 0;
            buffer_add(comment, trimmed(line).text, trimmed(line).length);
        }
        const bool is_excel_hint = line.length == sizeof "sep=" && memcmp(line.text, "sep=", line.length - 1) == 0;
        if (!rows && (!is_row || is_excel_hint)) continue;
        add_to_sample(table, line);
        lines++;
        rows += is_row;
    }
    table->text.line_number -= lines;
    return rows < SAMPLE_LINES && (rows < FEWEST_LINES || table->sample.size < SAMPLE_BYTES);
}

static void measure_widths(SampleGrid *grid) {
    for (const SampleRow *row = grid->rows; row < grid->rows + grid->row_count; row++) {
        size_t alike = 0;
        for (size_t other = 0; other < grid->row_count; other++) alike += grid->rows[other].count == row->count;
        grid->split_rows += row->count > 1;
        if (alike < grid->usual_rows) continue;
        grid->usual_rows = alike;
        grid->usual_width = row->count;
    }
}

static SampleGrid *split_sample(Table *table, char separator) {
    SampleGrid *grid = NEW_ZEROED(SampleGrid, 1);
    const uint64_t line_number = table->text.line_number;
    table->separator = separator;
    table->misquoted = false;
    while (grid->row_count < SAMPLE_LINES && table_next_sample_row(table)) {
        const size_t filled = table_filled_cells(table);
        grid->rows[grid->row_count++] =
            (SampleRow){grid->cell_count, table->cell_count, filled, table->sample_at, table->text.line_number};
        RESERVE(grid->cells, grid->cell_room, grid->cell_count + table->cell_count);
        for (size_t i = 0; i < table->cell_count; i++)
            grid->cells[grid->cell_count++] = names_add(&grid->texts, table->cells[i]);
    }
    table->sample_at = 0;
    table->text.line_number = line_number;
    grid->misquoted = table->misquoted;
    grid->table = table;
    measure_widths(grid);
    return grid;
}

static void grid_free(SampleGrid *grid) {
    names_free(&grid->texts);
    RELEASE(grid->cells, grid);
}

/* Single letters count only where `letters` is set, since they are also the usual names of nodes. */
static bool is_usual_heading(Name text, bool letters) {
    for (ColumnKind kind = 0; kind < COLUMN_HINTS && (letters || text.length > 1); kind++)
        if (heading_is(text, kind)) return true;
    return false;
}

/* In "a b 1,5" the comma is part of a number. */
static bool commas_are_decimal(const SampleGrid *by_blanks) {
    for (uint32_t i = 0; i < by_blanks->texts.count; i++) {
        const Name word = names_get(&by_blanks->texts, i);
        const char *comma = memchr(word.text, ',', word.length);
        if (comma && (!looks_numeric(word) || comma != memrchr(word.text, ',', word.length))) return false;
    }
    return by_blanks->usual_width > 2;
}

/* Whether some row's second word is some row's first, as in a list of edges. */
static bool ends_meet(const SampleGrid *grid) {
    for (size_t row = 0; row < grid->row_count; row++)
        for (size_t other = 0; other < grid->row_count; other++)
            if (name_compare(cell_at(grid, row, 1), cell_at(grid, other, 0)) == 0) return true;
    return false;
}

/* In "1 2<tab>3", or where runs of tabs line the columns up, a tab is just one more blank. */
static bool tabs_are_blanks(const SampleGrid *by_tabs, const SampleGrid *by_blanks) {
    if (by_blanks->usual_rows < by_blanks->row_count) return false;
    if (by_tabs->usual_rows < by_tabs->row_count) return true;
    if (by_tabs->usual_width == 2 && by_blanks->usual_width == 3 && ends_meet(by_blanks)) return true;
    for (uint32_t i = 0; i < by_blanks->texts.count; i++)
        if (!looks_numeric(names_get(&by_blanks->texts, i))) return false;
    return by_blanks->usual_width > by_tabs->usual_width;
}

/* Scores a separator by how many rows it splits into the same number of cells. One that leaves no stray quote beats any
 * that does. */
static size_t support_for(Table *table, char separator, const SampleGrid *by_blanks) {
    if (!memchr(table->sample.bytes, separator, table->sample.size)) return 0;
    SampleGrid *grid = split_sample(table, separator);
    size_t support = grid->usual_width > 1 ? grid->usual_rows : 0;
    if (!support && 2 * grid->split_rows >= grid->row_count && grid->rows[0].count > 1) support = 1;
    if (support && !grid->misquoted) support += SAMPLE_LINES;
    if (grid->misquoted && !by_blanks->misquoted) support = 0;
    if (separator == ',' && commas_are_decimal(by_blanks)) support = 0;
    if (separator == ';' && grid->rows[0].count == 1 && name_starts_with(cell_at(grid, 1, 0), "SRID=")) support = 0;
    if (separator == '\t' && tabs_are_blanks(grid, by_blanks)) support = 0;
    grid_free(grid);
    return support;
}

static char choose_separator(Table *table) {
    SampleGrid *by_blanks = split_sample(table, BY_BLANKS);
    const bool one_column = by_blanks->rows[0].count == 1 &&
                            (by_blanks->usual_width == 1 || is_usual_heading(cell_at(by_blanks, 0, 0), false));
    char best = one_column ? BY_NOTHING : BY_BLANKS;
    size_t most = 0;
    for (const char *separator = PUNCTUATION; *separator; separator++) {
        const size_t support = support_for(table, *separator, by_blanks);
        if (support > most) best = *separator;
        most = MAX(most, support);
    }
    grid_free(by_blanks);
    return best;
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
        numbers += is_value(cell) || is_duration(cell);
        others += is_word(grid, cell);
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

/* What a row has above the columns after the first, if that is one text. */
static void note_banner(Table *table, const SampleGrid *grid, size_t index) {
    for (size_t column = 1; column < grid->rows[index].count && !table->banner.size; column++)
        buffer_add(&table->banner, cell_at(grid, index, column).text, cell_at(grid, index, column).length);
}

typedef enum { ONE_ROW, UNDER_BANNER, OVER_UNITS } HeaderRows;

/* A banner is merged across columns, which leaves gaps in it, or is repeated above each, as pandas writes it:
 *     From,To site,,          Town,North,South
 *     ,North,South,East       ,km,km
 * Either way the second row has nothing but words above the numbers, or numbers them and leaves the corner empty. */
static HeaderRows count_header_rows(const SampleGrid *grid, size_t upper) {
    const size_t lower = upper + 1, below = upper + 2;
    if (below >= grid->row_count || grid->rows[upper].count > grid->usual_width) return ONE_ROW;
    size_t words = 0, numbers = 0, gaps = 0, repeats = 0, names_above = 0, names_below = 0;
    for (size_t column = 0; column < grid->rows[lower].count; column++) {
        const Name above = cell_at(grid, upper, column), cell = cell_at(grid, lower, column);
        if (is_value(above)) return ONE_ROW;
        if (!numeric_from(grid, below, column)) {
            names_above += !cell.length && above.length && cell_at(grid, below, column).length;
            names_below += cell.length > 0;
        } else if (cell.length) {
            ++*(is_word(grid, cell) && !is_crossed_out(cell) ? &words : &numbers);
            gaps += !above.length;
            repeats += column && above.length && name_compare(above, cell_at(grid, upper, column - 1)) == 0;
        }
    }
    const bool lacks_name = names_above && !names_below;
    if ((gaps || repeats) && (numbers ? lacks_name : words > 1)) return UNDER_BANNER;
    return words && !numbers && lacks_name ? OVER_UNITS : ONE_ROW;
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

/* The lower row heads a column, or else the upper. Where the lower repeats itself, as in North, South under both Car
 * and Walk, the headings are like "North (Car)". */
static void adopt_under_banner(Table *table, const SampleGrid *grid, size_t upper) {
    const bool qualifies = repeats_a_cell(grid, upper + 1);
    adopt_header(table, grid, upper + 1, false);
    Buffer texts = {0};
    Name banner = name_from("");
    for (size_t column = 0; column < table->width; column++) {
        const Name above = cell_at(grid, upper, column), cell = cell_at(grid, upper + 1, column);
        const size_t start = texts.size;
        if (above.length) banner = above;
        buffer_add(&texts, cell.length ? cell.text : above.text, cell.length ? cell.length : above.length);
        if (qualifies && cell.length && banner.length) buffer_printf(&texts, " (%.*s)", NAME_ARGS(banner));
        table->cells[column].length = texts.size - start;
    }
    for (size_t column = 0, at = 0; column < table->width; at += table->cells[column++].length)
        table->cells[column].text = buffer_text(&texts) + at;
    table_take_header(table);
    note_banner(table, grid, upper);
    if (qualifies) table->second_header = table->text.line_number;
    buffer_free(&texts);
}

static bool adopt_two_rows(Table *table, const SampleGrid *grid, size_t upper) {
    const HeaderRows rows = count_header_rows(grid, upper);
    if (rows == UNDER_BANNER) adopt_under_banner(table, grid, upper);
    if (rows == OVER_UNITS) {
        adopt_header(table, grid, upper, false);
        table->sample_at = grid->rows[upper + 1].end;
        table->second_header = table->text.line_number = grid->rows[upper + 1].last_line;
    }
    return rows != ONE_ROW;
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
    if (row_kind != DATA && first) note_banner(table, grid, first - 1);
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

static void find_headings(Table *table, const SampleGrid *grid) {
    if (table->text.input->has_geometry) {
        adopt_header(table, grid, 0, false);
    } else if (lacks_corner(table, grid)) {
        adopt_header(table, grid, 0, true);
    } else if (is_lower_triangle(grid)) {
        measure_triangle(table, grid->rows[0].count == 2);
    } else {
        find_header(table, grid);
    }
}

static void try_comment_as_header(Table *table, Name comment) {
    if (!comment.length || memchr(comment.text, '"', comment.length)) return;
    table_split(table, (Name){comment.text + 1, comment.length - 1});
    size_t usual = 0;
    for (size_t column = 0; column < table->cell_count; column++) usual += is_usual_heading(table->cells[column], true);
    if (table->cell_count == table->width && usual > 1) table_take_header(table);
}

/* Some programs end each line with a separator. Without a header, an empty third cell is rather a missing length. */
static void drop_trailing_columns(Table *table) {
    while (table->width > (table->headings ? 1 : 3) && table->profiles[table->width - 1].empty &&
           !(table->headings && table->headings[table->width - 1].length))
        table->width--;
}

/* The columns before a table that starts in a sheet's B3, or after Markdown's first bar. A title or a footnote, which
 * is alone in its row, may stand there. */
static size_t measure_margin(const SampleGrid *grid) {
    size_t margin = SIZE_MAX, rows = 0;
    for (size_t row = 0; row < grid->row_count; row++) {
        size_t empty = 0;
        while (!cell_at(grid, row, empty).length) empty++;
        if (grid->rows[row].filled == 1 && !empty) continue;
        margin = MIN(margin, empty);
        rows++;
    }
    return rows > 1 && 2 * rows > grid->row_count ? margin : 0;
}

void table_find_layout(Table *table) {
    Buffer comment = {0};
    const bool sampled_all = take_sample(table, &comment), is_layer = table->text.input->has_geometry;
    table->sampling = true;
    if (table->sample.size) table->separator = (char)(is_layer ? ',' : choose_separator(table));
    SampleGrid *grid = split_sample(table, table->separator);
    table->margin = is_layer ? 0 : measure_margin(grid);
    if (table->margin) {
        grid_free(grid);
        grid = split_sample(table, table->separator);
    }
    table->width = grid->rows[0].count;
    if (grid->row_count) find_headings(table, grid);
    if (!table->headings) try_comment_as_header(table, (Name){comment.bytes, comment.size});
    grid_free(grid);
    buffer_free(&comment);
    table_profile_columns(table, sampled_all);
    drop_trailing_columns(table);
    table->sampling = false;
    table->cell_count = 0;
}
