#include "libcommon/search/walk.h"

/* A point walk's heap holds both points and unopened cells, by separation. */
#define IS_CELL 0x80000000U

void point_walk_start(PointWalk *walk, const PointIndex *index, Point origin) {
    walk->index = index;
    walk->origin = metric_place(index->metric, origin);
    walk->heap.size = 0;
    heap_push(&walk->heap, 0, IS_CELL | 1);
}

static void open_cell(PointWalk *walk, uint32_t cell) {
    const PointIndex *index = walk->index;
    if (cell < index->first_leaf) {
        for (uint32_t child = 2 * cell; child <= 2 * cell + 1; child++)
            heap_push(&walk->heap, cell_separation(index, child, &walk->origin), IS_CELL | child);
        return;
    }
    for (uint32_t at = index->cells[cell].begin; at < index->cells[cell].end; at++) {
        const Spot *spot = &index->spots[at];
        heap_push(&walk->heap, metric_separation(index->metric, &walk->origin, &spot->place), spot->item);
    }
}

bool point_walk_next(PointWalk *walk, Visit *visit) {
    while (walk->heap.size) {
        const Keyed least = heap_pop(&walk->heap);
        if (least.item & IS_CELL) {
            open_cell(walk, least.item & ~IS_CELL);
            continue;
        }
        *visit = (Visit){least.item, metric_distance_at(walk->index->metric, least.key)};
        return true;
    }
    return false;
}

void walk_begin(Walk *walk, const Space *space, Run *run) {
    *walk = (Walk){.space = space, .search = space->traits.kind == SPACE_NETWORK ? search_borrow(space, run) : NULL};
}

void walk_end(Walk *walk) {
    if (walk->search) search_return(walk->search);
    heap_free(&walk->points.heap);
}

void walk_start(Walk *walk, Node source, Direction direction) {
    if (walk->search) {
        search_start(walk->search, source, direction);
    } else if (walk->space->traits.kind == SPACE_POINTS) {
        point_walk_start(&walk->points, space_point_index(walk->space), space_point(walk->space, source));
    } else {
        walk->row = space_arcs(walk->space, direction, source);
        walk->row_done = 0;
    }
}

bool walk_next_directly(Walk *walk, Visit *visit) {
    if (walk->space->traits.kind == SPACE_POINTS) {
        if (!point_walk_next(&walk->points, visit)) return false;
        visit->distance = metric_trip(&walk->space->traits, visit->distance);
        return true;
    }
    if (walk->row_done == walk->row.count) return false;
    *visit = (Visit){walk->row.arcs[walk->row_done].head, arc_length(walk->row, walk->row_done)};
    walk->row_done++;
    return true;
}
