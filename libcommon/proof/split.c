/* Reliability branching (Achterberg, Koch and Martin, "Branching rules revisited"): a split is judged by how far it
 * raises the bound on both sides, which is tried out at first and later foretold from experience. */
#include "libcommon/proof/split.h"

#include "libcommon/base/sort.h"

enum { MEMORY = 8 }; /* lessons */
static const double LEAST_SHARE = 0.01, LEAST_RISE = 1e-3;
/* A region reaches this far towards its customer's multiplier, and holds at most this much share. */
static const double REGION_REACH = 0.5, REGION_SHARE = 0.7;

static double moved_share(Split split, Side side) {
    return MAX(side == SIDE_OPEN ? 1 - split.share : split.share, LEAST_SHARE);
}

void ground_for(const Ground *ground, size_t count, Task *task, void *context) {
    if (ground->roomy)
        parallel_for(count, task, context);
    else
        for (size_t k = 0; k < count; k++) task(context, k, 0);
}

void learn_from(const Ground *ground, const Branch *branch, Yield *yield) {
    yield->work += branch->estimate.work;
    if (branch->split.site == NO_SITE) return;
    const double rise = MIN(branch->bound, ground->level) - branch->parent_bound;
    yield->lessons[yield->lesson_count++] =
        (Lesson){branch->split.site, branch->side, MAX(rise, 0) / moved_share(branch->split, branch->side)};
}

void experience_add(Experience *experience, Lesson lesson) {
    Experience *own = &experience[lesson.site];
    own->count[lesson.side]++;
    own->rise[lesson.side] += (lesson.rise - own->rise[lesson.side]) / MIN(own->count[lesson.side], MEMORY);
}

static double merit(const Ground *ground, const Branch *branch, double closed_rise, double open_rise) {
    const double least = LEAST_RISE * (ground->level - branch->bound);
    return MAX(closed_rise, least) * MAX(open_rise, least);
}

/* For each site, the customer that has it first in its list and is likely to be right beside it. */
static uint32_t *find_neighbours(const Core *core, const double *multipliers) {
    uint32_t *neighbours = NEW(uint32_t, core->site_count);
    double *nearness = NEW_ZEROED(double, core->site_count);
    for (uint32_t i = 0; i < core->site_count; i++) neighbours[i] = NO_NODE;
    for (uint32_t j = 0; j < core->customer_count; j++) {
        const size_t at = core->first[j];
        if (at == core->first[j + 1] || core->costs[at] >= multipliers[j]) continue;
        const double near = 1 - core->costs[at] / multipliers[j];
        if (near <= nearness[core->sites[at]]) continue;
        nearness[core->sites[at]] = near;
        neighbours[core->sites[at]] = j;
    }
    release(nearness);
    return neighbours;
}

/* Where many sites are nearly alike, closing one only moves its share next door; so the split takes in the sites
 * around it. The shares that ascent gives are too blurred to draw such a region by. */
static Split split_around(const Core *core, const Estimate *estimate, uint32_t site, uint32_t customer) {
    Split split = {site, {NO_NODE, 0}, estimate->shares[site]};
    if (customer == NO_NODE || !estimate->solved) return split;
    const size_t first = core->first[customer], end = core->first[customer + 1];
    const double reach = core->costs[first] + REGION_REACH * (estimate->multipliers[customer] - core->costs[first]);
    double share = 0;
    for (size_t at = first; at + 1 < end && core->costs[at] < reach; at++) {
        share += estimate->shares[core->sites[at]];
        if (share > MAX(estimate->shares[site], REGION_SHARE) + SHARE_TOLERANCE) break;
        if (at > first && core->costs[at + 1] > core->costs[at])
            split = (Split){site, {customer, core->costs[at]}, share};
    }
    return split;
}

/* Returns the splits worth a thought, those nearest to half and half first. There is always one. */
static Split *list_splits(const Core *core, const Estimate *estimate, uint32_t *count) {
    uint32_t *neighbours = find_neighbours(core, estimate->multipliers);
    Split *found = NEW(Split, core->free_count);
    Keyed *order = NEW(Keyed, core->free_count);
    uint32_t greatest = core->free[0];
    *count = 0;
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++) {
        if (estimate->shares[*site] > estimate->shares[greatest]) greatest = *site;
        if (!is_fraction(estimate->shares[*site]) || estimate->shares[*site] < LEAST_SHARE) continue;
        found[*count] = split_around(core, estimate, *site, neighbours[*site]);
        order[*count] = (Keyed){fabs(found[*count].share - 0.5), *count};
        ++*count;
    }
    sort_keyed(order, *count);
    Split *splits = NEW(Split, (size_t)*count + 1);
    for (uint32_t k = 0; k < *count; k++) splits[k] = found[order[k].item];
    if (!*count) splits[(*count)++] = split_around(core, estimate, greatest, NO_NODE);
    release(neighbours);
    release(found);
    release(order);
    return splits;
}

typedef struct {
    Split split;
    double merit;
    Branch *children[2]; /* where it was tried out */
} Option;

static void keep_better(Option *best, Option other) {
    const Option worse = other.merit > best->merit ? *best : other;
    if (other.merit > best->merit) *best = other;
    branch_free(worse.children[SIDE_CLOSED]);
    branch_free(worse.children[SIDE_OPEN]);
}

static Option foretell(const Ground *ground, const Branch *branch, Split split) {
    const double *rise = ground->experience[split.site].rise;
    return (Option){.split = split,
                    .merit = merit(ground, branch, rise[SIDE_CLOSED] * moved_share(split, SIDE_CLOSED),
                                   rise[SIDE_OPEN] * moved_share(split, SIDE_OPEN))};
}

typedef struct {
    const Ground *ground;
    const Core *core;
    Branch *children[2];
} Trial;

static void try_side(void *context, size_t side, uint32_t worker) {
    (void)worker;
    const Trial *trial = context;
    Core core;
    if (!core_clone(&core, trial->core)) return;
    branch_narrow(trial->children[side], &core, &core);
    branch_relax(trial->children[side], &core, trial->ground->level);
    core_close(&core);
}

/* A split that leaves only one side is the best there can be. */
static Option try_out(const Ground *ground, const Branch *branch, const Core *core, Split split, Yield *yield) {
    Trial trial = {
        ground, core, {branch_child(branch, core, split, SIDE_CLOSED), branch_child(branch, core, split, SIDE_OPEN)}};
    ground_for(ground, 2, try_side, &trial);
    double rises[2];
    for (Side side = SIDE_CLOSED; side <= SIDE_OPEN; side++) {
        const Branch *child = trial.children[side];
        learn_from(ground, child, yield);
        rises[side] = child->bound < ground->level ? child->bound - branch->bound : INFINITY;
    }
    return (Option){split,
                    merit(ground, branch, rises[SIDE_CLOSED], rises[SIDE_OPEN]),
                    {trial.children[SIDE_CLOSED], trial.children[SIDE_OPEN]}};
}

static bool is_known(const Ground *ground, uint32_t site) {
    const uint32_t *count = ground->experience[site].count;
    return count[SIDE_CLOSED] && count[SIDE_OPEN];
}

void split_branch(const Ground *ground, const Branch *branch, const Core *core, Yield *yield) {
    uint32_t count = 0, trials = 0;
    Split *splits = list_splits(core, &branch->estimate, &count);
    Option best = {.split = splits[0], .merit = -1};
    for (uint32_t k = 0; k < count && count > 1 && best.merit < INFINITY; k++) {
        if (is_known(ground, splits[k].site)) {
            keep_better(&best, foretell(ground, branch, splits[k]));
        } else if (trials++ < MOST_TRIALS && !run_must_stop(core->run)) {
            keep_better(&best, try_out(ground, branch, core, splits[k], yield));
        }
    }
    release(splits);
    for (Side side = SIDE_CLOSED; side <= SIDE_OPEN; side++) {
        Branch *child = best.children[side] ? best.children[side] : branch_child(branch, core, best.split, side);
        yield->children[side] = child->bound < ground->level ? child : NULL;
        if (!yield->children[side]) branch_free(child);
    }
}
