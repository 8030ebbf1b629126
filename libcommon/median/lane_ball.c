/* The 1-median by lanes (search/lanes.h). One search from a centre marks out a ball that holds the customers. Vector
 * passes then give every customer's distance to every node of the ball, by paths that stay inside it.
 *
 * A path that leaves the ball is at least as long as the customer's shortest way out plus the way back in, which for a
 * node at distance d from the centre of a ball of radius R is at least R - d. That bounds the nodes inside, and the
 * ways out alone bound all those outside. The few unpruned nodes whose bound is not their true cost are scored by a
 * search of their own. If that proves nothing, the ball grows. */
#include "libcommon/base/threads.h"
#include "libcommon/base/tuning.h"
#include "libcommon/median/incumbent.h"
#include "libcommon/search/lanes.h"
#include "libcommon/search/vector.h"

#include <assert.h>

/* The ball's first radius, as a multiple of the centre's mean distance to the customers. A smaller ball is cheaper but
 * more often has to grow. On an undirected network, 2 always prunes the nodes outside. */
static const double FIRST_REACH = 1.8;
/* A ball that proves nothing grows by this factor in nodes. A larger one repeats less work, but overshoots more. */
static const double GROWTH = 2;
/* Scoring unpruned nodes may settle this many times the nodes of the ball, before the ball is grown instead. */
static const double SCORING_WORK = 6 * VISIT_TICKS;
/* Passes run in parallel only on a ball of this many nodes. Smaller ones do not repay waking the threads. */
enum { LARGE_REGION = 1 << 13 };
/* The work of relaxing a node in a pass. */
static const double RELAXING_WORK = VISIT_TICKS / 2.0;

typedef struct {
    MedianIncumbent *incumbent;
    Search *search;
    NodeSet *nodes; /* the nodes of the ball, nearest to the centre first */
    double radius;  /* no node outside is nearer; INFINITY if none outside reaches the centre */
    double most_nodes;
    LaneRegion region;
    double *sums;       /* by node: a fixed-point lower bound on its cost, over the passes so far */
    uint8_t *inexact;   /* by node: whether that sum may be below its true cost */
    double outside_sum; /* the bound for every node outside the ball */
    LanePass *passes;
    uint32_t width; /* the customers in one pass */
    uint32_t pass_count;
    uint32_t first_pass; /* the first that is not yet in the sums */
} LaneBall;

/* Grows the ball to at least that radius and that many nodes. Returns false if it would exceed `most_nodes`. */
static bool grow_ball(LaneBall *ball, double radius, uint32_t count) {
    Search *const search = ball->search;
    while (isfinite(ball->radius) && (ball->radius < radius || search->settled_count < count)) {
        ball->radius = search_delta_step(search, search->settled_count < count ? INFINITY : radius);
        if (search->settled_count > ball->most_nodes) return false;
    }
    while (ball->nodes->count < search->settled_count) node_set_add(ball->nodes, search->settled[ball->nodes->count]);
    return true;
}

/* Grows a new ball until it holds every customer, going on with the search if that is from the same centre. Returns
 * false if a customer cannot reach the centre or the ball gets too large. */
static bool start_ball(LaneBall *ball, Node centre) {
    const Problem *problem = ball->incumbent->problem;
    node_set_clear(ball->nodes);
    const bool resumes = ball->search->settled_count && ball->search->settled[0] == centre;
    if (!resumes) search_start(ball->search, centre, opposite(problem->direction));
    ball->radius = ball->search->stepping.bucket_limit;
    for (uint32_t j = 0; j < problem->demand.count; j++)
        while (!node_set_has(ball->nodes, problem->demand.nodes[j]))
            if (isinf(ball->radius) || !grow_ball(ball, 0, ball->nodes->count + 1)) return false;
    return true;
}

static void copy_arcs(const LaneBall *ball, LaneRegion *region) {
    const Problem *problem = ball->incumbent->problem;
    size_t room = 0;
    uint32_t count = 0;
    RESERVE(region->arcs, room, 4 * (size_t)region->count);
    for (uint32_t index = 0; index < region->count; index++) {
        const Arcs arcs = space_arcs(problem->space, problem->direction, ball->nodes->nodes[index]);
        if (arcs.count > UINT32_MAX - count) out_of_memory();
        RESERVE(region->arcs, room, (size_t)count + arcs.count);
        region->first[index] = count;
        uint32_t shortest_exit = UINT32_MAX;
        for (uint32_t at = 0; at < arcs.count; at++) {
            const Arc arc = {node_set_find(ball->nodes, arcs.arcs[at].head), arcs.arcs[at].fixed_point};
            region->arcs[count] = arc;
            count += arc.head != NO_NODE && arc.head != index;
            if (arc.head == NO_NODE) shortest_exit = MIN(shortest_exit, arc.fixed_point);
        }
        if (shortest_exit != UINT32_MAX) region->exits[region->exit_count++] = (Arc){index, shortest_exit};
    }
    region->first[region->count] = count;
}

static LaneRegion copy_region(const LaneBall *ball) {
    const Space *space = ball->incumbent->problem->space;
    const uint32_t count = ball->nodes->count;
    LaneRegion region = {.count = count,
                         .first = NEW(uint32_t, (size_t)count + 1),
                         .exits = NEW(Arc, count),
                         .way_back = NEW(uint32_t, count)};
    copy_arcs(ball, &region);
    const bool exact = space->traits.whole_lengths && ball->radius < LARGEST_EXACT;
    const double radius = exact ? ceil(ball->radius) : ball->radius * (1 - COST_TOLERANCE);
    for (uint32_t index = 0; index < count; index++) {
        const double way_back =
            (radius - search_distance(ball->search, ball->nodes->nodes[index])) * space->fixed_point_scale;
        region.way_back[index] = way_back > 0 ? (uint32_t)MIN(way_back, FIXED_POINT_MAX) : 0;
    }
    return region;
}

/* The arrays of a pass start on cache lines, for vector loads and so that threads share no line. */
static size_t round_to_cache_lines(size_t bytes) {
    return (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
}

static size_t pass_size(const LaneBall *ball) {
    const size_t count = ball->nodes->count;
    return round_to_cache_lines(count * ball->width * sizeof(uint32_t)) + round_to_cache_lines(count * sizeof(double)) +
           round_to_cache_lines(count / 8 + sizeof(uint64_t)) + round_to_cache_lines(count);
}

static LanePass pass_at(const LaneBall *ball, char *storage) {
    const size_t count = ball->nodes->count;
    LanePass pass = {.labels = (uint32_t *)storage};
    pass.sums = (double *)(storage + round_to_cache_lines(count * ball->width * sizeof(uint32_t)));
    pass.dirty = (uint64_t *)((char *)pass.sums + round_to_cache_lines(count * sizeof(double)));
    pass.inexact = (uint8_t *)pass.dirty + round_to_cache_lines(count / 8 + sizeof(uint64_t));
    return pass;
}

/* Passes are taken in a scattered order, so that those finished at a time limit are a fair sample of the customers. */
static uint32_t scattered(uint32_t pass, uint32_t pass_count) {
    const uint64_t prime = 2654435761U;
    return (uint32_t)(pass * prime % pass_count);
}

static void pass_task(void *context, size_t index, uint32_t worker) {
    const LaneBall *ball = context;
    const Customers *demand = &ball->incumbent->problem->demand;
    const uint32_t first = scattered(ball->first_pass + (uint32_t)index, ball->pass_count) * ball->width;
    LaneSources sources = {.width = ball->width};
    (void)worker;
    for (uint32_t lane = 0; lane < ball->width; lane++) {
        const bool spare = first + lane >= demand->count;
        sources.sources[lane] = node_set_find(ball->nodes, demand->nodes[spare ? first : first + lane]);
        sources.weights[lane] = spare ? 0 : demand->weights[first + lane];
    }
    lanes_run(&ball->region, &sources, &ball->passes[index]);
}

static void add_pass(LaneBall *ball, const LanePass *pass) {
    for (uint32_t index = 0; index < ball->region.count; index++) {
        ball->sums[index] += pass->sums[index];
        ball->inexact[index] |= pass->inexact[index];
    }
    ball->outside_sum += pass->outside;
    ball->incumbent->work += (double)pass->visits * RELAXING_WORK;
    ball->first_pass++;
}

/* Runs as many passes in parallel as there are threads and memory for. The caller has reserved the memory for one. */
static void run_passes(LaneBall *ball) {
    MedianIncumbent *const incumbent = ball->incumbent;
    const size_t size = pass_size(ball);
    uint32_t parallel_passes = 1;
    while (ball->region.count >= LARGE_REGION && parallel_passes < MIN(threads_allowed(), ball->pass_count) &&
           run_reserve(incumbent->run, size))
        parallel_passes++;
    char *const storage = allocate(parallel_passes * size + CACHE_LINE, 1);
    ball->passes = NEW(LanePass, parallel_passes);
    for (uint32_t i = 0; i < parallel_passes; i++)
        ball->passes[i] = pass_at(ball, storage + -(uintptr_t)storage % CACHE_LINE + i * size);
    for (bool over = false; ball->first_pass < ball->pass_count && !over;) {
        const uint32_t count = MIN(parallel_passes, ball->pass_count - ball->first_pass);
        parallel_for(count, pass_task, ball);
        for (uint32_t i = 0; i < count && !over; i++) {
            add_pass(ball, &ball->passes[i]);
            over = ball->first_pass < ball->pass_count && median_is_done(incumbent);
        }
    }
    RELEASE(ball->passes, storage);
    run_unreserve(incumbent->run, (parallel_passes - 1) * size);
}

/* Offers the nodes whose sums are true costs, scores those still unpruned, and returns the least bound of any left. */
static double score_inside(const LaneBall *ball) {
    MedianIncumbent *const incumbent = ball->incumbent;
    const Space *space = incumbent->problem->space;
    const bool complete = ball->first_pass == ball->pass_count, exact = complete && space->fixed_point_is_exact;
    const double fixed_point_unit = 1 / space->fixed_point_scale;
    for (uint32_t index = 0; exact && index < ball->region.count; index++)
        if (ball->sums[index] < incumbent->cost && !ball->inexact[index] &&
            problem_may_open(incumbent->problem, ball->nodes->nodes[index]))
            median_offer(incumbent, ball->nodes->nodes[index], ball->sums[index]);
    Keyed *unpruned = NEW(Keyed, ball->region.count);
    size_t count = 0;
    for (uint32_t index = 0; index < ball->region.count; index++) {
        const Keyed site = {ball->sums[index] * fixed_point_unit, ball->nodes->nodes[index]};
        if (site.key < incumbent->objective_limit && problem_may_open(incumbent->problem, site.item))
            unpruned[count++] = site;
    }
    const double least = complete ? median_score_unpruned(incumbent, unpruned, count, SCORING_WORK * ball->region.count)
                                  : median_score_most_promising(incumbent, unpruned, count);
    release(unpruned);
    return least;
}

/* Bounds and scores the nodes for the ball at its present size. Returns false if a pass does not fit in memory. */
static bool solve_ball(LaneBall *ball) {
    MedianIncumbent *const incumbent = ball->incumbent;
    const uint32_t customers = incumbent->customers->count;
    ball->width = lane_width(customers);
    while (!run_reserve(incumbent->run, pass_size(ball)))
        if ((ball->width /= 2) < LANES_IN_VECTOR) return false;
    ball->region = copy_region(ball);
    ball->sums = NEW_ZEROED(double, ball->region.count);
    ball->inexact = NEW_ZEROED(uint8_t, ball->region.count);
    ball->outside_sum = 0;
    ball->first_pass = 0;
    ball->pass_count = (customers + ball->width - 1) / ball->width;
    run_passes(ball);
    run_unreserve(incumbent->run, pass_size(ball));
    median_raise_bound(incumbent,
                       fmin(score_inside(ball), ball->outside_sum / incumbent->problem->space->fixed_point_scale));
    RELEASE(ball->region.first, ball->region.arcs, ball->region.exits, ball->region.way_back, ball->sums,
            ball->inexact);
    return true;
}

/* Once the ball holds every node that reaches the centre, one-way arcs may still lead out of it, and these short exits
 * would keep the bound weak for good. So this adds every node that they lead to. Returns false if that makes the ball
 * too large. */
static bool close_exits(LaneBall *ball) {
    const Problem *problem = ball->incumbent->problem;
    if (isfinite(ball->radius) || !problem->space->traits.directed) return true;
    for (uint32_t index = 0; index < ball->nodes->count; index++) {
        const Arcs arcs = space_arcs(problem->space, problem->direction, ball->nodes->nodes[index]);
        for (uint32_t at = 0; at < arcs.count; at++) node_set_add(ball->nodes, arcs.arcs[at].head);
        if (ball->nodes->count > ball->most_nodes) return false;
    }
    return true;
}

static void grow_until_proven(LaneBall *ball, Node centre) {
    MedianIncumbent *const incumbent = ball->incumbent;
    const double centre_cost = median_cost_of_source(incumbent, ball->search);
    if (problem_may_open(incumbent->problem, centre)) median_offer(incumbent, centre, centre_cost);
    const double radius = FIRST_REACH * centre_cost / incumbent->problem->total_weight;
    for (uint32_t count = 0; !median_is_done(incumbent) && grow_ball(ball, radius, count) && close_exits(ball);) {
        incumbent->work += (double)VISIT_TICKS * ball->nodes->count;
        /* Once the radius is far beyond the largest fixed-point label, a larger ball cannot raise the bounds. */
        if (!solve_ball(ball) || ball->radius * incumbent->problem->space->fixed_point_scale > 4.0 * FIXED_POINT_MAX)
            return;
        count = (uint32_t)fmin(GROWTH * ball->nodes->count, MOST_NODES);
    }
}

static void solve_in_ball(MedianIncumbent *incumbent, double most_nodes) {
    assert(incumbent->problem->space->traits.kind == SPACE_NETWORK && problem_is_linear(incumbent->problem));
    const Space *space = incumbent->problem->space;
    incumbent->answer->approach = "lanes";
    LaneBall ball = {.incumbent = incumbent,
                     .search = incumbent->trial ? incumbent->trial : search_borrow(space, incumbent->run),
                     .nodes = node_set_borrow(space),
                     .most_nodes = most_nodes};
    incumbent->trial = NULL;
    const Node guess = incumbent->best == NO_NODE ? median_first_guess(incumbent) : incumbent->best;
    if (start_ball(&ball, guess)) {
        grow_until_proven(&ball, guess);
    } else if (isinf(ball.radius) && median_ensure_feasible(incumbent) && start_ball(&ball, incumbent->best)) {
        grow_until_proven(&ball, incumbent->best);
    }
    node_set_return(ball.nodes);
    search_return(ball.search);
}

void by_lanes(MedianIncumbent *incumbent) {
    solve_in_ball(incumbent, MOST_NODES);
}

/* On a road network a wider ball needs more scans, so its size is limited. The limit grows with the customers, because
 * each scan then replaces more separate searches. */
void by_local_lanes(MedianIncumbent *incumbent) {
    solve_in_ball(incumbent, tuning.lane_nodes * MIN(incumbent->customers->count, MOST_LANES));
}
