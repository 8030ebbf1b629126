#include "libcommon/proof/core.h"

#include <assert.h>

enum { ENTRY_BYTES = sizeof(uint32_t) + sizeof(double) };

static bool allocate_arrays(CoreProblem *core, size_t entries) {
    if (!run_reserve(core->run, entries * ENTRY_BYTES)) {
        run_stop(core->run, STOP_MEMORY);
        return false;
    }
    core->room = entries;
    core->ids = NEW(uint32_t, core->site_count);
    core->states = NEW_ZEROED(uint8_t, core->site_count);
    core->free = NEW(uint32_t, core->site_count);
    core->first = NEW(size_t, (size_t)core->customer_count + 1);
    core->fallback_costs = NEW(double, core->customer_count);
    core->sites = NEW(uint32_t, entries);
    core->costs = NEW(double, entries);
    return true;
}

void core_close(CoreProblem *core) {
    RELEASE(core->ids, core->states, core->free, core->first, core->fallback_costs, core->truncated, core->sites,
            core->costs, core->opening_costs);
    if (core->room) run_unreserve(core->run, core->room * ENTRY_BYTES);
    *core = (CoreProblem){0};
}

bool core_make_room(CoreProblem *core, size_t customers, size_t entries) {
    const size_t room = MAX(core->room, core_entries(core) + entries);
    if (core->customer_count + customers >= NO_NODE || !run_reserve(core->run, (room - core->room) * ENTRY_BYTES))
        return false;
    core->room = room;
    RESIZE(core->first, core->customer_count + customers + 1);
    RESIZE(core->fallback_costs, core->customer_count + customers);
    RESIZE(core->sites, room);
    RESIZE(core->costs, room);
    return true;
}

void cut_pool_add(CutPool *pool, const uint32_t *members, uint32_t count) {
    assert(count % 2);
    const size_t start = pool->count ? pool->first[pool->count] : 0;
    RESERVE(pool->first, pool->first_room, (size_t)pool->count + 2);
    RESERVE(pool->members, pool->member_room, start + count);
    memcpy(pool->members + start, members, count * sizeof *members);
    pool->first[pool->count++] = start;
    pool->first[pool->count] = start + count;
}

uint32_t core_cut_sites(const CoreProblem *core, uint32_t cut, uint32_t *sites, uint32_t *coefficients) {
    const CutPool *pool = core->cuts;
    uint32_t count = 0;
    for (size_t k = pool->first[cut]; k < pool->first[cut + 1]; k++)
        for (size_t at = core->first[pool->members[k]]; at < core->first[pool->members[k] + 1]; at++)
            if (!coefficients[core->sites[at]]++) sites[count++] = core->sites[at];
    for (uint32_t i = 0; i < count; i++) coefficients[sites[i]] = (coefficients[sites[i]] + 1) / 2;
    return count;
}

static void copy_balls(CoreProblem *core, const Balls *balls, const uint32_t *numbers) {
    size_t size = 0;
    for (uint32_t j = 0; j < core->customer_count; j++) {
        const Ball *ball = &balls->of[j];
        core->first[j] = size;
        core->fallback_costs[j] = ball->beyond;
        for (uint32_t k = 0; k < ball->count; k++) {
            if (numbers[ball->sites[k]] == NO_SITE) continue;
            assert(!k || ball->costs[k - 1] <= ball->costs[k]);
            core->sites[size] = numbers[ball->sites[k]];
            core->costs[size++] = ball->costs[k];
        }
    }
    core->first[core->customer_count] = size;
}

bool core_open(CoreProblem *core, const Instance *instance, const Balls *balls, const uint8_t *states, double p,
               double ceiling) {
    *core = (CoreProblem){.run = instance->run,
                          .customer_count = instance->customer_count,
                          .p = p,
                          .optional = instance->optional,
                          .ceiling = ceiling};
    uint32_t *numbers = NEW(uint32_t, instance->site_count);
    for (uint32_t i = 0; i < instance->site_count; i++)
        numbers[i] = states[i] == SITE_CLOSED ? NO_SITE : core->site_count++;
    size_t entries = 0;
    for (const Ball *ball = balls->of; ball < balls->of + core->customer_count; ball++)
        for (uint32_t k = 0; k < ball->count; k++) entries += states[ball->sites[k]] != SITE_CLOSED;
    const bool fits = allocate_arrays(core, entries);
    if (fits) {
        uint8_t *kept = NEW(uint8_t, core->site_count);
        if (instance->opening_costs) core->opening_costs = NEW(double, core->site_count);
        for (uint32_t i = 0; i < instance->site_count; i++) {
            if (numbers[i] == NO_SITE) continue;
            core->ids[numbers[i]] = i;
            kept[numbers[i]] = states[i];
            if (instance->opening_costs) core->opening_costs[numbers[i]] = instance->opening_costs[i];
        }
        copy_balls(core, balls, numbers);
        core_narrow(core, core, kept);
        core->truncated = NEW(bool, core->customer_count);
        for (uint32_t j = 0; j < core->customer_count; j++)
            core->truncated[j] = core->fallback_costs[j] == balls->of[j].beyond && !ball_is_complete(balls, j);
        release(kept);
    }
    release(numbers);
    return fits;
}

bool core_clone(CoreProblem *core, const CoreProblem *original) {
    *core = (CoreProblem){.run = original->run,
                          .customer_count = original->customer_count,
                          .site_count = original->site_count,
                          .optional = original->optional,
                          .ceiling = original->ceiling,
                          .cuts = original->cuts};
    if (!allocate_arrays(core, core_entries(original))) return false;
    memcpy(core->ids, original->ids, core->site_count * sizeof *core->ids);
    if (original->opening_costs)
        core->opening_costs = duplicate(original->opening_costs, core->site_count, sizeof(double));
    core_narrow(core, original, original->states);
    return true;
}

static void decide_sites(CoreProblem *core, const CoreProblem *from, const uint8_t *states) {
    core->p = from->p;
    core->free_count = 0;
    long double constant = 0;
    for (uint32_t i = 0; i < from->site_count; i++) {
        assert(from->states[i] == SITE_FREE || states[i] == from->states[i]);
        core->p -= states[i] == SITE_OPEN && from->states[i] != SITE_OPEN;
        core->states[i] = states[i];
        if (states[i] == SITE_FREE) core->free[core->free_count++] = i;
        if (states[i] == SITE_OPEN) constant += core_opening_cost(core, i);
    }
    core->constant = (double)constant;
}

void core_narrow(CoreProblem *core, const CoreProblem *from, const uint8_t *states) {
    assert(core->site_count == from->site_count && core_entries(from) <= core->room);
    decide_sites(core, from, states);
    size_t size = 0;
    for (uint32_t j = 0; j < from->customer_count; j++) {
        const size_t start = size, end = from->first[j + 1];
        double fallback = from->fallback_costs[j];
        for (size_t at = from->first[j]; at < end && from->costs[at] < fallback; at++) {
            const uint32_t site = from->sites[at];
            const double cost = from->costs[at];
            if (states[site] == SITE_OPEN) fallback = cost;
            core->sites[size] = site;
            core->costs[size] = cost;
            size += states[site] == SITE_FREE;
        }
        while (size > start && core->costs[size - 1] >= fallback) size--;
        core->first[j] = start;
        core->fallback_costs[j] = fallback;
    }
    core->first[from->customer_count] = size;
}

void core_constrain(CoreProblem *core, uint32_t customer, double cost) {
    if (core->fallback_costs[customer] <= cost) return;
    core->fallback_costs[customer] = MAX(core->fallback_costs[customer], core->ceiling);
    for (size_t at = core->first[customer]; at < core->first[customer + 1]; at++)
        if (core->costs[at] > cost) core->costs[at] = core->fallback_costs[customer];
}

double core_cost(const CoreProblem *core, const uint32_t *sites, uint32_t count) {
    if (core->opening_costs && count < core_least_open(core)) return INFINITY;
    bool *chosen = NEW_ZEROED(bool, core->site_count);
    long double cost = core->constant;
    for (uint32_t i = 0; i < count; i++) {
        assert(core->states[sites[i]] == SITE_FREE && !chosen[sites[i]]);
        chosen[sites[i]] = true;
        cost += core_opening_cost(core, sites[i]);
    }
    for (uint32_t j = 0; j < core->customer_count; j++) {
        size_t at = core->first[j];
        while (at < core->first[j + 1] && !chosen[core->sites[at]]) at++;
        cost += at < core->first[j + 1] ? core->costs[at] : core->fallback_costs[j];
    }
    release(chosen);
    return (double)cost;
}

uint32_t core_complete(const CoreProblem *core, uint32_t *sites, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) sites[i] = core->ids[sites[i]];
    for (uint32_t i = 0; i < core->site_count; i++)
        if (core->states[i] == SITE_OPEN) sites[count++] = core->ids[i];
    return count;
}
