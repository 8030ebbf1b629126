#include "libcommon/proof/branch.h"

#include "libcommon/proof/ascent.h"
#include "libcommon/proof/linear.h"

enum { MOST_STEPS = 300 };

static Branch *branch_new(const uint8_t *states, const Estimate *estimate) {
    Branch *branch = NEW_ZEROED(Branch, 1);
    branch->states = duplicate(states, estimate->site_count, sizeof *states);
    estimate_clone(&branch->estimate, estimate);
    return branch;
}

Branch *branch_root(const Core *core, const Estimate *estimate, bool linear) {
    Branch *root = branch_new(core->states, estimate);
    root->split.site = NO_SITE;
    root->linear = linear;
    return root;
}

Branch *branch_child(const Branch *parent, const Core *core, Split split, Side side) {
    Branch *child = branch_new(parent->states, &parent->estimate);
    child->promises = NEW(Promise, (size_t)parent->promise_count + 1);
    for (uint32_t i = 0; i < parent->promise_count; i++) child->promises[child->promise_count++] = parent->promises[i];
    child->bound = child->parent_bound = parent->bound;
    child->split = split;
    child->side = side;
    child->linear = parent->linear;
    const Promise promise = split.promise;
    if (promise.customer == NO_NODE) {
        child->states[split.site] = side == SIDE_OPEN ? SITE_OPEN : SITE_CLOSED;
    } else if (side == SIDE_OPEN) {
        child->promises[child->promise_count++] = promise;
    } else {
        for (size_t at = core->first[promise.customer]; at < core->first[promise.customer + 1]; at++)
            if (core->costs[at] <= promise.cost) child->states[core->sites[at]] = SITE_CLOSED;
    }
    return child;
}

void branch_free(Branch *branch) {
    if (!branch) return;
    release(branch->states);
    release(branch->promises);
    estimate_close(&branch->estimate);
    release(branch);
}

size_t branch_bytes(const Branch *branch) {
    return sizeof *branch + branch->estimate.site_count + branch->promise_count * sizeof(Promise) +
           estimate_bytes(&branch->estimate);
}

void branch_narrow(const Branch *branch, Core *core, const Core *from) {
    core_narrow(core, from, branch->states);
    for (uint32_t i = 0; i < branch->promise_count; i++)
        core_promise(core, branch->promises[i].customer, branch->promises[i].cost);
    if (branch->promise_count) core_narrow(core, core, branch->states);
}

void branch_relax(Branch *branch, const Core *core, double level) {
    branch->relaxed = true;
    if (core_is_plain(core)) {
        branch->bound = MAX(branch->bound, core_cost(core, core->free, core->p < 1 ? 0 : core->free_count));
        return;
    }
    if (branch->linear)
        solve_linear(core, &branch->estimate, level);
    else
        ascend(core, &branch->estimate, level, MOST_STEPS);
    branch->bound = MAX(branch->bound, branch->estimate.bound);
}
