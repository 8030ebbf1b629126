/* Alternates between allocating customers to sites and moving each site to the middle of its district. */
#include "libcommon/capacity/transport.h"

/* The work for each arc of looking for better places. */
enum { RELOCATION_WORK = 3 };
/* In a linear model a turn takes long, so they end with one that saves less than this part of the cost. */
static const double LEAST_GAIN = 2e-3;

/* What the customers of one district would pay at another site. */
typedef struct {
    double cost;
    uint32_t count, district;
} DistrictCost;

/* The closed site that serves the whole district most cheaply, or its own site if none is cheaper. */
static uint32_t best_place(const CapacityModel *model, const Allocation *allocation, const Districts *districts,
                           uint32_t site, DistrictCost *costs) {
    const uint32_t count = districts->first[site + 1] - districts->first[site];
    const uint32_t *portions = districts->portions + districts->first[site];
    double least = model->opening_costs[site];
    for (uint32_t k = 0; k < count; k++)
        least += portion_share(model, &allocation->portions[portions[k]]) * allocation->portions[portions[k]].paid;
    least *= 1 - COST_TOLERANCE;
    uint32_t best = site;
    for (uint32_t k = 0; k < count; k++) {
        const uint32_t j = allocation->portions[portions[k]].customer;
        const double share = portion_share(model, &allocation->portions[portions[k]]);
        for (uint32_t arc = model->first[j]; arc < model->first[j + 1]; arc++) {
            const uint32_t other = model->arc_sites[arc];
            DistrictCost *const there = &costs[other];
            if (!k) *there = (DistrictCost){model->opening_costs[other], 0, site};
            there->cost += share * model->arc_costs[arc];
            if (++there->count < count || there->district != site || there->cost >= least) continue;
            const int64_t load = districts->loads[site];
            if (allocation->open[other] || load > model->capacities[other] || load < model->least_loads[other])
                continue;
            least = there->cost;
            best = other;
        }
    }
    return best;
}

static void move_district(const CapacityModel *model, Allocation *allocation, const Districts *districts, uint32_t from,
                          uint32_t to) {
    for (uint32_t k = districts->first[from]; k < districts->first[from + 1]; k++) {
        Portion *const portion = &allocation->portions[districts->portions[k]];
        uint32_t arc = model->first[portion->customer];
        while (model->arc_sites[arc] != to) arc++;
        portion->site = to;
        portion->paid = model->arc_costs[arc];
    }
    allocation->open[from] = false;
    allocation->open[to] = true;
}

/* Also closes the sites that serve nobody, where fewer may open. Sites keep their prices. Returns whether any moved. */
static bool relocate_sites(const CapacityModel *model, Allocation *allocation, double *prices) {
    Districts districts = districts_of(model, allocation);
    DistrictCost *costs = NEW(DistrictCost, model->site_count);
    for (uint32_t i = 0; i < model->site_count; i++) costs[i] = (DistrictCost){.district = NO_NODE};
    uint32_t open_count = allocation_open_count(model, allocation);
    for (uint32_t i = 0; i < model->site_count && open_count > model->least_open; i++) {
        if (!allocation->open[i] || model->fixed[i] || districts.first[i] < districts.first[i + 1]) continue;
        allocation->open[i] = false;
        open_count--;
    }
    bool moved = false;
    for (uint32_t i = 0; i < model->site_count; i++) {
        const uint32_t place = model->fixed[i] ? i : best_place(model, allocation, &districts, i, costs);
        if (place != i) move_district(model, allocation, &districts, i, place);
        prices[place] = prices[i];
        moved |= place != i;
    }
    release(costs);
    districts_free(&districts);
    return moved;
}

double try_sites(Transport *transport, Allocation *trial, Allocation *best, double cost_limit) {
    const CapacityModel *model = transport->model;
    for (double last = INFINITY;; last = trial->cost) {
        transport_solve(transport, trial->open, NULL);
        if (!transport_is_usable(transport) || transport->value >= MIN(cost_limit, last)) return last;
        round_transport(transport, trial->open, trial);
        const bool moved = relocate_sites(model, trial, transport->prices);
        transport->work += RELOCATION_WORK * (uint64_t)model_arc_count(model);
        allocation_offer(model, best, trial);
        if (!moved || transport->value >= model->penalty ||
            trial->cost >= last * (1 - (model->is_linear ? LEAST_GAIN : 0)))
            return MIN(last, trial->cost);
    }
}
