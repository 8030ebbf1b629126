/* The rows of one file of customers or sites, each placed on a node. */
#ifndef GM_QUERY_ROWS_H
#define GM_QUERY_ROWS_H

#include "formats/gis/layer.h"
#include "tools/query/edge_index.h"
#include "tools/query/kept.h"

/* The rows of the first FILES files are places, which --attach adds. The excluded sites only point at places. A row
 * may repeat one of a later file. */
enum { CUSTOMERS, RIVALS, PLANNED, CANDIDATES, FIXED, FILES, EXCLUDED = FILES, ALL_FILES };

/* What --role says of a row of the candidates. */
typedef enum { AS_CANDIDATE, AS_REQUIRED, AS_RIVAL, AS_EXCLUDED, SITE_ROLES } SiteRole;

/* A customer's load, and a site's capacity, least load, cost and attraction. */
typedef enum { LOAD, CAPACITY, LEAST_LOAD, SITE_COST, ATTRACTION, AMOUNTS } Amount;

typedef struct Row Row;
struct Row {
    Node node;             /* with --attach, NO_NODE while its foot is inside an edge and the copy is not yet made */
    uint32_t number;       /* in its file, from 1 */
    uint32_t label, group; /* in `labels` and `groups` */
    uint32_t kept;         /* its number in kept_of() */
    SiteRole site_role;
    uint64_t line;
    size_t first_corner, end_corner; /* of its polygons, in `corners` */
    double weight;
    double amounts[AMOUNTS]; /* NAN where it has none */
    Point point;             /* NaN for a row that names its node; in the graph's system once the file is read */
    double snap;             /* the distance from its point to its node or foot; NAN for a row that names its node */
    Foot foot;               /* with --attach on a network, unless it names its node */
    const Row *repeated;     /* the site of another file that it lists again, or NULL */
    bool has_id;             /* its label is its own, and not its number */
    bool is_excluded;        /* --exclude has a row in the place of this candidate */
    bool is_bad;             /* it could not be placed */
};

/* The value of --load, --capacity, --min-load, --site-cost or --attraction. */
typedef struct {
    const char *text; /* NULL without the flag */
    double number;    /* NAN unless the text is one number for all sites */
    bool is_required; /* no other file can have the column, so this one must */
} AmountChoice;

/* What the user said of a file's columns. NULL where nothing was said. */
typedef struct {
    const char *columns, *id, *weight, *group, *role;
    bool needs_columns, needs_id;  /* no other file has what --columns or --id names, so this one must */
    AmountChoice amounts[AMOUNTS]; /* those that apply to this file */
} Choices;

/* What --keep asks for, and has gathered from all the files. */
typedef struct {
    NameTable wanted;
    bool *found; /* by wanted column: some file has it */
    bool all, polygons;
    Kept of_customers, of_sites;
} Keeping;

typedef struct ColumnUse ColumnUse;

/* Start with the first group of members set. */
typedef struct {
    const Space *space;
    size_t kind; /* its place among the files */
    uint8_t role;
    Keeping *keeping;
    Choices choices;
    double max_snap; /* NAN for the default */
    bool attach, skip_bad;
    const EdgeIndex *edges; /* with --attach on a network, unless no edge has coordinates */
    LayerChoice layer;
    const Crs *given_crs; /* by --crs */

    const char *file;
    Row *rows;
    size_t count, room;
    NameTable labels, groups;
    NameTable headings; /* as rows_column() has met them */
    ColumnUse *uses;    /* by heading */
    size_t use_room;
    Corners corners;
    Buffer weight_name; /* empty for none */
    bool has_labels, has_weights, has_amounts[AMOUNTS];
    bool has_money;                        /* its site costs seem to be money */
    bool took_columns, took_id, took_role; /* it has what those flags name */
    uint64_t faults;                       /* rows that could not be placed */
    PointIndex *own_index;                 /* of the nodes that have the role, where not all do */
    const PointIndex *distinct_index;      /* of one node at each place; NULL until it is needed */
    PointIndex *own_distinct_index;
    double usual_limit; /* the default --max-snap without --attach; NAN until it is needed */
    bool has_remote_faults, has_no_inhabited_node;

    /* What is known of the file's coordinates. */
    Crs crs;             /* as the file states it */
    bool has_layers;     /* it came through GDAL */
    bool is_reprojected; /* GDAL has already brought it into the graph's system */
    bool has_points;
    bool in_degrees;         /* it says that they are longitude and latitude */
    bool degrees_by_default; /* its format says so, but not every file keeps to that */
    bool off_earth;          /* some point cannot be degrees */
} Rows;

/* Reads a table, GeoJSON or a GIS file. Dies if any row cannot be placed, after naming the first few; or with
 * `skip_bad` names them all and drops them. */
void rows_read(Rows *rows, const char *path);
void rows_free(Rows *rows);

/* Opens a file, or a layer of one. */
Input *rows_open(Rows *rows, const char *path);
/* Each closes the input. */
void rows_from_table(Rows *rows, Input *input);
void rows_from_geojson(Rows *rows, Input *input);

/* Adds a row that is not yet placed. An empty label becomes its number. Valid until the next is added. */
Row *rows_add(Rows *rows, uint64_t line, Name label, Name group, double weight);
/* Adds a row of another file of sites, with its label. */
Row *rows_adopt(Rows *rows, const Rows *from, const Row *row);
/* Says what is wrong with a row, and counts it. */
void row_fault(Rows *rows, Row *row, const char *format, ...) PRINTF_LIKE(3, 4);
/* NO_NODE unless a node with the rows' role has that name. */
Node rows_find_node(const Rows *rows, Name name);
/* Fills an empty `hint` for a message, if some name in the graph looks the same. It looks at every name. */
void rows_hint_at_similar_name(const Rows *rows, Name name, Buffer *hint);
void row_place_by_name(Rows *rows, Row *row, Name name);
/* Keeps the row's point for rows_snap_points(). `in_degrees` where the file calls it a longitude and a latitude. */
void row_set_point(Rows *rows, Row *row, Point point, bool in_degrees);
/* The coordinate system that the file states. The first statement counts. */
void rows_state_crs(Rows *rows, Name stated);
/* Once the file is read: reprojects the rows that have points, and gives each to row_snap_to_node(). */
void rows_snap_points(Rows *rows);
void row_snap_to_node(Rows *rows, Row *row, Point point, bool in_degrees);
/* What follows a snap distance in a message, as in " m". */
const char *snap_unit(const Space *space);
/* A row that is farther than this from its node or road is remote. Only for a file that has points. */
double remote_distance(const Rows *rows);

/* From the value of --keep, which may be NULL. */
Keeping keeping_from(const char *list);
/* Once every file is read: dies if none had some column. */
void keeping_check(const Keeping *keeping, const Rows *customers);
void keeping_free(Keeping *keeping);

static inline Kept *kept_of(const Rows *rows) {
    return rows->role == ROLE_CUSTOMER ? &rows->keeping->of_customers : &rows->keeping->of_sites;
}

static inline bool keeps_polygons(const Rows *rows) {
    return rows->keeping->polygons && rows->role == ROLE_CUSTOMER;
}

/* Where this is true, a reader hands every cell of a row to row_take_cell(). */
bool rows_want_cells(const Rows *rows);
/* Adds the column if it is new. `number` is its place in a table, from 1, and otherwise 0. */
uint32_t rows_column(Rows *rows, Name heading, size_t number);
void row_take_cell(Rows *rows, Row *row, uint32_t column, Name cell, CellType type);
/* Once the file is read: dies without the column of --role, and points out an unread one that looks like it. */
void rows_check_roles(const Rows *rows);

/* With a list of the columns that the file has. */
_Noreturn void die_for_column(const Rows *rows, const char *flag, Name wanted);

/* The heading of the column to read that amount from, or NULL. */
static inline const char *amount_column(const Rows *rows, Amount amount) {
    return isnan(rows->choices.amounts[amount].number) ? rows->choices.amounts[amount].text : NULL;
}

/* As in "capacity". */
const char *amount_noun(Amount amount);

/* Its own coordinates, or those of the node that it names. */
static inline Point row_location(const Rows *rows, const Row *row) {
    return isnan(row->snap) ? space_point(rows->space, row->node) : row->point;
}

/* Points out a column of numbers in a file of sites, if it looks like capacities or costs and is not read. */
void note_unread_amount(const Rows *rows, Name heading);
/* Tells the user which column of weights was taken, unless its heading says as much. */
void note_weight_column(const Rows *rows, Name heading);
/* Tells the user that there are no weights, though that column has numbers. */
void note_no_weights(const Rows *rows, Name heading);
/* Reports the largest snap distance, if any row was snapped, and with --attach the rows that are remote. */
void report_snaps(const Rows *rows, bool legs_are_free);
/* Warns if a few rows lie far from all the others. */
void report_strays(const Rows *rows);
/* Recommends --attach where the rows have moved far enough to change an answer with that many sites. */
void recommend_attach(const Rows *files, uint32_t site_count);
/* Warns of the rows of each file that lie outside the network's largest component. */
void report_islands(const Rows *files);
/* Writes "program: file:line: row: message". */
void complain_of_row(const Rows *rows, const Row *row, const char *format, ...) PRINTF_LIKE(3, 4);

/* Whether the file is one line, as GeoJSON often is, so that a line's number would tell nothing. */
bool rows_share_a_line(const Rows *rows);

#endif
