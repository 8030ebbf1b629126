#include "formats/draw/dots.h"

#include "libcommon/base/alloc.h"
#include "libcommon/base/sort.h"

#include <assert.h>
#include <math.h>

/* Dots of one kind in a square of this many pixels are always merged. */
static const double SAME_PLACE = 0.125;
/* While there are too many dots, the squares grow by this factor. A smaller one keeps more dots, in more rounds. */
static const double CELL_GROWTH = 1.25;

void dots_add(Dots *dots, Dot dot) {
    if (isnan(dot.at.x + dot.at.y)) return;
    RESERVE(dots->dots, dots->room, dots->count + 1);
    dots->dots[dots->count++] = dot;
}

static void absorb(Dot *dot, Dot other) {
    dot->weight += other.weight;
    const double pull = dot->weight > 0 ? other.weight / dot->weight : 0;
    dot->at.x += pull * (other.at.x - dot->at.x);
    dot->at.y += pull * (other.at.y - dot->at.y);
}

/* Puts the dots in the order of the keys, and merges those with the same key if asked to. */
static void arrange(Dots *dots, Keyed *order, bool merging) {
    sort_keyed(order, dots->count);
    Dots arranged = {0};
    for (size_t i = 0; i < dots->count; i++) {
        if (merging && i && order[i].key == order[i - 1].key && arranged.count) {
            absorb(&arranged.dots[arranged.count - 1], dots->dots[order[i].item]);
        } else {
            dots_add(&arranged, dots->dots[order[i].item]);
        }
    }
    release(dots->dots);
    *dots = arranged;
}

static void merge_cells(Dots *dots, Keyed *order, Point size, double side) {
    for (uint32_t i = 0; i < dots->count; i++) {
        const Dot *dot = &dots->dots[i];
        assert(dot->kind < DOT_KINDS);
        const double cell = floor(dot->at.y / side) * (floor(size.x / side) + 1) + floor(dot->at.x / side);
        order[i] = (Keyed){cell * (double)DOT_KINDS + dot->kind, i};
    }
    arrange(dots, order, true);
}

bool dots_thin(Dots *dots, Point size, size_t most) {
    assert(most >= DOT_KINDS); /* or merging could never end */
    size_t inside = 0;
    for (size_t i = 0; i < dots->count; i++) {
        const Point at = dots->dots[i].at;
        if (at.x >= 0 && at.x <= size.x && at.y >= 0 && at.y <= size.y) dots->dots[inside++] = dots->dots[i];
    }
    dots->count = inside;
    Keyed *order = NEW(Keyed, inside);
    merge_cells(dots, order, size, SAME_PLACE);
    const bool crowded = dots->count > most;
    for (int round = 0; dots->count > most; round++) merge_cells(dots, order, size, pow(CELL_GROWTH, round));
    for (uint32_t i = 0; i < dots->count; i++) order[i] = (Keyed){-dots->dots[i].weight, i};
    arrange(dots, order, false);
    release(order);
    return crowded;
}
