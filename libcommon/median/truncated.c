/* The methods of Ueta, Wu and Yagiura: each customer's search stops once it has settled every customer.
 *
 * sa scores the nodes that all the searches settled. nna and spa also score the others that any search settled, taking
 * a missing d(j,v) as d(j,k) + d(k,v), for a customer k that did settle v: the nearest (nna), or the best (spa). Such a
 * score is never below the bound of ball_bounds.h, so only the nodes that it leaves unpruned need one.
 *
 * With three customers or fewer on an undirected network, a node v outside j's search is no better than the heavier k
 * of the other two: d(j,v) >= d(j,k), and the triangle inequality covers the third. So the answer is exact. */
#include "libcommon/median/ball_bounds.h"
#include "libcommon/model/score.h"

#include <assert.h>

typedef struct {
    uint32_t customers;
    double *between; /* [j * customers + k], INFINITY where j's search did not settle k */
    double *to_site; /* [site * customers + j], INFINITY where j's search did not settle the site */
} TruncatedDistances;

/* An upper bound on a missing distance from customer j to a site, given the site's row of `to_site`. */
typedef double DetourEstimate(const TruncatedDistances *distances, const double *row, uint32_t j);

static double through_nearest(const TruncatedDistances *distances, const double *row, uint32_t j) {
    uint32_t nearest = 0;
    for (uint32_t k = 1; k < distances->customers; k++)
        if (row[k] < row[nearest]) nearest = k;
    return distances->between[(size_t)j * distances->customers + nearest] + row[nearest];
}

static double through_best(const TruncatedDistances *distances, const double *row, uint32_t j) {
    const double *from_j = distances->between + (size_t)j * distances->customers;
    double least = INFINITY;
    for (uint32_t k = 0; k < distances->customers; k++) least = MIN(least, from_j[k] + row[k]);
    return least;
}

/* Repeats the searches, this time keeping the distances to the customers and to the sites. */
static bool measure(MedianIncumbent *incumbent, Node anchor, const NodeSet *sites,
                    const TruncatedDistances *distances) {
    const Problem *problem = incumbent->problem;
    const uint32_t count = distances->customers;
    for (size_t at = 0; at < ((size_t)count + sites->count) * count; at++) distances->between[at] = INFINITY;
    Search *const search = search_borrow(problem->space, incumbent->run);
    uint32_t j = 0;
    for (; j < count && !median_is_done(incumbent); j++) {
        search_start(search, problem->demand.nodes[j], problem->direction);
        Visit visit;
        for (uint32_t wanted = count + (anchor != NO_NODE); wanted && search_next(search, &visit);) {
            const uint32_t k = node_set_find(incumbent->customers, visit.node), site = node_set_find(sites, visit.node);
            if (k != NO_NODE) distances->between[(size_t)j * count + k] = visit.distance;
            if (site != NO_NODE) distances->to_site[(size_t)site * count + j] = visit.distance;
            wanted -= (uint32_t)(k != NO_NODE) + (visit.node == anchor);
        }
    }
    search_return(search);
    return j == count;
}

/* Offers the site with the least estimated cost, if that is below the incumbent's cost. */
static void pick_by_score(MedianIncumbent *incumbent, const NodeSet *sites, const TruncatedDistances *distances,
                          DetourEstimate *detour) {
    const Problem *problem = incumbent->problem;
    Node best = NO_NODE;
    double least = incumbent->cost;
    for (uint32_t site = 0; site < sites->count && !run_must_stop(incumbent->run); site++) {
        const double *row = distances->to_site + (size_t)site * distances->customers;
        double score = 0;
        for (uint32_t j = 0; j < distances->customers && score < least; j++)
            score +=
                problem->demand.weights[j] * problem_cost(problem, isinf(row[j]) ? detour(distances, row, j) : row[j]);
        if (score >= least) continue;
        least = score;
        best = sites->nodes[site];
    }
    if (best != NO_NODE) median_offer(incumbent, best, cost_of_sites(problem, incumbent->run, (NodeList){&best, 1}));
}

/* The bytes of a table with a column for each customer, reserved; or SIZE_MAX where they do not fit. */
static size_t reserve_rows(MedianIncumbent *incumbent, size_t rows) {
    const size_t row = incumbent->customers->count * sizeof(double);
    return rows < SIZE_MAX / row && run_reserve(incumbent->run, rows * row) ? rows * row : SIZE_MAX;
}

static void score_unpruned(MedianIncumbent *incumbent, const BallBounds *bounds, Node anchor, DetourEstimate *detour) {
    const uint32_t count = incumbent->customers->count;
    size_t unpruned_count = 0;
    Keyed *unpruned = ball_bounds_unpruned(bounds, incumbent, &unpruned_count);
    NodeSet *const sites = node_set_borrow(incumbent->problem->space);
    for (size_t i = 0; i < unpruned_count; i++) node_set_add(sites, unpruned[i].item);
    release(unpruned);
    const size_t bytes = reserve_rows(incumbent, sites->count);
    if (bytes == SIZE_MAX) {
        run_stop(incumbent->run, STOP_MEMORY);
    } else if (sites->count) {
        double *const table = NEW(double, ((size_t)count + sites->count) * count);
        const TruncatedDistances distances = {count, table, table + (size_t)count * count};
        if (measure(incumbent, anchor, sites, &distances)) pick_by_score(incumbent, sites, &distances, detour);
        release(table);
        run_unreserve(incumbent->run, bytes);
    }
    node_set_return(sites);
}

bool truncation_is_exact(const Problem *problem) {
    const Traits *traits = &problem->space->traits;
    return problem->demand.count <= 3 && traits->kind == SPACE_NETWORK && !traits->directed && !problem->restricted &&
           problem_is_linear(problem);
}

static void search_and_score(MedianIncumbent *incumbent, DetourEstimate *detour) {
    assert(incumbent->problem->space->traits.kind == SPACE_NETWORK);
    const size_t bytes = detour ? reserve_rows(incumbent, incumbent->customers->count) : 0;
    if (bytes == SIZE_MAX) {
        refuse(incumbent->answer->error, "a table of %u x %u customers does not fit in memory",
               incumbent->customers->count, incumbent->customers->count);
        incumbent->answer->remedy = REMEDY_MORE_MEMORY;
        return;
    }
    BallBounds bounds = ball_bounds_begin(incumbent);
    BallLimit stop = {.at_last_customer = true, .anchor = NO_NODE};
    ball_bounds_compute(&bounds, incumbent, stop);
    ball_bounds_offer_best(&bounds, incumbent);
    /* With candidates or one-way arcs the balls may share no site. They then grow to hold a feasible one. */
    if (incumbent->best == NO_NODE && bounds.complete && median_ensure_feasible(incumbent)) {
        stop.anchor = incumbent->best;
        ball_bounds_compute(&bounds, incumbent, stop);
        ball_bounds_offer_best(&bounds, incumbent);
    }
    if (bounds.complete && truncation_is_exact(incumbent->problem)) median_raise_bound(incumbent, INFINITY);
    if (bounds.complete && detour && !median_is_done(incumbent))
        score_unpruned(incumbent, &bounds, stop.anchor, detour);
    ball_bounds_end(&bounds);
    run_unreserve(incumbent->run, bytes);
}

void by_sa(MedianIncumbent *incumbent) {
    incumbent->answer->approach = "truncated searches";
    search_and_score(incumbent, NULL);
}

void by_nna(MedianIncumbent *incumbent) {
    search_and_score(incumbent, through_nearest);
}

void by_spa(MedianIncumbent *incumbent) {
    search_and_score(incumbent, through_best);
}
