/* Which way each row of an edge list runs. */
#ifndef GM_FOREIGN_EDGE_WAYS_H
#define GM_FOREIGN_EDGE_WAYS_H

#include "formats/foreign/columns.h"
#include "formats/foreign/street_columns.h"

typedef enum {
    WAYS_ALIKE,     /* every row both ways, or with --directed one way */
    WAYS_BY_CODE,   /* `forward` holds direction codes */
    WAYS_BY_FLAG,   /* one way, unless `forward` is a column and holds 0 */
    WAYS_BY_LENGTH, /* `backward` holds the length back, and a negative length closes its direction */
    WAYS_BY_ACCESS, /* `forward` and `backward` each say whether that direction is open */
} WaysSource;

enum { MOST_WATCHED = 8 };
typedef struct {
    size_t column;
    StreetColumn kind;
} WatchedColumn;

typedef struct {
    WaysSource source;
    size_t forward, backward;
    OnewayColumn codes;
    size_t unread;                      /* a column that looks like directions but is not used, or NO_COLUMN */
    bool unread_restricts;              /* so far, some row of it is not plainly two-way */
    WatchedColumn others[MOST_WATCHED]; /* unread, and like a way back or a rule of access */
    size_t other_count;
    UnreadColumns seen;
} EdgeWays;

/* NO_COLUMN without --oneway, and for --oneway none. */
size_t oneway_option_column(Table *table, const ReadOptions *options);
EdgeWays ways_open(const Table *table, const ReadOptions *options, size_t oneway, const size_t columns[MOST_CHOSEN]);
/* For any source but WAYS_ALIKE. A row that is closed both ways adds no nodes. */
void read_directed_rows(Table *table, const size_t columns[MOST_CHOSEN], EdgeWays *ways, Draft *draft);

/* Call the first for each row, and the second at the end. */
void watch_unread_ways(const Table *table, EdgeWays *ways);
void note_unread_ways(const Table *table, EdgeWays *ways, bool directed);

#endif
