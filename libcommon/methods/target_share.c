#include "libcommon/methods/target_share.h"

#include "libcommon/model/trade.h"

static void refuse_share(const Problem *problem, const char *lead, double lost, char *error) {
    refuse(error, "%s %.6g%% of the weight, which is short of the \"cover_share\" of %.6g%%", lead,
           100 * fmax(1 - lost / problem->total_weight, 0), 100 * problem->cover_share);
}

void solve_given_share(const Problem *problem, Run *run, Answer *answer) {
    const double lost = value_lost(problem, run, NULL, problem->start);
    if (lost > problem_spare_weight(problem)) {
        refuse_share(problem, "the given sites capture", lost, answer->error);
    } else {
        answer_set_sites(answer, problem->start.nodes, problem->start.count, problem->start.count);
    }
}
