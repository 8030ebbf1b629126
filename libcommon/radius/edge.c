/* A customer at distances a and b from the ends of an edge of length l is min(a + t, b + l - t) from the point t.
 *
 * With a fixed radius the cost is piecewise linear in t, and one scan over its breakpoints finds the least.
 *
 * With a free radius, let the ball reach p = r - t beyond one end and q = r - (l - t) beyond the other. Once it is
 * settled who comes through which end, the cost is alpha * l / 2 plus a term in p plus a term in q, and each term is
 * the problem at a node with half of alpha. Only the splits of the customers in order of a - b can occur, so a scan
 * from each side prices them all. Where the best p and q put t outside the edge, by convexity an end is as good. */
#include "libcommon/radius/edge.h"

#include "libcommon/search/heap.h"

#include <assert.h>
#include <float.h>

/* An upper bound on the rounding errors that one customer adds to a scan's sums, in units of DBL_EPSILON. */
static const double SCAN_ROUNDINGS = 16;

EdgeRows edge_between(const Space *space, EdgeEnd one, EdgeEnd other, double length) {
    const bool in_order = space_rank(space, one.node) < space_rank(space, other.node);
    return in_order ? (EdgeRows){one, other, length} : (EdgeRows){other, one, length};
}

void edge_row_at(const EdgeRows *edge, uint32_t count, double offset, double *row) {
    assert(offset >= 0 && offset <= edge->length);
    const double rest = edge->length - offset;
    for (uint32_t j = 0; j < count; j++) row[j] = MIN(edge->from.row[j] + offset, edge->to.row[j] + rest);
}

Centre best_at_breakpoint(const RadiusObjective *objective, const EdgeRows *edge, double offset, double *row) {
    assert(!radius_is_free(objective));
    const double nudge = 4 * DBL_EPSILON * fmax(objective->radius, edge->length);
    const double offsets[] = {offset, offset - nudge, offset + nudge};
    Centre best = NO_CENTRE;
    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        if (offsets[i] <= 0 || offsets[i] >= edge->length) break;
        edge_row_at(edge, objective->count, offsets[i], row);
        const RadiusScore score = {objective->radius, cost_with_radius(objective, row, objective->radius)};
        keep_better(&best, (Centre){edge->from.node, edge->to.node, offsets[i], score});
    }
    return best;
}

/* A running weighted quantile: of the customers added so far, the fewest farthest ones who weigh over alpha / 2. */
typedef struct {
    const RadiusObjective *objective;
    Heap heap;
    double weight, weighted_distance; /* sums over the heap: of weight, and of weight * distance */
} FarthestCustomers;

/* No dual value (see objective.c) exceeds alpha, so this cap changes no result. It keeps a very heavy customer from
 * swamping the sums. */
static double capped_weight(const RadiusObjective *objective, uint32_t customer) {
    return MIN(objective->weights[customer], objective->alpha);
}

/* Adds a customer who comes through this end of the edge. Returns how far the ball should reach beyond the end, and the
 * end's term of the cost, which is INFINITY until its customers weigh over alpha / 2. */
static RadiusScore farthest_add(FarthestCustomers *side, uint32_t customer, double distance) {
    const double half = side->objective->alpha / 2, added = capped_weight(side->objective, customer);
    if (!side->heap.size || side->weight <= half || distance > side->heap.entries->key) {
        heap_push(&side->heap, distance, customer);
        side->weight += added;
        side->weighted_distance += added * distance;
    }
    for (double weight; side->weight - (weight = capped_weight(side->objective, side->heap.entries->item)) > half;) {
        side->weight -= weight;
        side->weighted_distance -= weight * heap_pop(&side->heap).key;
    }
    const double reach = side->heap.entries->key;
    return (RadiusScore){reach,
                         side->weight > half ? side->weighted_distance - (side->weight - half) * reach : INFINITY};
}

static double offset_with_free_radius(const RadiusObjective *objective, const EdgeRows *edge,
                                      const RowScratch *scratch) {
    assert(radius_is_free(objective));
    Keyed *order = NEW(Keyed, objective->count);
    uint32_t count = 0;
    for (uint32_t j = 0; j < objective->count; j++)
        if (objective->weights[j] > 0) order[count++] = (Keyed){edge->from.row[j] - edge->to.row[j], j};
    sort_keyed(order, count);
    double *const reaches = scratch->distances, *const terms = scratch->row;
    FarthestCustomers side = {.objective = objective};
    for (uint32_t i = 0; i < count; i++) {
        const RadiusScore first = farthest_add(&side, order[i].item, edge->from.row[order[i].item]);
        reaches[i] = first.r;
        terms[i] = first.cost;
    }
    side.heap.size = 0;
    side.weight = side.weighted_distance = 0;
    double least = INFINITY, best = 0;
    for (uint32_t i = count; i-- > 1;) {
        const RadiusScore second = farthest_add(&side, order[i].item, edge->to.row[order[i].item]);
        const double offset = (edge->length + (second.r - reaches[i - 1])) / 2;
        if (terms[i - 1] + second.cost >= least || offset <= 0 || offset >= edge->length) continue;
        least = terms[i - 1] + second.cost;
        best = offset;
    }
    heap_free(&side.heap);
    release(order);
    return best;
}

/* As the centre moves along the edge, a customer's cost has three breakpoints: where it leaves the ball, where its
 * route turns to the other end, and where it returns to the ball. Each kind has a sorted list that ends with
 * INFINITY. */
enum { LEAVES, TURNS, RETURNS, EVENT_KINDS };

static void list_events(const RadiusObjective *objective, const EdgeRows *edge, Keyed *events[EVENT_KINDS]) {
    uint32_t count = 0;
    for (uint32_t j = 0; j < objective->count; j++) {
        const double leaves = objective->radius - edge->from.row[j];
        const double returns = edge->length - (objective->radius - edge->to.row[j]);
        if (leaves >= returns) continue;
        events[LEAVES][count] = (Keyed){fmax(leaves, 0), j};
        events[TURNS][count] = (Keyed){fmax((leaves + returns) / 2, 0), j};
        events[RETURNS][count++] = (Keyed){fmin(fmax(returns, 0), edge->length), j};
    }
    for (int kind = 0; kind < EVENT_KINDS; kind++) {
        sort_keyed(events[kind], count);
        events[kind][count] = (Keyed){INFINITY, 0};
    }
}

/* A breakpoint, and how much more it costs than the start of the edge, up to the scan's rounding error. */
typedef struct {
    double offset, change;
} Breakpoint;

/* Lists the distinct breakpoints inside the edge at which the cost may be least, and returns how many there are. */
static size_t scan_breakpoints(const RadiusObjective *objective, const EdgeRows *edge, Breakpoint *breakpoints) {
    static const double SLOPE_CHANGE[EVENT_KINDS] = {1, -2, 1};
    const size_t room = (size_t)objective->count + 1;
    Keyed *storage = NEW(Keyed, EVENT_KINDS * room);
    Keyed *next[EVENT_KINDS] = {storage, storage + room, storage + 2 * room};
    list_events(objective, edge, next);
    long double slope = 0, change = 0;
    size_t count = 0;
    for (double offset = 0;;) {
        int kind = next[TURNS]->key < next[LEAVES]->key ? TURNS : LEAVES;
        if (next[RETURNS]->key < next[kind]->key) kind = RETURNS;
        const Keyed event = *next[kind]++;
        if (event.key >= edge->length) break;
        change += slope * ((long double)event.key - offset);
        slope += SLOPE_CHANGE[kind] * objective->weights[event.item];
        offset = event.key;
        if (kind != TURNS && offset > (count ? breakpoints[count - 1].offset : 0))
            breakpoints[count++] = (Breakpoint){offset, (double)change};
    }
    release(storage);
    return count;
}

/* A heavy customer's rounding error stays in the scan's sums after that customer is back in the ball, and can hide all
 * that the light ones add. So the scan only shortlists breakpoints, and each is scored from the definition. */
static Centre best_with_fixed_radius(const RadiusObjective *objective, const EdgeRows *edge, double *row) {
    Breakpoint *breakpoints = NEW(Breakpoint, 2 * (size_t)objective->count);
    const size_t count = scan_breakpoints(objective, edge, breakpoints);
    const double error = SCAN_ROUNDINGS * DBL_EPSILON * objective->total_weight * (edge->length + objective->radius);
    Breakpoint least = {0, 0};
    for (size_t i = 0; i < count; i++)
        if (breakpoints[i].change < least.change) least = breakpoints[i];
    Centre best = best_at_breakpoint(objective, edge, least.offset, row);
    for (size_t i = 0; i < count; i++) {
        const double cost = fmin(best.score.cost, edge->from.cost);
        if (error <= ROUNDING_MARGIN * cost || cost <= least_cost(objective)) break;
        if (breakpoints[i].change <= least.change + error)
            keep_better(&best, best_at_breakpoint(objective, edge, breakpoints[i].offset, row));
    }
    release(breakpoints);
    return best;
}

static bool may_beat(const RadiusObjective *objective, const EdgeRows *edge, double to_beat,
                     const RowScratch *scratch) {
    const double ends = (edge->from.cost + edge->to.cost) * (1 - ROUNDING_MARGIN);
    if (ends - steepest_slope(objective) * edge->length >= 2 * to_beat) return false;
    for (uint32_t j = 0; j < objective->count; j++) scratch->row[j] = MIN(edge->from.row[j], edge->to.row[j]);
    return score_row(objective, scratch->row, scratch).cost < to_beat;
}

Centre best_inside(const RadiusObjective *objective, const EdgeRows *edge, double to_beat, const RowScratch *scratch) {
    if (!may_beat(objective, edge, to_beat, scratch)) return NO_CENTRE;
    if (!radius_is_free(objective)) return best_with_fixed_radius(objective, edge, scratch->row);
    const double offset = offset_with_free_radius(objective, edge, scratch);
    if (offset == 0) return NO_CENTRE;
    edge_row_at(edge, objective->count, offset, scratch->row);
    return (Centre){edge->from.node, edge->to.node, offset, score_row(objective, scratch->row, scratch)};
}
