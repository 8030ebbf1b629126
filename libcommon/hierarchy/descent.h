/* Distances from any number of sources to just the parts of the tree that a branch and bound asks for. Expanding a cell
 * gives a row of labels, with a lane for every source, to each of its own nodes, and a row of lower bounds to each cell
 * inside it. The caller sees only each row's price, which it computes. */
#ifndef GM_HIERARCHY_DESCENT_H
#define GM_HIERARCHY_DESCENT_H

#include "libcommon/base/pool.h"
#include "libcommon/hierarchy/upward.h"

/* The most cells in one call of descent_expand(). */
enum { MOST_CELLS_EXPANDED = 8 };

/* Some lanes of some rows. */
typedef struct {
    const uint32_t *labels;
    uint32_t count, width; /* rows, and lanes in each */
    uint32_t first_lane;
} RowSlice;

/* Adds the slice's share of each row's price to `prices`. Called from any thread. */
typedef void RowPricer(const void *context, RowSlice slice, double *prices);

typedef struct {
    uint32_t position;
    uint32_t parent; /* the row of the node's parent, or NO_NODE */
    uint32_t depth : 31;
    uint32_t is_cell : 1; /* the row bounds the whole subtree, which is not yet expanded */
    double price;
} DescentRow;

/* The sources of one vector's worth of lanes, with their share of every row. */
typedef struct {
    UpwardSearch upward;
    RowStore rows;
} LaneGroup;

/* How to compute a new row. */
typedef struct {
    const Shortcut *shortcuts;
    uint32_t count;
    uint32_t size; /* of its subtree */
} PlannedRow;

typedef struct {
    Pooled pooled;
    DescentRow *rows;
    size_t row_count, row_room;
    double work;

    /* The rest is private. */
    const Hierarchy *hierarchy;
    Run *run;
    size_t reserved;
    Direction direction;
    const Keyed *sources;
    uint32_t source_count, width, group_count;
    LaneGroup *groups;
    size_t group_room;
    RowPricer *pricer;
    const void *context;
    uint32_t *path, path_length; /* by depth: the rows of one node and its ancestors */
    size_t first_new;            /* the first row of the current expansion */
    PlannedRow *planned;
    uint32_t *paths; /* a copy of the path down to each cell being expanded, and then one for each task to use */
    uint32_t cell_count;
    size_t cell_ends[MOST_CELLS_EXPANDED]; /* where each cell's new rows end */
    double *prices;                        /* of the new rows, for each task */
    size_t planned_room, planned_shortcuts, paths_room, price_room;
} Descent;

/* The sources' keys are their positions, ascending, and each one's item is its index, which is its lane. Spare lanes
 * hold FIXED_POINT_MAX. The first rows are the components that hold a source, as cells of price 0. NULL where the
 * run's memory is too small. */
Descent *descent_begin(const Hierarchy *hierarchy, Run *run, const Keyed *sources, uint32_t count, Direction direction,
                       RowPricer *pricer, const void *context);
/* Appends the rows inside the cells that have these rows. False, and no row is added, where memory runs out. */
bool descent_expand(Descent *descent, const uint32_t *cells, uint32_t count);
void descent_end(Descent *descent);

#endif
