/* What in a table of costs may not mean what it was taken for. Each note names the option that settles it, and none
 * changes the draft. */
#ifndef GM_FOREIGN_COST_DOUBTS_H
#define GM_FOREIGN_COST_DOUBTS_H

#include "formats/foreign/columns.h"

typedef struct {
    uint64_t count;      /* of entries whose pair has another cost in another entry */
    const Edge *example; /* of those */
} RepeatedPairs;

RepeatedPairs find_repeated_pairs(const EdgeList *entries, uint32_t node_count);

/* Points out a cost such as 9999 that seems to stand for no route, and a place named like a failed formula. */
void note_odd_entries(const Table *table, const Draft *draft);
/* For rows of CUSTOMER, SITE and COST: the same, and repeated pairs, and sites that seem to be the customers. */
void note_pair_doubts(const Table *table, const size_t columns[MOST_CHOSEN], const ReadOptions *options,
                      const Draft *draft);
/* Says so if a matrix's rows seem to be the sites. `name_column` may be NO_COLUMN. */
void note_matrix_sides(const Table *table, size_t name_column, const Draft *draft);

/* A matrix's rows, or its columns, in order. */
typedef struct {
    Node *nodes;
    size_t count, room;
} NodeLines;

/* Points out the rows and columns that are unlike the rest, by their names or their values. */
void note_odd_lines(const char *file, const NodeLines *rows, const NodeLines *columns, bool transposed,
                    const Draft *draft);

#endif
