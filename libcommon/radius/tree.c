/* On a tree the cost is convex along every path. Let a centre's dual values (see objective.c) sum to S, with L of that
 * in one branch. A step into the branch changes the cost by at least S - 2 L for each unit, since the branch comes
 * closer and the rest moves away. So only a branch with over half of S can hold a better centre. That is Theorem 3.2 of
 * Nhan, Hung and Nguyen, and with a free radius the corrected slope alpha - 2 L of their Algorithm 1. That algorithm
 * walks from breakpoint to breakpoint. This one tests the centroid of the unpruned part, which halves it, so O(log n)
 * linear passes end at the best node or the best edge.
 *
 * A list of candidates breaks the convexity. Then the same slopes, added up along the paths from a scored candidate,
 * bound all the others, and the one with the least bound is scored next. */
#include "libcommon/radius/approaches.h"
#include "libcommon/radius/edge.h"
#include "libcommon/radius/subtree.h"

#include <assert.h>

/* Arrays are by position in the tree. */
typedef struct {
    RadiusIncumbent *incumbent;
    Subtree tree;
    RowScratch scratch;
    double *row, *last_row;
    double *duals; /* the sum of the dual values in each position's subtree */
    bool *scored;
    uint32_t *unpruned; /* the unpruned positions, in preorder */
    uint32_t unpruned_count;
} CentroidSearch;

static EdgeEnd measure(CentroidSearch *state, uint32_t position, RadiusScore *score) {
    double *const row = state->last_row;
    state->last_row = state->row;
    state->row = row;
    subtree_add_steps(&state->tree, position, state->tree.lengths, row);
    *score = score_row(&state->tree.objective, row, &state->scratch);
    return (EdgeEnd){state->tree.nodes[position], row, score->cost};
}

/* Scores the position and sums its dual values. `slack` gets the rounding margin for bounds derived from its cost. */
static EdgeEnd visit(CentroidSearch *state, uint32_t position, double *slack) {
    const Subtree *tree = &state->tree;
    RadiusScore score;
    const EdgeEnd end = measure(state, position, &score);
    keep_better(&state->incumbent->best, centre_at(end.node, score));
    state->scored[position] = true;
    const double total = find_duals(&tree->objective, end.row, score.r, state->duals);
    for (uint32_t at = tree->count - 1; at; at--) state->duals[tree->parents[at]] += state->duals[at];
    *slack = ROUNDING_MARGIN * (score.cost + total * score.r);
    return end;
}

/* The change in the bound for each unit moved away from `source` along the edge from `lower` to its parent. */
static double slope_along(const CentroidSearch *state, uint32_t source, uint32_t lower) {
    const double total = state->duals[0], downward = total - 2 * state->duals[lower];
    return (subtree_holds(&state->tree, lower, source) ? -downward : downward) - ROUNDING_MARGIN * total;
}

/* The lower end of the position's edge that leads to over half of the dual values, or 0 if none does. */
static uint32_t heavy_edge(const CentroidSearch *state, uint32_t position) {
    const Subtree *tree = &state->tree;
    const double half = state->duals[0] / 2;
    if (state->duals[position] < half) return position;
    for (uint32_t child = position + 1; child < tree->ends[position]; child = tree->ends[child])
        if (state->duals[child] > half) return child;
    return 0;
}

/* The centroid of the unpruned positions, which form a subtree, counting only those not yet scored. */
static uint32_t centroid(const CentroidSearch *state, uint32_t *sizes) {
    const Subtree *tree = &state->tree;
    uint32_t unscored = 0;
    for (uint32_t i = 0; i < state->unpruned_count; i++)
        unscored += sizes[state->unpruned[i]] = !state->scored[state->unpruned[i]];
    assert(unscored > 0);
    uint32_t i = state->unpruned_count - 1;
    for (; sizes[state->unpruned[i]] <= unscored / 2; i--)
        sizes[tree->parents[state->unpruned[i]]] += sizes[state->unpruned[i]];
    return state->unpruned[i];
}

/* Prunes all but the position and the branch across the edge above `lower`. Returns the distance to the farthest
 * kept. */
static double keep_branch(CentroidSearch *state, uint32_t position, uint32_t lower) {
    const bool downward = lower != position;
    uint32_t kept = 0;
    double farthest = 0;
    for (uint32_t i = 0; i < state->unpruned_count; i++) {
        const uint32_t at = state->unpruned[i];
        if (at != position && subtree_holds(&state->tree, lower, at) != downward) continue;
        state->unpruned[kept++] = at;
        farthest = MAX(farthest, state->row[at]);
    }
    state->unpruned_count = kept;
    return farthest;
}

static void try_edge(CentroidSearch *state, EdgeEnd end, uint32_t neighbour, double length) {
    RadiusIncumbent *incumbent = state->incumbent;
    RadiusScore score;
    const EdgeRows edge = edge_between(incumbent->problem->space, end, measure(state, neighbour, &score), length);
    keep_better(&incumbent->best,
                best_inside(&state->tree.objective, &edge, incumbent->best.score.cost, &state->scratch));
}

static bool gives_up(RadiusIncumbent *incumbent, double bound) {
    if (isinf(incumbent->best.score.cost)) return false;
    if (radius_prunes(incumbent, bound)) return true;
    radius_report(incumbent, "centroid search", bound);
    if (!run_must_stop(incumbent->run)) return false;
    radius_note_unscored(incumbent, bound);
    return true;
}

static void search_by_centroids(CentroidSearch *state) {
    const Subtree *tree = &state->tree;
    uint32_t *sizes = NEW_ZEROED(uint32_t, tree->count);
    for (uint32_t at = 0; at < tree->count; at++) state->unpruned[state->unpruned_count++] = at;
    for (double bound = 0, slack = 0; !gives_up(state->incumbent, bound);) {
        const uint32_t position = centroid(state, sizes);
        const EdgeEnd end = visit(state, position, &slack);
        const uint32_t lower = heavy_edge(state, position);
        if (!lower) break;
        const uint32_t neighbour = lower == position ? tree->parents[position] : lower;
        if (state->scored[neighbour]) {
            if (!state->incumbent->nodes_only) try_edge(state, end, neighbour, tree->lengths[lower]);
            break;
        }
        const double farthest = keep_branch(state, position, lower);
        bound = fmax(bound, end.cost - slack + slope_along(state, position, lower) * farthest);
    }
    release(sizes);
}

/* Scores the candidate and raises the bounds of the rest. Returns the unscored one with the least bound, keyed by
 * it. */
static Keyed bound_from_candidate(CentroidSearch *state, uint32_t position, double *bounds) {
    const Subtree *tree = &state->tree;
    double slack = 0, *const steps = state->scratch.row, *const changes = state->scratch.distances;
    const double cost = visit(state, position, &slack).cost;
    for (uint32_t at = 1; at < tree->count; at++) steps[at] = slope_along(state, position, at) * tree->lengths[at];
    subtree_add_steps(tree, position, steps, changes);
    Keyed weakest = {INFINITY, 0};
    for (uint32_t i = 0; i < state->unpruned_count; i++) {
        const uint32_t at = state->unpruned[i];
        bounds[i] = MAX(bounds[i], cost - slack + changes[at]);
        if (!state->scored[at] && bounds[i] < weakest.key) weakest = (Keyed){bounds[i], at};
    }
    return weakest;
}

static void search_among_candidates(CentroidSearch *state) {
    const Subtree *tree = &state->tree;
    for (uint32_t at = 0; at < tree->count; at++)
        if (problem_may_open(state->incumbent->problem, tree->nodes[at])) state->unpruned[state->unpruned_count++] = at;
    double *bounds = NEW(double, state->unpruned_count);
    for (uint32_t i = 0; i < state->unpruned_count; i++) bounds[i] = -INFINITY;
    for (Keyed next = {0, 0}; !gives_up(state->incumbent, next.key);)
        next = bound_from_candidate(state, next.item, bounds);
    release(bounds);
}

void centre_on_tree(RadiusIncumbent *incumbent) {
    assert(is_tree(&incumbent->problem->space->traits));
    incumbent->answer->approach = "centroid search on a tree";
    /* With customers all over the tree, a search to find the part that joins them costs more than it saves. */
    const bool whole = incumbent->objective.count > incumbent->problem->space->traits.node_count / 4;
    Search *search = whole ? NULL : radius_try_first(incumbent);
    if (!whole && !search) return;
    const Subtree tree = subtree_from(incumbent, search);
    if (search) search_return(search);
    CentroidSearch state = {.incumbent = incumbent,
                            .tree = tree,
                            .scratch = scratch_for(&tree.objective),
                            .row = NEW(double, tree.count),
                            .last_row = NEW(double, tree.count),
                            .duals = NEW(double, tree.count),
                            .scored = NEW_ZEROED(bool, tree.count),
                            .unpruned = NEW_ZEROED(uint32_t, tree.count)};
    (incumbent->problem->restricted ? search_among_candidates : search_by_centroids)(&state);
    RELEASE(state.row, state.last_row, state.duals, state.scored, state.unpruned);
    scratch_free(&state.scratch);
    subtree_free(&state.tree);
}
