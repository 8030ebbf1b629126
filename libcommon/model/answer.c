#include "libcommon/model/answer.h"

#include <assert.h>
#include <float.h>

double gap_limit(const Problem *problem, double cost, double gap) {
    if (isinf(cost)) return INFINITY;
    /* The answer's cost is summed afresh, and may round a little higher than this one. */
    const double final_cost = problem->whole_costs && cost <= LARGEST_EXACT ? cost : cost * (1 + COST_TOLERANCE / 10);
    return fmin(problem_objective_limit(problem, final_cost), final_cost * (1 - gap + 4 * DBL_EPSILON));
}

void answer_begin(Answer *answer) {
    *answer = (Answer){.cost = INFINITY, .bound = NAN, .fractional_p = NAN, .lambda = NAN};
}

void answer_free(Answer *answer) {
    RELEASE(answer->sites.nodes, answer->assignment.of, answer->open.nodes, answer->open.weights);
    answer_begin(answer);
}

void answer_set_sites(Answer *answer, const Node *sites, uint32_t count, double cost) {
    assert(count && cost >= 0);
    Node *const copy = duplicate(sites, count, sizeof *sites);
    release(answer->sites.nodes);
    answer->sites = (NodeList){copy, count};
    answer->cost = cost;
}

void answer_set_bound(Answer *answer, const Problem *problem, double bound) {
    assert(answer->sites.count);
    bound = bound > 0 ? bound : 0;
    answer->optimal = bound >= problem_objective_limit(problem, answer->cost);
    answer->bound = answer->optimal ? answer->cost : problem->whole_costs ? ceil(bound) : bound;
}
