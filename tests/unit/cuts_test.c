/* Cuts on small cores of whole costs, against every choice. A choice must cost the same after each round, and no
 * multipliers, Clp's or random ones, may bound it above that cost or fix a site against it. */
#include "libcommon/proof/cuts.h"
#include "libcommon/proof/reduced_costs.h"
#include "tests/unit/check.h"

enum { SITES = 10, CUSTOMERS = 24, MOST_LISTED = 4, CHOICES = 1 << SITES, ROUNDS = 4 };

static uint32_t raised_bounds, raised_with_costs;

/* Short lists in no geometric order are full of odd cycles. */
static void random_core(Random *random, CoreProblem *core, Run *run) {
    *core = (CoreProblem){.run = run, .site_count = SITES, .p = 2 + (double)random_below(random, 4), .ceiling = 1e6};
    core->first = NEW_ZEROED(size_t, 1);
    CHECK(core_make_room(core, CUSTOMERS, (size_t)CUSTOMERS * MOST_LISTED), "no memory");
    core->ids = NEW_ZEROED(uint32_t, SITES);
    core->free = NEW(uint32_t, SITES);
    core->states = NEW_ZEROED(uint8_t, SITES);
    if (chance(random, 0.4)) {
        core->opening_costs = NEW(double, SITES);
        for (uint32_t i = 0; i < SITES; i++) core->opening_costs[i] = 5 + random_unit(random) * 10;
        if (chance(random, 0.5)) core->optional = (uint32_t)(core->p = SITES) - 1;
    }
    size_t at = 0;
    while (core->customer_count < CUSTOMERS) {
        double cost = chance(random, 0.1) ? 0.1 : 0;
        for (uint32_t k = 0, used = 0; k < MOST_LISTED && (k < 2 || chance(random, 0.4)); k++) {
            const uint32_t site = (uint32_t)random_below(random, SITES);
            if (used >> site & 1) continue;
            used |= 1U << site;
            core->sites[at] = site;
            core->costs[at++] = cost += (double)random_below(random, 3);
        }
        core->fallback_costs[core->customer_count++] = cost + 1 + (double)random_below(random, 12);
        core->first[core->customer_count] = at;
    }
    core_narrow(core, core, core->states);
}

/* INFINITY where the choice goes against a state, or has the wrong number of sites. */
static double cost_of(const CoreProblem *core, const uint8_t *states, uint32_t mask) {
    uint32_t sites[SITES], count = 0;
    for (uint32_t i = 0; i < SITES; i++) {
        const bool chosen = mask >> i & 1;
        if (states[i] == (chosen ? SITE_CLOSED : SITE_OPEN)) return INFINITY;
        if (chosen && core->states[i] == SITE_FREE) sites[count++] = i;
    }
    return count > core->p || count < core_least_open(core) ? INFINITY : core_cost(core, sites, count);
}

static void check_multipliers(const CoreProblem *core, const double *multipliers, const double *costs) {
    double least = INFINITY;
    for (uint32_t mask = 0; mask < CHOICES; mask++) {
        const double cost = cost_of(core, core->states, mask);
        if (isinf(cost)) continue;
        CHECK(fabs(cost - costs[mask]) < 1e-12, "a choice costs %.17g, not %.17g", cost, costs[mask]);
        least = MIN(least, cost);
    }
    ReducedCosts reduced;
    reduced_costs_open(&reduced, core, multipliers);
    CHECK(reduced.bound.value <= least, "bound %.17g, optimum %.17g", reduced.bound.value, least);
    uint8_t states[SITES];
    memcpy(states, core->states, SITES);
    reduced_costs_fix(&reduced, core, least + 1, states);
    for (uint32_t mask = 0; mask < CHOICES; mask++)
        if (costs[mask] < least + 1 && !isinf(cost_of(core, core->states, mask)))
            CHECK(!isinf(cost_of(core, states, mask)), "fixing lost a choice of cost %.17g", costs[mask]);
    reduced_costs_close(&reduced);
}

/* As in a subproblem: one site is decided, and the cuts stay. */
static void check_narrowed(Random *random, const CutCore *cut, const double *costs) {
    CoreProblem core;
    Relaxation relaxation;
    CHECK(core_clone(&core, &cut->core), "no memory");
    relaxation_clone(&relaxation, &cut->relaxation);
    uint8_t states[SITES] = {0};
    states[random_below(random, SITES)] = chance(random, 0.5) ? SITE_OPEN : SITE_CLOSED;
    core_narrow(&core, &core, states);
    solve_linear(&core, &relaxation, INFINITY);
    CHECK(relaxation.solved, "a subproblem with cuts was not solved");
    check_multipliers(&core, relaxation.multipliers, costs);
    for (size_t k = 0; k < relaxation_multipliers(&relaxation); k++)
        if (chance(random, 0.1)) relaxation.multipliers[k] += random_unit(random);
    relaxation_clamp(&relaxation, &core);
    check_multipliers(&core, relaxation.multipliers, costs);
    relaxation_close(&relaxation);
    core_close(&core);
}

static void cuts_keep_every_choice(Random *random) {
    Run run;
    run_begin(&run, &(Limits){.time_limit = INFINITY, .memory = (size_t)1 << 30});
    CoreProblem core;
    random_core(random, &core, &run);
    double costs[CHOICES];
    for (uint32_t mask = 0; mask < CHOICES; mask++) costs[mask] = cost_of(&core, core.states, mask);
    Relaxation relaxation;
    relaxation_open(&relaxation, &core, (double[CUSTOMERS]){0});
    solve_linear(&core, &relaxation, INFINITY);
    CutCore cut;
    CHECK(cut_core_open(&cut, &core, &relaxation), "no memory");
    for (int round = 0; round < ROUNDS && cut_core_separate(&cut); round++) {
        const double before = cut.relaxation.bound;
        solve_linear(&cut.core, &cut.relaxation, INFINITY);
        CHECK(cut.relaxation.solved && cut.relaxation.bound > before - 1e-6, "bound %.17g after %.17g",
              cut.relaxation.bound, before);
        check_multipliers(&cut.core, cut.relaxation.multipliers, costs);
        check_narrowed(random, &cut, costs);
    }
    const bool raised = cut.relaxation.bound > relaxation.bound + 1e-3;
    raised_bounds += raised;
    raised_with_costs += raised && core.opening_costs;
    cut_core_close(&cut);
    relaxation_close(&relaxation);
    core_close(&core);
    run_end_checked(&run);
}

int main(void) {
    FOR_CASES(600, cuts_keep_every_choice);
    CHECK((raised_bounds >= 30 && raised_with_costs >= 10) || !runs_every_case(),
          "cuts raised only %u bounds, %u with opening costs", raised_bounds, raised_with_costs);
    return 0;
}
