/* A comparison as bars: of what the first question was about, of its change for closures, or of how often each place is
 * chosen. */
#include "formats/draw/bars.h"
#include "tools/show/comparison.h"
#include "tools/show/facts.h"
#include "tools/show/units.h"

#include <stdio.h>

static void write_bars(const Space *space, BarChart chart, Buffer *out) {
    Buffer foot = {0};
    add_foot(&foot, space, " ");
    chart.foot = buffer_text(&foot);
    bars_write(out, &chart);
    buffer_free(&foot);
}

static void write_places(const Comparison *comparison, const char *title, Buffer *out) {
    Sheet sheet = chosen_sheet(comparison);
    const size_t count = sheet_rows(&sheet);
    Bar *bars = NEW(Bar, count);
    for (size_t i = 0; i < count; i++) {
        const double share = sheet_cell(&sheet, i, CHOSEN_SHARE)->number;
        bars[i] = (Bar){.label = cell_text(&sheet, sheet_cell(&sheet, i, CHOSEN_PLACE)),
                        .value = share,
                        .figure = percentage(share, 1)};
    }
    sheet.notes.size--; /* its one line's end */
    write_bars(comparison->space,
               (BarChart){.title = title ? title : "How often each place is chosen",
                          .note = buffer_text(&sheet.notes),
                          .bars = bars,
                          .count = count},
               out);
    release(bars);
    sheet_free(&sheet);
}

static Figure change_figure(const Space *space, Goal goal, double change) {
    Figure text = {""};
    const char *sign = change > 0 ? "+" : change < 0 ? "-" : "";
    if (is_share_figure(goal)) {
        snprintf(text.text, sizeof text.text, "%s%.30s pts", sign, figure(100 * fabs(change), 2).text);
    } else {
        snprintf(text.text, sizeof text.text, "%s%.30s", sign, goal_figure(space, goal, fabs(change)).text);
    }
    return text;
}

static void add_remark(Buffer *remark, const Comparison *comparison, const ComparedAnswer *answer, Goal goal,
                       bool of_change) {
    const double change = compared_change(comparison, answer, goal), value = answer->figures[goal];
    if (answer != comparison->answers && isnan(change)) {
        const Name proof = names_get(&comparison->texts, answer->proof);
        buffer_printf(remark, "%.*s. ", NAME_ARGS(proof));
    } else if (of_change) {
        buffer_printf(remark, "%s. ", goal_figure(comparison->space, goal, value).text);
    } else if (!isnan(change)) {
        buffer_printf(remark, "%s. ", change_figure(comparison->space, goal, change).text);
    }
    if (goal == CAPTURED_FIGURE) return;
    if (answer->better > 0) buffer_printf(remark, "%s better off. ", percentage(answer->better, answer->weight).text);
    if (answer->worse > 0) buffer_printf(remark, "%s worse off. ", percentage(answer->worse, answer->weight).text);
    if (answer->tripless > COST_TOLERANCE)
        buffer_printf(remark, "%s without a trip.", percentage(answer->tripless, 1).text);
}

static void write_answers(const Comparison *comparison, const char *title, Buffer *out) {
    static const char *const names[GOALS] = {"Number of sites",     "Our market share",   "Share covered",
                                             "Share covered twice", "Worth of the cover", "Cost",
                                             "Mean trip",           "Worst trip"};
    const ComparedAnswer *first = comparison->answers;
    const bool of_closures = comparison->count > 1 && first[1].is_closure;
    const Goal goal = of_closures ? closure_goal(first) : first->goal;
    Bar *bars = NEW(Bar, comparison->count);
    Buffer *remarks = NEW_ZEROED(Buffer, comparison->count), heading = {0}, note = {0};
    for (size_t i = 0; i < comparison->count; i++) {
        const double change = i ? compared_change(comparison, &first[i], goal) : 0;
        const double value = of_closures || isnan(change) ? change : first[i].figures[goal];
        add_remark(&remarks[i], comparison, &first[i], goal, of_closures);
        bars[i] = (Bar){.label = names_get(&comparison->texts, first[i].name),
                        .remark = name_from(buffer_text(&remarks[i])),
                        .value = value,
                        .is_reference = !i};
        if (isfinite(value) && (i || !of_closures))
            bars[i].figure = (of_closures ? change_figure : goal_figure)(comparison->space, goal, value);
    }
    buffer_printf(&heading, "%s%s", names[goal], of_closures ? ": the change if each site closes" : ", by answer");
    const Name question = names_get(&comparison->texts, first->question);
    buffer_printf(&note, "%s The first question: %.*s.%s",
                  of_closures ? "The least harm comes first." : "Changes are from the first.", NAME_ARGS(question),
                  comparison->strange_count ? " Some answers are on different customers." : "");
    write_bars(comparison->space,
               (BarChart){.title = title ? title : buffer_text(&heading),
                          .note = buffer_text(&note),
                          .bars = bars,
                          .count = comparison->count},
               out);
    for (size_t i = 0; i < comparison->count; i++) buffer_free(&remarks[i]);
    buffer_free(&heading);
    buffer_free(&note);
    RELEASE(bars, remarks);
}

void comparison_write_chart(const Comparison *comparison, bool of_places, const char *title, Buffer *out) {
    assert(comparison->count > 0);
    (of_places ? write_places : write_answers)(comparison, title, out);
}
