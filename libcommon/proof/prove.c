/* Bounding and reduced-cost fixing take turns for as long as they shrink the core; branching deals with the rest. The
 * ascent comes first because it is cheap, so that Clp meets a small core and nearly optimal multipliers. */
#include "libcommon/proof/prove.h"

#include "libcommon/base/tuning.h"
#include "libcommon/proof/reduced_costs.h"
#include "libcommon/proof/root.h"
#include "libcommon/proof/tree.h"

/* The ascent is run again for as long as it fixes more than one in this many of the free sites. */
enum { SITES_PER_FIXED = 8 };
/* At first the balls let a multiplier rise by this part of itself in the tree. More makes larger subproblems, and less
 * makes it likelier that the search must start again, with twice as much. */
static const double FIRST_STRETCH = 0.5;

/* Ascent is much cheaper than linear programs where a few sites serve many, and good enough where the gap is wide. */
static bool suits_ascent(const RootRelaxation *root, const Incumbent *incumbent) {
    const CoreProblem *core = &root->core;
    const double p = core->optional ? relaxation_count(&root->relaxation, core) : core->p;
    return p <= tuning.ascent_sites && core->customer_count >= tuning.ascent_customers * p &&
           incumbent->bound < incumbent->limit * (1 - tuning.ascent_gap);
}

/* Fixes sites by the root's multipliers. False where there is nothing more to do. */
static bool shrink(RootRelaxation *root, Incumbent *incumbent) {
    CoreProblem *core = &root->core;
    if (core_is_trivial(core)) return true;
    relaxation_clamp(&root->relaxation, core);
    ReducedCosts reduced;
    reduced_costs_open(&reduced, core, root->relaxation.multipliers);
    incumbent_raise_bound(incumbent, "bounding", reduced.bound.value);
    const bool unproven = !incumbent_is_proven(incumbent);
    const uint32_t fixed = unproven ? reduced_costs_fix(&reduced, core, incumbent->limit, core->states) : 0;
    reduced_costs_close(&reduced);
    for (uint32_t i = 0; i < core->site_count; i++) root->states[core->ids[i]] = core->states[i];
    root->ceiling = incumbent->cost;
    if (!unproven || (fixed && !(root_refresh(root) && root_narrow(root)))) return false;
    if (incumbent->balls != root->balls) incumbent_use_balls(incumbent, root->balls);
    return true;
}

static bool bound_and_shrink(RootRelaxation *root, Incumbent *incumbent, bool linear) {
    for (uint32_t before = UINT32_MAX;
         root->core.free_count < before - before / SITES_PER_FIXED && !core_is_trivial(&root->core);) {
        before = root->core.free_count;
        const bool sound = linear ? root_solve(root, incumbent->limit) : root_ascend(root, incumbent->limit);
        incumbent_raise_bound(incumbent, "bounding", root->relaxation.bound);
        if (!sound || incumbent_is_proven(incumbent)) return false;
        relaxation_offer(&root->relaxation, &root->core, incumbent);
        if (!shrink(root, incumbent)) return false;
        if (linear) break;
    }
    return true;
}

/* Grows the balls so that each multiplier can rise in the subproblems, by up to `stretch` times itself, and drops the
 * entries that no choice below the objective limit uses. */
static bool prepare_tree(RootRelaxation *root, const Incumbent *incumbent, double stretch) {
    CoreProblem *core = &root->core;
    const double gap = incumbent->limit - root->relaxation.bound;
    double *reaches = NEW(double, core->customer_count);
    for (uint32_t j = 0; j < core->customer_count; j++) {
        const double multiplier = root->relaxation.multipliers[j];
        reaches[j] = core->truncated[j] ? multiplier + MIN(gap, stretch * multiplier) : -1;
    }
    const bool grew = root_grow(root, reaches);
    release(reaches);
    if (!grew || core_is_trivial(core)) return grew;
    relaxation_clamp(&root->relaxation, core);
    ReducedCosts reduced;
    reduced_costs_open(&reduced, core, root->relaxation.multipliers);
    if (reduced.bound.value < incumbent->limit)
        reduced_costs_prune(&reduced, core, root->relaxation.multipliers, incumbent->limit);
    reduced_costs_close(&reduced);
    return true;
}

void prove_incumbent(Incumbent *incumbent, const double *multipliers, double work) {
    if (incumbent_is_proven(incumbent) || run_must_stop(incumbent->instance->run)) return;
    Balls *const whole = incumbent->balls;
    if (!whole->entries && !balls_grow_or_stop(whole, multipliers)) return;
    RootRelaxation root;
    bool going = root_open(&root, incumbent->instance, whole, multipliers, incumbent->cost) &&
                 shrink(&root, incumbent) && bound_and_shrink(&root, incumbent, false);
    const bool linear = going && !suits_ascent(&root, incumbent);
    going = going && (!linear || bound_and_shrink(&root, incumbent, true));
    for (double stretch = FIRST_STRETCH; going; stretch *= 2)
        going = prepare_tree(&root, incumbent, stretch) &&
                search_tree(&root.core, &root.relaxation, linear, incumbent, work);
    incumbent_use_balls(incumbent, whole);
    root_close(&root);
}
