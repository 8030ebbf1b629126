/* Points, lines and polygons as well-known binary in hexadecimal, as PostGIS writes a geometry into a table. */
#ifndef GM_IO_WKB_H
#define GM_IO_WKB_H

#include "formats/io/wkt.h"

/* As their namesakes in wkt.h. */
WktKind wkb_kind(Name text);
uint64_t wkb_srid(Name text);
const char *parse_wkb_point(Name text, Point *point);
/* For the kind WKT_LINE: hands on each vertex, and NULL at the end of each line. False if it is broken or cut off. */
bool parse_wkb_lines(Name text, void (*add)(void *context, const Point *vertex), void *context);

#endif
