/* Row generation: cover the rows, look for the customers whom that leaves out, and make rows of the farthest. */
#include "libcommon/cover/probe.h"

#include "libcommon/base/tuning.h"
#include "libcommon/cover/dual_bound.h"
#include "libcommon/cover/reduce.h"

#include <float.h>

/* Balls reach this many times the radius, so that a slightly larger one needs no new walks. */
static const double EXTRA_REACH = 1.05;
/* Sites that cover a sample but not the customers cost it at least this share of its spare weight. */
static const double LEAST_TIGHTENING = 0.02;
/* After that has happened this often, the probe gives up. */
enum { MOST_TIGHTENINGS = 8 };

static bool wants_every_row(const CoverState *state, double radius) {
    const CustomerRows *rows = &state->rows;
    const uint32_t customers = state->problem->demand.count;
    if (state->problem->cover_share < 1 || !rows->count || rows->count == customers) return false;
    uint64_t entries = 0;
    for (uint32_t row = 0; row < rows->count; row++) entries += ball_count_within(row_ball(rows, row), radius);
    return (double)entries <= tuning.every_row_ball * rows->count &&
           customers <= tuning.every_row_ball * state->best.count;
}

static bool fill_rows(CoverState *state, double radius) {
    const double reach =
        state->problem->objective == MINIMIZE_SITES ? radius : fmin(radius * EXTRA_REACH, fmin(state->cost, DBL_MAX));
    if (!customer_rows_fill(&state->rows, radius, reach)) return false;
    if (!wants_every_row(state, radius)) return true;
    for (uint32_t j = 0; j < state->problem->demand.count; j++) customer_rows_add(&state->rows, j);
    return customer_rows_fill(&state->rows, radius, reach);
}

/* False where the effort or the memory ran out. */
static bool build_covering(CoverState *state, double radius, NodeList start) {
    RowCovering *const built = &state->built;
    if (effort_is_spent(&state->effort)) return false;
    if (built->is_built && built->radius == radius) return true;
    forget_covering(state);
    if (!fill_rows(state, radius)) return false;
    built->radius = radius;
    built->is_built =
        customer_rows_covering(&state->rows, radius, state->spare, start, &built->covering, &built->bytes);
    built->is_feasible = built->is_built && covering_reduce(&built->covering, &built->forced, &state->effort);
    return built->is_built && !state->effort.called_off;
}

void relax_rows(CoverState *state, double radius) {
    RowCovering *const built = &state->built;
    if (!build_covering(state, radius, state->best) || !built->is_feasible) return;
    const double settled = (double)(state->problem->fixed.count + built->forced.count);
    const double rest =
        covering_is_met(&built->covering)
            ? 0
            : covering_relax(&built->covering, (uint32_t)fmax(state->cost - settled, 1), &state->effort);
    state->bound = fmax(state->bound, settled + ceil(fmax(rest, 0)));
}

/* With `cover_share`, tightens the covering so that these sites, which leave out too much, no longer pass. */
static void tighten(CoverState *state, const Coverage *coverage, double radius) {
    const Customers demand = state->problem->demand;
    double outside = 0, rows_outside = 0;
    for (uint32_t j = 0; j < demand.count; j++) {
        const uint32_t row = state->rows.row_of[j];
        if (coverage->nearest[j].distance <= radius) continue;
        outside += demand.weights[j];
        if (row == NO_INDEX) continue;
        rows_outside += state->rows.of[row].weight;
        if (!state->is_sampled)
            customer_rows_correct(&state->rows, j, coverage_sites(coverage), coverage->nearest[j].distance);
    }
    if (state->is_sampled) {
        const double wanted = rows_outside * problem_spare_weight(state->problem) / outside;
        state->spare = fmin(wanted, state->spare * (1 - LEAST_TIGHTENING));
    } else {
        /* Only rounding can have let the sites pass: of a distance, or of the sum of the weights. */
        state->spare *= 1 - 4 * DBL_EPSILON;
    }
}

static void add_farthest_rows(CoverState *state, const Coverage *coverage, double radius) {
    uint32_t count = 0;
    Keyed *farthest = list_farthest(state, coverage, radius, &count);
    assert(count);
    for (uint32_t i = 0; i < count; i++)
        if (!customer_rows_add(&state->rows, farthest[i].item))
            customer_rows_correct(&state->rows, farthest[i].item, coverage_sites(coverage), -farthest[i].key);
    release(farthest);
}

/* Makes the chosen columns the start of the next local search in this covering. */
static void mark_start(Covering *covering, const ColumnList *chosen) {
    uint32_t *ids = duplicate(chosen->ids, chosen->count, sizeof *ids);
    const NodeList sorted = {ids, sort_distinct(ids, (uint32_t)chosen->count)};
    for (uint32_t column = 0; column < covering->by_column.count; column++)
        covering->columns[column].is_start = node_list_has(sorted, covering->columns[column].id);
    release(ids);
}

/* On COVER_FOUND, replaces `sites` by at most `most` that cover the rows together with the fixed ones. */
static CoverOutcome cover_rows(CoverState *state, double radius, uint32_t most, RaceSettings settings,
                               int64_t *penalties, NodeList *sites) {
    RowCovering *const built = &state->built;
    if (!build_covering(state, radius, *sites)) return COVER_UNDECIDED;
    if (!built->is_feasible || built->forced.count > most) return COVER_IMPOSSIBLE;
    ColumnList chosen = {0};
    const CoverOutcome outcome = race_covering(&built->covering, most - (uint32_t)built->forced.count, settings,
                                               penalties, &state->random, &chosen, &state->effort);
    if (outcome == COVER_FOUND) {
        mark_start(&built->covering, &chosen);
        for (size_t i = 0; i < built->forced.count; i++) column_list_add(&chosen, built->forced.ids[i]);
        customer_rows_recentre(&state->rows, radius, &chosen);
        sites->count = (uint32_t)chosen.count;
        RESIZE(sites->nodes, sites->count);
        for (uint32_t i = 0; i < sites->count; i++) sites->nodes[i] = state->rows.trips->sites->nodes[chosen.ids[i]];
    }
    release(chosen.ids);
    return outcome;
}

/* Offers the sites, and returns whether they cover enough. If not, it changes the rows to rule them out. */
static bool check_sites(CoverState *state, NodeList sites, double radius) {
    Coverage coverage = coverage_open(state, sites);
    const bool covered = covers_enough(state->problem, coverage.nearest, radius);
    if (!covered) {
        (state->problem->cover_share < 1 ? tighten : add_farthest_rows)(state, &coverage, radius);
        forget_covering(state);
    }
    cover_state_offer(state, &coverage);
    coverage_close(&coverage);
    return covered;
}

CoverOutcome cover_probe(CoverState *state, double radius, uint32_t most, RaceSettings settings) {
    NodeList sites = node_list_clone(state->best);
    int64_t *penalties = NEW_ZEROED(int64_t, state->problem->demand.count);
    const double spare = state->spare;
    CoverOutcome outcome = COVER_UNDECIDED;
    for (uint32_t round = 0; !state->is_sampled || round < MOST_TIGHTENINGS; round++) {
        outcome = cover_rows(state, radius, most - state->problem->fixed.count, settings, penalties, &sites);
        if (outcome != COVER_FOUND || check_sites(state, sites, radius)) break;
        outcome = COVER_UNDECIDED;
    }
    if (state->is_sampled && state->spare != spare) {
        state->spare = spare;
        forget_covering(state);
    }
    RELEASE(penalties, sites.nodes);
    return state->is_sampled && outcome == COVER_IMPOSSIBLE ? COVER_UNDECIDED : outcome;
}
