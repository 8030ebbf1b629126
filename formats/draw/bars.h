/* A chart of labelled horizontal bars, as SVG. */
#ifndef GM_DRAW_BARS_H
#define GM_DRAW_BARS_H

#include "formats/draw/readable.h"

typedef struct {
    Name label, remark; /* before the bar, and after it; the remark may be empty */
    double value;       /* of either sign; one that is not finite has no bar */
    Figure figure;      /* the value as it is written */
    bool is_reference;  /* the one that the others are compared with */
} Bar;

typedef struct {
    const char *title, *note, *foot;
    const Bar *bars;
    size_t count;
} BarChart;

/* Of very many bars it draws the first and the last. */
void bars_write(Buffer *out, const BarChart *chart);

#endif
