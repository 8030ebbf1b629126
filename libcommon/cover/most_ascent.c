/* The relaxation is a saddle point. Fractions that sum to p seek the columns of most profit, and each row's share rises
 * while it is covered less than once. As in dual_bound.c, the primal-dual hybrid gradient method finds it, with
 * adaptive steps and restarts from the average. Here the rows are many and the columns few, so the count is kept by a
 * projection, and the rows need no variables for being left out. */
#include "libcommon/cover/most_ascent.h"

#include "libcommon/base/threads.h"

#include <string.h>

/* The steps between restarts from the average, and the periods of one ascent. More converge further on columns that the
 * next round changes anyway. */
enum { PERIOD = 32, PERIODS = 8 };
/* The blocks are dealt into this many parts, whatever the threads, so that the sums do not depend on them. */
enum { PARTS = 4 };
/* A step length that has been accepted grows by this factor, up to this share of the longest that was safe. */
static const double STEP_GROWTH = 1.1, STEP_SAFETY = 0.9;
/* The first step, the most by which one is cut, and a limit for where the point has stopped moving. */
static const double FIRST_STEP = 0.1, DEEPEST_CUT = 16, LONGEST_STEP = 1e6;
/* The root of the ratio of dual to primal steps. Adapting it does worse, since each round changes the columns. */
static const double PRIMAL_WEIGHT = 0.3;

/* All four lie in one block, in this order. */
typedef struct {
    double *fractions, *profits; /* by column */
    double *shares, *covers;     /* by row; `covers` sums the fractions of its columns */
} MostPoint;

typedef struct {
    _Alignas(64) double moved; /* the squared distance that the shares went */
    double interaction;
    double *profits;
    uint64_t work;
} AscentPart;

typedef struct {
    AscentPart parts[PARTS];
    const BitMatrix *matrix;
    uint32_t p;
    size_t columns, rows, length;
    double *weights; /* in a unit of which there is one for each site */
    MostPoint now, next, sum;
    double step;
} MostAscent;

static MostPoint new_point(const MostAscent *ascent) {
    double *block = NEW_ZEROED(double, ascent->length), *shares = block + 2 * ascent->columns;
    return (MostPoint){block, block + ascent->columns, shares, shares + ascent->rows};
}

/* Lowers the values by the same amount, but not below 0, so that they sum to p (Michelot's method). */
static void project(double *values, size_t count, uint32_t p) {
    double cut = -INFINITY;
    for (size_t kept = count + 1;;) {
        double sum = 0;
        size_t above = 0;
        for (size_t i = 0; i < count; i++) {
            sum += values[i] > cut ? values[i] : 0;
            above += values[i] > cut;
        }
        if (above >= kept || !above) break;
        kept = above;
        cut = (sum - p) / (double)above;
    }
    for (size_t i = 0; i < count; i++) values[i] = MAX(values[i] - cut, 0);
}

/* Sums the next fractions of the columns that hold each row of the block. Runs of lanes go in as their two ends. */
static void cover_block(const MostAscent *ascent, HitList list, double *covers) {
    double changes[BLOCK_LANES + 1] = {0}, sum = 0;
    for (const Hit *hit = list.hits; hit < list.hits + list.count; hit++) {
        const double fraction = ascent->next.fractions[hit->item];
        if (fraction == 0) continue;
        for (uint64_t ends = hit->lanes ^ (uint64_t)hit->lanes << 1; ends; ends &= ends - 1) {
            changes[__builtin_ctzll(ends)] += fraction;
            ends &= ends - 1;
            changes[__builtin_ctzll(ends)] -= fraction;
        }
    }
    for (int lane = 0; lane < BLOCK_LANES; lane++) covers[lane] = sum += changes[lane];
}

/* From the next fractions, writes the part's next covers and shares, and its terms of the next profits. */
static void step_part(void *context, size_t index, uint32_t worker) {
    (void)worker;
    MostAscent *const ascent = context;
    const MostPoint now = ascent->now, next = ascent->next;
    const double step = ascent->step * PRIMAL_WEIGHT;
    AscentPart part = {.profits = ascent->parts[index].profits};
    memset(part.profits, 0, ascent->columns * sizeof(double));
    const size_t blocks = ascent->matrix->block_count;
    for (size_t block = index * blocks / PARTS; block < (index + 1) * blocks / PARTS; block++) {
        const HitList list = ascent->matrix->by_block[block];
        cover_block(ascent, list, next.covers + block * BLOCK_LANES);
        double multipliers[BLOCK_LANES];
        for (size_t lane = 0, row = block * BLOCK_LANES; lane < BLOCK_LANES; lane++, row++) {
            const double change = next.covers[row] - now.covers[row];
            const double share = now.shares[row] + step * (1 - next.covers[row] - change), positive = MAX(share, 0);
            next.shares[row] = MIN(positive, 1);
            const double rise = next.shares[row] - now.shares[row];
            part.moved += ascent->weights[row] * rise * rise;
            part.interaction += ascent->weights[row] * rise * change;
            multipliers[lane] = ascent->weights[row] * next.shares[row];
        }
        part.work += (uint64_t)8 * BLOCK_LANES + 2 * add_lane_values(list, multipliers, part.profits);
    }
    ascent->parts[index] = part;
}

/* Writes the next point, and returns the longest step that would have been safe. */
static double try_step(MostAscent *ascent, Effort *effort) {
    const MostPoint now = ascent->now, next = ascent->next;
    for (size_t i = 0; i < ascent->columns; i++)
        next.fractions[i] = now.fractions[i] + ascent->step / PRIMAL_WEIGHT * now.profits[i];
    project(next.fractions, ascent->columns, ascent->p);
    parallel_for(PARTS, step_part, ascent);
    double moved = 0, interaction = 0;
    for (size_t i = 0; i < ascent->columns; i++)
        moved += PRIMAL_WEIGHT * (next.fractions[i] - now.fractions[i]) * (next.fractions[i] - now.fractions[i]);
    memset(next.profits, 0, ascent->columns * sizeof(double));
    for (const AscentPart *part = ascent->parts; part < ascent->parts + PARTS; part++) {
        for (size_t i = 0; i < ascent->columns; i++) next.profits[i] += part->profits[i];
        moved += part->moved / PRIMAL_WEIGHT;
        interaction += part->interaction;
        effort->work += part->work + 4 * ascent->columns;
    }
    return interaction == 0 ? INFINITY : moved / (2 * fabs(interaction));
}

static void advance(MostAscent *ascent) {
    const MostPoint left = ascent->now;
    ascent->now = ascent->next;
    ascent->next = left;
}

static void run_period(MostAscent *ascent, Effort *effort) {
    memset(ascent->sum.fractions, 0, ascent->length * sizeof(double));
    double total = 0;
    for (int tries = 0; tries < PERIOD; tries++) {
        const double step = ascent->step, safe = try_step(ascent, effort);
        ascent->step = fmin(fmax(fmin(STEP_SAFETY * safe, STEP_GROWTH * step), step / DEEPEST_CUT), LONGEST_STEP);
        if (step > safe) continue;
        advance(ascent);
        for (size_t i = 0; i < ascent->length; i++) ascent->sum.fractions[i] += step * ascent->now.fractions[i];
        total += step;
    }
    for (size_t i = 0; total > 0 && i < ascent->length; i++)
        ascent->now.fractions[i] = ascent->sum.fractions[i] / total;
}

void most_ascend(MostRelaxation *relaxation, const BitMatrix *matrix, uint32_t p, Effort *effort) {
    const size_t columns = matrix->column_count, rows = (size_t)matrix->block_count * BLOCK_LANES;
    MostAscent ascent = {.matrix = matrix, .p = p, .columns = columns, .rows = rows, .length = 2 * (columns + rows)};
    ascent.weights = NEW(double, rows);
    double total = 0;
    for (size_t row = 0; row < rows; row++) total += relaxation->weights[row];
    for (size_t row = 0; row < rows; row++) ascent.weights[row] = relaxation->weights[row] / total * p;
    MostPoint *const points[] = {&ascent.now, &ascent.next, &ascent.sum};
    for (size_t i = 0; i < COUNT_OF(points); i++) *points[i] = new_point(&ascent);
    for (size_t i = 0; i < PARTS; i++) ascent.parts[i].profits = NEW(double, columns);
    memcpy(ascent.now.fractions, relaxation->fractions, columns * sizeof(double));
    memcpy(ascent.now.shares, relaxation->shares, rows * sizeof(double));
    /* A step of no length finds the covers and the profits. */
    try_step(&ascent, effort);
    advance(&ascent);
    ascent.step = FIRST_STEP;
    for (uint32_t period = 0; period < PERIODS && !run_must_stop(effort->run); period++) run_period(&ascent, effort);
    memcpy(relaxation->fractions, ascent.now.fractions, columns * sizeof(double));
    memcpy(relaxation->shares, ascent.now.shares, rows * sizeof(double));
    for (size_t i = 0; i < COUNT_OF(points); i++) release(points[i]->fractions);
    for (size_t i = 0; i < PARTS; i++) release(ascent.parts[i].profits);
    release(ascent.weights);
}
