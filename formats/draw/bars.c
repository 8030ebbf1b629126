#include "formats/draw/bars.h"

#include "formats/draw/svg.h"

#include <math.h>

/* In pixels. */
enum { TOP = 84, BAR_HEIGHT = 16, NARROWEST = 720 };
static const double BARS_WIDTH = 340, GAP = 12;
#define MARGIN 24
#define ROW 26
enum {
    LONGEST_LABEL = 40, /* characters */
    LONGEST_REMARK = 64,
    FIRST_BARS = 30,
    LAST_BARS = 10,
};

/* The x positions of the columns. */
typedef struct {
    double labels_end, zero, figures_end, width;
    double scale; /* pixels to one unit of value */
} BarLayout;

static bool is_drawn(const BarChart *chart, size_t i) {
    return i < FIRST_BARS || i + LAST_BARS >= chart->count || chart->count == FIRST_BARS + LAST_BARS + 1;
}

static double room_for(Name text, size_t longest) {
    return LETTER_WIDTH * (double)(MIN(text_width(text), longest) + 1);
}

static BarLayout lay_out(const BarChart *chart) {
    double low = 0, high = 0, labels = 0, figures = 0, remarks = 0;
    for (size_t i = 0; i < chart->count; i++) {
        const Bar *bar = &chart->bars[i];
        if (!is_drawn(chart, i)) continue;
        if (isfinite(bar->value)) low = fmin(low, bar->value);
        if (isfinite(bar->value)) high = fmax(high, bar->value);
        labels = fmax(labels, room_for(bar->label, LONGEST_LABEL));
        figures = fmax(figures, room_for(name_from(bar->figure.text), LONGEST_LABEL));
        remarks = fmax(remarks, room_for(bar->remark, LONGEST_REMARK));
    }
    BarLayout layout = {.labels_end = MARGIN + labels, .scale = BARS_WIDTH / fmax(high - low, 1e-300)};
    layout.zero = layout.labels_end + GAP - low * layout.scale;
    layout.figures_end = layout.labels_end + GAP + BARS_WIDTH + figures;
    layout.width = ceil(fmax(layout.figures_end + GAP + remarks + MARGIN, NARROWEST));
    return layout;
}

static void draw_bar(Buffer *out, const BarLayout *layout, const Bar *bar, double y) {
    const double length = isfinite(bar->value) ? bar->value * layout->scale : 0, baseline = y + ROW / 2.0 + 4.5;
    svg_line(out, (Point){MARGIN, y + ROW}, (Point){layout->width - MARGIN, y + ROW}, "#eef0f3", 1);
    svg_paragraph(out, (Point){layout->labels_end, baseline}, TEXT_END, bar->label,
                  LETTER_WIDTH * ((double)LONGEST_LABEL + 0.5), 1);
    buffer_printf(out, "<rect x='%.1f' y='%.1f' width='%.1f' height='%d' fill='%s'/>\n", layout->zero + fmin(length, 0),
                  y + (ROW - BAR_HEIGHT) / 2.0, fabs(length), BAR_HEIGHT, bar->is_reference ? "#9aa5b1" : PALETTE[0]);
    svg_text(out, (Point){layout->figures_end, baseline}, TEXT_END TEXT_BOLD, "%s", bar->figure.text);
    if (bar->remark.length)
        svg_paragraph(out, (Point){layout->figures_end + GAP, baseline}, TEXT_FAINT, bar->remark,
                      LETTER_WIDTH * ((double)LONGEST_REMARK + 0.5), 1);
}

void bars_write(Buffer *out, const BarChart *chart) {
    const BarLayout layout = lay_out(chart);
    const double text_room = layout.width - 2 * MARGIN;
    Buffer body = {0};
    double y = TOP;
    svg_heading(&body, (Point){MARGIN, 38}, chart->title, text_room);
    svg_paragraph(&body, (Point){MARGIN, 60}, TEXT_FAINT, name_from(chart->note), text_room, 2);
    for (size_t i = 0; i < chart->count; i++) {
        if (is_drawn(chart, i)) {
            draw_bar(&body, &layout, &chart->bars[i], y);
        } else if (i == FIRST_BARS) {
            svg_text(&body, (Point){layout.labels_end, y + LINE_HEIGHT}, TEXT_END TEXT_FAINT, "%zu more",
                     chart->count - FIRST_BARS - LAST_BARS);
        } else {
            continue;
        }
        y += ROW;
    }
    svg_line(&body, (Point){layout.zero, TOP}, (Point){layout.zero, y}, FAINT_INK, 1);
    y += svg_foot(&body, (Point){MARGIN, y + GAP}, chart->foot, text_room);
    svg_begin(out, layout.width, y + MARGIN, chart->title);
    buffer_add(out, body.bytes, body.size);
    svg_end(out);
    buffer_free(&body);
}
