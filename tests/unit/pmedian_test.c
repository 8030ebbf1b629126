#include "libcommon/pmedian/heuristics.h"
#include "tests/unit/brute.h"

static void auto_is_sound(Random *random) {
    Sample sample = sample_space(random, 14, ANYTHING);
    Problem problem = sample_problem(random, &sample, 14, 5, ANYTHING);
    Answer answer;
    solve_with(method_named(PMEDIAN_FAST_METHODS, "auto"), &problem, &answer);
    check_answer(&sample, &problem, &answer, brute_optimum(&sample, &problem));
    answer_free(&answer);
    problem_free(&problem);
    sample_free(&sample);
}

int main(void) {
    FOR_CASES(3000, auto_is_sound);
}
