/* Reliability branching (Achterberg, Koch and Martin, "Branching rules revisited"). A candidate is scored by the
 * product of the rises in the bound on its two sides. Those are measured by strong branching at first, and later
 * predicted from pseudocosts. */
#include "libcommon/proof/branching.h"

#include "libcommon/base/sort.h"

#include <assert.h>

/* A pseudocost averages about this many of its latest samples. Fewer adapt faster, but are noisier. */
enum { SAMPLES_AVERAGED = 8 };
/* A site with a smaller fraction is no candidate, and no branching counts as moving less, which would inflate its
 * pseudocost. */
static const double LEAST_FRACTION = 0.01;
/* In a score, each side's rise counts as at least this part of the gap, so that a 0 does not hide the other side. */
static const double LEAST_RISE = 1e-3;
/* A branching constraint's cost is at most this far from the customer's least cost toward its multiplier. */
static const double CONSTRAINT_REACH = 0.5;
/* The sites that satisfy a branching constraint have fractions that sum to at most this, or to the first site's own, so
 * that the open side changes the relaxation too. */
static const double CONSTRAINT_FRACTION = 0.7;

static double moved_fraction(Branching branching, BranchSide side) {
    return MAX(side == SIDE_OPEN ? 1 - branching.fraction : branching.fraction, LEAST_FRACTION);
}

void run_round_tasks(const RoundContext *shared, size_t count, Task *task, void *context) {
    if (shared->has_ample_memory)
        parallel_for(count, task, context);
    else
        for (size_t k = 0; k < count; k++) task(context, k, 0);
}

void record_relaxation(const RoundContext *shared, const Subproblem *subproblem, SubproblemOutcome *outcome) {
    outcome->work += subproblem->relaxation.work;
    if (subproblem->branching.site == NO_SITE) return;
    const double rise = MIN(subproblem->bound, shared->limit) - subproblem->parent_bound;
    assert(outcome->sample_count < COUNT_OF(outcome->samples));
    outcome->samples[outcome->sample_count++] =
        (PseudocostSample){subproblem->branching.site, subproblem->side,
                           MAX(rise, 0) / moved_fraction(subproblem->branching, subproblem->side)};
}

void pseudocost_add(Pseudocost *pseudocosts, PseudocostSample sample) {
    Pseudocost *own = &pseudocosts[sample.site];
    own->count[sample.side]++;
    own->rise[sample.side] += (sample.rise - own->rise[sample.side]) / MIN(own->count[sample.side], SAMPLES_AVERAGED);
}

static double score(const RoundContext *shared, const Subproblem *subproblem, double closed_rise, double open_rise) {
    const double least = LEAST_RISE * (shared->limit - subproblem->bound);
    return MAX(closed_rise, least) * MAX(open_rise, least);
}

/* For each site, the customer that has it first in its list and is likely to be right beside it. */
static uint32_t *find_neighbours(const CoreProblem *core, const double *multipliers) {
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

/* Where many sites are nearly alike, closing one only moves its fraction next door. So the branching takes in the sites
 * around it, by a constraint on a customer beside it. That needs a solved relaxation: the ascent's fractions are too
 * blurred. */
static Branching branching_around(const CoreProblem *core, const Relaxation *relaxation, uint32_t site,
                                  uint32_t customer) {
    Branching branching = {site, {NO_NODE, 0}, relaxation->fractions[site]};
    if (customer == NO_NODE || !relaxation->solved) return branching;
    const size_t first = core->first[customer], end = core->first[customer + 1];
    const double reach =
        core->costs[first] + CONSTRAINT_REACH * (relaxation->multipliers[customer] - core->costs[first]);
    double fraction = 0;
    for (size_t at = first; at + 1 < end && core->costs[at] < reach; at++) {
        fraction += relaxation->fractions[core->sites[at]];
        if (fraction > MAX(relaxation->fractions[site], CONSTRAINT_FRACTION) + INTEGRALITY_TOLERANCE) break;
        if (at > first && core->costs[at + 1] > core->costs[at])
            branching = (Branching){site, {customer, core->costs[at]}, fraction};
    }
    return branching;
}

/* Returns the candidates, those whose fraction is nearest to a half first. There is always one. */
static Branching *list_branchings(const CoreProblem *core, const Relaxation *relaxation, uint32_t *count) {
    uint32_t *neighbours = find_neighbours(core, relaxation->multipliers);
    Branching *found = NEW(Branching, core->free_count);
    Keyed *order = NEW(Keyed, core->free_count);
    uint32_t greatest = core->free[0];
    *count = 0;
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++) {
        if (relaxation->fractions[*site] > relaxation->fractions[greatest]) greatest = *site;
        if (!is_fractional(relaxation->fractions[*site]) || relaxation->fractions[*site] < LEAST_FRACTION) continue;
        found[*count] = branching_around(core, relaxation, *site, neighbours[*site]);
        order[*count] = (Keyed){fabs(found[*count].fraction - 0.5), *count};
        ++*count;
    }
    sort_keyed(order, *count);
    Branching *candidates = NEW(Branching, (size_t)*count + 1);
    for (uint32_t k = 0; k < *count; k++) candidates[k] = found[order[k].item];
    if (!*count) candidates[(*count)++] = branching_around(core, relaxation, greatest, NO_NODE);
    RELEASE(neighbours, found, order);
    return candidates;
}

typedef struct {
    Branching branching;
    double score;
    Subproblem *children[2]; /* set only by strong branching */
} ScoredBranching;

static void keep_better(ScoredBranching *best, ScoredBranching other) {
    const ScoredBranching worse = other.score > best->score ? *best : other;
    if (other.score > best->score) *best = other;
    subproblem_free(worse.children[SIDE_CLOSED]);
    subproblem_free(worse.children[SIDE_OPEN]);
}

static ScoredBranching score_by_pseudocost(const RoundContext *shared, const Subproblem *subproblem,
                                           Branching branching) {
    const double *rise = shared->pseudocosts[branching.site].rise;
    return (ScoredBranching){.branching = branching,
                             .score =
                                 score(shared, subproblem, rise[SIDE_CLOSED] * moved_fraction(branching, SIDE_CLOSED),
                                       rise[SIDE_OPEN] * moved_fraction(branching, SIDE_OPEN))};
}

typedef struct {
    const RoundContext *shared;
    const CoreProblem *core;
    Subproblem *children[2];
} StrongBranching;

static void relax_child(void *context, size_t side, uint32_t worker) {
    (void)worker;
    const StrongBranching *trial = context;
    CoreProblem core;
    if (!core_clone(&core, trial->core)) return;
    subproblem_narrow(trial->children[side], &core, &core);
    subproblem_relax(trial->children[side], &core, trial->shared->limit);
    core_close(&core);
}

/* Relaxes both children. A branching that leaves only one of them below the objective limit scores highest. */
static ScoredBranching score_by_strong_branching(const RoundContext *shared, const Subproblem *subproblem,
                                                 const CoreProblem *core, Branching branching,
                                                 SubproblemOutcome *outcome) {
    StrongBranching trial = {shared,
                             core,
                             {subproblem_child(subproblem, core, branching, SIDE_CLOSED),
                              subproblem_child(subproblem, core, branching, SIDE_OPEN)}};
    run_round_tasks(shared, 2, relax_child, &trial);
    double rises[2];
    for (BranchSide side = SIDE_CLOSED; side <= SIDE_OPEN; side++) {
        const Subproblem *child = trial.children[side];
        record_relaxation(shared, child, outcome);
        rises[side] = child->bound < shared->limit ? child->bound - subproblem->bound : INFINITY;
    }
    return (ScoredBranching){branching,
                             score(shared, subproblem, rises[SIDE_CLOSED], rises[SIDE_OPEN]),
                             {trial.children[SIDE_CLOSED], trial.children[SIDE_OPEN]}};
}

static bool is_reliable(const RoundContext *shared, uint32_t site) {
    const uint32_t *count = shared->pseudocosts[site].count;
    return count[SIDE_CLOSED] && count[SIDE_OPEN];
}

void branch_on_best(const RoundContext *shared, const Subproblem *subproblem, const CoreProblem *core,
                    SubproblemOutcome *outcome) {
    assert(subproblem->relaxed && !core_is_trivial(core));
    uint32_t count = 0, trials = 0;
    Branching *candidates = list_branchings(core, &subproblem->relaxation, &count);
    ScoredBranching best = {.branching = candidates[0], .score = -1};
    for (uint32_t k = 0; k < count && count > 1 && best.score < INFINITY; k++) {
        if (is_reliable(shared, candidates[k].site)) {
            keep_better(&best, score_by_pseudocost(shared, subproblem, candidates[k]));
        } else if (trials++ < MOST_STRONG_BRANCHINGS && !run_must_stop(core->run)) {
            keep_better(&best, score_by_strong_branching(shared, subproblem, core, candidates[k], outcome));
        }
    }
    release(candidates);
    for (BranchSide side = SIDE_CLOSED; side <= SIDE_OPEN; side++) {
        Subproblem *child =
            best.children[side] ? best.children[side] : subproblem_child(subproblem, core, best.branching, side);
        outcome->children[side] = child->bound < shared->limit ? child : NULL;
        if (!outcome->children[side]) subproblem_free(child);
    }
}
