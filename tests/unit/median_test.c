#include "libcommon/base/threads.h"
#include "libcommon/base/tuning.h"
#include "libcommon/median/label_costs.h"
#include "libcommon/median/median.h"
#include "tests/unit/brute.h"

enum { EVERY_OPTION = ANYTHING & ~MAY_HAVE_FIXED, LINEAR_NETWORK = ANY_NETWORK | MAY_HAVE_CANDIDATES };
enum { INDEXED_NETWORK = LINEAR_NETWORK | MAY_BE_SHAPED | MUST_BE_INDEXED };

typedef struct {
    Sample sample;
    Problem problem;
    double optimum;
} MedianCase;

static MedianCase draw_sized_case(Random *random, unsigned features, uint32_t most_customers, bool large) {
    MedianCase drawn = {.sample = sample_space(random, large ? 150 : 30, features)};
    drawn.problem =
        sample_problem(random, &drawn.sample, large ? most_customers : MIN(most_customers, 12), 1, features);
    drawn.optimum = brute_optimum(&drawn.sample, &drawn.problem);
    return drawn;
}

/* Mostly tiny, where the odd cases are; sometimes large enough for several rounds, passes and groups. */
static MedianCase draw_case(Random *random, unsigned features, uint32_t most_customers) {
    return draw_sized_case(random, features, most_customers, chance(random, 0.06));
}

static void free_case(MedianCase *drawn) {
    problem_free(&drawn->problem);
    sample_free(&drawn->sample);
}

static void check_proven(MedianCase *drawn, Solver *solve) {
    Answer answer;
    solve_with(solve, &drawn->problem, &answer);
    check_answer(&drawn->sample, &drawn->problem, &answer, drawn->optimum);
    CHECK(answer.error[0] || (answer.optimal && answer.bound == answer.cost), "unproven after %s", answer.approach);
    answer_free(&answer);
}

static void exact_methods_find_the_optimum(Random *random) {
    MedianCase drawn = draw_case(random, EVERY_OPTION, 140);
    check_proven(&drawn, method_named(ONE_SITE, "exact"));
    check_proven(&drawn, method_named(ONE_SITE, "full"));
    check_proven(&drawn, method_named(ONE_SITE, "auto"));
    free_case(&drawn);
}

static MedianApproach *forced;
static double forced_work_limit;

static void solve_forced(const Problem *problem, Run *run, Answer *answer) {
    MedianIncumbent incumbent = median_begin(problem, run, answer);
    incumbent.work_limit = forced_work_limit;
    if (!median_is_done(&incumbent)) forced(&incumbent);
    median_end(&incumbent, true);
}

/* Returns whether the approach proved its answer. Cut short anywhere, it must still tell the truth. */
static bool check_forced(Random *random, MedianCase *drawn, MedianApproach *approach) {
    Answer answer;
    bool proven = false;
    forced = approach;
    for (int cut = 0; cut < 2; cut++) {
        forced_work_limit = cut ? (double)VISIT_TICKS * between(random, 1, 20 * drawn->sample.node_count) : INFINITY;
        solve_with(solve_forced, &drawn->problem, &answer);
        check_answer(&drawn->sample, &drawn->problem, &answer, drawn->optimum);
        proven |= !cut && (answer.optimal || answer.error[0]);
        answer_free(&answer);
    }
    return proven;
}

static void force_and_prove(Random *random, unsigned features, MedianApproach *approach) {
    MedianCase drawn = draw_case(random, features, 140);
    if (approach != by_each_candidate || drawn.problem.restricted)
        CHECK(check_forced(random, &drawn, approach), "the approach gave up");
    free_case(&drawn);
}

static void simultaneous_searches_are_exact(Random *random) {
    force_and_prove(random, EVERY_OPTION, by_simultaneous_searches);
}

static void breadth_first_is_exact(Random *random) {
    force_and_prove(random, LINEAR_NETWORK | MAY_BE_SHAPED | MUST_HAVE_EQUAL_LENGTHS, by_breadth_first);
}

static void landmarks_are_exact(Random *random) {
    force_and_prove(random, LINEAR_NETWORK | MAY_BE_POINTS, by_landmarks);
}

static void tree_majority_is_exact(Random *random) {
    force_and_prove(random, MUST_BE_TREE | MAY_HAVE_CANDIDATES, by_tree_majority);
}

static void each_candidate_is_exact(Random *random) {
    force_and_prove(random, EVERY_OPTION, by_each_candidate);
}

/* For the approach that was forced last. */
static void check_same_when_portable(const MedianCase *drawn) {
    Answer answers[2];
    forced_work_limit = INFINITY;
    for (int portable = 1; portable >= 0; portable--) {
        tuning.vector_kernels = !portable;
        solve_with(solve_forced, &drawn->problem, &answers[portable]);
    }
    CHECK(answers[0].error[0] || (answers[0].cost == answers[1].cost && answers[0].bound == answers[1].bound &&
                                  answers[0].sites.nodes[0] == answers[1].sites.nodes[0]),
          "the kernels differ");
    answer_free(&answers[0]);
    answer_free(&answers[1]);
}

static void lanes_are_exact_and_the_same_when_portable(Random *random) {
    MedianCase drawn = draw_case(random, LINEAR_NETWORK, 140);
    const bool proven = check_forced(random, &drawn, by_lanes);
    const Space *space = drawn.sample.space;
    CHECK(proven || space->traits.directed || !space->fixed_point_is_exact || space->traits.longest > 1000,
          "lanes gave up");
    check_same_when_portable(&drawn);
    free_case(&drawn);
}

static void with_hierarchy(MedianIncumbent *incumbent, MedianApproach *approach) {
    incumbent->hierarchy = hierarchy_stored(incumbent->problem->space);
    CHECK(incumbent->hierarchy, "no hierarchy");
    approach(incumbent);
}

static void by_branching(MedianIncumbent *incumbent) {
    with_hierarchy(incumbent, by_hierarchy);
}

static void by_landmark_passes(MedianIncumbent *incumbent) {
    with_hierarchy(incumbent, by_landmarks);
}

static void sweep_every_customer(MedianIncumbent *incumbent) {
    LabelCosts costs = label_costs_begin(incumbent->problem, incumbent->hierarchy);
    sweep_savings(incumbent, &costs);
    label_costs_end(&costs);
}

static void by_sweeps(MedianIncumbent *incumbent) {
    with_hierarchy(incumbent, sweep_every_customer);
}

static void the_hierarchy_is_exact_and_the_same_when_portable(Random *random) {
    MedianCase drawn = draw_sized_case(random, INDEXED_NETWORK, 140, chance(random, 0.4));
    check_proven(&drawn, method_named(ONE_SITE, "exact"));
    if (problem_is_linear(&drawn.problem)) {
        CHECK(check_forced(random, &drawn, by_landmark_passes), "landmarks gave up");
    } else {
        CHECK(check_forced(random, &drawn, by_sweeps), "sweeps gave up");
    }
    check_same_when_portable(&drawn);
    CHECK(check_forced(random, &drawn, by_branching), "branch and bound gave up");
    check_same_when_portable(&drawn);
    free_case(&drawn);
}

static void limits_leave_a_true_answer(Random *random) {
    const bool indexed = chance(random, 0.3);
    MedianCase drawn =
        indexed ? draw_sized_case(random, INDEXED_NETWORK, 140, true) : draw_case(random, EVERY_OPTION, 140);
    const Limits limits = {.time_limit = chance(random, 0.2) ? 0 : INFINITY,
                           .gap = chance(random, 0.5) ? random_unit(random) / 2 : 0,
                           .memory = (size_t)1 << between(random, 0, 16)};
    Answer answer;
    solve_within(method_named(ONE_SITE, "exact"), &drawn.problem, &limits, &answer);
    check_answer(&drawn.sample, &drawn.problem, &answer, drawn.optimum);
    CHECK(answer.error[0] || limits.time_limit == 0 || at_most(answer.cost * (1 - limits.gap), answer.bound),
          "cost %g, bound %g, gap %g", answer.cost, answer.bound, limits.gap);
    answer_free(&answer);
    free_case(&drawn);
}

static void threads_do_not_change_the_answer(Random *random) {
    MedianCase drawn = draw_case(random, LINEAR_NETWORK, 140);
    const uint32_t threads = threads_allowed();
    Answer answers[2];
    forced = by_landmarks;
    forced_work_limit = chance(random, 0.5) ? (double)VISIT_TICKS * between(random, 1, 1000) : INFINITY;
    for (uint32_t i = 0; i < 2; i++) {
        threads_allow(1 + 2 * i);
        solve_with(solve_forced, &drawn.problem, &answers[i]);
    }
    threads_allow(threads);
    CHECK(answers[0].error[0] ||
              (answers[0].sites.nodes[0] == answers[1].sites.nodes[0] && answers[0].bound == answers[1].bound),
          "the answers differ");
    answer_free(&answers[0]);
    answer_free(&answers[1]);
    free_case(&drawn);
}

static void truncated_methods_keep_their_guarantees(Random *random) {
    static const struct {
        const char *name;
        double ratio;
    } methods[] = {{"sa", 2}, {"nna", 1.618034}, {"spa", 1.618034}};
    const bool plain = chance(random, 0.7);
    MedianCase drawn = draw_case(random, plain ? MAY_BE_DISCONNECTED : LINEAR_NETWORK | MAY_BE_SHAPED, 8);
    double sa_cost = INFINITY;
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        Answer answer;
        solve_with(method_named(ONE_SITE, methods[i].name), &drawn.problem, &answer);
        check_answer(&drawn.sample, &drawn.problem, &answer, drawn.optimum);
        if (!i) sa_cost = answer.cost;
        CHECK(at_most(answer.cost, sa_cost), "%s is worse than sa", methods[i].name);
        if (plain && !answer.error[0]) {
            CHECK(at_most(answer.cost, methods[i].ratio * drawn.optimum), "%s: %g", methods[i].name, answer.cost);
            CHECK(drawn.problem.demand.count > 3 || answer.optimal, "%s is not exact", methods[i].name);
        }
        answer_free(&answer);
    }
    free_case(&drawn);
}

int main(void) {
    FOR_CASES(2500, exact_methods_find_the_optimum);
    FOR_CASES(1500, simultaneous_searches_are_exact);
    FOR_CASES(1000, breadth_first_is_exact);
    FOR_CASES(1500, landmarks_are_exact);
    FOR_CASES(1000, tree_majority_is_exact);
    FOR_CASES(1000, each_candidate_is_exact);
    FOR_CASES(2000, lanes_are_exact_and_the_same_when_portable);
    FOR_CASES(500, the_hierarchy_is_exact_and_the_same_when_portable);
    FOR_CASES(1000, limits_leave_a_true_answer);
    FOR_CASES(300, threads_do_not_change_the_answer);
    FOR_CASES(3000, truncated_methods_keep_their_guarantees);
    return 0;
}
