/* A table for people: columns that line up, each with one number of decimals. */
#ifndef GM_DRAW_COLUMNS_H
#define GM_DRAW_COLUMNS_H

#include "libcommon/space/names.h"

typedef struct {
    const char *heading;
    const char *unit; /* follows the heading; may be NULL */
    int digits;       /* of its numbers, for shared_decimals() */
    bool like_last;   /* its numbers share their decimals with those of the column before */
    bool ungrouped;   /* no commas between the thousands */
    bool sign;        /* a positive number has a plus */
    bool on_left;
} ColumnStyle;

typedef struct {
    size_t text;   /* its offset in `texts` */
    double number; /* NAN for a cell of text */
} ColumnCell;

/* Start with only the members up to `badges` set. Cells are added row by row. */
typedef struct {
    const ColumnStyle *styles;
    size_t count;
    bool as_html;
    const Name *badges; /* in HTML: by row, the markup of one more cell at its start; may be NULL */
    ColumnCell *cells;
    size_t cell_count, cell_room;
    Buffer texts; /* each ended by NUL */
} Columns;

void columns_add_name(Columns *columns, Name text);
void columns_add(Columns *columns, const char *text);
/* NAN leaves the cell empty. */
void columns_add_number(Columns *columns, double number);
/* Appends the headings and the rows, and frees the cells. A column with nothing under its heading is left out. */
void columns_finish(Columns *columns, Buffer *out);

#endif
