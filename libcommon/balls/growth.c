/* A ball grows by walking out from its customer again, so no search is kept. It always ends between two different
 * costs, which makes "all sites cheaper than `beyond`" its contents whatever order a walk gives to ties. */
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
enum { FORECAST_VISITS = 200000, LEAST_SAMPLES = 3 };
/* Its multiples spread the samples evenly, however many are taken. */
static const double GOLDEN_RATIO = 1.618033988749895;
/* Balls that grow from their members reach this many times as far as the second-nearest site, in place of extras. */
static const double SPARE_STRETCH = 1.2;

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
    uint64_t visits;
} BallExtension;

static bool append(Balls *balls, const BallExtension *extension) {
    balls->visits += extension->visits;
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

/* A walk from a customer. In the hierarchy it has all the members' distances from the start, in `points.heap`. */
static void start_walk(const Balls *balls, Walk *walk, uint32_t customer) {
    const Problem *problem = balls->instance->problem;
    const BallWorkspace *workspace = balls->workspace;
    const Node node = problem->demand.nodes[customer];
    walk_begin(walk, problem->space, balls->instance->run);
    if (workspace->index) {
        point_walk_start(&walk->points, workspace->index, space_point(problem->space, node));
    } else if (workspace->targets.count) {
        double *distances = NEW(double, balls->member_count);
        hierarchy_distances(balls->instance->index->hierarchy, node, problem->direction, &workspace->targets,
                            distances);
        for (uint32_t i = 0; i < balls->member_count; i++)
            if (isfinite(distances[i])) heap_push(&walk->points.heap, distances[i], balls->members[i]);
        release(distances);
    } else {
        walk_start(walk, node, problem->direction);
    }
}

/* The next node of the walk, with its site number if it is a member and otherwise NO_SITE. */
static inline bool next_visit(const Balls *balls, Walk *walk, Visit *visit) {
    if (balls->workspace->index) {
        if (!point_walk_next(&walk->points, visit)) return false;
        *visit = (Visit){balls->members[visit->node], round_length(walk->space->traits.rounding, visit->distance)};
        return true;
    }
    if (balls->workspace->targets.count) {
        if (!walk->points.heap.size) return false;
        const Keyed nearest = heap_pop(&walk->points.heap);
        *visit = (Visit){nearest.item, nearest.key};
        return true;
    }
    if (!walk_next(walk, visit)) return false;
    const uint32_t site = node_set_find(balls->instance->sites, visit->node);
    visit->node = site != NO_SITE && balls->workspace->is_member[site] ? site : NO_SITE;
    return true;
}

/* How many sites a ball takes when it needs `needed`. In the hierarchy the extras cost no more searching. */
static uint32_t with_extras(const Balls *balls, uint32_t needed) {
    if (balls->workspace->targets.count) return needed + needed / 2 + SPARE_SITES;
    return needed + needed / SPARE_DIVISOR + (balls->member_count == balls->instance->site_count ? SPARE_SITES : 0);
}

/* Walks from the customer until the goal is met and the extra sites are taken. The entries are in the worker's
 * scratch array. */
static BallExtension walk_out(const Balls *balls, uint32_t customer, GrowthGoal goal, uint32_t worker) {
    const Instance *instance = balls->instance;
    const Ball *ball = &balls->of[customer];
    const double known = ball->beyond, fallback = instance->fallback_costs[customer];
    BallScratch *const scratch = ball_scratch(balls, worker);
    BallExtension extension = {.customer = customer, .entries = scratch->entries, .beyond = fallback};
    mark_held(ball, scratch, true);
    Walk walk;
    start_walk(balls, &walk, customer);
    uint32_t seen = 0, enough = UINT32_MAX, open = goal.slots ? 0 : 2;
    double last = -1;
    for (Visit visit; seen < balls->member_count && next_visit(balls, &walk, &visit); extension.visits++) {
        const double cost = instance_cost(instance, customer, visit.distance);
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

typedef struct {
    Balls *balls;
    double *costs; /* [site * customer_count + customer] */
} CostMatrix;

static void fill_column(void *context, size_t site, uint32_t worker) {
    (void)worker;
    const CostMatrix *matrix = context;
    const Instance *instance = matrix->balls->instance;
    if (run_must_stop(instance->run)) return;
    const NodeList customers = demand_nodes(instance->problem);
    Search *const search = search_borrow(instance->problem->space, instance->run);
    search_start(search, instance->sites->nodes[site], opposite(instance->problem->direction));
    search_delta_step_to(search, customers, INFINITY);
    for (uint32_t j = 0; j < customers.count; j++)
        matrix->costs[site * customers.count + j] =
            instance_cost(instance, j, search_distance(search, customers.nodes[j]));
    search_return(search);
}

/* Makes every ball complete by way of a distance matrix, if there is room for one. */
static void fill_from_sites(Balls *balls) {
    const Instance *instance = balls->instance;
    const size_t count = instance->customer_count, cells = count * instance->site_count;
    balls->workspace->from_sites = false;
    if (!run_reserve(instance->run, cells * sizeof(double))) return;
    CostMatrix matrix = {balls, NEW(double, cells)};
    parallel_for(instance->site_count, fill_column, &matrix);
    balls->visits += (uint64_t)instance->site_count * instance->problem->space->traits.node_count;
    for (uint32_t j = 0; j < count && !balls->out_of_memory && instance->run->stop < STOP_TIME; j++) {
        BallExtension extension = {
            .customer = j, .entries = ball_scratch(balls, 0)->entries, .beyond = instance->fallback_costs[j]};
        for (uint32_t i = 0; i < instance->site_count; i++)
            if (matrix.costs[i * count + j] < extension.beyond)
                extension.entries[extension.count++] = (Keyed){matrix.costs[i * count + j], i};
        sort_keyed(extension.entries, extension.count);
        append(balls, &extension);
    }
    release(matrix.costs);
    run_unreserve(instance->run, cells * sizeof(double));
}

bool ball_grow_to_second(Balls *balls, uint32_t customer, const uint32_t *slots) {
    assert(!balls->frozen);
    const GrowthGoal goal = {-1, slots};
    if (balls->workspace->from_sites) fill_from_sites(balls);
    if (is_met(balls, customer, goal)) return true;
    if (balls->out_of_memory || balls->instance->run->stop >= STOP_TIME) return false;
    const BallExtension extension = walk_out(balls, customer, goal, 0);
    return append(balls, &extension);
}

typedef struct {
    const Balls *balls;
    const double *reaches;
    const uint32_t *slots;
    BallExtension *extensions;
} GrowthBatch;

static GrowthGoal goal_in(const GrowthBatch *batch, uint32_t customer) {
    return (GrowthGoal){batch->reaches ? batch->reaches[customer] : -1, batch->slots};
}

static void grow_in_batch(void *context, size_t index, uint32_t worker) {
    const GrowthBatch *batch = context;
    BallExtension *const extension = &batch->extensions[index];
    if (run_must_stop(batch->balls->instance->run)) return;
    *extension = walk_out(batch->balls, extension->customer, goal_in(batch, extension->customer), worker);
    extension->entries = duplicate(extension->entries, extension->count, sizeof(Keyed));
}

/* Where more balls must grow than there are members, a search from each member is the cheaper way. */
static bool grows_from_members(const Balls *balls, const GrowthBatch *batch) {
    if (!balls->instance->index->has_few_sites) return false;
    uint32_t growing = 0;
    for (uint32_t j = 0; j < balls->instance->customer_count; j++) growing += !is_met(balls, j, goal_in(batch, j));
    return growing > balls->member_count;
}

static bool grow_to_second_from_members(Balls *balls, const uint32_t *slots) {
    uint32_t *open = NEW(uint32_t, balls->member_count), count = 0;
    for (uint32_t i = 0; i < balls->member_count; i++)
        if (slots[balls->members[i]] != NO_SITE) open[count++] = balls->members[i];
    double *reaches = second_nearest_costs(balls->instance, open, count, SPARE_STRETCH);
    const bool grown = balls_grow_from_members(balls, reaches);
    release(reaches);
    release(open);
    return grown;
}

/* Walks in parallel but reserves memory in order, so that which ball is refused does not depend on the threads. A
 * batch is small enough that complete balls would fit in the memory that is left. */
static bool grow_all(Balls *balls, GrowthBatch batch) {
    assert(!balls->frozen);
    const Instance *instance = balls->instance;
    if (balls->workspace->from_sites) fill_from_sites(balls);
    if (!balls->out_of_memory && grows_from_members(balls, &batch) &&
        !(batch.slots ? grow_to_second_from_members(balls, batch.slots)
                      : balls_grow_from_members(balls, batch.reaches)))
        return false;
    batch.extensions = NEW(BallExtension, MIN(MOST_IN_BATCH, instance->customer_count));
    bool grown = true;
    for (uint32_t next = 0; grown && next < instance->customer_count;) {
        const size_t room = run_memory_left(instance->run) / sizeof(Keyed) / ((size_t)balls->member_count + 1) + 1;
        size_t count = 0;
        for (; next < instance->customer_count && count < MIN(room, MOST_IN_BATCH); next++)
            if (!is_met(balls, next, goal_in(&batch, next)))
                batch.extensions[count++] = (BallExtension){.customer = next};
        if (!balls->out_of_memory) parallel_for(count, grow_in_batch, &batch);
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
    if (balls->out_of_memory) run_stop(balls->instance->run, STOP_MEMORY);
    return false;
}

bool balls_grow_to_second(Balls *balls, const uint32_t *slots) {
    return grow_all(balls, (GrowthBatch){.balls = balls, .slots = slots});
}

BallForecast balls_forecast(const Instance *instance) {
    const double customers = instance->customer_count, cells = customers * instance->site_count;
    const double nodes = instance->problem->space->traits.node_count;
    if (cells < FEW_BALL_ENTRIES && instance->site_count * 2.0 > nodes) return (BallForecast){cells, cells};
    if (fills_from_sites(instance)) return (BallForecast){cells, nodes * instance->site_count};
    uint32_t *slots = NEW(uint32_t, instance->site_count);
    memset(slots, 0xFF, instance->site_count * sizeof *slots);
    for (uint32_t slot = 0; slot < MIN(instance->p, instance->start_count); slot++) slots[instance->start[slot]] = slot;
    Balls balls;
    balls_open(&balls, instance);
    const uint32_t samples = MIN(FORECAST_CUSTOMERS, (instance->customer_count + 7) / 8);
    double entries = 0, visits = 0, taken = 0;
    for (; taken < samples && (taken < LEAST_SAMPLES || visits < FORECAST_VISITS); taken++) {
        const uint32_t customer = (uint32_t)(fmod(0.5 + taken * GOLDEN_RATIO, 1) * customers);
        const BallExtension extension = walk_out(&balls, customer, (GrowthGoal){-1, slots}, 0);
        entries += extension.count;
        visits += (double)extension.visits;
    }
    balls_close(&balls);
    release(slots);
    return (BallForecast){entries * customers / MAX(taken, 1), visits * customers / MAX(taken, 1)};
}
