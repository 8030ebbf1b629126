/* Opens the sites of greatest fractional value, solves the relaxation again, and repeats. Sites that are opened
 * together are far enough apart to have no bearing on each other. */
#include "libcommon/proof/dive.h"

#include "libcommon/base/sort.h"
#include "libcommon/base/union_find.h"

/* One step opens about one in this many of the sites that are still to be placed. A larger number finds better choices,
 * and solves more linear programs. */
static const double UNDECIDED_PER_OPENED = 8;

/* Joins the fractional sites that have a customer in common. */
static uint32_t *join_fractions(const CoreProblem *core, const Relaxation *relaxation) {
    uint32_t *components = union_find_new(core->site_count);
    for (uint32_t j = 0; j < core->customer_count; j++) {
        uint32_t first = NO_SITE;
        for (size_t at = core->first[j]; at < core->first[j + 1] && core->costs[at] <= relaxation->multipliers[j];
             at++) {
            if (!is_fractional(relaxation->fractions[core->sites[at]])) continue;
            if (first == NO_SITE) first = core->sites[at];
            union_find_join(components, core->sites[at], first);
        }
    }
    return components;
}

/* In some of the components, opens the site of greatest fraction. False where no site is fractional. */
static bool open_some(const CoreProblem *core, const Relaxation *relaxation, uint8_t *states) {
    uint32_t *components = join_fractions(core, relaxation);
    Keyed *order = NEW(Keyed, core->free_count);
    uint32_t count = 0;
    double undecided = 0;
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++) {
        if (!is_fractional(relaxation->fractions[*site])) continue;
        order[count++] = (Keyed){1 - relaxation->fractions[*site], *site};
        undecided += relaxation->fractions[*site];
    }
    sort_keyed(order, count);
    bool *has_opened = NEW_ZEROED(bool, core->site_count);
    for (uint32_t k = 0, opened = 0; k < count && opened < undecided / UNDECIDED_PER_OPENED; k++) {
        const uint32_t component = union_find_root(components, order[k].item);
        if (has_opened[component]) continue;
        has_opened[component] = true;
        states[order[k].item] = SITE_OPEN;
        opened++;
    }
    RELEASE(has_opened, order, components);
    return count;
}

bool dive_from(Dive *dive, const CoreProblem *start, const Relaxation *relaxed) {
    CoreProblem *const core = &dive->core;
    Relaxation *const relaxation = &dive->relaxation;
    if (!core_clone(core, start)) return false;
    relaxation_clone(relaxation, relaxed);
    uint8_t *states = duplicate(core->states, core->site_count, sizeof *states);
    if (!relaxation->solved) solve_linear(core, relaxation, INFINITY);
    while (relaxation->solved && !core_is_trivial(core) && open_some(core, relaxation, states)) {
        core_narrow(core, core, states);
        if (!core_is_trivial(core)) solve_linear(core, relaxation, INFINITY);
    }
    release(states);
    return true;
}

void dive_close(Dive *dive) {
    relaxation_close(&dive->relaxation);
    core_close(&dive->core);
}
