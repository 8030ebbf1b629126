/* The point that stands for a polygon: its centroid if that is inside, and otherwise the middle of its widest stretch
 * at the centroid's height. Of several polygons, the largest counts. */
#ifndef GM_IO_OUTLINE_H
#define GM_IO_OUTLINE_H

#include "libcommon/space/traits.h"

#include <stddef.h>

typedef struct {
    Point from, to;
} OutlineSide;

/* Start from {0}. */
typedef struct {
    OutlineSide *sides; /* of the current polygon */
    size_t side_count, side_room;
    size_t ring_start; /* the first side of the current ring */
    double area;       /* of the current polygon, without its holes */
    Point moment;      /* its area times its centroid, measured from its first corner */
    bool has_point;    /* some polygon has ended */
    double best_area;  /* of the largest so far */
    Point best_point;
} Outline;

/* A ring may run either way round, and need not repeat its first corner. A polygon's first ring is its boundary, and
 * the others are holes. */
void outline_add_corner(Outline *outline, Point corner);
void outline_end_ring(Outline *outline);
void outline_end_polygon(Outline *outline);
/* Frees the outline. False, with `point` as it was, if there was no corner. */
bool outline_finish(Outline *outline, Point *point);

#endif
