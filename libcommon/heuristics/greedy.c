/* Opens, p times over, the site that saves most; among equals, the first by name. A site's saving only falls as
 * others open, so an old figure is an upper bound, and only the sites at the top need a fresh one (Minoux's lazy
 * greedy). Where that would take too many searches, pricing renews the figures all at once: a saving is a profit
 * where each multiplier is what the customer pays now. Savings are net of opening costs. Where p is free, it ends when
 * no site saves anything. */
#include "libcommon/heuristics/steps.h"

#include "libcommon/base/tuning.h"
#include "libcommon/search/heap.h"

/* The most savings refreshed at once. More keeps more threads busy, but refreshes more that were not needed. */
enum { BATCH = 16 };

typedef struct {
    Swaps swaps;
    Heap savings;       /* closed sites, keyed by minus an upper bound on their saving */
    Keyed batch[BATCH]; /* sites whose savings are being refreshed */
    Keyed *fresh;       /* the sites refreshed since the last one opened */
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
    greedy->batch[index].key = instance_opening_cost(finder->instance, greedy->batch[index].item) - saving;
}

/* One who has no site yet pays more than any label can express, and would be priced by a search. So the multipliers of
 * those with a path to some typical node, who are nearly all, are cut back. Returns the sum that was cut. */
static double fit_to_labels(const Instance *instance, double *multipliers) {
    const Problem *problem = instance->problem;
    const Hierarchy *hierarchy = instance->trips->hierarchy;
    double *to_hub = NEW(double, instance->customer_count);
    hierarchy_distances(hierarchy, problem->demand.nodes[instance->customer_count / 2], opposite(problem->direction),
                        &instance->trips->customer_targets, to_hub);
    long double cut = 0;
    for (uint32_t j = 0; j < instance->customer_count; j++) {
        const double most = trip_cost(instance->trips, j, FIXED_POINT_MAX / 2.0 / hierarchy->scale);
        if (isinf(to_hub[j]) || multipliers[j] <= most) continue;
        cut += multipliers[j] - most;
        multipliers[j] = most;
    }
    release(to_hub);
    return (double)cut;
}

/* Recomputes the savings of the sites whose old figures rival `best`. They are summed in another order than in
 * refresh_saving(), and so are raised a little to stay upper bounds. */
static void renew_savings(Greedy *greedy, double best) {
    const Instance *instance = greedy->swaps.instance;
    double *multipliers = NEW(double, instance->customer_count);
    for (uint32_t j = 0; j < instance->customer_count; j++) multipliers[j] = greedy->swaps.nearest[j].cost[0];
    const double cut = instance->trips->hierarchy ? fit_to_labels(instance, multipliers) : 0;
    uint32_t *rivals = NEW(uint32_t, greedy->savings.size), count = 0;
    while (greedy->savings.size && greedy->savings.entries->key <= best)
        rivals[count++] = heap_pop(&greedy->savings).item;
    Prices prices = {.profits = NEW_ZEROED(double, instance->site_count)};
    prices_compute(&prices, instance->trips, instance_opening(instance), 1,
                   (PricingRequest){rivals, count, .multipliers = multipliers});
    for (uint32_t i = 0; i < count; i++) {
        const double opening_cost = instance_opening_cost(instance, rivals[i]);
        const double saving = prices.profits[rivals[i]] + opening_cost + cut;
        heap_push(&greedy->savings, opening_cost - saving * (1 + COST_TOLERANCE), rivals[i]);
    }
    RELEASE(prices.profits, rivals, multipliers);
}

static bool comes_before(const Instance *instance, Keyed a, Keyed b) {
    const Space *space = instance->problem->space;
    if (b.item == NO_SITE || a.key != b.key) return a.key < b.key;
    return space_rank(space, instance->trips->sites->nodes[a.item]) <
           space_rank(space, instance->trips->sites->nodes[b.item]);
}

/* Whether the site on top of the heap might save as much as the best. Of sites that save exactly nothing, any
 * will do. */
static bool has_rival(const Heap *savings, Keyed best) {
    return savings->size && savings->entries->key <= best.key && (savings->entries->key != 0 || best.key != 0);
}

/* Removes from the heap the site that saves most, and returns it. NO_SITE where the run must stop, or where no
 * more sites need open and none saves anything. */
static uint32_t take_best(Greedy *greedy) {
    const Instance *instance = greedy->swaps.instance;
    Keyed best = {INFINITY, NO_SITE};
    assert(greedy->savings.size > 0);
    const double per_search =
        instance->trips->hierarchy ? tuning.greedy_swept_customers : tuning.greedy_searched_customers;
    uint32_t fresh_count = 0;
    bool may_renew = instance->problem->space->traits.kind == SPACE_NETWORK;
    while (has_rival(&greedy->savings, best)) {
        if (run_must_stop(instance->run)) return NO_SITE;
        run_report(instance->run, "adding sites", INFINITY, 0);
        const bool unknown = isinf(greedy->savings.entries->key) &&
                             (double)greedy->savings.size / 3 > instance->customer_count / per_search;
        if (may_renew && (unknown || fresh_count > instance->customer_count / per_search)) {
            renew_savings(greedy, best.key);
            if (instance->run->stop >= STOP_TIME) return NO_SITE;
            may_renew = false;
            continue;
        }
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
    return best.key < 0 || greedy->swaps.open_count < instance_least_open(instance) ? best.item : NO_SITE;
}

/* The first steps search the whole network, or as far as the horizon. */
static void index_if_it_pays(const Instance *instance) {
    const Problem *problem = instance->problem;
    if (problem->space->traits.kind != SPACE_NETWORK) return;
    const double work = instance_forecast(instance).work;
    const Hierarchy *hierarchy =
        hierarchy_for(instance->trips, isinf(problem_horizon(problem)) ? work * instance_usual_p(instance) : work);
    if (hierarchy) trips_use_index(instance->trips, hierarchy, work / instance->customer_count);
}

double choose_greedy(const Instance *instance, uint32_t *choice) {
    index_if_it_pays(instance);
    Greedy greedy = {.fresh = NEW(Keyed, instance->site_count)};
    swaps_open(&greedy.swaps, instance, NULL);
    memset(choice, 0xFF, instance->p * sizeof *choice);
    swaps_set_choice(&greedy.swaps, choice);
    for (uint32_t site = 0; site < instance->site_count; site++) heap_push(&greedy.savings, -INFINITY, site);
    uint32_t count = 0;
    for (; count < instance->p && (choice[count] = take_best(&greedy)) != NO_SITE; count++)
        swaps_apply(&greedy.swaps, choice[count], count);
    Random random = random_stream(instance->run->limits.seed, 0);
    instance_draw(instance, choice, count, MAX(count, instance_least_open(instance)), &random);
    if (instance->problem->start.count || (instance->optional && instance->run->stop))
        keep_cheaper(instance, choice, instance->start);
    swaps_close(&greedy.swaps);
    heap_free(&greedy.savings);
    release(greedy.fresh);
    return NAN;
}
