/* What a column's heading says of it: the usual words for each kind of column, and the exports of other programs. */
#ifndef GM_IO_HEADINGS_H
#define GM_IO_HEADINGS_H

#include "libcommon/space/names.h"

#define NO_COLUMN SIZE_MAX

typedef enum {
    COLUMN_LONGITUDE,
    COLUMN_LATITUDE,
    COLUMN_X,
    COLUMN_Y,
    COLUMN_OTHER_LONGITUDE, /* these four count only where the four above are absent */
    COLUMN_OTHER_LATITUDE,
    COLUMN_OTHER_X,
    COLUMN_OTHER_Y,
    COLUMN_GEOMETRY,    /* both coordinates in one cell */
    COLUMN_NODE,        /* "node", "vertex": surely a node's name */
    COLUMN_LABEL,       /* "id", "name": the row's own name */
    COLUMN_OTHER_LABEL, /* the same, in the US Census and in other languages */
    COLUMN_DEMAND,
    COLUMN_TAIL,
    COLUMN_HEAD,
    COLUMN_LENGTH,
    COLUMN_CUSTOMER,
    COLUMN_SITE,

    /* The kinds from here on are no sign that a row is a header. */
    COLUMN_HINTS,
    COLUMN_ONEWAY = COLUMN_HINTS,
    COLUMN_TWO_WAY, /* the same codes, where yes means both ways */
    COLUMN_REVERSE_LENGTH,
    COLUMN_DRAWN_LENGTH,  /* of the line on the map */
    COLUMN_COST_WORD,     /* one word of a longer heading, as in "drive_time" */
    COLUMN_NOT_COST_WORD, /* and one that cancels it, as in "departure_time" */
    COLUMN_NETWORK_END,   /* a tail or a head that only a network has */
    COLUMN_TRIP_END,      /* one that a table of costs more often has */
    COLUMN_HEIGHT,
    COLUMN_CAPACITY,
    COLUMN_SITE_COST,
    COLUMN_REMARKS,
    COLUMN_SUM, /* these two label rows as well */
    COLUMN_STATISTIC,
    COLUMN_AMOUNT_WORD,   /* one word in the name of a matrix's row or column that seems to be no place */
    COLUMN_SUPPLIER_WORD, /* a word for places that serve, as in "Warehouse 3" */
    COLUMN_OUTLET_WORD,   /* for those that serve customers, but are served by warehouses */
    COLUMN_SERVED_WORD,   /* and for those that are served */
    COLUMN_KINDS
} ColumnKind;

/* How usual a heading is for that kind of column: 0 for the most usual, SIZE_MAX where it is not one. */
size_t heading_rank(Name heading, ColumnKind kind);
bool heading_is(Name heading, ColumnKind kind);
/* Whether it or any word of it is usual for that kind, as in "stop_lat", "DriveTime" or "Longitude WGS84". */
bool heading_has_word(Name heading, ColumnKind kind);
/* Whether it or any word of it matches one of the `keys` of heading_match(). */
bool heading_has_key(Name heading, const char *keys);
/* Whether a column of numbers with this heading holds weights. */
typedef enum { WEIGHTS_UNLIKELY, WEIGHTS_POSSIBLY, WEIGHTS_LIKELY, WEIGHTS_SURELY } WeightLikelihood;
WeightLikelihood weight_likelihood(Name heading);
/* The position of the first of the blank-separated `keys` that the heading matches, or SIZE_MAX. Keys are in lower
 * case, without accents or punctuation, and one * after the first letter matches any letters. */
size_t heading_match(Name heading, const char *keys);

/* The kinds before EXPORT_TRIPS are surely tables of costs. */
typedef enum {
    EXPORT_COSTS,          /* a row for each customer and site */
    EXPORT_COSTS_BY_PLACE, /* the same, where a name is one place and its trip to itself is left out */
    EXPORT_STACKED,        /* the same, made from the cells of a matrix and not by a router */
    EXPORT_TRIPS,          /* as a rule a table of costs, but a network could have these headings */
    EXPORT_EDGES,          /* a row for each street; `ways` is its column of direction codes, if any */
    EXPORT_ARCS,           /* a row for each direction, unless the column `ways` says 0 */
    EXPORT_ACCESS,         /* a row for each street, with columns for each traveller's access */
    EXPORT_PATHS,          /* a row for each step of a route: neither a network nor a table of costs */
} ExportKind;

/* Each text but the first is keys for heading_match(), the preferred first. */
typedef struct {
    const char *program;
    ExportKind kind;
    const char *tail, *head, *cost;
    const char *mark; /* a further column that tells it from other tables, or NULL */
    const char *ways;
} Export;

/* The first known export whose columns are all there, or NULL. */
const Export *find_export(const Name *headings, size_t count);
/* The first column to match the earliest key that any does, or NO_COLUMN. */
size_t matching_column(const Name *headings, size_t count, const char *keys);

#endif
