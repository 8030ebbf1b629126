#include "libcommon/space/point_index.h"

#include "libcommon/base/alloc.h"
#include "libcommon/base/random.h"

/* About the most spots in a leaf. More make the tree smaller, and each visit to a leaf slower. */
enum { LEAF_SIZE = 16 };

/* Rearranges spots[low..high] so that none before `middle` lies beyond any from `middle` on (Hoare's selection). */
static void split_at(Spot *spots, int64_t low, int64_t high, int64_t middle, int axis) {
    Random random = {(uint64_t)middle};
    while (low < high) {
        const double pivot = spots[low + (int64_t)random_below(&random, (uint64_t)(high - low + 1))].place.at[axis];
        int64_t left = low, right = high;
        while (left <= right) {
            while (spots[left].place.at[axis] < pivot) left++;
            while (spots[right].place.at[axis] > pivot) right--;
            if (left > right) break;
            const Spot spot = spots[left];
            spots[left++] = spots[right];
            spots[right--] = spot;
        }
        if (right < middle) low = left;
        if (middle < left) high = right;
    }
}

static void build_cell(PointIndex *index, uint32_t at, uint32_t begin, uint32_t end) {
    Cell cell = {{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}, begin, end};
    for (uint32_t i = begin; i < end; i++)
        for (int axis = 0; axis < AXES; axis++) {
            cell.low.at[axis] = MIN(cell.low.at[axis], index->spots[i].place.at[axis]);
            cell.high.at[axis] = MAX(cell.high.at[axis], index->spots[i].place.at[axis]);
        }
    index->cells[at] = cell;
    if (at >= index->first_leaf) return;
    int widest = 0;
    for (int axis = 1; axis < AXES; axis++)
        if (cell.high.at[axis] - cell.low.at[axis] > cell.high.at[widest] - cell.low.at[widest]) widest = axis;
    const uint32_t middle = begin + (end - begin) / 2;
    split_at(index->spots, begin, (int64_t)end - 1, middle, widest);
    build_cell(index, 2 * at, begin, middle);
    build_cell(index, 2 * at + 1, middle, end);
}

PointIndex *point_index_build(const Point *points, uint32_t count, Metric metric) {
    PointIndex *index = NEW(PointIndex, 1);
    *index = (PointIndex){.metric = metric, .first_leaf = 1, .spots = NEW_ZEROED(Spot, count)};
    for (uint32_t item = 0; item < count; item++)
        if (!isnan(points[item].x) && !isnan(points[item].y))
            index->spots[index->count++] = (Spot){metric_place(metric, points[item]), item};
    while (index->count / index->first_leaf > LEAF_SIZE) index->first_leaf *= 2;
    index->cells = NEW(Cell, 2 * (size_t)index->first_leaf);
    build_cell(index, 1, 0, index->count);
    return index;
}

void point_index_free(PointIndex *index) {
    if (!index) return;
    RELEASE(index->spots, index->cells, index);
}

double cell_separation(const PointIndex *index, uint32_t cell, const Place *place) {
    double gaps[AXES];
    for (int axis = 0; axis < AXES; axis++) {
        const double below = index->cells[cell].low.at[axis] - place->at[axis];
        const double above = place->at[axis] - index->cells[cell].high.at[axis];
        const double gap = MAX(below, above);
        gaps[axis] = MAX(gap, 0);
    }
    return metric_separation_of(index->metric, gaps[0], gaps[1], gaps[2]);
}

typedef struct {
    const PointIndex *index;
    const Place *place;
    LeafVisitor *visit;
    void *context;
    double limit; /* what the visitor last returned */
} LeafSearch;

static void search_cell(LeafSearch *search, uint32_t cell) {
    const PointIndex *index = search->index;
    if (cell >= index->first_leaf) {
        search->limit = search->visit(search->context, &index->cells[cell]);
        return;
    }
    const double gaps[] = {cell_separation(index, 2 * cell, search->place),
                           cell_separation(index, 2 * cell + 1, search->place)};
    const uint32_t nearer = gaps[1] < gaps[0];
    if (gaps[nearer] <= search->limit) search_cell(search, 2 * cell + nearer);
    if (gaps[!nearer] <= search->limit) search_cell(search, 2 * cell + !nearer);
}

void point_index_search(const PointIndex *index, const Place *place, LeafVisitor *visit, void *context) {
    search_cell(&(LeafSearch){index, place, visit, context, INFINITY}, 1);
}

typedef struct {
    const PointIndex *index;
    Place place;
    double separation;
    uint32_t item;
} NearestPoint;

static double offer_points(void *context, const Cell *leaf) {
    NearestPoint *const best = context;
    for (uint32_t i = leaf->begin; i < leaf->end; i++) {
        const Spot *spot = &best->index->spots[i];
        const double separation = metric_separation(best->index->metric, &best->place, &spot->place);
        if (separation > best->separation || (separation == best->separation && spot->item > best->item)) continue;
        best->separation = separation;
        best->item = spot->item;
    }
    return best->separation;
}

uint32_t point_index_nearest(const PointIndex *index, Point point, double *distance) {
    NearestPoint best = {index, metric_place(index->metric, point), INFINITY, NO_NODE};
    point_index_search(index, &best.place, offer_points, &best);
    *distance = best.item == NO_NODE ? INFINITY : metric_distance_at(index->metric, best.separation);
    return best.item;
}
