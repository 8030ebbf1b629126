/* Capacities, least loads and split demand, held to the brute force. */
#include "libcommon/base/tuning.h"
#include "libcommon/capacity/knapsack.h"
#include "libcommon/capacity/loads.h"
#include "libcommon/methods/table.h"
#include "libcommon/model/assignment.h"
#include "libcommon/model/verify.h"
#include "tests/unit/brute_capacity.h"

static double in_unit(int64_t count, uint32_t unit) {
    const double amount = (double)count;
    const double amounts[] = {amount, amount / 10, amount / 1000, amount / 3, amount * 0x1p40, amount * 1e25};
    return count == UNLIMITED ? INFINITY : amounts[unit];
}

static void set_site_values(SiteValues *values, const Sample *sample, const double *by_node) {
    RESIZE(values->nodes, sample->node_count);
    RESIZE(values->values, sample->node_count);
    for (Node node = 0; node < sample->node_count; node++) {
        if (!space_has_role(sample->space, node, ROLE_SITE) || by_node[node] == values->usual) continue;
        values->nodes[values->count] = node;
        values->values[values->count++] = by_node[node];
    }
}

static void draw_capacities(Random *random, CapacityCase *drawn, uint32_t most_pieces) {
    Problem *const problem = &drawn->problem;
    const uint32_t unit = between(random, 0, 5), largest = chance(random, 0.3) ? 2 : chance(random, 0.5) ? 9 : 1000;
    uint32_t total = 0;
    problem->loads = NEW(double, problem->listed.count);
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        const uint32_t pieces_left = most_pieces - drawn->piece_count - (problem->listed.count - j - 1);
        const uint32_t load =
            between(random, chance(random, 0.8), problem->splits_demand ? MIN(pieces_left, 5) : largest);
        for (uint32_t k = 0; k < (problem->splits_demand && load ? load : 1); k++)
            drawn->owners[drawn->piece_count++] = j;
        total += (uint32_t)(drawn->loads[j] = load);
        problem->loads[j] = in_unit(drawn->loads[j], unit);
    }
    problem->has_capacities = chance(random, problem->has_least_loads ? 0.7 : 0.95);
    const uint32_t even = (uint32_t)ceil((double)total / problem->p), usual = even + between(random, 0, even / 3);
    const bool varies = chance(random, 0.5);
    double by_node[MOST_CAPACITY_NODES] = {0};
    for (Node node = 0; node < drawn->sample.node_count; node++) {
        drawn->capacities[node] = varies ? between(random, usual / 3, usual + usual / 3) : usual;
        if (!problem->has_capacities || (varies && chance(random, 0.03))) drawn->capacities[node] = UNLIMITED;
        by_node[node] = in_unit(drawn->capacities[node], unit);
    }
    if (problem->has_capacities && !varies) problem->capacities.usual = by_node[0];
    set_site_values(&problem->capacities, &drawn->sample, by_node);
    const uint32_t least = between(random, even / 2, even - (total > 0 && even * problem->p > total));
    for (Node node = 0; problem->has_least_loads && node < drawn->sample.node_count; node++) {
        const int64_t own = varies ? between(random, 0, least + least / 2 + 1) : least;
        drawn->least[node] = MIN(own, drawn->capacities[node]);
        by_node[node] = in_unit(drawn->least[node], unit);
    }
    if (problem->has_least_loads && !varies) problem->least_loads.usual = by_node[0];
    if (problem->has_least_loads) set_site_values(&problem->least_loads, &drawn->sample, by_node);
}

static double some_distance(Random *random, const Sample *sample) {
    const double distance = sample->distances[between(random, 0, sample->node_count * sample->node_count - 1)];
    return isinf(distance) ? 2 : sample->space->traits.whole_lengths ? distance : distance * 1.00123;
}

static void draw_case(Random *random, CapacityCase *drawn, uint32_t most_nodes, uint32_t most_customers) {
    *drawn = (CapacityCase){.sample = sample_space(random, most_nodes, ANYTHING)};
    Problem *const problem = &drawn->problem;
    const bool splits = chance(random, 0.35);
    *problem = sample_problem(random, &drawn->sample, splits ? most_customers - 3 : most_customers, 6, ANYTHING);
    problem->splits_demand = splits;
    problem->has_least_loads = chance(random, 0.4);
    draw_capacities(random, drawn, most_customers);
    if (problem->utility == UTILITY_NONE && chance(random, 0.2)) problem->trip_rate = between(random, 1, 40) / 10.0;
    if (chance(random, 0.2))
        problem->within = fmax(some_distance(random, &drawn->sample), some_distance(random, &drawn->sample));
    if (chance(random, 0.35)) {
        problem->has_site_costs = true;
        for (Node node = 0; node < drawn->sample.node_count; node++)
            drawn->costs[node] = chance(random, 0.2) ? 0 : some_distance(random, &drawn->sample);
        set_site_values(&problem->site_costs, &drawn->sample, drawn->costs);
        if (chance(random, 0.6)) problem->p = FREE_P;
    }
    prepare_again(problem);
}

static void free_case(CapacityCase *drawn) {
    problem_free(&drawn->problem);
    sample_free(&drawn->sample);
}

static void check_methods(Random *random, uint32_t most_nodes, uint32_t most_customers, bool weighs_loads) {
    CapacityCase drawn;
    draw_case(random, &drawn, most_nodes, most_customers);
    if (weighs_loads) {
        release(drawn.problem.listed.weights);
        drawn.problem.listed.weights = drawn.problem.loads;
        drawn.problem.loads = NULL;
        prepare_again(&drawn.problem);
    }
    const double optimum = best_by_sets(&drawn, NULL);
    Answer answer;
    solve_named("exact", &drawn.problem, &ROOMY, &answer);
    check_capacitated(&drawn, &answer, optimum);
    CHECK(answer_is_sound(&drawn.problem, &answer), "the product's own scorer disagrees");
    CHECK(answer.error[0] ? !strstr(answer.error, "none found") : answer.optimal, "no proof of %.17g, only %.17g: %s",
          answer.cost, answer.bound, answer.error);
    answer_free(&answer);
    solve_with(solve_by_default, &drawn.problem, &answer);
    check_capacitated(&drawn, &answer, optimum);
    answer_free(&answer);
    free_case(&drawn);
}

static void small_problems_are_proven(Random *random) {
    check_methods(random, 9, 7, false);
}

static void larger_problems_are_proven(Random *random) {
    check_methods(random, MOST_CAPACITY_NODES, MOST_CUSTOMERS, false);
}

static void generated_candidates_are_proven(Random *random) {
    tune("sample_per_site=1,sample_extra=1,sampling_samples=-1,sampling_ticks=-1");
    tuning.hierarchy_gain = chance(random, 0.5) ? -INFINITY : INFINITY;
    check_methods(random, MOST_CAPACITY_NODES, 8, false);
    tune(NULL);
}

/* Groups need loads that are the weights. */
static void grouped_starts_are_proven(Random *random) {
    tune("linear_customers=0,sample_per_site=1,sample_extra=1,sampling_samples=-1,sampling_ticks=-1,"
         "groups_per_site=0.4,sample_groups_per_site=0.5,group_customers=1");
    check_methods(random, 12, 8, true);
    tune(NULL);
}

static void linear_relaxations_are_proven(Random *random) {
    tune(chance(random, 0.3) ? "linear_customers=0"
         : chance(random, 0.5)
             ? "linear_customers=0,linear_district=0"
             : "linear_customers=0,linear_district=0,sample_per_site=1,sample_extra=1,sampling_samples="
               "-1,sampling_ticks=-1,groups_per_site=1");
    check_methods(random, 12, 8, false);
    tune(NULL);
}

/* From the sites of one answer, `given` finds their best assignment, and a warm start loses nothing. */
static void given_sites_get_their_best_assignment(Random *random) {
    CapacityCase drawn;
    draw_case(random, &drawn, 9, 7);
    Problem *const problem = &drawn.problem;
    const Limits hasty = {.time_limit = 0, .memory = 1 << 30, .seed = random_next(random)};
    Answer first, second;
    solve_within(solve_by_default, problem, &hasty, &first);
    if (!first.error[0]) {
        check_capacitated(&drawn, &first, best_by_sets(&drawn, NULL));
        problem->start = node_list_clone(first.sites);
        solve_named("given", problem, &ROOMY, &second);
        const double best = best_by_sets(&drawn, &problem->start);
        CHECK(!second.error[0] && nearly(checked_cost(&drawn, &second), best) && nearly(second.cost, best), "%s",
              second.error);
        problem->start_assignment = second.assignment;
        second.assignment = (Parts){0};
        answer_free(&second);
        solve_within(solve_by_default, problem, &hasty, &second);
        CHECK(!second.error[0] && at_most(checked_cost(&drawn, &second), best), "a warm start was lost");
        answer_free(&second);
    }
    answer_free(&first);
    free_case(&drawn);
}

static void limits_leave_the_truth(Random *random) {
    CapacityCase drawn;
    draw_case(random, &drawn, 12, 8);
    const bool has_gap = chance(random, 0.5);
    const Limits limits = {.time_limit = INFINITY,
                           .gap = has_gap ? random_unit(random) / 4 : 0,
                           .memory = has_gap ? 1 << 30 : between(random, 1, 12000)};
    const double optimum = best_by_sets(&drawn, NULL);
    Answer answer;
    solve_named("exact", &drawn.problem, &limits, &answer);
    if (has_gap || !answer.error[0] || strstr(answer.error, "exists")) check_capacitated(&drawn, &answer, optimum);
    if (has_gap && !answer.error[0])
        CHECK(at_most(answer.cost * (1 - limits.gap), answer.bound), "%g against %g", answer.bound, answer.cost);
    answer_free(&answer);
    free_case(&drawn);
}

/* Solves under a time limit that ran out a second ago. Returns the nodes settled. */
static uint64_t solve_late(const Problem *problem, Answer *answer) {
    Run run;
    run_begin(&run, &(Limits){.time_limit = 0, .memory = 1 << 30});
    run.started--;
    answer_begin(answer);
    solve_auto_capacitated(problem, &run, answer);
    run_end(&run);
    return run.settled;
}

/* On a star the nearest site with room is the same for everyone, so each search fills only one. */
static void filling_ends_soon_after_the_time_limit(Random *random) {
    enum { NODES = 600, SITES = 200 };
    Draft draft = {0};
    for (Node node = 0; node < NODES; node++) draft_numbered_node(&draft, node);
    for (Node leaf = 1; leaf < NODES; leaf++) draft_add_edge(&draft, 0, leaf, between(random, 1, 9));
    Space *const space = space_from_draft(&draft, 8);
    Problem problem = problem_on(space);
    problem.listed = (Customers){NEW(Node, NODES), NEW(double, NODES), NODES};
    for (Node node = 0; node < NODES; node++) {
        problem.listed.nodes[node] = node;
        problem.listed.weights[node] = 1;
    }
    problem.p = SITES;
    problem.has_capacities = true;
    problem.capacities.usual = 3;
    prepare_again(&problem);
    Answer answer;
    const uint64_t settled = solve_late(&problem, &answer);
    CHECK(strstr(answer.error, "none found") && settled < 20 * (uint64_t)NODES, "%g nodes: %s", (double)settled,
          answer.error);
    answer_free(&answer);
    problem.cutoff = 100;
    solve_late(&problem, &answer);
    CHECK(!answer.error[0] && answer.unserved && answer_is_sound(&problem, &answer), "%s", answer.error);
    answer_free(&answer);
    problem_free(&problem);
    space_free(space);
}

static void knapsacks_are_bounded_and_packed(Random *random) {
    enum { MOST_ITEMS = 400, MOST_ROOM = 2000 };
    const uint32_t count = between(random, 0, chance(random, 0.8) ? 14 : MOST_ITEMS), largest = between(random, 1, 60);
    const uint32_t capacity = between(random, largest, MIN(MOST_ROOM, largest * (count / 2 + 1)));
    const bool is_correlated = chance(random, 0.5);
    KnapsackItem items[MOST_ITEMS];
    long double most[MOST_ROOM + 1] = {0};
    for (uint32_t k = 0; k < count; k++) {
        const uint32_t load = between(random, 0, largest);
        items[k] = (KnapsackItem){(is_correlated ? load : 0) + between(random, 1, 30) / 10.0, 0, load, k};
        for (uint32_t room = capacity + 1; room-- > load;)
            most[room] = MAX(most[room], most[room - load] + items[k].profit);
    }
    const KnapsackPacking packing = pack_knapsack(items, count, capacity);
    double profit = 0;
    int64_t load = 0;
    for (uint32_t k = 0; k < packing.count; k++) {
        profit += items[k].profit;
        load += items[k].load;
    }
    CHECK(load <= capacity && packing.bound >= most[capacity], "bound %.17g, best %.17Lg", packing.bound,
          most[capacity]);
    CHECK(count > 7 || (nearly(profit, packing.bound)), "profit %.17g, bound %.17g", profit, packing.bound);
}

static void least_loads_are_bounded_and_packed(Random *random) {
    enum { MOST_ITEMS = 10 };
    const uint32_t count = between(random, 1, MOST_ITEMS);
    KnapsackItem items[MOST_ITEMS], given[MOST_ITEMS];
    uint32_t total = 0;
    for (uint32_t k = 0; k < count; k++) {
        given[k] = items[k] = (KnapsackItem){between(random, 0, 40) / 10.0 - 3, 0, between(random, 0, 20), k};
        total += (uint32_t)items[k].load;
    }
    const int64_t least = between(random, 0, total);
    long double most = -INFINITY;
    for (uint32_t set = 0; set < 1U << count; set++) {
        long double profit = 0;
        int64_t load = 0;
        for (uint32_t k = 0; k < count; k++)
            if (set >> k & 1) profit += given[k].profit, load += given[k].load;
        if (load >= least) most = MAX(most, profit);
    }
    const KnapsackPacking packing = pack_at_least(items, count, least);
    int64_t load = 0;
    for (uint32_t k = 0; k < packing.count; k++) load += given[items[k].id].load;
    CHECK(load >= least && packing.bound >= most && packing.bound < most + 1e-9, "bound %.17g, best %.17Lg",
          packing.bound, most);
}

int main(void) {
    FOR_CASES(2000, least_loads_are_bounded_and_packed);
    FOR_CASES(2000, knapsacks_are_bounded_and_packed);
    FOR_CASES(1200, small_problems_are_proven);
    FOR_CASES(100, larger_problems_are_proven);
    FOR_CASES(300, generated_candidates_are_proven);
    FOR_CASES(400, linear_relaxations_are_proven);
    FOR_CASES(300, grouped_starts_are_proven);
    FOR_CASES(500, given_sites_get_their_best_assignment);
    FOR_CASES(500, limits_leave_the_truth);
    FOR_CASES(2, filling_ends_soon_after_the_time_limit);
    return 0;
}
