/* A wide table of costs: a row for each customer and a column for each site. Where the header or the first column
 * does not name them, they are numbered from 1. */
#include "formats/foreign/columns.h"
#include "formats/foreign/cost_gaps.h"
#include "formats/io/number.h"

#include <math.h>

typedef struct {
    Table table;
    size_t weight;
    size_t name_column;    /* NO_COLUMN if the rows have no names */
    bool named_rows;       /* by the first column */
    bool starts_full;      /* the first row has every cell, as that of a lower triangle has not */
    bool mirrors_header;   /* the rows are the sites again, in order */
    uint64_t first_number; /* of rows without names */
    Node *sites;           /* by column; NO_NODE for the other columns */
    double *column_most;   /* the largest cost so far in each column */
    Buffer left_out;       /* the rows and columns that are neither customers nor sites, for one message */
} Matrix;

static void leave_out(Matrix *matrix, const char *what, Name name) {
    if (matrix->left_out.size < MESSAGE_SIZE / 2)
        buffer_printf(&matrix->left_out, "%sthe %s \"%.*s\"", matrix->left_out.size ? ", " : "", what,
                      NAME_ARGS(excerpt(name)));
}

static Node add_once(const Matrix *matrix, Name name, uint8_t role, Draft *draft) {
    const char *what = role == ROLE_SITE ? "site" : "customer";
    const Node node = draft_node(draft, expect_name(&matrix->table.text, name, what));
    if (draft_role(draft, node) & role)
        text_die(&matrix->table.text, "the %s \"%.*s\" comes twice", what, NAME_ARGS(excerpt(name)));
    draft_add_role(draft, node, role);
    return node;
}

/* A filling station may be called Total, but then some other cost in the first row is larger. */
static bool is_column_of_sums(const Table *table, size_t first, size_t column) {
    double sum = 0, cost = 0;
    if (!table_is_headed(table, column, COLUMN_SUM) || column == first) return false;
    if (!table_try_number(table, column, &sum)) return true;
    for (size_t other = first; other < column; other++)
        if (!table_is_headed(table, other, COLUMN_DEMAND) && table_try_number(table, other, &cost) && cost > sum)
            return false;
    return true;
}

static bool is_site_column(Matrix *matrix, size_t column) {
    const Table *table = &matrix->table;
    if (column == matrix->name_column || column == matrix->weight) return false;
    if (!table->headings) return true;
    const Name heading = table->headings[column];
    if (heading_is(heading, COLUMN_REMARKS)) return false;
    if (heading_is(heading, COLUMN_DEMAND) && matrix->weight == NO_COLUMN) return false;
    if (table->profiles[column].only_words || heading_is(heading, COLUMN_STATISTIC) ||
        heading_is(heading, COLUMN_DEMAND) || heading_is(heading, COLUMN_CAPACITY) ||
        is_column_of_sums(table, matrix->named_rows, column)) {
        leave_out(matrix, "column", heading);
        return false;
    }
    if (heading_is(heading, COLUMN_SUM))
        complain("%s: took the column \"%.*s\" for a site", table->text.input->name, NAME_ARGS(excerpt(heading)));
    return true;
}

static void add_sites(Matrix *matrix, Draft *draft) {
    const Table *table = &matrix->table;
    size_t count = 0;
    matrix->sites = NEW(Node, table->width);
    matrix->column_most = NEW_ZEROED(double, table->width);
    for (size_t column = 0; column < table->width; column++) {
        char digits[DIGITS_SIZE];
        matrix->sites[column] = NO_NODE;
        if (!is_site_column(matrix, column)) continue;
        count++;
        const Name name = table->headings ? table->headings[column] : name_of_number(count, digits);
        if (!name.length) table_die_listing(table, "column %zu has no heading to name its site", column + 1);
        matrix->sites[column] = add_once(matrix, name, ROLE_SITE, draft);
    }
    if (!count) table_die_listing(table, "there is no column of costs");
}

/* Sums, averages, and what each site can hold or costs to open. No sum is below a cost above it. */
static bool is_margin_row(const Matrix *matrix, Name name) {
    const Table *table = &matrix->table;
    if (heading_is(name, COLUMN_STATISTIC) || heading_is(name, COLUMN_CAPACITY) || heading_is(name, COLUMN_SITE_COST) ||
        heading_is(name, COLUMN_DEMAND))
        return true;
    if (!heading_is(name, COLUMN_SUM)) return false;
    double sum = 0;
    for (size_t column = 0; column < table->width; column++)
        if (matrix->sites[column] != NO_NODE && table_try_number(table, column, &sum) &&
            sum < matrix->column_most[column]) {
            complain("%s: took the row \"%.*s\" for a customer", table->text.input->name, NAME_ARGS(excerpt(name)));
            return false;
        }
    return true;
}

/* The rows of a lower triangle may stop at the diagonal, or just before it. */
static void check_length(const Matrix *matrix, Node customer) {
    const Table *table = &matrix->table;
    const size_t count = table->cell_count;
    size_t needed = table->width;
    while (matrix->sites[needed - 1] == NO_NODE) needed--;
    if (count >= needed || matrix->sites[count] == customer || matrix->sites[count - 1] == customer) return;
    text_die(&table->text, "the matrix is ragged: this row has %zu cells, not %zu", count, table->width);
}

/* The rows of an upper triangle may start at the diagonal. Moves their cells under the right headings. */
static void align_with_diagonal(Matrix *matrix, Node customer) {
    Table *const table = &matrix->table;
    const size_t first = matrix->named_rows, count = table->cell_count;
    if (!matrix->starts_full || count >= table->width || count <= first) return;
    const size_t shift = table->width - count;
    double cost = 0;
    if (matrix->sites[first + shift] != customer || !table_try_number(table, first, &cost) || cost != 0) return;
    RESERVE(table->cells, table->cell_room, table->width);
    memmove(table->cells + first + shift, table->cells + first, (count - first) * sizeof *table->cells);
    for (size_t column = first; column < first + shift; column++) table->cells[column] = name_from("");
    table->cell_count = table->width;
}

static void read_costs_of(Matrix *matrix, Node customer, Draft *draft) {
    Table *const table = &matrix->table;
    align_with_diagonal(matrix, customer);
    check_length(matrix, customer);
    if (matrix->weight != NO_COLUMN) draft_set_weight(draft, customer, table_amount(table, matrix->weight, "weight"));
    for (size_t column = matrix->named_rows; column < MIN(table->width, table->cell_count); column++) {
        const Node site = matrix->sites[column];
        if (site == NO_NODE || (site == customer && is_crossed_out(table->cells[column]))) continue;
        const double cost = table_cost(table, column, "cost");
        if (isnan(cost)) continue;
        draft_add_arc(draft, customer, site, cost);
        matrix->column_most[column] = MAX(matrix->column_most[column], cost);
    }
}

static void read_row(Matrix *matrix, uint64_t row, Draft *draft) {
    const Table *table = &matrix->table;
    char digits[DIGITS_SIZE];
    const bool has_name = matrix->name_column != NO_COLUMN;
    Name name = has_name ? table_cell(table, matrix->name_column) : name_of_number(matrix->first_number + row, digits);
    if (matrix->mirrors_header) {
        if (row >= table->width) text_die(&table->text, "more rows than columns; name the rows in a first column");
        name = table->headings[row];
    }
    if (has_name && row && is_margin_row(matrix, name)) {
        leave_out(matrix, "row", name);
    } else {
        read_costs_of(matrix, add_once(matrix, name, ROLE_CUSTOMER, draft), draft);
    }
}

/* pandas numbers its columns from 0, and its rows likewise even where it does not write them. */
static bool take_pandas_header(Matrix *matrix) {
    Table *const table = &matrix->table;
    complain("%s: took the first row for the numbers of the sites, as pandas writes them, not for costs",
             table->text.input->name);
    table_take_header(table);
    matrix->first_number = 0;
    return table_next_row(table);
}

/* Whether the first two headings are of one series, as S1 and S2 are, or A and B. */
static bool first_heads_a_site(const Table *table) {
    const Name a = table->headings[0], b = table->headings[1];
    return a.length && a.length == b.length && memcmp(a.text, b.text, a.length - 1) == 0;
}

static bool ends_in_names(const Table *table) {
    const size_t last = table->width - 1;
    return last > 1 && table->profiles[last].only_words && !table->profiles[last].has_gaps &&
           !table_is_headed(table, last, COLUMN_REMARKS);
}

/* Reads up to the first row of costs. A header of numbered sites looks like a row of costs, except for its first cell.
 */
static bool start_rows(Matrix *matrix) {
    Table *const table = &matrix->table;
    table->header_is_uncertain = false;
    if (!table_next_row(table)) return false;
    const Name first = table->cells[0];
    if (!table->headings && table->counts_columns && !table->zero_diagonal) return take_pandas_header(matrix);
    const bool is_gap = means_no_route(first) && table->profiles[0].numeric;
    if (!table->headings && !is_gap && (is_corner(first) || (!looks_numeric(first) && table->profiles[0].numeric))) {
        table_take_header(table);
        matrix->named_rows = true;
        return table_next_row(table);
    }
    const ColumnProfile profile = table->profiles[0];
    matrix->named_rows = matrix->weight != 0 && (table->headings || !profile.numeric);
    if (!matrix->named_rows || !profile.numeric || is_corner(table->headings[0])) return true;
    const bool on_diagonal = is_gap || !first.length || is_zero(first);
    matrix->named_rows = profile.serial || profile.zero_padded || !(profile.fractional || on_diagonal);
    if (ends_in_names(table) && (!matrix->named_rows || first_heads_a_site(table) ||
                                 table_is_headed(table, table->width - 1, COLUMN_CUSTOMER))) {
        matrix->named_rows = false;
        matrix->name_column = table->width - 1;
        complain("%s: took the last column for the customers' names, and the first for costs", table->text.input->name);
        return true;
    }
    matrix->mirrors_header = !matrix->named_rows && on_diagonal && matrix->weight == NO_COLUMN;
    complain("%s: took the first column for %s", table->text.input->name,
             matrix->named_rows ? "the customers' names, not for costs" : "costs, not for the customers' names");
    return true;
}

/* Warns of many zeros. In an adjacency matrix 0 means no edge, but as a cost it means free service. */
static void note_zeros(const char *file, const EdgeList *entries, uint64_t rows) {
    size_t zeros = 0;
    for (size_t i = 0; i < entries->count; i++) zeros += entries->edges[i].length == 0;
    if (zeros >= 2 * rows && 3 * zeros >= entries->count)
        complain("%s: %zu of the %zu costs are 0, which serves for free; for no link, leave the cell empty", file,
                 zeros, entries->count);
}

void read_matrix(Input *input, const ReadOptions *options, Draft *draft) {
    Matrix matrix = {.table = open_filled_table(input), .name_column = NO_COLUMN, .first_number = 1};
    Table *const table = &matrix.table;
    const char *file = table->text.input->name;
    draft->traits.kind = SPACE_COSTS;
    table->keeps_totals = true;
    matrix.weight = weight_column(table, options);
    if (!start_rows(&matrix)) die("%s: the matrix has no rows", file);
    if (matrix.named_rows) matrix.name_column = 0;
    matrix.starts_full = table->cell_count >= table->width;
    if (matrix.weight == NO_COLUMN) matrix.weight = take_demand_column(table, matrix.named_rows);
    add_sites(&matrix, draft);
    uint64_t rows = 0;
    do read_row(&matrix, rows++, draft);
    while (table_next_row(table));
    if (matrix.left_out.size) complain("%s: left out %s", file, buffer_text(&matrix.left_out));
    if (matrix.weight == NO_COLUMN) note_unused_weights(table, (size_t[]){matrix.name_column, NO_COLUMN, NO_COLUMN});
    if (matrix.name_column == NO_COLUMN && !matrix.mirrors_header)
        draft_set_note(draft, NOTE_NUMBERING, name_from(NUMBERED_BY_ROW));
    fill_cost_gaps(table, options, draft);
    note_zeros(file, &draft->one_way, rows);
    RELEASE(matrix.sites, matrix.column_most);
    buffer_free(&matrix.left_out);
    table_close(table);
}
