#include "tools/show/tour.h"

#include "formats/draw/columns.h"
#include "formats/io/text.h"
#include "libcommon/base/sort.h"
#include "libcommon/model/trade.h"
#include "tools/show/trade.h"
#include "tools/show/units.h"

#include <stdio.h>

enum { LISTED_WHOLE = 3 }; /* a stop with more sites is listed by how it differs from the one before */

bool is_from_tour(const Plan *plan) {
    return plan->result.fractional || plan->result.filled || !isnan(plan->result.lambda) ||
           name_is(plan->result.method, "tour");
}

static Name series_key(const Plan *plan) {
    return (Name){(const char *)&plan->series, sizeof plan->series};
}

bool tour_lacks_series(const CostCurves *tour, const Plan *plan) {
    return !plan->result.fractional && names_find(&tour->series_keys, series_key(plan)) == NO_NODE;
}

static void keep_sites(CostCurves *tour, const Plan *plan) {
    Buffer storage = {0};
    RESERVE(tour->sites, tour->site_room, tour->site_count + plan->site_count);
    for (uint32_t i = 0; i < plan->site_count; i++)
        if (!plan->sites[i].fixed)
            tour->sites[tour->site_count++] =
                (TitledSite){plan->sites[i].node, names_add(&tour->texts, site_title(plan, i, &storage)), false};
    buffer_free(&storage);
}

/* Lists, after `lead`, the sites of `stop` that `other` lacks. */
static void list_difference(const CostCurves *tour, const Space *space, const TourStop *stop, const TourStop *other,
                            const char *lead, Buffer *out) {
    const size_t start = out->size;
    buffer_add_text(out, lead);
    list_titles(out, space, &tour->texts, tour->sites + stop->first_site, stop->site_count,
                tour->sites + other->first_site, other->site_count);
    if (out->size == start + strlen(lead)) out->size = start;
}

void tour_list_sites(const CostCurves *tour, const Space *space, const TourStop *stop, const TourStop *before,
                     Buffer *out) {
    if (before && before->series == stop->series && before->p < stop->p && stop->site_count > LISTED_WHOLE) {
        list_difference(tour, space, stop, before, "Adds ", out);
        list_difference(tour, space, before, stop, ". Drops ", out);
    } else if (stop->site_count) {
        list_titles(out, space, &tour->texts, tour->sites + stop->first_site, stop->site_count, NULL, 0);
    }
}

static TourMeasure measure_of(const Problem *problem) {
    if (problem->objective == MINIMIZE_WORST) return WORST_TRIP_MEASURE;
    if (problem->objective == MINIMIZE_SITES || total_is_priced(problem) || !(problem->total_weight > 0))
        return PLAIN_COST;
    if (problem_has_trade(problem)) return problem->rivals.count ? SHARE_CAPTURED : SHARE_OF_WORTH;
    if (problem->utility != UTILITY_NONE) return problem->utility == UTILITY_COVER ? SHARE_COVERED : PLAIN_COST;
    return isinf(problem->cutoff) ? MEAN_TRIP : CUT_OFF_TRIP;
}

void tour_add(CostCurves *tour, const Plan *plan) {
    const Result *result = &plan->result;
    TourStop stop = {.p = result->fractional ? plan->fractional_p : plan->site_count,
                     .cost = result->cost,
                     .lambda = result->lambda,
                     .mean = mean_distance(plan->travelling),
                     .worst = worst_distance(plan->travelling),
                     .total_weight = full_value(&plan->problem),
                     .twice = is_backup(plan) ? covered_times(plan, plan->trade, 2).weight / plan->problem.total_weight
                                              : NAN,
                     .covered = plan->within_reach.weight / plan->problem.total_weight,
                     .measure = measure_of(&plan->problem),
                     .cost_unit = names_add(&tour->texts, name_from(cost_unit(plan).text)),
                     .currency = isnan(plan->problem.trip_rate) ? (Figure){""} : plan->currency,
                     .fixed = plan->problem.fixed.count,
                     .given = !result->fractional && has_no_choice(plan) && !problem_has_assignment(&plan->problem),
                     .first_site = tour->site_count,
                     .site_count = plan->site_count - plan->problem.fixed.count,
                     .proof = plan_proof(plan),
                     .optimal = result->optimal,
                     .filled = result->filled,
                     .fractional = result->fractional};
    if (!result->fractional) stop.series = names_add(&tour->series_keys, series_key(plan));
    if (result->fractional && tour->count) {
        const TourStop *before = &tour->stops[tour->count - 1];
        stop.series = before->series;
        stop.total_weight = before->total_weight;
        stop.measure = before->measure;
        stop.fixed = before->fixed;
    }
    stop.id = names_add(&tour->texts, plan->id);
    keep_sites(tour, plan);
    RESERVE(tour->stops, tour->room, tour->count + 1);
    tour->stops[tour->count++] = stop;
}

void tour_sort(CostCurves *tour) {
    Keyed *order = NEW(Keyed, tour->count);
    for (uint32_t i = 0; i < tour->count; i++) order[i] = (Keyed){tour->stops[i].p, i};
    sort_keyed(order, tour->count);
    for (size_t i = 0; i < tour->count; i++) order[i].key = tour->stops[order[i].item].series;
    sort_keyed(order, tour->count);
    TourStop *sorted = NEW(TourStop, tour->count);
    for (size_t i = 0; i < tour->count; i++) sorted[i] = tour->stops[order[i].item];
    RELEASE(tour->stops, order);
    tour->stops = sorted;
    tour->room = tour->count;
}

bool tour_has_curve(const CostCurves *tour) {
    for (size_t i = 1; i < tour->count; i++)
        if (tour->stops[i].series == tour->stops[i - 1].series && tour->stops[i].p != tour->stops[i - 1].p) return true;
    return false;
}

Name tour_cost_unit(const CostCurves *tour) {
    uint32_t unit = NO_NODE;
    for (const TourStop *stop = tour->stops; stop < tour->stops + tour->count; stop++) {
        if (stop->fractional) continue;
        if (unit != NO_NODE && unit != stop->cost_unit) return name_from("");
        unit = stop->cost_unit;
    }
    return unit == NO_NODE ? name_from("") : names_get(&tour->texts, unit);
}

const TourStop *tour_turning_point(const CostCurves *tour) {
    const TourStop *cheapest = NULL, *last = NULL;
    for (const TourStop *stop = tour->stops; stop < tour->stops + tour->count; stop++) {
        if (stop->fractional) continue;
        if (!cheapest || stop->cost < cheapest->cost) cheapest = stop;
        last = stop;
    }
    return last && last->measure == PLAIN_COST && !costs_agree(cheapest->cost, last->cost) ? cheapest : NULL;
}

bool tour_adds(const CostCurves *tour) {
    for (size_t i = 0; i < tour->count; i++)
        if (!tour->stops[i].fixed) return false;
    return true;
}

static Figure proof_status(const TourStop *stop) {
    if (stop->fractional) return (Figure){"fractional"};
    Figure status;
    snprintf(status.text, sizeof status.text, "%.30s%s", stop->given ? "given" : stop->proof.text,
             stop->filled ? ", filled" : "");
    return status;
}

/* In these, people think of what is gained and not of what is lost. */
static bool is_about_value(TourMeasure measure) {
    return measure == SHARE_CAPTURED || measure == SHARE_OF_WORTH;
}

/* Where the cost is the worst trip it has no column of its own, and a saving is in the trips' unit. */
static void add_figures(Columns *columns, const TourStop *stop, const TourStop *previous, ShownUnit unit) {
    const bool is_trip = stop->measure == WORST_TRIP_MEASURE;
    const double saving = previous && previous->p + 1 == stop->p ? previous->cost - stop->cost : NAN;
    const Figure covered = coverage_percentage(fmax(stop->total_weight - stop->cost, 0), stop->total_weight);
    Figure added = {""};
    if (stop->fixed) snprintf(added.text, sizeof added.text, "+%.30s", amount_figure(stop->p - stop->fixed).text);
    columns_add(columns, added.text);
    columns_add_number(columns, stop->p);
    columns_add_number(columns, stop->mean / unit.size);
    columns_add_number(columns, stop->worst / unit.size);
    const bool is_backup = stop->measure == SHARE_OF_WORTH;
    columns_add(columns, is_backup ? coverage_percentage(stop->covered, 1).text : "");
    columns_add(columns, is_backup ? coverage_percentage(stop->twice, 1).text : "");
    columns_add(columns, is_share_measure(stop->measure) ? covered.text : "");
    columns_add_number(columns, is_trip                         ? NAN
                                : is_about_value(stop->measure) ? stop->total_weight - stop->cost
                                                                : stop->cost);
    columns_add_number(columns, is_trip ? saving / unit.size : saving);
    columns_add_number(columns, stop->lambda);
}

void tour_write_table(const CostCurves *tour, const Space *space, Buffer *out) {
    double longest = 0;
    for (size_t i = 0; i < tour->count; i++) longest = fmax(longest, tour->stops[i].worst);
    const ShownUnit unit = unit_for(space, longest);
    const TourMeasure measure = tour->stops[0].measure;
    const bool cost_is_trip = measure == WORST_TRIP_MEASURE, gains = is_about_value(measure);
    const char *share = measure == SHARE_CAPTURED ? "our share" : gains ? "worth" : "covered";
    const ColumnStyle styles[] = {{"id", .on_left = true},
                                  {.heading = "added"},
                                  {"p", .digits = AMOUNT_DIGITS},
                                  {"mean", unit.suffix, .digits = TRIP_DIGITS},
                                  {"worst", unit.suffix, .like_last = true},
                                  {"covered", .like_last = cost_is_trip},
                                  {"twice", .like_last = cost_is_trip},
                                  {share, .like_last = cost_is_trip},
                                  {gains ? "value" : "cost", .digits = AMOUNT_DIGITS, .like_last = cost_is_trip},
                                  {gains ? "gain" : "saving", cost_is_trip ? unit.suffix : NULL, .like_last = true},
                                  {"lambda", .like_last = true},
                                  {"proof", .on_left = true},
                                  {"sites", .on_left = true}};
    Columns columns = {.styles = styles, .count = COUNT_OF(styles)};
    Buffer sites = {0};
    const TourStop *previous = NULL;
    for (const TourStop *stop = tour->stops; stop < tour->stops + tour->count; stop++) {
        columns_add_name(&columns, names_get(&tour->texts, stop->id));
        add_figures(&columns, stop, previous, unit);
        columns_add(&columns, proof_status(stop).text);
        sites.size = 0;
        tour_list_sites(tour, space, stop, previous, &sites);
        columns_add(&columns, buffer_text(&sites));
        if (!stop->fractional) previous = stop;
    }
    columns_finish(&columns, out);
    buffer_free(&sites);
    const TourStop *cheapest = tour_turning_point(tour);
    if (cheapest) buffer_printf(out, "Of these, p = %s costs least.\n", amount_figure(cheapest->p).text);
    if (!tour_cost_unit(tour).length) return;
    buffer_add_text(out, "Costs are in ");
    buffer_add_visible(out, tour_cost_unit(tour));
    buffer_add_text(out, ".\n");
}

void tour_free(CostCurves *tour) {
    RELEASE(tour->stops, tour->sites);
    names_free(&tour->series_keys);
    names_free(&tour->texts);
    *tour = (CostCurves){0};
}
