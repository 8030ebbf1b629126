#include "formats/draw/chart.h"

#include "formats/draw/readable.h"
#include "formats/draw/svg.h"

#include <math.h>

enum { WIDTH = 860, HEIGHT = 540, LEFT = 110, RIGHT = 820, TOP = 84, BOTTOM = 470, INSET = 14 };
enum { MOST_TICKS_SHOWN = 10, LINE_HEIGHT = 16, LONGEST_LABEL = 28, ROOMY_MARKS = 60 };

/* An axis laid out. On a logarithmic one, low, high and step are powers of ten. */
typedef struct {
    Axis axis;
    double low, high, step;
    bool has_zero, has_infinity;
    double from, to; /* pixels */
} Ruler;

typedef struct {
    double least, most; /* of the positive, finite values */
    bool has_zero, has_infinity;
} Spread;

static void include(Spread *spread, double value) {
    spread->has_zero |= value <= 0;
    spread->has_infinity |= isinf(value) != 0;
    if (!(value > 0) || isinf(value)) return;
    spread->least = fmin(spread->least, value);
    spread->most = fmax(spread->most, value);
}

static Ruler ruler_for(Axis axis, Spread spread, double from, double to) {
    Ruler ruler = {.axis = axis, .from = from, .to = to};
    if (spread.most == 0) spread.least = spread.most = 1;
    if (axis.scale == SCALE_LOG) {
        const double low = floor(log10(spread.least)), high = fmax(ceil(log10(spread.most)), low + 1);
        ruler.step = ceil((high - low) / MOST_TICKS_SHOWN);
        ruler.has_zero = spread.has_zero;
        ruler.has_infinity = spread.has_infinity;
        ruler.low = low - ruler.step * spread.has_zero;
        ruler.high = low + ruler.step * (ceil((high - low) / ruler.step) + spread.has_infinity);
    } else if (axis.scale == SCALE_WHOLE) {
        ruler.low = floor(spread.least);
        ruler.high = fmax(ceil(spread.most), ruler.low + 1);
        ruler.step = round_step(fmax((ruler.high - ruler.low) / 6, 1));
    } else {
        ruler.step = round_step(fmax(spread.most, 1e-300) / 4);
        ruler.high = ceil(spread.most / ruler.step) * ruler.step;
    }
    return ruler;
}

static double pixel_at(const Ruler *ruler, double position) {
    const double share = (position - ruler->low) / (ruler->high - ruler->low);
    return ruler->from + fmin(fmax(share, 0), 1) * (ruler->to - ruler->from);
}

static double pixel_of(const Ruler *ruler, double value) {
    return pixel_at(ruler, ruler->axis.scale == SCALE_LOG ? log10(fmax(value, 0)) : value);
}

static double tick_value(const Ruler *ruler, double position) {
    if (ruler->axis.scale != SCALE_LOG) return position;
    if (ruler->has_zero && position == ruler->low) return 0;
    return ruler->has_infinity && position == ruler->high ? INFINITY : pow(10, position);
}

/* Long numbers get a letter, as in 2.5M. */
static void draw_tick_label(Buffer *out, Point at, const char *attributes, double value, const char *unit) {
    static const char *const letters[] = {"", "k", "M", "G", "T", "P"};
    size_t thousands = 0;
    if (isinf(value)) {
        svg_text(out, at, attributes, "infinite");
        return;
    }
    if (value >= 1e6 && value < 1e18) thousands = (size_t)(log10(value) / 3);
    svg_text(out, at, attributes, "%s%s%s", figure(value / pow(1000, (double)thousands), 7).text, letters[thousands],
             unit);
}

static void draw_ticks(Buffer *out, const Ruler *ruler, bool upright) {
    const double first = ruler->axis.scale == SCALE_WHOLE ? ceil(ruler->low / ruler->step) * ruler->step : ruler->low;
    const int last = (int)floor((ruler->high - first) / ruler->step + 1e-6);
    for (int tick = 0; tick <= last; tick++) {
        const double position = first + tick * ruler->step, at = pixel_at(ruler, position);
        svg_line(out, upright ? (Point){LEFT, at} : (Point){at, TOP},
                 upright ? (Point){RIGHT, at} : (Point){at, BOTTOM}, "#e4e7eb", 1);
        draw_tick_label(out, upright ? (Point){LEFT - 8, at + 4} : (Point){at, BOTTOM + 20},
                        upright ? TEXT_FAINT TEXT_END : TEXT_FAINT TEXT_MIDDLE, tick_value(ruler, position),
                        ruler->axis.unit);
    }
}

static void draw_frame(Buffer *out, const Chart *chart, const Ruler *x, const Ruler *y) {
    svg_text(out, (Point){LEFT, 38}, TEXT_TITLE, "%s", chart->title);
    svg_text(out, (Point){LEFT, 60}, TEXT_FAINT, "%s", chart->note);
    draw_ticks(out, x, false);
    draw_ticks(out, y, true);
    buffer_printf(out, "<path d='M%d %dV%dH%d' fill='none' stroke='" FAINT_INK "'/>\n", LEFT, TOP, BOTTOM, RIGHT);
    svg_text(out, (Point){(LEFT + RIGHT) / 2.0, BOTTOM + 48}, TEXT_MIDDLE, "%s", chart->x.title);
    svg_text(out, (Point){-(TOP + BOTTOM) / 2.0, 30}, TEXT_MIDDLE " transform='rotate(-90)'", "%s", chart->y.title);
}

static bool has_whisker(const Mark *mark) {
    return mark->reach > mark->at.y;
}

static void draw_lines(Buffer *out, const Chart *chart, const Point *places, const Ruler *y) {
    for (size_t i = 0, last = SIZE_MAX; i < chart->count; i++) {
        const Mark *mark = &chart->marks[i];
        const char *colour = PALETTE[mark->colour % COLOURS];
        if (has_whisker(mark)) {
            const Point end = {places[i].x, pixel_of(y, mark->reach)};
            svg_line(out, places[i], end, colour, 1.2);
            svg_line(out, (Point){end.x - 4, end.y}, (Point){end.x + 4, end.y}, colour, 1.2);
        }
        if (!mark->joined) continue;
        if (last != SIZE_MAX && chart->marks[last].colour == mark->colour)
            svg_line(out, places[last], places[i], colour, 2);
        last = i;
    }
}

typedef struct {
    double left, right, y;
} Strip;

static bool is_clear(Strip strip, const Strip *taken, size_t count) {
    if (strip.left < LEFT || strip.right > WIDTH || strip.y < TOP || strip.y > BOTTOM - 6) return false;
    for (size_t i = 0; i < count; i++)
        if (strip.left < taken[i].right && taken[i].left < strip.right && fabs(strip.y - taken[i].y) < LINE_HEIGHT - 3)
            return false;
    return true;
}

/* Beside the mark if there is room, and otherwise ever farther above or below it. */
static Strip place_label(Point mark, double width, const Strip *taken, size_t count) {
    enum { TRIES = 80, GAP = 9 };
    for (int try = 0; try < TRIES; try++) {
        const int rows = (try + 2) / 4 * (try / 2 % 2 ? -1 : 1);
        const double left = try % 2 ? mark.x - GAP - width : mark.x + GAP;
        const Strip strip = {left, left + width, mark.y + rows * LINE_HEIGHT};
        if (is_clear(strip, taken, count)) return strip;
    }
    return (Strip){mark.x + GAP, mark.x + GAP + width, mark.y};
}

static void draw_labels(Buffer *out, const Chart *chart, const Point *places, const Ruler *y) {
    Strip *taken = NEW(Strip, 3 * chart->count);
    size_t count = 0;
    for (size_t i = 0; i < chart->count; i++) {
        const Strip mark = {places[i].x - 6, places[i].x + 6, places[i].y};
        taken[count++] = mark;
        if (has_whisker(&chart->marks[i]))
            taken[count++] = (Strip){mark.left, mark.right, pixel_of(y, chart->marks[i].reach)};
    }
    for (size_t i = 0; i < chart->count; i++) {
        const Name label = text_fitted(chart->marks[i].label, LONGEST_LABEL);
        if (!label.length) continue;
        const Strip strip = place_label(places[i], LETTER_WIDTH * (double)text_width(label), taken, count);
        const bool before = strip.left < places[i].x;
        const Point anchor = {before ? strip.right : strip.left, strip.y};
        taken[count++] = strip;
        buffer_printf(out, "<g fill='%s'>", PALETTE[chart->marks[i].colour % COLOURS]);
        if (strip.y != places[i].y) svg_line(out, places[i], anchor, "#9aa5b1", 0.7);
        svg_text(out, (Point){anchor.x, anchor.y + 4}, before ? TEXT_END : "", "%.*s", NAME_ARGS(label));
        buffer_add_text(out, "</g>\n");
    }
    release(taken);
}

void chart_write(Buffer *out, const Chart *chart) {
    Spread across = {.least = INFINITY}, up = across;
    for (size_t i = 0; i < chart->count; i++) {
        include(&across, chart->marks[i].at.x);
        include(&up, chart->marks[i].at.y);
        include(&up, chart->marks[i].reach);
    }
    const Ruler x = ruler_for(chart->x, across, LEFT + INSET, RIGHT - INSET);
    const Ruler y = ruler_for(chart->y, up, chart->y.scale == SCALE_LOG ? BOTTOM - INSET : BOTTOM, TOP);
    Point *places = NEW(Point, chart->count);
    for (size_t i = 0; i < chart->count; i++)
        places[i] = (Point){pixel_of(&x, chart->marks[i].at.x), pixel_of(&y, chart->marks[i].at.y)};
    svg_begin(out, WIDTH, HEIGHT, chart->title);
    draw_frame(out, chart, &x, &y);
    draw_lines(out, chart, places, &y);
    draw_labels(out, chart, places, &y);
    for (size_t i = 0; i < chart->count; i++) {
        const char *colour = PALETTE[chart->marks[i].colour % COLOURS];
        svg_circle(out, places[i], chart->count > ROOMY_MARKS ? 2.2 : 4.5, chart->marks[i].hollow ? "#fff" : colour,
                   colour);
    }
    svg_end(out);
    release(places);
}
