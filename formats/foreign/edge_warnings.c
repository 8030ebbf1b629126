/* Almost any table of three columns reads as an edge list. Once it is read, its shape can show that it was meant as
 * something else. These are only notes, since a network may have any of these shapes. */
#include "formats/foreign/columns.h"
#include "formats/io/number.h"

#include <math.h>

enum { FEWEST_ROWS = 4 }; /* a shorter table is too small to judge by its shape */

/* Whether each row has its own tail and few heads are also tails, as when the rows are NAME X Y. */
static bool ends_rarely_meet(EndCounts ends) {
    return ends.rows >= FEWEST_ROWS && ends.tails == ends.rows && 2 * ends.heads > ends.rows &&
           2 * ends.both < ends.heads;
}

/* Whether the first row could be the numbers of nodes and of edges. */
static bool starts_with_counts(const Draft *draft, const EdgeList *list) {
    uint64_t nodes = 0, edges = 0;
    return list->count >= FEWEST_ROWS && parse_count(names_get(&draft->names, list->edges[0].tail), &nodes) &&
           parse_count(names_get(&draft->names, list->edges[0].head), &edges) && edges == list->count - 1 &&
           nodes <= draft->names.count && nodes + 2 >= draft->names.count;
}

/* Whether the first row is two words that no other row has, while the other rows do meet. */
static bool first_edge_is_isolated(const Draft *draft, const EdgeList *list) {
    const Edge first = list->edges[0];
    for (const Edge *edge = list->edges + 1; edge < list->edges + list->count; edge++)
        if (MIN(edge->tail, edge->head) <= first.head) return false;
    return draft->names.count < 2 * list->count && first.head != first.tail &&
           !looks_numeric(names_get(&draft->names, first.tail));
}

void warn_if_not_edges(const Table *table, PairReading reading, EndCounts ends, const Draft *draft) {
    const EdgeList *list = draft->one_way.count ? &draft->one_way : &draft->two_way;
    const char *file = table->text.input->name;
    if (reading != SURELY_NETWORK) {
        complain("%s: taken for a network, where a trip may pass through other nodes; if it is a table of costs from "
                 "customers to sites, give --from costs",
                 file);
    } else if (table->width == 3 && table->counts_columns && !table->headings && ends_rarely_meet(ends)) {
        complain("%s: taken for edges, though few of them meet; if 0,1,2 heads a matrix, give --from matrix", file);
    } else if (table->width == 3 && table->profiles[1].numeric && !has_edge_columns(table) && ends_rarely_meet(ends)) {
        complain("%s: taken for edges, though few of them meet; if the rows are NAME X Y, give --from points", file);
    } else if (table->width == 2 && !table->headings && starts_with_counts(draft, list)) {
        complain("%s: took the first row for an edge; if it counts the nodes and edges, start it with #", file);
    } else if (!table->headings && first_edge_is_isolated(draft, list)) {
        complain(
            "%s: took the row that starts with \"%.*s\" for an edge; if it is a header or a title, start it with #",
            file, NAME_ARGS(excerpt(buffer_name(&table->first_cell))));
    }
}

/* Pairs of nodes, by the rows between them. Of parallel rows the shortest counts. */
typedef struct {
    uint64_t one_way, both_ways, unequal; /* the last are among those that have a row each way */
    const Edge *example;                  /* of the unequal */
} PairCensus;

/* The lengths between the current node and a higher one, from it and to it. NaN where there is no such row. */
typedef struct {
    double lengths[2];
} PairLengths;

/* `row` is the first of a node's rows to and from higher nodes, and `next` links them. Rows count from 1; 0 ends. */
static void count_pairs(const Edge *edges, const uint32_t *next, uint32_t row, PairLengths *pairs, PairCensus *census) {
    for (uint32_t at = row; at; at = next[at - 1]) {
        const Edge *edge = &edges[at - 1];
        double *const length = &pairs[MAX(edge->tail, edge->head)].lengths[edge->tail > edge->head];
        if (!(*length <= edge->length)) *length = edge->length;
    }
    for (uint32_t at = row; at; at = next[at - 1]) {
        const Edge *edge = &edges[at - 1];
        PairLengths *const pair = &pairs[MAX(edge->tail, edge->head)];
        const double forth = pair->lengths[0], back = pair->lengths[1];
        *pair = (PairLengths){{NAN, NAN}};
        census->one_way += !isnan(forth) != !isnan(back);
        if (isnan(forth) || isnan(back)) continue;
        census->both_ways++;
        if (forth != back && !census->unequal++) census->example = edge;
    }
}

static PairCensus take_census(const EdgeList *list, uint32_t node_count) {
    uint32_t *first = NEW_ZEROED(uint32_t, node_count), *next = NEW(uint32_t, list->count);
    for (uint32_t i = 0; i < list->count; i++) {
        const Edge *edge = &list->edges[i];
        if (edge->tail == edge->head) continue;
        next[i] = first[MIN(edge->tail, edge->head)];
        first[MIN(edge->tail, edge->head)] = i + 1;
    }
    PairLengths *pairs = NEW(PairLengths, node_count);
    for (Node node = 0; node < node_count; node++) pairs[node] = (PairLengths){{NAN, NAN}};
    PairCensus census = {0};
    for (Node node = 0; node < node_count; node++) count_pairs(list->edges, next, first[node], pairs, &census);
    RELEASE(pairs, next, first);
    return census;
}

void warn_if_arcs(const char *file, const Draft *draft) {
    static const char ADVICE[] = "give --directed for one-way rows, or --oneway none to confirm two-way ones";
    const PairCensus census = take_census(&draft->two_way, draft->names.count);
    if (census.example) {
        complain("%s: the way back has another length for %llu of the edges, as between \"%.*s\" and \"%.*s\", and the "
                 "shorter counts both ways; %s",
                 file, (unsigned long long)census.unequal, NAME_ARGS(node_excerpt(draft, census.example->tail)),
                 NAME_ARGS(node_excerpt(draft, census.example->head)), ADVICE);
    } else if (census.one_way && 2 * census.both_ways > census.one_way) {
        complain("%s: most rows have another for the way back, but the %llu without one run both ways too; %s", file,
                 (unsigned long long)census.one_way, ADVICE);
    }
}
