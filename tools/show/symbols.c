/* The symbols that the map and its legend share. */
#include "formats/draw/svg.h"
#include "tools/show/scene.h"

double dot_radius(const Symbols *symbols, double weight) {
    if (!symbols->weights_differ) return symbols->largest_radius;
    return fmax(symbols->largest_radius * sqrt(weight / symbols->heaviest), fmin(symbols->largest_radius / 3, 2.2));
}

/* A new site is a solid disc, a fixed one a hollow square, and a rival a triangle, so that they differ in print without
 * colour too. */
void draw_marker(Buffer *out, const Marker *marker, Point at, double radius) {
    const char *colour = PALETTE[marker->colour];
    if (marker->is_rival) {
        buffer_printf(out, "<path d='M%.1f %.1fl%.1f %.1fh-%.1fz' fill='" INK "' stroke='#fff' stroke-width='%.1f'/>\n",
                      at.x, at.y - 1.1 * radius, 1.1 * radius, 2 * radius, 2.2 * radius, fmax(radius / 7, 0.6));
    } else if (marker->fixed) {
        const double side = 1.6 * radius;
        buffer_printf(out, "<path d='M%.1f %.1fh%.1fv%.1fh-%.1fz' fill='#fff' stroke='%s' stroke-width='%.1f'/>\n",
                      at.x - side / 2, at.y - side / 2, side, side, side, colour, fmax(radius / 5, 1));
    } else {
        buffer_printf(out, "<circle cx='%.1f' cy='%.1f' r='%.1f' fill='%s' stroke='" INK "' stroke-width='%.1f'/>\n",
                      at.x, at.y, radius, colour, fmax(radius / 7, 0.8));
    }
    if (marker->letter)
        svg_text(out, (Point){at.x, at.y + 4.3},
                 marker->fixed ? TEXT_MIDDLE " font-size='12'" : TEXT_MIDDLE TEXT_BOLD " font-size='12' fill='#fff'",
                 "%c", marker->letter);
}

void draw_gauge(Buffer *out, Point at, double half_width, double share) {
    const double height = half_width / 2.5, x = at.x - half_width, y = at.y - height / 2;
    buffer_printf(out, "<path d='M%.1f %.1fh%.1fv%.1fH%.1fz' fill='#fff' stroke='" INK "' stroke-width='.7'/>", x, y,
                  2 * half_width, height, x);
    buffer_printf(out, "<path d='M%.1f %.1fh%.1fv%.1fH%.1fz'/>\n", x, y, 2 * half_width * share, height, x);
}

void draw_candidate(Buffer *out, Point at, double side) {
    const double half = side * 0.7;
    buffer_printf(out, "<path d='M%.1f %.1fl%.1f %.1f-%.1f %.1f-%.1f-%.1fz' fill='#fff' stroke='" INK "'/>\n", at.x,
                  at.y - half, half, half, half, half, half, half);
}

/* White first, to lift them off whatever is below. */
void draw_crosses(Buffer *out, const Dot *dots, size_t count, double arm) {
    for (int pass = 0; count && pass < 2; pass++) {
        buffer_printf(out, "<path stroke='%s' stroke-width='%.1f' d='", pass ? ALARM_COLOUR : "#fff",
                      arm * (pass ? 0.5 : 1));
        for (size_t i = 0; i < count; i++)
            buffer_printf(out, "M%.1f %.1fl%.1f %.1fm0-%.1fl-%.1f %.1f", dots[i].at.x - arm, dots[i].at.y - arm,
                          2 * arm, 2 * arm, 2 * arm, 2 * arm, 2 * arm);
        buffer_add_text(out, "'/>\n");
    }
}

void draw_ring(Buffer *out, Point at) {
    buffer_printf(out, "<circle cx='%.1f' cy='%.1f' r='9' fill='none' stroke='" ALARM_COLOUR "' stroke-width='2.5'/>\n",
                  at.x, at.y);
}
