/* A customer at distances a and b from the ends of an edge of length l is min(a + t, b + l - t) from the point t.
 *
 * With a fixed radius the cost is piecewise linear in t, and one sweep over its corners finds the least.
 *
 * With a free radius, let the ball reach p = r - t beyond one end and q = r - (l - t) beyond the other. Once it is
 * settled who comes through which end, the cost is alpha * l / 2 plus a term in p plus a term in q, and each term is
 * the problem at a node with half of alpha. Only the splits of the customers in order of a - b can occur, so a sweep
 * from each side prices them all. Where the best p and q put t outside the edge, by convexity an end is as good. */
#include "libcommon/radius/edge.h"

#include <float.h>

/* More than the roundings that one customer brings to a sweep. */
enum { SWEEP_ROUNDINGS = 16 };

Span span_between(const Space *space, End one, End other, double length) {
    const bool in_order = space_rank(space, one.node) < space_rank(space, other.node);
    return in_order ? (Span){one, other, length} : (Span){other, one, length};
}

void span_row(const Span *span, uint32_t count, double offset, double *row) {
    const double rest = span->length - offset;
    for (uint32_t j = 0; j < count; j++) row[j] = MIN(span->from.row[j] + offset, span->to.row[j] + rest);
}

Centre best_at_corner(const Objective *objective, const Span *span, double offset, double *row) {
    const double nudge = 4 * DBL_EPSILON * fmax(objective->radius, span->length);
    const double offsets[] = {offset, offset - nudge, offset + nudge};
    Centre best = NO_CENTRE;
    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        if (offsets[i] <= 0 || offsets[i] >= span->length) break;
        span_row(span, objective->count, offsets[i], row);
        const Score score = {objective->radius, cost_with_radius(objective, row, objective->radius)};
        keep_better(&best, (Centre){span->from.node, span->to.node, offsets[i], score});
    }
    return best;
}

/* The farthest of a growing set of customers: just enough of them to pull more than half of alpha. */
typedef struct {
    const Objective *objective;
    Heap heap;
    double pull, moment;
} Farthest;

/* No share is above alpha, and the cap keeps a heavy customer from swamping the sums. */
static double capped_pull(const Objective *objective, uint32_t customer) {
    return MIN(objective->pulls[customer], objective->alpha);
}

/* The best reach beyond this end and its term of the cost, which is INFINITY while the side pulls too little. */
static Score farthest_add(Farthest *side, uint32_t customer, double distance) {
    const double half = side->objective->alpha / 2, added = capped_pull(side->objective, customer);
    if (!side->heap.size || side->pull <= half || distance > side->heap.entries->key) {
        heap_push(&side->heap, distance, customer);
        side->pull += added;
        side->moment += added * distance;
    }
    for (double pull; side->pull - (pull = capped_pull(side->objective, side->heap.entries->item)) > half;) {
        side->pull -= pull;
        side->moment -= pull * heap_pop(&side->heap).key;
    }
    const double reach = side->heap.entries->key;
    return (Score){reach, side->pull > half ? side->moment - (side->pull - half) * reach : INFINITY};
}

static double offset_with_free_radius(const Objective *objective, const Span *span, const Scratch *scratch) {
    Keyed *order = NEW(Keyed, objective->count);
    uint32_t count = 0;
    for (uint32_t j = 0; j < objective->count; j++)
        if (objective->pulls[j] > 0) order[count++] = (Keyed){span->from.row[j] - span->to.row[j], j};
    sort_keyed(order, count);
    double *const reaches = scratch->distances, *const terms = scratch->row;
    Farthest side = {.objective = objective};
    for (uint32_t i = 0; i < count; i++) {
        const Score first = farthest_add(&side, order[i].item, span->from.row[order[i].item]);
        reaches[i] = first.r;
        terms[i] = first.cost;
    }
    side.heap.size = 0;
    side.pull = side.moment = 0;
    double least = INFINITY, best = 0;
    for (uint32_t i = count; i-- > 1;) {
        const Score second = farthest_add(&side, order[i].item, span->to.row[order[i].item]);
        const double offset = (span->length + (second.r - reaches[i - 1])) / 2;
        if (terms[i - 1] + second.cost >= least || offset <= 0 || offset >= span->length) continue;
        least = terms[i - 1] + second.cost;
        best = offset;
    }
    heap_free(&side.heap);
    release(order);
    return best;
}

/* A customer is outside the ball between two offsets, and farthest halfway between them. Each list holds one of
 * these three kinds of corner, sorted, and ends with INFINITY. */
enum { LEAVES, TURNS, RETURNS, CORNER_KINDS };

static void list_corners(const Objective *objective, const Span *span, Keyed *corners[CORNER_KINDS]) {
    uint32_t count = 0;
    for (uint32_t j = 0; j < objective->count; j++) {
        const double leaves = objective->radius - span->from.row[j];
        const double returns = span->length - (objective->radius - span->to.row[j]);
        if (leaves >= returns) continue;
        corners[LEAVES][count] = (Keyed){fmax(leaves, 0), j};
        corners[TURNS][count] = (Keyed){fmax((leaves + returns) / 2, 0), j};
        corners[RETURNS][count++] = (Keyed){fmin(fmax(returns, 0), span->length), j};
    }
    for (int kind = 0; kind < CORNER_KINDS; kind++) {
        sort_keyed(corners[kind], count);
        corners[kind][count] = (Keyed){INFINITY, 0};
    }
}

/* A corner, and roughly how much more it costs than the start of the edge. */
typedef struct {
    double offset, change;
} Bend;

/* Lists the distinct corners inside the edge at which the cost may be least, and returns how many there are. */
static size_t sweep_corners(const Objective *objective, const Span *span, Bend *bends) {
    static const double SLOPE_CHANGE[CORNER_KINDS] = {1, -2, 1};
    const size_t room = (size_t)objective->count + 1;
    Keyed *storage = NEW(Keyed, CORNER_KINDS * room);
    Keyed *next[CORNER_KINDS] = {storage, storage + room, storage + 2 * room};
    list_corners(objective, span, next);
    long double slope = 0, change = 0;
    size_t count = 0;
    for (double offset = 0;;) {
        int kind = next[TURNS]->key < next[LEAVES]->key ? TURNS : LEAVES;
        if (next[RETURNS]->key < next[kind]->key) kind = RETURNS;
        const Keyed corner = *next[kind]++;
        if (corner.key >= span->length) break;
        change += slope * ((long double)corner.key - offset);
        slope += SLOPE_CHANGE[kind] * objective->pulls[corner.item];
        offset = corner.key;
        if (kind != TURNS && offset > (count ? bends[count - 1].offset : 0))
            bends[count++] = (Bend){offset, (double)change};
    }
    release(storage);
    return count;
}

/* A heavy customer's rounding error outlasts it in the sweep's sums, and can hide all that the light ones add. So the
 * sweep only shortlists corners, and each is scored from the definition. */
static Centre best_with_fixed_radius(const Objective *objective, const Span *span, double *row) {
    Bend *bends = NEW(Bend, 2 * (size_t)objective->count);
    const size_t count = sweep_corners(objective, span, bends);
    const double error = SWEEP_ROUNDINGS * DBL_EPSILON * objective->total_pull * (span->length + objective->radius);
    Bend least = {0, 0};
    for (size_t i = 0; i < count; i++)
        if (bends[i].change < least.change) least = bends[i];
    Centre best = best_at_corner(objective, span, least.offset, row);
    for (size_t i = 0; i < count; i++) {
        const double cost = fmin(best.score.cost, span->from.cost);
        if (error <= ROUNDING_MARGIN * cost || cost <= least_cost(objective)) break;
        if (bends[i].change <= least.change + error)
            keep_better(&best, best_at_corner(objective, span, bends[i].offset, row));
    }
    release(bends);
    return best;
}

static bool may_beat(const Objective *objective, const Span *span, double to_beat, const Scratch *scratch) {
    const double ends = (span->from.cost + span->to.cost) * (1 - ROUNDING_MARGIN);
    if (ends - steepest_slope(objective) * span->length >= 2 * to_beat) return false;
    for (uint32_t j = 0; j < objective->count; j++) scratch->row[j] = MIN(span->from.row[j], span->to.row[j]);
    return score_row(objective, scratch->row, scratch).cost < to_beat;
}

Centre best_inside(const Objective *objective, const Span *span, double to_beat, const Scratch *scratch) {
    if (!may_beat(objective, span, to_beat, scratch)) return NO_CENTRE;
    if (!radius_is_free(objective)) return best_with_fixed_radius(objective, span, scratch->row);
    const double offset = offset_with_free_radius(objective, span, scratch);
    if (offset == 0) return NO_CENTRE;
    span_row(span, objective->count, offset, scratch->row);
    return (Centre){span->from.node, span->to.node, offset, score_row(objective, scratch->row, scratch)};
}
