/* On a tree the cost is convex along every path. Take a centre's shares (see objective.c), S in all and L in one
 * branch: a step into that branch changes the cost by at least S - 2 L for each unit, since the branch comes closer
 * and the rest moves away. So only a branch with over half of the shares can hold a better centre. That is Theorem
 * 3.2 of Nhan, Hung and Nguyen, and with a free radius the corrected slope alpha - 2 L of their Algorithm 1. Where
 * that walks from event to event, this tests the centroid of what is left, which halves it: O(log n) linear passes
 * end at the best node or the best edge.
 *
 * Candidates break the convexity. There the same slopes, added up along the paths from a scored candidate, bound all
 * the others, and the one with the least bound is scored next. */
#include "libcommon/radius/approaches.h"
#include "libcommon/radius/edge.h"
#include "libcommon/radius/subtree.h"

/* Arrays are by position in the tree. */
typedef struct {
    Siting *siting;
    Subtree tree;
    Scratch scratch;
    double *row, *last_row;
    double *shares; /* of all that hangs from a position */
    bool *scored;
    uint32_t *left; /* the positions that are not ruled out, in order */
    uint32_t left_count;
} Descent;

static End measure(Descent *descent, uint32_t position, Score *score) {
    double *const row = descent->last_row;
    descent->last_row = descent->row;
    descent->row = row;
    subtree_add_steps(&descent->tree, position, descent->tree.lengths, row);
    *score = score_row(&descent->tree.objective, row, &descent->scratch);
    return (End){descent->tree.nodes[position], row, score->cost};
}

/* Scores the position and finds its shares. The slack is what to take off a bound that starts from its cost. */
static End visit(Descent *descent, uint32_t position, double *slack) {
    const Subtree *tree = &descent->tree;
    Score score;
    const End end = measure(descent, position, &score);
    keep_better(&descent->siting->best, centre_at(end.node, score));
    descent->scored[position] = true;
    const double total = find_shares(&tree->objective, end.row, score.r, descent->shares);
    for (uint32_t at = tree->count - 1; at; at--) descent->shares[tree->parents[at]] += descent->shares[at];
    *slack = ROUNDING_MARGIN * (score.cost + total * score.r);
    return end;
}

/* The change in the bound for each unit moved away from `source` along the edge above `lower`. */
static double slope_along(const Descent *descent, uint32_t source, uint32_t lower) {
    const double total = descent->shares[0], downward = total - 2 * descent->shares[lower];
    return (subtree_holds(&descent->tree, lower, source) ? -downward : downward) - ROUNDING_MARGIN * total;
}

/* The lower end of the edge that leads to over half of the shares, or 0 where none does. */
static uint32_t heavy_edge(const Descent *descent, uint32_t position) {
    const Subtree *tree = &descent->tree;
    const double half = descent->shares[0] / 2;
    if (descent->shares[position] < half) return position;
    for (uint32_t child = position + 1; child < tree->ends[position]; child = tree->ends[child])
        if (descent->shares[child] > half) return child;
    return 0;
}

/* Of the unscored positions that are left, which are connected. */
static uint32_t centroid(const Descent *descent, uint32_t *sizes) {
    const Subtree *tree = &descent->tree;
    uint32_t unscored = 0;
    for (uint32_t i = 0; i < descent->left_count; i++)
        unscored += sizes[descent->left[i]] = !descent->scored[descent->left[i]];
    uint32_t i = descent->left_count - 1;
    for (; sizes[descent->left[i]] <= unscored / 2; i--)
        sizes[tree->parents[descent->left[i]]] += sizes[descent->left[i]];
    return descent->left[i];
}

/* Keeps the position and what lies beyond the edge, and returns the distance of the farthest. */
static double keep_branch(Descent *descent, uint32_t position, uint32_t lower) {
    const bool downward = lower != position;
    uint32_t kept = 0;
    double farthest = 0;
    for (uint32_t i = 0; i < descent->left_count; i++) {
        const uint32_t at = descent->left[i];
        if (at != position && subtree_holds(&descent->tree, lower, at) != downward) continue;
        descent->left[kept++] = at;
        farthest = MAX(farthest, descent->row[at]);
    }
    descent->left_count = kept;
    return farthest;
}

static void try_edge(Descent *descent, End end, uint32_t neighbour, double length) {
    Siting *siting = descent->siting;
    Score score;
    const Span span = span_between(siting->problem->space, end, measure(descent, neighbour, &score), length);
    keep_better(&siting->best,
                best_inside(&descent->tree.objective, &span, siting->best.score.cost, &descent->scratch));
}

static bool gives_up(Siting *siting, double bound) {
    if (isinf(siting->best.score.cost)) return false;
    if (siting_rules_out(siting, bound)) return true;
    siting_report(siting, "narrowing down the tree", bound);
    if (!run_must_stop(siting->run)) return false;
    siting_pass_over(siting, bound);
    return true;
}

static void halve(Descent *descent) {
    const Subtree *tree = &descent->tree;
    uint32_t *sizes = NEW_ZEROED(uint32_t, tree->count);
    for (uint32_t at = 0; at < tree->count; at++) descent->left[descent->left_count++] = at;
    for (double bound = 0, slack = 0; !gives_up(descent->siting, bound);) {
        const uint32_t position = centroid(descent, sizes);
        const End end = visit(descent, position, &slack);
        const uint32_t lower = heavy_edge(descent, position);
        if (!lower) break;
        const uint32_t neighbour = lower == position ? tree->parents[position] : lower;
        if (descent->scored[neighbour]) {
            if (!descent->siting->nodes_only) try_edge(descent, end, neighbour, tree->lengths[lower]);
            break;
        }
        const double farthest = keep_branch(descent, position, lower);
        bound = fmax(bound, end.cost - slack + slope_along(descent, position, lower) * farthest);
    }
    release(sizes);
}

/* Scores the candidate, raises the bounds of the rest, and returns the weakest of them with its bound. */
static Keyed cut_from(Descent *descent, uint32_t position, double *bounds) {
    const Subtree *tree = &descent->tree;
    double slack = 0, *const steps = descent->scratch.row, *const changes = descent->scratch.distances;
    const double cost = visit(descent, position, &slack).cost;
    for (uint32_t at = 1; at < tree->count; at++) steps[at] = slope_along(descent, position, at) * tree->lengths[at];
    subtree_add_steps(tree, position, steps, changes);
    Keyed weakest = {INFINITY, 0};
    for (uint32_t i = 0; i < descent->left_count; i++) {
        const uint32_t at = descent->left[i];
        bounds[i] = MAX(bounds[i], cost - slack + changes[at]);
        if (!descent->scored[at] && bounds[i] < weakest.key) weakest = (Keyed){bounds[i], at};
    }
    return weakest;
}

static void cut_among_candidates(Descent *descent) {
    const Subtree *tree = &descent->tree;
    for (uint32_t at = 0; at < tree->count; at++)
        if (problem_may_open(descent->siting->problem, tree->nodes[at])) descent->left[descent->left_count++] = at;
    double *bounds = NEW(double, descent->left_count);
    for (uint32_t i = 0; i < descent->left_count; i++) bounds[i] = -INFINITY;
    for (Keyed next = {0, 0}; !gives_up(descent->siting, next.key);) next = cut_from(descent, next.item, bounds);
    release(bounds);
}

void site_on_tree(Siting *siting) {
    siting->answer->approach = "narrowing down a tree";
    /* Where customers are everywhere, a search that finds how far they spread costs more than it saves. */
    const bool whole = siting->objective.count > siting->problem->space->traits.node_count / 4;
    Search *search = whole ? NULL : siting_try_first(siting);
    if (!whole && !search) return;
    const Subtree tree = subtree_from(siting, search);
    if (search) search_return(search);
    Descent descent = {.siting = siting,
                       .tree = tree,
                       .scratch = scratch_for(&tree.objective),
                       .row = NEW(double, tree.count),
                       .last_row = NEW(double, tree.count),
                       .shares = NEW(double, tree.count),
                       .scored = NEW_ZEROED(bool, tree.count),
                       .left = NEW_ZEROED(uint32_t, tree.count)};
    (siting->problem->restricted ? cut_among_candidates : halve)(&descent);
    void *const arrays[] = {descent.row, descent.last_row, descent.shares, descent.scored, descent.left};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) release(arrays[i]);
    scratch_free(&descent.scratch);
    subtree_free(&descent.tree);
}
