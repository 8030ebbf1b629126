/* Quantities as people say them: minutes, kilometres and percentages. */
#ifndef GM_SHOW_UNITS_H
#define GM_SHOW_UNITS_H

#include "tools/show/plan.h"

typedef struct {
    double size;        /* in the graph's unit */
    const char *suffix; /* with its leading blank; empty where the graph has no unit */
} ShownUnit;

/* The unit for distances up to `largest`. */
ShownUnit unit_for(const Space *space, double largest);

/* The symbol of the graph's own unit, or "" where that is not seconds, metres or feet. */
const char *own_unit(const Space *space);

typedef struct {
    char text[2 * sizeof(Figure)];
} Phrase;

/* What the plan's cost measures, as in "people times seconds". Empty for the worst trip, the fewest sites, a radius,
 * a market and backup coverage. */
Phrase cost_unit(const Plan *plan);

/* One of a column of numbers, with the decimals that they share and its unit. */
Figure column_figure(double value, int decimals, ShownUnit unit);
/* A distance with its unit: rounded, or as precisely as someone would state a limit. */
Figure distance_figure(const Space *space, double distance);
Figure limit_figure(const Space *space, double distance);
/* The trips of one of the bands that rising limits make. The last band has no upper limit. */
Phrase band_phrase(const Space *space, const double *limits, size_t limit_count, size_t band);
/* It rounds to 0% or 100% only what is exactly that. */
Figure percentage(double part, double whole);
/* The same, with more decimals where it would round up to a likely target: a whole percent or, above 90, a half. */
Figure coverage_percentage(double part, double whole);

/* One finite sum less another, without the digits that are only their rounding. */
double difference(double value, double other);

/* As in $1,200 or 1,200 EUR. */
Phrase money_phrase(const Figure *symbol, double amount);

/* What is spent of a budget is no part of the cost. */
static inline const char *cost_scope(const Problem *problem) {
    return problem_has_budget(problem) ? "for travel" : "in all";
}

#endif
