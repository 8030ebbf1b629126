/* A long table of costs: a row for each customer and site, perhaps with the customer's demand repeated on each. */
#include "formats/foreign/columns.h"

#include <math.h>

enum { CUSTOMER, SITE, COST, SIDES = 2 };

/* Only this heading is taken for weights unasked: "weight" may as well be the cost. */
static size_t demand_column(const Table *table) {
    for (size_t column = 0; table->headings && column < table->width; column++)
        if (heading_rank(table->headings[column], COLUMN_DEMAND) == 0) return column;
    return NO_COLUMN;
}

Fit detect_costs(const Sample *sample) {
    const Table *table = sample->table;
    const bool has_customer = has_usual_column(table, COLUMN_CUSTOMER), has_site = has_usual_column(table, COLUMN_SITE);
    if (has_customer && has_site) return FITS_SURELY;
    if (sample->options->columns && sample->options->weight) return FITS_LIKELY;
    if (has_edge_columns(table) || !has_usual_column(table, COLUMN_LENGTH)) return FITS_NOT;
    return has_customer || has_site || demand_column(table) != NO_COLUMN ? FITS_LIKELY : FITS_NOT;
}

/* One of the two columns of names, in case it holds the customers. */
typedef struct {
    double *demands; /* by node; NaN until seen */
    size_t room;
    Node clashing; /* the first to have two demands */
    uint64_t clash_line;
} Side;

typedef struct {
    Table table;
    size_t columns[MOST_CHOSEN], weight;
    bool guessed, either_way; /* nothing but the demands may tell customers from sites */
    Side sides[SIDES];
    EdgeList entries; /* NaN for an empty cell */
} Costs;

/* A column without a heading is some program's row numbers. */
static bool is_taken(const Costs *costs, size_t column) {
    const Name *headings = costs->table.headings;
    return (headings && !headings[column].length) || column == costs->weight || column == costs->columns[CUSTOMER] ||
           column == costs->columns[SITE] || column == costs->columns[COST];
}

/* What the headings do not settle goes by position, if exactly enough columns are left. */
static void guess_columns(Costs *costs) {
    const Table *table = &costs->table;
    size_t *const columns = costs->columns, next = 0;
    if (costs->weight == NO_COLUMN) costs->weight = demand_column(table);
    columns[CUSTOMER] = table_usual_column(table, COLUMN_CUSTOMER);
    columns[SITE] = table_usual_column(table, COLUMN_SITE);
    columns[COST] = table_usual_column(table, COLUMN_LENGTH);
    if (columns[COST] == costs->weight) columns[COST] = NO_COLUMN;
    costs->either_way = columns[CUSTOMER] == NO_COLUMN && columns[SITE] == NO_COLUMN;
    if (costs->either_way && has_edge_columns(table)) {
        columns[CUSTOMER] = table_usual_column(table, COLUMN_TAIL);
        columns[SITE] = table_usual_column(table, COLUMN_HEAD);
    }
    const size_t lengths = count_usual_columns(table, COLUMN_LENGTH) -
                           (costs->weight != NO_COLUMN && table_is_headed(table, costs->weight, COLUMN_LENGTH));
    costs->guessed = (costs->either_way && table->headings) || lengths > 1;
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

static void note_demand(Side *side, Node node, double demand, uint64_t line) {
    size_t known = side->room;
    RESERVE(side->demands, side->room, (size_t)node + 1);
    while (known < side->room) side->demands[known++] = NAN;
    if (isnan(side->demands[node])) side->demands[node] = demand;
    if (side->demands[node] == demand || side->clash_line) return;
    side->clashing = node;
    side->clash_line = line;
}

static void read_row(Costs *costs, Draft *draft) {
    Table *const table = &costs->table;
    Edge entry = {.tail = draft_node(draft, table_name(table, costs->columns[CUSTOMER], "customer"))};
    entry.head = draft_node(draft, table_name(table, costs->columns[SITE], "site"));
    const size_t cost = costs->columns[COST];
    entry.length = cost < table->cell_count && !table->cells[cost].length ? NAN : table_amount(table, cost, "cost");
    RESERVE(costs->entries.edges, costs->entries.room, costs->entries.count + 1);
    costs->entries.edges[costs->entries.count++] = entry;
    if (costs->weight == NO_COLUMN) return;
    const double demand = table_amount(table, costs->weight, "weight");
    note_demand(&costs->sides[CUSTOMER], entry.tail, demand, table->text.line_number);
    if (costs->either_way) note_demand(&costs->sides[SITE], entry.head, demand, table->text.line_number);
}

static void add_entries(const Costs *costs, bool swapped, Draft *draft) {
    const Side *customers = &costs->sides[swapped];
    if (customers->clash_line)
        die("%s:%llu: the customer \"%.*s\" had another weight before; are the columns in the order "
            "CUSTOMER,SITE,COST?",
            costs->table.text.input->name, (unsigned long long)customers->clash_line,
            NAME_ARGS(excerpt(names_get(&draft->names, customers->clashing))));
    for (size_t i = 0; i < costs->entries.count; i++) {
        const Edge entry = costs->entries.edges[i];
        const Node customer = swapped ? entry.head : entry.tail, site = swapped ? entry.tail : entry.head;
        draft_add_role(draft, customer, ROLE_CUSTOMER);
        draft_add_role(draft, site, ROLE_SITE);
        if (!isnan(entry.length)) draft_add_arc(draft, customer, site, entry.length);
        if (customers->demands) draft_set_weight(draft, customer, customers->demands[customer]);
    }
}

void read_costs(Input *input, const ReadOptions *options, Draft *draft) {
    Costs costs = {.table = open_filled_table(input)};
    draft->traits.kind = SPACE_COSTS;
    costs.weight = weight_column(&costs.table, options);
    if (options->columns) {
        chosen_columns(&costs.table, options->columns, MOST_CHOSEN, "CUSTOMER,SITE,COST", costs.columns);
    } else {
        guess_columns(&costs);
    }
    while (table_next_row(&costs.table)) read_row(&costs, draft);
    const bool swapped = costs.either_way && costs.sides[CUSTOMER].clash_line && !costs.sides[SITE].clash_line;
    add_entries(&costs, swapped, draft);
    if (costs.guessed || swapped)
        report_columns(&costs.table, (size_t[]){costs.columns[swapped], costs.columns[!swapped], costs.columns[COST]},
                       "CUSTOMER,SITE,COST");
    if (!options->weight && costs.weight != NO_COLUMN)
        complain("%s: took the column \"demand\" as the customers' weights", input->name);
    if (costs.weight == NO_COLUMN) note_unused_weights(&costs.table, costs.columns);
    for (size_t side = 0; side < SIDES; side++) release(costs.sides[side].demands);
    release(costs.entries.edges);
    table_close(&costs.table);
}
