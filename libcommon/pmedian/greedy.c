/* Opens, p times over, the site that saves most; among equals, the first by name. A site's saving only falls as
 * others open, so an old figure is an upper bound, and only the sites at the top need a fresh one (Minoux). */
#include "libcommon/pmedian/methods.h"

#include "libcommon/search/heap.h"

enum { BATCH = 16 };

typedef struct {
    Swaps swaps;
    Heap savings;       /* negated, so that the largest is on top */
    Keyed batch[BATCH]; /* sites whose savings are being refreshed */
    Keyed *fresh;       /* those refreshed in this step */
} Greedy;

static void refresh_saving(void *context, size_t index, uint32_t worker) {
    Greedy *const greedy = context;
    Finder *const finder = greedy->swaps.finder;
    const Column *column = finder->column(finder, greedy->batch[index].item, worker);
    double saving = 0;
    for (size_t at = 0; at < column->count; at++) {
        const double fall = greedy->swaps.nearest[column->entries[at].item].cost[0] - column->entries[at].key;
        saving += MAX(fall, 0);
    }
    greedy->batch[index].key = -saving;
}

static bool comes_before(const Instance *instance, Keyed a, Keyed b) {
    const Space *space = instance->problem->space;
    if (b.item == NO_SITE || a.key != b.key) return a.key < b.key;
    return space_rank(space, instance->sites->nodes[a.item]) < space_rank(space, instance->sites->nodes[b.item]);
}

/* Whether the top of the heap might match the best. Once nothing saves anything, any site will do. */
static bool has_rival(const Heap *savings, Keyed best) {
    return savings->size && savings->entries->key <= best.key && (savings->entries->key < 0 || best.item == NO_SITE);
}

/* NO_SITE where the run must stop. */
static uint32_t take_best(Greedy *greedy) {
    const Instance *instance = greedy->swaps.instance;
    Keyed best = {INFINITY, NO_SITE};
    uint32_t fresh_count = 0;
    while (has_rival(&greedy->savings, best)) {
        if (run_must_stop(instance->run)) return NO_SITE;
        run_report(instance->run, "adding sites", INFINITY, 0);
        size_t count = 0;
        while (count < MIN(BATCH, fresh_count + 1) && has_rival(&greedy->savings, best))
            greedy->batch[count++] = heap_pop(&greedy->savings);
        parallel_for(count, refresh_saving, greedy);
        for (size_t i = 0; i < count; i++) {
            greedy->fresh[fresh_count++] = greedy->batch[i];
            if (comes_before(instance, greedy->batch[i], best)) best = greedy->batch[i];
        }
    }
    for (uint32_t i = 0; i < fresh_count; i++)
        if (greedy->fresh[i].item != best.item)
            heap_push(&greedy->savings, greedy->fresh[i].key, greedy->fresh[i].item);
    return best.item;
}

double choose_greedy(const Instance *instance, uint32_t *choice) {
    Greedy greedy = {.fresh = NEW(Keyed, instance->site_count)};
    swaps_open(&greedy.swaps, instance, NULL);
    memset(choice, 0xFF, instance->p * sizeof *choice);
    swaps_place(&greedy.swaps, choice);
    for (uint32_t site = 0; site < instance->site_count; site++) heap_push(&greedy.savings, -INFINITY, site);
    uint32_t count = 0;
    for (; count < instance->p && (choice[count] = take_best(&greedy)) != NO_SITE; count++)
        swaps_make(&greedy.swaps, choice[count], count);
    Random random = random_stream(instance->run->limits.seed, 0);
    instance_draw(instance, choice, count, instance->p, &random);
    if (instance->problem->start.count) keep_cheaper(instance, choice, instance->start);
    swaps_close(&greedy.swaps);
    heap_free(&greedy.savings);
    release(greedy.fresh);
    return NAN;
}
