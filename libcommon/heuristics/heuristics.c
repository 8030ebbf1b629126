/* Each heuristic as a solver, and the two methods that need no search: `given` and `random`. */
#include "libcommon/heuristics/heuristics.h"

#include "libcommon/cover/serving.h"
#include "libcommon/cover/shortfall.h"
#include "libcommon/heuristics/steps.h"
#include "libcommon/median/median.h"
#include "libcommon/model/score.h"

void solve_given(const Problem *problem, Run *run, Answer *answer) {
    const double cost = cost_of_sites(problem, run, problem->start);
    if (isinf(cost)) {
        refuse_unserved(problem, problem->start, "none of the given sites can serve", answer->error);
    } else {
        answer_set_sites(answer, problem->start.nodes, problem->start.count, cost);
    }
}

/* Every set of candidates is as likely as any other, unless it leaves someone without a path. */
void solve_random(const Problem *problem, Run *run, Answer *answer) {
    NodeList serving;
    if (!find_serving_sites(problem, run, false, &serving, answer->error)) return;
    Random random = random_stream(run->limits.seed, problem_hash(problem));
    NodeSet *const sites = node_set_of(problem->space, problem->fixed.nodes, problem->fixed.count);
    while (sites->count < problem->p)
        node_set_add(sites, problem->restricted
                                ? problem->candidates.nodes[random_below(&random, problem->candidates.count)]
                                : (Node)random_below(&random, problem->space->traits.node_count));
    const bool keeps_start = problem->start.count && cost_of_sites(problem, run, problem->start) <=
                                                         cost_of_sites(problem, run, set_nodes(sites));
    answer_serving(problem, run, keeps_start ? problem->start : set_nodes(sites), serving, answer);
    node_set_return(sites);
    release(serving.nodes);
}

static void solve_by(Heuristic *choose, const Problem *problem, Run *run, Answer *answer) {
    Instance instance;
    if (!instance_open(&instance, problem, run, false, answer->error)) return;
    uint32_t *choice = duplicate(instance.start, instance.p, sizeof *choice);
    const bool has_choice = instance_has_choice(&instance) && instance.customer_count;
    /* With nothing to choose the start is optimal, which an infinite bound says. */
    instance_answer(&instance, choice, has_choice ? choose(&instance, choice) : INFINITY, answer);
    release(choice);
    instance_close(&instance);
}

#define SOLVER(name)                                                      \
    void solve_##name(const Problem *problem, Run *run, Answer *answer) { \
        solve_by(choose_##name, problem, run, answer);                    \
    }
SOLVER(greedy)
SOLVER(neighborhood)
SOLVER(exchange)
SOLVER(best_exchange)
SOLVER(anneal)
SOLVER(concentrate)

void solve_auto_one_site(const Problem *problem, Run *run, Answer *answer) {
    solve_median_on_budget(problem, run, answer, solve_auto);
}
