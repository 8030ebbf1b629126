/* The least total with opening costs, `within` or both, against brute force. */
#include "libcommon/heuristics/steps.h"
#include "libcommon/proof/prove.h"
#include "tests/unit/totals.h"

#include <stdlib.h>

/* The heuristic mostly has the optimum already, which would hide a proof that cuts it off. */
static void a_proof_from_a_poor_start_finds_the_optimum(Random *random) {
    CostsCase it = any_case(random);
    draw_start(random, &it.problem);
    Run run;
    run_begin(&run, &ROOMY);
    Answer answer;
    answer_begin(&answer);
    Instance instance;
    if (it.problem.demand.count && instance_open(&instance, &it.problem, &run, true, answer.error)) {
        Balls balls;
        balls_open(&balls, instance.trips);
        Incumbent incumbent;
        incumbent_open(&incumbent, &instance, &balls, instance.start);
        prove_incumbent(&incumbent, incumbent.multipliers, INFINITY);
        instance_answer(&instance, incumbent.choice, incumbent.bound, &answer);
        check_answer(&it.sample, &it.problem, &answer, brute_optimum(&it.sample, &it.problem));
        CHECK(answer.error[0] || answer.optimal, "cost %.17g, bound %.17g", answer.cost, answer.bound);
        incumbent_close(&incumbent);
        balls_close(&balls);
        instance_close(&instance);
    }
    run_end_checked(&run);
    answer_free(&answer);
    case_free(&it);
}

static bool has_node(NodeList list, Node node) {
    for (uint32_t i = 0; i < list.count; i++)
        if (list.nodes[i] == node) return true;
    return false;
}

/* The cost with one site taken out and one put in. Either may be NO_NODE. INFINITY where that is not allowed. */
static double cost_after(const CostsCase *it, NodeList sites, Node out, Node in) {
    Node after[MOST_NODES_HERE + 1];
    uint32_t count = 0;
    for (uint32_t i = 0; i < sites.count; i++)
        if (sites.nodes[i] != out) after[count++] = sites.nodes[i];
    if (in != NO_NODE) after[count++] = in;
    const bool allowed = !node_list_has(it->problem.fixed, out) &&
                         (it->problem.p == FREE_P ? count : count == it->problem.p) &&
                         (in == NO_NODE || (problem_may_open(&it->problem, in) && !has_node(sites, in)));
    return allowed ? brute_cost(&it->sample, &it->problem, after, count) : INFINITY;
}

static void exchange_ends_where_no_swap_opening_or_closing_helps(Random *random) {
    CostsCase it = any_case(random);
    Limits limits = ROOMY;
    if (chance(random, 0.5)) limits.memory = 1; /* without balls */
    Answer answer;
    solve_named(chance(random, 0.5) ? "exchange" : "best-exchange", &it.problem, &limits, &answer);
    for (uint32_t out = 0; !answer.error[0] && out <= answer.sites.count; out++)
        for (Node in = 0; in <= it.sample.node_count; in++) {
            const double cost =
                cost_after(&it, answer.sites, out < answer.sites.count ? answer.sites.nodes[out] : NO_NODE,
                           in < it.sample.node_count ? in : NO_NODE);
            CHECK(at_most(answer.cost, cost), "a move lowers %.17g to %.17g", answer.cost, cost);
        }
    answer_free(&answer);
    case_free(&it);
}

int main(void) {
    FOR_CASES(1500, exact_is_proven_and_right);
    FOR_CASES(1000, a_proof_from_a_poor_start_finds_the_optimum);
    FOR_CASES(1000, every_method_is_truthful_under_any_limit);
    FOR_CASES(1000, exchange_ends_where_no_swap_opening_or_closing_helps);
    FOR_CASES(700, relaxation_is_met_by_its_fractions);
    FOR_CASES(300, tour_is_right_at_every_p_and_each_stop_is_best_under_its_lambda);
    const bool usual_cases = !getenv("GM_TEST_CASE") && !getenv("GM_TEST_SCALE");
    CHECK(!usual_cases || (hard_cases.infeasible > 30 && hard_cases.fractional_relaxations > 15 &&
                           hard_cases.fractional_stops > 15),
          "too few hard cases: %u, %u, %u", hard_cases.infeasible, hard_cases.fractional_relaxations,
          hard_cases.fractional_stops);
    return 0;
}
