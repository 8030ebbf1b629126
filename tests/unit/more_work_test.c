/* More work never gives a worse cost or bound. A time limit buys work at a nominal speed, so with a clock that stands
 * still it is a limit on work alone. The swaps that break ties are left out, since they may lower a cost by luck. */
#include "libcommon/base/threads.h"
#include "libcommon/base/tuning.h"
#include "tests/unit/brute.h"

#include <time.h>

enum { LIMITS = 7 };

/* Takes the place of the C library's. */
int read_still_clock(clockid_t clock, struct timespec *now) __asm__("clock_gettime");

int read_still_clock(clockid_t clock, struct timespec *now) {
    (void)clock;
    *now = (struct timespec){0};
    return 0;
}

/* Evenly spread points, or a grid of streets, where proofs are slow. */
static Space *draw_space(Random *random, uint32_t side) {
    CHECK(side > 0, "no nodes");
    Draft draft = {0};
    const bool is_grid = chance(random, 0.5);
    if (!is_grid) draft.traits = (Traits){.kind = SPACE_POINTS};
    Buffer name = {0};
    for (Node node = 0; node < side * side; node++) {
        name.size = 0;
        buffer_printf(&name, "%u", node);
        draft_node(&draft, (Name){name.bytes, name.size});
        const double x = 10.0 * side * random_unit(random);
        if (!is_grid) draft_set_point(&draft, node, (Point){x, 10.0 * side * random_unit(random)});
        if (is_grid && node % side) draft_add_edge(&draft, node - 1, node, between(random, 400, 1200) / 100.0);
        if (is_grid && node >= side) draft_add_edge(&draft, node - side, node, between(random, 400, 1200) / 100.0);
    }
    buffer_free(&name);
    return space_from_draft(&draft, 8);
}

typedef void Question(Random *random, Problem *problem);

static void solve_worst(const Problem *problem, Run *run, Answer *answer) {
    solve_cover_from(problem, run, planned_cover_work(problem, run), 0, answer);
}

typedef struct {
    double bound, cost;
} Bracket;

static Bracket solve_for(Solver *solve, const Problem *problem, double seconds) {
    Answer answer;
    solve_within(solve, problem, &(Limits){.time_limit = seconds, .memory = (size_t)1 << 30, .seed = 1}, &answer);
    CHECK(!answer.error[0], "%s", answer.error);
    const Bracket bracket = {answer.bound, answer.cost};
    answer_free(&answer);
    return bracket;
}

/* Each limit is twice the last, and one is tried again with more threads. */
static void check_limits(Random *random, Question *ask, Solver *solve, double least_seconds) {
    Space *const space = draw_space(random, between(random, 18, 24));
    const uint32_t count = space->traits.node_count;
    Problem problem = problem_on(space);
    problem.listed = (Customers){NEW(Node, count), NEW(double, count), count};
    for (Node node = 0; node < count; node++) {
        problem.listed.nodes[node] = node;
        problem.listed.weights[node] = between(random, 1, 100);
    }
    problem.p = between(random, 12, 30);
    ask(random, &problem);
    prepare_again(&problem);
    tune(chance(random, 0.5) ? "few_pairs=-1,least_turn=1e5,scanned_ball=0,every_row_ball=0,hierarchy_gain=-inf"
                             : "few_pairs=-1,least_turn=1e6");
    Bracket brackets[LIMITS];
    for (int step = 0; step < LIMITS; step++) {
        const Bracket now = brackets[step] = solve_for(solve, &problem, ldexp(least_seconds, step));
        const Bracket last = step ? brackets[step - 1] : now;
        CHECK(at_most(now.cost, last.cost) && at_most(last.bound, now.bound), "%.10g to %.10g after %.10g to %.10g",
              now.bound, now.cost, last.bound, last.cost);
    }
    const uint32_t threads = threads_allowed(), step = between(random, LIMITS / 2, LIMITS - 1);
    threads_allow(threads + 2);
    const Bracket again = solve_for(solve, &problem, ldexp(least_seconds, (int)step));
    threads_allow(threads);
    CHECK(again.cost == brackets[step].cost && again.bound == brackets[step].bound, "the threads changed the answer");
    tune(NULL);
    problem_free(&problem);
    space_free(space);
}

static void ask_worst(Random *random, Problem *problem) {
    (void)random;
    problem->objective = MINIMIZE_WORST;
}

static void ask_fewest(Random *random, Problem *problem) {
    problem->objective = MINIMIZE_SITES;
    problem->p = FREE_P;
    problem->within = between(random, 22, 32);
    problem->cover_share = chance(random, 0.5) ? 1 : 0.9;
}

static void ask_most(Random *random, Problem *problem) {
    problem->utility = UTILITY_COVER;
    problem->utility_scale = between(random, 18, 24);
}

static void ask_median(Random *random, Problem *problem) {
    problem->p *= between(random, 1, 4);
}

static void ask_market(Random *random, Problem *problem) {
    problem->market_rule = MARKET_POWER;
    problem->market_scale = 2;
    problem->rivals = (NodeList){NEW(Node, problem->p), problem->p};
    for (uint32_t i = 0; i < problem->p; i++) problem->rivals.nodes[i] = between(random, 0, problem->listed.count - 1);
}

static void ask_market_share(Random *random, Problem *problem) {
    ask_market(random, problem);
    problem->objective = MINIMIZE_SITES;
    problem->p = FREE_P;
    problem->cover_share = 0.25;
}

static void for_the_worst_trip(Random *random) {
    check_limits(random, ask_worst, solve_worst, 1e-3);
}

static void for_the_fewest_sites(Random *random) {
    check_limits(random, ask_fewest, solve_cover, 1e-3);
}

static void for_the_most_covered(Random *random) {
    check_limits(random, ask_most, solve_p_sites, 2e-3);
}

static void for_medians(Random *random) {
    check_limits(random, ask_median, solve_p_sites, 1);
}

static void for_markets(Random *random) {
    check_limits(random, ask_market, solve_market, 1e-3);
}

static void for_a_market_share(Random *random) {
    check_limits(random, ask_market_share, solve_market_share, 1e-2);
}

int main(void) {
    CHECK(clock_seconds() == 0, "the clock runs");
    FOR_CASES(8, for_the_worst_trip);
    FOR_CASES(8, for_the_fewest_sites);
    FOR_CASES(4, for_the_most_covered);
    FOR_CASES(1, for_a_market_share);
    FOR_CASES(2, for_markets);
    FOR_CASES(2, for_medians);
    return 0;
}
