/* A table with a row for each edge: its two ends and perhaps its length. */
#include "formats/foreign/cost_doubts.h"
#include "formats/foreign/cost_gaps.h"
#include "formats/foreign/edge_ways.h"

#include <math.h>

enum { TAIL, HEAD, LENGTH };

static void columns_by_heading(const Table *table, size_t columns[MOST_CHOSEN]) {
    size_t rival = NO_COLUMN, others = 0, other = NO_COLUMN;
    columns[TAIL] = table_usual_column(table, COLUMN_TAIL);
    columns[HEAD] = table_usual_column(table, COLUMN_HEAD);
    columns[LENGTH] = cost_column(table, NO_COLUMN, has_usual_column(table, COLUMN_TRIP_END), &rival);
    for (size_t column = 0; column < table->width; column++) {
        if (column == columns[TAIL] || column == columns[HEAD] || (!column && table_is_unnamed(table, column)) ||
            is_oneway_heading(table->headings[column]))
            continue;
        others++;
        other = column;
    }
    if (columns[LENGTH] != NO_COLUMN) {
        if (rival != NO_COLUMN || spans_two_tables(table, columns)) report_columns(table, columns, "U,V,LENGTH", rival);
        return;
    }
    if (!others) return;
    if (others > 1 || !table->profiles[other].numeric || other < MAX(columns[TAIL], columns[HEAD]) ||
        table_is_headed(table, other, COLUMN_LABEL))
        table_die_listing(table, "cannot tell which column is the length; give --columns U,V,LENGTH, or U,V for none");
    columns[LENGTH] = other;
    report_columns(table, columns, "U,V,LENGTH", NO_COLUMN);
}

/* Two other layouts are common enough to recognise: an edge's own number first, and a relation between two names. */
static void columns_by_position(const Table *table, size_t width, size_t columns[MOST_CHOSEN]) {
    const ColumnProfile *profiles = table->profiles;
    if (width < 2 || width > 4 || (width == 2 && has_usual_column(table, COLUMN_LENGTH)) ||
        (width == 4 && !profiles[0].serial))
        table_die_listing(table, "cannot tell which columns hold the edges; give --columns U,V[,LENGTH] or --from");
    const size_t first = width == 4;
    columns[TAIL] = first;
    columns[HEAD] = first + 1;
    columns[LENGTH] = width > 2 ? first + 2 : NO_COLUMN;
    const size_t headed = table_usual_column(table, COLUMN_LENGTH);
    const bool misplaced = width > 2 && headed >= first && headed < columns[LENGTH];
    if (misplaced) {
        columns[TAIL] += headed == columns[TAIL];
        columns[HEAD]++;
        columns[LENGTH] = headed;
    }
    if (first || misplaced) report_columns(table, columns, "U,V,LENGTH", NO_COLUMN);
    if (width == 3 && profiles[0].zero_padded && !profiles[1].numeric && profiles[2].zero_padded &&
        !profiles[2].fractional) {
        columns[HEAD] = 2;
        columns[LENGTH] = NO_COLUMN;
        report_columns(table, columns, "U,V", NO_COLUMN);
    } else if (width == 3 && !profiles[1].numeric && holds_words(table, 2) && !misplaced) {
        complain(
            "%s: the third column is words; give --columns 1,2 to leave it out, or 1,3 for a relation in the middle",
            table->text.input->name);
    }
}

static void find_columns(Table *table, const ReadOptions *options, size_t oneway, size_t columns[MOST_CHOSEN]) {
    if (options->columns) {
        chosen_columns(table, options->columns, 2, "U,V[,LENGTH]", columns);
    } else if (table->known) {
        export_columns(table, "U,V,LENGTH", columns);
    } else if (has_edge_columns(table)) {
        columns_by_heading(table, columns);
    } else {
        columns_by_position(table, table->width - (oneway == table->width - 1), columns);
    }
}

/* The first row without a length. That is an error in a network, but not if the rows turn out to be costs. */
typedef struct {
    uint64_t line;
    Buffer cell;
} FirstGap;

static double length_or_gap(Table *table, size_t column, FirstGap *gap) {
    const double length = table_cost(table, column, "length");
    if (!isnan(length) || gap->line) return length;
    gap->line = table->text.line_number;
    buffer_add_name(&gap->cell, table->cells[column]);
    return length;
}

static void read_plain_rows(Table *table, const size_t columns[MOST_CHOSEN], bool directed, FirstGap *gap,
                            EdgeWays *ways, Draft *draft) {
    while (next_chosen_row(table, columns)) {
        watch_unread_ways(table, ways);
        const Node tail = draft_node(draft, table_name(table, columns[TAIL], "first node"));
        const Node head = draft_node(draft, table_name(table, columns[HEAD], "second node"));
        const double length = columns[LENGTH] == NO_COLUMN ? 1 : length_or_gap(table, columns[LENGTH], gap);
        (directed ? draft_add_arc : draft_add_edge)(draft, tail, head, length);
    }
}

static void take_for_costs(const Table *table, const size_t columns[MOST_CHOSEN], const ReadOptions *options,
                           PairReading reading, Draft *draft) {
    if (reading == LIKELY_COSTS)
        complain("%s: taken for costs from customers to sites; give --from costs to confirm that, or --from edges for "
                 "a network",
                 table->text.input->name);
    add_cost_entries(&draft->two_way, draft);
    note_pair_doubts(table, columns, options, draft);
    fill_cost_gaps(table, options, draft);
    if (!options->coords.count) note_unused_weights(table, columns);
    note_site_columns(table, columns);
}

static void read_pairs(Table *table, const size_t columns[MOST_CHOSEN], const ReadOptions *options, EdgeWays *ways,
                       Draft *draft) {
    FirstGap gap = {0};
    read_plain_rows(table, columns, options->directed, &gap, ways, draft);
    const EdgeList *list = options->directed ? &draft->one_way : &draft->two_way;
    const bool judged = !options->format_stated && list->count;
    const EndCounts ends = judged ? count_ends(list, draft->names.count) : (EndCounts){0};
    const PairReading reading = judged && columns[LENGTH] != NO_COLUMN && !options->oneway
                                    ? judge_pairs(table, columns, list, ends, options->directed)
                                    : SURELY_NETWORK;
    if (reading >= LIKELY_COSTS && !options->directed) {
        take_for_costs(table, columns, options, reading, draft);
    } else {
        table->text.line_number = gap.line;
        if (gap.line) expect_amount(&table->text, buffer_name(&gap.cell), "length");
        assert(!gap.line);
        if (judged) warn_if_not_edges(table, reading, ends, draft);
        if (!options->directed && !options->oneway && !ways->unread_restricts)
            warn_if_arcs(table->text.input->name, draft);
    }
    buffer_free(&gap.cell);
}

void read_edges(Input *input, const ReadOptions *options, Draft *draft) {
    Table table = open_filled_table(input);
    size_t columns[MOST_CHOSEN] = {NO_COLUMN, NO_COLUMN, NO_COLUMN};
    const size_t oneway = oneway_option_column(&table, options);
    find_columns(&table, options, oneway, columns);
    EdgeWays ways = ways_open(&table, options, oneway, columns);
    if (ways.source == WAYS_ALIKE) {
        read_pairs(&table, columns, options, &ways, draft);
    } else {
        read_directed_rows(&table, columns, &ways, draft);
    }
    if (table.costs_read.times) draft->traits.unit = UNIT_SECONDS;
    if (draft->traits.kind != SPACE_NETWORK) memset(ways.seen.counts, 0, sizeof ways.seen.counts); /* no streets */
    note_unread_ways(&table, &ways, options->directed);
    if (draft->traits.kind == SPACE_NETWORK && !table.known)
        note_unread_column(&table, COLUMN_CAPACITY, columns, "an edge carries any load");
    table_close(&table);
}
