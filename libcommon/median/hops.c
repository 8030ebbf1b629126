/* Where all lengths are equal, a search is breadth-first, and 64 of them fit in the bits of a word. In a small world
 * they reach a node within a few levels of each other, so together they cost little more than one. */
#include "libcommon/median/tally.h"

enum { BYTES_IN_WORD = 8, BYTE_VALUES = 256 };

typedef struct {
    uint64_t seen;  /* the searches that have arrived */
    uint64_t fresh; /* those of them that arrived in the level being built */
} Marks;

typedef struct {
    uint32_t index;
    uint64_t searches;
} Front;

typedef struct {
    const Problem *problem;
    NodeSet *nodes; /* numbered as the ball's finds */
    Marks *marks;
    Front *front;
    uint32_t *next;
    size_t front_count, next_count, mark_room, front_room, next_room;
    double byte_weights[BYTES_IN_WORD][BYTE_VALUES];
    uint64_t arcs_followed;
} Spread;

static void tabulate_weights(Spread *spread, const double *weights, uint32_t count) {
    for (uint32_t byte = 0; byte < BYTES_IN_WORD; byte++) {
        double *const table = spread->byte_weights[byte];
        table[0] = 0;
        for (uint32_t value = 1; value < BYTE_VALUES; value++) {
            const uint32_t customer = 8 * byte + (uint32_t)__builtin_ctz(value);
            table[value] = table[value & (value - 1)] + (customer < count ? weights[customer] : 0);
        }
    }
}

static double weight_of(const Spread *spread, uint64_t searches) {
    double weight = 0;
    for (uint32_t byte = 0; byte < BYTES_IN_WORD; byte++)
        weight += spread->byte_weights[byte][(searches >> 8 * byte) % BYTE_VALUES];
    return weight;
}

static void make_room(Spread *spread, size_t arrivals) {
    const size_t old_room = spread->mark_room;
    RESERVE(spread->next, spread->next_room, spread->next_count + arrivals + 1);
    RESERVE(spread->marks, spread->mark_room, spread->nodes->count + arrivals + 1);
    if (spread->mark_room > old_room)
        memset(spread->marks + old_room, 0, (spread->mark_room - old_room) * sizeof(Marks));
}

/* Without a branch on whether the arrival is news, which no predictor can guess. */
static inline void arrive(Spread *spread, Node node, uint64_t searches) {
    const uint32_t index = node_set_add(spread->nodes, node);
    Marks *const marks = &spread->marks[index];
    const uint64_t news = searches & ~marks->seen;
    spread->next[spread->next_count] = index;
    spread->next_count += (news != 0) & (marks->fresh == 0);
    marks->seen |= news;
    marks->fresh |= news;
}

static void step(Spread *spread) {
    for (size_t i = 0; i < spread->front_count; i++) {
        const Front from = spread->front[i];
        const Arcs arcs =
            space_arcs(spread->problem->space, spread->problem->direction, spread->nodes->nodes[from.index]);
        make_room(spread, arcs.count);
        for (uint32_t at = 0; at < arcs.count; at++) arrive(spread, arcs.arcs[at].head, from.searches);
        spread->arcs_followed += arcs.count;
    }
}

/* Charges the level just built to the ball, and makes it the front. */
static void close_level(Spread *spread, double unit_cost, Ball *ball) {
    RESERVE(ball->finds, ball->room, spread->nodes->count);
    for (; ball->count < spread->nodes->count; ball->count++)
        ball->finds[ball->count] = (Find){.node = spread->nodes->nodes[ball->count]};
    RESERVE(spread->front, spread->front_room, spread->next_count);
    for (size_t i = 0; i < spread->next_count; i++) {
        const uint32_t index = spread->next[i];
        const uint64_t searches = spread->marks[index].fresh;
        const double weight = weight_of(spread, searches);
        spread->front[i] = (Front){index, searches};
        spread->marks[index].fresh = 0;
        ball->finds[index].arrivals += (uint32_t)__builtin_popcountll(searches);
        ball->finds[index].weight += weight;
        ball->finds[index].cost += weight * unit_cost;
    }
    spread->front_count = spread->next_count;
    spread->next_count = 0;
}

void ball_by_hops(const Hunt *hunt, uint32_t first, uint32_t hops, Ball *ball) {
    const Problem *problem = hunt->problem;
    const uint32_t count = MIN(problem->demand.count - first, CUSTOMERS_IN_WORD);
    Spread spread = {.problem = problem, .nodes = node_set_borrow(problem->space)};
    tabulate_weights(&spread, problem->demand.weights + first, count);
    *ball =
        (Ball){.finds = ball->finds, .room = ball->room, .customers = count, .weight = weight_of(&spread, UINT64_MAX)};
    make_room(&spread, count);
    for (uint32_t i = 0; i < count; i++) arrive(&spread, problem->demand.nodes[first + i], (uint64_t)1 << i);
    double distance = 0;
    for (uint32_t level = 0;; level++) {
        close_level(&spread, problem_cost(problem, distance), ball);
        distance += problem->space->traits.longest;
        ball->final = !spread.front_count || distance > problem_horizon(problem);
        if (ball->final || level == hops) break;
        step(&spread);
    }
    ball->beyond = problem_cost(problem, ball->final ? INFINITY : distance);
    ball->work = (double)ball->count + (double)spread.arcs_followed / 8;
    hunt->run->settled += ball->count;
    node_set_return(spread.nodes);
    release(spread.marks);
    release(spread.front);
    release(spread.next);
}
