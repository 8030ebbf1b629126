/* Row generation: cover the rows, look for the customers whom that leaves out, and make rows of the farthest. */
#include "libcommon/cover/probe.h"

#include "libcommon/base/tuning.h"
#include "libcommon/cover/reduce.h"

#include <float.h>

/* Balls reach this many times the radius, so that a slightly larger one needs no new walks. */
static const double EXTRA_REACH = 1.05;
/* Where rows are scanned, the most times that sites move to the centres of their rows before the next covering. */
enum { RECENTRINGS = 6 };
/* Nearest sites are first sought within this many times the radius. */
static const double SCANNED_REACH = 1.3;

static bool wants_every_row(const CoverState *state, double radius) {
    const CustomerRows *rows = &state->rows;
    const uint32_t customers = state->problem->demand.count;
    if (state->problem->cover_share < 1 || rows->scans || !rows->count || rows->count == customers) return false;
    uint64_t entries = 0;
    for (uint32_t row = 0; row < rows->count; row++) entries += ball_count_within(row_ball(rows, row), radius);
    return (double)entries <= tuning.every_row_ball * rows->count &&
           customers <= tuning.every_row_ball * state->best.count;
}

static bool fill_rows(CoverState *state, double radius) {
    const double extra = fmin(radius * EXTRA_REACH, fmin(state->cost, DBL_MAX));
    const double reach = state->problem->objective == MINIMIZE_SITES ? radius : fmax(radius, extra);
    if (!customer_rows_fill(&state->rows, radius, reach)) return false;
    if (!wants_every_row(state, radius)) return true;
    for (uint32_t j = 0; j < state->problem->demand.count; j++) customer_rows_add(&state->rows, j);
    return customer_rows_fill(&state->rows, radius, reach);
}

bool build_covering(CoverState *state, double radius, NodeList start, bool reduces) {
    RowCovering *const built = &state->built;
    if (effort_is_spent(&state->effort)) return false;
    if (!built->is_built || built->radius != radius) {
        forget_covering(state);
        if (!fill_rows(state, radius)) return false;
        built->radius = radius;
        built->is_built =
            customer_rows_covering(&state->rows, radius, state->spare, start, &built->covering, &built->bytes);
        built->is_feasible = built->is_built && covering_settle(&built->covering, &built->forced);
    }
    if (reduces && built->is_feasible && !built->is_reduced)
        built->is_feasible = covering_reduce(&built->covering, &built->forced, &state->effort);
    built->is_reduced |= reduces;
    return built->is_built && !state->effort.called_off;
}

/* With `cover_share`, only rounding can have let these sites pass: of a distance, or of the sum of the weights. */
static void tighten(CoverState *state, const Coverage *coverage, double radius) {
    for (uint32_t j = 0; j < state->problem->demand.count; j++)
        if (coverage->nearest[j].distance > radius && state->rows.row_of[j] != NO_INDEX)
            customer_rows_correct(&state->rows, j, coverage_sites(coverage), coverage->nearest[j].distance);
    state->spare *= 1 - 4 * DBL_EPSILON;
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
    if (!build_covering(state, radius, *sites, !settings.is_brief)) return COVER_UNDECIDED;
    if (!built->is_feasible || built->forced.count > most) return COVER_IMPOSSIBLE;
    ColumnList chosen = {0};
    const CoverOutcome outcome = race_covering(&built->covering, most - (uint32_t)built->forced.count, settings,
                                               penalties, &state->random, &chosen, &state->effort);
    if (outcome == COVER_FOUND) {
        mark_start(&built->covering, &chosen);
        for (size_t i = 0; i < built->forced.count; i++) column_list_add(&chosen, built->forced.ids[i]);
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
    if (!covered && state->problem->cover_share < 1) tighten(state, &coverage, radius);
    if (!covered && state->problem->cover_share == 1) add_farthest_rows(state, &coverage, radius, true);
    if (!covered) forget_covering(state);
    cover_state_offer(state, &coverage);
    coverage_close(&coverage);
    return covered;
}

static void offer_estimate(CoverState *state, const Coverage *estimate) {
    if (cost_of_trips(state->problem, coverage_sites(estimate), estimate->nearest, INFINITY) >= state->cost) return;
    Coverage scored = estimate->is_true ? *estimate : coverage_open(state, coverage_sites(estimate));
    cover_state_offer(state, &scored);
    if (!estimate->is_true) coverage_close(&scored);
}

/* Moves the sites to the centres of their rows, makes rows of the farthest customers, and repeats. That is far cheaper
 * than a new covering. It offers what it meets. */
static void recentre(CoverState *state, NodeList *sites, double radius) {
    for (uint32_t round = 0, rounds = state->rows.scans ? RECENTRINGS : 1;; round++) {
        Coverage coverage = coverage_estimate(state, *sites, SCANNED_REACH * radius);
        offer_estimate(state, &coverage);
        const uint32_t before = state->rows.count;
        if (round) add_farthest_rows(state, &coverage, radius, false);
        if (state->rows.count > before) forget_covering(state);
        const bool goes_on = round < rounds && (!round || state->rows.count > before) && fill_rows(state, radius);
        release(sites->nodes);
        *sites = node_list_clone(coverage_sites(&coverage));
        if (goes_on) customer_rows_recentre(&state->rows, coverage.nearest, round ? radius : 0, *sites);
        coverage_close(&coverage);
        if (!goes_on) return;
    }
}

/* Whether sites that cover the rows lead to some that cover enough. If not, the rows have changed. */
static bool settle_sites(CoverState *state, NodeList *sites, double radius, uint32_t most) {
    const Problem *problem = state->problem;
    const bool counts = problem->objective == MINIMIZE_SITES;
    if (problem->cover_share < 1 || (counts && state->rows.count == problem->demand.count))
        return check_sites(state, *sites, radius);
    const NodeList found = node_list_clone(*sites);
    const uint32_t before = state->rows.count;
    recentre(state, sites, radius);
    const bool covered =
        state->cost <= (counts ? most : radius) || (state->rows.count == before && check_sites(state, found, radius));
    release(found.nodes);
    return covered;
}

/* A large covering that differs from a solved one by a few rows is mostly solved sooner than it is reduced. */
static CoverOutcome cover_rows_briefly_first(CoverState *state, double radius, uint32_t most, RaceSettings settings,
                                             int64_t *penalties, NodeList *sites) {
    if (state->rows.scans && settings.search_share > 0 && !(state->built.is_reduced && state->built.radius == radius)) {
        const RaceSettings brief = {.is_brief = true, .search_share = 1, .surplus = settings.surplus};
        const CoverOutcome outcome = cover_rows(state, radius, most, brief, penalties, sites);
        if (outcome != COVER_UNDECIDED) return outcome;
    }
    return cover_rows(state, radius, most, settings, penalties, sites);
}

/* Sites that leave a few customers out give a count once those have sites too. */
static void offer_completed(CoverState *state, NodeList sites, double radius) {
    Coverage coverage = coverage_open(state, sites);
    coverage_spread(state, &coverage, radius, (uint32_t)state->cost - 1, false);
    cover_state_offer(state, &coverage);
    coverage_close(&coverage);
}

CoverOutcome cover_probe(CoverState *state, double radius, uint32_t most, RaceSettings settings) {
    const Problem *problem = state->problem;
    NodeList sites = state->trial.nodes ? state->trial : node_list_clone(state->best);
    int64_t *penalties = NEW_ZEROED(int64_t, problem->demand.count);
    CoverOutcome outcome = COVER_UNDECIDED;
    bool goes_on = true;
    do {
        outcome = cover_rows_briefly_first(state, radius, most - problem->fixed.count, settings, penalties, &sites);
        goes_on = outcome == COVER_FOUND && !settle_sites(state, &sites, radius, most);
    } while (goes_on && !turn_is_over(state));
    if (goes_on && problem->objective == MINIMIZE_SITES && !effort_is_spent(&state->effort))
        offer_completed(state, sites, radius);
    state->trial = goes_on ? sites : (NodeList){0};
    RELEASE(penalties, goes_on ? NULL : sites.nodes);
    return goes_on ? COVER_UNDECIDED : outcome;
}
