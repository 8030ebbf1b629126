#include "libcommon/methods/rate.h"

#include "libcommon/model/assignment.h"
#include "libcommon/model/fields.h"

#include <float.h>

Problem without_rate(const Problem *problem) {
    Problem plain = problem_derive(problem, ~FIELD(RATE));
    if (!problem_has_budget(problem)) {
        plain.site_costs.usual /= problem->trip_rate;
        for (uint32_t i = 0; i < plain.site_costs.count; i++) plain.site_costs.values[i] /= problem->trip_rate;
    }
    plain.start = node_list_clone(problem->start);
    plain.start_assignment = parts_clone(problem->start_assignment);
    char error[MESSAGE_SIZE];
    if (!problem_prepare(&plain, error)) die("%s", error);
    return plain;
}

static bool may_have_overflowed(const Problem *problem, double cost) {
    if (problem->trip_shape != TRIP_POWER && problem->trip_shape != TRIP_EXP) return false;
    for (uint32_t j = 0; j < problem->listed.count; j++)
        if (problem->listed.weights[j] > 0 && cost >= problem->listed.weights[j] * DEAREST_TRIP) return true;
    return false;
}

void price_answer(const Problem *problem, Answer *answer) {
    if (answer->error[0]) return;
    if (may_have_overflowed(problem, answer->cost))
        refuse(answer->error, "the \"trip_cost\" overflows, since these trips would cost %g or more; give a %s",
               DEAREST_TRIP, problem->trip_shape == TRIP_POWER ? "lower power" : "longer distance S");
    if (isnan(problem->trip_rate)) return;
    answer->cost *= problem->trip_rate;
    if (problem->whole_costs) answer->cost = round(answer->cost);
    answer->bound = answer->optimal ? answer->cost : answer->bound * problem->trip_rate * (1 - 4 * DBL_EPSILON);
    answer->lambda *= problem->trip_rate;
}
