/* Lines on a map, and the network that they make. */
#ifndef GM_FOREIGN_POLYLINES_H
#define GM_FOREIGN_POLYLINES_H

#include "formats/io/oneway.h"
#include "libcommon/space/draft.h"

/* One feature: one or more lines with the same attributes. */
typedef struct {
    double length;      /* of all its lines; NAN where it is to be measured */
    double length_back; /* NAN where it is the same */
    double speed;       /* in units of length a second, which makes the edges' lengths times; or NAN */
    Oneway oneway;
    float end_levels[2];  /* of its first and last vertex; NAN where they are not known */
    uint32_t storey;      /* 0 on the ground; otherwise a number that roads on one level share */
    uint64_t line_number; /* in its file */
    size_t points_end, nodes_end;
} PolylineRoad;

/* Start from {0}. The points and the roads may be changed until polylines_finish(). */
typedef struct {
    Point *points; /* of all lines, with NaN after each */
    size_t point_count, point_room;
    PolylineRoad *roads;
    size_t road_count, road_room;

    NameTable seen; /* each vertex's coordinates as bytes, numbered as its node is */
    float *levels;  /* by node, where some road has end levels: the first that was seen there */
    size_t level_room;
    Node *nodes; /* of all lines, with NO_NODE after each */
    size_t count, room;

    /* Found by polylines_finish(). */
    uint64_t parted;    /* ends that share a vertex with a line on another level, and were kept from it */
    uint64_t crossings; /* nodes where lines of different storeys each pass through */
} Polylines;

void polylines_add_vertex(Polylines *lines, Point point);
void polylines_end_line(Polylines *lines);
/* Whether no vertex has been added since the last road ended. */
bool polylines_road_is_empty(const Polylines *lines);
void polylines_end_road(Polylines *lines, PolylineRoad road);

/* A vertex that a road's source has, but its straight segments lack. */
typedef struct {
    uint64_t line_number; /* of the road */
    Point point;
} ArcMiddle;

/* Whether some line has a run of equal chords, as a circular arc has once GDAL has made it straight. */
bool polylines_may_have_arcs(const Polylines *lines);
/* Puts back those of the middles, which are in the roads' order, that some other line shares. */
void polylines_restore_middles(Polylines *lines, const ArcMiddle *middles, size_t count);

/* Adds the nodes and the edges, measured by the draft's metric, and frees the lines. Equal coordinates on one level are
 * one node, and nodes are named 1, 2, ... as they are first seen. Unless `join` is NaN, each vertex is also connected
 * to the nearest point of every other line within that distance, and a line's end to the line itself. */
void polylines_finish(Polylines *lines, double join, Draft *draft);

#endif
