/* A probe asks whether some sites cost at most a target, with limited work. The work grows by levels, since the
 * targets near the optimum may be far harder than the rest. At each level, cheap probes halve the range and dearer
 * ones aim just below the cost, where they either improve the sites or end the proof. */
#include "libcommon/cover/bisect.h"

#include "libcommon/cover/probe.h"
#include "libcommon/cover/samples.h"

#include <float.h>

/* The halving probes that may fail at one level, for better sites and for a better bound. */
enum { FAILURES_ALLOWED = 3, BOUND_FAILURES_ALLOWED = 2 };
/* The most probes for a better bound at one level. */
enum { BOUND_PROBES = 6 };
/* The work of a proof's local searches, and of a fast method's tree, beside that of the other. */
static const double MINOR_SHARE = 0.25;
/* The share of the planned work after which a bound is sought, even if the sites are still improving. */
static const double SHARE_BEFORE_BOUND = 0.3;
/* With `cover_share`, the first sample has so many customers for each site and at least so many in all, and each is so
 * many times the last. Smaller samples give rougher sites, sooner. */
enum { SAMPLED_FOR_EACH_SITE = 8, LEAST_SAMPLE = 512, SAMPLE_GROWTH = 4 };
/* The work and memory that a sample needs for each entry of its balls, to be built and searched a little. */
enum { SAMPLE_WORK_PER_ENTRY = 200, SAMPLE_BYTES_PER_ENTRY = 32 };
/* No run lasts long enough to finish this level. */
enum { LAST_LEVEL = 24 };

void cover_start(CoverState *state) {
    const Problem *problem = state->problem;
    const bool counts = problem->objective == MINIMIZE_SITES;
    if (counts) state->bound = MAX(problem->fixed.count, 1);
    for (uint32_t j = 0; !counts && j < problem->demand.count; j++)
        state->bound = MAX(state->bound, state->closest[j].distance);
    if (problem->start.count) {
        Coverage warm = coverage_open(state, problem->start);
        cover_state_offer(state, &warm);
        coverage_close(&warm);
    }
    Coverage coverage = coverage_open(state, (NodeList){0});
    coverage_spread(state, &coverage, counts ? problem_within_limit(problem) : 0, counts ? UINT32_MAX : problem->p);
    cover_state_offer(state, &coverage);
    coverage_close(&coverage);
}

static double whole_if_needed(const CoverState *state, double target) {
    return state->problem->whole_costs ? floor(target) : target;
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
    if (state->is_sampled) return (RaceSettings){.level = level, .search_share = 1};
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
           (problem->cover_share < 1 ? !state->is_sampled : state->rows.count == problem->demand.count);
}

static double halfway(const CoverState *state, double low, double high) {
    return fmax(whole_if_needed(state, low + (high - low) / 2), state->bound);
}

static void lower_cost(CoverState *state, uint32_t level) {
    double failed_at = 0;
    for (uint32_t failures = 0; !is_over(state);) {
        const double top = top_target(state, 0);
        const double low = failed_at < state->cost ? fmax(failed_at, state->bound) : state->bound;
        const bool halves = failures < FAILURES_ALLOWED && !counts_down(state);
        const double target = halves ? fmin(halfway(state, low, state->cost), top) : top;
        RaceSettings settings = full_race(state, target == top ? level + 1 : level / 2);
        if (counts_down(state)) settings.surplus = (uint32_t)(target - state->bound);
        const CoverOutcome outcome = probe(state, target, settings);
        if (outcome == COVER_FOUND) {
            failures = MIN(failures, FAILURES_ALLOWED - 1);
        } else if (target == top) {
            return;
        } else {
            failed_at = target;
            failures++;
        }
    }
}

static void raise_bound(CoverState *state, uint32_t level) {
    if (state->is_sampled || is_over(state)) return;
    if (state->problem->objective == MINIMIZE_SITES) relax_rows(state, problem_within_limit(state->problem));
    const double gap = state->run->limits.gap;
    if (gap > 0 && !is_over(state)) probe(state, top_target(state, gap), tree_alone(level + 1));
    double failed_at = INFINITY;
    for (uint32_t tries = 0, failures = 0; failures < BOUND_FAILURES_ALLOWED && tries < BOUND_PROBES && !is_over(state);
         tries++) {
        const double high = fmin(failed_at, top_target(state, 0)), target = halfway(state, state->bound, high);
        if (isinf(state->cost) || target >= high) return;
        if (probe(state, target, tree_alone(level)) != COVER_UNDECIDED) continue;
        failed_at = target;
        failures++;
    }
}

static void lower_cost_for_a_while(CoverState *state) {
    const uint64_t budget = state->effort.budget;
    state->effort.budget =
        MIN(budget, state->effort.work + (uint64_t)(SHARE_BEFORE_BOUND * (double)state->planned_work));
    lower_cost(state, 0);
    state->effort.budget = budget;
}

/* Ever larger samples give good sites and bounds on the way to the whole problem. A fast method stays with the last
 * sample that it can afford. */
static void climb_samples(CoverState *state) {
    const double customers = state->problem->demand.count;
    for (double size = fmax(SAMPLED_FOR_EACH_SITE * state->cost, LEAST_SAMPLE); !is_over(state);) {
        sample_rows(state, (uint32_t)(2 * size < customers ? size : customers));
        if (!state->is_sampled) {
            relax_rows(state, problem_within_limit(state->problem));
            return;
        }
        bound_by_sample(state);
        lower_cost_for_a_while(state);
        size *= SAMPLE_GROWTH;
        const double entries =
            (double)state->rows.balls.entries / state->rows.count * (2 * size < customers ? size : customers);
        if (state->exact) continue;
        if ((double)state->effort.work + entries * SAMPLE_WORK_PER_ENTRY > (double)state->effort.budget ||
            entries * SAMPLE_BYTES_PER_ENTRY > (double)run_memory_left(state->run))
            return;
    }
}

void cover_minimize(CoverState *state) {
    if (state->problem->cover_share < 1) climb_samples(state);
    lower_cost_for_a_while(state);
    raise_bound(state, 0);
    for (uint32_t level = 1; !is_over(state); level = MIN(level + 1, LAST_LEVEL)) {
        const uint64_t work = state->effort.work;
        lower_cost(state, level);
        raise_bound(state, level);
        /* A sample that its reductions settle takes no work and proves nothing, so it would be probed for ever. */
        if (state->is_sampled && state->effort.work == work) sample_rows(state, state->problem->demand.count);
    }
}

void cover_decide(CoverState *state, double goal) {
    if (state->bound <= goal && goal < state->cost) probe(state, goal, full_race(state, LAST_LEVEL));
}
