/* Judges a table's separator and margin from its first lines, and has its header found. */
#include "formats/io/table_sample.h"

/* The sample is the first SAMPLE_LINES rows. It ends sooner at SAMPLE_BYTES, once it has FEWEST_LINES rows. */
enum { FEWEST_LINES = 4, SAMPLE_BYTES = 1 << 20 };
/* Where more is needed, the sample grows by about this much at a time. */
enum { STEP_BYTES = 1 << 16 };
static const char PUNCTUATION[] = "\t;|,"; /* the separators tried; the earlier wins a tie */

bool table_next_sample_row(Table *table) {
    for (Name line; table_read_line(table, &line);) {
        if (table_is_comment(line)) continue;
        table_split(table, line);
        if (table_filled_cells(table)) return true;
    }
    return false;
}

static void add_to_sample(Table *table, Name line) {
    buffer_add_name(&table->sample, line);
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
        if (!rows && is_comment) buffer_set_name(comment, trimmed(line));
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

/* Some programs end each line with a separator. Without a header, an empty third cell is rather a missing length. */
static void drop_trailing_columns(Table *table) {
    while (table->width > (table->headings ? 1 : 3) && table->profiles[table->width - 1].empty &&
           !(table->headings && table->headings[table->width - 1].length))
        table->width--;
}

/* As in "From,Ash,12,26" above ",Elm,31,9": one word is merged down the side of the names. */
static bool has_side_banner(const SampleGrid *grid, size_t row, size_t column) {
    const Name name = cell_at(grid, row, column + 1);
    return name.length && !looks_numeric(name) && looks_numeric(cell_at(grid, row, column + 2));
}

/* The columns before a table that starts in a sheet's B3, or after Markdown's first bar. A title or a footnote, which
 * is alone in its row, may stand there, and so may a banner. */
static size_t measure_margin(const SampleGrid *grid) {
    size_t margin = SIZE_MAX, rows = 0, banners = 0;
    for (size_t row = 0; row < grid->row_count; row++) {
        size_t empty = 0;
        while (!cell_at(grid, row, empty).length) empty++;
        if (grid->rows[row].filled == 1 && !empty) continue;
        if (rows && margin == empty + 2 && row + 1 < grid->row_count && has_side_banner(grid, row, empty) && !banners++)
            empty++;
        margin = MIN(margin, empty);
        rows++;
    }
    return rows > 1 && 2 * rows > grid->row_count ? margin : 0;
}

void table_find_layout(Table *table) {
    Buffer comment = {0};
    const bool sampled_all = take_sample(table, &comment),
               is_layer = table->text.input->has_geometry || table->text.input->has_keys;
    table->sampling = true;
    if (table->sample.size) table->separator = (char)(is_layer ? ',' : choose_separator(table));
    SampleGrid *grid = split_sample(table, table->separator);
    table->margin = is_layer ? 0 : measure_margin(grid);
    if (table->margin) {
        grid_free(grid);
        grid = split_sample(table, table->separator);
    }
    table->width = grid->rows[0].count;
    if (grid->row_count) table_find_headings(table, grid);
    if (!table->headings) table_try_comment_as_header(table, buffer_name(&comment));
    grid_free(grid);
    buffer_free(&comment);
    table_profile_columns(table, sampled_all);
    drop_trailing_columns(table);
    table->sampling = false;
    table->cell_count = 0;
}
