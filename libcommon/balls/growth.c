/* A ball grows by walking out from its customer again, or by a pass through the hierarchy, so no search is kept. It
 * always ends between two different costs, which makes "all sites cheaper than `beyond`" its contents whatever order a
 * walk gives to ties. */
#include "libcommon/balls/parts.h"
#include "libcommon/base/threads.h"
#include "libcommon/search/walk.h"

/* A growing ball takes one extra site for this many that it needs. Fewer extras save memory, but repeat more walks. */
enum { SPARE_DIVISOR = 8 };
/* A ball over all sites takes this many extras more, so that a small one does not grow one site at a time. */
enum { SPARE_SITES = 4 };
/* Balls grown in parallel before their memory is reserved. More balances the threads, and holds more unreserved. */
enum { MOST_IN_BATCH = 2048 };
/* The most customers sampled for a forecast. More is steadier, and each costs a walk. */
enum { FORECAST_CUSTOMERS = 24 };
/* A forecast ends early once its walks have settled this many nodes, but not before it has a few samples. */
enum { FORECAST_VISITS = 200000 };
static const double LEAST_SAMPLES = 3;
/* Its multiples spread the samples evenly, however many are taken. */
static const double GOLDEN_RATIO = 1.618033988749895;
/* Balls that grow without a walk reach this many times as far as they need to, in place of extras. */
static const double SPARE_STRETCH = 1.2;

/* The work of sorting an entry, and how many walks one pass through the hierarchy must be worth for all its lanes. */
enum { SORT_TICKS = 20 };
static const double WALKS_PER_PASS = 3;

/* How far a ball must grow. */
typedef struct {
    double reach;          /* a cost that `beyond` must exceed */
    const uint32_t *slots; /* by site, as in OpenSites; if not NULL, the ball must hold two open sites */
} GrowthGoal;

/* The sites that a walk found beyond the end of a ball, not yet appended to it. */
typedef struct {
    uint32_t customer, count;
    Keyed *entries;
    double beyond;
    uint64_t work;
} BallExtension;

static bool append(Balls *balls, const BallExtension *extension) {
    balls->work += extension->work;
    return ball_append(balls, extension->customer, extension->entries, extension->count, extension->beyond);
}

static bool is_met(const Balls *balls, uint32_t customer, GrowthGoal goal) {
    const Ball *ball = &balls->of[customer];
    if (ball_is_complete(balls, customer)) return true;
    if (!goal.slots) return ball->beyond > goal.reach;
    uint32_t open = 0;
    for (uint32_t at = 0; at < ball->count && open < 2; at++) open += goal.slots[ball->sites[at]] != NO_SITE;
    return open == 2;
}

static void start_walk(const Balls *balls, Walk *walk, uint32_t customer) {
    const Problem *problem = balls->trips->problem;
    const BallWorkspace *workspace = balls->workspace;
    const Node node = balls->trips->customers.nodes[customer];
    walk_begin(walk, problem->space, balls->trips->run);
    if (workspace->index) {
        point_walk_start(&walk->points, workspace->index, space_point(problem->space, node));
    } else {
        walk_start(walk, node, problem->direction);
    }
}

/* The next node of the walk, with its site number if it is a member and otherwise NO_SITE. */
static inline bool next_visit(const Balls *balls, Walk *walk, Visit *visit) {
    if (balls->workspace->index) {
        if (!point_walk_next(&walk->points, visit)) return false;
        *visit = (Visit){balls->members[visit->node], metric_trip(&walk->space->traits, visit->distance)};
        return true;
    }
    if (!walk_next(walk, visit)) return false;
    const uint32_t site = node_set_find(balls->trips->sites, visit->node);
    visit->node = site != NO_SITE && balls->workspace->is_member[site] ? site : NO_SITE;
    return true;
}

/* How many sites a ball takes when it needs `needed`. */
static uint32_t with_extras(const Balls *balls, uint32_t needed) {
    if (balls->is_tight) return needed;
    return needed + needed / SPARE_DIVISOR + (balls->member_count == balls->trips->sites->count ? SPARE_SITES : 0);
}

/* Walks from the customer until the goal is met and the extra sites are taken. The entries are in the worker's
 * scratch array. */
static BallExtension walk_out(const Balls *balls, uint32_t customer, GrowthGoal goal, uint32_t worker) {
    const Trips *trips = balls->trips;
    const Ball *ball = &balls->of[customer];
    const double known = ball->beyond, fallback = trips->fallback_costs[customer];
    BallScratch *const scratch = ball_scratch(balls, worker);
    BallExtension extension = {.customer = customer, .entries = scratch->entries, .beyond = fallback};
    mark_held(ball, scratch, true);
    Walk walk;
    start_walk(balls, &walk, customer);
    uint32_t seen = 0, enough = UINT32_MAX, open = goal.slots ? 0 : 2;
    double last = -1;
    for (Visit visit; seen < balls->member_count && next_visit(balls, &walk, &visit); extension.work += VISIT_TICKS) {
        const double cost = trip_cost(trips, customer, visit.distance);
        if (cost >= fallback) break;
        if (enough == UINT32_MAX && open >= 2 && cost > goal.reach) enough = with_extras(balls, seen);
        if (seen >= enough && cost > last && cost >= known) {
            extension.beyond = cost;
            break;
        }
        if (visit.node == NO_SITE) continue;
        if (!scratch->is_held[visit.node]) extension.entries[extension.count++] = (Keyed){MAX(cost, known), visit.node};
        open += goal.slots && goal.slots[visit.node] != NO_SITE;
        last = cost;
        seen++;
    }
    walk_end(&walk);
    mark_held(ball, scratch, false);
    return extension;
}

static double second_open_cost(const Balls *balls, uint32_t customer, const uint32_t *slots, const double *distances) {
    double least = INFINITY, second = INFINITY;
    for (uint32_t i = 0; i < balls->member_count; i++) {
        if (slots[balls->members[i]] == NO_SITE) continue;
        second = MIN(second, MAX(least, distances[i]));
        least = MIN(least, distances[i]);
    }
    return trip_cost(balls->trips, customer, second);
}

/* As walk_out(), given the distance to each member. */
static BallExtension select_nearest(const Balls *balls, uint32_t customer, GrowthGoal goal, const double *distances,
                                    BallScratch *scratch) {
    const Ball *ball = &balls->of[customer];
    const double fallback = balls->trips->fallback_costs[customer];
    const double needed = goal.slots ? second_open_cost(balls, customer, goal.slots, distances) : goal.reach;
    const double reach = MAX(needed, ball->beyond) * (balls->is_tight ? 1 : SPARE_STRETCH);
    BallExtension extension = {.customer = customer, .entries = scratch->entries, .beyond = fallback};
    mark_held(ball, scratch, true);
    for (uint32_t i = 0; i < balls->member_count; i++) {
        const double cost = trip_cost(balls->trips, customer, distances[i]);
        if (cost > reach || cost >= fallback) {
            extension.beyond = MIN(extension.beyond, cost);
        } else if (!scratch->is_held[balls->members[i]]) {
            extension.entries[extension.count++] = (Keyed){MAX(cost, ball->beyond), balls->members[i]};
        }
    }
    mark_held(ball, scratch, false);
    sort_keyed(extension.entries, extension.count);
    extension.work = balls->member_count + (uint64_t)extension.count * SORT_TICKS;
    return extension;
}

typedef struct {
    Balls *balls;
    double *costs; /* [site * customer_count + customer] */
} CostMatrix;

static void fill_column(void *context, size_t site, uint32_t worker) {
    (void)worker;
    const CostMatrix *matrix = context;
    const Trips *trips = matrix->balls->trips;
    if (run_must_stop(trips->run)) return;
    const NodeList customers = customer_nodes(trips->customers);
    Search *const search = search_borrow(trips->problem->space, trips->run);
    search_start(search, trips->sites->nodes[site], opposite(trips->problem->direction));
    search_delta_step_to(search, customers, INFINITY);
    for (uint32_t j = 0; j < customers.count; j++)
        matrix->costs[site * customers.count + j] = trip_cost(trips, j, search_distance(search, customers.nodes[j]));
    search_return(search);
}

/* Makes every ball complete by way of a distance matrix, if there is room for one. */
static void fill_from_sites(Balls *balls) {
    const Trips *trips = balls->trips;
    const size_t count = trips->customers.count, cells = count * trips->sites->count;
    balls->workspace->from_sites = false;
    if (!run_reserve(trips->run, cells * sizeof(double))) return;
    CostMatrix matrix = {balls, NEW(double, cells)};
    parallel_for(trips->sites->count, fill_column, &matrix);
    balls->work += (uint64_t)VISIT_TICKS * trips->sites->count * trips->problem->space->traits.node_count;
    for (uint32_t j = 0; j < count && !balls->out_of_memory && trips->run->stop < STOP_TIME; j++) {
        BallExtension extension = {
            .customer = j, .entries = ball_scratch(balls, 0)->entries, .beyond = trips->fallback_costs[j]};
        for (uint32_t i = 0; i < trips->sites->count; i++)
            if (matrix.costs[i * count + j] < extension.beyond)
                extension.entries[extension.count++] = (Keyed){matrix.costs[i * count + j], i};
        sort_keyed(extension.entries, extension.count);
        append(balls, &extension);
    }
    release(matrix.costs);
    run_unreserve(trips->run, cells * sizeof(double));
}

typedef struct {
    const Balls *balls;
    const double *reaches;
    const uint32_t *slots;
    BallExtension *extensions;
    size_t count;
} GrowthBatch;

static GrowthGoal goal_in(const GrowthBatch *batch, uint32_t customer) {
    return (GrowthGoal){batch->reaches ? batch->reaches[customer] : -1, batch->slots};
}

static void keep_extension(BallExtension *kept, BallExtension found) {
    *kept = found;
    kept->entries = duplicate(found.entries, found.count, sizeof(Keyed));
}

static void extend_by_walk(void *context, size_t index, uint32_t worker) {
    const GrowthBatch *batch = context;
    const uint32_t customer = batch->extensions[index].customer;
    if (run_must_stop(batch->balls->trips->run)) return;
    keep_extension(&batch->extensions[index], walk_out(batch->balls, customer, goal_in(batch, customer), worker));
}

static void extend_by_pass(void *context, size_t index, uint32_t worker) {
    const GrowthBatch *batch = context;
    const Balls *balls = batch->balls;
    const Trips *trips = balls->trips;
    if (run_must_stop(trips->run)) return;
    BallExtension *const first = batch->extensions + index * PASS_LANES;
    BallScratch *const scratch = ball_scratch(balls, worker);
    if (!scratch->distances) scratch->distances = NEW(double, (size_t)PASS_LANES * balls->member_count);
    Node nodes[PASS_LANES];
    const NodeList sources = {nodes, (uint32_t)MIN(PASS_LANES, batch->count - index * PASS_LANES)};
    for (uint32_t i = 0; i < sources.count; i++) nodes[i] = trips->customers.nodes[first[i].customer];
    hierarchy_table(trips->hierarchy, sources, trips->problem->direction, &balls->workspace->targets,
                    (DistanceLayout){scratch->distances, balls->member_count, 1});
    for (size_t i = 0; i < sources.count; i++)
        keep_extension(&first[i], select_nearest(balls, first[i].customer, goal_in(batch, first[i].customer),
                                                 scratch->distances + i * balls->member_count, scratch));
    first->work += (uint64_t)(targets_work(&balls->workspace->targets));
}

/* Finds the first `count` extensions. Those that the run has no time for keep their NULL entries. */
static void extend_batch(Balls *balls, GrowthBatch *batch, size_t count) {
    Targets *const members = &balls->workspace->targets;
    if (balls->trips->hierarchy && count && balls->member_count && !members->count)
        *members = targets_of_sites(balls->trips, balls->members, balls->member_count);
    batch->count = count;
    if (members->count &&
        pass_is_quicker(balls->trips, members, MAX((double)MIN(count, PASS_LANES) * WALKS_PER_PASS / PASS_LANES, 1))) {
        parallel_for((count + PASS_LANES - 1) / PASS_LANES, extend_by_pass, batch);
    } else {
        parallel_for(count, extend_by_walk, batch);
    }
}

bool ball_grow_to_second(Balls *balls, uint32_t customer, const uint32_t *slots) {
    assert(!balls->frozen);
    if (balls->workspace->from_sites) fill_from_sites(balls);
    if (is_met(balls, customer, (GrowthGoal){-1, slots})) return true;
    if (balls->out_of_memory) return false;
    BallExtension extension = {.customer = customer};
    extend_batch(balls, &(GrowthBatch){.balls = balls, .slots = slots, .extensions = &extension}, 1);
    const bool grown = extension.entries && append(balls, &extension);
    release(extension.entries);
    return grown;
}

/* Where more balls must grow than there are members, a search from each member is the cheaper way. */
static bool grows_from_members(const Balls *balls, const GrowthBatch *batch) {
    if (!balls->trips->searches_from_sites) return false;
    uint32_t growing = 0;
    for (uint32_t j = 0; j < balls->trips->customers.count; j++) growing += !is_met(balls, j, goal_in(batch, j));
    return growing > balls->member_count;
}

static bool grow_to_second_from_members(Balls *balls, const uint32_t *slots) {
    uint32_t *open = NEW(uint32_t, balls->member_count), count = 0;
    for (uint32_t i = 0; i < balls->member_count; i++)
        if (slots[balls->members[i]] != NO_SITE) open[count++] = balls->members[i];
    double *reaches = second_nearest_costs(balls->trips, open, count, SPARE_STRETCH);
    const bool grown = balls_grow_from_members(balls, reaches);
    RELEASE(reaches, open);
    return grown;
}

/* Walks in parallel but reserves memory in order, so that which ball is refused does not depend on the threads. A
 * batch is small enough that complete balls would fit in the memory that is left. */
static bool grow_all(Balls *balls, GrowthBatch batch) {
    assert(!balls->frozen);
    const Trips *trips = balls->trips;
    if (balls->workspace->from_sites) fill_from_sites(balls);
    if (!balls->out_of_memory && grows_from_members(balls, &batch) &&
        !(batch.slots ? grow_to_second_from_members(balls, batch.slots)
                      : balls_grow_from_members(balls, batch.reaches)))
        return false;
    batch.extensions = NEW(BallExtension, MIN(MOST_IN_BATCH, trips->customers.count));
    bool grown = true;
    for (uint32_t next = 0; grown && next < trips->customers.count;) {
        const size_t room = run_memory_left(trips->run) / sizeof(Keyed) / ((size_t)balls->member_count + 1) + 1;
        size_t count = 0;
        for (; next < trips->customers.count && count < MIN(room, MOST_IN_BATCH); next++)
            if (!is_met(balls, next, goal_in(&batch, next)))
                batch.extensions[count++] = (BallExtension){.customer = next};
        if (!balls->out_of_memory) extend_batch(balls, &batch, count);
        for (size_t i = 0; i < count; i++) {
            grown = grown && batch.extensions[i].entries && append(balls, &batch.extensions[i]);
            release(batch.extensions[i].entries);
        }
    }
    release(batch.extensions);
    return grown;
}

bool balls_grow(Balls *balls, const double *reaches) {
    return grow_all(balls, (GrowthBatch){.balls = balls, .reaches = reaches});
}

bool balls_grow_or_stop(Balls *balls, const double *reaches) {
    if (balls_grow(balls, reaches)) return true;
    if (balls->out_of_memory) run_stop(balls->trips->run, STOP_MEMORY);
    return false;
}

bool balls_grow_past(Balls *balls, const double *multipliers, double headroom, bool binding_only) {
    double *reaches = NEW(double, balls->trips->customers.count);
    for (uint32_t j = 0; j < balls->trips->customers.count; j++)
        reaches[j] = binding_only && multipliers[j] < balls->of[j].beyond ? -1 : headroom * multipliers[j];
    const bool grown = balls_grow_or_stop(balls, reaches);
    release(reaches);
    return grown;
}

bool balls_grow_to_second(Balls *balls, const uint32_t *slots) {
    return grow_all(balls, (GrowthBatch){.balls = balls, .slots = slots});
}

BallForecast balls_forecast(const Trips *trips, const uint32_t *open, uint32_t open_count) {
    const double customers = trips->customers.count, cells = customers * trips->sites->count;
    const double nodes = trips->problem->space->traits.node_count;
    if (cells < (double)FEW_BALL_ENTRIES && trips->sites->count * 2.0 > nodes)
        return (BallForecast){cells, VISIT_TICKS * cells};
    if (fills_from_sites(trips)) return (BallForecast){cells, VISIT_TICKS * nodes * trips->sites->count};
    uint32_t *slots = slots_of(trips, open, open_count);
    Balls balls;
    balls_open(&balls, trips);
    const uint32_t samples = MIN(FORECAST_CUSTOMERS, (trips->customers.count + 7) / 8);
    double entries = 0, work = 0, taken = 0;
    for (; taken < samples && (taken < LEAST_SAMPLES || work < FORECAST_VISITS * VISIT_TICKS); taken++) {
        const uint32_t customer = (uint32_t)(fmod(0.5 + taken * GOLDEN_RATIO, 1) * customers);
        const BallExtension extension = walk_out(&balls, customer, (GrowthGoal){-1, slots}, 0);
        entries += extension.count;
        work += (double)extension.work;
    }
    balls_close(&balls);
    release(slots);
    return (BallForecast){entries * customers / MAX(taken, 1), work * customers / MAX(taken, 1)};
}
