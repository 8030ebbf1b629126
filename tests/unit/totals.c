#include "tests/unit/totals.h"

#include "libcommon/base/sort.h"
#include "libcommon/methods/tour.h"
#include "tests/unit/rugged.h"

enum { MOST_STOPS = 128 };

CaseMix case_mix = {.rugged = 0.5};
HardCases hard_cases;

/* Some customer's distance to some site. Decimal path lengths depend on the order of summing, so they are raised. */
static double some_distance(Random *random, const CostsCase *it) {
    const Customers *listed = &it->problem.listed;
    const double distance =
        brute_distance(&it->sample, &it->problem, listed->nodes[between(random, 0, listed->count - 1)],
                       between(random, 0, it->sample.node_count - 1));
    return isinf(distance) ? 2 : it->sample.space->traits.whole_lengths ? distance : distance * 1.00123;
}

/* Mostly of the size of a few trips, so that the number of sites is a real question. Costs that are alike make the
 * relaxation fractional more often. */
static double draw_site_cost(Random *random, double trip, uint32_t style) {
    switch (style) {
    case 0: return between(random, 0, 2);
    case 1: return ceil(trip) * between(random, 0, 4);
    case 2: return ceil(trip) + between(random, 0, 3);
    case 3: return chance(random, 0.3) ? 1e15 : ceil(trip);
    default: return trip * 3 * random_unit(random);
    }
}

static void draw_site_costs(Random *random, CostsCase *it, bool mostly_alike) {
    SiteValues *const costs = &it->problem.site_costs;
    const double trip = problem_cost(&it->problem, some_distance(random, it));
    const double named = chance(random, 0.3) ? 0 : mostly_alike || chance(random, 0.5) ? 1 : random_unit(random);
    const uint32_t style = mostly_alike && chance(random, 0.7) ? 2 : between(random, 0, 5),
                   count = it->sample.node_count;
    it->problem.has_site_costs = true;
    *costs =
        (SiteValues){named == 0 ? draw_site_cost(random, trip, style) : 0, NEW(Node, count), NEW(double, count), 0};
    for (Node node = 0; node < count; node++) {
        if (!space_has_role(it->sample.space, node, ROLE_SITE) || !chance(random, named)) continue;
        costs->nodes[costs->count] = node;
        costs->values[costs->count++] = draw_site_cost(random, trip, style);
    }
}

CostsCase any_case(Random *random) {
    CostsCase it;
    const bool is_rugged = chance(random, case_mix.rugged);
    if (is_rugged) {
        it.sample = rugged_space(random, MOST_NODES_HERE);
        it.problem = rugged_problem(random, &it.sample);
    } else {
        it.sample = sample_space(random, MOST_NODES_HERE, ANYTHING);
        it.problem = sample_problem(random, &it.sample, chance(random, 0.3) ? 3 : 15, 5, ANYTHING);
    }
    if (case_mix.plain > 0 && chance(random, case_mix.plain)) return it;
    const bool has_costs = chance(random, 0.75);
    if (has_costs) draw_site_costs(random, &it, is_rugged);
    if (has_costs && chance(random, 0.6)) it.problem.p = FREE_P;
    if (!has_costs || chance(random, 0.3)) it.problem.within = some_distance(random, &it);
    prepare_again(&it.problem);
    return it;
}

void case_free(CostsCase *it) {
    problem_free(&it->problem);
    sample_free(&it->sample);
}

/* As --warm does, from any sites at all. */
void draw_start(Random *random, Problem *problem) {
    const uint32_t node_count = problem->space->traits.node_count, first = between(random, 0, node_count - 1);
    const uint32_t wanted = problem->p == FREE_P ? between(random, 1, node_count) : problem->p;
    NodeList *const start = &problem->start;
    start->nodes = NEW(Node, node_count);
    for (uint32_t i = 0; i < problem->fixed.count; i++) start->nodes[start->count++] = problem->fixed.nodes[i];
    for (uint32_t i = 0; i < node_count && start->count < wanted; i++)
        if (problem_may_open(problem, (first + i) % node_count))
            start->nodes[start->count++] = (first + i) % node_count;
}

void exact_is_proven_and_right(Random *random) {
    CostsCase it = any_case(random);
    if (chance(random, 0.2)) draw_start(random, &it.problem);
    Answer answer;
    solve_named("exact", &it.problem, &ROOMY, &answer);
    check_answer(&it.sample, &it.problem, &answer, brute_optimum(&it.sample, &it.problem));
    CHECK(answer.error[0] || answer.optimal, "cost %.17g, bound %.17g", answer.cost, answer.bound);
    CHECK(!strstr(answer.error, "may exist"), "%s", answer.error);
    hard_cases.infeasible += answer.error[0] != 0;
    answer_free(&answer);
    case_free(&it);
}

void every_method_is_truthful_under_any_limit(Random *random) {
    static const char *const names[] = {"auto",        "greedy", "exchange", "best-exchange", "lagrange", "anneal",
                                        "concentrate", "exact",  "lp"};
    CostsCase it = any_case(random);
    if (chance(random, 0.3)) draw_start(random, &it.problem);
    Limits limits = ROOMY;
    const uint32_t kind = between(random, 0, 4);
    if (kind == 0) limits.gap = random_unit(random) * random_unit(random);
    if (kind == 1) limits.time_limit = 0;
    if (kind == 2) limits.memory = (size_t)between(random, 1, 64) << between(random, 3, 12);
    Answer answer;
    solve_named(names[between(random, 0, COUNT_OF(names) - 1)], &it.problem, &limits, &answer);
    if (it.problem.p == FREE_P || (kind != 1 && kind != 2) || !strstr(answer.error, "may exist"))
        check_answer(&it.sample, &it.problem, &answer, brute_optimum(&it.sample, &it.problem));
    const NodeList start = it.problem.start;
    CHECK(!start.count || at_most(answer.cost, brute_cost(&it.sample, &it.problem, start.nodes, start.count)),
          "the answer is worse than the start");
    answer_free(&answer);
    case_free(&it);
}

/* What the fractions cost to open, and what the customers pay when each fills up from its nearest. */
static double cost_of_fractions(const CostsCase *it, Customers open) {
    const Problem *problem = &it->problem;
    double total = 0;
    for (uint32_t i = 0; i < open.count; i++) total += open.weights[i] * brute_opening_cost(problem, open.nodes[i]);
    for (uint32_t j = 0; j < problem->demand.count; j++) {
        Keyed order[MOST_NODES_HERE];
        for (uint32_t i = 0; i < open.count; i++)
            order[i] = (Keyed){brute_distance(&it->sample, problem, problem->demand.nodes[j], open.nodes[i]), i};
        sort_keyed(order, open.count);
        double lack = 1;
        for (uint32_t i = 0; i < open.count && lack > 1e-8; lack -= open.weights[order[i++].item])
            total += fmin(lack, open.weights[order[i].item]) * problem->demand.weights[j] *
                     problem_cost(problem, order[i].key);
    }
    return total;
}

static double largest_cost(const CostsCase *it) {
    double largest = 0;
    for (uint32_t at = 0; at < it->sample.node_count * it->sample.node_count; at++)
        if (isfinite(it->sample.distances[at]))
            largest = fmax(largest, it->sample.distances[at] * it->problem.total_weight);
    for (Node node = 0; node < it->sample.node_count; node++)
        largest = fmax(largest, brute_opening_cost(&it->problem, node));
    return largest;
}

/* A bound's safety margin goes by the largest costs, however small the optimum. */
static bool roughly(const CostsCase *it, double a, double b) {
    return fabs(a - b) <= 1e-8 * fmax(fabs(a), fabs(b)) + 1e-13 * largest_cost(it);
}

/* Fractions that cost just what is proven are the relaxation's optimum. */
void relaxation_is_met_by_its_fractions(Random *random) {
    CostsCase it = any_case(random);
    const double optimum = brute_optimum(&it.sample, &it.problem);
    Answer answer;
    solve_named("lp", &it.problem, &ROOMY, &answer);
    check_answer(&it.sample, &it.problem, &answer, optimum);
    if (!answer.error[0]) {
        double sum = 0;
        for (uint32_t i = 0; i < answer.open.count; i++) sum += answer.open.weights[i];
        CHECK(it.problem.p == FREE_P ? sum > 1 - 1e-8 : fabs(sum - it.problem.p) < 1e-8, "the fractions sum to %g",
              sum);
        const double cost = cost_of_fractions(&it, answer.open);
        CHECK(roughly(&it, cost, answer.bound), "the fractions cost %.17g, not %.17g", cost, answer.bound);
        hard_cases.fractional_relaxations += !nearly(answer.bound, optimum);
    }
    answer_free(&answer);
    case_free(&it);
}

typedef struct {
    const CostsCase *it;
    uint32_t next_p;
    bool refused;
    double ps[MOST_STOPS], costs[MOST_STOPS], lambdas[MOST_STOPS]; /* of the stops */
    uint32_t count;
    double last_lambda;
} CostsTourLog;

static void check_report(void *context, const Problem *problem, const Answer *answer) {
    CostsTourLog *log = context;
    CHECK(!log->refused && log->count < MOST_STOPS, "too many answers");
    CHECK(!(answer->lambda < log->last_lambda), "lambda fell from %.17g to %.17g", log->last_lambda, answer->lambda);
    log->last_lambda = fmax(log->last_lambda, answer->lambda);
    if (isnan(answer->fractional_p)) {
        CHECK(problem->p == log->next_p--, "p = %u is out of turn", problem->p);
        check_answer(&log->it->sample, problem, answer, brute_optimum(&log->it->sample, problem));
        log->refused = answer->error[0];
        CHECK(log->refused || answer->optimal, "p = %u is not proven", problem->p);
        if (log->refused || answer->filled || (isnan(answer->lambda) && largest_cost(log->it) > 1e6)) return;
    } else {
        const double cost = cost_of_fractions(log->it, answer->open);
        CHECK(roughly(log->it, cost, answer->cost), "the fractions cost %.17g, not %.17g", cost, answer->cost);
        hard_cases.fractional_stops++;
    }
    log->ps[log->count] = isnan(answer->fractional_p) ? problem->p : answer->fractional_p;
    log->costs[log->count] = answer->cost;
    log->lambdas[log->count++] = answer->lambda;
}

void tour_is_right_at_every_p_and_each_stop_is_best_under_its_lambda(Random *random) {
    CostsCase it = any_case(random);
    const Problem *problem = &it.problem;
    const uint32_t least = MAX(problem->fixed.count, 1),
                   available =
                       problem->restricted ? problem->candidates.count + problem->fixed.count : it.sample.node_count;
    CostsTourLog log = {.it = &it, .next_p = between(random, least, available), .last_lambda = -INFINITY};
    Run run;
    run_begin(&run, &ROOMY);
    const bool ends_quietly = isfinite(problem->within) && chance(random, 0.5);
    make_tour(problem, &run,
              &(TourRequest){ends_quietly ? 0 : least, log.next_p, chance(random, 0.7), check_report, &log});
    run_end(&run);
    it.problem.p = log.next_p;
    CHECK(log.refused || log.next_p + 1 == least || (ends_quietly && isinf(brute_optimum(&it.sample, problem))),
          "the tour ended before p = %u", log.next_p);
    for (uint32_t a = 0; a < log.count; a++)
        for (uint32_t b = 0; b < log.count; b++) {
            const double tangent = log.costs[a] + log.lambdas[a] * (log.ps[a] - log.ps[b]);
            CHECK(tangent <= log.costs[b] + 1e-9 * fabs(log.lambdas[a]) || roughly(&it, tangent, log.costs[b]),
                  "p = %g beats %g", log.ps[b], log.ps[a]);
        }
    case_free(&it);
}
