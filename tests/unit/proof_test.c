/* The exact method, the relaxation and the tour against brute force. */
#include "libcommon/methods/tour.h"
#include "libcommon/proof/proof.h"
#include "tests/unit/brute.h"
#include "tests/unit/rugged.h"

#include <stdlib.h>

enum { MOST_NODES_HERE = 14, MOST_STOPS = 256 };

typedef struct {
    Sample sample;
    Problem problem;
} ProofCase;

static ProofCase any_case(Random *random) {
    ProofCase it;
    if (chance(random, 0.5)) {
        it.sample = rugged_space(random, MOST_NODES_HERE);
        it.problem = rugged_problem(random, &it.sample);
    } else {
        it.sample = sample_space(random, MOST_NODES_HERE, ANYTHING);
        it.problem = sample_problem(random, &it.sample, 20, 6, ANYTHING);
    }
    return it;
}

static void case_free(ProofCase *it) {
    problem_free(&it->problem);
    sample_free(&it->sample);
}

static void exact_is_proven_and_right(Random *random) {
    ProofCase it = any_case(random);
    Answer answer;
    solve_with(method_named(P_SITES, "exact"), &it.problem, &answer);
    check_answer(&it.sample, &it.problem, &answer, brute_optimum(&it.sample, &it.problem));
    CHECK(answer.error[0] || answer.optimal, "cost %.17g, bound %.17g", answer.cost, answer.bound);
    answer_free(&answer);
    case_free(&it);
}

static void limits_weaken_the_bound_but_never_falsify_it(Random *random) {
    ProofCase it = any_case(random);
    Limits limits = ROOMY;
    const uint32_t kind = between(random, 0, 3);
    if (kind == 0) limits.gap = random_unit(random) * random_unit(random);
    if (kind == 1) limits.time_limit = 0;
    if (kind >= 2) limits.memory = (size_t)between(random, 1, 64) << between(random, 3, 12);
    const double optimum = brute_optimum(&it.sample, &it.problem);
    Answer answer;
    solve_within(method_named(P_SITES, kind && chance(random, 0.3) ? "lp" : "exact"), &it.problem, &limits, &answer);
    if (!kind || !strstr(answer.error, "may exist")) check_answer(&it.sample, &it.problem, &answer, optimum);
    if (!kind && !answer.error[0])
        CHECK(answer.cost - answer.bound <= limits.gap * answer.cost, "cost %.17g, bound %.17g, gap %g", answer.cost,
              answer.bound, limits.gap);
    answer_free(&answer);
    case_free(&it);
}

/* What the customers pay when each fills up from its cheapest sites. */
static double cost_of_fractions(const ProofCase *it, Customers open) {
    double total = 0;
    for (uint32_t j = 0; j < it->problem.listed.count; j++) {
        Problem alone = it->problem;
        alone.listed = (Customers){it->problem.listed.nodes + j, it->problem.listed.weights + j, 1};
        bool used[MOST_NODES_HERE] = {0};
        for (double lack = 1; lack > 1e-8;) {
            uint32_t next = NO_NODE;
            for (uint32_t i = 0; i < open.count; i++)
                if (!used[i] && (next == NO_NODE || brute_cost(&it->sample, &alone, open.nodes + i, 1) <
                                                        brute_cost(&it->sample, &alone, open.nodes + next, 1)))
                    next = i;
            CHECK(next != NO_NODE, "the fractions do not serve a customer");
            used[next] = true;
            total += fmin(lack, open.weights[next]) * brute_cost(&it->sample, &alone, open.nodes + next, 1);
            lack -= open.weights[next];
        }
    }
    return total;
}

/* A bound's safety margin goes by the largest costs, however small the optimum. */
static bool roughly(const ProofCase *it, double a, double b) {
    double longest = 0;
    for (uint32_t at = 0; at < it->sample.node_count * it->sample.node_count; at++)
        if (isfinite(it->sample.distances[at])) longest = fmax(longest, it->sample.distances[at]);
    return fabs(a - b) <= 1e-8 * fmax(a, b) + 1e-13 * it->problem.total_weight * problem_cost(&it->problem, longest);
}

static void check_fractions(const ProofCase *it, Customers open, double p, double value) {
    double sum = 0;
    for (uint32_t i = 0; i < open.count; i++) {
        const bool fixed = node_list_has(it->problem.fixed, open.nodes[i]);
        CHECK(fixed ? open.weights[i] == 1 : problem_may_open(&it->problem, open.nodes[i]),
              "a fraction is not allowed");
        CHECK(open.weights[i] > 0 && open.weights[i] <= 1, "fraction %g", open.weights[i]);
        sum += open.weights[i];
    }
    CHECK(fabs(sum - p) < 1e-8, "the fractions sum to %.17g, not %g", sum, p);
    const double cost = cost_of_fractions(it, open);
    CHECK(roughly(it, cost, value), "the fractions cost %.17g, not %.17g", cost, value);
}

static uint32_t fractional_relaxations, fractional_stops, filled_answers;

/* Fractions that cost just what is proven are the relaxation's optimum. */
static void relaxation_is_met_by_its_fractions(Random *random) {
    ProofCase it = any_case(random);
    const double optimum = brute_optimum(&it.sample, &it.problem);
    Answer answer;
    solve_with(method_named(P_SITES, "lp"), &it.problem, &answer);
    check_answer(&it.sample, &it.problem, &answer, optimum);
    if (!answer.error[0]) check_fractions(&it, answer.open, it.problem.p, answer.bound);
    fractional_relaxations += !answer.error[0] && !nearly(answer.bound, optimum);
    answer_free(&answer);
    case_free(&it);
}

typedef struct {
    const ProofCase *it;
    uint32_t next_p;
    bool refused;
    struct {
        double p, value, lambda;
        bool is_stop;
    } points[MOST_STOPS];
    uint32_t count;
} TourLog;

static double relaxed_value(const Problem *problem) {
    Answer answer;
    solve_with(method_named(P_SITES, "lp"), problem, &answer);
    const double value = answer.bound;
    answer_free(&answer);
    return value;
}

static void check_report(void *context, const Problem *problem, const Answer *answer) {
    TourLog *log = context;
    CHECK(!log->refused && log->count < MOST_STOPS, "too many answers");
    double p = answer->fractional_p, value = answer->cost;
    if (isnan(p)) {
        CHECK(problem->p == log->next_p--, "p = %u is out of turn", problem->p);
        check_answer(&log->it->sample, problem, answer, brute_optimum(&log->it->sample, problem));
        log->refused = answer->error[0];
        if (log->refused) return;
        p = problem->p;
        value = relaxed_value(problem);
        CHECK(answer->optimal, "p = %g is not proven", p);
        CHECK(answer->filled ? value < answer->cost : roughly(log->it, value, answer->cost),
              "p = %g: %.17g, relaxed %.17g", p, answer->cost, value);
        filled_answers += answer->filled;
    } else {
        check_fractions(log->it, answer->open, p, value);
        fractional_stops++;
    }
    log->points[log->count].p = p;
    log->points[log->count].value = value;
    log->points[log->count].is_stop = !answer->filled;
    log->points[log->count++].lambda = answer->lambda;
}

/* Each point is the best under its lambda, so they are convex; and that lambda is the slope from the point before,
 * so no corner is missing. */
static void check_curve(const TourLog *log, bool complete) {
    for (uint32_t a = 0; a < log->count; a++) {
        const double lambda = log->points[a].lambda, total = log->points[a].value + lambda * log->points[a].p;
        for (uint32_t b = 0; b < log->count; b++) {
            const double other = log->points[b].value + lambda * log->points[b].p;
            CHECK(total <= other || roughly(log->it, total, other), "p = %g beats %g", log->points[b].p,
                  log->points[a].p);
            if (complete && b + 1 == a)
                CHECK(roughly(log->it, total, other), "a corner above p = %g", log->points[a].p);
        }
    }
}

static void tour_is_convex_and_right_at_every_p(Random *random) {
    ProofCase it = any_case(random);
    const Problem *problem = &it.problem;
    const uint32_t available =
        problem->restricted ? problem->candidates.count + problem->fixed.count : it.sample.node_count;
    const uint32_t least = chance(random, 0.7) ? MAX(problem->fixed.count, 1) : problem->p;
    TourLog log = {.it = &it, .next_p = between(random, problem->p, available)};
    const TourRequest request = {least, log.next_p, chance(random, 0.7), check_report, &log};
    Run run;
    run_begin(&run, &ROOMY);
    make_tour(problem, &run, &request);
    run_end_checked(&run);
    CHECK(log.refused || log.next_p + 1 == least, "the tour ended before p = %u", log.next_p);
    check_curve(&log, request.fractional);
    case_free(&it);
}

int main(void) {
    FOR_CASES(1500, exact_is_proven_and_right);
    FOR_CASES(1000, limits_weaken_the_bound_but_never_falsify_it);
    FOR_CASES(1000, relaxation_is_met_by_its_fractions);
    FOR_CASES(300, tour_is_convex_and_right_at_every_p);
    const bool usual_cases = !getenv("GM_TEST_CASE") && !getenv("GM_TEST_SCALE");
    CHECK(!usual_cases || (fractional_relaxations > 30 && fractional_stops > 30 && filled_answers > 30),
          "too few hard cases: %u, %u, %u", fractional_relaxations, fractional_stops, filled_answers);
    return 0;
}
