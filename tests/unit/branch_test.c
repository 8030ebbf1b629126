/* Small problems are solved by the heuristics before a wrong cut could show. So these tests keep the objective limit
 * well above the optimum, and follow every choice below it through fixing, pruning and branching. */
#include "libcommon/proof/branching.h"
#include "libcommon/proof/cuts.h"
#include "libcommon/proof/prove.h"
#include "libcommon/proof/reduced_costs.h"
#include "tests/unit/brute.h"
#include "tests/unit/rugged.h"

enum { MOST_SITES = 12, MOST_CHOICES = 1 << MOST_SITES };

typedef struct {
    Sample sample;
    Problem problem;
    Run run;
    Instance instance;
    Balls balls;
    double costs[MOST_CHOICES]; /* by a mask of the instance's sites; INFINITY unless it has p of them */
} BranchCase;

static double cost_of_mask(const BranchCase *it, uint32_t mask) {
    uint32_t choice[MOST_SITES], count = 0;
    for (uint32_t i = 0; i < it->instance.site_count; i++)
        if (mask >> i & 1) choice[count++] = i;
    if (count != it->instance.p) return INFINITY;
    const NodeList sites = instance_nodes(&it->instance, choice, count);
    const double cost = brute_cost(&it->sample, &it->problem, sites.nodes, sites.count);
    release(sites.nodes);
    return cost;
}

static void with_case(Random *random, void (*test)(Random *random, BranchCase *it)) {
    BranchCase it;
    const bool rugged = chance(random, 0.6);
    it.sample = rugged ? rugged_space(random, MOST_SITES) : sample_space(random, MOST_SITES, ANYTHING);
    it.problem = rugged ? rugged_problem(random, &it.sample) : sample_problem(random, &it.sample, 20, 5, ANYTHING);
    run_begin(&it.run, &(Limits){.time_limit = INFINITY, .memory = (size_t)1 << 30, .seed = 1});
    char error[MESSAGE_SIZE];
    if (instance_open(&it.instance, &it.problem, &it.run, true, error)) {
        balls_open(&it.balls, it.instance.trips);
        for (uint32_t mask = 0; mask < MOST_CHOICES; mask++)
            it.costs[mask] = mask >> it.instance.site_count ? INFINITY : cost_of_mask(&it, mask);
        if (it.instance.p && it.instance.p < it.instance.site_count) test(random, &it);
        balls_close(&it.balls);
        instance_close(&it.instance);
    }
    run_end_checked(&it.run);
    problem_free(&it.problem);
    sample_free(&it.sample);
}

/* What the core makes of the choice: INFINITY where it goes against a decision. */
static double cost_in_core(const CoreProblem *core, uint32_t mask) {
    uint32_t sites[MOST_SITES], count = 0;
    for (uint32_t i = 0; i < core->site_count; i++) {
        const bool chosen = mask >> i & 1;
        if (core->states[i] == (chosen ? SITE_CLOSED : SITE_OPEN)) return INFINITY;
        if (chosen && core->states[i] == SITE_FREE) sites[count++] = i;
    }
    return core_cost(core, sites, count);
}

static void fix_and_prune(Subproblem *subproblem, CoreProblem *core, double limit, bool prune) {
    ReducedCosts reduced;
    reduced_costs_open(&reduced, core, subproblem->relaxation.multipliers);
    reduced_costs_fix(&reduced, core, limit, subproblem->states);
    if (prune) reduced_costs_prune(&reduced, core, subproblem->relaxation.multipliers, limit);
    core_narrow(core, core, subproblem->states);
    reduced_costs_close(&reduced);
}

/* Follows one choice from the root down to a trivial core, where it must still be at its true cost or less. */
static void follow(RoundContext *shared, const Subproblem *root, uint32_t mask, double cost) {
    CoreProblem core;
    CHECK(core_clone(&core, shared->root), "no memory");
    Subproblem *subproblem = subproblem_root(&core, &root->relaxation, root->linear);
    for (;;) {
        SubproblemOutcome outcome = {0};
        if (!subproblem->relaxed) subproblem_relax(subproblem, &core, shared->limit);
        CHECK(at_most(subproblem->bound, cost) && subproblem->bound < shared->limit, "bound %.17g, cost %.17g",
              subproblem->bound, cost);
        if (!core_is_trivial(&core)) fix_and_prune(subproblem, &core, shared->limit, false);
        CHECK(at_most(cost_in_core(&core, mask), cost), "fixing lost a choice of cost %.17g", cost);
        if (core_is_trivial(&core)) break;
        branch_on_best(shared, subproblem, &core, &outcome);
        for (uint32_t k = 0; k < outcome.sample_count; k++) pseudocost_add(shared->pseudocosts, outcome.samples[k]);
        subproblem_free(subproblem);
        subproblem = NULL;
        for (BranchSide side = SIDE_CLOSED; side <= SIDE_OPEN; side++) {
            if (outcome.children[side]) subproblem_narrow(outcome.children[side], &core, shared->root);
            if (!subproblem && outcome.children[side] && at_most(cost_in_core(&core, mask), cost))
                subproblem = outcome.children[side];
            else
                subproblem_free(outcome.children[side]);
        }
        CHECK(subproblem, "a branching lost a choice of cost %.17g", cost);
        subproblem_narrow(subproblem, &core, shared->root);
    }
    subproblem_free(subproblem);
    core_close(&core);
}

static uint32_t followed_with_cuts;

/* The same, after a round of cuts. */
static void follow_with_cuts(RoundContext shared, const Subproblem *root, uint32_t mask, double cost) {
    CutCore cut;
    if (core_is_trivial(shared.root)) return;
    CHECK(cut_core_open(&cut, shared.root, &root->relaxation), "no memory");
    solve_linear(&cut.core, &cut.relaxation, shared.limit);
    if (cut_core_separate(&cut)) {
        Subproblem *cut_root = subproblem_root(&cut.core, &cut.relaxation, true);
        shared.root = &cut.core;
        follow(&shared, cut_root, mask, cost);
        subproblem_free(cut_root);
        followed_with_cuts++;
    }
    cut_core_close(&cut);
}

/* Among the cheaper choices, at random. */
static double pick_cost(Random *random, const BranchCase *it) {
    double cost = INFINITY;
    const double odds = 0.05 + random_unit(random);
    for (uint32_t mask = 0; mask < MOST_CHOICES; mask++)
        if (it->costs[mask] < cost && (isinf(cost) || chance(random, odds))) cost = it->costs[mask];
    return cost;
}

static void follow_good_choices(Random *random, BranchCase *it) {
    const double cost = pick_cost(random, it),
                 limit = it->problem.whole_costs && cost < 1e12 ? cost + 0.001 : cost * (1 + 1e-10) + 1e-300;
    if (limit >= it->instance.penalty) return;
    const bool whole = chance(random, 0.7);
    double multipliers[20];
    for (uint32_t j = 0; j < it->instance.customer_count; j++) multipliers[j] = random_unit(random) * cost / 4;
    balls_grow(&it->balls, whole ? it->instance.trips->fallback_costs : multipliers);
    CoreProblem core;
    CHECK(core_open(&core, &it->instance, &it->balls, (uint8_t[MOST_SITES]){0}, it->instance.p, 2 * limit),
          "no memory");
    Relaxation relaxation;
    relaxation_open(&relaxation, &core, multipliers);
    Subproblem *root = subproblem_root(&core, &relaxation, chance(random, 0.5));
    Pseudocost pseudocosts[MOST_SITES] = {0};
    RoundContext shared = {&core, limit, pseudocosts, true};
    subproblem_relax(root, &core, limit);
    CHECK(root->bound < limit, "bound %.17g, cost %.17g", root->bound, cost);
    fix_and_prune(root, &core, limit, true);
    for (uint32_t mask = 0, followed = 0; mask < MOST_CHOICES; mask++) {
        if (it->costs[mask] > cost) continue;
        CHECK(at_most(cost_in_core(&core, mask), it->costs[mask]), "pruning lost a choice");
        if (it->costs[mask] != cost || followed++ >= 2) continue;
        follow(&shared, root, mask, cost);
        follow_with_cuts(shared, root, mask, cost);
    }
    subproblem_free(root);
    relaxation_close(&relaxation);
    core_close(&core);
}

static void no_good_choice_is_lost(Random *random) {
    with_case(random, follow_good_choices);
}

static void prove_from_nothing(Random *random, BranchCase *it) {
    (void)random;
    Incumbent incumbent;
    incumbent_open(&incumbent, &it->instance, &it->balls, it->instance.start);
    prove_incumbent(&incumbent, (double[20]){0}, INFINITY);
    Answer answer;
    answer_begin(&answer);
    instance_answer(&it->instance, incumbent.choice, incumbent.bound, &answer);
    check_answer(&it->sample, &it->problem, &answer, brute_optimum(&it->sample, &it->problem));
    CHECK(answer.optimal, "cost %.17g, bound %.17g", answer.cost, answer.bound);
    answer_free(&answer);
    incumbent_close(&incumbent);
}

static void empty_balls_and_a_random_choice_lead_to_a_proof(Random *random) {
    with_case(random, prove_from_nothing);
}

int main(void) {
    FOR_CASES(2000, no_good_choice_is_lost);
    CHECK(followed_with_cuts >= 10 || !runs_every_case(), "only %u choices met cuts", followed_with_cuts);
    FOR_CASES(1000, empty_balls_and_a_random_choice_lead_to_a_proof);
    return 0;
}
