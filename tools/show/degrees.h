/* Writes GeoJSON geometries in longitude and latitude. Starting GDAL is slow, so output is held back with gaps for
 * them, and the gaps are filled many at a time. */
#ifndef GM_SHOW_DEGREES_H
#define GM_SHOW_DEGREES_H

#include "formats/io/output.h"
#include "formats/records/record.h"
#include "tools/show/coverage.h"

typedef struct {
    size_t feature, at; /* where its feature starts in the pending output, and where it belongs */
    size_t point_count;
    json_t *shape; /* whose points they are, held until it is written; or NULL */
} GeometryGap;

typedef struct {
    char *crs; /* the graph's system; NULL where points are written as they are */
    bool in_degrees;
    Point *points;
    GeometryGap *gaps;
    size_t point_count, point_room, gap_count, gap_room;
} DegreeWriter;

/* Warns if the points will not be degrees. */
DegreeWriter degrees_open(const Space *space);
/* Ends the feature that starts at the offset `feature` of the pending output with a point or a line, now or later.
 * A line that crosses 180 degrees is cut there, and each further piece is a copy of the feature. */
void degrees_end_feature(DegreeWriter *writer, Output *output, size_t feature, const Point *points, size_t count);
/* The same with a geometry that check_shapes() has passed. */
void degrees_end_shape(DegreeWriter *writer, Output *output, size_t feature, const json_t *shape);
/* Moves the rings into the output's system at once, and cuts them at 180 degrees. */
void degrees_convert(const DegreeWriter *writer, Rings *rings);
/* Where a step of more than 180 degrees of longitude leaves the map. */
Point meridian_crossing(Point from, Point to);
/* In place of output_flow(). */
void degrees_flow(DegreeWriter *writer, Output *output);
/* Fills the remaining gaps. */
void degrees_close(DegreeWriter *writer, Output *output);

#endif
