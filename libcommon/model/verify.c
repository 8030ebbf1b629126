#include "libcommon/model/verify.h"

#include "libcommon/model/assignment.h"

static bool check_bound(const Answer *answer, char *error) {
    if (answer->optimal && isnan(answer->bound)) return refuse(error, "it is optimal without a bound");
    if (answer->bound > answer->cost * (1 + COST_TOLERANCE))
        return refuse(error, "its bound %.17g is above its cost %.17g", answer->bound, answer->cost);
    return true;
}

static bool check_assignment(const Problem *problem, const Answer *answer, double *cost, char *error) {
    if (!answer->assignment.count) return refuse(error, "it has no assignment");
    AssignmentScore score;
    const bool valid = assignment_score(problem, NULL, answer->sites, answer->assignment, &score, error) &&
                       (score.unserved == answer->unserved || refuse(error, "it miscounts the unserved"));
    *cost = score.cost;
    assignment_score_free(&score);
    return valid;
}

static bool check_cost(const Problem *problem, const Answer *answer, char *error) {
    double cost = NAN;
    if (!problem_has_assignment(problem)) {
        cost = problem->has_radius ? cost_of_centre(problem, answer->sites, answer->offset, answer->r)
                                   : cost_of_sites(problem, NULL, answer->sites);
    } else if (!check_assignment(problem, answer, &cost, error)) {
        return false;
    }
    /* A radius is subtracted from distances, so their rounding counts at the size of the radius, not of the cost. */
    const double magnitude = cost + (problem->has_radius ? problem->beta * problem->total_weight * answer->r : 0);
    const bool exact = problem->whole_costs && cost <= LARGEST_EXACT;
    if (cost == answer->cost || (!exact && fabs(cost - answer->cost) <= 10 * COST_TOLERANCE * magnitude)) return true;
    return refuse(error, "its sites cost %.17g, not %.17g", cost, answer->cost);
}

bool answer_is_sound(const Problem *problem, const Answer *answer) {
    if (answer->error[0] || !isnan(answer->fractional_p)) return true;
    char error[MESSAGE_SIZE];
    const bool sound = (problem->has_radius || problem_check_sites(problem, answer->sites, error)) &&
                       check_cost(problem, answer, error) && check_bound(answer, error);
    if (!sound) complain("an answer is wrong: %s", error);
    return sound;
}
