#include "libcommon/balls/parts.h"

#include "libcommon/base/threads.h"

bool fills_from_sites(const Trips *trips) {
    const double sites = trips->sites->count, customers = trips->customers.count;
    return trips->problem->space->traits.kind == SPACE_NETWORK && isinf(problem_horizon(trips->problem)) &&
           trips->districts && !trips->hierarchy && sites * trips->districts < 2 * customers &&
           sites * customers * (double)BALL_ENTRY_BYTES < (double)trips->run->limits.memory / 3;
}

void balls_open_among(Balls *balls, const Trips *trips, const uint32_t *members, uint32_t member_count) {
    BallWorkspace *const workspace = NEW_ZEROED(BallWorkspace, 1);
    *balls = (Balls){trips, NEW_ZEROED(Ball, trips->customers.count), duplicate(members, member_count, sizeof *members),
                     member_count, .workspace = workspace};
    workspace->is_member = NEW_ZEROED(bool, trips->sites->count);
    for (uint32_t i = 0; i < member_count; i++) {
        assert(members[i] < trips->sites->count && !workspace->is_member[members[i]]);
        workspace->is_member[members[i]] = true;
    }
    workspace->scratch = NEW_ZEROED(BallScratch, threads_allowed());
    const Space *space = trips->problem->space;
    if (space->traits.kind != SPACE_POINTS || !member_count) return;
    Point *points = NEW(Point, member_count);
    for (uint32_t i = 0; i < member_count; i++) points[i] = space_point(space, trips->sites->nodes[members[i]]);
    workspace->index = point_index_build(points, member_count, space->traits.metric);
    release(points);
}

void balls_open(Balls *balls, const Trips *trips) {
    uint32_t *members = NEW(uint32_t, trips->sites->count);
    for (uint32_t i = 0; i < trips->sites->count; i++) members[i] = i;
    balls_open_among(balls, trips, members, trips->sites->count);
    release(members);
    balls->workspace->from_sites = fills_from_sites(trips);
}

void balls_close(Balls *balls) {
    for (uint32_t j = 0; j < balls->trips->customers.count; j++) release(balls->of[j].costs);
    run_unreserve(balls->trips->run, balls->entries * BALL_ENTRY_BYTES);
    for (uint32_t worker = 0; worker < threads_allowed(); worker++) {
        RELEASE(balls->workspace->scratch[worker].entries, balls->workspace->scratch[worker].is_held,
                balls->workspace->scratch[worker].distances);
    }
    targets_free(&balls->workspace->targets);
    if (balls->workspace->index) point_index_free(balls->workspace->index);
    RELEASE(balls->workspace->scratch, balls->workspace->is_member, balls->workspace, balls->of, balls->members);
}

BallScratch *ball_scratch(const Balls *balls, uint32_t worker) {
    BallScratch *const scratch = &balls->workspace->scratch[worker];
    if (!scratch->entries)
        *scratch = (BallScratch){NEW(Keyed, (size_t)balls->member_count + 1),
                                 .is_held = NEW_ZEROED(bool, balls->trips->sites->count)};
    return scratch;
}

static bool reserve_entries(Balls *balls, size_t entries) {
    if (run_reserve(balls->trips->run, entries * BALL_ENTRY_BYTES)) {
        balls->entries += entries;
        return true;
    }
    balls->out_of_memory = true;
    return false;
}

/* Both arrays share one block, the costs first. */
void ball_lengthen(Ball *ball, const Keyed *entries, uint32_t count, double beyond) {
    assert(!count ||
           (entries[count - 1].key <= beyond && (!ball->count || ball->costs[ball->count - 1] <= entries[0].key)));
    ball->beyond = beyond;
    if (!count) return;
    const size_t total = (size_t)ball->count + count;
    ball->costs = reallocate(ball->costs, total, BALL_ENTRY_BYTES);
    ball->sites = memmove(ball->costs + total, ball->costs + ball->count, ball->count * sizeof(uint32_t));
    for (uint32_t at = 0; at < count; at++) {
        assert(!at || entries[at - 1].key <= entries[at].key);
        ball->costs[ball->count + at] = entries[at].key;
        ball->sites[ball->count + at] = entries[at].item;
    }
    ball->count += count;
}

bool ball_append(Balls *balls, uint32_t customer, const Keyed *entries, uint32_t count, double beyond) {
    assert(beyond <= balls->trips->fallback_costs[customer]);
    assert(count <= balls->member_count - balls->of[customer].count);
    if (!reserve_entries(balls, count)) return false;
    ball_lengthen(&balls->of[customer], entries, count, beyond);
    return true;
}

typedef struct {
    Balls *balls;
    const Balls *whole;
    size_t part_count;
} BallFilter;

/* Copies the members' entries for one part of the customers. The first inner loop has no branch to mispredict. */
static void filter_part(void *context, size_t part, uint32_t worker) {
    const BallFilter *filter = context;
    const bool *is_member = filter->balls->workspace->is_member;
    if (run_must_stop(filter->balls->trips->run)) return;
    Keyed *const kept = ball_scratch(filter->balls, worker)->entries;
    const size_t count = filter->whole->trips->customers.count, end = count * (part + 1) / filter->part_count;
    for (size_t j = count * part / filter->part_count; j < end; j++) {
        const Ball ball = filter->whole->of[j];
        uint32_t found = 0;
        for (uint32_t at = 0; at < ball.count; at++) {
            kept[found].item = at;
            found += is_member[ball.sites[at]];
        }
        for (uint32_t i = 0; i < found; i++) kept[i] = (Keyed){ball.costs[kept[i].item], ball.sites[kept[i].item]};
        ball_lengthen(&filter->balls->of[j], kept, found, ball.beyond);
    }
}

void balls_open_within(Balls *balls, const Balls *whole, const uint32_t *members, uint32_t member_count) {
    const Trips *trips = whole->trips;
    balls_open_among(balls, trips, members, member_count);
    const double expected = (double)whole->entries * member_count / MAX(whole->member_count, 1);
    balls->out_of_memory = expected * (double)BALL_ENTRY_BYTES > (double)run_memory_left(trips->run);
    if (balls->out_of_memory) return;
    BallFilter filter = {balls, whole, whole->entries / FEW_BALL_ENTRIES + 1};
    parallel_for(filter.part_count, filter_part, &filter);
    size_t entries = 0;
    for (uint32_t j = 0; j < trips->customers.count; j++) entries += balls->of[j].count;
    if (reserve_entries(balls, entries)) return;
    for (uint32_t j = 0; j < trips->customers.count; j++) {
        release(balls->of[j].costs);
        balls->of[j] = (Ball){0};
    }
}

uint32_t *slots_of(const Trips *trips, const uint32_t *open, uint32_t open_count) {
    uint32_t *slots = NEW(uint32_t, trips->sites->count);
    memset(slots, 0xFF, trips->sites->count * sizeof *slots);
    for (uint32_t slot = 0; slot < open_count; slot++) slots[open[slot]] = slot;
    return slots;
}
