/* The columns of a table or a layer of streets that no option names, but that may change the network. */
#ifndef GM_FOREIGN_STREET_COLUMNS_H
#define GM_FOREIGN_STREET_COLUMNS_H

#include "formats/io/oneway.h"

typedef enum {
    STREET_OTHER,
    STREET_DIRECTION,   /* codes for --oneway */
    STREET_LENGTH_BACK, /* the chosen length's, as reverse_cost is beside cost */
    STREET_WAY_BACK,    /* some other cost or speed of the way back */
    STREET_OPEN_IF,     /* "no" closes the street */
    STREET_CLOSED_IF,   /* "yes" does */
    STREET_RULES,       /* Overture's access_restrictions */
    STREET_FIRST_LEVEL, /* of its first vertex, as F_ZLEV */
    STREET_LAST_LEVEL,
    STREET_LEVEL,    /* of all of it, or whether it is a bridge */
    STREET_REVERSED, /* OSMnx's mark of a table with a row for each direction */
    STREET_COLUMN_KINDS
} StreetColumn;

/* `length` is the heading of the chosen length, or empty. Speeds count only `by_time`. */
StreetColumn street_column(Name heading, Name length, bool by_time);
/* Whether `heading` is `length` with "reverse" before it. */
bool heads_length_back(Name heading, Name length);

/* Start from {0}. The first column of each kind that has been seen to matter, and in how many rows. */
typedef struct {
    Buffer headings[STREET_COLUMN_KINDS];
    uint64_t counts[STREET_COLUMN_KINDS];
} UnreadColumns;

void unread_count(UnreadColumns *unread, StreetColumn kind, Name heading);
/* Counts the cell if it is of a way back or of access, and would matter. */
void unread_see(UnreadColumns *unread, StreetColumn kind, Name heading, Name cell);
/* Points out those that unread_see() counted, and frees them all. */
void unread_finish(UnreadColumns *unread, const char *file);

/* The directions that Overture's rules, as JSON, leave open to all. `has_more` is set where some other rule denies
 * access, or the text is not understood. */
Oneway overture_directions(Name rules, bool *has_more);

#endif
