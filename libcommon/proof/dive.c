/* Opens the sites of greatest fractional share, solves the relaxation again, and repeats. Sites that are opened
 * together are far enough apart to have no bearing on each other. */
#include "libcommon/proof/dive.h"

#include "libcommon/base/sort.h"
#include "libcommon/proof/linear.h"

/* One step opens at most one in this many of the sites that are still to be placed. */
enum { CAUTION = 8 };

static uint32_t group_of(uint32_t *groups, uint32_t site) {
    while (groups[site] != site) site = groups[site] = groups[groups[site]];
    return site;
}

/* Joins the fractional sites that have a customer in common. */
static uint32_t *group_fractions(const Core *core, const Estimate *estimate) {
    uint32_t *groups = NEW(uint32_t, core->site_count);
    for (uint32_t i = 0; i < core->site_count; i++) groups[i] = i;
    for (uint32_t j = 0; j < core->customer_count; j++) {
        uint32_t first = NO_SITE;
        for (size_t at = core->first[j]; at < core->first[j + 1] && core->costs[at] <= estimate->multipliers[j]; at++) {
            if (!is_fraction(estimate->shares[core->sites[at]])) continue;
            const uint32_t group = group_of(groups, core->sites[at]);
            if (first == NO_SITE) first = group;
            groups[group] = first;
        }
    }
    return groups;
}

/* Opens the greatest share of some of the groups. False where no share is a fraction. */
static bool open_some(const Core *core, const Estimate *estimate, uint8_t *states) {
    uint32_t *groups = group_fractions(core, estimate);
    Keyed *order = NEW(Keyed, core->free_count);
    uint32_t count = 0;
    double undecided = 0;
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++) {
        if (!is_fraction(estimate->shares[*site])) continue;
        order[count++] = (Keyed){1 - estimate->shares[*site], *site};
        undecided += estimate->shares[*site];
    }
    sort_keyed(order, count);
    bool *served = NEW_ZEROED(bool, core->site_count);
    for (uint32_t k = 0, opened = 0; k < count && opened < undecided / CAUTION; k++) {
        const uint32_t group = group_of(groups, order[k].item);
        if (served[group]) continue;
        served[group] = true;
        states[order[k].item] = SITE_OPEN;
        opened++;
    }
    release(served);
    release(order);
    release(groups);
    return count;
}

void dive(Core *core, Estimate *estimate) {
    uint8_t *states = duplicate(core->states, core->site_count, sizeof *states);
    if (!estimate->solved) solve_linear(core, estimate, INFINITY);
    while (estimate->solved && !core_is_plain(core) && open_some(core, estimate, states)) {
        core_narrow(core, core, states);
        if (!core_is_plain(core)) solve_linear(core, estimate, INFINITY);
    }
    release(states);
}
