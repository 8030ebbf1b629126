#include "libcommon/proof/root.h"

#include "libcommon/base/tuning.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

/* The most steps of the ascent between growths of the balls. It is more than a subproblem gets, since every site that
 * the root fixes is gone from the whole tree. */
enum { ROOT_STEPS = 1000 };
/* Once the balls have grown, the ascent goes on only if it had just gained this part of the gap that remains. */
static const double LEAST_GAIN = 0.25;

bool root_open(RootRelaxation *root, const Instance *instance, Balls *balls, const double *multipliers,
               double ceiling) {
    *root = (RootRelaxation){.instance = instance,
                             .balls = balls,
                             .p = instance->p,
                             .ceiling = ceiling,
                             .states = NEW(uint8_t, instance->site_count)};
    memset(root->states, SITE_CLOSED, instance->site_count);
    for (uint32_t i = 0; i < balls->member_count; i++) root->states[balls->members[i]] = SITE_FREE;
    if (!core_open(&root->core, instance, balls, root->states, root->p, ceiling)) return false;
    relaxation_open(&root->relaxation, &root->core, multipliers);
    return !run_must_stop(instance->run);
}

void root_close(RootRelaxation *root) {
    if (root->balls == &root->narrowed) balls_close(&root->narrowed);
    release(root->states);
    core_close(&root->core);
    relaxation_close(&root->relaxation);
}

bool root_refresh(RootRelaxation *root) {
    if (run_must_stop(root->instance->run)) return false;
    uint32_t *old_ids = duplicate(root->core.ids, root->core.site_count, sizeof *old_ids);
    core_close(&root->core);
    const bool fits = core_open(&root->core, root->instance, root->balls, root->states, root->p, root->ceiling);
    if (fits) relaxation_renumber(&root->relaxation, old_ids, &root->core);
    release(old_ids);
    return fits;
}

bool root_narrow(RootRelaxation *root) {
    if (root->balls == &root->narrowed || root->core.site_count > root->balls->member_count / tuning.narrowing)
        return true;
    balls_open_within(&root->narrowed, root->balls, root->core.ids, root->core.site_count);
    root->balls = &root->narrowed;
    if (root->narrowed.out_of_memory) run_stop(root->core.run, STOP_MEMORY);
    return !root->narrowed.out_of_memory;
}

bool root_grow(RootRelaxation *root, const double *reaches) {
    return balls_grow_or_stop(root->balls, reaches) && root_refresh(root);
}

void root_set_p(RootRelaxation *root, double p) {
    assert(root->core.free_count == root->balls->member_count);
    root->core.p = root->p = p;
}

/* Whether the customer's ball is too small: its `beyond` holds the multiplier back, or the fractions in it sum to less
 * than 1. */
static bool ball_is_binding(const RootRelaxation *root, uint32_t customer) {
    const CoreProblem *core = &root->core;
    if (!core->truncated[customer]) return false;
    if (!root->relaxation.solved) return root->relaxation.multipliers[customer] >= core->fallback_costs[customer];
    double served = 0;
    for (size_t at = core->first[customer]; at < core->first[customer + 1]; at++)
        served += root->relaxation.fractions[core->sites[at]];
    return served < 1 - INTEGRALITY_TOLERANCE;
}

/* Grows the balls that are too small, and returns whether there were any. `grew` is false where that failed. */
static bool grow_binding_balls(RootRelaxation *root, bool *grew) {
    double *reaches = NEW(double, root->core.customer_count);
    bool binding = false;
    for (uint32_t j = 0; j < root->core.customer_count; j++) {
        reaches[j] = ball_is_binding(root, j) ? root->core.fallback_costs[j] : -1;
        binding |= reaches[j] >= 0;
    }
    *grew = !binding || root_grow(root, reaches);
    release(reaches);
    return binding;
}

bool root_ascend(RootRelaxation *root, double limit) {
    bool sound = true;
    for (bool again = !core_is_trivial(&root->core); again;) {
        const double before = root->relaxation.bound;
        core_ascend(&root->core, &root->relaxation, limit, ROOT_STEPS);
        const double gain = root->relaxation.bound - before, gap = limit - root->relaxation.bound;
        again = gap > 0 && grow_binding_balls(root, &sound) && sound && gain > LEAST_GAIN * gap;
    }
    return sound && !run_must_stop(root->instance->run);
}

bool root_solve(RootRelaxation *root, double limit) {
    bool sound = true;
    do solve_linear(&root->core, &root->relaxation, limit);
    while (root->relaxation.bound < limit && grow_binding_balls(root, &sound) && sound);
    return sound && !run_must_stop(root->instance->run);
}

double without_noise(double value) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.11e", value);
    return strtod(digits, NULL);
}

double root_value(const RootRelaxation *root) {
    const double bound = MAX(root->relaxation.bound, 0);
    if (!root->relaxation.solved || !root->instance->problem->whole_costs) return bound;
    return MIN(MAX(without_noise(relaxation_cost(&root->relaxation, &root->core)), bound), ceil(bound));
}

Customers root_fractions(const RootRelaxation *root) {
    const Instance *instance = root->instance;
    const NodeList fixed = instance->problem->fixed;
    const size_t room = (size_t)fixed.count + root->core.site_count;
    assert(root->core.free_count == root->core.site_count);
    Customers open = {NEW(Node, room), NEW(double, room), 0};
    for (; open.count < fixed.count; open.count++) {
        open.nodes[open.count] = fixed.nodes[open.count];
        open.weights[open.count] = 1;
    }
    double spare = core_least_open(&root->core);
    for (uint32_t i = 0; i < root->core.site_count; i++) spare -= root->relaxation.fractions[i];
    for (uint32_t i = 0; i < root->core.site_count; i++) {
        double fraction = root->relaxation.fractions[i];
        /* Where more sites would help nobody, the relaxation leaves some unused. */
        const double extra = spare > INTEGRALITY_TOLERANCE ? MIN(spare, 1 - fraction) : 0;
        spare -= extra;
        fraction += extra;
        if (fraction <= INTEGRALITY_TOLERANCE) continue;
        open.nodes[open.count] = instance->trips->sites->nodes[root->core.ids[i]];
        open.weights[open.count++] = is_fractional(fraction) ? round(fraction * 1e10) / 1e10 : 1;
    }
    RESIZE(open.nodes, open.count);
    RESIZE(open.weights, open.count);
    return open;
}
