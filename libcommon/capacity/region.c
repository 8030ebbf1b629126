#include "libcommon/capacity/region.h"

#include "libcommon/base/random.h"
#include "libcommon/base/sort.h"

/* A district's nearness to a region is multiplied by a random factor from 1 up to 1 plus this. More varies the shapes,
 * and makes them less compact. */
static const double SHAPE_NOISE = 1;
/* A customer makes this many other open sites near to its district. Each counts half as much as the one before. */
enum { NEAR_SITES = 4 };

typedef struct {
    CapacityRegion *region;
    const RegionSource *source;
    uint32_t *places; /* by site of the whole: its number in the region plus 1, or 0 */
    double *nearness; /* by site of the whole */
    uint32_t *touched, touched_count;
} RegionCut;

static void add_site(RegionCut *cut, uint32_t site) {
    if (cut->places[site]) return;
    cut->region->sites[cut->region->model.site_count] = site;
    cut->places[site] = ++cut->region->model.site_count;
}

/* Takes in the site and its customers, who add to the nearness of the open sites that they could go to instead. */
static void add_district(RegionCut *cut, uint32_t site, double weight) {
    const CapacityModel *whole = cut->source->model;
    const Districts *districts = &cut->source->districts;
    CapacityRegion *const region = cut->region;
    add_site(cut, site);
    for (uint32_t k = districts->first[site]; k < districts->first[site + 1]; k++) {
        const Portion portion = cut->source->allocation->portions[districts->portions[k]];
        const uint32_t j = portion.customer;
        region->origins[region->model.customer_count++] = portion;
        for (uint32_t arc = whole->first[j], met = 0; arc < whole->first[j + 1] && met < NEAR_SITES; arc++) {
            const uint32_t other = whole->arc_sites[arc];
            if (!cut->source->allocation->open[other] || other == site) continue;
            if (cut->nearness[other] == 0) cut->touched[cut->touched_count++] = other;
            cut->nearness[other] += weight / (1U << met++);
        }
    }
}

/* Where no district borders on the region, any other open site will do. NO_NODE if there is none. */
static uint32_t next_district(const RegionCut *cut, uint64_t salt) {
    uint32_t best = NO_NODE;
    double most = 0;
    for (uint32_t i = 0; i < cut->touched_count; i++) {
        Random random = random_stream(salt, cut->touched[i]);
        const double nearness = cut->nearness[cut->touched[i]] * (1 + SHAPE_NOISE * random_unit(&random));
        if (cut->places[cut->touched[i]] || nearness <= most) continue;
        most = nearness;
        best = cut->touched[i];
    }
    const uint32_t count = cut->source->model->site_count;
    for (uint32_t i = 0; best == NO_NODE && i < count; i++) {
        const uint32_t site = (uint32_t)((salt % count + i) % count);
        if (cut->source->allocation->open[site] && !cut->places[site]) best = site;
    }
    return best;
}

/* Takes in those who are outside, and have a site of the region among their nearest open ones, or no open one. */
static void add_outsiders(RegionCut *cut, uint64_t salt) {
    const CapacityModel *whole = cut->source->model;
    const Districts *districts = &cut->source->districts;
    CapacityRegion *const region = cut->region;
    for (uint32_t k = districts->first[whole->site_count]; k < cut->source->allocation->count; k++) {
        const Portion portion = cut->source->allocation->portions[districts->portions[k]];
        const uint32_t j = portion.customer;
        uint32_t seen = 0;
        bool is_near = false;
        for (uint32_t arc = whole->first[j]; arc < whole->first[j + 1] && seen < region->district_count; arc++) {
            seen += cut->source->allocation->open[whole->arc_sites[arc]];
            is_near |= cut->places[whole->arc_sites[arc]] != 0;
        }
        if (is_near || (!seen && random_stream(salt, j).state % 2))
            region->origins[region->model.customer_count++] = portion;
    }
}

static int64_t room_at(const RegionCut *cut, uint32_t site) {
    const uint32_t place = cut->places[site];
    const bool is_own = place && place <= cut->region->district_count;
    return cut->source->model->capacities[site] - (is_own ? 0 : cut->source->districts.loads[site]);
}

/* Numbers the sites that the customers' arcs lead to, and returns how many arcs there are. */
static size_t add_arc_sites(RegionCut *cut) {
    const CapacityModel *whole = cut->source->model;
    size_t count = 0;
    for (uint32_t k = 0; k < cut->region->model.customer_count; k++) {
        const uint32_t j = cut->region->origins[k].customer;
        for (uint32_t arc = whole->first[j]; arc < whole->first[j + 1]; arc++) {
            if (!model_fits(whole, j, room_at(cut, whole->arc_sites[arc]))) continue;
            add_site(cut, whole->arc_sites[arc]);
            count++;
        }
    }
    return count;
}

static void copy_customers(const RegionCut *cut) {
    const CapacityModel *whole = cut->source->model;
    CapacityRegion *const region = cut->region;
    CapacityModel *const model = &region->model;
    for (uint32_t k = 0, count = 0; k < model->customer_count; model->first[++k] = count) {
        const Portion *origin = &region->origins[k];
        const uint32_t j = origin->customer, site = origin->site == OUTSIDE ? OUTSIDE : cut->places[origin->site] - 1;
        const double share = portion_share(whole, origin);
        model->loads[k] = origin->load;
        model->outside[k] = whole->outside[j] * (whole->outside[j] < whole->penalty ? share : 1);
        region->multipliers[k] = share * cut->source->multipliers[j];
        allocation_append(&region->start, (Portion){k, site, origin->load, share * origin->paid});
        for (uint32_t arc = whole->first[j]; arc < whole->first[j + 1]; arc++) {
            if (!model_fits(whole, j, room_at(cut, whole->arc_sites[arc]))) continue;
            model->arc_sites[count] = cut->places[whole->arc_sites[arc]] - 1;
            model->arc_costs[count++] = share * whole->arc_costs[arc];
        }
    }
}

static void copy_sites(const RegionCut *cut) {
    const CapacityModel *whole = cut->source->model;
    CapacityRegion *const region = cut->region;
    CapacityModel *const model = &region->model;
    for (uint32_t i = 0; i < model->site_count; i++) {
        const uint32_t site = region->sites[i];
        region->start.open[i] = cut->source->allocation->open[site];
        model->fixed[i] = whole->fixed[site] || (region->start.open[i] && i >= region->district_count);
        model->capacities[i] = room_at(cut, site);
        model->least_loads[i] = region->start.open[i] && i >= region->district_count ? 0 : whole->least_loads[site];
        model->opening_costs[i] = model->fixed[i] ? 0 : whole->opening_costs[site];
    }
    const uint32_t elsewhere =
        allocation_open_count(whole, cut->source->allocation) - allocation_open_count(model, &region->start);
    model->least_open = whole->least_open - MIN(elsewhere, whole->least_open);
    model->most_open = whole->most_open - elsewhere;
}

void capacity_region_open(CapacityRegion *region, const RegionSource *source, uint32_t seed, uint32_t size,
                          uint64_t salt) {
    const CapacityModel *whole = source->model;
    *region = (CapacityRegion){.model = {.problem = whole->problem,
                                         .run = whole->run,
                                         .penalty = whole->penalty,
                                         .is_linear = whole->is_linear},
                               .origins = NEW(Portion, source->allocation->count),
                               .sites = NEW(uint32_t, whole->site_count)};
    RegionCut cut = {region,
                     source,
                     NEW_ZEROED(uint32_t, whole->site_count),
                     NEW_ZEROED(double, whole->site_count),
                     NEW(uint32_t, whole->site_count),
                     0};
    for (uint32_t site = seed; site != NO_NODE && region->district_count < size; site = next_district(&cut, salt))
        add_district(&cut, site, 1 / sqrt(++region->district_count));
    add_outsiders(&cut, salt);
    const size_t arc_count = add_arc_sites(&cut);
    capacity_model_allocate(&region->model, arc_count);
    region->multipliers = NEW(double, region->model.customer_count);
    region->start = (Allocation){.portions = NEW(Portion, 0), .open = NEW(bool, region->model.site_count)};
    copy_customers(&cut);
    region->best = allocation_for(&region->model);
    copy_sites(&cut);
    region->start.cost = allocation_cost(&region->model, &region->start);
    allocation_copy(&region->model, &region->best, &region->start);
    RELEASE(cut.places, cut.nearness, cut.touched);
}

void capacity_region_close(CapacityRegion *region) {
    capacity_model_free(&region->model);
    allocation_free(&region->start);
    allocation_free(&region->best);
    RELEASE(region->origins, region->sites, region->multipliers);
}

static bool is_feasible(const CapacityModel *model, const Allocation *allocation, const Districts *districts) {
    for (uint32_t i = 0; i < model->site_count; i++)
        if (allocation->open[i] ? districts->loads[i] > model->capacities[i]
                                : districts->first[i] < districts->first[i + 1])
            return false;
    const uint32_t count = allocation_open_count(model, allocation);
    return count >= model->least_open && count <= model->most_open;
}

/* Adds a portion to those of the last customer, which start at `first`, or with a `sign` of -1 takes it away. A load of
 * 0 counts as 1 until close_portions(), so that such a customer is not lost. */
static void add_portion(Allocation *allocation, uint32_t first, Portion portion, int64_t sign) {
    portion.load = sign * MAX(portion.load, 1);
    while (first < allocation->count && allocation->portions[first].site != portion.site) first++;
    if (first == allocation->count) {
        allocation_append(allocation, portion);
    } else {
        allocation->portions[first].load += portion.load;
    }
}

/* One of the region's best portions, in the numbers of the whole. */
static Portion in_whole(const CapacityRegion *region, const CapacityModel *whole, const Portion *own) {
    Portion portion = region->origins[own->customer];
    portion.load = own->load;
    portion.site = own->site == OUTSIDE ? OUTSIDE : region->sites[own->site];
    for (uint32_t arc = whole->first[portion.customer]; arc < whole->first[portion.customer + 1]; arc++)
        if (whole->arc_sites[arc] == portion.site) portion.paid = whole->arc_costs[arc];
    return portion;
}

/* Drops the last customer's empty portions. False where one is below 0. */
static bool close_portions(const CapacityModel *model, Allocation *allocation, uint32_t first) {
    const uint32_t end = allocation->count;
    allocation->count = first;
    for (const Portion *portion = allocation->portions + first; portion < allocation->portions + end; portion++) {
        if (portion->load < 0) return false;
        if (!portion->load) continue;
        allocation->portions[allocation->count] = *portion;
        allocation->portions[allocation->count++].load = MIN(portion->load, model->loads[portion->customer]);
    }
    return true;
}

/* Writes the source's portions, less the region's origins, plus its best. False where an origin has since moved. */
static bool merge_portions(const CapacityRegion *region, const RegionSource *source, Allocation *merged) {
    const uint32_t leaving = region->model.customer_count, count = leaving + region->best.count;
    Keyed *changes = NEW(Keyed, (size_t)count + 1);
    for (uint32_t k = 0; k < count; k++)
        changes[k] =
            (Keyed){region->origins[k < leaving ? k : region->best.portions[k - leaving].customer].customer, k};
    sort_keyed(changes, count);
    changes[count].key = INFINITY;
    const Keyed *change = changes;
    const Portion *old = source->allocation->portions, *end = old + source->allocation->count;
    bool holds = true;
    for (merged->count = 0; holds && old < end;) {
        const uint32_t j = old->customer, first = merged->count;
        if (change->key != j) {
            allocation_append(merged, *old++);
            continue;
        }
        while (old < end && old->customer == j) add_portion(merged, first, *old++, 1);
        for (; change->key == j && change->item < leaving; change++)
            add_portion(merged, first, region->origins[change->item], -1);
        for (; change->key == j; change++)
            add_portion(merged, first, in_whole(region, source->model, &region->best.portions[change->item - leaving]),
                        1);
        holds = close_portions(source->model, merged, first);
    }
    release(changes);
    return holds;
}

bool capacity_region_apply(const CapacityRegion *region, RegionSource *source) {
    Allocation changed = {.open = duplicate(source->allocation->open, source->model->site_count, sizeof(bool))};
    for (uint32_t i = 0; i < region->model.site_count; i++)
        if (region->best.open[i] != region->start.open[i]) changed.open[region->sites[i]] = region->best.open[i];
    if (!merge_portions(region, source, &changed)) {
        allocation_free(&changed);
        return false;
    }
    Districts districts = districts_of(source->model, &changed);
    const bool applied = is_feasible(source->model, &changed, &districts) &&
                         allocation_offer(source->model, source->allocation, &changed);
    districts_free(applied ? &source->districts : &districts);
    if (applied) source->districts = districts;
    allocation_free(&changed);
    return applied;
}
