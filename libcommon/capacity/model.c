#include "libcommon/capacity/model.h"

#include "libcommon/model/assignment.h"

#include <assert.h>

/* A cheaper allocation must be so by this part of the cost, so that the order of a sum never passes for progress. */
static const double LEAST_GAIN = 1e-13;

void capacity_model_allocate(CapacityModel *model, size_t arc_count) {
    model->first = NEW_ZEROED(uint32_t, (size_t)model->customer_count + 1);
    model->loads = NEW(int64_t, model->customer_count);
    model->outside = NEW(double, model->customer_count);
    model->arc_sites = NEW(uint32_t, arc_count);
    model->arc_costs = NEW(double, arc_count);
    model->capacities = NEW(int64_t, model->site_count);
    model->least_loads = NEW_ZEROED(int64_t, model->site_count);
    model->opening_costs = NEW(double, model->site_count);
    model->fixed = NEW(bool, model->site_count);
}

void capacity_model_free(CapacityModel *model) {
    RELEASE(model->first, model->loads, model->outside, model->arc_sites, model->arc_costs, model->capacities,
            model->least_loads, model->opening_costs, model->fixed);
    *model = (CapacityModel){0};
}

Allocation allocation_for(const CapacityModel *model) {
    const uint32_t count = model->customer_count;
    const Allocation allocation = {NEW(Portion, count), count, count, NEW_ZEROED(bool, model->site_count), INFINITY};
    for (uint32_t j = 0; j < count; j++) allocation.portions[j] = (Portion){j, OUTSIDE, model->loads[j], 0};
    return allocation;
}

void allocation_free(Allocation *allocation) {
    RELEASE(allocation->portions, allocation->open);
    *allocation = (Allocation){.cost = INFINITY};
}

void allocation_append(Allocation *allocation, Portion portion) {
    RESERVE(allocation->portions, allocation->room, (size_t)allocation->count + 1);
    allocation->portions[allocation->count++] = portion;
}

void allocation_copy(const CapacityModel *model, Allocation *to, const Allocation *from) {
    RESERVE(to->portions, to->room, from->count);
    memcpy(to->portions, from->portions, from->count * sizeof *to->portions);
    memcpy(to->open, from->open, model->site_count * sizeof *to->open);
    to->count = from->count;
    to->cost = from->cost;
}

/* A penalty grows with what a site lacks, so that lacking less counts as progress. */
static double shortfall_penalties(const CapacityModel *model, const Allocation *allocation) {
    int64_t *lacking = duplicate(model->least_loads, model->site_count, sizeof(int64_t));
    for (const Portion *portion = allocation->portions; portion < allocation->portions + allocation->count; portion++)
        if (portion->site != OUTSIDE) lacking[portion->site] -= portion->load;
    double sum = 0;
    for (uint32_t i = 0; i < model->site_count; i++)
        if (allocation->open[i] && lacking[i] > 0) sum += 1 + (double)lacking[i] / (double)model->least_loads[i];
    release(lacking);
    return sum * model->penalty;
}

double allocation_cost(const CapacityModel *model, const Allocation *allocation) {
    long double cost = model->problem->has_least_loads ? shortfall_penalties(model, allocation) : 0;
    for (const Portion *portion = allocation->portions; portion < allocation->portions + allocation->count; portion++) {
        const double share = portion_share(model, portion), outside = model->outside[portion->customer];
        cost += share * (portion->site == OUTSIDE ? outside : portion->paid);
        if (portion->site == OUTSIDE && outside >= model->penalty) cost += (1 - share) * model->penalty;
    }
    for (uint32_t i = 0; i < model->site_count; i++) cost += allocation->open[i] ? model->opening_costs[i] : 0;
    return (double)cost;
}

uint32_t allocation_open_count(const CapacityModel *model, const Allocation *allocation) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < model->site_count; i++) count += allocation->open[i];
    return count;
}

static bool is_exact(const CapacityModel *model, double cost) {
    return model->problem->whole_costs && cost <= LARGEST_EXACT;
}

/* The model's units may have lost the last digits of a load, so the problem's own numbers have the last word. */
static bool true_loads_fit(const CapacityModel *model, const Allocation *allocation) {
    const Problem *problem = model->problem;
    LoadSum *sums = NEW_ZEROED(LoadSum, model->site_count);
    for (const Portion *portion = allocation->portions; portion < allocation->portions + allocation->count; portion++)
        if (portion->site != OUTSIDE)
            load_sum_add(&sums[portion->site],
                         portion_share(model, portion) * problem_load(problem, model->listed[portion->customer]));
    bool fit = true;
    for (uint32_t i = 0; fit && i < model->site_count; i++)
        fit = !allocation->open[i] ||
              (load_fits(problem, model->nodes[i], sums[i].total) &&
               (allocation->cost >= model->penalty || load_suffices(problem, model->nodes[i], sums[i].total)));
    release(sums);
    return fit;
}

bool allocation_offer(const CapacityModel *model, Allocation *best, Allocation *candidate) {
    candidate->cost = allocation_cost(model, candidate);
    if (candidate->cost >= best->cost * (is_exact(model, best->cost) ? 1 : 1 - LEAST_GAIN)) return false;
    if (!model_is_region(model) && !true_loads_fit(model, candidate)) return false;
    assert(allocation_open_count(model, candidate) >= model->least_open);
    assert(allocation_open_count(model, candidate) <= model->most_open);
    allocation_copy(model, best, candidate);
    return true;
}

Districts districts_of(const CapacityModel *model, const Allocation *allocation) {
    const size_t count = (size_t)model->site_count + 1;
    const Districts districts = {NEW_ZEROED(uint32_t, count + 1), NEW(uint32_t, allocation->count),
                                 NEW_ZEROED(int64_t, count)};
    for (uint32_t k = 0; k < allocation->count; k++) {
        const uint32_t site = MIN(allocation->portions[k].site, model->site_count);
        districts.first[site]++;
        districts.loads[site] += allocation->portions[k].load;
    }
    for (size_t i = 0; i < count; i++) districts.first[i + 1] += districts.first[i];
    for (uint32_t k = allocation->count; k--;)
        districts.portions[--districts.first[MIN(allocation->portions[k].site, model->site_count)]] = k;
    return districts;
}

void districts_free(Districts *districts) {
    RELEASE(districts->first, districts->portions, districts->loads);
}

void model_report_progress(const CapacityModel *model, const char *stage, double cost, double bound) {
    run_report(model->run, stage, cost < model->penalty ? cost : INFINITY, bound);
}

double model_objective_limit(const CapacityModel *model, double cost) {
    if (cost >= model->penalty) return model->penalty;
    /* The gap is the whole problem's, and most of it may lie outside a region. */
    return gap_limit(model->problem, cost, model_is_region(model) ? 0 : model->run->limits.gap);
}
