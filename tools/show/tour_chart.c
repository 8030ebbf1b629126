/* A tour as a chart against p, over a list of the sites at each stop. */
#include "formats/draw/chart.h"
#include "tools/show/facts.h"
#include "tools/show/tour.h"
#include "tools/show/units.h"

#include <stdio.h>

/* Later stops name their sites only in tooltips. */
enum { MOST_ROWS = 30 };

/* Problems with different measures have only their cost in common. */
static TourMeasure common_measure(const CostCurves *tour) {
    for (size_t i = 1; i < tour->count; i++)
        if (tour->stops[i].measure != tour->stops[0].measure) return PLAIN_COST;
    return tour->stops[0].measure;
}

static double measured(const TourStop *stop, TourMeasure measure) {
    if (measure == PLAIN_COST || measure == WORST_TRIP_MEASURE) return stop->cost;
    return is_share_measure(measure) ? fmax(1 - stop->cost / stop->total_weight, 0) : stop->cost / stop->total_weight;
}

static ShownUnit axis_unit(const CostCurves *tour, const Space *space, TourMeasure measure) {
    if (measure == PLAIN_COST) return (ShownUnit){.size = 1, .suffix = ""};
    if (is_share_measure(measure)) return (ShownUnit){.size = 0.01, .suffix = "%"};
    double largest = 0;
    for (size_t i = 0; i < tour->count; i++) largest = fmax(largest, measured(&tour->stops[i], measure));
    return unit_for(space, largest);
}

/* What the chart plots, and how its values are written. */
typedef struct {
    TourMeasure measure;
    ShownUnit unit;
    int decimals;
    bool adds; /* p counts only the sites added to the fixed ones */
} Plotted;

static Plotted plotted_for(const CostCurves *tour, const Space *space) {
    const TourMeasure measure = common_measure(tour);
    const ShownUnit unit = axis_unit(tour, space, measure);
    double *values = NEW(double, tour->count);
    for (size_t i = 0; i < tour->count; i++) values[i] = measured(&tour->stops[i], measure) / unit.size;
    const int decimals = shared_decimals(values, tour->count, measure == PLAIN_COST ? AMOUNT_DIGITS : TRIP_DIGITS);
    release(values);
    return (Plotted){measure, unit, decimals, tour_adds(tour)};
}

static void describe_sites(const CostCurves *tour, const Space *space, const TourStop *stop, const TourStop *before,
                           Buffer *out) {
    if (stop->given && !stop->site_count) buffer_add_text(out, "the fixed sites, with nothing to choose");
    if (stop->fractional || (!stop->optimal && !stop->given))
        buffer_add_text(out, stop->fractional ? "a fractional stop" : "(not proven) ");
    tour_list_sites(tour, space, stop, before, out);
}

/* The texts of one stop, which the chart points into. */
typedef struct {
    Figure p, value;
    Buffer tooltip, sites;
} StopTexts;

static StopTexts texts_of(const CostCurves *tour, const Space *space, const TourStop *stop, const TourStop *before,
                          Plotted plotted) {
    const TourMeasure measure = plotted.measure;
    const double value = measured(stop, measure);
    StopTexts texts = {.p = amount_figure(stop->p),
                       .value = is_share_measure(measure) ? coverage_percentage(value, 1)
                                                          : column_figure(value, plotted.decimals, plotted.unit)};
    const Name id = names_get(&tour->texts, stop->id);
    if (plotted.adds) snprintf(texts.p.text, sizeof texts.p.text, "+%.30s", amount_figure(stop->p - stop->fixed).text);
    buffer_printf(&texts.tooltip, "%s%s, %s: ", plotted.adds ? "" : "p = ", texts.p.text, texts.value.text);
    describe_sites(tour, space, stop, NULL, &texts.tooltip);
    if (id.length && tour->series_keys.count > 1) buffer_printf(&texts.sites, "%.*s: ", NAME_ARGS(id));
    if (measure == PLAIN_COST && !isnan(stop->mean))
        buffer_printf(&texts.sites, "Mean trip %s. ", distance_figure(space, stop->mean).text);
    describe_sites(tour, space, stop, before, &texts.sites);
    return texts;
}

static const char *proof_note(const CostCurves *tour) {
    bool unproven = false, fractional = false;
    for (size_t i = 0; i < tour->count; i++) {
        fractional |= tour->stops[i].fractional;
        unproven |= !tour->stops[i].fractional && !tour->stops[i].optimal && !tour->stops[i].given;
    }
    if (!fractional) return unproven ? "Solid: proven optimal. Hollow: not proven." : "Every answer is proven optimal.";
    return unproven ? "Solid: proven optimal. Hollow: not proven or, off the line, a fractional stop."
                    : "Solid: proven optimal. Hollow: a fractional stop.";
}

void tour_write_chart(const CostCurves *tour, const Space *space, const char *title, Buffer *out) {
    static const char *const names[][2] = {
        [MEAN_TRIP] = {"mean trip", "Mean trip against the number of sites"},
        [CUT_OFF_TRIP] = {"mean trip", "Mean trip, each at most the cutoff, against the number of sites"},
        [WORST_TRIP_MEASURE] = {"worst trip", "Worst trip against the number of sites"},
        [SHARE_COVERED] = {"covered", "Share covered against the number of sites"},
        [SHARE_CAPTURED] = {"our share", "Our market share against the number of sites"},
        [SHARE_OF_WORTH] = {"worth", "Worth of the cover, with backup, against the number of sites"},
        [PLAIN_COST] = {"cost", "Cost against the number of sites"}};
    const Plotted plotted = plotted_for(tour, space);
    const TourMeasure measure = plotted.measure;
    const ShownUnit unit = plotted.unit;
    Buffer y_title = {0}, foot = {0};
    add_foot(&foot, space, " ");
    buffer_add_text(&y_title, names[measure][0]);
    const Name cost = tour_cost_unit(tour);
    if (measure == PLAIN_COST && cost.length) buffer_printf(&y_title, " (%.*s)", NAME_ARGS(cost));
    Mark *marks = NEW(Mark, tour->count);
    StopTexts *texts = NEW(StopTexts, tour->count);
    ChartRow rows[MOST_ROWS + 1] = {
        {name_from(plotted.adds ? "added" : "p"), name_from(names[measure][0]), name_from("sites")}};
    size_t row_count = 1;
    const TourStop *before = NULL;
    for (size_t i = 0; i < tour->count; i++) {
        const TourStop *stop = &tour->stops[i];
        const bool starts_curve = !i || stop[-1].series != stop->series;
        texts[i] = texts_of(tour, space, stop, before, plotted);
        marks[i] = (Mark){.at = {stop->p - (plotted.adds ? stop->fixed : 0), measured(stop, measure) / unit.size},
                          .whisker_end = NAN,
                          .label = starts_curve ? names_get(&tour->texts, stop->id) : name_from(""),
                          .tooltip = name_from(buffer_text(&texts[i].tooltip)),
                          .colour = stop->series,
                          .hollow = !stop->optimal && !stop->given,
                          .joined = !stop->fractional};
        if (stop->fractional) continue;
        before = stop;
        if (row_count <= MOST_ROWS)
            rows[row_count++] = (ChartRow){name_from(texts[i].p.text), name_from(texts[i].value.text),
                                           name_from(buffer_text(&texts[i].sites))};
    }
    chart_write(out,
                &(Chart){.title = title ? title : names[measure][1],
                         .note = proof_note(tour),
                         .x = {plotted.adds ? "sites added" : "sites, p", "", plotted.adds ? SCALE_ADDED : SCALE_WHOLE},
                         .y = {buffer_text(&y_title), unit.suffix, SCALE_LINEAR},
                         .marks = marks,
                         .count = tour->count,
                         .rows = rows,
                         .row_count = row_count,
                         .foot = buffer_text(&foot)});
    for (size_t i = 0; i < tour->count; i++) {
        buffer_free(&texts[i].tooltip);
        buffer_free(&texts[i].sites);
    }
    buffer_free(&y_title);
    buffer_free(&foot);
    RELEASE(texts, marks);
}
