/* Shared by a table of points and the tables of --coords. */
#ifndef GM_FOREIGN_POINTS_H
#define GM_FOREIGN_POINTS_H

#include "formats/foreign/columns.h"

typedef struct {
    size_t name, weight;
    PointColumns point;
} NodeColumns;

/* Finds the name and the point, in the columns of `list` if that is not NULL. */
NodeColumns find_node_columns(Table *table, const char *list, size_t weight);
/* Dies unless degrees are on Earth. */
Point row_point(Table *table, PointColumns columns);
/* The metric of the points that were read from those columns, with a note if it is in doubt and no system is stated.
 * NaN stands for no point. */
Metric judge_metric(const Table *table, PointColumns columns, const Point *points, size_t count, bool system_stated);

/* As read_points(), for a layer made from GeoJSON, whose system is the caller's to apply. Without --id the points get
 * these names if there is one for each, and otherwise numbers. */
void read_feature_points(Input *input, const ReadOptions *options, const NameTable *names, Draft *draft);
/* Says so if a few points lie far from all the others, in a draft of points. */
void note_stray_points(const char *file, const Draft *draft);

#endif
