/* Landmark bounds. A search from a site x, the landmark, gives its cost and also bounds every other site v by the
 * triangle inequality: for a customer j, d(j,v) >= d(j,x) - d(v,x) and d(j,v) >= d(x,v) - d(x,j). Both stay true if
 * distances are capped at the radius where the search stopped.
 *
 * The customers are split into compact groups, and each unpruned candidate keeps, for each group, the best bound that
 * any landmark gave. Landmarks on different sides of a site are tight for different groups, so the sum soon nears the
 * true cost. The next landmarks are the candidates with the least bounds, until all are pruned. */
#include "libcommon/base/threads.h"
#include "libcommon/base/tuning.h"
#include "libcommon/median/landmark_search.h"
#include "libcommon/model/score.h"
#include "libcommon/search/vector.h"

#include <assert.h>

/* The landmarks chosen in one round, one from each equal slice of the unpruned candidates. More can keep more threads
 * busy, but are chosen on older bounds. It is fixed so that the result does not depend on the threads. */
enum { ROUND_SIZE = PASS_LANES };
/* The number of groups is a multiple of this, so that the loop over them is vectorized. */
enum { FEWEST_GROUPS = 4 };
/* The candidates whose bounds one parallel task updates. Fewer balance the threads better, at more overhead. */
enum { ROWS_IN_TASK = 1 << 13 };
/* Taking the next-nearest point from the k-d tree costs about as much as computing this many distances. */
enum { DISTANCES_PER_STEP = 8 };
/* Groups are halved, down to 8, to keep the table of bounds within this size. Fewer groups give weaker bounds. */
static const size_t USUAL_TABLE_BYTES = (size_t)96 << 20;

typedef struct {
    MedianIncumbent *incumbent;
    CustomerGroups groups;
    NodeList unpruned;
    double *bounds;             /* by candidate; INFINITY once it has been a landmark */
    double *group_bounds;       /* [candidate * groups.count + group] */
    double magnitude;           /* the largest number subtracted so far, for the rounding margin */
    uint32_t picks[ROUND_SIZE]; /* this round's landmarks, as indices in `unpruned` */
    LandmarkSearch landmarks[ROUND_SIZE];
    const LandmarkSearch *applying; /* the landmarks whose bounds are being applied */
    uint32_t applying_count;
    LandmarkPasses passes;
} LandmarkBounds;

/* Groups the customers by the nearest of `count` seeds, which are customers spaced evenly through the list. A
 * hierarchy's postorder gives groups that are as good without a search. */
static CustomerGroups form_groups(const MedianIncumbent *incumbent, uint32_t count) {
    assert(count <= MOST_GROUPS && count % FEWEST_GROUPS == 0);
    const Customers *demand = &incumbent->problem->demand;
    CustomerGroups groups = {.count = count, .of_customer = NEW(uint8_t, demand->count)};
    if (incumbent->hierarchy && demand->count > count) {
        Keyed *sorted = hierarchy_sort(incumbent->hierarchy, demand_nodes(incumbent->problem));
        for (uint32_t i = 0; i < demand->count; i++)
            groups.of_customer[sorted[i].item] = (uint8_t)((uint64_t)i * count / demand->count);
        release(sorted);
    } else if (demand->count > count) {
        Node seeds[MOST_GROUPS];
        for (uint32_t group = 0; group < count; group++)
            seeds[group] = demand->nodes[(uint64_t)group * demand->count / count];
        Assignment *nearest = assign_customers(incumbent->problem, incumbent->run, (NodeList){seeds, count},
                                               demand_nodes(incumbent->problem), INFINITY);
        for (uint32_t j = 0; j < demand->count; j++) groups.of_customer[j] = (uint8_t)(nearest[j].site % count);
        release(nearest);
    } else {
        for (uint32_t j = 0; j < demand->count; j++) groups.of_customer[j] = (uint8_t)j;
    }
    for (uint32_t j = 0; j < demand->count; j++) groups.weights[groups.of_customer[j]] += demand->weights[j];
    return groups;
}

ALWAYS_INLINE double raise_row(double *restrict row, const CustomerGroups *groups, const LandmarkSearch *landmark,
                               uint32_t candidate) {
    const double inward = landmark_distance(&landmark->inward, candidate),
                 outward = landmark_distance(&landmark->outward, candidate);
    double sums[FEWEST_GROUPS] = {0};
    for (uint32_t first = 0; first < groups->count; first += FEWEST_GROUPS)
        for (size_t i = 0, group = first; i < FEWEST_GROUPS; i++, group++) {
            const double behind = landmark->inward.of_group[group] - groups->weights[group] * inward;
            const double beyond = groups->weights[group] * outward - landmark->outward.of_group[group];
            const double bound = MAX(behind, beyond);
            row[group] = MAX(row[group], bound);
            sums[i] += row[group];
        }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

ALWAYS_INLINE void raise_rows(const LandmarkBounds *state, size_t task) {
    const size_t first = task * ROWS_IN_TASK, end = MIN(first + ROWS_IN_TASK, state->unpruned.count);
    const double objective_limit = state->incumbent->objective_limit;
    const double slack = median_rounding_margin(state->incumbent, state->magnitude) +
                         triangle_inequality_margin(state->incumbent->problem);
    for (size_t candidate = first; candidate < end; candidate++) {
        double *const row = state->group_bounds + candidate * state->groups.count;
        double bound = state->bounds[candidate];
        for (const LandmarkSearch *landmark = state->applying;
             landmark < state->applying + state->applying_count && bound < objective_limit; landmark++) {
            const double raised = raise_row(row, &state->groups, landmark, (uint32_t)candidate) - slack;
            bound = landmark_shows_infeasible(landmark, (uint32_t)candidate) ? INFINITY : MAX(raised, bound);
        }
        state->bounds[candidate] = bound;
    }
}

static void raise_task(void *state, size_t task, uint32_t worker) {
    (void)worker;
    raise_rows(state, task);
}

#ifdef HAS_AVX2_KERNELS
static AVX2_KERNEL void raise_task_avx2(void *state, size_t task, uint32_t worker) {
    (void)worker;
    raise_rows(state, task);
}
#endif

static void apply(LandmarkBounds *state, const uint32_t *picks, const LandmarkSearch *landmarks, uint32_t count) {
    MedianIncumbent *const incumbent = state->incumbent;
    for (uint32_t i = 0; i < count; i++) {
        assert(picks[i] < state->unpruned.count);
        median_offer(incumbent, state->unpruned.nodes[picks[i]], landmarks[i].cost);
        incumbent->work += landmarks[i].work;
        state->bounds[picks[i]] = INFINITY;
        const double cap = fmax(landmarks[i].inward.cap, landmarks[i].outward.cap);
        state->magnitude = fmax(state->magnitude, incumbent->problem->total_weight * cap);
    }
    state->applying = landmarks;
    state->applying_count = count;
    parallel_for((state->unpruned.count + ROWS_IN_TASK - 1) / ROWS_IN_TASK, KERNEL_OR_TWIN(raise_task_avx2, raise_task),
                 state);
}

/* Removes the pruned candidates, and returns the least bound of the rest. */
static double compact(LandmarkBounds *state) {
    const size_t width = state->groups.count;
    double least = INFINITY;
    uint32_t kept = 0;
    for (uint32_t candidate = 0; candidate < state->unpruned.count; candidate++) {
        if (state->bounds[candidate] >= state->incumbent->objective_limit) continue;
        least = MIN(least, state->bounds[candidate]);
        state->unpruned.nodes[kept] = state->unpruned.nodes[candidate];
        state->bounds[kept] = state->bounds[candidate];
        memmove(state->group_bounds + kept++ * width, state->group_bounds + candidate * width, width * sizeof(double));
    }
    state->unpruned.count = kept;
    return least;
}

static uint32_t pick_round(LandmarkBounds *state) {
    const uint32_t count = MIN(state->unpruned.count, ROUND_SIZE);
    Keyed picks[ROUND_SIZE];
    for (uint32_t slice = 0; slice < count; slice++) {
        const uint64_t total = state->unpruned.count, end = (slice + 1) * total / count;
        uint32_t pick = (uint32_t)(slice * total / count);
        for (uint32_t candidate = pick; candidate < end; candidate++)
            if (state->bounds[candidate] < state->bounds[pick]) pick = candidate;
        picks[slice] = (Keyed){state->bounds[pick], pick};
    }
    sort_keyed(picks, count);
    for (uint32_t i = 0; i < count; i++) state->picks[i] = picks[i].item;
    return count;
}

static void landmark_task(void *context, size_t index, uint32_t worker) {
    LandmarkBounds *const state = context;
    (void)worker;
    landmark_search_run(&state->landmarks[index], state->incumbent, &state->groups, state->unpruned,
                        state->picks[index]);
}

/* Threads search from several landmarks ahead. If an earlier landmark then prunes one, its search is discarded, just as
 * a single thread would have skipped it. So the result is the same at any number of threads. */
static void search_from_picks(LandmarkBounds *state, uint32_t count) {
    MedianIncumbent *const incumbent = state->incumbent;
    uint32_t *const picks = state->picks; /* each batch overwrites the start */
    for (uint32_t next = 0; next < count && !median_is_done(incumbent);) {
        uint32_t batch = 0;
        for (; next < count && batch < threads_allowed(); next++)
            if (state->bounds[picks[next]] < incumbent->objective_limit) picks[batch++] = picks[next];
        parallel_for(batch, landmark_task, state);
        for (uint32_t i = 0; i < batch; i++)
            if (state->bounds[picks[i]] < incumbent->objective_limit && (!i || !median_is_done(incumbent)))
                apply(state, &picks[i], &state->landmarks[i], 1);
    }
}

static void run_round(LandmarkBounds *state) {
    const uint32_t count = pick_round(state);
    if (state->incumbent->hierarchy && count) {
        landmark_passes_run(&state->passes, state->incumbent, &state->groups, state->unpruned, state->picks, count);
        apply(state, state->picks, state->passes.landmarks, count);
    } else {
        search_from_picks(state, count);
    }
}

/* Reserves memory for the table of bounds with as many groups as fit, and returns that number, or 0 if too few do. */
static uint32_t reserve_groups(const MedianIncumbent *incumbent, size_t unpruned_count) {
    uint32_t count = MOST_GROUPS;
    while (count > 2 * FEWEST_GROUPS &&
           (count / 2 >= incumbent->customers->count || unpruned_count * count * sizeof(double) > USUAL_TABLE_BYTES))
        count /= 2;
    while (count >= FEWEST_GROUPS && !run_reserve(incumbent->run, unpruned_count * count * sizeof(double))) count /= 2;
    return count >= FEWEST_GROUPS ? count : 0;
}

/* Returns true if it stopped because the work passed `work_end` with more candidates unpruned than there are
 * customers. */
static bool prune_until(MedianIncumbent *incumbent, double work_end) {
    incumbent->answer->approach = incumbent->hierarchy ? "landmarks in the hierarchy" : "landmarks";
    if (!median_ensure_feasible(incumbent) || median_is_done(incumbent)) return false;
    bool over_budget = false;
    LandmarkBounds state = {.incumbent = incumbent, .unpruned = shortlist_candidates(incumbent)};
    const size_t unpruned_count = state.unpruned.count;
    const uint32_t group_count = reserve_groups(incumbent, unpruned_count);
    if (group_count) {
        state.groups = form_groups(incumbent, group_count);
        state.bounds = NEW_ZEROED(double, unpruned_count);
        state.group_bounds = NEW_ZEROED(double, unpruned_count *group_count);
        do {
            if (state.unpruned.count > tuning.building_candidates) median_build_if_due(incumbent);
            run_round(&state);
            median_raise_bound(incumbent, compact(&state));
            over_budget = incumbent->work > work_end && state.unpruned.count > incumbent->customers->count;
        } while (!over_budget && !median_is_done(incumbent));
        run_unreserve(incumbent->run, unpruned_count * group_count * sizeof(double));
    }
    for (size_t i = 0; i < ROUND_SIZE; i++) landmark_search_free(&state.landmarks[i]);
    landmark_passes_free(&state.passes);
    RELEASE(state.groups.of_customer, state.group_bounds, state.bounds, state.unpruned.nodes);
    return over_budget;
}

/* Where sites are nearly tied or distances coarsely rounded, a landmark prunes little but itself. So once landmarks
 * have cost as much as a whole search from each customer would, those searches take over. */
void by_landmarks(MedianIncumbent *incumbent) {
    assert(problem_is_linear(incumbent->problem) && incumbent->problem->space->traits.kind != SPACE_COSTS);
    const Traits *traits = &incumbent->problem->space->traits;
    const double whole_search =
        (double)VISIT_TICKS * traits->node_count * (traits->kind == SPACE_POINTS ? DISTANCES_PER_STEP : 1);
    if (prune_until(incumbent, incumbent->work + whole_search * incumbent->customers->count) &&
        !median_is_done(incumbent))
        by_whole_searches(incumbent);
}
