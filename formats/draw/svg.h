/* The pieces of an SVG picture. Lengths are in pixels, from the top left corner. */
#ifndef GM_DRAW_SVG_H
#define GM_DRAW_SVG_H

#include "libcommon/space/names.h"

#define INK "#1f2933"
#define FAINT_INK "#616e7c"
#define RULE_COLOUR "#cbd2d9"
#define ALARM_COLOUR "#e00020" /* the only red */

/* Attributes for svg_text(), which may be joined. */
#define TEXT_FAINT " fill='" FAINT_INK "'"
#define TEXT_MIDDLE " text-anchor='middle'"
#define TEXT_END " text-anchor='end'"
#define TEXT_BOLD " font-weight='bold'"
#define TEXT_HALO " stroke='#fff' stroke-width='3.5' paint-order='stroke'"

/* Pixels to allow for each character of plain text; most are narrower. */
#define LETTER_WIDTH 7.6

#define LINE_HEIGHT 17

enum { COLOURS = 11 };
extern const char *const PALETTE[COLOURS];
/* Whether two colours of the palette could be taken for each other at a glance. */
bool colours_are_alike(uint32_t a, uint32_t b);

/* Appends any bytes as visible text for XML or HTML: in an element, or in an attribute between double quotes. */
void buffer_add_escaped(Buffer *out, Name text);

void svg_begin(Buffer *out, double width, double height, const char *title);
void svg_end(Buffer *out);

/* `at` is on the baseline. */
void svg_text(Buffer *out, Point at, const char *attributes, const char *format, ...) PRINTF_LIKE(4, 5);
/* Large and bold, but small enough to fit `width` pixels. */
void svg_heading(Buffer *out, Point at, const char *text, double width);
/* Breaks the text into at most `most_lines` lines of `width` pixels, the last ending in an ellipsis if there is more.
 * Returns how many there are. */
int svg_paragraph(Buffer *out, Point at, const char *attributes, Name text, double width, int most_lines);
/* Small print, which may be empty, below `at`. Returns its height. */
double svg_foot(Buffer *out, Point at, const char *text, double width);
/* The tooltip of the group that has just been opened. */
void svg_tooltip(Buffer *out, Name text);
void svg_line(Buffer *out, Point from, Point to, const char *colour, double width);
/* Without a fill or a stroke, it takes that of its group. */
void svg_circle(Buffer *out, Point centre, double radius, const char *fill, const char *stroke);

/* The largest of 1, 2 or 5 times a power of ten that is not above a positive limit. */
double round_step(double limit);

#endif
