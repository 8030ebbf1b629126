/* A long table of costs: a row for each customer and site, perhaps with the customer's demand repeated on each. */
#include "formats/foreign/cost_doubts.h"
#include "formats/foreign/cost_gaps.h"

#include <math.h>

enum { CUSTOMER, SITE, COST, NAME_COLUMNS = 2 };

/* The demand given beside each name in one column. If that column holds the customers, no name has two. */
typedef struct {
    double *demands; /* by node; NaN until seen */
    size_t room;
    Node clashing;       /* the first name to have two demands */
    uint64_t clash_line; /* where it got the second; 0 if no name did */
} ColumnDemands;

typedef struct {
    Table table;
    size_t columns[MOST_CHOSEN], weight;
    size_t rival;        /* another column that could be the cost */
    bool guessed;        /* the choice of columns is uncertain, so it is reported */
    bool may_be_swapped; /* no heading tells customers from sites, so the demands decide */
    ColumnDemands demands_by[NAME_COLUMNS];
    Ignored ignored;
    EdgeList entries; /* a row each; the length is NaN where there is no route */
} Costs;

/* Whether a column already has a use. One with an empty heading is taken for row numbers, as pandas and R write. */
static bool is_taken(const Costs *costs, size_t column) {
    return table_is_unnamed(&costs->table, column) || column == costs->weight || column == costs->columns[CUSTOMER] ||
           column == costs->columns[SITE] || column == costs->columns[COST];
}

/* What the headings do not settle goes by position, if exactly enough columns are left. */
static void guess_columns(Costs *costs) {
    const Table *table = &costs->table;
    size_t *const columns = costs->columns, next = 0;
    columns[CUSTOMER] = table_usual_column(table, COLUMN_CUSTOMER);
    columns[SITE] = table_usual_column(table, COLUMN_SITE);
    columns[COST] = cost_column(table, costs->weight, true, &costs->rival);
    costs->may_be_swapped = columns[CUSTOMER] == NO_COLUMN && columns[SITE] == NO_COLUMN;
    if (costs->may_be_swapped && has_edge_columns(table)) {
        columns[CUSTOMER] = table_usual_column(table, COLUMN_TAIL);
        columns[SITE] = table_usual_column(table, COLUMN_HEAD);
    }
    const bool names_trips = has_edge_columns(table) && has_usual_column(table, COLUMN_TRIP_END);
    costs->guessed = (costs->may_be_swapped && table->headings && !names_trips) || costs->rival != NO_COLUMN;
    size_t spare = 0, unsettled = 0;
    for (size_t column = 0; column < table->width; column++) spare += !is_taken(costs, column);
    for (size_t role = 0; role < MOST_CHOSEN; role++) unsettled += columns[role] == NO_COLUMN;
    for (size_t role = 0; role < MOST_CHOSEN; role++) {
        if (columns[role] != NO_COLUMN) continue;
        if (spare != unsettled)
            table_die_listing(table, "cannot tell which columns to read; give --columns CUSTOMER,SITE,COST");
        while (is_taken(costs, next)) next++;
        columns[role] = next;
    }
}

/* A name may be that of a customer or a site, or a word in another column, such as "walk" under "mode". */
static bool is_row_ignored(Costs *costs) {
    const Table *table = &costs->table;
    bool found = false;
    for (size_t column = 0; costs->ignored.names.count && column < table->width; column++)
        if (column == costs->columns[CUSTOMER] || column == costs->columns[SITE] || holds_words(table, column))
            found |= is_ignored(&costs->ignored, table_cell(table, column));
    return found;
}

static void keep_demand(ColumnDemands *seen, Node node, double demand, uint64_t line) {
    size_t known = seen->room;
    RESERVE(seen->demands, seen->room, (size_t)node + 1);
    while (known < seen->room) seen->demands[known++] = NAN;
    if (isnan(seen->demands[node])) seen->demands[node] = demand;
    if (seen->demands[node] == demand || seen->clash_line) return;
    seen->clashing = node;
    seen->clash_line = line;
}

static void read_row(Costs *costs, Draft *draft) {
    Table *const table = &costs->table;
    Edge entry = {.tail = draft_node(draft, table_name(table, costs->columns[CUSTOMER], "customer"))};
    entry.head = draft_node(draft, table_name(table, costs->columns[SITE], "site"));
    entry.length = table_cost(table, costs->columns[COST], "cost");
    RESERVE(costs->entries.edges, costs->entries.room, costs->entries.count + 1);
    costs->entries.edges[costs->entries.count++] = entry;
    if (costs->weight == NO_COLUMN) return;
    const double demand = table_amount(table, costs->weight, "weight");
    keep_demand(&costs->demands_by[CUSTOMER], entry.tail, demand, table->text.line_number);
    if (costs->may_be_swapped) keep_demand(&costs->demands_by[SITE], entry.head, demand, table->text.line_number);
}

static void add_entries(Costs *costs, bool swapped, Draft *draft) {
    const ColumnDemands *customers = &costs->demands_by[swapped];
    if (customers->clash_line)
        die("%s:%llu: the customer \"%.*s\" had another weight before; are the columns in the order "
            "CUSTOMER,SITE,COST? --transpose exchanges the first two",
            costs->table.text.input->name, (unsigned long long)customers->clash_line,
            NAME_ARGS(node_excerpt(draft, customers->clashing)));
    for (size_t i = 0; i < costs->entries.count; i++) {
        Edge *entry = &costs->entries.edges[i];
        if (swapped) *entry = (Edge){entry->head, entry->tail, entry->length};
        if (customers->demands) draft_set_weight(draft, entry->tail, customers->demands[entry->tail]);
    }
    add_cost_entries(&costs->entries, draft);
}

void read_costs(Input *input, const ReadOptions *options, Draft *draft) {
    Costs costs = {.table = open_cost_table(geojson_as_table(input), options),
                   .rival = NO_COLUMN,
                   .ignored = ignored_open(options)};
    hide_ignored_columns(&costs.ignored, &costs.table);
    costs.weight = weight_column(&costs.table, options);
    if (!options->weight && !options->columns) costs.weight = take_demand_column(&costs.table, 0);
    if (options->columns) {
        chosen_columns(&costs.table, options->columns, MOST_CHOSEN, "CUSTOMER,SITE,COST", costs.columns);
    } else if (costs.table.known) {
        export_columns(&costs.table, "CUSTOMER,SITE,COST", costs.columns);
    } else {
        guess_columns(&costs);
    }
    costs.guessed |= !options->columns && spans_two_tables(&costs.table, costs.columns);
    if (options->transpose) {
        const size_t sites = costs.columns[CUSTOMER];
        costs.columns[CUSTOMER] = costs.columns[SITE];
        costs.columns[SITE] = sites;
        costs.may_be_swapped = false;
    }
    while (next_chosen_row(&costs.table, costs.columns))
        if (!is_row_ignored(&costs)) read_row(&costs, draft);
    ignored_close(&costs.ignored, &costs.table);
    const bool swapped =
        costs.may_be_swapped && costs.demands_by[CUSTOMER].clash_line && !costs.demands_by[SITE].clash_line;
    add_entries(&costs, swapped, draft);
    const size_t taken[] = {costs.columns[swapped], costs.columns[!swapped], costs.columns[COST]};
    if (costs.guessed || swapped) report_columns(&costs.table, taken, "CUSTOMER,SITE,COST", costs.rival);
    note_pair_doubts(&costs.table, taken, options, draft);
    fill_cost_gaps(&costs.table, options, draft);
    note_site_columns(&costs.table, costs.columns);
    if (costs.weight == NO_COLUMN) note_unused_weights(&costs.table, costs.columns);
    for (size_t role = 0; role < NAME_COLUMNS; role++) release(costs.demands_by[role].demands);
    table_close(&costs.table);
}

bool layer_lists_costs(Input *input, const ReadOptions *options) {
    const size_t size = input_peek_line(input);
    Text header = text_from(input_from_memory(input->name, input_bytes(input), size));
    header.input->has_geometry = header.warned_of_code_page = true;
    Table table = table_open(header);
    const bool is_export = table.known && table.known->kind <= EXPORT_COSTS_BY_PLACE;
    const bool names_trips = (has_usual_column(&table, COLUMN_CUSTOMER) && has_usual_column(&table, COLUMN_SITE)) ||
                             (has_edge_columns(&table) && has_usual_column(&table, COLUMN_TRIP_END));
    const bool is_for_map = options->speed || options->cost || options->oneway || options->id || options->round ||
                            !isnan(options->join) || (options->columns && !strchr(options->columns, ','));
    table_close(&table);
    if (is_export && !is_for_map) return true;
    if (is_export || names_trips)
        complain("%s: read the shapes, though the rows seem to be trips; for a table of costs, give --from costs",
                 input->name);
    return false;
}
