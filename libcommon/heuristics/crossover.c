/* Partition crossover. Two good choices differ in small regions that do not touch. Join two sites when a customer uses
 * one in each choice and neither is in both: every component so formed can be taken from either choice, and each
 * customer still has one of its two sites. So the components' changes in cost add up to an upper bound, and a small
 * knapsack picks the components that save most while the number of sites stays p. Where p is free, every component
 * that saves is taken. */
#include "libcommon/heuristics/steps.h"

#include "libcommon/base/union_find.h"

/* How far the count of sites may stray from p as the knapsack goes through the components. More allows more
 * combinations, in proportionally more time. */
enum { MOST_IMBALANCE = 24 };
enum { BALANCES = 2 * MOST_IMBALANCE + 1 };
_Static_assert(BALANCES <= 64, "take_balanced() keeps a bit for each balance");

/* What taking a component from the other choice does. Components are sets in a union-find over the base's slots,
 * 0..p-1, and the other's, p..2p-1, and each is described at its root. */
typedef struct {
    int64_t added; /* to the number of sites */
    double change; /* in the cost, at most */
    bool taken;
} Component;

/* Whether the slot holds a site that the other choice lacks. */
static bool is_own(const Swaps *swaps, const Swaps *other, uint32_t slot) {
    const uint32_t site = slot < swaps->instance->p ? swaps->open_sites.choice[slot] : NO_SITE;
    return site != NO_SITE && !swaps_is_open(other, site);
}

/* The component of just this slot's site, which is added to the choice (1) or taken out of it (-1). */
static Component component_of(const Swaps *swaps, const Swaps *other, uint32_t slot, int sign) {
    if (!is_own(swaps, other, slot)) return (Component){0};
    return (Component){sign, sign * instance_opening_cost(swaps->instance, swaps->open_sites.choice[slot]), false};
}

static Component *form_components(const Swaps *base, const Swaps *other, uint32_t *parents) {
    const uint32_t p = base->instance->p;
    Component *components = NEW_ZEROED(Component, 2 * (size_t)p);
    for (uint32_t slot = 0; slot < p; slot++) {
        components[slot] = component_of(base, other, slot, -1);
        components[p + slot] = component_of(other, base, slot, 1);
    }
    for (uint32_t j = 0; j < base->instance->customer_count; j++) {
        const uint32_t from = base->nearest[j].slot[0], to = other->nearest[j].slot[0];
        const bool leaves = is_own(base, other, from), joins = is_own(other, base, to);
        if (!leaves && !joins) continue;
        const uint32_t root = union_find_root(parents, leaves ? from : p + to),
                       second = joins ? union_find_root(parents, p + to) : root;
        components[root].change += other->nearest[j].cost[0] - base->nearest[j].cost[0];
        if (second == root) continue;
        union_find_join(parents, second, root);
        components[root].added += components[second].added;
        components[root].change += components[second].change;
    }
    return components;
}

/* Marks as taken the cheapest set of the listed components that keeps the number of sites, and returns its change. A
 * balance is the number of sites added so far, plus MOST_IMBALANCE. */
static double take_balanced(Component *components, const uint32_t *listed, size_t count) {
    uint64_t *takes = NEW_ZEROED(uint64_t, count); /* a bit for each balance that is best reached with the component */
    double least[BALANCES], before[BALANCES];
    for (int64_t balance = 0; balance < BALANCES; balance++) least[balance] = balance == MOST_IMBALANCE ? 0 : INFINITY;
    for (size_t i = 0; i < count; i++) {
        const Component *component = &components[listed[i]];
        memcpy(before, least, sizeof least);
        for (int64_t balance = MAX(0, component->added); balance < MIN(BALANCES, BALANCES + component->added);
             balance++) {
            if (before[balance - component->added] + component->change >= least[balance]) continue;
            least[balance] = before[balance - component->added] + component->change;
            takes[i] |= (uint64_t)1 << balance;
        }
    }
    for (int64_t balance = MOST_IMBALANCE; count--;) {
        Component *const component = &components[listed[count]];
        component->taken = takes[count] >> balance & 1;
        if (component->taken) balance -= component->added;
    }
    release(takes);
    return least[MOST_IMBALANCE];
}

/* Marks as taken each of the listed components that saves, unless that leaves too many sites or too few. Returns the
 * change. */
static double take_saving(const Swaps *base, Component *components, const uint32_t *listed, size_t count) {
    double change = 0;
    int64_t open = base->open_count;
    for (size_t i = 0; i < count; i++) {
        Component *const component = &components[listed[i]];
        const int64_t after = open + component->added;
        component->taken =
            component->change < 0 && after >= instance_least_open(base->instance) && after <= base->instance->p;
        if (!component->taken) continue;
        open = after;
        change += component->change;
    }
    return change;
}

bool partition_crossover(const Swaps *base, const Swaps *other, uint32_t *choice) {
    const uint32_t p = base->instance->p;
    assert(base->instance == other->instance);
    uint32_t *parents = union_find_new(2 * (size_t)p);
    Component *components = form_components(base, other, parents);
    uint32_t *roots = NEW(uint32_t, 2 * (size_t)p);
    size_t count = 0;
    for (uint32_t slot = 0; slot < p; slot++) {
        if (parents[slot] == slot && is_own(base, other, slot)) roots[count++] = slot;
        if (parents[p + slot] == p + slot && is_own(other, base, slot)) roots[count++] = p + slot;
    }
    const bool saves = (base->instance->optional ? take_saving(base, components, roots, count)
                                                 : take_balanced(components, roots, count)) < 0;
    uint32_t filled = 0;
    for (uint32_t slot = 0; saves && slot < p; slot++) {
        if (base->open_sites.choice[slot] != NO_SITE && !components[union_find_root(parents, slot)].taken)
            choice[filled++] = base->open_sites.choice[slot];
        if (components[union_find_root(parents, p + slot)].taken) choice[filled++] = other->open_sites.choice[slot];
    }
    assert(!saves || (filled <= p && filled >= instance_least_open(base->instance)));
    if (saves) choice_truncate(base->instance, choice, filled);
    RELEASE(parents, roots, components);
    return saves;
}

void merge_choices(Swaps *best, const Swaps *other) {
    const bool other_leads = other->cost <= best->cost;
    uint32_t *choice = duplicate(other->open_sites.choice, best->instance->p, sizeof *choice);
    if (partition_crossover(other_leads ? other : best, other_leads ? best : other, choice) || other_leads) {
        swaps_set_choice(best, choice);
        swaps_descend(best);
    }
    release(choice);
}
