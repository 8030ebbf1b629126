/* The joint ball of up to 64 customers, on a network whose lengths are all equal. */
#include "libcommon/median/ball_bounds.h"
#include "libcommon/search/breadth_first.h"

#include <assert.h>

enum { BYTES_IN_WORD = 8, BYTE_VALUES = 256 };
/* The work of following an arc. */
static const double ARC_WORK = VISIT_TICKS / 8.0;

/* The total weight of a set of customers, given as the bits of a word, is looked up a byte at a time. */
typedef struct {
    double of_byte[BYTES_IN_WORD][BYTE_VALUES];
} SubsetWeights;

static void tabulate_weights(SubsetWeights *subsets, const double *weights, uint32_t count) {
    for (uint32_t byte = 0; byte < BYTES_IN_WORD; byte++) {
        double *const table = subsets->of_byte[byte];
        table[0] = 0;
        for (uint32_t value = 1; value < BYTE_VALUES; value++) {
            const uint32_t customer = 8 * byte + (uint32_t)__builtin_ctz(value);
            table[value] = table[value & (value - 1)] + (customer < count ? weights[customer] : 0);
        }
    }
}

static double weight_of(const SubsetWeights *subsets, uint64_t customers) {
    double weight = 0;
    for (uint32_t byte = 0; byte < BYTES_IN_WORD; byte++)
        weight += subsets->of_byte[byte][(customers >> 8 * byte) % BYTE_VALUES];
    return weight;
}

/* Adds the search's frontier to the ball, at `unit_cost` for each unit of weight that has just arrived. */
static void add_frontier(CustomerBall *ball, const BreadthFirst *search, const SubsetWeights *subsets,
                         double unit_cost) {
    RESERVE(ball->entries, ball->room, search->nodes->count);
    for (; ball->count < search->nodes->count; ball->count++)
        ball->entries[ball->count] = (BallEntry){.node = search->nodes->nodes[ball->count]};
    for (size_t i = 0; i < search->frontier_count; i++) {
        const FrontierNode reached = search->frontier[i];
        const double weight = weight_of(subsets, reached.sources);
        BallEntry *const entry = &ball->entries[reached.index];
        entry->arrivals += (uint32_t)__builtin_popcountll(reached.sources);
        entry->weight += weight;
        entry->cost += weight * unit_cost;
    }
}

void grow_ball_breadth_first(const MedianIncumbent *incumbent, uint32_t first, uint32_t hops, CustomerBall *ball) {
    const Problem *problem = incumbent->problem;
    assert(first < problem->demand.count);
    const uint32_t count = MIN(problem->demand.count - first, BREADTH_FIRST_SOURCES);
    SubsetWeights subsets;
    tabulate_weights(&subsets, problem->demand.weights + first, count);
    *ball = (CustomerBall){
        .entries = ball->entries, .room = ball->room, .customers = count, .weight = weight_of(&subsets, UINT64_MAX)};
    BreadthFirst search =
        breadth_first_begin(problem->space, problem->direction, (NodeList){problem->demand.nodes + first, count});
    double distance = 0;
    for (uint32_t depth = 0;; depth++) {
        add_frontier(ball, &search, &subsets, problem_cost(problem, distance));
        distance += problem->space->traits.longest;
        ball->final = !search.frontier_count || distance > problem_horizon(problem);
        if (ball->final || depth == hops) break;
        breadth_first_step(&search);
    }
    ball->outside_cost = problem_cost(problem, ball->final ? INFINITY : distance);
    ball->work = VISIT_TICKS * (double)ball->count + ARC_WORK * (double)search.arcs_followed;
    incumbent->run->settled += ball->count;
    breadth_first_end(&search);
}
