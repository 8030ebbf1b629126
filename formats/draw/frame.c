/* Longitude and latitude are drawn on an equirectangular projection that is true at the map's middle. */
#include "formats/draw/frame.h"

#include "formats/draw/readable.h"
#include "formats/draw/svg.h"
#include "libcommon/space/metric.h"

#include <assert.h>

/* Of a map, in pixels. */
enum { LONGEST_SIDE = 900, SHORTEST_SIDE = 420, MARGIN = 36 };
static const double RADIANS = M_PI / 180;

double frame_unwrapped(const Frame *frame, double x) {
    return frame->geographic && fabs(x - frame->meridian) > 180 ? x - copysign(360, x - frame->meridian) : x;
}

void frame_include(Frame *frame, Point point) {
    if (isnan(point.x + point.y)) return;
    if (!frame->has_points) {
        frame->has_points = true;
        frame->meridian = point.x;
        frame->low = frame->high = point;
    }
    const double x = frame_unwrapped(frame, point.x);
    frame->low = (Point){fmin(frame->low.x, x), fmin(frame->low.y, point.y)};
    frame->high = (Point){fmax(frame->high.x, x), fmax(frame->high.y, point.y)};
}

static Point middle_of(const Frame *frame) {
    return (Point){(frame->low.x + frame->high.x) / 2, (frame->low.y + frame->high.y) / 2};
}

void frame_fit(Frame *frame, double least_height) {
    const double squeeze = frame->geographic ? fmax(cos(middle_of(frame).y * RADIANS), 0.01) : 1;
    const double width = (frame->high.x - frame->low.x) * squeeze, height = frame->high.y - frame->low.y;
    const double extent = fmax(width, height), lone_point_extent = frame->geographic ? 0.01 : 10;
    const double scale = (LONGEST_SIDE - 2 * MARGIN) / (extent > 1e-200 ? extent : lone_point_extent);
    frame->scale = (Point){scale * squeeze, scale};
    frame->size = (Point){round(fmax(width * scale + 2 * MARGIN, SHORTEST_SIDE)),
                          round(fmax(height * scale + 2 * MARGIN, fmax(least_height, SHORTEST_SIDE)))};
}

Point frame_pixel(const Frame *frame, Point point) {
    assert(frame->size.x > 0); /* frame_fit() has run */
    const Point middle = middle_of(frame);
    return (Point){frame->size.x / 2 + (frame_unwrapped(frame, point.x) - middle.x) * frame->scale.x,
                   frame->size.y / 2 - (point.y - middle.y) * frame->scale.y};
}

void frame_draw_scale(const Frame *frame, Buffer *out) {
    enum { INSET = 16 };
    static const double LONGEST_BAR = 160;
    if (!frame->geographic) return;
    const double metres_a_pixel = EARTH_RADIUS_METRES * RADIANS / frame->scale.y;
    const double metres = round_step(LONGEST_BAR * metres_a_pixel), y = frame->size.y - (double)INSET / 2.0;
    buffer_printf(out, "<rect x='%d' y='%.0f' width='%.0f' height='24' rx='3' fill='#fff' opacity='.85'/>\n", INSET - 6,
                  y - 19, metres / metres_a_pixel + 12);
    buffer_printf(out, "<path d='M%d %.0fv5h%.1fv-5' fill='none' stroke='" INK "'/>\n", INSET, y - 5,
                  metres / metres_a_pixel);
    svg_text(out, (Point){(double)INSET + metres / metres_a_pixel / 2, y - 6}, TEXT_MIDDLE, "%s %s",
             amount_figure(metres < 1000 ? metres : metres / 1000).text, metres < 1000 ? "m" : "km");
}
