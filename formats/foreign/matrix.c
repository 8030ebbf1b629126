/* A wide table of costs: a row for each customer and a column for each site, or with --transpose the reverse. Where the
 * header or the first column does not name them, they are numbered from 1. */
#include "formats/foreign/columns.h"
#include "formats/foreign/cost_doubts.h"
#include "formats/foreign/cost_gaps.h"
#include "formats/io/number.h"

#include <math.h>

typedef struct {
    Table table;
    bool transposed;
    size_t width;           /* without another table that stands beside it */
    size_t weight;          /* the column of weights, or NO_COLUMN */
    const char *weight_row; /* the name of the row of weights in a transposed matrix, until it is read */
    bool has_weight_row;
    Ignored ignored;
    size_t name_column;    /* NO_COLUMN if the rows have no names */
    bool named_rows;       /* by the first column */
    bool starts_full;      /* the first row has every cell, as that of a lower triangle has not */
    bool mirrors_header;   /* the rows are the columns again, in order */
    uint64_t first_number; /* of rows without names */
    Node *places;          /* by column; NO_NODE for the other columns */
    NodeLines rows, columns;
    double *column_most; /* the largest cost so far in each column */
    Buffer left_out;     /* the rows and columns that are neither customers nor sites, for one message */
} Matrix;

static void leave_out(Matrix *matrix, const char *what, Name name) {
    if (matrix->left_out.size < MESSAGE_SIZE / 2)
        buffer_printf(&matrix->left_out, "%sthe %s \"%.*s\"", matrix->left_out.size ? ", " : "", what,
                      NAME_ARGS(excerpt(name)));
}

static const char *noun_for(const Matrix *matrix, bool is_row) {
    return is_row == matrix->transposed ? "site" : "customer";
}

static Node add_once(Matrix *matrix, Name name, bool is_row, Draft *draft) {
    const char *what = noun_for(matrix, is_row);
    const uint8_t role = is_row == matrix->transposed ? ROLE_SITE : ROLE_CUSTOMER;
    const Node node = draft_node(draft, expect_name(&matrix->table.text, name, what));
    if (draft_role(draft, node) & role)
        text_die(&matrix->table.text, "the %s \"%.*s\" comes twice", what, NAME_ARGS(excerpt(name)));
    draft_add_role(draft, node, role);
    NodeLines *const lines = is_row ? &matrix->rows : &matrix->columns;
    RESERVE(lines->nodes, lines->room, lines->count + 1);
    lines->nodes[lines->count++] = node;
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

static bool is_column_of_costs(Matrix *matrix, size_t column) {
    const Table *table = &matrix->table;
    if (column == matrix->name_column || column == matrix->weight) return false;
    if (!table->headings) return true;
    const Name heading = table->headings[column];
    if (is_ignored(&matrix->ignored, heading) || heading_is(heading, COLUMN_REMARKS)) return false;
    if (column >= matrix->width && !heading.length) return false;
    if (heading_is(heading, COLUMN_DEMAND) && matrix->weight == NO_COLUMN && !matrix->transposed) return false;
    if (column >= matrix->width || (matrix->transposed && heading_is(heading, COLUMN_SITE_COST)) ||
        table->profiles[column].only_words || heading_is(heading, COLUMN_STATISTIC) ||
        heading_is(heading, COLUMN_DEMAND) || heading_is(heading, COLUMN_CAPACITY) ||
        is_column_of_sums(table, matrix->named_rows, column)) {
        leave_out(matrix, "column", heading);
        return false;
    }
    if (heading_is(heading, COLUMN_SUM))
        complain("%s: took the column \"%.*s\" for a %s", table->text.input->name, NAME_ARGS(excerpt(heading)),
                 noun_for(matrix, false));
    return true;
}

static void add_columns(Matrix *matrix, Draft *draft) {
    const Table *table = &matrix->table;
    size_t count = 0;
    matrix->places = NEW(Node, table->width);
    matrix->column_most = NEW_ZEROED(double, table->width);
    for (size_t column = 0; column < table->width; column++) {
        char digits[DIGITS_SIZE];
        matrix->places[column] = NO_NODE;
        if (!is_column_of_costs(matrix, column)) continue;
        count++;
        const Name name = table->headings ? table->headings[column] : name_of_number(count, digits);
        if (!name.length)
            table_die_listing(table, "column %zu has no heading to name its %s", table->margin + column + 1,
                              noun_for(matrix, false));
        if (!is_ignored(&matrix->ignored, name)) matrix->places[column] = add_once(matrix, name, false, draft);
    }
    if (!matrix->columns.count) table_die_listing(table, "there is no column of costs");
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
        if (matrix->places[column] != NO_NODE && table_try_number(table, column, &sum) &&
            sum < matrix->column_most[column]) {
            complain("%s: took the row \"%.*s\" for a %s", table->text.input->name, NAME_ARGS(excerpt(name)),
                     noun_for(matrix, true));
            return false;
        }
    return true;
}

/* The rows of a lower triangle may stop at the diagonal, or just before it. */
static void check_length(const Matrix *matrix, Node place) {
    const Table *table = &matrix->table;
    const size_t count = table->cell_count;
    size_t needed = table->width;
    while (matrix->places[needed - 1] == NO_NODE) needed--;
    if (count >= needed || matrix->places[count] == place || matrix->places[count - 1] == place) return;
    text_die(&table->text, "the matrix is ragged: this row has %zu cells, not %zu", count, table->width);
}

/* The rows of an upper triangle may start at the diagonal. Moves their cells under the right headings. */
static void align_with_diagonal(Matrix *matrix, Node place) {
    Table *const table = &matrix->table;
    const size_t first = matrix->named_rows, count = table->cell_count;
    if (!matrix->starts_full || count >= table->width || count <= first) return;
    const size_t shift = table->width - count;
    double cost = 0;
    if (matrix->places[first + shift] != place || !table_try_number(table, first, &cost) || cost != 0) return;
    RESERVE(table->cells, table->cell_room, table->width);
    memmove(table->cells + first + shift, table->cells + first, (count - first) * sizeof *table->cells);
    for (size_t column = first; column < first + shift; column++) table->cells[column] = name_from("");
    table->cell_count = table->width;
}

static void read_costs_of(Matrix *matrix, Node place, Draft *draft) {
    Table *const table = &matrix->table;
    align_with_diagonal(matrix, place);
    check_length(matrix, place);
    if (matrix->weight != NO_COLUMN) draft_set_weight(draft, place, table_amount(table, matrix->weight, "weight"));
    for (size_t column = matrix->named_rows; column < MIN(table->width, table->cell_count); column++) {
        const Node across = matrix->places[column];
        if (across == NO_NODE || (across == place && is_crossed_out(table->cells[column]))) continue;
        const double cost = table_cost(table, column, "cost");
        if (isnan(cost)) continue;
        draft_add_arc(draft, matrix->transposed ? across : place, matrix->transposed ? place : across, cost);
        matrix->column_most[column] = MAX(matrix->column_most[column], cost);
    }
}

/* A transposed matrix has its weights in a row: that of --weight, or else one named "demand". */
static bool take_weight_row(Matrix *matrix, Name name, Draft *draft) {
    Table *const table = &matrix->table;
    if (!matrix->transposed || matrix->has_weight_row) return false;
    if (matrix->weight_row ? !names_alike(name, name_from(matrix->weight_row)) : heading_match(name, "demand") != 0)
        return false;
    if (!matrix->weight_row) complain("%s: took the row \"demand\" as the customers' weights", table->text.input->name);
    for (size_t column = 0; column < table->width; column++)
        if (matrix->places[column] != NO_NODE)
            draft_set_weight(draft, matrix->places[column], table_amount(table, column, "weight"));
    return matrix->has_weight_row = true;
}

static bool belongs_to_next_table(const Matrix *matrix) {
    for (size_t column = 0; column < matrix->width; column++)
        if (table_cell(&matrix->table, column).length) return false;
    return true;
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
    if (belongs_to_next_table(matrix) || is_ignored(&matrix->ignored, name) || take_weight_row(matrix, name, draft))
        return;
    if (has_name && row && is_margin_row(matrix, name)) {
        leave_out(matrix, "row", name);
    } else {
        read_costs_of(matrix, add_once(matrix, name, true, draft), draft);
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

/* Reads up to the first row of costs. A header of numbered sites looks like such a row, but for its first cell. */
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
        complain("%s: %zu of the %zu costs are 0, which serves for free; for no link, leave the cell empty or give "
                 "--no-route 0",
                 file, zeros, entries->count);
}

static void find_weights(Matrix *matrix) {
    const Table *table = &matrix->table;
    const size_t demand = demand_column(table);
    if (matrix->weight == NO_COLUMN && !matrix->transposed && demand < matrix->width &&
        !is_ignored(&matrix->ignored, table->headings[demand]))
        matrix->weight = take_demand_column(table, matrix->named_rows);
}

static void note_doubts(Matrix *matrix, const Draft *draft) {
    const Table *table = &matrix->table;
    if (matrix->left_out.size) complain("%s: left out %s", table->text.input->name, buffer_text(&matrix->left_out));
    bool wants_weights = matrix->weight == NO_COLUMN && !matrix->transposed;
    for (size_t column = 0; column < table->width && wants_weights; column++)
        wants_weights =
            !table_is_headed(table, column, COLUMN_DEMAND) || !is_ignored(&matrix->ignored, table->headings[column]);
    if (wants_weights) note_unused_weights(table, (size_t[]){matrix->name_column, NO_COLUMN, NO_COLUMN});
    if (!matrix->transposed) note_matrix_sides(table, matrix->name_column, draft);
    note_odd_lines(table->text.input->name, &matrix->rows, &matrix->columns, matrix->transposed, draft);
    note_odd_entries(table, draft);
}

void read_matrix(Input *input, const ReadOptions *options, Draft *draft) {
    Matrix matrix = {.table = open_cost_table(input, options),
                     .transposed = options->transpose,
                     .weight_row = options->transpose ? options->weight : NULL,
                     .ignored = ignored_open(options),
                     .name_column = NO_COLUMN,
                     .first_number = 1};
    Table *const table = &matrix.table;
    const char *file = table->text.input->name;
    draft->traits.kind = SPACE_COSTS;
    table->keeps_totals = true;
    matrix.weight = matrix.transposed ? NO_COLUMN : weight_column(table, options);
    if (!start_rows(&matrix)) die("%s: the matrix has no rows", file);
    if (matrix.named_rows) matrix.name_column = 0;
    matrix.width = first_table_width(table);
    matrix.starts_full = table->cell_count >= table->width;
    find_weights(&matrix);
    add_columns(&matrix, draft);
    uint64_t rows = 0;
    do read_row(&matrix, rows++, draft);
    while (table_next_row(table));
    if (!matrix.rows.count) die("%s: the matrix has no rows", file);
    if (matrix.weight_row && !matrix.has_weight_row)
        die("%s: there is no row \"%s\"; with --transpose, the weights are a row", file, matrix.weight_row);
    if (matrix.name_column == NO_COLUMN && !matrix.mirrors_header)
        draft_set_note(draft, NOTE_NUMBERING, name_from(NUMBERED_BY_ROW));
    fill_cost_gaps(table, options, draft);
    note_doubts(&matrix, draft);
    note_zeros(file, &draft->one_way, rows);
    ignored_close(&matrix.ignored, table);
    RELEASE(matrix.places, matrix.column_most, matrix.rows.nodes, matrix.columns.nodes);
    buffer_free(&matrix.left_out);
    table_close(table);
}
