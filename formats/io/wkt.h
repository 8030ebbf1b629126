/* Well-known text (OGC Simple Features), as the place of a row. PostGIS's prefix "SRID=4326;" may come first. */
#ifndef GM_IO_WKT_H
#define GM_IO_WKT_H

#include "libcommon/space/names.h"

typedef enum { WKT_NONE, WKT_POINT, WKT_POLYGON, WKT_LINE } WktKind;

/* Judged from the first word and the bracket after it. The MULTI forms count as the plain ones. */
WktKind wkt_kind(Name text);
/* The same, where a collection counts as a polygon if it has one, else as a line if it has one, and else as a point. */
WktKind wkt_leading_kind(Name text);
/* The number in the prefix, or 0. */
uint64_t wkt_srid(Name text);
/* Whether the first position has a Z that is not 0. */
bool wkt_has_height(Name text);
/* A point, or one inside a polygon. Z and M are dropped. Returns NULL, or what is wrong, worded to follow the text. */
const char *parse_wkt_point(Name text, Point *point);

#endif
