/* Rates and budgets for the total distance, against the brute force. */
#include "libcommon/base/tuning.h"
#include "libcommon/methods/tour.h"
#include "tests/unit/brute.h"

enum { MOST_SAMPLE_NODES = 12 };

typedef struct {
    Sample sample;
    Problem problem;
} MoneyCase;

static MoneyCase draw_case(Random *random, bool has_budget) {
    MoneyCase c = {.sample = sample_space(random, MOST_SAMPLE_NODES, ANYTHING)};
    Problem *const problem = &c.problem;
    *problem = sample_problem(random, &c.sample, 20, 5, ANYTHING);
    if (has_budget || chance(random, 0.7)) draw_budget(random, problem);
    if (!has_budget) problem->budget = INFINITY;
    if (problem->utility == UTILITY_NONE && (!has_budget || chance(random, 0.2)))
        problem->trip_rate = chance(random, 0.3) ? between(random, 1, 7) : pow(10, 4 * random_unit(random) - 3);
    const double distance = c.sample.distances[between(random, 0, c.sample.node_count * c.sample.node_count - 1)];
    if (chance(random, 0.2)) problem->within = distance * 1.00123;
    prepare_again(problem);
    return c;
}

static void case_free(MoneyCase *c) {
    problem_free(&c->problem);
    sample_free(&c->sample);
    tune(NULL);
}

static void solve_and_check(Random *random, MoneyCase *c, const Limits *limits) {
    const bool is_exact = chance(random, 0.8);
    Answer answer;
    solve_named(is_exact ? "exact" : "auto", &c->problem, limits, &answer);
    check_answer(&c->sample, &c->problem, &answer, brute_optimum(&c->sample, &c->problem));
    CHECK(!is_exact || answer.error[0] || at_most(answer.cost * (1 - limits->gap), answer.bound),
          "cost %.17g, bound %.17g", answer.cost, answer.bound);
    answer_free(&answer);
    case_free(c);
}

static void a_rate_prices_the_trips(Random *random) {
    MoneyCase c = draw_case(random, false);
    solve_and_check(random, &c, &ROOMY);
}

/* Without swaps the tree must find the optimum itself, so that no faulty pruning goes unseen. */
static void a_budget_is_spent_best(Random *random) {
    tune(chance(random, 0.7) ? NULL : "market_entries=0,market_kept_entries=8,batch_per_site=0,batch_extra=2");
    if (chance(random, 0.5)) tuning.market_swaps = 0;
    MoneyCase c = draw_case(random, true);
    Limits limits = ROOMY;
    if (chance(random, 0.2)) limits.gap = random_unit(random) / 5;
    solve_and_check(random, &c, &limits);
}

typedef struct {
    const MoneyCase *c;
    uint32_t last_p;
} TourCheck;

static void check_stop(void *context, const Problem *problem, const Answer *answer) {
    TourCheck *const tour = context;
    if (answer->error[0] && !tour->last_p) return;
    CHECK(!tour->last_p || problem->p == tour->last_p - 1, "p = %u follows %u", problem->p, tour->last_p);
    CHECK(answer->optimal || answer->error[0], "p = %u is not proven", problem->p);
    tour->last_p = problem->p;
    check_answer(&tour->c->sample, problem, answer, brute_optimum(&tour->c->sample, problem));
}

static void a_tour_has_every_optimum(Random *random) {
    MoneyCase c = draw_case(random, chance(random, 0.5));
    TourCheck tour = {&c, 0};
    Run run;
    run_begin(&run, &ROOMY);
    make_tour(&c.problem, &run, &(TourRequest){0, 5, false, check_stop, &tour});
    run_end_checked(&run);
    case_free(&c);
}

int main(void) {
    FOR_CASES(200, a_rate_prices_the_trips);
    FOR_CASES(500, a_budget_is_spent_best);
    FOR_CASES(60, a_tour_has_every_optimum);
    return 0;
}
