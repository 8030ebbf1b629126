/* The rows' own columns and shapes, which gm-query --keep carries in a record. */
#ifndef GM_SHOW_KEPT_H
#define GM_SHOW_KEPT_H

#include "formats/records/record.h"

/* Each checks a field, which may be NULL, that runs beside `count` rows. */
bool check_kept_columns(const json_t *columns, const char *key, size_t count, char *error);
bool check_shapes(const json_t *shapes, const char *key, size_t count, char *error);

/* Appends a column's heading, with "_2" or the like after it if `taken` has it in either case, and adds it to those. */
void add_free_heading(Buffer *out, NameTable *taken, const char *heading);

void wkt_add_pair(Buffer *out, const char *before, Point point);

/* The rest take a GeoJSON geometry that has been checked. */

/* Appends its points, as an array of Point. */
void shape_add_points(Buffer *points, const json_t *shape);
/* As GeoJSON, with these points in place of its own. */
void shape_write_json(Buffer *out, const json_t *shape, const Point *points);
void shape_write_wkt(Buffer *out, const json_t *shape);

#endif
