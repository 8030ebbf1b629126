/* The core is the sites that the relaxation has opened of late, filled up with those of most worth. Walkers each
 * round the relaxation's shares to a choice and anneal it over the core; the best choice then takes from each
 * whatever regions it serves better. The walkers are as many whatever the threads, and are merged in order. */
#include "libcommon/pmedian/core.h"

#include "libcommon/pmedian/methods.h"

enum { MOST_WALKERS = 4, WALKER_BYTES = 64 /* for each entry of the core's balls */ };

typedef struct {
    Balls balls;
    Swaps swaps;
    Random random;
} Walker;

typedef struct {
    const Lagrange *lagrange;
    Walker keeper; /* holds the best choice */
    Walker walkers[MOST_WALKERS];
    uint32_t walker_count;
    uint64_t trials;
} Core;

/* The caller releases the members. A site is left out if its worth alone shows that it cannot be in a better choice. */
static uint32_t *choose_members(const Solution *solution, const Lagrange *lagrange, uint32_t *count) {
    const Balls *balls = lagrange->balls;
    const uint32_t p = balls->instance->p;
    double least_chosen = INFINITY;
    for (uint32_t slot = 0; slot < p; slot++)
        least_chosen = MIN(least_chosen, lagrange->worths[lagrange->choice[slot]]);
    const double gap = solution->cost - lagrange->bound;
    Keyed *ranking = NEW(Keyed, balls->member_count);
    uint32_t ranked = 0;
    for (uint32_t i = 0; i < balls->member_count; i++) {
        const uint32_t site = balls->members[i];
        const double shortfall = least_chosen - lagrange->worths[site], share = lagrange->shares[site];
        if (shortfall <= gap) ranking[ranked++] = (Keyed){share > 0.002 ? -share : MAX(shortfall, 0), site};
    }
    sort_keyed(ranking, ranked);
    const uint32_t taken = (uint32_t)MIN(ranked, 5 * p + 100);
    uint32_t *members = NEW(uint32_t, taken + 2 * (size_t)p);
    copy_choice(balls->instance, members, solution->choice);
    copy_choice(balls->instance, members + p, lagrange->choice);
    for (uint32_t i = 0; i < taken; i++) members[2 * p + i] = ranking[i].item;
    release(ranking);
    *count = sort_distinct(members, taken + 2 * p);
    return members;
}

static void open_walker(Walker *walker, const Balls *whole, const uint32_t *members, uint32_t count) {
    balls_within(&walker->balls, whole, members, count);
    swaps_open(&walker->swaps, whole->instance, &walker->balls);
}

static void close_walker(Walker *walker) {
    if (walker->balls.starved) run_stop(walker->balls.instance->run, STOP_MEMORY);
    swaps_close(&walker->swaps);
    balls_close(&walker->balls);
}

/* Walks along the members, which lie in order of place, and opens one for each whole share passed. */
static void round_shares(Walker *walker, const double *shares) {
    const Balls *balls = &walker->balls;
    Keyed *ranking = NEW(Keyed, balls->member_count);
    for (uint32_t i = 0; i < balls->member_count; i++)
        ranking[i] = (Keyed){0.3 * random_unit(&walker->random) - shares[balls->members[i]], balls->members[i]};
    sort_keyed(ranking, balls->member_count);
    uint32_t *choice = NEW(uint32_t, balls->instance->p);
    for (uint32_t slot = 0; slot < balls->instance->p; slot++) choice[slot] = ranking[slot].item;
    swaps_place(&walker->swaps, choice);
    release(choice);
    release(ranking);
}

static void walk(void *context, size_t index, uint32_t worker) {
    (void)worker;
    Core *const core = context;
    Walker *const walker = &core->walkers[index];
    round_shares(walker, core->lagrange->shares);
    if (core->trials) {
        anneal(&walker->swaps, &walker->random, core->trials, 0.5 * exp2(2 * (random_unit(&walker->random) - 0.5)));
    } else {
        swaps_descend(&walker->swaps);
    }
}

static void merge(Swaps *keeper, const Swaps *walker, Solution *solution, uint32_t *scratch) {
    const bool walker_leads = walker->cost <= keeper->cost;
    if (!blend_choices(walker_leads ? walker : keeper, walker_leads ? keeper : walker, scratch)) {
        if (!walker_leads) return;
        copy_choice(keeper->instance, scratch, walker->seating.choice);
    }
    swaps_place(keeper, scratch);
    swaps_descend(keeper);
    if (keeper->cost > solution->cost) return;
    solution->cost = keeper->cost;
    copy_choice(keeper->instance, solution->choice, keeper->seating.choice);
}

static void open_core(Core *core, const Solution *solution, CorePlan plan) {
    const Instance *instance = core->lagrange->balls->instance;
    uint32_t count = 0;
    uint32_t *members = choose_members(solution, core->lagrange, &count);
    open_walker(&core->keeper, core->lagrange->balls, members, count);
    swaps_place(&core->keeper.swaps, solution->choice);
    const size_t fitting = run_memory_left(instance->run) / WALKER_BYTES / (core->keeper.balls.entries + 1);
    core->walker_count = (uint32_t)MAX(1, MIN(fitting, plan.sweeps > 0 ? MOST_WALKERS : 2));
    for (uint32_t i = 0; i < core->walker_count; i++) {
        open_walker(&core->walkers[i], &core->keeper.balls, members, count);
        core->walkers[i].random = random_stream(instance->run->limits.seed, (plan.stream + 1) * MOST_WALKERS + i);
    }
    const double affordable = plan.work / core->walker_count / (double)(core->keeper.balls.entries + 1);
    core->trials = (uint64_t)(MIN(plan.sweeps, affordable) * count);
    release(members);
}

double search_core(Solution *solution, const Lagrange *lagrange, CorePlan plan) {
    const Instance *instance = lagrange->balls->instance;
    Core core = {.lagrange = lagrange};
    open_core(&core, solution, plan);
    uint32_t *scratch = NEW(uint32_t, instance->p);
    double work = (double)lagrange->balls->entries;
    for (uint32_t round = 0; round < plan.rounds && (!round || work < plan.work); round++) {
        if (lagrange->bound >= problem_proof_level(instance->problem, solution->cost) || run_must_stop(instance->run))
            break;
        parallel_for(core.walker_count, walk, &core);
        for (uint32_t i = 0; i < core.walker_count; i++) {
            merge(&core.keeper.swaps, &core.walkers[i].swaps, solution, scratch);
            work += (double)(core.walkers[i].swaps.work +
                             core.trials * core.keeper.balls.entries / core.keeper.balls.member_count);
            core.walkers[i].swaps.work = 0;
        }
    }
    release(scratch);
    for (uint32_t i = 0; i < core.walker_count; i++) close_walker(&core.walkers[i]);
    close_walker(&core.keeper);
    return work;
}
