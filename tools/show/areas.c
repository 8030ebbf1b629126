#include "tools/show/areas.h"

#include "formats/draw/svg.h"
#include "tools/show/polygons.h"
#include "tools/show/seeds.h"
#include "tools/show/trips.h"

#include <stdio.h>

uint32_t area_of_trip(const Areas *areas, const Plan *plan, Assignment trip) {
    if (trip.site == NO_NODE || trip.distance > problem_served_limit(&plan->problem)) return NO_NODE;
    if (areas->kind == SITE_AREAS) return trip.site;
    uint32_t band = 0;
    while (band < areas->limit_count && is_shorter(plan->problem.space, areas->limits[band], trip.distance)) band++;
    return band;
}

/* A customer who had no path before and has one now counts as much better off, and the reverse as worse off. */
static uint32_t area_of_change(const Areas *areas, const Plan *plan, uint32_t customer) {
    const Space *space = plan->problem.space;
    const double before = plan->before[customer].distance, now = plan->trips[customer].distance;
    if (isnan(before) || (isinf(before) && isinf(now))) return NO_NODE;
    if (is_shorter(space, before, now)) return LONGER_TRIP;
    if (!is_shorter(space, now, before)) return SAME_TRIP;
    return is_shorter(space, now + areas->limits[0], before) ? MUCH_SHORTER_TRIP : SHORTER_TRIP;
}

/* A round length, as people would say it, that is not above this one. */
static double round_length(const Space *space, double length) {
    if (!(length > 0)) return 1;
    const double unit = unit_for(space, length).size;
    return unit * round_step(length / unit);
}

size_t round_band_limits(const Plan *plan, double limits[MOST_OWN_LIMITS]) {
    const double step =
        round_length(plan->problem.space, spread_of(plan, plan->assignments, everyone_in(plan)).ninetieth / 2);
    size_t count = 0;
    do {
        limits[count] = step * (double)(count + 1);
    } while (++count < MOST_OWN_LIMITS && limits[count - 1] + step < plan->served.worst);
    return count;
}

static void choose_limits(Areas *areas, const Plan *plan) {
    const Space *space = plan->problem.space;
    areas->limits = NEW(double, MOST_OWN_LIMITS);
    if (areas->kind == GAIN_AREAS) {
        Load gains = {0};
        for (uint32_t j = 0; j < plan->problem.listed.count; j++)
            if (trip_change(plan, j) < 0) load_add(&gains, &plan->problem, j, -trip_change(plan, j));
        areas->limits[areas->limit_count++] = round_length(space, mean_distance(gains));
        return;
    }
    areas->limit_count = round_band_limits(plan, areas->limits);
}

Areas areas_of(const Plan *plan, AreaKind kind, const double *limits, size_t limit_count) {
    Areas areas = {.kind = kind};
    if (kind == BAND_AREAS && limit_count) {
        areas.limits = duplicate(limits, limit_count, sizeof *limits);
        areas.limit_count = limit_count;
    } else if (kind != SITE_AREAS) {
        choose_limits(&areas, plan);
    }
    areas.count = kind == SITE_AREAS ? plan->site_count : kind == GAIN_AREAS ? GAINS : (uint32_t)areas.limit_count + 1;
    areas.loads = NEW_ZEROED(Load, areas.count);
    uint32_t *by_customer = NEW(uint32_t, plan->problem.listed.count);
    for (uint32_t j = 0; j < plan->problem.listed.count; j++) {
        by_customer[j] =
            kind == GAIN_AREAS ? area_of_change(&areas, plan, j) : area_of_trip(&areas, plan, plan->assignments[j]);
        if (by_customer[j] != NO_NODE)
            load_add(&areas.loads[by_customer[j]], &plan->problem, j, plan->trips[j].distance);
        if (!is_first_part(&plan->problem, j)) by_customer[j] = NO_NODE; /* its place goes with its largest part */
    }
    areas.rings = keeps_polygons(plan) ? dissolve_polygons(plan, by_customer) : trace_areas(&areas, plan, by_customer);
    release(by_customer);
    return areas;
}

void areas_free(Areas *areas) {
    rings_free(&areas->rings);
    RELEASE(areas->loads, areas->limits);
    *areas = (Areas){0};
}

uint32_t area_pieces(const Areas *areas, uint32_t area) {
    uint32_t pieces = 0;
    for (size_t i = rings_find(&areas->rings, area), end = rings_find(&areas->rings, area + 1); i < end; i++)
        pieces += !areas->rings.rings[i].is_hole;
    return pieces;
}

Phrase pieces_phrase(const Areas *areas) {
    uint32_t split = 0;
    for (uint32_t i = 0; i < areas->count; i++) split += area_pieces(areas, i) > 1;
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%u of %u %s in pieces", split, areas->count, split == 1 ? "is" : "are");
    return phrase;
}

Phrase area_caption(const Areas *areas, const Space *space, uint32_t area) {
    static const char *const gains[GAINS] = {"longer trip", "no change", "shorter by up to ", "shorter by over "};
    if (areas->kind == BAND_AREAS) return band_phrase(space, areas->limits, areas->limit_count, area);
    Phrase caption;
    snprintf(caption.text, sizeof caption.text, "%s%s", gains[area],
             area >= SHORTER_TRIP ? limit_figure(space, areas->limits[0]).text : "");
    return caption;
}

/* Bands darken from yellow to blue, so that their order shows in grey and to colour-blind readers. */
Figure area_colour(const Areas *areas, uint32_t area) {
    static const Figure gains[GAINS] = {{"#f0a868"}, {"#e4e4e0"}, {"#aed0ea"}, {"#5a9bd0"}};
    static const double ramp[][3] = {
        {253, 246, 190}, {196, 228, 170}, {128, 200, 184}, {96, 160, 204}, {118, 116, 184}};
    if (areas->kind == GAIN_AREAS) return gains[area];
    const size_t last = COUNT_OF(ramp) - 1;
    const double at = (double)last * area / (areas->count - 1);
    const size_t low = MIN((size_t)at, last - 1);
    unsigned colour = 0;
    for (int i = 0; i < 3; i++)
        colour = colour << 8 | (unsigned)(ramp[low][i] + (at - (double)low) * (ramp[low + 1][i] - ramp[low][i]));
    Figure text;
    snprintf(text.text, sizeof text.text, "#%06x", colour);
    return text;
}

/* Steps are relative, but between rounded points, so neighbours still share their borders. */
static void write_ring(const Point *points, size_t count, const Frame *frame, int decimals, Buffer *out) {
    const double fineness = pow(10, decimals);
    const size_t start = out->size;
    size_t written = 0;
    Point last = {0, 0};
    double middle = 0;
    for (size_t i = 0; i < count; i++) middle += points[i].x / (double)count;
    const double shift = frame_unwrapped(frame, middle) - middle;
    Frame flat = *frame; /* a ring moves round the world as a whole */
    flat.geographic = false;
    for (size_t i = 0; i + 1 < count; i++) {
        const Point pixel = frame_pixel(&flat, (Point){points[i].x + shift, points[i].y}),
                    at = {round(pixel.x * fineness), round(pixel.y * fineness)};
        if (written && at.x == last.x && at.y == last.y) continue;
        buffer_printf(out, "%s%.12g %.12g",
                      written == 0   ? "M"
                      : written == 1 ? "l"
                                     : " ",
                      (at.x - last.x) / fineness, (at.y - last.y) / fineness);
        last = at;
        written++;
    }
    buffer_add_char(out, 'z');
    if (written < 3) out->size = start;
}

void area_write_path(const Areas *areas, uint32_t area, const Frame *frame, int decimals, Buffer *out) {
    const Rings *rings = &areas->rings;
    for (size_t i = rings_find(rings, area), end = rings_find(rings, area + 1); i < end; i++)
        write_ring(rings->points + rings->rings[i].first, rings->rings[i].count, frame, decimals, out);
}
