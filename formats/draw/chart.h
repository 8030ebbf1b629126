/* A chart of marks against two axes, as SVG. */
#ifndef GM_DRAW_CHART_H
#define GM_DRAW_CHART_H

#include "libcommon/space/names.h"

typedef enum {
    SCALE_LINEAR, /* from zero */
    SCALE_WHOLE,  /* linear, over the range of the values, with ticks at whole numbers */
    SCALE_ADDED,  /* the same, with a plus before each */
    SCALE_LOG,    /* powers of ten, with a place below them for zero and one above for infinity */
} Scale;

typedef struct {
    const char *title, *unit; /* the unit follows each tick's number */
    Scale scale;
} Axis;

typedef struct {
    Point at;            /* not negative */
    double whisker_end;  /* a whisker runs from the mark to this y; NAN for none */
    Name label, tooltip; /* either may be empty */
    uint32_t colour;
    bool hollow;
    bool joined; /* by a line to the last joined mark, if that has the same colour */
} Mark;

/* A row of the list under a chart. */
typedef struct {
    Name heading, value, text;
} ChartRow;

typedef struct {
    const char *title, *note;
    Axis x, y;
    const Mark *marks;
    size_t count;
    const ChartRow *rows; /* the first names the columns */
    size_t row_count;
    const char *foot; /* may be NULL */
} Chart;

void chart_write(Buffer *out, const Chart *chart);

#endif
