/* Grows the balls of a network from the other side: each member finds its column of costs, and the columns are then
 * transposed. That is quicker where the members are fewer than the customers.
 *
 * Without the hierarchy a column takes a search. A node's remaining radius is the most, over the customers, of the
 * radius of the customer's ball less its distance to the node. A search from a site need not pass a node that is
 * farther than that, so it settles little more than the nodes of the balls that hold the site. */
#include "libcommon/balls/parts.h"
#include "libcommon/base/threads.h"
#include "libcommon/search/nearest_sources.h"
#include "libcommon/search/search.h"

/* The members are dealt into this many parts, whatever the threads. More allows more threads, with smaller buckets. */
enum { PARTS = 16 };
/* Customers whose entries are transposed together. More makes fewer buckets, which overflow the cache sooner. */
enum { CHUNK = 256 };
/* A ball that grows at all reaches at least this many times as far, so that repeated growth is geometric. */
static const double LEAST_GROWTH = 1.15;

typedef struct {
    double cost;
    uint32_t customer, site;
} ColumnEntry;

/* An entry takes this much while it waits in a bucket, which has room to spare. Buckets are freed as the balls fill. */
enum { WAITING_BYTES = sizeof(ColumnEntry) * 3 / 2 };

typedef struct {
    ColumnEntry *entries;
    size_t count, room;
} ColumnBucket;

typedef struct {
    Balls *balls;
    double *beyonds;       /* by customer: where its ball is to end; 0 if it does not grow */
    double *ball_radii;    /* the same as distances */
    NodeSet *customers;    /* NULL where the hierarchy is used */
    double *radii;         /* by node: its remaining radius; likewise */
    ColumnBucket *buckets; /* by part, and then by chunk */
    size_t chunk_count, most_entries;
    atomic_size_t found, added;
} Transposition;

/* No trip that is allowed costs more. A ball that passes this is complete, though some members be out of reach. */
static double dearest_trip(const Trips *trips, uint32_t customer) {
    const Traits *traits = &trips->problem->space->traits;
    return trip_cost(trips, customer, fmin(traits->longest * traits->node_count, trip_horizon(trips, customer)));
}

static double new_beyond(const Balls *balls, uint32_t customer, double reach) {
    const Trips *trips = balls->trips;
    const double beyond = balls->of[customer].beyond, fallback = trips->fallback_costs[customer];
    if (beyond > reach || beyond >= fallback) return 0;
    double wanted = MAX(nextafter(reach, INFINITY), balls->is_tight ? 0 : beyond * LEAST_GROWTH);
    if (reach == 0 && !balls->is_tight) wanted = trip_cost(trips, customer, trips->problem->space->traits.usual_length);
    return wanted <= reach || wanted > fmin(fallback, dearest_trip(trips, customer)) ? fallback : wanted;
}

/* Each node's remaining radius, or 0. All customers are one source, which starts at minus each one's radius. The
 * caller releases the array. */
static double *remaining_radii(const Trips *trips, const double *ball_radii) {
    const Problem *problem = trips->problem;
    const uint32_t node_count = problem->space->traits.node_count;
    NearestSources customers = nearest_sources_new(problem->space, problem->direction, NEW_ZEROED(double, node_count));
    nearest_sources_clear(&customers);
    for (uint32_t j = 0; j < trips->customers.count; j++)
        nearest_sources_add(&customers, trips->customers.nodes[j], 0, -ball_radii[j]);
    nearest_sources_propagate(&customers);
    double *radii = NEW(double, node_count);
    for (Node node = 0; node < node_count; node++) radii[node] = -customers.labels[node].distance[0];
    nearest_sources_free(&customers);
    return radii;
}

/* Keeps the entry if it belongs in the customer's ball, and returns whether it did. */
static inline bool offer(const Transposition *job, ColumnBucket *buckets, uint32_t site, uint32_t customer,
                         double distance) {
    const double cost = trip_cost(job->balls->trips, customer, distance);
    if (cost >= job->beyonds[customer]) return false;
    ColumnBucket *const bucket = &buckets[customer / CHUNK];
    RESERVE(bucket->entries, bucket->room, bucket->count + 1);
    bucket->entries[bucket->count++] = (ColumnEntry){cost, customer, site};
    return true;
}

static size_t search_column(const Transposition *job, ColumnBucket *buckets, uint32_t site) {
    const Trips *trips = job->balls->trips;
    Search *const search = search_borrow(trips->problem->space, trips->run);
    search_start(search, trips->sites->nodes[site], opposite(trips->problem->direction));
    size_t found = 0;
    for (Visit visit; search_settle(search, &visit);) {
        if (visit.distance > job->radii[visit.node]) continue;
        search_expand(search, visit);
        const uint32_t customer = node_set_find(job->customers, visit.node);
        if (customer != NO_NODE) found += offer(job, buckets, site, customer, visit.distance);
    }
    search_return(search);
    return found;
}

typedef struct {
    const Transposition *job;
    ColumnBucket *buckets;
    const uint32_t *sites;
    uint32_t count;
    size_t found;
} ColumnPass;

static void read_columns(void *context, const uint32_t *customers, const double *rows, uint32_t count) {
    ColumnPass *const pass = context;
    for (size_t i = 0; i < count; i++) {
        const double radius = pass->job->ball_radii[customers[i]], *row = rows + i * PASS_LANES;
        for (uint32_t lane = 0; lane < pass->count; lane++)
            if (row[lane] <= radius)
                pass->found += offer(pass->job, pass->buckets, pass->sites[lane], customers[i], row[lane]);
    }
}

static size_t pass_columns(const Transposition *job, ColumnBucket *buckets, const uint32_t *sites, uint32_t count) {
    const Trips *trips = job->balls->trips;
    Node nodes[PASS_LANES];
    for (uint32_t i = 0; i < count; i++) nodes[i] = trips->sites->nodes[sites[i]];
    ColumnPass pass = {job, buckets, sites, count, 0};
    hierarchy_pass(trips->hierarchy, (NodeList){nodes, count}, opposite(trips->problem->direction),
                   &trips->customer_targets, read_columns, &pass);
    return pass.found;
}

static void find_columns(void *context, size_t part, uint32_t worker) {
    (void)worker;
    Transposition *const job = context;
    const Balls *balls = job->balls;
    ColumnBucket *const buckets = job->buckets + part * job->chunk_count;
    const size_t width = job->radii ? 1 : PASS_LANES, passes = (balls->member_count + width - 1) / width;
    for (size_t pass = passes * part / PARTS; pass < passes * (part + 1) / PARTS; pass++) {
        if (job->found > job->most_entries || run_must_stop(balls->trips->run)) break;
        const uint32_t *sites = balls->members + pass * width;
        job->found += job->radii
                          ? search_column(job, buckets, *sites)
                          : pass_columns(job, buckets, sites, (uint32_t)MIN(width, balls->member_count - pass * width));
    }
}

/* Empties a chunk's buckets into one row for each customer, by a counting sort. Row i starts at first[i]. The caller
 * releases the rows. */
static Keyed *gather_rows(const Transposition *job, size_t chunk, size_t first[CHUNK + 2]) {
    for (size_t part = 0; part < PARTS; part++) {
        const ColumnBucket *bucket = &job->buckets[part * job->chunk_count + chunk];
        for (size_t at = 0; at < bucket->count; at++) first[bucket->entries[at].customer % CHUNK + 2]++;
    }
    for (size_t i = 0; i < CHUNK; i++) first[i + 2] += first[i + 1];
    Keyed *rows = NEW(Keyed, first[CHUNK + 1]);
    for (size_t part = 0; part < PARTS; part++) {
        ColumnBucket *const bucket = &job->buckets[part * job->chunk_count + chunk];
        for (size_t at = 0; at < bucket->count; at++) {
            const ColumnEntry entry = bucket->entries[at];
            rows[first[entry.customer % CHUNK + 1]++] = (Keyed){entry.cost, entry.site};
        }
        release(bucket->entries);
        *bucket = (ColumnBucket){0};
    }
    return rows;
}

/* Appends the sites of the row that the ball lacks, and returns how many they are. */
static uint32_t append_row(const Transposition *job, uint32_t customer, Keyed *row, size_t size, BallScratch *scratch) {
    Ball *const ball = &job->balls->of[customer];
    uint32_t count = 0;
    mark_held(ball, scratch, true);
    for (size_t at = 0; at < size; at++)
        if (!scratch->is_held[row[at].item]) row[count++] = (Keyed){MAX(row[at].key, ball->beyond), row[at].item};
    mark_held(ball, scratch, false);
    sort_keyed(row, count);
    const bool has_all = ball->count + count == job->balls->member_count;
    ball_lengthen(ball, row, count, has_all ? job->balls->trips->fallback_costs[customer] : job->beyonds[customer]);
    return count;
}

static void transpose_chunk(void *context, size_t chunk, uint32_t worker) {
    Transposition *const job = context;
    if (run_must_stop(job->balls->trips->run)) return;
    size_t first[CHUNK + 2] = {0}, added = 0;
    Keyed *rows = gather_rows(job, chunk, first);
    for (size_t i = 0, j = chunk * CHUNK; i < CHUNK && j < job->balls->trips->customers.count; i++, j++)
        if (job->beyonds[j] > 0)
            added += append_row(job, (uint32_t)j, rows + first[i], first[i + 1] - first[i],
                                ball_scratch(job->balls, worker));
    job->added += added;
    release(rows);
}

static void transpose(Transposition *job) {
    Balls *const balls = job->balls;
    const size_t bytes = job->found * WAITING_BYTES;
    if (job->found > job->most_entries || !run_reserve(balls->trips->run, bytes)) {
        balls->out_of_memory = true;
        return;
    }
    parallel_for(job->chunk_count, transpose_chunk, job);
    balls->entries += job->added;
    balls->work += job->found * VISIT_TICKS;
    run_unreserve(balls->trips->run, bytes - job->added * BALL_ENTRY_BYTES);
}

bool balls_grow_from_members(Balls *balls, const double *reaches) {
    const Trips *trips = balls->trips;
    const Problem *problem = trips->problem;
    Transposition job = {.balls = balls,
                         .beyonds = NEW(double, trips->customers.count),
                         .ball_radii = NEW(double, trips->customers.count),
                         .chunk_count = trips->customers.count / CHUNK + 1,
                         .most_entries = run_memory_left(trips->run) / WAITING_BYTES};
    job.buckets = NEW_ZEROED(ColumnBucket, PARTS * job.chunk_count);
    for (uint32_t j = 0; j < trips->customers.count; j++) {
        job.beyonds[j] = new_beyond(balls, j, reaches[j]);
        job.ball_radii[j] = trip_radius(trips, j, job.beyonds[j]);
    }
    if (!pass_is_quicker(trips, &trips->customer_targets, PASS_LANES / 2.0)) {
        job.customers = node_set_of(problem->space, trips->customers.nodes, trips->customers.count);
        job.radii = remaining_radii(trips, job.ball_radii);
    }
    parallel_for(PARTS, find_columns, &job);
    if (!run_must_stop(trips->run)) transpose(&job);
    for (size_t i = 0; i < PARTS * job.chunk_count; i++) release(job.buckets[i].entries);
    if (job.customers) node_set_return(job.customers);
    RELEASE(job.radii, job.buckets, job.ball_radii, job.beyonds);
    return !balls->out_of_memory && trips->run->stop < STOP_TIME;
}
