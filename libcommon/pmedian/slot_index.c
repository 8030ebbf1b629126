#include "libcommon/pmedian/slot_index.h"

void slot_index_open(SlotIndex *index, Metric metric, uint32_t slot_count) {
    /* The square root balances the scans of the moved slots against the rebuilding. */
    const uint32_t most_moved = (uint32_t)sqrt(slot_count);
    *index = (SlotIndex){.metric = metric,
                         .slot_count = slot_count,
                         .points = NEW(Point, slot_count),
                         .has_moved = NEW_ZEROED(bool, slot_count),
                         .moved = NEW(Spot, most_moved),
                         .most_moved = most_moved};
    for (uint32_t slot = 0; slot < slot_count; slot++) index->points[slot] = (Point){NAN, NAN};
    slot_index_rebuild(index);
}

void slot_index_close(SlotIndex *index) {
    point_index_free(index->tree);
    RELEASE(index->points, index->has_moved, index->moved);
}

void slot_index_rebuild(SlotIndex *index) {
    point_index_free(index->tree);
    index->tree = point_index_build(index->points, index->slot_count, index->metric);
    while (index->moved_count) index->has_moved[index->moved[--index->moved_count].item] = false;
}

void slot_index_move(SlotIndex *index, uint32_t slot, Point point) {
    index->points[slot] = point;
    uint32_t at = 0;
    while (at < index->moved_count && index->moved[at].item != slot) at++;
    if (at == index->most_moved) {
        slot_index_rebuild(index);
        return;
    }
    index->moved[at] = (Spot){metric_place(index->metric, point), slot};
    index->moved_count += at == index->moved_count;
    index->has_moved[slot] = true;
}

static bool comes_before(const NearestTwo *nearest, uint32_t rank, uint32_t slot, double separation) {
    return separation < nearest->cost[rank] || (separation == nearest->cost[rank] && slot < nearest->slot[rank]);
}

static void offer_spot(const SlotIndex *index, const Spot *spot, const Place *place, NearestTwo *nearest) {
    const double separation = metric_separation(index->metric, place, &spot->place);
    if (comes_before(nearest, 0, spot->item, separation)) {
        *nearest = (NearestTwo){{separation, nearest->cost[0]}, {spot->item, nearest->slot[0]}};
    } else if (comes_before(nearest, 1, spot->item, separation)) {
        nearest->cost[1] = separation;
        nearest->slot[1] = spot->item;
    }
}

typedef struct {
    const SlotIndex *index;
    const Place *place;
    NearestTwo nearest;
} SlotSearch;

static double offer_leaf(void *context, const Cell *leaf) {
    SlotSearch *const search = context;
    const SlotIndex *index = search->index;
    for (const Spot *spot = index->tree->spots + leaf->begin; spot < index->tree->spots + leaf->end; spot++)
        if (!index->has_moved[spot->item]) offer_spot(index, spot, search->place, &search->nearest);
    return search->nearest.cost[1];
}

NearestTwo slot_index_nearest(const SlotIndex *index, const Place *place) {
    SlotSearch search = {index, place, {{INFINITY, INFINITY}, {index->slot_count, index->slot_count}}};
    point_index_search(index->tree, place, offer_leaf, &search);
    for (const Spot *spot = index->moved; spot < index->moved + index->moved_count; spot++)
        if (!isnan(index->points[spot->item].x)) offer_spot(index, spot, place, &search.nearest);
    return search.nearest;
}
