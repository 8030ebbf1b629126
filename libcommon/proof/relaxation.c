#include "libcommon/proof/relaxation.h"

#include "libcommon/base/sort.h"

#include <assert.h>

void relaxation_open(Relaxation *relaxation, const CoreProblem *core, const double *multipliers) {
    *relaxation = (Relaxation){.customer_count = core->customer_count,
                               .site_count = core->site_count,
                               .multipliers = duplicate(multipliers, core->customer_count, sizeof(double)),
                               .fractions = NEW_ZEROED(double, core->site_count),
                               .steps = NEW_ZEROED(uint8_t, core->customer_count),
                               .tight = NEW_ZEROED(bool, core->site_count)};
}

void relaxation_clone(Relaxation *relaxation, const Relaxation *original) {
    *relaxation = *original;
    relaxation->multipliers = duplicate(original->multipliers, relaxation_multipliers(original), sizeof(double));
    relaxation->fractions = duplicate(original->fractions, original->site_count, sizeof(double));
    relaxation->steps = duplicate(original->steps, relaxation_multipliers(original), sizeof(uint8_t));
    relaxation->tight = duplicate(original->tight, original->site_count, sizeof(bool));
    relaxation->paid = NULL;
    relaxation->work = 0;
}

void relaxation_close(Relaxation *relaxation) {
    RELEASE(relaxation->multipliers, relaxation->fractions, relaxation->steps, relaxation->tight, relaxation->paid);
    *relaxation = (Relaxation){0};
}

size_t relaxation_bytes(const Relaxation *relaxation) {
    return sizeof *relaxation + (relaxation_multipliers(relaxation) + relaxation->site_count) * (sizeof(double) + 1);
}

void relaxation_renumber(Relaxation *relaxation, const uint32_t *old_ids, const CoreProblem *core) {
    for (uint32_t i = 0, old = 0; i < core->site_count; i++) {
        while (old_ids[old] != core->ids[i]) old++;
        assert(i <= old && old < relaxation->site_count);
        relaxation->fractions[i] = relaxation->fractions[old];
        relaxation->tight[i] = relaxation->tight[old];
    }
    relaxation->site_count = core->site_count;
}

void relaxation_clamp(Relaxation *relaxation, const CoreProblem *core) {
    assert(relaxation->customer_count == core->customer_count);
    for (uint32_t j = 0; j < core->customer_count; j++) {
        const double floor = core_least_cost(core, j), given = relaxation->multipliers[j];
        relaxation->multipliers[j] = given > floor ? MIN(given, core->fallback_costs[j]) : floor;
    }
}

double relaxation_cost(const Relaxation *relaxation, const CoreProblem *core) {
    long double cost = core->constant;
    for (uint32_t i = 0; core->opening_costs && i < core->free_count; i++)
        cost += relaxation->fractions[core->free[i]] * core->opening_costs[core->free[i]];
    for (uint32_t j = 0; j < core->customer_count; j++) {
        double lack = 1;
        for (size_t at = core->first[j]; at < core->first[j + 1] && lack > 0; at++) {
            const double fraction = relaxation->fractions[core->sites[at]];
            if (fraction <= 0) continue;
            const double taken = fraction > lack - INTEGRALITY_TOLERANCE ? lack : fraction;
            cost += taken * core->costs[at];
            lack -= taken;
        }
        cost += lack * core->fallback_costs[j];
    }
    return (double)cost;
}

uint32_t relaxation_count(const Relaxation *relaxation, const CoreProblem *core) {
    double total = 0;
    for (uint32_t i = 0; core->optional && i < core->free_count; i++) total += relaxation->fractions[core->free[i]];
    return MIN((uint32_t)MIN(MAX(round(total), core_least_open(core)), core->p), core->free_count);
}

uint32_t relaxation_round(const Relaxation *relaxation, const CoreProblem *core, uint32_t *sites) {
    Keyed *order = NEW(Keyed, core->free_count);
    for (uint32_t i = 0; i < core->free_count; i++)
        order[i] = (Keyed){1 - relaxation->fractions[core->free[i]], core->free[i]};
    sort_keyed(order, core->free_count);
    const uint32_t count = relaxation_count(relaxation, core);
    for (uint32_t i = 0; i < count; i++) sites[i] = order[i].item;
    release(order);
    return count;
}

void relaxation_offer(const Relaxation *relaxation, const CoreProblem *core, Incumbent *incumbent) {
    uint32_t *sites = NEW(uint32_t, core->site_count);
    const uint32_t count = core_complete(core, sites, relaxation_round(relaxation, core, sites));
    incumbent_offer(incumbent, sites, count);
    release(sites);
}
