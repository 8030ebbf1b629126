/* The table of methods, and the two that need no search: `given` and `random`. */
#include "libcommon/pmedian/heuristics.h"

#include "libcommon/pmedian/cover.h"
#include "libcommon/pmedian/methods.h"
#include "libcommon/search/assign.h"

static void solve_given(const Problem *problem, Run *run, Answer *answer) {
    const double cost = cost_of_sites(problem, run, problem->start);
    if (isinf(cost)) {
        refuse_unserved(problem, problem->start, "none of the given sites can serve", answer->error);
    } else {
        answer_set_sites(answer, problem->start.nodes, problem->start.count, cost);
    }
}

/* Every set of candidates is as likely as any other, unless it leaves someone without a path. */
static void solve_random(const Problem *problem, Run *run, Answer *answer) {
    NodeList cover;
    if (!find_cover(problem, run, &cover, answer->error)) return;
    Random random = random_stream(run->limits.seed, problem_hash(problem));
    NodeSet *const sites = node_set_of(problem->space, problem->fixed.nodes, problem->fixed.count);
    while (sites->count < problem->p)
        node_set_add(sites, problem->restricted
                                ? problem->candidates.nodes[random_below(&random, problem->candidates.count)]
                                : (Node)random_below(&random, problem->space->traits.node_count));
    const bool keeps_start =
        problem->start.count && cost_of_sites(problem, run, problem->start) <=
                                    cost_of_sites(problem, run, (NodeList){sites->nodes, sites->count});
    answer_serving(problem, run, keeps_start ? problem->start : (NodeList){sites->nodes, sites->count}, cover, answer);
    node_set_return(sites);
    release(cover.nodes);
}

static void solve_by(Heuristic *choose, const Problem *problem, Run *run, Answer *answer) {
    Instance instance;
    if (!instance_open(&instance, problem, run, answer->error)) return;
    uint32_t *choice = duplicate(instance.start, instance.p, sizeof *choice);
    const bool has_choice = instance.p && instance.p < instance.site_count && instance.customer_count;
    /* With nothing to choose, no bound is too high. */
    instance_answer(&instance, choice, has_choice ? choose(&instance, choice) : INFINITY, answer);
    release(choice);
    instance_close(&instance);
}

#define SOLVER(name)                                                             \
    static void solve_##name(const Problem *problem, Run *run, Answer *answer) { \
        solve_by(choose_##name, problem, run, answer);                           \
    }
SOLVER(auto)
SOLVER(greedy)
SOLVER(neighborhood)
SOLVER(exchange)
SOLVER(best_exchange)
SOLVER(lagrange)
SOLVER(anneal)
SOLVER(concentrate)

const Method PMEDIAN_FAST_METHODS[] = {{"auto", solve_auto},
                                       {"greedy", solve_greedy},
                                       {"neighborhood", solve_neighborhood},
                                       {"exchange", solve_exchange},
                                       {"best-exchange", solve_best_exchange},
                                       {"lagrange", solve_lagrange},
                                       {"anneal", solve_anneal},
                                       {"concentrate", solve_concentrate},
                                       {"random", solve_random},
                                       {"given", solve_given},
                                       {NULL, NULL}};
