#include "tools/show/units.h"

#include "formats/gis/crs.h"

#include <ctype.h>
#include <stdio.h>

/* The international foot, or the survey foot, which is two millionths longer. */
static bool is_in_feet(const Space *space) {
    return fabs(metres_in_length(space) - 0.3048) < 1e-6;
}

const char *own_unit(const Space *space) {
    if (space->traits.unit == UNIT_SECONDS) return "s";
    return is_in_feet(space) ? "ft" : metres_in_length(space) == 1 ? "m" : "";
}

ShownUnit unit_for(const Space *space, double largest) {
    if (space->traits.unit == UNIT_SECONDS) return largest >= 60 ? (ShownUnit){60, " min"} : (ShownUnit){1, " s"};
    if (is_in_feet(space)) return largest >= 5280 ? (ShownUnit){5280, " mi"} : (ShownUnit){1, " ft"};
    const double metres = metres_in_length(space);
    if (metres == 0) return (ShownUnit){1, ""};
    return largest * metres >= 1000 ? (ShownUnit){1000 / metres, " km"} : (ShownUnit){1 / metres, " m"};
}

Phrase cost_unit(const Plan *plan) {
    static const char *const totals[UNITS] = {
        [UNIT_UNKNOWN] = "times distance", [UNIT_METRES] = "times metres", [UNIT_SECONDS] = "times seconds"};
    const Problem *problem = &plan->problem;
    const char *total = is_in_feet(problem->space) ? "times feet" : totals[problem->space->traits.unit];
    Phrase unit = {""};
    if (problem->objective != MINIMIZE_TOTAL || problem->has_radius || problem_has_trade(problem)) return unit;
    if (!isnan(problem->trip_rate)) {
        snprintf(unit.text, sizeof unit.text, "%s", *plan->currency.text ? plan->currency.text : "money");
        return unit;
    }
    if (problem->trip_shape != TRIP_PLAIN) total = "times trip cost";
    snprintf(unit.text, sizeof unit.text, "%s %s", weight_word(plan, "weight"),
             problem->utility == UTILITY_NONE    ? total
             : problem->utility == UTILITY_COVER ? "not covered"
                                                 : "lost to distance");
    return unit;
}

static Figure with_suffix(Figure number, const char *suffix) {
    const size_t length = strlen(number.text);
    snprintf(number.text + length, sizeof number.text - length, "%s", suffix);
    return number;
}

Figure column_figure(double value, int decimals, ShownUnit unit) {
    return with_suffix(grouped(figure_fixed(value / unit.size, decimals)), isfinite(value) ? unit.suffix : "");
}

static Figure in_own_unit(const Space *space, double distance, int digits) {
    if (isinf(distance)) return (Figure){"infinite"};
    const ShownUnit unit = unit_for(space, distance);
    return with_suffix(grouped(figure(distance / unit.size, digits)), isnan(distance) ? "" : unit.suffix);
}

Figure distance_figure(const Space *space, double distance) {
    return in_own_unit(space, distance, TRIP_DIGITS);
}

Figure limit_figure(const Space *space, double distance) {
    return in_own_unit(space, distance, 6);
}

Figure percentage(double part, double whole) {
    const double percent = whole > 0 ? 100 * (part / whole) : 0;
    if (percent > 0 && percent < 0.05) return (Figure){"<0.1%"};
    if (percent >= 99.95 && percent < 100 * (1 - COST_TOLERANCE)) return (Figure){">99.9%"};
    return with_suffix(figure_fixed(percent, 1), "%");
}

Figure coverage_percentage(double part, double whole) {
    enum { MOST_DECIMALS = 8 };
    const double percent = whole > 0 ? 100 * (part / whole) : 0,
                 target = percent > 90 ? ceil(2 * percent) / 2 : ceil(percent);
    const double short_by = target - percent;
    if (short_by > 0.05 || short_by <= 100 * COST_TOLERANCE || target >= 100) return percentage(part, whole);
    int decimals = 2;
    while (decimals < MOST_DECIMALS && short_by <= 0.51 * pow(10, -decimals)) decimals++;
    return with_suffix(figure_fixed(percent, decimals), "%");
}

double difference(double value, double other) {
    static const double TRUE_DIGITS = 12;
    const double scale = pow(10, TRUE_DIGITS - ceil(log10(fmax(fabs(value), fabs(other)))));
    if (!isfinite(scale) || (value == floor(value) && other == floor(other))) return value - other;
    return round((value - other) * scale) / scale + 0.0;
}

Phrase band_phrase(const Space *space, const double *limits, size_t limit_count, size_t band) {
    const Figure above = band ? limit_figure(space, limits[band - 1]) : (Figure){"up"};
    Phrase phrase;
    if (band < limit_count) {
        snprintf(phrase.text, sizeof phrase.text, "%.36s to %.36s", above.text, limit_figure(space, limits[band]).text);
    } else {
        snprintf(phrase.text, sizeof phrase.text, "over %s", above.text);
    }
    return phrase;
}

Phrase money_phrase(const Figure *symbol, double amount) {
    const char *currency = symbol->text;
    const bool leads = *currency && text_width(name_from(currency)) == 1 && !isalpha((unsigned char)*currency);
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.8s%.36s%s%.32s", leads ? currency : "", amount_figure(amount).text,
             *currency && !leads ? " " : "", leads ? "" : currency);
    return phrase;
}
