/* Market share and backup, against the brute force. */
#include "libcommon/base/tuning.h"
#include "libcommon/market/estimates.h"
#include "libcommon/market/selection.h"
#include "libcommon/methods/tour.h"
#include "tests/unit/brute_trade.h"

enum { MOST_RIVALS = 4, MOST_SAMPLE_NODES = MOST_TRADE_SITES - MOST_RIVALS };
enum { PLAIN = ANYTHING & ~MAY_BE_SHAPED };

static Node any_site(Random *random, const Sample *sample) {
    for (;;) {
        const Node node = between(random, 0, sample->node_count - 1);
        if (space_has_role(sample->space, node, ROLE_SITE)) return node;
    }
}

/* Decimal path lengths depend on the order of summing, so no threshold is put right on one. */
static double any_distance(Random *random, const Sample *sample) {
    const double distance = sample->distances[between(random, 0, sample->node_count * sample->node_count - 1)];
    return isinf(distance)                                          ? 2.00123
           : sample->space->traits.whole_lengths && distance < 1e15 ? distance
                                                                    : distance * 1.00123;
}

static double any_attraction(Random *random) {
    return chance(random, 0.1) ? pow(10, between(random, 0, 80) - 40.0) : between(random, 1, 8) / 2.0;
}

static void draw_worths(Random *random, const Sample *sample, Problem *problem) {
    problem->utility = UTILITY_COVER;
    problem->utility_scale = any_distance(random, sample);
    const uint32_t count = between(random, 1, 5), style = between(random, 0, 2);
    double *worths = NEW(double, count), worth = between(random, 1, 4);
    for (uint32_t k = 0; k < count; k++) {
        worths[k] = worth;
        worth = style == 0 ? fmax(worth - between(random, 0, 2), 0) : worth * (style == 1 ? 0.1 : random_unit(random));
    }
    problem->cover_worths = (Amounts){worths, count};
}

/* Where distances are rounded sums, a decay is no steeper than leaves the rounding harmless. */
static double any_decay_length(Random *random, const Sample *sample) {
    double longest = 1e-3;
    for (uint32_t at = 0; at < sample->node_count * sample->node_count; at++)
        if (isfinite(sample->distances[at])) longest = fmax(longest, sample->distances[at]);
    const bool is_exact = sample->space->traits.whole_lengths && longest < 1e15;
    const double length = (any_distance(random, sample) + 0.1) *
                          pow(10, chance(random, 0.7) ? -random_unit(random) : -6 * random_unit(random));
    return is_exact ? length : fmax(length, longest / 2000);
}

static void draw_market(Random *random, const Sample *sample, Problem *problem) {
    static const double powers[] = {0.01, 0.5, 1, 2, 2, 3.5, 40, 2000};
    const uint32_t count = between(random, 1, MOST_RIVALS);
    problem->rivals = (NodeList){NEW(Node, count), count};
    for (uint32_t i = 0; i < count; i++) problem->rivals.nodes[i] = any_site(random, sample);
    problem->market_rule = (MarketRule)between(random, MARKET_NEAREST, MARKET_EXP);
    if (problem->market_rule == MARKET_POWER) problem->market_scale = powers[between(random, 0, COUNT_OF(powers) - 1)];
    if (problem->market_rule == MARKET_EXP) problem->market_scale = any_decay_length(random, sample);
    if (chance(random, 0.5)) return;
    problem->rival_attractions = (Amounts){NEW(double, count), count};
    for (uint32_t i = 0; i < count; i++) problem->rival_attractions.values[i] = any_attraction(random);
    SiteValues *const ours = &problem->attractions;
    *ours = (SiteValues){any_attraction(random), NEW(Node, sample->node_count), NEW(double, sample->node_count), 0};
    for (Node node = 0; node < sample->node_count; node++) {
        if (!space_has_role(sample->space, node, ROLE_SITE) || chance(random, 0.5)) continue;
        ours->nodes[ours->count] = node;
        ours->values[ours->count++] = any_attraction(random);
    }
}

static TradeCase draw_case(Random *random, uint32_t most_nodes, unsigned features, double backup_chance) {
    TradeCase c = {.sample = sample_space(random, most_nodes, features)};
    c.problem = sample_problem(random, &c.sample, 20, 5, features);
    (chance(random, backup_chance) ? draw_worths : draw_market)(random, &c.sample, &c.problem);
    if (chance(random, 0.25)) c.problem.within = any_distance(random, &c.sample);
    prepare_again(&c.problem);
    return c;
}

/* Half of the cases generate their candidates, one or two at a time, and half of those through the hierarchy. */
static TradeCase draw_tuned_case(Random *random, uint32_t most_nodes, double backup_chance) {
    const bool is_indexed = chance(random, 0.5);
    tune(chance(random, 0.5) ? NULL : "market_entries=0,market_kept_entries=8,batch_per_site=0,batch_extra=2");
    if (is_indexed) tuning.hierarchy_gain = -1;
    return draw_case(random, most_nodes, PLAIN | (is_indexed ? MUST_BE_INDEXED : 0), backup_chance);
}

static void case_free(TradeCase *c) {
    problem_free(&c->problem);
    sample_free(&c->sample);
    tune(NULL);
}

/* The caller releases it. */
static NodeList any_choice(Random *random, const TradeCase *c) {
    const Problem *problem = &c->problem;
    NodeSet *const sites = node_set_of(problem->space, problem->fixed.nodes, problem->fixed.count);
    while (sites->count < problem->p) {
        const Node node = any_site(random, &c->sample);
        if (problem_may_open(problem, node)) node_set_add(sites, node);
    }
    const NodeList choice = node_list_clone((NodeList){sites->nodes, sites->count});
    node_set_return(sites);
    return choice;
}

static void the_trade_is_as_defined(Random *random) {
    TradeCase c = draw_tuned_case(random, MOST_SAMPLE_NODES, 0.25);
    const Problem *problem = &c.problem;
    const NodeList sites = any_choice(random, &c);
    const Customers customers = chance(random, 0.5) ? problem->listed : problem->demand;
    Trade trade = trade_of_sites(problem, NULL, sites, customers);
    long double parts[MOST_TRADE_SITES], drawn[MOST_TRADE_SITES] = {0}, value = 0;
    for (uint32_t j = 0; j < customers.count; j++) {
        brute_parts(&c, sites, customers.nodes[j], parts);
        long double won = 0;
        for (uint32_t i = 0; i < sites.count; i++) won += parts[i];
        for (uint32_t i = 0; i < sites.count + problem->rivals.count; i++) drawn[i] += customers.weights[j] * parts[i];
        CHECK(trades_agree(problem->rivals.count ? trade.shares[j] : trade.in_reach[j], (double)won), "customer %u", j);
        value += customers.weights[j] * trade.shares[j];
    }
    for (uint32_t i = 0; i < sites.count + problem->rivals.count; i++) {
        const double found = i < sites.count ? trade.of_sites[i] : trade.of_rivals[i - sites.count];
        CHECK(trades_agree(found, (double)drawn[i]), "site %u draws %.17g, not %.17Lg", i, found, drawn[i]);
    }
    const double cost = cost_of_sites(problem, NULL, sites);
    CHECK(trades_agree(cost, brute_lost(&c, sites)) && nearly(cost + (double)value, full_value(problem)), "cost %.17g",
          cost);
    trade_free(&trade);
    release(sites.nodes);
    case_free(&c);
}

static void exact_and_auto_find_the_optimum(Random *random) {
    TradeCase c = draw_tuned_case(random, MOST_SAMPLE_NODES, 0.25);
    const double optimum = least_lost(&c, c.problem.p);
    if (chance(random, 0.3)) c.problem.start = any_choice(random, &c);
    Answer answer;
    solve_named(chance(random, 0.8) ? "exact" : "auto", &c.problem, &ROOMY, &answer);
    check_trade(&c, &c.problem, &answer, optimum);
    CHECK(answer.optimal, "cost %.17g, bound %.17g", answer.cost, answer.bound);
    answer_free(&answer);
    case_free(&c);
}

static void limits_leave_a_true_answer(Random *random) {
    TradeCase c = draw_tuned_case(random, MOST_SAMPLE_NODES, 0.25);
    if (chance(random, 0.5)) c.problem.start = any_choice(random, &c);
    Limits limits = ROOMY;
    const uint32_t limit = between(random, 0, 3);
    if (limit == 0) limits.time_limit = chance(random, 0.5) ? 0 : 2e-4 * random_unit(random);
    if (limit == 1) limits.gap = random_unit(random) / 5;
    if (limit >= 2) limits.memory = between(random, 0, 4000);
    Answer answer;
    solve_named(limit == 1 || chance(random, 0.7) ? "exact" : "greedy", &c.problem, &limits, &answer);
    check_trade(&c, &c.problem, &answer, least_lost(&c, c.problem.p));
    CHECK(limit != 1 || at_most(answer.cost * (1 - limits.gap), answer.bound), "the gap is not met");
    CHECK(!c.problem.start.count || answer.cost <= cost_of_sites(&c.problem, NULL, c.problem.start),
          "the start was better");
    answer_free(&answer);
    case_free(&c);
}

/* With little work planned, generated candidates get no pricing, and sites come from samples. */
static void little_work_leaves_a_true_answer(Random *random) {
    TradeCase c = draw_tuned_case(random, MOST_SAMPLE_NODES, 0.25);
    Run run;
    run_begin(&run, &ROOMY);
    Answer answer;
    answer_begin(&answer);
    Market *const market = market_open(&c.problem, &run);
    market_solve(market, &c.problem, (MarketGoal){pow(10, 5 * random_unit(random)) - 1, 0, -1}, &answer);
    market_close(market);
    run_end_checked(&run);
    check_trade(&c, &c.problem, &answer, least_lost(&c, c.problem.p));
    answer_free(&answer);
    case_free(&c);
}

/* Where the best additions never tie, the greedy sites are known. Its guarantee holds in any case. */
static void greedy_adds_the_best_site_each_time(Random *random) {
    TradeCase c = draw_tuned_case(random, MOST_SAMPLE_NODES, 0.25);
    const Problem *problem = &c.problem;
    Node nodes[MOST_TRADE_SITES];
    NodeList sites = {nodes, 0};
    for (; sites.count < problem->fixed.count; sites.count++) nodes[sites.count] = problem->fixed.nodes[sites.count];
    const double before = brute_lost(&c, sites), optimum = least_lost(&c, problem->p);
    bool is_clear = true;
    for (double lost = before; sites.count < problem->p;) {
        double least = INFINITY, second = INFINITY;
        Node best = 0;
        sites.count++;
        for (Node node = 0; node < c.sample.node_count; node++) {
            bool is_free = problem_may_open(problem, node);
            for (uint32_t i = 0; i + 1 < sites.count; i++) is_free &= nodes[i] != node;
            nodes[sites.count - 1] = node;
            const double cost = is_free ? brute_lost(&c, sites) : INFINITY;
            second = fmin(second, fmax(least, cost));
            if (cost < least) best = node, least = cost;
        }
        nodes[sites.count - 1] = best;
        is_clear &= second - least > 0.002 * (lost - least) + 1e-9 * lost;
        lost = least;
    }
    Answer answer;
    solve_named("greedy", &c.problem, &ROOMY, &answer);
    check_trade(&c, problem, &answer, optimum);
    CHECK(!is_clear || trades_agree(answer.cost, brute_lost(&c, sites)), "cost %.17g, not %.17g", answer.cost,
          brute_lost(&c, sites));
    CHECK(at_most(answer.cost, optimum + (before - optimum) / M_E + 1e-140), "cost %.17g", answer.cost);
    answer_free(&answer);
    case_free(&c);
}

typedef struct {
    const TradeCase *c;
    uint32_t next_p;
} TourCheck;

static void check_stop(void *context, const Problem *problem, const Answer *answer) {
    TourCheck *const tour = context;
    CHECK(answer->optimal && problem->p == tour->next_p--, "p = %u", problem->p);
    check_trade(tour->c, problem, answer, least_lost(tour->c, problem->p));
}

static void a_tour_has_every_optimum(Random *random) {
    TradeCase c = draw_tuned_case(random, 10, 0.25);
    TourCheck tour = {&c, problem_site_count(&c.problem)};
    Run run;
    run_begin(&run, &ROOMY);
    make_tour(&c.problem, &run, &(TourRequest){0, tour.next_p, false, check_stop, &tour});
    run_end_checked(&run);
    CHECK(tour.next_p + 1 == MAX(c.problem.fixed.count, 1), "it ended above p = %u", tour.next_p);
    case_free(&c);
}

static void the_fewest_sites_for_a_share_are_found(Random *random) {
    TradeCase c = draw_tuned_case(random, 10, 0);
    Problem *const problem = &c.problem;
    const double share = chance(random, 0.1) ? 1 : 0.001 + 0.99 * random_unit(random);
    const uint32_t fewest = fewest_for_share(&c, share), most = problem_site_count(problem);
    problem->objective = MINIMIZE_SITES;
    problem->cover_share = share;
    problem->p = FREE_P;
    prepare_again(problem);
    Answer answer;
    solve_named(chance(random, 0.7) ? "exact" : "auto", &c.problem, &ROOMY, &answer);
    CHECK(!answer.error[0] == (fewest <= most), "%u of %u: %s", fewest, most, answer.error);
    CHECK(answer.error[0] ||
              (answer.optimal && answer.cost == fewest && cost_of_sites(problem, NULL, answer.sites) == fewest),
          "%g sites, not %u", answer.cost, fewest);
    answer_free(&answer);
    case_free(&c);
}

/* At any levels: the bound is true, no estimate is too low, and the vector kernels give the bits of their twins. */
static void any_levels_give_a_true_bound(Random *random) {
    tuning.hierarchy_gain = -1;
    TradeCase c = draw_case(random, MOST_SAMPLE_NODES, MAY_HAVE_FIXED | ANY_NETWORK | MUST_BE_INDEXED, 0.2);
    Run run;
    run_begin(&run, &ROOMY);
    Market *const market = market_open(&c.problem, &run);
    const uint32_t room = c.problem.p - c.problem.fixed.count;
    double levels[2 * MOST_SAMPLE_NODES], estimates[2][MOST_TRADE_SITES], profits[2][MOST_TRADE_SITES];
    for (uint32_t row = 0; row < market->row_count; row++)
        levels[row] = chance(random, 0.2) ? 0 : pow(10, (random_unit(random) - 0.5) * (chance(random, 0.8) ? 3 : 200));
    MarketTerms terms = terms_new(market);
    terms_set(&terms, market, market->fixed_sums, levels, room);
    const double slack = chance(random, 0.5) ? 1e-9 : 0.01;
    for (int twin = 0; twin < 2; twin++) {
        tuning.vector_kernels = twin;
        CHECK(estimate_profits(market, &terms, market->candidates, slack, estimates[twin]), "no estimates");
        CHECK(market_hold(market, market->candidates), "not held");
        site_profits(market, &terms, market->candidates, profits[twin]);
        for (uint32_t site = 0; site < market->candidates.count; site++) market_drop(market, site);
    }
    for (uint32_t site = 0; site < market->candidates.count; site++) {
        CHECK(profits[0][site] == profits[1][site] && estimates[0][site] == estimates[1][site], "the twins differ");
        CHECK(at_most(profits[0][site], estimates[0][site]), "%.17g is estimated as %.17g", profits[0][site],
              estimates[0][site]);
    }
    const Allowance allowance = allowance_open(market, &c.problem);
    Selector selector = selector_new(market);
    SiteList selected = {(uint32_t[MOST_TRADE_SITES]){0}, 0};
    const double bound =
        select_sites(market, &allowance, &terms, market->candidates, profits[0], &selector, &selected).value;
    selector_free(&selector);
    const double optimum = least_lost(&c, c.problem.p);
    CHECK(bound <= optimum || trades_agree(bound, optimum), "bound %.17g, optimum %.17g", bound, optimum);
    terms_free(&terms);
    market_close(market);
    run_end_checked(&run);
    case_free(&c);
}

/* Without swaps to find the optimum first, the tree must find it itself, and so no faulty pruning goes unseen. */
static void the_tree_alone_finds_the_optimum(Random *random) {
    TradeCase c = draw_case(random, MOST_SAMPLE_NODES, PLAIN, 0.25);
    const double optimum = least_lost(&c, c.problem.p);
    tune("market_swaps=0");
    Answer answer;
    solve_named("exact", &c.problem, &ROOMY, &answer);
    check_trade(&c, &c.problem, &answer, optimum);
    CHECK(answer.optimal, "cost %.17g, bound %.17g", answer.cost, answer.bound);
    answer_free(&answer);
    case_free(&c);
}

static void a_budget_is_spent_best(Random *random) {
    TradeCase c = draw_tuned_case(random, 12, 0.4);
    if (chance(random, 0.5)) tuning.market_swaps = 0;
    draw_budget(random, &c.problem);
    prepare_again(&c.problem);
    Answer answer;
    solve_named("exact", &c.problem, &ROOMY, &answer);
    check_trade(&c, &c.problem, &answer, least_lost(&c, c.problem.p));
    CHECK(brute_affords(&c.problem, answer.sites.nodes, answer.sites.count), "over the budget");
    CHECK(answer.optimal, "cost %.17g, bound %.17g", answer.cost, answer.bound);
    answer_free(&answer);
    case_free(&c);
}

int main(void) {
    FOR_CASES(300, a_budget_is_spent_best);
    FOR_CASES(200, the_trade_is_as_defined);
    FOR_CASES(200, any_levels_give_a_true_bound);
    FOR_CASES(300, exact_and_auto_find_the_optimum);
    FOR_CASES(300, the_tree_alone_finds_the_optimum);
    FOR_CASES(200, limits_leave_a_true_answer);
    FOR_CASES(150, little_work_leaves_a_true_answer);
    FOR_CASES(150, greedy_adds_the_best_site_each_time);
    FOR_CASES(50, a_tour_has_every_optimum);
    FOR_CASES(150, the_fewest_sites_for_a_share_are_found);
    return 0;
}
