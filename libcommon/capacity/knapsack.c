#include "libcommon/capacity/knapsack.h"

#include "libcommon/base/alloc.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

/* The core holds at most this many items on each side of the break. Together they fit a state's mask. */
enum { HALF_CORE = 32 };
/* The search ends with a weaker bound at this many states. More prove harder knapsacks, and slow every step. */
enum { MOST_STATES = 128 };
/* Where more items than this fit, the linear bound is so near that the search does not pay. */
static const double MANY_ITEMS = 150;
/* Ranges up to this long are sorted by insertion. */
enum { SHORT_RANGE = 20 };

/* The greedy packing, with the core's items in `flips` taken out or put in. */
typedef struct {
    int64_t load;
    double profit;
    uint64_t flips;
} PackingState;

static void swap_items(KnapsackItem *a, KnapsackItem *b) {
    const KnapsackItem kept = *a;
    *a = *b;
    *b = kept;
}

static void sort_by_insertion(KnapsackItem *items, uint32_t count) {
    for (uint32_t i = 1; i < count; i++) {
        const KnapsackItem item = items[i];
        uint32_t at = i;
        for (; at && items[at - 1].ratio < item.ratio; at--) items[at] = items[at - 1];
        items[at] = item;
    }
}

/* Hoare's partition. Returns the length of the front part, which is neither 0 nor `count`. */
static uint32_t split_items(KnapsackItem *items, uint32_t count) {
    const double pivot = items[(count - 1) / 2].ratio;
    for (uint32_t low = 0, high = count - 1;; low++, high--) {
        while (items[low].ratio > pivot) low++;
        while (items[high].ratio < pivot) high--;
        if (low >= high) return high + 1;
        swap_items(&items[low], &items[high]);
    }
}

/* Quicksort by falling ratio, of only the part in which `room` runs out, and then of the parts set aside on the way
 * that come within `reach` items of it. */
static void sort_near_break(KnapsackItem *items, uint32_t count, int64_t room, uint32_t reach) {
    struct {
        uint32_t start, count;
    } beside[2 * HALF_CORE];
    uint32_t start = 0, kept = 0;
    while (count > SHORT_RANGE && kept < COUNT_OF(beside)) {
        const uint32_t front = split_items(items + start, count);
        int64_t load = 0;
        for (uint32_t i = start; i < start + front; i++) load += items[i].load;
        const bool fits = load <= room;
        beside[kept].start = fits ? start : start + front;
        beside[kept++].count = fits ? front : count - front;
        room -= fits ? load : 0;
        start += fits ? front : 0;
        count = fits ? count - front : front;
    }
    sort_by_insertion(items + start, count);
    const uint32_t low = start > reach ? start - reach : 0, high = start + count + reach;
    while (kept) {
        const uint32_t from = beside[--kept].start, length = beside[kept].count;
        if (from >= high || from + length <= low) continue;
        if (length <= SHORT_RANGE || kept + 2 > COUNT_OF(beside)) {
            sort_by_insertion(items + from, length);
            continue;
        }
        const uint32_t front = split_items(items + from, length);
        beside[kept++].count = front;
        beside[kept].start = from + front;
        beside[kept++].count = length - front;
    }
}

typedef struct {
    const KnapsackItem *items;
    uint32_t count;
    int64_t capacity;
    uint32_t low, high; /* the core is the items from `low` up to `high` */
    PackingState best;
    double bound; /* of the states that are left */
} KnapsackCore;

/* Merges the states with their copies in which one item is flipped. Keeps those that are not dominated, and that could
 * beat the best if the items next to the core came in any amount. */
static uint32_t flip_item(KnapsackCore *core, const PackingState *states, uint32_t count, PackingState flip,
                          PackingState *merged) {
    const double gain = core->high < core->count ? core->items[core->high].ratio : 0;
    const double loss = core->low ? core->items[core->low - 1].ratio : INFINITY;
    uint32_t kept = 0;
    double most = -INFINITY;
    core->bound = 0;
    for (uint32_t plain = 0, flipped = 0; plain < count || flipped < count;) {
        PackingState state;
        if (flipped == count || (plain < count && states[plain].load <= states[flipped].load + flip.load)) {
            state = states[plain++];
        } else {
            state = states[flipped++];
            state = (PackingState){state.load + flip.load, state.profit + flip.profit, state.flips | flip.flips};
        }
        if (state.profit <= most) continue;
        most = state.profit;
        const int64_t room = core->capacity - state.load;
        if (room >= 0 && state.profit > core->best.profit) core->best = state;
        const double bound = state.profit + (double)room * (room >= 0 ? gain : loss);
        if (bound <= core->best.profit) continue;
        core->bound = MAX(core->bound, bound);
        merged[kept++] = state;
    }
    return kept;
}

/* Bit HALF_CORE + k of a mask stands for the item k places after the break. Returns the work done. */
static uint32_t expand_core(KnapsackCore *core) {
    PackingState lists[2][2 * MOST_STATES];
    const uint32_t split = core->low;
    uint32_t count = 1, work = 0;
    lists[0][0] = core->best;
    for (uint32_t turn = 0; count && count <= MOST_STATES; turn++) {
        const bool may_add = core->high < MIN(core->count, split + HALF_CORE);
        const bool may_drop = core->low && split - core->low < HALF_CORE;
        if (!may_add && !may_drop) break;
        const bool adds = may_add && (!may_drop || turn % 2 == 0);
        const uint32_t at = adds ? core->high++ : --core->low;
        const KnapsackItem *item = &core->items[at];
        const PackingState flip = {adds ? item->load : -item->load, adds ? item->profit : -item->profit,
                                   UINT64_C(1) << (at + HALF_CORE - split)};
        work += 2 * count;
        count = flip_item(core, lists[turn % 2], count, flip, lists[1 - turn % 2]);
    }
    return work;
}

static uint32_t move_packed_to_front(KnapsackItem *items, const KnapsackCore *core, uint32_t split) {
    uint32_t count = core->low;
    for (uint32_t at = core->low; at < core->high; at++)
        if ((at < split) != (core->best.flips >> (at + HALF_CORE - split) & 1)) swap_items(&items[count++], &items[at]);
    return count;
}

KnapsackPacking pack_knapsack(KnapsackItem *items, uint32_t count, int64_t capacity) {
    double total = 0;
    int64_t load = 0;
    for (uint32_t i = 0; i < count; i++) {
        total += items[i].profit;
        load += items[i].load;
    }
    /* No sum below has more terms than the items and the core together, or a partial sum above the total. */
    const double margin = total * (count + 8.0) * DBL_EPSILON;
    if (load <= capacity) return (KnapsackPacking){total + margin, 0, count, count};
    for (uint32_t i = 0; i < count; i++)
        items[i].ratio = items[i].load ? items[i].profit / (double)items[i].load : INFINITY;
    const bool searches = (double)capacity * count < (double)load * MANY_ITEMS;
    sort_near_break(items, count, capacity, searches ? HALF_CORE + 1 : 0);
    KnapsackCore core = {.items = items, .count = count, .capacity = capacity};
    for (; core.best.load + items[core.low].load <= capacity; core.low++) {
        core.best.load += items[core.low].load;
        core.best.profit += items[core.low].profit;
    }
    const uint32_t split = core.high = core.low;
    const double price = items[split].ratio;
    core.bound = core.best.profit + (double)(capacity - core.best.load) * price;
    const uint32_t work = searches && core.best.load < capacity ? expand_core(&core) : 0;
    assert(split < count && core.best.load <= capacity);
    return (KnapsackPacking){MAX(core.bound, core.best.profit) + margin, price,
                             move_packed_to_front(items, &core, split), 4 * count + work};
}

/* It takes everything, but for a knapsack of the losses that it can do without. */
KnapsackPacking pack_at_least(KnapsackItem *items, uint32_t count, int64_t least) {
    double total = 0, magnitude = 0;
    int64_t spare = -least;
    for (uint32_t i = 0; i < count; i++) {
        total += items[i].profit;
        magnitude += fabs(items[i].profit);
        spare += items[i].load;
    }
    assert(spare >= 0);
    uint32_t losses = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (items[i].profit >= 0 || items[i].load > spare) continue;
        items[i].profit = -items[i].profit;
        swap_items(&items[i], &items[losses++]);
    }
    const KnapsackPacking left = pack_knapsack(items, losses, spare);
    memmove(items, items + left.count, (count - left.count) * sizeof *items);
    return (KnapsackPacking){total + left.bound + magnitude * (count + 8.0) * DBL_EPSILON, -left.price,
                             count - left.count, left.work};
}

KnapsackFilling fill_knapsack(KnapsackItem *items, uint32_t count, int64_t least, int64_t capacity) {
    KnapsackFilling filling = {.last_share = 1};
    for (uint32_t i = 0; i < count; i++) {
        KnapsackItem *const item = &items[i];
        item->ratio = item->load ? item->profit / (double)item->load : item->profit > 0 ? INFINITY : -INFINITY;
        if (item->profit <= 0) continue;
        filling.load += item->load;
        swap_items(item, &items[filling.count++]);
    }
    if (filling.load >= least && filling.load <= capacity) return filling;
    const bool is_full = filling.load > capacity;
    const int64_t wanted = is_full ? capacity : least;
    if (is_full) {
        count = filling.count;
        filling = (KnapsackFilling){.last_share = 1};
    }
    sort_near_break(items + filling.count, count - filling.count, wanted - filling.load, 0);
    for (; filling.count < count && filling.load + items[filling.count].load <= wanted; filling.count++)
        filling.load += items[filling.count].load;
    if (filling.count < count) {
        filling.price = items[filling.count].ratio;
        filling.last_share = (double)(wanted - filling.load) / (double)items[filling.count++].load;
        filling.load = wanted;
        return filling;
    }
    for (uint32_t i = 0; i < count; i++)
        if (items[i].load) filling.price = MIN(filling.price, items[i].ratio);
    return filling;
}
