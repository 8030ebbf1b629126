#include "formats/draw/chart.h"

#include "formats/draw/readable.h"
#include "formats/draw/svg.h"

#include <assert.h>
#include <math.h>

/* In pixels: the picture, the edges of the plot, and the margin that keeps marks off those edges. */
enum { WIDTH = 860, HEIGHT = 540, LEFT = 110, RIGHT = 820, TOP = 84, BOTTOM = 470, INSET = 14 };
enum {
    LONGEST_LABEL = 28,    /* characters */
    MOST_LARGE_MARKS = 60, /* a chart with more marks draws them small */
};
static const double MOST_TICKS_SHOWN = 10; /* on a logarithmic axis */

/* An axis with its range and the step between ticks. On a logarithmic one, these are exponents of ten. */
typedef struct {
    Axis axis;
    double low, high, step;
    bool has_zero, has_infinity;
    double from, to; /* the pixels at which `low` and `high` lie */
} AxisLayout;

typedef struct {
    double least, most; /* of the positive, finite values */
    bool has_zero, has_infinity;
} ValueRange;

static void include(ValueRange *range, double value) {
    range->has_zero |= value <= 0;
    range->has_infinity |= isinf(value) != 0;
    if (!(value > 0) || isinf(value)) return;
    range->least = fmin(range->least, value);
    range->most = fmax(range->most, value);
}

static bool is_whole(Axis axis) {
    return axis.scale == SCALE_WHOLE || axis.scale == SCALE_ADDED;
}

static AxisLayout lay_out_axis(Axis axis, ValueRange range, double from, double to) {
    AxisLayout layout = {.axis = axis, .from = from, .to = to};
    if (range.most == 0) range.least = range.most = 1;
    if (axis.scale == SCALE_LOG) {
        const double low = floor(log10(range.least)), high = fmax(ceil(log10(range.most)), low + 1);
        layout.step = ceil((high - low) / MOST_TICKS_SHOWN);
        layout.has_zero = range.has_zero;
        layout.has_infinity = range.has_infinity;
        layout.low = low - layout.step * range.has_zero;
        layout.high = low + layout.step * (ceil((high - low) / layout.step) + range.has_infinity);
    } else if (is_whole(axis)) {
        layout.low = range.has_zero ? 0 : floor(range.least);
        layout.high = fmax(ceil(range.most), layout.low + 1);
        layout.step = round_step(fmax((layout.high - layout.low) / 6, 1));
    } else {
        layout.step = round_step(fmax(range.most, 1e-300) / 4);
        layout.high = ceil(range.most / layout.step) * layout.step;
    }
    return layout;
}

static double pixel_at(const AxisLayout *layout, double position) {
    const double fraction = (position - layout->low) / (layout->high - layout->low);
    return layout->from + fmin(fmax(fraction, 0), 1) * (layout->to - layout->from);
}

static double pixel_of(const AxisLayout *layout, double value) {
    return pixel_at(layout, layout->axis.scale == SCALE_LOG ? log10(fmax(value, 0)) : value);
}

static double tick_value(const AxisLayout *layout, double position) {
    if (layout->axis.scale != SCALE_LOG) return position;
    if (layout->has_zero && position == layout->low) return 0;
    return layout->has_infinity && position == layout->high ? INFINITY : pow(10, position);
}

/* Long numbers get a letter, as in 2.5M. */
static void draw_tick_label(Buffer *out, Point at, const char *attributes, double value, Axis axis) {
    static const char *const letters[] = {"", "k", "M", "G", "T", "P"};
    size_t thousands = 0;
    if (isinf(value)) {
        svg_text(out, at, attributes, "infinite");
        return;
    }
    if (value >= 1e6 && value < 1e18) thousands = (size_t)(log10(value) / 3);
    svg_text(out, at, attributes, "%s%s%s%s", axis.scale == SCALE_ADDED ? "+" : "",
             grouped(figure(value / pow(1000, (double)thousands), 7)).text, letters[thousands], axis.unit);
}

static void draw_ticks(Buffer *out, const AxisLayout *layout, bool vertical) {
    const double first = is_whole(layout->axis) ? ceil(layout->low / layout->step) * layout->step : layout->low;
    const int last = (int)floor((layout->high - first) / layout->step + 1e-6);
    for (int tick = 0; tick <= last; tick++) {
        const double position = first + tick * layout->step, at = pixel_at(layout, position);
        svg_line(out, vertical ? (Point){LEFT, at} : (Point){at, TOP},
                 vertical ? (Point){RIGHT, at} : (Point){at, BOTTOM}, "#e4e7eb", 1);
        draw_tick_label(out, vertical ? (Point){LEFT - 8, at + 4} : (Point){at, BOTTOM + 20},
                        vertical ? TEXT_FAINT TEXT_END : TEXT_FAINT TEXT_MIDDLE, tick_value(layout, position),
                        layout->axis);
    }
}

static void draw_frame(Buffer *out, const Chart *chart, const AxisLayout *x, const AxisLayout *y) {
    svg_heading(out, (Point){LEFT, 38}, chart->title, RIGHT - LEFT);
    svg_text(out, (Point){LEFT, 60}, TEXT_FAINT, "%s", chart->note);
    draw_ticks(out, x, false);
    draw_ticks(out, y, true);
    buffer_printf(out, "<path d='M%d %dV%dH%d' fill='none' stroke='" FAINT_INK "'/>\n", LEFT, TOP, BOTTOM, RIGHT);
    svg_text(out, (Point){(LEFT + RIGHT) / 2.0, BOTTOM + 48}, TEXT_MIDDLE, "%s", chart->x.title);
    svg_text(out, (Point){-(TOP + BOTTOM) / 2.0, 30}, TEXT_MIDDLE " transform='rotate(-90)'", "%s", chart->y.title);
}

static bool has_whisker(const Mark *mark) {
    return mark->whisker_end > mark->at.y;
}

static void draw_lines(Buffer *out, const Chart *chart, const Point *places, const AxisLayout *y) {
    for (size_t i = 0, last = SIZE_MAX; i < chart->count; i++) {
        const Mark *mark = &chart->marks[i];
        const char *colour = PALETTE[mark->colour % COLOURS];
        if (has_whisker(mark)) {
            const Point end = {places[i].x, pixel_of(y, mark->whisker_end)};
            svg_line(out, places[i], end, colour, 1.2);
            svg_line(out, (Point){end.x - 4, end.y}, (Point){end.x + 4, end.y}, colour, 1.2);
        }
        if (!mark->joined) continue;
        if (last != SIZE_MAX && chart->marks[last].colour == mark->colour)
            svg_line(out, places[last], places[i], colour, 2);
        last = i;
    }
}

/* The room that a label or a mark takes: one line high, centred on y. */
typedef struct {
    double left, right, y;
} LabelBox;

static bool is_clear(LabelBox box, const LabelBox *taken, size_t count) {
    if (box.left < (double)LEFT || box.right > (double)WIDTH || box.y < (double)TOP || box.y > BOTTOM - 6) return false;
    for (size_t i = 0; i < count; i++)
        if (box.left < taken[i].right && taken[i].left < box.right && fabs(box.y - taken[i].y) < LINE_HEIGHT - 3)
            return false;
    return true;
}

/* Beside the mark if there is room, and otherwise ever farther above or below it. */
static LabelBox place_label(Point mark, double width, const LabelBox *taken, size_t count) {
    enum { TRIES = 80, GAP = 9 };
    for (int try = 0; try < TRIES; try++) {
        const int rows = (try + 2) / 4 * (try / 2 % 2 ? -1 : 1);
        const double left = try % 2 ? mark.x - (double)GAP - width : mark.x + (double)GAP;
        const LabelBox box = {left, left + width, mark.y + rows * LINE_HEIGHT};
        if (is_clear(box, taken, count)) return box;
    }
    return (LabelBox){mark.x + (double)GAP, mark.x + (double)GAP + width, mark.y};
}

static void draw_labels(Buffer *out, const Chart *chart, const Point *places, const AxisLayout *y) {
    LabelBox *taken = NEW(LabelBox, 3 * chart->count);
    size_t count = 0;
    for (size_t i = 0; i < chart->count; i++) {
        const LabelBox mark = {places[i].x - 6, places[i].x + 6, places[i].y};
        taken[count++] = mark;
        if (has_whisker(&chart->marks[i]))
            taken[count++] = (LabelBox){mark.left, mark.right, pixel_of(y, chart->marks[i].whisker_end)};
    }
    for (size_t i = 0; i < chart->count; i++) {
        const Name label = text_fitted(chart->marks[i].label, LONGEST_LABEL);
        if (!label.length) continue;
        const LabelBox box = place_label(places[i], LETTER_WIDTH * (double)text_width(label), taken, count);
        assert(count < 3 * chart->count); /* a mark, a whisker and a label each */
        const bool before = box.left < places[i].x;
        const Point anchor = {before ? box.right : box.left, box.y};
        taken[count++] = box;
        buffer_printf(out, "<g fill='%s'>", PALETTE[chart->marks[i].colour % COLOURS]);
        if (box.y != places[i].y) svg_line(out, places[i], anchor, "#9aa5b1", 0.7);
        svg_text(out, (Point){anchor.x, anchor.y + 4}, before ? TEXT_END : "", "%.*s", NAME_ARGS(label));
        buffer_add_text(out, "</g>\n");
    }
    release(taken);
}

/* Returns the height of the whole picture. */
static double draw_rows(Buffer *out, const Chart *chart) {
    enum { VALUE_END = LEFT + 90, TEXT_START = VALUE_END + 18, MOST_LINES = 3, GAP = 4 };
    double y = HEIGHT;
    for (size_t i = 0; i < chart->row_count; i++) {
        const ChartRow *row = &chart->rows[i];
        const char *at_end = i ? TEXT_END : TEXT_END TEXT_FAINT;
        y += LINE_HEIGHT + GAP;
        svg_text(out, (Point){LEFT - 8, y}, at_end, "%.*s", NAME_ARGS(row->heading));
        svg_text(out, (Point){VALUE_END, y}, at_end, "%.*s", NAME_ARGS(row->value));
        const int lines =
            svg_paragraph(out, (Point){TEXT_START, y}, i ? "" : TEXT_FAINT, row->text, WIDTH - TEXT_START, MOST_LINES);
        y += (lines - 1) * LINE_HEIGHT;
    }
    if (chart->row_count) y += LINE_HEIGHT + GAP;
    if (chart->foot && *chart->foot) y += svg_foot(out, (Point){LEFT, y}, chart->foot, RIGHT - LEFT) + 2 * GAP;
    return y;
}

static void draw_mark(Buffer *out, const Mark *mark, Point at, double radius) {
    const char *colour = PALETTE[mark->colour % COLOURS];
    buffer_add_text(out, "<g stroke-width='1.5'>");
    if (mark->tooltip.length) svg_tooltip(out, mark->tooltip);
    svg_circle(out, at, radius, mark->hollow ? "#fff" : colour, colour);
    buffer_add_text(out, "</g>");
}

void chart_write(Buffer *out, const Chart *chart) {
    ValueRange across = {.least = INFINITY}, up = across;
    for (size_t i = 0; i < chart->count; i++) {
        include(&across, chart->marks[i].at.x);
        include(&up, chart->marks[i].at.y);
        include(&up, chart->marks[i].whisker_end);
    }
    const AxisLayout x = lay_out_axis(chart->x, across, LEFT + INSET, RIGHT - INSET);
    const AxisLayout y = lay_out_axis(chart->y, up, chart->y.scale == SCALE_LOG ? BOTTOM - INSET : BOTTOM, TOP);
    Point *places = NEW(Point, chart->count);
    for (size_t i = 0; i < chart->count; i++)
        places[i] = (Point){pixel_of(&x, chart->marks[i].at.x), pixel_of(&y, chart->marks[i].at.y)};
    Buffer rows = {0};
    svg_begin(out, WIDTH, draw_rows(&rows, chart), chart->title);
    buffer_add_text(out, buffer_text(&rows));
    buffer_free(&rows);
    draw_frame(out, chart, &x, &y);
    draw_lines(out, chart, places, &y);
    draw_labels(out, chart, places, &y);
    for (size_t i = 0; i < chart->count; i++)
        draw_mark(out, &chart->marks[i], places[i], chart->count > MOST_LARGE_MARKS ? 2.2 : 4.5);
    svg_end(out);
    release(places);
}
