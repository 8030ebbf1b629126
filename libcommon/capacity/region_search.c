#include "libcommon/capacity/region_search.h"

#include "libcommon/base/random.h"
#include "libcommon/base/threads.h"
#include "libcommon/capacity/region.h"
#include "libcommon/capacity/tree.h"

/* Regions that are cut at once and solved side by side. More keep threads busy, but more often spoil each other. */
enum { REGION_BATCH = 6 };
/* The first districts of a region, up to this part of them, count as near its middle. More means fewer regions. */
static const double MIDDLE = 0.3;
/* A gain is slight if it is below this part of the region's share of the gap. */
static const double SLIGHT_GAIN = 0.01;
/* A region that another has spoilt is given up one time in this many, since it may be one that can never be applied. */
enum { RETRY_ODDS = 4 };

typedef struct {
    RegionSource source;
    RegionSettings settings;
    Random random;
    bool *is_done;           /* by site: its district has been near the middle of a region since it last changed */
    CapacityRegion *regions; /* REGION_BATCH of them */
    double work[REGION_BATCH];
} RegionRound;

static void solve_region(void *context, size_t index, uint32_t worker) {
    (void)worker;
    RegionRound *const round = context;
    CapacityRegion *const region = &round->regions[index];
    const double work = round->settings.effort * model_arc_count(&region->model);
    const TreeResult tree = capacity_tree_search(&region->model, region->multipliers, 1, &region->best, work);
    round->work[index] = tree.work + round->source.model->site_count + round->source.model->customer_count;
}

/* A random open site that is not done, or NO_NODE. */
static uint32_t draw_seed(RegionRound *round) {
    const uint32_t site_count = round->source.model->site_count;
    uint32_t count = 0;
    for (uint32_t i = 0; i < site_count; i++) count += round->source.allocation->open[i] && !round->is_done[i];
    if (!count) return NO_NODE;
    uint64_t skipped = random_below(&round->random, count);
    for (uint32_t i = 0;; i++)
        if (round->source.allocation->open[i] && !round->is_done[i] && !skipped--) return i;
}

static uint32_t cut_regions(RegionRound *round) {
    uint32_t count = 0;
    for (uint32_t seed; count < REGION_BATCH && (seed = draw_seed(round)) != NO_NODE; count++) {
        CapacityRegion *const region = &round->regions[count];
        capacity_region_open(region, &round->source, seed, round->settings.size, random_next(&round->random));
        for (uint32_t i = 0; i < MIDDLE * region->district_count; i++) round->is_done[region->sites[i]] = true;
    }
    return count;
}

/* The districts that the region has changed, or would have, are no longer done, unless its gain is slight. */
static void revisit_changed(RegionRound *round, const CapacityRegion *region, bool applied) {
    const double gap = round->source.allocation->cost - round->settings.bound;
    const double share = (double)region->model.customer_count / round->source.model->customer_count;
    if (region->start.cost - region->best.cost < SLIGHT_GAIN * MIN(gap, round->settings.bound) * share) return;
    if (!applied && !random_below(&round->random, RETRY_ODDS)) return;
    for (const Portion *portion = region->best.portions; portion < region->best.portions + region->best.count;
         portion++) {
        const uint32_t before = region->start.portions[portion->customer].site, site = applied ? portion->site : before;
        if (portion->site == before || site == OUTSIDE) continue;
        round->is_done[region->sites[site]] = false;
        if (!applied) return;
    }
}

double improve_regions(const CapacityModel *model, const double *multipliers, Allocation *allocation,
                       RegionSettings settings) {
    RegionRound round = {.source = {model, allocation, districts_of(model, allocation), multipliers},
                         .settings = settings,
                         .random = random_stream(model->run->limits.seed, settings.stream),
                         .is_done = NEW_ZEROED(bool, model->site_count),
                         .regions = NEW(CapacityRegion, REGION_BATCH)};
    double work = 0;
    while (work < settings.work && settings.bound < model_objective_limit(model, allocation->cost) &&
           !run_must_stop(model->run)) {
        const uint32_t count = cut_regions(&round);
        if (!count) break;
        parallel_for(count, solve_region, &round);
        for (uint32_t r = 0; r < count; r++) {
            CapacityRegion *const region = &round.regions[r];
            if (region->best.cost < region->start.cost)
                revisit_changed(&round, region, capacity_region_apply(region, &round.source));
            work += round.work[r];
            capacity_region_close(region);
        }
        model_report_progress(model, "improving", allocation->cost, settings.bound);
    }
    districts_free(&round.source.districts);
    RELEASE(round.is_done, round.regions);
    return work;
}
