#include "formats/draw/svg.h"

#include "formats/draw/readable.h"

#include <math.h>
#include <stdio.h>

/* Dark enough to carry white figures. The first few also differ to colour-blind eyes. */
const char *const PALETTE[COLOURS] = {"#1769aa", "#d9590b", "#0f8f6b", "#b8438f", "#b8860b", "#5e48b5",
                                      "#1596b8", "#66901a", "#84522f", "#e0679a", "#3d566e"};

bool colours_are_alike(uint32_t a, uint32_t b) {
    static const char hues[COLOURS + 1] = "bogpobbgopb"; /* blue, orange, green, pink */
    return hues[a] == hues[b];
}

void svg_begin(Buffer *out, double width, double height, const char *title) {
    buffer_printf(out,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width='%.0f' height='%.0f' viewBox='0 0 %.0f %.0f' "
                  "font-family='Helvetica,Arial,sans-serif' font-size='13' fill='" INK "' "
                  "stroke-linecap='round' stroke-linejoin='round'>\n",
                  width, height, width, height);
    svg_tooltip(out, name_from(title));
    buffer_add_text(out, "\n<rect width='100%' height='100%' fill='#fff'/>\n");
}

void svg_heading(Buffer *out, Point at, const char *text, double width) {
    char attributes[64];
    const double full_size = 19, full_width = 1.6 * LETTER_WIDTH * (double)text_width(name_from(text));
    const double size = full_width > width ? full_size * width / full_width : full_size;
    snprintf(attributes, sizeof attributes, " font-size='%.3g'" TEXT_BOLD, size);
    svg_text(out, at, attributes, "%s", text);
}

void svg_end(Buffer *out) {
    buffer_add_text(out, "</svg>\n");
}

void buffer_add_escaped(Buffer *out, Name text) {
    Buffer visible = {0};
    buffer_add_visible(&visible, text);
    for (const char *c = buffer_text(&visible); *c; c++) {
        switch (*c) {
        case '<': buffer_add_text(out, "&lt;"); break;
        case '>': buffer_add_text(out, "&gt;"); break;
        case '&': buffer_add_text(out, "&amp;"); break;
        case '"': buffer_add_text(out, "&quot;"); break;
        default: buffer_add_char(out, *c);
        }
    }
    buffer_free(&visible);
}

void svg_text(Buffer *out, Point at, const char *attributes, const char *format, ...) {
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_message(text, format, arguments);
    va_end(arguments);
    buffer_printf(out, "<text x='%.1f' y='%.1f'%s>", at.x, at.y, attributes);
    buffer_add_escaped(out, name_from(text));
    buffer_add_text(out, "</text>\n");
}

int svg_paragraph(Buffer *out, Point at, const char *attributes, Name text, double width, int most_lines) {
    const size_t columns = (size_t)fmax(width / LETTER_WIDTH, 4);
    Buffer visible = {0};
    buffer_add_visible(&visible, text);
    Name rest = name_from(buffer_text(&visible));
    int lines = 0;
    do {
        const bool cut = lines + 1 == most_lines && text_width(rest) > columns;
        const Name line = cut ? text_fitted(rest, columns - 1) : text_take_line(&rest, columns);
        svg_text(out, (Point){at.x, at.y + lines * LINE_HEIGHT}, attributes, "%.*s%s", NAME_ARGS(line),
                 cut ? "\u2026" : "");
    } while (++lines < most_lines && rest.length);
    buffer_free(&visible);
    return lines;
}

double svg_foot(Buffer *out, Point at, const char *text, double width) {
    enum { MOST_LINES = 6 };
    if (!*text) return 0;
    return LINE_HEIGHT * svg_paragraph(out, (Point){at.x, at.y + LINE_HEIGHT - 4}, TEXT_FAINT " font-size='11'",
                                       name_from(text), width * 13 / 11, MOST_LINES);
}

void svg_tooltip(Buffer *out, Name text) {
    buffer_add_text(out, "<title>");
    buffer_add_escaped(out, text);
    buffer_add_text(out, "</title>");
}

void svg_line(Buffer *out, Point from, Point to, const char *colour, double width) {
    buffer_printf(out, "<path d='M%.1f %.1fL%.1f %.1f' stroke='%s' stroke-width='%g'/>\n", from.x, from.y, to.x, to.y,
                  colour, width);
}

void svg_circle(Buffer *out, Point centre, double radius, const char *fill, const char *stroke) {
    buffer_printf(out, "<circle cx='%.1f' cy='%.1f' r='%.1f'", centre.x, centre.y, radius);
    if (fill) buffer_printf(out, " fill='%s'", fill);
    if (stroke) buffer_printf(out, " stroke='%s'", stroke);
    buffer_add_text(out, "/>\n");
}

double round_step(double limit) {
    const double power = pow(10, floor(log10(limit)));
    return power * (limit >= 5 * power ? 5 : limit >= 2 * power ? 2 : 1);
}
