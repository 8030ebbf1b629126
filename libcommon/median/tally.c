#include "libcommon/median/tally.h"

#include "libcommon/base/threads.h"
#include "libcommon/search/assign.h"
#include "libcommon/search/walk.h"

/* Balls are shared among threads only once one has proved this large. */
enum { LARGE_BALL = 2048, MOST_BALLS_AT_ONCE = 64 };

typedef struct {
    const Hunt *hunt;
    Reach reach;
    uint32_t first, stride; /* in customers */
    Ball *balls;
} Wave;

Tally tally_begin(const Hunt *hunt) {
    return (Tally){.nodes = node_set_borrow(hunt->problem->space)};
}

void tally_end(Tally *tally) {
    node_set_return(tally->nodes);
    release(tally->sums);
}

static void ball_by_walk(const Hunt *hunt, uint32_t customer, Reach reach, Ball *ball) {
    const Problem *problem = hunt->problem;
    const double weight = problem->demand.weights[customer], horizon = problem_horizon(problem);
    const bool linear = problem_is_linear(problem);
    uint32_t wanted = hunt->customers->count + (reach.anchor != NO_NODE) + !reach.at_last_customer;
    size_t count = 0;
    Walk walk;
    walk_begin(&walk, problem->space, hunt->run);
    walk_start(&walk, problem->demand.nodes[customer], problem->direction);
    Visit visit = {0};
    bool final = false;
    while (!(final = !walk_next(&walk, &visit) || visit.distance > horizon) && wanted && count < reach.nodes) {
        RESERVE(ball->finds, ball->room, count + 1);
        const double unit_cost = linear ? visit.distance : problem_cost(problem, visit.distance);
        ball->finds[count++] = (Find){visit.node, 1, weight, weight * unit_cost};
        wanted -= (uint32_t)node_set_has(hunt->customers, visit.node) + (visit.node == reach.anchor);
    }
    walk_end(&walk);
    *ball = (Ball){ball->finds, count,        ball->room,
                   1,           weight,       problem_cost(problem, final ? INFINITY : visit.distance),
                   final,       (double)count};
}

static void grow_task(void *context, size_t index, uint32_t worker) {
    const Wave *wave = context;
    const uint32_t customer = wave->first + (uint32_t)index * wave->stride;
    (void)worker;
    if (wave->reach.hops) {
        ball_by_hops(wave->hunt, customer, wave->reach.hops, &wave->balls[index]);
    } else {
        ball_by_walk(wave->hunt, customer, wave->reach, &wave->balls[index]);
    }
}

static void add_ball(Tally *tally, const Ball *ball) {
    const uint32_t required = isinf(ball->beyond) != 0, unfinished = !ball->final;
    const double beyond = required ? 0 : ball->beyond;
    const size_t old_count = tally->nodes->count, most = MIN(old_count + ball->count, tally->nodes->spare.capacity);
    tally->beyond += ball->weight * beyond;
    tally->required += required * ball->customers;
    tally->unfinished += unfinished * ball->customers;
    if (!ball->count) return;
    RESERVE(tally->sums, tally->room, most);
    memset(tally->sums + old_count, 0, (most - old_count) * sizeof *tally->sums);
    for (const Find *find = ball->finds; find < ball->finds + ball->count; find++) {
        Sums *const sums = &tally->sums[node_set_add(tally->nodes, find->node)];
        sums->cost += find->cost;
        sums->covered += find->weight * beyond;
        sums->unfinished_arrivals += unfinished * find->arrivals;
        sums->required_arrivals += required * find->arrivals;
    }
}

void tally_count(Tally *tally, Hunt *hunt, Reach reach) {
    const uint32_t customers = hunt->customers->count;
    const uint32_t most = MIN(threads_allowed() == 1 ? 1 : 2 * threads_allowed(), MOST_BALLS_AT_ONCE);
    node_set_clear(tally->nodes);
    *tally = (Tally){.nodes = tally->nodes, .sums = tally->sums, .room = tally->room};
    Wave wave = {hunt, reach, 0, reach.hops ? CUSTOMERS_IN_WORD : 1, NEW_ZEROED(Ball, most)};
    for (bool over = false; wave.first < customers && !over;) {
        const uint32_t left = (customers - wave.first + wave.stride - 1) / wave.stride;
        const uint32_t count = wave.balls[0].count < LARGE_BALL ? 1 : MIN(left, most);
        parallel_for(count, grow_task, &wave);
        for (uint32_t i = 0; i < count && !over; i++) {
            add_ball(tally, &wave.balls[i]);
            hunt->work += wave.balls[i].work;
            wave.first += wave.stride;
            over = wave.first < customers && hunt_is_over(hunt);
        }
    }
    tally->complete = wave.first >= customers;
    for (uint32_t i = 0; i < most; i++) release(wave.balls[i].finds);
    release(wave.balls);
}

static double estimate(const Tally *tally, const Sums *sums) {
    return sums->required_arrivals < tally->required ? INFINITY : sums->cost + (tally->beyond - sums->covered);
}

void tally_offer_best(const Tally *tally, Hunt *hunt) {
    uint32_t best = NO_NODE;
    double least = hunt->cost;
    const bool linear = problem_is_linear(hunt->problem);
    for (uint32_t index = 0; index < tally->nodes->count; index++) {
        if (!tally_is_exact(tally, index)) continue;
        const Sums *sums = &tally->sums[index];
        const double cost = linear && sums->required_arrivals == tally->required ? sums->cost : estimate(tally, sums);
        if (cost >= least || !problem_may_open(hunt->problem, tally->nodes->nodes[index])) continue;
        least = cost;
        best = index;
    }
    if (best == NO_NODE) return;
    const Node site = tally->nodes->nodes[best];
    /* With a cutoff or a utility, the estimate holds a difference that may have lost digits. */
    hunt_offer(hunt, site, linear ? least : cost_of_sites(hunt->problem, hunt->run, (NodeList){(Node[]){site}, 1}));
}

Keyed *tally_doubts(const Tally *tally, const Hunt *hunt, size_t *count) {
    const double slack = hunt_slack(hunt, tally->beyond);
    const bool linear = problem_is_linear(hunt->problem);
    Keyed *doubts = NULL;
    size_t room = 0;
    *count = 0;
    for (uint32_t index = 0; index < tally->nodes->count; index++) {
        const Sums *sums = &tally->sums[index];
        const Node node = tally->nodes->nodes[index];
        const double bound = MAX(estimate(tally, sums) - slack, sums->cost);
        if (bound >= hunt->level || node == hunt->best || (linear && tally_is_exact(tally, index)) ||
            !problem_may_open(hunt->problem, node))
            continue;
        RESERVE(doubts, room, *count + 1);
        doubts[(*count)++] = (Keyed){bound, node};
    }
    return doubts;
}

double tally_untouched_bound(const Tally *tally, const Hunt *hunt) {
    const bool none = tally->required || tally->nodes->count == hunt->problem->space->traits.node_count;
    return none ? INFINITY : tally->beyond;
}
