/* The best centre inside one edge, from the rows of its two ends. */
#ifndef GM_RADIUS_EDGE_H
#define GM_RADIUS_EDGE_H

#include "libcommon/radius/siting.h"

typedef struct {
    Node node;
    const double *row;
    double cost;
} End;

typedef struct {
    End from, to;
    double length;
} Span;

/* Puts the ends in the order of their names. */
Span span_between(const Space *space, End one, End other, double length);

/* The row of the point `offset` along the edge. */
void span_row(const Span *span, uint32_t count, double offset, double *row);

/* With a fixed radius: the point that puts a customer on the rim or, where rounding leaves that customer a hair
 * outside, a hair from it. NO_CENTRE where it is not inside the edge. */
Centre best_at_corner(const Objective *objective, const Span *span, double offset, double *row);

/* The best point inside the edge, if it beats both ends and `to_beat`. Otherwise any point of it, or NO_CENTRE. */
Centre best_inside(const Objective *objective, const Span *span, double to_beat, const Scratch *scratch);

#endif
