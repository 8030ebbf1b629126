#include "libcommon/balls/trip_table.h"

#include "libcommon/base/threads.h"
#include "libcommon/search/walk.h"

enum {
    SAMPLED_WALKS = 3,     /* each may cover the whole network */
    MOST_BY_SITE = 1 << 22 /* distances in a block; more would spare searches from the sites, and take memory */
};

/* Drops the noise of a sum, which differs with the order of adding, so that equal trips tie. */
static double as_decimal(const Space *space, double distance) {
    static const double SCALES[] = {1e3, 1e8};
    for (size_t i = 0; !space->traits.whole_lengths && space->traits.kind != SPACE_COSTS && i < COUNT_OF(SCALES); i++) {
        const double plain = rint(distance * SCALES[i]) / SCALES[i];
        if (fabs(plain - distance) <= COST_TOLERANCE * distance) return plain;
    }
    return distance;
}

/* The next node of a walk, or among points the next site. */
static bool next_visit(const TripTable *table, Walk *walk, Visit *visit) {
    if (!table->points) return walk_next(walk, visit);
    if (!point_walk_next(&walk->points, visit)) return false;
    *visit = (Visit){table->sites->nodes[visit->node], metric_trip(&walk->space->traits, visit->distance)};
    return true;
}

/* Fills the row in order of distance, as far as the last site that ties with the `nearest`th. */
static uint32_t walk_to_sites(const TripTable *table, Walk *walk, uint32_t customer, Keyed *row) {
    const Problem *problem = table->problem;
    const Node node = table->customers.nodes[customer];
    if (table->points) point_walk_start(&walk->points, table->points, space_point(problem->space, node));
    if (!table->points) walk_start(walk, node, problem->direction);
    double limit = problem_within_limit(problem);
    uint32_t count = 0;
    for (Visit visit; count < table->sites->count && next_visit(table, walk, &visit) && visit.distance <= limit;) {
        const uint32_t site = node_set_find(table->sites, visit.node);
        if (site == NO_SITE) continue;
        row[count++] = (Keyed){as_decimal(problem->space, visit.distance), site};
        if (count == table->nearest) limit = MIN(limit, visit.distance * (1 + 2 * COST_TOLERANCE));
    }
    return count;
}

static double work_of_walks(const TripTable *table, Run *run) {
    const uint32_t samples = MIN(SAMPLED_WALKS, table->customers.count);
    Keyed *const row = NEW(Keyed, table->sites->count);
    Walk walk;
    walk_begin(&walk, table->problem->space, run);
    double settled = 0;
    for (uint64_t i = 0; i < samples; i++) {
        walk_to_sites(table, &walk, (uint32_t)((2 * i + 1) * table->customers.count / samples / 2), row);
        settled += walk.search->settled_count;
    }
    walk_end(&walk);
    release(row);
    return settled / samples * table->customers.count * VISIT_TICKS;
}

static NodeList block_customers(const TripTable *table) {
    return (NodeList){table->customers.nodes + table->block_first, table->block_size};
}

static void search_from_site(void *context, size_t site, uint32_t worker) {
    (void)worker;
    const TripTable *table = context;
    const Problem *problem = table->problem;
    const NodeList customers = block_customers(table);
    Search *const search = search_borrow(problem->space, NULL);
    search_start(search, table->sites->nodes[site], opposite(problem->direction));
    search_delta_step_to(search, customers, problem_within_limit(problem));
    double *const column = table->by_site + site * customers.count;
    for (uint32_t j = 0; j < customers.count; j++) column[j] = search_distance(search, customers.nodes[j]);
    search_return(search);
}

static void pass_from_sites(void *context, size_t pass, uint32_t worker) {
    (void)worker;
    const TripTable *table = context;
    const size_t first = pass * PASS_LANES;
    const NodeList sites = {table->sites->nodes + first, (uint32_t)MIN(PASS_LANES, table->sites->count - first)};
    hierarchy_table(table->hierarchy, sites, opposite(table->problem->direction), &table->targets,
                    (DistanceLayout){table->by_site + first * table->block_size, table->block_size, 1});
}

bool trip_table_next_block(TripTable *table) {
    table->block_first += table->block_size;
    table->block_size = MIN(table->block_room, table->customers.count - table->block_first);
    if (!table->block_size || !table->by_site) return table->block_size;
    if (table->hierarchy) {
        targets_free(&table->targets);
        table->targets = targets_of(table->hierarchy, block_customers(table));
        parallel_for((table->sites->count + PASS_LANES - 1) / PASS_LANES, pass_from_sites, table);
    } else {
        parallel_for(table->sites->count, search_from_site, table);
    }
    return true;
}

/* Searches and passes start from the sites where a block has more customers than that, since fewer are then needed. */
static void choose_for_network(TripTable *table, Run *run) {
    const Space *space = table->problem->space;
    const NodeList sites = set_nodes(table->sites);
    const uint32_t customers = table->customers.count, room = MIN(customers, MOST_BY_SITE / sites.count);
    const bool sites_are_few = sites.count < room;
    const double by_walks = work_of_walks(table, run);
    const double by_sites = sites_are_few
                                ? ceil((double)customers / room) * sites.count * space->traits.node_count * VISIT_TICKS
                                : INFINITY;
    if (hierarchy_building_work(space, run) + (double)customers * sites.count < MIN(by_walks, by_sites))
        table->hierarchy = hierarchy_obtain(space, run);
    if (table->hierarchy) {
        table->targets = targets_of(table->hierarchy, sites);
        const double by_passes = MIN(targets_work(&table->targets) * customers, by_sites) / PASS_LANES;
        if (by_walks <= by_passes) table->hierarchy = NULL;
    }
    if (!sites_are_few || (!table->hierarchy && by_walks <= by_sites)) return;
    table->block_room = room;
    table->by_site = NEW(double, (size_t)room *sites.count);
}

void trip_table_open(TripTable *table, Run *run) {
    const Space *space = table->problem->space;
    assert(table->customers.count && table->sites->count);
    table->block_room = table->customers.count;
    if (space->traits.kind == SPACE_NETWORK) choose_for_network(table, run);
    if (space->traits.kind == SPACE_POINTS) table->points = space_index_nodes(space, set_nodes(table->sites));
}

void trip_table_close(TripTable *table) {
    targets_free(&table->targets);
    point_index_free(table->points);
    release(table->by_site);
}

static void measure_points(const TripTable *table, Node customer, double *distances) {
    const Space *space = table->problem->space;
    const PointIndex *points = table->points;
    const Place place = metric_place(points->metric, space_point(space, customer));
    for (const Spot *spot = points->spots; spot < points->spots + points->count; spot++) {
        const double separation = metric_separation(points->metric, &place, &spot->place);
        distances[spot->item] = metric_trip(&space->traits, metric_distance_at(points->metric, separation));
    }
}

/* A full row for each of these customers, or NULL where walks are the way. */
static double *full_rows(const TripTable *table, uint32_t first, uint32_t count) {
    const size_t width = table->sites->count;
    const bool all_points = table->points && !table->nearest && isinf(table->problem->within);
    if (!table->hierarchy && !table->by_site && !all_points) return NULL;
    double *const rows = NEW(double, count *width);
    const NodeList customers = {table->customers.nodes + first, count};
    if (table->hierarchy && !table->by_site)
        hierarchy_table(table->hierarchy, customers, table->problem->direction, &table->targets,
                        (DistanceLayout){rows, width, 1});
    for (size_t j = 0; j < count; j++) {
        if (all_points) measure_points(table, customers.nodes[j], rows + j * width);
        for (size_t site = 0; table->by_site && site < width; site++)
            rows[j * width + site] = table->by_site[site * table->block_size + (first - table->block_first) + j];
    }
    return rows;
}

static uint32_t keep_within(const TripTable *table, const double *distances, Keyed *row) {
    const double limit = problem_within_limit(table->problem);
    uint32_t count = 0;
    for (uint32_t site = 0; site < table->sites->count; site++)
        if (distances[site] <= limit && isfinite(distances[site]))
            row[count++] = (Keyed){as_decimal(table->problem->space, distances[site]), site};
    return count;
}

static void sort_by_site(Keyed *row, uint32_t count) {
    Keyed *const order = NEW(Keyed, count);
    for (uint32_t i = 0; i < count; i++) order[i] = (Keyed){row[i].item, i};
    sort_keyed(order, count);
    for (uint32_t i = 0; i < count; i++) order[i] = row[order[i].item];
    memcpy(row, order, count * sizeof *row);
    release(order);
}

void trip_table_read(const TripTable *table, uint32_t first, RowReader *read, void *context) {
    const uint32_t customers = MIN(PASS_LANES, table->block_first + table->block_size - first);
    double *const full = full_rows(table, first, customers);
    Keyed *const row = NEW(Keyed, table->sites->count);
    Walk walk = {0};
    if (!full) walk_begin(&walk, table->problem->space, NULL);
    for (uint32_t j = 0; j < customers; j++) {
        const uint32_t count = full ? keep_within(table, full + (size_t)j * table->sites->count, row)
                                    : walk_to_sites(table, &walk, first + j, row);
        if (!full && count > 1) sort_by_site(row, count);
        if (table->nearest) sort_keyed(row, count);
        read(context, first + j, row, table->nearest ? MIN(count, table->nearest) : count);
    }
    walk_end(&walk);
    RELEASE(full, row);
}
