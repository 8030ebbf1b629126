/* The part of the world that a map shows, and its projection to pixels. North is up. */
#ifndef GM_DRAW_FRAME_H
#define GM_DRAW_FRAME_H

#include "libcommon/space/names.h"

/* Start with `geographic` set. */
typedef struct {
    bool geographic, has_points;
    double meridian; /* longitudes are taken within 180 degrees of this, so a map may straddle the date line */
    Point low, high; /* the bounding box of the included points */

    /* Set by frame_fit(). */
    Point size;  /* pixels */
    Point scale; /* pixels for each unit of x and y */
} Frame;

/* Ignores a point with a NaN coordinate. */
void frame_include(Frame *frame, Point point);
/* The x, moved by 360 degrees if that brings it nearer the meridian. */
double frame_unwrapped(const Frame *frame, double x);
/* Chooses a size and a scale that show every included point, with a margin. */
void frame_fit(Frame *frame, double least_height);
Point frame_pixel(const Frame *frame, Point point);
/* Draws nothing where the coordinates have no known unit. */
void frame_draw_scale(const Frame *frame, Buffer *out);

#endif
