#include "libcommon/median/ball_bounds.h"

#include "libcommon/base/threads.h"
#include "libcommon/model/score.h"
#include "libcommon/search/breadth_first.h"
#include "libcommon/search/walk.h"

#include <assert.h>

/* Balls are grown in parallel only once one has had this many nodes. Smaller ones do not repay waking the threads. */
enum { LARGE_BALL = 2048 };
/* Limits the memory for balls grown in parallel, each of which holds a search of its own. */
enum { MOST_BALLS_AT_ONCE = 64 };

typedef struct {
    const MedianIncumbent *incumbent;
    BallLimit stop;
    uint32_t first, stride; /* the batch's first customer, and the customers in each ball */
    CustomerBall *balls;
} BallBatch;

BallBounds ball_bounds_begin(const MedianIncumbent *incumbent) {
    return (BallBounds){.nodes = node_set_borrow(incumbent->problem->space)};
}

void ball_bounds_end(BallBounds *bounds) {
    node_set_return(bounds->nodes);
    release(bounds->sums);
}

static void close_ball(const Problem *problem, uint32_t customer, double bucket_limit, CustomerBall *ball) {
    ball->customers = 1;
    ball->weight = problem->demand.weights[customer];
    ball->final = isinf(bucket_limit) || bucket_limit > problem_horizon(problem);
    ball->outside_cost =
        problem_cost(problem, problem->space->traits.whole_lengths ? ceil(bucket_limit) : bucket_limit);
    ball->work = VISIT_TICKS * (double)ball->count;
}

static void grow_ball_by_delta_stepping(const Problem *problem, uint32_t customer, BallLimit stop, CustomerBall *ball) {
    const double horizon = problem_horizon(problem), limit = nextafter(horizon, INFINITY);
    search_start(ball->search, problem->demand.nodes[customer], problem->direction);
    double bucket_limit = 0;
    if (stop.at_last_customer) {
        bucket_limit = search_delta_step_to(ball->search, (NodeList){&stop.anchor, stop.anchor != NO_NODE}, horizon);
        bucket_limit = fmax(bucket_limit, search_delta_step_to(ball->search, demand_nodes(problem), horizon));
    }
    while (bucket_limit < limit && ball->search->settled_count < stop.nodes)
        bucket_limit = search_delta_step(ball->search, limit);
    ball->count = ball->search->settled_count;
    close_ball(problem, customer, bucket_limit, ball);
}

static void grow_ball_nearest_first(const Problem *problem, uint32_t customer, BallLimit stop, CustomerBall *ball) {
    const double weight = problem->demand.weights[customer], horizon = problem_horizon(problem);
    Walk walk;
    walk_begin(&walk, problem->space, NULL);
    walk_start(&walk, problem->demand.nodes[customer], problem->direction);
    Visit visit = {0};
    for (ball->count = 0;; ball->count++) {
        if (!walk_next(&walk, &visit)) visit.distance = INFINITY;
        if (isinf(visit.distance) || visit.distance > horizon || ball->count == stop.nodes) break;
        RESERVE(ball->entries, ball->room, ball->count + 1);
        ball->entries[ball->count] = (BallEntry){visit.node, 1, weight, weight * problem_cost(problem, visit.distance)};
    }
    walk_end(&walk);
    close_ball(problem, customer, visit.distance, ball);
}

static void grow_task(void *context, size_t index, uint32_t worker) {
    const BallBatch *batch = context;
    const uint32_t customer = batch->first + (uint32_t)index * batch->stride;
    (void)worker;
    if (batch->stop.hops) {
        grow_ball_breadth_first(batch->incumbent, customer, batch->stop.hops, &batch->balls[index]);
    } else if (batch->balls[index].search) {
        grow_ball_by_delta_stepping(batch->incumbent->problem, customer, batch->stop, &batch->balls[index]);
    } else {
        grow_ball_nearest_first(batch->incumbent->problem, customer, batch->stop, &batch->balls[index]);
    }
}

static inline BallEntry entry_at(const Problem *problem, const CustomerBall *ball, size_t at, bool linear) {
    if (!ball->search) return ball->entries[at];
    const Node node = ball->search->settled[at];
    const double distance = distance_of(ball->search->labels[node]);
    return (BallEntry){node, 1, ball->weight,
                       ball->weight * (linear ? distance : problem_shaped_cost(problem, distance))};
}

static void add_ball(BallBounds *bounds, const Problem *problem, const CustomerBall *ball) {
    const bool linear = problem_is_linear(problem);
    const uint32_t required = isinf(ball->outside_cost) != 0, unfinished = !ball->final;
    const double outside_cost = required ? 0 : ball->outside_cost;
    const size_t old_count = bounds->nodes->count, most = MIN(old_count + ball->count, bounds->nodes->pooled.capacity);
    bounds->outside_cost += ball->weight * outside_cost;
    bounds->required += required * ball->customers;
    bounds->unfinished += unfinished * ball->customers;
    if (!ball->count) return;
    RESERVE(bounds->sums, bounds->room, most);
    memset(bounds->sums + old_count, 0, (most - old_count) * sizeof *bounds->sums);
    for (size_t at = 0; at < ball->count; at++) {
        const BallEntry entry = entry_at(problem, ball, at, linear);
        NodeSums *const sums = &bounds->sums[node_set_add(bounds->nodes, entry.node)];
        sums->cost += entry.cost;
        sums->replaced_cost += entry.weight * outside_cost;
        sums->unfinished_arrivals += unfinished * entry.arrivals;
        sums->required_arrivals += required * entry.arrivals;
    }
}

void ball_bounds_compute(BallBounds *bounds, MedianIncumbent *incumbent, BallLimit stop) {
    const uint32_t customers = incumbent->customers->count;
    const uint32_t most = MIN(threads_allowed(), MOST_BALLS_AT_ONCE);
    const bool delta_stepping = incumbent->problem->space->traits.kind == SPACE_NETWORK && !stop.hops;
    node_set_clear(bounds->nodes);
    *bounds = (BallBounds){.nodes = bounds->nodes, .sums = bounds->sums, .room = bounds->room};
    BallBatch batch = {incumbent, stop, 0, stop.hops ? BREADTH_FIRST_SOURCES : 1, NEW_ZEROED(CustomerBall, most)};
    for (bool over = false; batch.first < customers && !over;) {
        const uint32_t left = (customers - batch.first + batch.stride - 1) / batch.stride;
        const uint32_t count = batch.balls[0].count < LARGE_BALL ? 1 : MIN(left, most);
        for (uint32_t i = 0; i < count && delta_stepping; i++)
            if (!batch.balls[i].search)
                batch.balls[i].search = search_borrow(incumbent->problem->space, incumbent->run);
        parallel_for(count, grow_task, &batch);
        for (uint32_t i = 0; i < count && !over; i++) {
            add_ball(bounds, incumbent->problem, &batch.balls[i]);
            incumbent->work += batch.balls[i].work;
            batch.first += batch.stride;
            over = batch.first < customers && median_is_done(incumbent);
        }
    }
    bounds->complete = batch.first >= customers;
    for (uint32_t i = 0; i < most; i++) {
        if (batch.balls[i].search) search_return(batch.balls[i].search);
        release(batch.balls[i].entries);
    }
    release(batch.balls);
}

static double bound_at(const BallBounds *bounds, const NodeSums *sums) {
    assert(sums->required_arrivals <= bounds->required && sums->unfinished_arrivals <= bounds->unfinished);
    return sums->required_arrivals < bounds->required ? INFINITY
                                                      : sums->cost + (bounds->outside_cost - sums->replaced_cost);
}

void ball_bounds_offer_best(const BallBounds *bounds, MedianIncumbent *incumbent) {
    uint32_t best = NO_NODE;
    double least = incumbent->cost;
    const bool linear = problem_is_linear(incumbent->problem);
    for (uint32_t index = 0; index < bounds->nodes->count; index++) {
        if (!ball_bounds_is_exact(bounds, index)) continue;
        const NodeSums *sums = &bounds->sums[index];
        const double cost = linear && sums->required_arrivals == bounds->required ? sums->cost : bound_at(bounds, sums);
        if (cost >= least || !problem_may_open(incumbent->problem, bounds->nodes->nodes[index])) continue;
        least = cost;
        best = index;
    }
    if (best == NO_NODE) return;
    const Node site = bounds->nodes->nodes[best];
    /* With a cutoff, a utility or a trip cost the sums are subtracted and may have lost digits, so the site is scored
     * again. */
    median_offer(incumbent, site,
                 linear ? least : cost_of_sites(incumbent->problem, incumbent->run, (NodeList){(Node[]){site}, 1}));
}

Keyed *ball_bounds_unpruned(const BallBounds *bounds, const MedianIncumbent *incumbent, size_t *count) {
    const double slack = median_rounding_margin(incumbent, bounds->outside_cost);
    const bool linear = problem_is_linear(incumbent->problem);
    Keyed *unpruned = NULL;
    size_t room = 0;
    *count = 0;
    for (uint32_t index = 0; index < bounds->nodes->count; index++) {
        const NodeSums *sums = &bounds->sums[index];
        const Node node = bounds->nodes->nodes[index];
        const double bound = MAX(bound_at(bounds, sums) - slack, sums->cost);
        if (bound >= incumbent->objective_limit || node == incumbent->best ||
            (linear && ball_bounds_is_exact(bounds, index)) || !problem_may_open(incumbent->problem, node))
            continue;
        RESERVE(unpruned, room, *count + 1);
        unpruned[(*count)++] = (Keyed){bound, node};
    }
    return unpruned;
}

double ball_bounds_outside(const BallBounds *bounds, const MedianIncumbent *incumbent) {
    const bool none = bounds->required || bounds->nodes->count == incumbent->problem->space->traits.node_count;
    return none ? INFINITY : bounds->outside_cost;
}
