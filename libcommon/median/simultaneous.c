/* Simultaneous searches: grows a ball around every customer, in rounds, until their bounds (ball_bounds.h) prune every
 * node that no ball holds and leave few enough candidates to score one by one. Where balls grow exponentially, this
 * stops long before any search has met all the customers. Each round starts afresh but is several times as large as the
 * last, so the repeated work is small. */
#include "libcommon/base/tuning.h"
#include "libcommon/median/ball_bounds.h"

#include <assert.h>

/* The nodes in each ball in the first round. Fewer waste less on an easy query, but add rounds to a hard one. */
enum { FIRST_NODES = 32 };
/* Balls grow by this factor each round. A larger one repeats less work, but overshoots the size needed by more. */
enum { GROWTH = 3 };
/* Where scoring is unlikely to finish the proof, it gets the round's work divided by this. */
static const double SCORING_DIVISOR = 8;

/* The work allowed for scoring candidates after a round: as much as the round took, or no limit if every ball is final.
 * With a cutoff, a utility or a trip cost the balls mostly have to grow to the end anyway, so scoring gets only a
 * fraction until the nodes outside all balls are pruned. */
static double scoring_work(const MedianIncumbent *incumbent, const BallBounds *bounds, double round_work) {
    if (!bounds->unfinished) return INFINITY;
    const bool promising =
        problem_is_linear(incumbent->problem) || ball_bounds_outside(bounds, incumbent) >= incumbent->objective_limit;
    return promising ? round_work : round_work / SCORING_DIVISOR;
}

static void score_and_prune(MedianIncumbent *incumbent, const BallBounds *bounds, double round_work) {
    ball_bounds_offer_best(bounds, incumbent);
    size_t count = 0;
    Keyed *unpruned = ball_bounds_unpruned(bounds, incumbent, &count);
    const double least = bounds->complete ? median_score_unpruned(incumbent, unpruned, count,
                                                                  scoring_work(incumbent, bounds, round_work))
                                          : median_score_most_promising(incumbent, unpruned, count);
    release(unpruned);
    if (bounds->complete && !bounds->unfinished) median_ensure_feasible(incumbent);
    median_raise_bound(incumbent, fmin(least, ball_bounds_outside(bounds, incumbent)));
}

/* Returns the work that the searches took, or 0 if no further round is needed. */
static double run_round(MedianIncumbent *incumbent, BallBounds *bounds, BallLimit stop) {
    const double work_before = incumbent->work;
    ball_bounds_compute(bounds, incumbent, stop);
    const double work = incumbent->work - work_before;
    score_and_prune(incumbent, bounds, work);
    return median_is_done(incumbent) || !bounds->unfinished ? 0 : work;
}

/* Whether proving the incumbent needs balls that reach over halfway to the horizon, the distance beyond which a
 * customer's cost stops rising. If so, they may as well be grown all the way. */
static bool horizon_is_near(const MedianIncumbent *incumbent) {
    const Problem *problem = incumbent->problem;
    return incumbent->best != NO_NODE && isfinite(problem_horizon(problem)) &&
           2 * incumbent->cost > problem->total_weight * problem_cost(problem, INFINITY);
}

static void grow_in_rounds(MedianIncumbent *incumbent, uint64_t first_nodes, double most_nodes) {
    BallBounds bounds = ball_bounds_begin(incumbent);
    for (uint64_t nodes = first_nodes; (double)nodes <= most_nodes; nodes *= GROWTH) {
        const uint32_t size = horizon_is_near(incumbent) ? UINT32_MAX : (uint32_t)MIN(nodes, UINT32_MAX);
        if (run_round(incumbent, &bounds, (BallLimit){.nodes = size, .anchor = NO_NODE}) == 0) break;
    }
    ball_bounds_end(&bounds);
}

void by_whole_searches(MedianIncumbent *incumbent) {
    incumbent->answer->approach = "a whole search from each customer";
    grow_in_rounds(incumbent, UINT32_MAX, UINT32_MAX);
}

/* With the cover utility, a ball smaller than the cover radius bounds nothing, so there are no rounds. A first site is
 * tried, in case it covers everyone, and then the balls are grown in full. */
void by_whole_balls(MedianIncumbent *incumbent) {
    incumbent->answer->approach = "a first guess";
    if (median_ensure_feasible(incumbent) && !median_is_done(incumbent)) by_whole_searches(incumbent);
}

void by_simultaneous_searches(MedianIncumbent *incumbent) {
    incumbent->answer->approach = "simultaneous searches";
    grow_in_rounds(incumbent, FIRST_NODES, (double)GROWTH * UINT32_MAX);
}

void by_small_balls(MedianIncumbent *incumbent) {
    incumbent->answer->approach = "simultaneous searches";
    grow_in_rounds(incumbent, FIRST_NODES,
                   incumbent->problem->space->traits.node_count * fmin(tuning.small_ball_share, 1));
}

/* One round, in which each search stops once it has settled every customer. On a road network that nearly always proves
 * the best site. */
void by_truncation(MedianIncumbent *incumbent) {
    incumbent->answer->approach = "truncated searches";
    BallBounds bounds = ball_bounds_begin(incumbent);
    run_round(incumbent, &bounds, (BallLimit){.at_last_customer = true, .anchor = NO_NODE});
    ball_bounds_end(&bounds);
}

/* Balls gain one arc of depth a round while that doubles the work, and otherwise double their depth. */
void by_breadth_first(MedianIncumbent *incumbent) {
    assert(incumbent->problem->space->traits.shortest == incumbent->problem->space->traits.longest);
    incumbent->answer->approach = "bit-parallel breadth-first search";
    BallBounds bounds = ball_bounds_begin(incumbent);
    double last_work = 0;
    for (uint32_t hops = 1;;) {
        const double work = run_round(incumbent, &bounds, (BallLimit){.hops = hops});
        if (work == 0) break;
        hops = work > 2 * last_work ? hops + 1 : MIN(2 * hops, MOST_NODES);
        last_work = work;
    }
    ball_bounds_end(&bounds);
}
