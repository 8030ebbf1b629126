#include "libcommon/proof/subproblem.h"

#include <assert.h>

/* The most steps of the ascent for one subproblem. More give a smaller tree of slower subproblems. */
enum { MOST_STEPS = 300 };

static Subproblem *subproblem_new(const uint8_t *states, const Relaxation *relaxation) {
    Subproblem *subproblem = NEW_ZEROED(Subproblem, 1);
    subproblem->states = duplicate(states, relaxation->site_count, sizeof *states);
    relaxation_clone(&subproblem->relaxation, relaxation);
    return subproblem;
}

Subproblem *subproblem_root(const CoreProblem *core, const Relaxation *relaxation, bool linear) {
    Subproblem *root = subproblem_new(core->states, relaxation);
    root->branching.site = NO_SITE;
    root->linear = linear;
    return root;
}

Subproblem *subproblem_child(const Subproblem *parent, const CoreProblem *core, Branching branching, BranchSide side) {
    assert(core->states[branching.site] == SITE_FREE && parent->states[branching.site] == SITE_FREE);
    Subproblem *child = subproblem_new(parent->states, &parent->relaxation);
    child->constraints = NEW(BranchingConstraint, (size_t)parent->constraint_count + 1);
    for (uint32_t i = 0; i < parent->constraint_count; i++)
        child->constraints[child->constraint_count++] = parent->constraints[i];
    child->bound = child->parent_bound = parent->bound;
    child->branching = branching;
    child->side = side;
    child->linear = parent->linear;
    const BranchingConstraint constraint = branching.constraint;
    if (constraint.customer == NO_NODE) {
        child->states[branching.site] = side == SIDE_OPEN ? SITE_OPEN : SITE_CLOSED;
    } else if (side == SIDE_OPEN) {
        child->constraints[child->constraint_count++] = constraint;
    } else {
        for (size_t at = core->first[constraint.customer]; at < core->first[constraint.customer + 1]; at++)
            if (core->costs[at] <= constraint.cost) child->states[core->sites[at]] = SITE_CLOSED;
    }
    return child;
}

void subproblem_free(Subproblem *subproblem) {
    if (!subproblem) return;
    RELEASE(subproblem->states, subproblem->constraints);
    relaxation_close(&subproblem->relaxation);
    release(subproblem);
}

size_t subproblem_bytes(const Subproblem *subproblem) {
    return sizeof *subproblem + subproblem->relaxation.site_count +
           subproblem->constraint_count * sizeof(BranchingConstraint) + relaxation_bytes(&subproblem->relaxation);
}

void subproblem_narrow(const Subproblem *subproblem, CoreProblem *core, const CoreProblem *from) {
    core_narrow(core, from, subproblem->states);
    for (uint32_t i = 0; i < subproblem->constraint_count; i++)
        core_constrain(core, subproblem->constraints[i].customer, subproblem->constraints[i].cost);
    if (subproblem->constraint_count) core_narrow(core, core, subproblem->states);
}

void subproblem_relax(Subproblem *subproblem, const CoreProblem *core, double limit) {
    assert(subproblem->relaxation.site_count == core->site_count);
    subproblem->relaxed = true;
    if (core_is_trivial(core)) {
        subproblem->bound = MAX(subproblem->bound, core_cost(core, core->free, core->p < 1 ? 0 : core->free_count));
        return;
    }
    if (subproblem->linear)
        solve_linear(core, &subproblem->relaxation, limit);
    else
        core_ascend(core, &subproblem->relaxation, limit, MOST_STEPS);
    subproblem->bound = MAX(subproblem->bound, subproblem->relaxation.bound);
}
