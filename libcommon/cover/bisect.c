/* A probe asks whether some sites cost at most a target, with limited work. The work grows by levels, since the
 * targets near the optimum may be far harder than the rest. At each level, cheap probes halve the range and dearer
 * ones aim just below the cost, where they either improve the sites or end the proof.
 *
 * No step depends on the budget, but to be the last. So more work never gives a worse cost or bound. */
#include "libcommon/cover/bisect.h"

#include "libcommon/base/threads.h"
#include "libcommon/base/tuning.h"
#include "libcommon/cover/fractional.h"
#include "libcommon/cover/probe.h"

#include <float.h>

/* The halving probes that may fail at one level, for better sites and for a better bound. More narrow the range further
 * before the dearer probes begin. */
enum { FAILURES_ALLOWED = 3, BOUND_FAILURES_ALLOWED = 2 };
/* The most probes for a better bound at one level. */
enum { BOUND_PROBES = 6 };
/* A proof gives its local searches this share of its tree's work, and a fast method does the reverse. */
static const double MINOR_SHARE = 0.25;
/* The search for sites and that for a bound take turns, each of at least this share of all the work so far. */
static const double TURN_SHARE = 0.25;
/* Where rows are scanned, a far target gathers many rows that slow all later probes. So halving skips this share of the
 * range. */
static const double SKIPPED_SHARE = 0.6;
/* The search for a bound may be LEVELS_AHEAD of that for sites, while it has done less than one in CHEAP_PROVER of all
 * the ticks. Further ahead it proves more, and leaves less work for better sites. */
enum { LEVELS_AHEAD = 2, CHEAP_PROVER = 6 };
/* No run lasts long enough to finish this level. */
enum { LAST_LEVEL = 24 };

void cover_start(CoverState *state) {
    const Problem *problem = state->problem;
    const bool counts = problem->objective == MINIMIZE_SITES;
    if (counts) state->bound = fmax(state->bound, MAX(problem->fixed.count, 1));
    for (uint32_t j = 0; !counts && j < problem->demand.count; j++)
        state->bound = MAX(state->bound, state->closest[j].distance);
    if (problem->start.count) {
        Coverage warm = coverage_open(state, problem->start);
        cover_state_offer(state, &warm);
        coverage_close(&warm);
    }
    Coverage coverage = coverage_open(state, (NodeList){0});
    /* The customers that spreading meets are far apart, and so good first rows. Probes would take many searches to
     * gather as many. */
    const bool adds_rows = problem->cover_share == 1;
    coverage_spread(state, &coverage, counts ? problem_within_limit(problem) : 0, counts ? UINT32_MAX : problem->p,
                    adds_rows);
    if (adds_rows) add_farthest_rows(state, &coverage, 0, false);
    cover_state_offer(state, &coverage);
    coverage_close(&coverage);
}

/* The largest cost that would be an improvement by more than the gap. */
static double top_target(const CoverState *state, double gap) {
    if (isinf(state->cost)) return DBL_MAX;
    return whole_if_needed(state, nextafter(gap_limit(state->problem, state->cost, gap), -INFINITY));
}

static bool is_over(CoverState *state) {
    return state->bound > top_target(state, state->run->limits.gap) || effort_is_spent(&state->effort);
}

static CoverOutcome probe(CoverState *state, double target, RaceSettings settings) {
    const Problem *problem = state->problem;
    assert(state->bound <= target && target < state->cost);
    const bool counts = problem->objective == MINIMIZE_SITES;
    const CoverOutcome outcome = counts ? cover_probe(state, problem_within_limit(problem), (uint32_t)target, settings)
                                        : cover_probe(state, target, problem->p, settings);
    if (outcome == COVER_IMPOSSIBLE)
        state->bound = counts ? target + 1 : customer_rows_next_radius(&state->rows, target);
    run_report(state->run, "covering", state->cost, state->bound);
    return outcome;
}

static RaceSettings full_race(const CoverState *state, uint32_t level) {
    if (state->exact) return (RaceSettings){.level = level, .search_share = MINOR_SHARE, .tree_share = 1};
    return (RaceSettings){.level = level, .search_share = 1, .tree_share = level < 2 ? 1 : MINOR_SHARE};
}

static RaceSettings tree_alone(uint32_t level) {
    return (RaceSettings){.level = level, .tree_share = 1};
}

/* Where no more rows will come, the local search can count down by itself. */
static bool counts_down(const CoverState *state) {
    const Problem *problem = state->problem;
    return problem->objective == MINIMIZE_SITES &&
           (problem->cover_share < 1 || state->rows.count == problem->demand.count);
}

static double halfway(const CoverState *state, double low, double high) {
    return fmax(whole_if_needed(state, low + (high - low) / 2), state->bound);
}

/* False where its turn ended first, and then another call goes on from there. */
static bool lower_cost(CoverState *state, uint32_t level) {
    while (!is_over(state)) {
        if (turn_is_over(state)) return false;
        const double top = top_target(state, 0);
        const double low = state->failed_at < state->cost ? fmax(state->failed_at, state->bound) : state->bound;
        const bool halves = state->failures < FAILURES_ALLOWED && !counts_down(state);
        const bool has_prover = generates_rows_by_scans(state);
        const double near = has_prover && isfinite(state->cost) ? low + (state->cost - low) * SKIPPED_SHARE : low;
        const double target = halves ? fmin(halfway(state, near, state->cost), top) : top;
        RaceSettings settings = full_race(state, target == top ? level + 1 : level / 2);
        if (has_prover && target < top) settings.tree_share = 0;
        if (counts_down(state)) settings.surplus = (uint32_t)(target - state->bound);
        const CoverOutcome outcome = probe(state, target, settings);
        if (outcome == COVER_FOUND) {
            state->failures = MIN(state->failures, FAILURES_ALLOWED - 1);
        } else if (state->trial.nodes) {
            return false;
        } else if (target == top) {
            break;
        } else {
            state->failed_at = target;
            state->failures++;
        }
    }
    state->failed_at = state->failures = 0;
    return true;
}

/* False where its turn ended first. */
static bool relax(CoverState *state) {
    const bool counts = state->problem->objective == MINIMIZE_SITES;
    if (!generates_rows_by_scans(state)) {
        if (counts && !is_over(state)) relax_count(state);
        return true;
    }
    for (bool goes_on = isfinite(state->cost); goes_on && !is_over(state);) {
        if (turn_is_over(state)) return false;
        goes_on = counts ? relax_count(state) : relax_radius(state, top_target(state, 0));
    }
    return true;
}

/* False where its turn ended while it was still relaxing. */
static bool raise_bound(CoverState *state, uint32_t level) {
    if (!relax(state)) return false;
    const double gap = state->run->limits.gap;
    if (gap > 0 && !is_over(state)) probe(state, top_target(state, gap), tree_alone(level + 1));
    double failed_at = INFINITY;
    for (uint32_t tries = 0, failures = 0; failures < BOUND_FAILURES_ALLOWED && tries < BOUND_PROBES && !is_over(state);
         tries++) {
        const double high = fmin(failed_at, top_target(state, 0)), target = halfway(state, state->bound, high);
        if (isinf(state->cost) || target >= high || turn_is_over(state)) break;
        if (probe(state, target, tree_alone(level)) != COVER_UNDECIDED) continue;
        failed_at = target;
        failures++;
    }
    return true;
}

static uint64_t turn_length(const CoverState *state) {
    return (uint64_t)fmax(tuning.least_turn, TURN_SHARE * (double)state->effort.work);
}

/* Of two states, the first looks for sites and the second for a bound. */
static void take_turn(void *states, size_t index, uint32_t worker) {
    (void)worker;
    CoverState *const state = ((CoverState **)states)[index];
    if (index) state->level += raise_bound(state, state->level);
    while (!index && !is_over(state) && lower_cost(state, state->level))
        state->level = MIN(state->level + 1, LAST_LEVEL);
}

static void learn_from(CoverState *state, const CoverState *other) {
    state->bound = fmax(state->bound, other->bound);
    if (state->best.nodes && other->cost >= state->cost) return;
    release(state->best.nodes);
    state->best = node_list_clone(other->best);
    state->cost = other->cost;
}

/* The relaxation wants many rows that would only slow the search for sites, so the bound gets rows of its own. */
static void minimize_side_by_side(CoverState *state) {
    Run quiet;
    run_begin_child(&quiet, state->run, 1, 0);
    quiet.limits.progress = NULL;
    CoverState prover;
    cover_state_open(&prover, state->problem, &quiet, INFINITY);
    for (uint32_t row = 0; row < state->rows.count; row++)
        customer_rows_add(&prover.rows, state->rows.of[row].customer);
    prover.spreads_to = state->spreads_to;
    customer_rows_scan(&prover.rows, state->rows.to_sites.hierarchy);
    while (!is_over(state)) {
        learn_from(&prover, state);
        const uint64_t length = (turn_length(state) + 1) / 2, before = prover.effort.work;
        state->turn_end = state->effort.work + length;
        prover.turn_end = before + length;
        prover.effort.budget = before + (state->effort.budget - state->effort.work);
        const bool is_cheap = before < state->effort.work / CHEAP_PROVER;
        parallel_for(prover.level <= state->level + (is_cheap ? LEVELS_AHEAD : 0) ? 2 : 1, take_turn,
                     (CoverState *[]){state, &prover});
        state->effort.work += prover.effort.work - before;
        learn_from(state, &prover);
    }
    cover_state_close(&prover);
    run_end(&quiet);
    run_stop(state->run, quiet.stop);
}

void cover_minimize(CoverState *state) {
    const Problem *problem = state->problem;
    state->spreads_to = problem->objective == MINIMIZE_WORST ? problem->p : 0;
    /* Any customer may be one of those left out, so no few rows stand for all. */
    for (uint32_t j = 0; problem->cover_share < 1 && j < problem->demand.count; j++)
        if (problem->demand.weights[j] > 0) customer_rows_add(&state->rows, j);
    while (!is_over(state) && !generates_rows_by_scans(state)) {
        state->turn_end = state->effort.work + turn_length(state);
        const bool is_done = lower_cost(state, state->level);
        state->turn_end = state->effort.work + turn_length(state);
        if (!generates_rows_by_scans(state)) raise_bound(state, state->level);
        state->level = MIN(state->level + is_done, LAST_LEVEL);
    }
    if (!is_over(state)) minimize_side_by_side(state);
}

void cover_decide(CoverState *state, double goal) {
    state->turn_end = UINT64_MAX;
    if (state->bound <= goal && goal < state->cost) probe(state, goal, full_race(state, LAST_LEVEL));
}
