/* Shared by the formats that are tables. */
#ifndef GM_FOREIGN_COLUMNS_H
#define GM_FOREIGN_COLUMNS_H

#include "formats/foreign/reader.h"

/* The most columns that --columns can name. */
enum { MOST_CHOSEN = 3 };

/* Looks up the `fewest` to MOST_CHOSEN columns of --columns, and returns how many. `form` is for the message. */
size_t chosen_columns(Table *table, const char *list, size_t fewest, const char *form, size_t columns[MOST_CHOSEN]);
/* The column of --weight, or NO_COLUMN. */
size_t weight_column(Table *table, const ReadOptions *options);
/* The next row that has something in one of the chosen columns. The others belong to a longer table beside this. */
bool next_chosen_row(Table *table, const size_t columns[MOST_CHOSEN]);
/* The number of columns before the first that is empty and has no heading, beyond which another table stands. */
size_t first_table_width(const Table *table);
bool spans_two_tables(const Table *table, const size_t columns[MOST_CHOSEN]);
bool has_usual_column(const Table *table, ColumnKind kind);
/* Whether the headings name both ends of an edge. */
bool has_edge_columns(const Table *table);
bool holds_words(const Table *table, size_t column);
/* Whether a matrix's first cell is what people write above the customers' names. */
bool is_corner(Name cell);

/* The likeliest column of lengths or costs other than `skipped`, or NO_COLUMN. `rival` is set to another that could be,
 * or to NO_COLUMN. */
size_t cost_column(const Table *table, size_t skipped, bool of_trips, size_t *rival);
/* The ends and the cost of a known export, with a note if it has several costs. */
void export_columns(const Table *table, const char *roles, size_t columns[MOST_CHOSEN]);
/* The column headed "demand". No other is taken for weights without --weight, since "weight" may be the cost. */
size_t demand_column(const Table *table);
/* The same, and says that it was taken; but NO_COLUMN if it stands before the column `first`. */
size_t take_demand_column(const Table *table, size_t first);

/* Says which columns were guessed for the `roles`, as in "U,V,LENGTH". They end at the first NO_COLUMN. `rival` is
 * another that could have been the last of them, or NO_COLUMN. */
void report_columns(const Table *table, const size_t columns[MOST_CHOSEN], const char *roles, size_t rival);
/* Each says so if a column that is not among the `used` would change the problem: one of weights, one of that kind,
 * and one of the sites' capacities or costs. */
void note_unused_weights(const Table *table, const size_t used[MOST_CHOSEN]);
void note_unread_column(const Table *table, ColumnKind kind, const size_t used[MOST_CHOSEN], const char *meaning);
void note_site_columns(const Table *table, const size_t used[MOST_CHOSEN]);

/* The names of --ignore, and which of them a table has had. */
typedef struct {
    Words names;
    bool *met;
} Ignored;

Ignored ignored_open(const ReadOptions *options);
/* In any letter case. */
bool is_ignored(Ignored *ignored, Name name);
/* Blanks their headings, so that no guess takes those columns. */
void hide_ignored_columns(Ignored *ignored, Table *table);
/* Dies if some name was never met. */
void ignored_close(Ignored *ignored, const Table *table);

/* The shape of rows that each have two names. */
typedef struct {
    uint64_t rows, nodes;
    uint64_t tails, heads, both; /* different nodes in the first column, in the second, and in both */
    uint64_t loops;              /* nodes with a row for themselves */
    uint64_t costly_loops, gaps; /* rows from a node to itself that are not 0, and rows without a length */
} EndCounts;
typedef enum { SURELY_NETWORK, LIKELY_NETWORK, LIKELY_COSTS, SURELY_COSTS } PairReading;

EndCounts count_ends(const EdgeList *list, uint32_t node_count);
PairReading judge_pairs(const Table *table, const size_t columns[MOST_CHOSEN], const EdgeList *list, EndCounts ends,
                        bool directed);
/* Says so if the rows that were read as edges look like something else. */
void warn_if_not_edges(const Table *table, PairReading reading, EndCounts ends, const Draft *draft);
/* Says so if the draft's two-way edges look like one-way arcs, and would then make another network. */
void warn_if_arcs(const char *file, const Draft *draft);
/* For a source with a row for each direction: two-way edges whose way back has another length become arcs. */
void split_unequal_edges(Draft *draft);

/* Opens a table, and dies if it is empty. */
Table open_filled_table(Input *input);
/* The same, with the values of --no-route. */
Table open_cost_table(Input *input, const ReadOptions *options);

#endif
