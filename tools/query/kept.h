/* --keep: the rows' own columns and polygons, which pass through the solvers to gm-show. */
#ifndef GM_QUERY_KEPT_H
#define GM_QUERY_KEPT_H

#include "libcommon/space/names.h"

#include <jansson.h>

/* A table does not say which of its cells are numbers. */
typedef enum { CELL_UNTYPED, CELL_TEXT, CELL_NUMBER } CellType;

typedef struct {
    uint32_t *cells; /* by row: 1 + its index in `values`, or 0 where the row's file lacks the column */
    size_t count, room;
    bool has_text; /* some cell is text, or a number that gm would write otherwise, like 02134 */
} KeptColumn;

/* The columns of some files, whose rows share one numbering. Start from {0}. */
typedef struct {
    NameTable headings;
    KeptColumn *columns;
    size_t room;
    NameTable values; /* each starts with its CellType */
    uint32_t row_count;
    Buffer scratch;
} Kept;

/* Adds the column if it is new. */
uint32_t kept_column(Kept *kept, Name heading);
void kept_set(Kept *kept, uint32_t column, uint32_t row, Name text, CellType type);
/* Appends the key and an object of arrays to an open JSON object, unless those rows have no column. */
void kept_put(Buffer *out, const char *key, const Kept *kept, const uint32_t *rows, size_t count);
void kept_free(Kept *kept);

/* The corners of many polygons, in one array so that they can be reprojected together. Start from {0}. */
typedef struct {
    Point *points;
    uint8_t *starts; /* what begins at each corner: nothing, a ring or a polygon */
    size_t count, point_room, start_room;
} Corners;

/* Each adds the polygons of a geometry that has been found valid. */
void corners_add_wkt(Corners *corners, Name text);
void corners_add_geojson(Corners *corners, const json_t *geometry);
/* Appends those corners as a GeoJSON geometry; or null if there are none, or one is NaN. */
void corners_write(Buffer *out, const Corners *corners, size_t first, size_t end);
void corners_free(Corners *corners);

#endif
