/* With few candidates, a depth-first search tries every plan. Opening all those not yet decided bounds a branch. */
#include "libcommon/base/tuning.h"
#include "libcommon/methods/ties.h"
#include "libcommon/model/score.h"
#include "libcommon/model/site_sets.h"

#include <float.h>
#include <string.h>

/* The search gives up after looking at customers this often, which takes about half a second. */
static const double MOST_LOOKS = 3e8;
/* It keeps three distances for each pair of a customer and a candidate, and is not begun with more pairs than this. */
static const double MOST_PAIRS = 1e7;

/* Of two plans the better leaves less weight outside, or else has the shorter trips inside. */
typedef struct {
    double outside, total;
} TieScore;

typedef struct {
    const Problem *problem;
    Run *run;
    double radius;
    NodeList candidates;
    uint32_t wanted;
    /* Rows of distances by customer: to each candidate; to the nearest from each on, and last to none; and to the
     * nearest of the fixed sites and of the first 0, 1, ... that are chosen. */
    double *own, *later, *chosen;
    Node *nodes, *best_nodes;
    TieScore best;
    bool has_found;
    double looks;
} TieSearch;

static double *row_at(const TieSearch *search, double *rows, size_t row) {
    return rows + row * search->problem->demand.count;
}

static void measure(const TieSearch *search, NodeList sites, double *row) {
    const Problem *problem = search->problem;
    Assignment *nearest = assign_customers(problem, search->run, sites, demand_nodes(problem), search->radius);
    for (uint32_t j = 0; j < problem->demand.count; j++) row[j] = nearest[j].distance;
    release(nearest);
}

static void take_nearer(const TieSearch *search, const double *a, const double *b, double *row) {
    for (uint32_t j = 0; j < search->problem->demand.count; j++) row[j] = MIN(a[j], b[j]);
}

static TieScore score_of(TieSearch *search, const double *a, const double *b) {
    const Problem *problem = search->problem;
    const bool needs_all = problem->objective != MINIMIZE_TOTAL && problem->cover_share == 1;
    TieScore score = {0, 0};
    search->looks += problem->demand.count;
    for (uint32_t j = 0; j < problem->demand.count; j++) {
        const double distance = MIN(a[j], b[j]), weight = problem->demand.weights[j];
        if (needs_all && isinf(distance)) return (TieScore){INFINITY, 0};
        score.outside += isinf(distance) ? weight : 0;
        score.total += isinf(distance) ? 0 : weight * distance;
    }
    return score;
}

/* Of equal plans the first that it meets wins, even over the start, so that the start makes no difference. */
static bool is_better(const TieSearch *search, TieScore score) {
    const double rounding = search->best.outside * COST_TOLERANCE / 100;
    if (fabs(score.outside - search->best.outside) > rounding) return score.outside < search->best.outside;
    return search->has_found ? score.total < search->best.total : score.total <= search->best.total;
}

static void search_plans(TieSearch *search, uint32_t count, uint32_t first) {
    const double *nearest = row_at(search, search->chosen, count);
    for (uint32_t next = first; next + search->wanted - count <= search->candidates.count; next++) {
        if (search->looks > MOST_LOOKS || run_must_stop(search->run)) return;
        search->nodes[count] = search->candidates.nodes[next];
        if (count + 1 < search->wanted) {
            if (!is_better(search, score_of(search, nearest, row_at(search, search->later, next)))) return;
            take_nearer(search, nearest, row_at(search, search->own, next), row_at(search, search->chosen, count + 1));
            search_plans(search, count + 1, next + 1);
            continue;
        }
        const TieScore score = score_of(search, nearest, row_at(search, search->own, next));
        if (!is_better(search, score)) continue;
        search->best = score;
        search->has_found = true;
        memcpy(search->best_nodes, search->nodes, search->wanted * sizeof(Node));
    }
}

static void search_from(TieSearch *search, NodeList sites) {
    const Problem *problem = search->problem;
    const uint32_t count = search->candidates.count;
    measure(search, sites, search->chosen);
    search->best = score_of(search, search->chosen, search->chosen);
    measure(search, problem->fixed, search->chosen);
    measure(search, (NodeList){0}, row_at(search, search->later, count));
    for (uint32_t i = count; i--;) {
        if (run_must_stop(search->run)) return;
        double *const own = row_at(search, search->own, i);
        measure(search, (NodeList){search->candidates.nodes + i, 1}, own);
        take_nearer(search, own, row_at(search, search->later, i + 1), row_at(search, search->later, i));
    }
    if (isfinite(search->best.outside)) search_plans(search, 0, 0);
}

void settle_tie_exactly(const Problem *problem, Run *run, double radius, NodeList sites) {
    const uint32_t fixed = problem->fixed.count, count = problem_site_count(problem) - fixed;
    const size_t cells = (3 * (size_t)count + 1) * problem->demand.count;
    if (count > tuning.tie_candidates || (double)count * problem->demand.count > MOST_PAIRS) return;
    if (!run_reserve(run, cells * sizeof(double))) return;
    const NodeList better = {NEW(Node, sites.count), sites.count};
    TieSearch search = {problem,
                        run,
                        fmin(inclusive_threshold(problem->space, radius), DBL_MAX),
                        list_candidates(problem),
                        sites.count - fixed,
                        NEW(double, cells),
                        .nodes = NEW(Node, count),
                        .best_nodes = better.nodes + fixed};
    search.later = row_at(&search, search.own, count);
    search.chosen = row_at(&search, search.later, count + 1);
    for (uint32_t i = 0; i < fixed; i++) better.nodes[i] = problem->fixed.nodes[i];
    search_from(&search, sites);
    /* Rounding alone may put a share out of reach. */
    if (search.has_found && isfinite(cost_of_sites(problem, run, better)))
        memcpy(sites.nodes, better.nodes, sites.count * sizeof(Node));
    RELEASE(better.nodes, search.candidates.nodes, search.own, search.nodes);
    run_unreserve(run, cells * sizeof(double));
}
