#include "libcommon/cover/reach.h"

#include "libcommon/hierarchy/rows.h"
#include "libcommon/search/walk.h"

#include <float.h>
#include <string.h>

/* The work of starting a sweep, of one of its rows, and of testing a point against a block. */
enum { SWEEP_TICKS = 20000, ROW_TICKS = 8, POINT_TICKS = 5 };

Reach reach_open(const Space *space, Run *run, Direction direction, const Hierarchy *hierarchy, NodeList targets) {
    Reach reach = {space, run, direction, node_set_of(space, targets.nodes, targets.count), .hierarchy = hierarchy};
    if (hierarchy) reach.in_hierarchy = targets_of(hierarchy, targets);
    if (space->traits.kind == SPACE_POINTS) reach.points = space_index_nodes(space, targets);
    return reach;
}

void reach_close(Reach *reach) {
    node_set_return(reach->targets);
    targets_free(&reach->in_hierarchy);
    point_index_free(reach->points);
}

/* Labels cannot tell a distance beyond their range from no path. */
bool reach_is_swift(const Reach *reach, double radius) {
    return reach->points || (reach->hierarchy && hierarchy_label(reach->hierarchy, radius) < FIXED_POINT_MAX);
}

/* A block as the kernels want it. Spare lanes repeat the first source. */
typedef struct {
    const Reach *reach;
    const SourceBlock *block;
    Scan *scan;
    uint32_t wanted; /* the lanes that have no ball */
    double at[AXES][BLOCK_LANES];
    Cell box;
    double limit; /* the largest separation within the radius */
} LaneScan;

static bool is_measured(const SourceBlock *block, uint32_t lanes, uint32_t wanted) {
    return block->measure == MEASURE_NEAREST || (block->measure == MEASURE_FARTHEST && lanes == wanted);
}

/* ---- Through the hierarchy */

static uint32_t labels_within(const uint32_t *labels, uint32_t limit) {
    uint32_t lanes = 0;
    for (uint32_t lane = 0; lane < BLOCK_LANES; lane++) lanes |= (uint32_t)(labels[lane] <= limit) << lane;
    return lanes;
}

#ifdef HAS_AVX2_KERNELS
static AVX2_KERNEL uint32_t labels_within_avx2(const uint32_t *labels, uint32_t limit) {
    uint32_t beyond = 0;
    FOR_VECTORS(i, BLOCK_LANES) {
        const __m256i signs = _mm256_cmpgt_epi32(load_vector(labels, i), _mm256_set1_epi32((int)limit));
        beyond |= (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(signs)) << i * LANES_IN_VECTOR;
    }
    return ~beyond;
}
#endif

static void measure_labels(const LaneScan *lanes, const uint32_t *labels, Hit *hit, double *distance) {
    const bool nearest = lanes->block->measure == MEASURE_NEAREST;
    int best = __builtin_ctz(hit->lanes);
    for (uint32_t left = hit->lanes; left &= left - 1;)
        if ((labels[__builtin_ctz(left)] < labels[best]) == nearest) best = __builtin_ctz(left);
    if (nearest) hit->lanes = 1U << best;
    *distance = labels[best] / lanes->reach->hierarchy->scale;
}

static void scan_by_sweep(const LaneScan *lanes) {
    const Reach *reach = lanes->reach;
    const SourceBlock *block = lanes->block;
    Scan *const scan = lanes->scan;
    uint32_t (*const within)(const uint32_t *, uint32_t) = KERNEL_OR_TWIN(labels_within_avx2, labels_within);
    const uint32_t limit = hierarchy_label(reach->hierarchy, block->radius);
    double radii[BLOCK_LANES];
    for (uint32_t lane = 0; lane < BLOCK_LANES; lane++)
        radii[lane] = lane && block->measure == MEASURE_FARTHEST ? -1 : block->radius;
    if (!scan->sweep) scan->sweep = sweep_open(reach->hierarchy);
    const uint64_t rows = sweep_rows(scan->sweep);
    sweep_start(scan->sweep, block->nodes, reach->direction, radii, &reach->in_hierarchy);
    for (SweepBatch batch; sweep_next(scan->sweep, &batch);)
        for (size_t i = 0; i < batch.count; i++) {
            const uint32_t *labels = batch.labels + i * BLOCK_LANES;
            Hit *const hit = &scan->hits[scan->count];
            *hit = (Hit){batch.ids[i], within(labels, limit) & lanes->wanted};
            if (!hit->lanes) continue;
            if (is_measured(block, hit->lanes, lanes->wanted))
                measure_labels(lanes, labels, hit, &scan->distances[scan->count]);
            scan->count++;
        }
    scan->work += SWEEP_TICKS + ROW_TICKS * (sweep_rows(scan->sweep) - rows);
}

/* ---- Among points. Separations are summed as the scorer sums them, and rounding keeps those of boxes in order. */

static double trip_at(const Traits *traits, double separation) {
    return metric_trip(traits, metric_distance_at(traits->metric, separation));
}

/* By bisection over the doubles, whose bits are in their order. */
static double largest_separation(const Traits *traits, double radius) {
    double separation = DBL_MAX;
    uint64_t bits = 0;
    for (uint64_t bit = (uint64_t)1 << 62; bit; bit /= 2) {
        memcpy(&separation, &(uint64_t){bits | bit}, sizeof separation);
        if (separation <= DBL_MAX && trip_at(traits, separation) <= radius) bits |= bit;
    }
    memcpy(&separation, &bits, sizeof separation);
    return trip_at(traits, separation) <= radius ? separation : -1;
}

static inline double lane_separation(const LaneScan *lanes, int lane, const Place *place) {
    return metric_separation_of(lanes->reach->points->metric, lanes->at[0][lane] - place->at[0],
                                lanes->at[1][lane] - place->at[1], lanes->at[2][lane] - place->at[2]);
}

static uint32_t places_within(const LaneScan *lanes, const Place *place) {
    uint32_t within = 0;
    for (int lane = 0; lane < BLOCK_LANES; lane++)
        within |= (uint32_t)(lane_separation(lanes, lane, place) <= lanes->limit) << lane;
    return within;
}

#ifdef HAS_AVX2_KERNELS
static AVX2_KERNEL uint32_t places_within_avx2(const LaneScan *lanes, const Place *place) {
    const Metric metric = lanes->reach->points->metric;
    if (metric == METRIC_MANHATTAN || metric == METRIC_MAXIMUM) return places_within(lanes, place);
    uint32_t within = 0;
#pragma GCC unroll 8
    for (int lane = 0; lane < BLOCK_LANES; lane += 4) {
        const __m256d x = _mm256_loadu_pd(lanes->at[0] + lane) - place->at[0];
        const __m256d y = _mm256_loadu_pd(lanes->at[1] + lane) - place->at[1];
        const __m256d z = _mm256_loadu_pd(lanes->at[2] + lane) - place->at[2];
        const __m256d signs = _mm256_cmp_pd(x * x + y * y + z * z, _mm256_set1_pd(lanes->limit), _CMP_LE_OQ);
        within |= (uint32_t)_mm256_movemask_pd(signs) << lane;
    }
    return within;
}
#endif

static void measure_place(const LaneScan *lanes, const Place *place, Hit *hit, double *distance) {
    const bool nearest = lanes->block->measure == MEASURE_NEAREST;
    double best = nearest ? INFINITY : -1;
    for (uint32_t left = hit->lanes; left; left &= left - 1) {
        const double separation = lane_separation(lanes, __builtin_ctz(left), place);
        if ((separation < best) != nearest) continue;
        best = separation;
        if (nearest) hit->lanes = left & -left;
    }
    *distance = trip_at(&lanes->reach->space->traits, best);
}

static void scan_cell(const LaneScan *lanes, uint32_t at) {
    const PointIndex *points = lanes->reach->points;
    const Cell *cell = &points->cells[at];
    double least[AXES], most[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        const double low = cell->low.at[axis], high = cell->high.at[axis];
        const double gap = MAX(low - lanes->box.high.at[axis], lanes->box.low.at[axis] - high);
        least[axis] = MAX(gap, 0);
        most[axis] = MAX(high - lanes->box.low.at[axis], lanes->box.high.at[axis] - low);
    }
    if (metric_separation_of(points->metric, least[0], least[1], least[2]) > lanes->limit) return;
    const bool is_inside = metric_separation_of(points->metric, most[0], most[1], most[2]) <= lanes->limit;
    if (!is_inside && at < points->first_leaf) {
        scan_cell(lanes, 2 * at);
        scan_cell(lanes, 2 * at + 1);
        return;
    }
    uint32_t (*const within)(const LaneScan *, const Place *) = KERNEL_OR_TWIN(places_within_avx2, places_within);
    Scan *const scan = lanes->scan;
    const uint32_t wanted = lanes->wanted;
    uint32_t count = scan->count;
    for (const Spot *spot = points->spots + cell->begin; spot < points->spots + cell->end; spot++) {
        const uint32_t reached = is_inside ? wanted : within(lanes, &spot->place) & wanted;
        scan->hits[count] = (Hit){spot->item, reached};
        if (is_measured(lanes->block, reached, wanted) && reached)
            measure_place(lanes, &spot->place, &scan->hits[count], &scan->distances[count]);
        count += reached != 0;
    }
    scan->count = count;
    scan->work += VISIT_TICKS / 2 + (uint64_t)(cell->end - cell->begin) * (is_inside ? 1 : POINT_TICKS);
}

static void scan_points(LaneScan *lanes) {
    const Space *space = lanes->reach->space;
    const NodeList nodes = lanes->block->nodes;
    for (uint32_t lane = 0; lane < BLOCK_LANES; lane++) {
        const Node node = nodes.nodes[lane < nodes.count ? lane : 0];
        const Place place = metric_place(space->traits.metric, space_point(space, node));
        if (!lane) lanes->box = (Cell){.low = place, .high = place};
        for (int axis = 0; axis < AXES; axis++) {
            lanes->at[axis][lane] = place.at[axis];
            lanes->box.low.at[axis] = MIN(lanes->box.low.at[axis], place.at[axis]);
            lanes->box.high.at[axis] = MAX(lanes->box.high.at[axis], place.at[axis]);
        }
    }
    lanes->limit = largest_separation(&space->traits, lanes->block->radius);
    lanes->scan->work += (uint64_t)BLOCK_LANES * VISIT_TICKS;
    scan_cell(lanes, 1);
}

/* ---- One source at a time */

static inline void add_hit(Scan *scan, Measure measure, Hit hit, double distance) {
    if (!scan->places[hit.item]) {
        scan->distances[scan->count] = distance;
        scan->hits[scan->count++] = hit;
        scan->places[hit.item] = scan->count;
        return;
    }
    const uint32_t at = scan->places[hit.item] - 1;
    if (measure != MEASURE_NEAREST) scan->hits[at].lanes |= hit.lanes;
    if (measure == MEASURE_NOTHING || (distance < scan->distances[at]) != (measure == MEASURE_NEAREST)) return;
    if (measure == MEASURE_NEAREST) scan->hits[at] = hit;
    scan->distances[at] = distance;
}

static void scan_lane(const Reach *reach, const SourceBlock *block, int lane, Scan *scan) {
    const Ball *ball = block->balls[lane];
    if (ball) {
        const uint32_t count = ball_count_within(ball, block->radius);
        for (uint32_t at = 0; at < count; at++)
            add_hit(scan, block->measure, (Hit){ball->sites[at], 1U << lane}, ball->costs[at]);
        scan->work += 2 * (uint64_t)count;
        return;
    }
    Walk walk;
    walk_begin(&walk, reach->space, reach->run);
    walk_start(&walk, block->nodes.nodes[lane], reach->direction);
    for (Visit visit; walk_next(&walk, &visit) && visit.distance <= block->radius;) {
        const uint32_t target = node_set_find(reach->targets, visit.node);
        if (target != NO_NODE) add_hit(scan, block->measure, (Hit){target, 1U << lane}, visit.distance);
        scan->work += walk.search ? VISIT_TICKS : POINT_TICKS;
    }
    walk_end(&walk);
}

void reach_scan(const Reach *reach, const SourceBlock *block, Scan *scan) {
    if (!scan->hits) {
        scan->hits = NEW(Hit, (size_t)reach->targets->count + 1);
        scan->distances = NEW_ZEROED(double, reach->targets->count);
        scan->places = NEW_ZEROED(uint32_t, reach->targets->count);
    }
    scan->count = 0;
    LaneScan lanes = {reach, block, scan, .wanted = 0};
    for (uint32_t lane = 0; lane < block->nodes.count; lane++) lanes.wanted |= (uint32_t)!block->balls[lane] << lane;
    if (!reach_is_swift(reach, block->radius)) lanes.wanted = 0;
    if (lanes.wanted && reach->points) scan_points(&lanes);
    if (lanes.wanted && !reach->points) scan_by_sweep(&lanes);
    uint32_t left = all_lanes(block->nodes.count) & ~lanes.wanted;
    if (!left) return;
    for (uint32_t at = 0; at < scan->count; at++) scan->places[scan->hits[at].item] = at + 1;
    for (; left; left &= left - 1) scan_lane(reach, block, __builtin_ctz(left), scan);
    for (uint32_t at = 0; at < scan->count; at++) scan->places[scan->hits[at].item] = 0;
}

uint64_t scan_close(Scan *scan) {
    if (scan->sweep) sweep_close(scan->sweep);
    RELEASE(scan->hits, scan->distances, scan->places);
    return scan->work;
}
