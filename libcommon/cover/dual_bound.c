/* The relaxation is: minimize the sum of x, where each row's x and its left-out share z add up to at least 1, and the
 * weighted sum of z is at most `spare`. The primal-dual hybrid gradient method solves it, with the adaptive step, the
 * primal weight and the restarts of Applegate and others ("Practical large-scale linear programming using primal-dual
 * hybrid gradient"). It only finds multipliers: the bound is the Lagrangian one, which holds for any.
 *
 * The ascent of bound/ascent.h would not do here: it reads lists of costs, and has no place for the limit on z. */
#include "libcommon/cover/dual_bound.h"

#include "libcommon/bound/bound.h"

#include <string.h>

/* Steps between restarts from the average. Longer periods converge further, and notice later that they need not. */
enum { PERIOD = 24 };
/* A step length that has been accepted grows by this factor, up to this share of the longest that was safe. */
static const double STEP_GROWTH = 1.1, STEP_SAFETY = 0.9;
/* An ascent gives up where its present rise would not pass the count in this many periods for each unit of patience. */
static const double PERIODS_AHEAD = 4;
/* With no count to pass, it ends where a period gains less than this share. Less gives a better bound, later. */
static const double LEAST_RISE = 5e-4;
/* But it waits for so many periods while the fractions cost this share more than the bound, as after a warm start. */
enum { PATIENT_PERIODS = 30 };
static const double WIDEST_GAP = 0.01;
/* A bound must pass a count by this much, which is far above the rounding of the last subtraction. */
static const double COUNT_MARGIN = 1e-5;
/* Limits that keep the arithmetic finite where the point has stopped moving. */
static const double LONGEST_STEP = 1e3, EXTREME_WEIGHT = 1e6;

/* The primal variables are x by column and then, if any row is optional, z by row. The dual ones are the multipliers
 * by row and then the price of `spare`. All four vectors lie in one block, in this order. */
typedef struct {
    double *primal;
    double *profits; /* by primal variable: the sum of its entries times the duals */
    double *dual;
    double *activities; /* by dual variable: the sum of its entries times the primals */
} SaddlePoint;

typedef struct {
    Covering *covering;
    uint32_t rows, columns;
    size_t primal_count, dual_count, length;
    double unit;           /* of weight: the mean of the optional rows */
    double *weights;       /* by row, in that unit; 0 for a required row */
    double *primal_scales; /* diagonal preconditioning: 1 over the sum of a variable's entries */
    double *dual_scales;
    SaddlePoint now, next, sum, anchor, best;
    double step, best_value;
    uint64_t work;
} CoverAscent;

static SaddlePoint new_point(const CoverAscent *ascent) {
    double *block = NEW_ZEROED(double, ascent->length), *dual = block + 2 * ascent->primal_count;
    return (SaddlePoint){block, block + ascent->primal_count, dual, dual + ascent->dual_count};
}

static void copy_point(const CoverAscent *ascent, const SaddlePoint *to, const SaddlePoint *from) {
    memcpy(to->primal, from->primal, ascent->length * sizeof(double));
}

/* Adds each set's value to the sums of its items. Most values are 0. */
static uint64_t scatter(const SetFamily *family, const double *values, double *sums, size_t sum_count) {
    uint64_t work = family->count;
    memset(sums, 0, sum_count * sizeof *sums);
    for (uint32_t index = 0; index < family->count; index++) {
        const double value = values[index];
        if (value == 0) continue;
        const IndexSet set = family_set(family, index);
        for (uint32_t at = 0; at < set.count; at++) sums[set.items[at]] += value;
        work += set.count;
    }
    return work;
}

static void find_activities(CoverAscent *ascent, const SaddlePoint *point) {
    ascent->work += scatter(&ascent->covering->by_column, point->primal, point->activities, ascent->dual_count);
    for (size_t row = 0; ascent->columns + row < ascent->primal_count; row++) {
        point->activities[row] += point->primal[ascent->columns + row];
        point->activities[ascent->rows] -= ascent->weights[row] * point->primal[ascent->columns + row];
    }
}

static void find_profits(CoverAscent *ascent, const SaddlePoint *point) {
    ascent->work += scatter(&ascent->covering->by_row, point->dual, point->profits, ascent->columns);
    for (size_t row = 0; ascent->columns + row < ascent->primal_count; row++)
        point->profits[ascent->columns + row] =
            ascent->weights[row] > 0 ? point->dual[row] - ascent->weights[row] * point->dual[ascent->rows] : 0;
}

static double right_side(const CoverAscent *ascent, size_t dual) {
    return dual < ascent->rows ? 1 : -ascent->covering->spare / ascent->unit;
}

static double reduced_cost(const CoverAscent *ascent, const SaddlePoint *point, size_t primal) {
    return (primal < ascent->columns) - point->profits[primal];
}

/* Many columns that are nearly alike each take their profit above 1 off the bound. It is then better to scale the duals
 * down until none has so much. */
static void keep_if_best(CoverAscent *ascent) {
    double value = 0, excess = 0, greatest = 1;
    for (size_t i = 0; i < ascent->dual_count; i++) value += right_side(ascent, i) * ascent->now.dual[i];
    for (size_t i = ascent->columns; i < ascent->primal_count; i++) value -= MAX(ascent->now.profits[i], 0);
    for (size_t i = 0; i < ascent->columns; i++) {
        excess += MAX(ascent->now.profits[i], 1) - 1;
        greatest = MAX(greatest, ascent->now.profits[i]);
    }
    const bool scales = value / greatest > value - excess;
    value = scales ? value / greatest : value - excess;
    if (!(value > ascent->best_value)) return;
    ascent->best_value = value;
    for (size_t i = 0; i < ascent->dual_count; i++)
        ascent->best.dual[i] = ascent->now.dual[i] / (scales ? greatest : 1);
}

static void set_scales(CoverAscent *ascent) {
    const Covering *covering = ascent->covering;
    for (uint32_t column = 0; column < ascent->columns; column++)
        ascent->primal_scales[column] = 1.0 / MAX(family_set(&covering->by_column, column).count, 1);
    for (uint32_t row = 0; row < ascent->rows; row++) {
        const bool optional = !row_is_required(covering, row);
        ascent->weights[row] = optional ? MAX(covering->rows[row].weight / ascent->unit, DBL_MIN) : 0;
        ascent->dual_scales[row] = 1.0 / (family_set(&covering->by_row, row).count + 1);
        ascent->primal_scales[ascent->columns + row] = 1 / (1 + ascent->weights[row]);
        if (optional) ascent->now.primal[ascent->columns + row] = covering->rows[row].left_out;
    }
    ascent->dual_scales[ascent->rows] = 1.0 / ascent->rows;
}

static CoverAscent open_ascent(Covering *covering, uint32_t most) {
    const uint32_t rows = covering->by_row.count, columns = covering->by_column.count;
    CoverAscent ascent = {.covering = covering, .rows = rows, .columns = columns, .step = 1, .best_value = -INFINITY};
    uint32_t optional = 0;
    for (uint32_t row = 0; row < rows; row++) {
        optional += !row_is_required(covering, row);
        ascent.unit += row_is_required(covering, row) ? 0 : covering->rows[row].weight;
    }
    ascent.unit = optional ? ascent.unit / optional : 1;
    ascent.primal_count = (size_t)columns + (optional ? rows : 0);
    ascent.dual_count = (size_t)rows + (optional > 0);
    ascent.length = 2 * (ascent.primal_count + ascent.dual_count);
    SaddlePoint *const points[] = {&ascent.now, &ascent.next, &ascent.sum, &ascent.anchor, &ascent.best};
    for (size_t i = 0; i < COUNT_OF(points); i++) *points[i] = new_point(&ascent);
    ascent.weights = NEW(double, rows);
    ascent.primal_scales = NEW(double, (size_t)columns + rows);
    ascent.dual_scales = NEW(double, (size_t)rows + 1);
    set_scales(&ascent);
    for (uint32_t column = 0; column < columns; column++)
        ascent.now.primal[column] = MIN(covering->columns[column].fraction, 1);
    for (uint32_t row = 0; row < rows; row++) ascent.now.dual[row] = covering->rows[row].multiplier;
    if (optional) ascent.now.dual[rows] = covering->spare_price * ascent.unit;
    /* The ratio of the two norms where `most` columns are open and the rows share that cost evenly. */
    if (covering->primal_weight == 0) covering->primal_weight = sqrt((most + 1.0) * columns) / rows;
    find_activities(&ascent, &ascent.now);
    find_profits(&ascent, &ascent.now);
    return ascent;
}

static void close_ascent(CoverAscent *ascent) {
    Covering *const covering = ascent->covering;
    for (uint32_t column = 0; column < ascent->columns; column++)
        covering->columns[column].fraction = ascent->now.primal[column];
    for (uint32_t row = 0; row < ascent->rows; row++) {
        covering->rows[row].multiplier = ascent->now.dual[row];
        covering->rows[row].left_out = ascent->weights[row] > 0 ? ascent->now.primal[ascent->columns + row] : 0;
    }
    if (ascent->dual_count > ascent->rows) covering->spare_price = ascent->now.dual[ascent->rows] / ascent->unit;
    RELEASE(ascent->now.primal, ascent->next.primal, ascent->sum.primal, ascent->anchor.primal, ascent->best.primal,
            ascent->weights, ascent->primal_scales, ascent->dual_scales);
}

static double squared_distance(const double *a, const double *b, const double *scales, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i]) sum += (a[i] - b[i]) * (a[i] - b[i]) / scales[i];
    return sum;
}

/* Writes the next point but for its profits, and returns the longest step that would have been safe. */
static double try_step(CoverAscent *ascent) {
    const SaddlePoint *now = &ascent->now, *next = &ascent->next;
    const double weight = ascent->covering->primal_weight;
    const double primal_step = ascent->step / weight, dual_step = ascent->step * weight;
    for (size_t i = 0; i < ascent->primal_count; i++) {
        const double value = now->primal[i] - primal_step * ascent->primal_scales[i] * reduced_cost(ascent, now, i);
        const double positive = MAX(value, 0);
        next->primal[i] = MIN(positive, 1);
    }
    find_activities(ascent, next);
    double interaction = 0;
    for (size_t i = 0; i < ascent->dual_count; i++) {
        const double change = next->activities[i] - now->activities[i];
        const double shortfall = right_side(ascent, i) - next->activities[i] - change;
        const double value = now->dual[i] + dual_step * ascent->dual_scales[i] * shortfall;
        next->dual[i] = MAX(value, 0);
        interaction += change * (next->dual[i] - now->dual[i]);
    }
    const double moved =
        weight * squared_distance(next->primal, now->primal, ascent->primal_scales, ascent->primal_count) +
        squared_distance(next->dual, now->dual, ascent->dual_scales, ascent->dual_count) / weight;
    ascent->work += 3 * ascent->length;
    return interaction == 0 ? INFINITY : moved / (2 * fabs(interaction));
}

/* Moves the primal weight halfway to the ratio of how far the duals and the primals went in the last period. */
static void balance_steps(const CoverAscent *ascent) {
    const SaddlePoint *now = &ascent->now, *anchor = &ascent->anchor;
    const double primal = squared_distance(now->primal, anchor->primal, ascent->primal_scales, ascent->primal_count);
    const double dual = squared_distance(now->dual, anchor->dual, ascent->dual_scales, ascent->dual_count);
    if (primal < DBL_EPSILON || dual < DBL_EPSILON) return;
    const double weight = sqrt(ascent->covering->primal_weight * sqrt(dual / primal));
    ascent->covering->primal_weight = fmin(fmax(weight, 1 / EXTREME_WEIGHT), EXTREME_WEIGHT);
}

static void run_period(CoverAscent *ascent, double most) {
    copy_point(ascent, &ascent->anchor, &ascent->now);
    memset(ascent->sum.primal, 0, ascent->length * sizeof(double));
    double total = 0;
    for (int taken = 0; taken < PERIOD;) {
        const double step = ascent->step, safe = try_step(ascent);
        /* The preconditioning makes a step of 1 safe anywhere. */
        ascent->step = fmax(fmin(fmin(STEP_SAFETY * safe, STEP_GROWTH * step), LONGEST_STEP), 1);
        if (step > safe && step > 1) continue;
        const SaddlePoint left = ascent->now;
        ascent->now = ascent->next;
        ascent->next = left;
        find_profits(ascent, &ascent->now);
        for (size_t i = 0; i < ascent->length; i++) ascent->sum.primal[i] += step * ascent->now.primal[i];
        total += step;
        if (++taken % 4 == 0) keep_if_best(ascent);
        if (ascent->best_value > most + COUNT_MARGIN) return;
    }
    for (size_t i = 0; i < ascent->length; i++) ascent->now.primal[i] = ascent->sum.primal[i] / total;
    keep_if_best(ascent);
    balance_steps(ascent);
}

/* The cost of the fractions, with each row's shortfall at its multiplier: near the optimum, a little above it. */
static double primal_estimate(const CoverAscent *ascent) {
    double cost = 0;
    for (uint32_t column = 0; column < ascent->columns; column++) cost += ascent->now.primal[column];
    for (size_t i = 0; i < ascent->dual_count; i++)
        cost += ascent->now.dual[i] * fmax(right_side(ascent, i) - ascent->now.activities[i], 0);
    return cost;
}

/* Leaving a row out counts as one more site, whose profit is the row's multiplier and whose opening cost is the price
 * of its weight. */
static double safe_bound(CoverAscent *ascent, uint32_t most, bool *banned) {
    const Covering *covering = ascent->covering;
    const SaddlePoint *best = &ascent->best;
    find_profits(ascent, best);
    const double price = ascent->dual_count > ascent->rows ? best->dual[ascent->rows] / ascent->unit : 0;
    double *const costs = ascent->next.primal, *const profits = best->profits;
    uint32_t *sites = NEW(uint32_t, ascent->primal_count), count = 0;
    for (uint32_t i = 0; i < ascent->primal_count; i++) {
        const uint32_t row = i - ascent->columns;
        if (i >= ascent->columns && row_is_required(covering, row)) continue;
        costs[i] = i < ascent->columns ? 1 : price * covering->rows[row].weight * (1 - 2 * DBL_EPSILON);
        if (i >= ascent->columns) profits[i] = best->dual[row];
        sites[count++] = i;
    }
    const LagrangianTerms terms = {.multipliers = best->dual,
                                   .customer_count = ascent->rows,
                                   .sites = sites,
                                   .site_count = count,
                                   .profits = profits,
                                   .profit_terms = ascent->rows,
                                   .opening_costs = costs,
                                   .most_open = INFINITY};
    const double bound =
        lagrangian_bound(&terms, ascent->sum.primal).value - price * covering->spare * (1 + 4 * DBL_EPSILON);
    for (uint32_t column = 0; banned && column < ascent->columns; column++)
        banned[column] = bound - net_profit(&terms, column) > most + COUNT_MARGIN;
    release(sites);
    return bound - COUNT_MARGIN / 2;
}

/* Returns how far the bound rose. */
static double ascend(CoverAscent *ascent, double most, Effort *effort) {
    const double before = ascent->best_value;
    run_period(ascent, most);
    effort->work += ascent->work;
    ascent->work = 0;
    return ascent->best_value - before;
}

double covering_relax(Covering *covering, uint32_t guess, Effort *effort) {
    CoverAscent ascent = open_ascent(covering, guess);
    keep_if_best(&ascent);
    double rise = guess;
    for (uint32_t period = 0; !effort_is_spent(effort); period++) {
        rise = (rise + ascend(&ascent, INFINITY, effort)) / 2;
        const double gap = primal_estimate(&ascent) - ascent.best_value;
        if (rise <= LEAST_RISE * guess && (gap <= WIDEST_GAP * guess || period >= PATIENT_PERIODS)) break;
    }
    const double bound = safe_bound(&ascent, guess, NULL);
    close_ascent(&ascent);
    return bound;
}

double covering_bound(Covering *covering, uint32_t most, double patience, bool *banned, Effort *effort) {
    CoverAscent ascent = open_ascent(covering, most);
    keep_if_best(&ascent);
    double rise = 0; /* of the bound in a period, smoothed */
    for (uint32_t period = 0; ascent.best_value <= most + COUNT_MARGIN && !effort_is_spent(effort); period++) {
        rise = (rise + ascend(&ascent, most, effort)) / 2;
        if (period + 1 < patience) continue;
        const double needed = most + COUNT_MARGIN - ascent.best_value;
        if (primal_estimate(&ascent) < most || rise * patience * PERIODS_AHEAD < needed) break;
    }
    const double bound = safe_bound(&ascent, most, banned);
    close_ascent(&ascent);
    return bound;
}
