#include "libcommon/methods/method.h"

#include "libcommon/balls/twins.h"
#include "libcommon/methods/rate.h"
#include "libcommon/methods/ties.h"

static void refuse_kind(const Method *method, ProblemKind kind, Answer *answer) {
    answer->remedy = REMEDY_DEFAULT_METHOD;
    if (kind != P_SITES && kind != ONE_SITE) {
        refuse(answer->error, "%s does not solve %s", method->name, problem_kind_name(kind));
    } else if (method->solvers[ONE_SITE]) {
        refuse(answer->error, "%s finds one new site, so needs p = 1 and nothing fixed", method->name);
    } else {
        refuse(answer->error, "%s is for radius problems, which have \"alpha\" or \"radius\"", method->name);
    }
}

bool method_knows_fields(const char *name, FieldSet known, const Problem *problem, char *error) {
    const FieldSet unknown = fields_in_use(problem) & ~known;
    return !unknown || refuse(error, "%s does not take \"%s\"", name, first_key(unknown));
}

static void solve_by_kind(const Method *method, const Problem *problem, Run *run, Answer *answer) {
    const ProblemKind kind = problem_kind(problem);
    Solver *const solve = method->solvers[kind == ONE_SITE && !method->solvers[kind] ? P_SITES : kind];
    if (!solve) {
        refuse_kind(method, kind, answer);
    } else if (!method_knows_fields(method->name, method->fields, problem, answer->error)) {
        answer->remedy = REMEDY_DEFAULT_METHOD;
    } else {
        solve(problem, run, answer);
    }
    /* One site is found so quickly that the swaps would take hundreds of times as long. */
    if (method->breaks_ties && kind != ONE_SITE) break_coverage_ties(problem, run, answer);
}

static void solve_merged(const Method *method, const Problem *problem, Run *run, Answer *answer) {
    Problem merged;
    const bool has_twins = method->merges_twins && merge_twins(problem, &merged);
    solve_by_kind(method, has_twins ? &merged : problem, run, answer);
    if (has_twins) problem_free(&merged);
}

void method_solve(const Method *method, const Problem *problem, Run *run, Answer *answer) {
    if (isnan(problem->trip_rate)) {
        solve_merged(method, problem, run, answer);
    } else {
        Problem plain = without_rate(problem);
        solve_merged(method, &plain, run, answer);
        problem_free(&plain);
    }
    price_answer(problem, answer);
}
