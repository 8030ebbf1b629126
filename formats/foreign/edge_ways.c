#include "formats/foreign/edge_ways.h"

#include <math.h>

/* osm4routing's columns for each traveller. */
static const char *const ACCESS_COLUMNS[PROFILES][2] = {[PROFILE_CAR] = {"carforward", "carbackward"},
                                                        [PROFILE_BIKE] = {"bikeforward", "bikebackward"},
                                                        [PROFILE_FOOT] = {"foot", "foot"}};

size_t oneway_option_column(Table *table, const ReadOptions *options) {
    if (!options->oneway) return NO_COLUMN;
    if (options->directed) die("--oneway and --directed both say which way the edges run; give one");
    return strcmp(options->oneway, "none") == 0 ? NO_COLUMN : table_column(table, name_from(options->oneway));
}

/* The column headed like the length's, with "reverse" before it. */
static size_t reverse_column(const Table *table, size_t length) {
    if (!table->headings || length == NO_COLUMN) return NO_COLUMN;
    for (size_t column = 0; column < table->width; column++)
        if (heads_length_back(table->headings[column], table->headings[length])) return column;
    return NO_COLUMN;
}

static EdgeWays by_access(const Table *table, const ReadOptions *options) {
    const char *const *keys = ACCESS_COLUMNS[options->traveller];
    const EdgeWays ways = {.source = WAYS_BY_ACCESS,
                           .forward = table_matching_column(table, keys[0]),
                           .backward = table_matching_column(table, keys[1])};
    if (ways.forward == NO_COLUMN || ways.backward == NO_COLUMN)
        table_die_listing(table, "there is no column for each direction of this --profile");
    return ways;
}

static EdgeWays find_source(const Table *table, const ReadOptions *options, size_t oneway, size_t length) {
    const Export *known = table->known;
    const bool has_access = known && known->kind == EXPORT_ACCESS;
    if (options->profile && (!has_access || options->oneway || options->directed))
        die("%s: --profile does not apply to the format \"edges\", but for osm4routing's columns of access",
            table->text.input->name);
    if (options->oneway)
        return (EdgeWays){.source = oneway == NO_COLUMN ? WAYS_ALIKE : WAYS_BY_CODE, .forward = oneway};
    const size_t reverse = reverse_column(table, length);
    if (reverse != NO_COLUMN) return (EdgeWays){.source = WAYS_BY_LENGTH, .backward = reverse};
    if (!known || options->directed) return (EdgeWays){.source = WAYS_ALIKE};
    if (has_access) return by_access(table, options);
    const size_t column = table_matching_column(table, known->ways);
    if (known->kind == EXPORT_ARCS) return (EdgeWays){.source = WAYS_BY_FLAG, .forward = column};
    return (EdgeWays){.source = column == NO_COLUMN ? WAYS_ALIKE : WAYS_BY_CODE, .forward = column};
}

/* Levels do not matter here, since the rows name their ends. */
static void find_other_columns(const Table *table, const size_t columns[MOST_CHOSEN], EdgeWays *ways) {
    for (size_t column = 0; table->headings && column < table->width && ways->other_count < MOST_WATCHED; column++) {
        const StreetColumn kind = street_column(table->headings[column], name_from(""), false);
        const bool is_read = column == columns[0] || column == columns[1] || column == columns[2] ||
                             (ways->source != WAYS_ALIKE && (column == ways->forward || column == ways->backward));
        const bool is_way_back = kind == STREET_WAY_BACK && ways->source != WAYS_BY_LENGTH && ways->unread == NO_COLUMN;
        if (is_read || !(is_way_back || kind == STREET_OPEN_IF || kind == STREET_CLOSED_IF)) continue;
        ways->others[ways->other_count++] = (WatchedColumn){column, kind};
    }
}

/* The first column that looks like directions or like the length back, or NO_COLUMN. */
static size_t find_unread_column(const Table *table, bool directed, size_t length) {
    for (size_t column = 0; table->headings && column < table->width; column++) {
        /* With --directed, a known export's own codes only repeat what its rows say. */
        const bool has_codes = is_oneway_heading(table->headings[column]) && !(table->known && directed);
        if (column != length && (has_codes || table_is_headed(table, column, COLUMN_REVERSE_LENGTH))) return column;
    }
    return NO_COLUMN;
}

EdgeWays ways_open(const Table *table, const ReadOptions *options, size_t oneway, const size_t columns[MOST_CHOSEN]) {
    EdgeWays ways = find_source(table, options, oneway, columns[2]);
    if (ways.source == WAYS_BY_CODE) ways.codes = oneway_column(table_heading(table, ways.forward));
    const bool is_unsaid = ways.source == WAYS_ALIKE && !options->oneway;
    ways.unread = is_unsaid ? find_unread_column(table, options->directed, columns[2]) : NO_COLUMN;
    const bool confirms_two_way = options->oneway && oneway == NO_COLUMN;
    if (ways.source != WAYS_BY_ACCESS && !confirms_two_way) find_other_columns(table, columns, &ways);
    return ways;
}

void watch_unread_ways(const Table *table, EdgeWays *ways) {
    for (const WatchedColumn *other = ways->others; other < ways->others + ways->other_count; other++)
        unread_see(&ways->seen, other->kind, table->headings[other->column], table_cell(table, other->column));
    if (ways->unread == NO_COLUMN || ways->unread_restricts) return;
    ways->unread_restricts = table_is_headed(table, ways->unread, COLUMN_REVERSE_LENGTH) ||
                             oneway_restricts(table->headings[ways->unread], table_cell(table, ways->unread));
}

void note_unread_ways(const Table *table, EdgeWays *ways, bool directed) {
    unread_finish(&ways->seen, table->text.input->name);
    if (ways->unread == NO_COLUMN || !(ways->unread_restricts || directed)) return;
    complain("%s: the column \"%.*s\" is not read, so every row runs %s; %s", table->text.input->name,
             NAME_ARGS(excerpt(table->headings[ways->unread])), directed ? "one way" : "both ways",
             table_is_headed(table, ways->unread, COLUMN_REVERSE_LENGTH)
                 ? "it counts if it is headed like the length, with reverse_ before it"
                 : "--oneway reads it");
}

/* NaN for a direction that is closed. */
static double open_length(Table *table, size_t column) {
    const Name cell = table_cell(table, column);
    if (!cell.length || *cell.text != '-' || means_no_route(cell)) return table_cost(table, column, "length");
    return table_number(table, column, "length") < 0 ? NAN : 0;
}

static bool is_open(const Table *table, size_t column) {
    const Name access = expect_name(&table->text, table_cell(table, column), "access");
    return !name_alike_among(access, "forbidden 0");
}

static Oneway ways_of_row(const Table *table, EdgeWays *ways) {
    const Name cell = table_cell(table, ways->forward);
    if (ways->source == WAYS_BY_CODE) return oneway_read(&ways->codes, &table->text, cell);
    if (ways->source == WAYS_BY_FLAG) return name_is(cell, "0") ? ONEWAY_BOTH : ONEWAY_FORWARD;
    return (Oneway)((is_open(table, ways->forward) ? ONEWAY_FORWARD : 0) |
                    (is_open(table, ways->backward) ? ONEWAY_BACKWARD : 0));
}

/* Either length is NaN where that direction is closed. */
static void add_row(Name tail, Name head, double forth, double back, Draft *draft) {
    if (isnan(forth) && isnan(back)) return;
    const Node a = draft_node(draft, tail), b = draft_node(draft, head);
    if (forth == back) draft_add_edge(draft, a, b, forth);
    if (forth != back && !isnan(forth)) draft_add_arc(draft, a, b, forth);
    if (forth != back && !isnan(back)) draft_add_arc(draft, b, a, back);
}

/* What the code N means is known only at the end, so its rows wait in a draft of their own. */
static void add_waiting_rows(const Draft *waiting, Draft *draft) {
    const EdgeList *list = &waiting->two_way;
    for (size_t i = 0; i < list->count; i++) {
        const Edge edge = list->edges[i];
        add_row(names_get(&waiting->names, edge.tail), names_get(&waiting->names, edge.head), edge.length, edge.length,
                draft);
    }
}

void read_directed_rows(Table *table, const size_t columns[MOST_CHOSEN], EdgeWays *ways, Draft *draft) {
    Draft waiting = {0};
    while (next_chosen_row(table, columns)) {
        watch_unread_ways(table, ways);
        const Name tail = table_name(table, columns[0], "first node"),
                   head = table_name(table, columns[1], "second node");
        if (ways->source == WAYS_BY_LENGTH) {
            const double forth = open_length(table, columns[2]);
            add_row(tail, head, forth, open_length(table, ways->backward), draft);
            continue;
        }
        const double length = columns[2] == NO_COLUMN ? 1 : table_amount(table, columns[2], "length");
        const Oneway oneway = ways_of_row(table, ways);
        if (oneway == ONEWAY_LETTER_N) add_row(tail, head, length, length, &waiting);
        add_row(tail, head, oneway & ONEWAY_FORWARD ? length : NAN, oneway & ONEWAY_BACKWARD ? length : NAN, draft);
    }
    if (oneway_settled(&ways->codes, ONEWAY_LETTER_N) == ONEWAY_BOTH) add_waiting_rows(&waiting, draft);
    oneway_note_doubt(&ways->codes, table->text.input->name);
    draft_free(&waiting);
    /* OSMnx gives a two-way street a row for each direction, unless it has put "from" and "to" beside u and v. */
    if (ways->source == WAYS_BY_CODE && table->known && !strcmp(table->known->program, "OSMnx") &&
        table_matching_column(table, "from") == NO_COLUMN)
        split_unequal_edges(draft);
}
