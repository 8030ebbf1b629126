#include "tests/unit/brute_trade.h"

static double attraction_of(const Problem *problem, NodeList ours, uint32_t i) {
    if (i >= ours.count)
        return problem->rival_attractions.count ? problem->rival_attractions.values[i - ours.count] : 1;
    return brute_site_value(&problem->attractions, ours.nodes[i]);
}

void brute_parts(const TradeCase *c, NodeList ours, Node customer, long double *parts) {
    const Problem *problem = &c->problem;
    const uint32_t count = ours.count + problem->rivals.count;
    long double distances[MOST_TRADE_SITES], least = INFINITY, sides[2] = {0, 0};
    for (uint32_t i = 0; i < count; i++) {
        const Node site = i < ours.count ? ours.nodes[i] : problem->rivals.nodes[i - ours.count];
        distances[i] = brute_distance(&c->sample, problem, customer, site);
        if (distances[i] > problem->within) distances[i] = INFINITY;
        least = fminl(least, distances[i]);
    }
    const bool is_exact = problem->space->traits.whole_lengths && least <= LARGEST_EXACT;
    for (uint32_t i = 0; i < count; i++) {
        const long double d = distances[i], scale = problem->market_scale, attraction = attraction_of(problem, ours, i);
        switch (problem->market_rule) {
        case MARKET_NONE: parts[i] = d <= problem->utility_scale; break;
        case MARKET_NEAREST: parts[i] = d <= (is_exact ? least : least * (1 + 1e-11L)); break;
        case MARKET_POWER: parts[i] = attraction * (least == 0 ? d == 0 : powl(d / least, -scale)); break;
        case MARKET_EXP: parts[i] = attraction * expl((least - d) / scale); break;
        }
        if (isinf(d)) parts[i] = 0;
        sides[i >= ours.count] += parts[i];
    }
    const int competing = (sides[0] > 0) + (sides[1] > 0);
    for (uint32_t i = 0; problem->market_rule != MARKET_NONE && i < count; i++)
        if (parts[i] > 0)
            parts[i] /=
                problem->market_rule == MARKET_NEAREST ? competing * sides[i >= ours.count] : sides[0] + sides[1];
}

double brute_lost(const TradeCase *c, NodeList ours) {
    const Problem *problem = &c->problem;
    long double total = 0, parts[MOST_TRADE_SITES];
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        brute_parts(c, ours, problem->listed.nodes[j], parts);
        long double won = 0, lost = 0;
        for (uint32_t i = 0; i < ours.count + problem->rivals.count; i++) *(i < ours.count ? &won : &lost) += parts[i];
        for (uint32_t k = 0; k < problem->cover_worths.count; k++)
            lost += k >= won ? problem->cover_worths.values[k] : 0;
        total += problem->listed.weights[j] * (problem->rivals.count && won == 0 ? 1 : lost);
    }
    return (double)total;
}

static double least_lost_from(const TradeCase *c, NodeList sites, uint32_t p, Node from) {
    if (!brute_affords(&c->problem, sites.nodes, sites.count)) return INFINITY;
    if (sites.count && sites.count == p) return brute_lost(c, sites);
    double least = sites.count && p == FREE_P ? brute_lost(c, sites) : INFINITY;
    for (Node node = from; node < c->sample.node_count; node++) {
        if (!problem_may_open(&c->problem, node)) continue;
        sites.nodes[sites.count] = node;
        least = fmin(least, least_lost_from(c, (NodeList){sites.nodes, sites.count + 1}, p, node + 1));
    }
    return least;
}

double least_lost(const TradeCase *c, uint32_t p) {
    Node nodes[MOST_TRADE_SITES];
    for (uint32_t i = 0; i < c->problem.fixed.count; i++) nodes[i] = c->problem.fixed.nodes[i];
    return least_lost_from(c, (NodeList){nodes, c->problem.fixed.count}, p, 0);
}

bool trades_agree(double a, double b) {
    return nearly(a, b) || fabs(a - b) < 1e-140;
}

uint32_t fewest_for_share(const TradeCase *c, double share) {
    const Problem *problem = &c->problem;
    uint32_t fewest = MAX(problem->fixed.count, 1);
    const uint32_t most = problem_site_count(problem);
    while (fewest <= most && least_lost(c, fewest) > (1 - share + 1e-150) * problem->total_weight + 1e-150) fewest++;
    return fewest;
}

void check_trade(const TradeCase *c, const Problem *problem, const Answer *answer, double optimum) {
    char error[MESSAGE_SIZE];
    CHECK(!answer->error[0], "%s", answer->error);
    CHECK(problem_check_sites(problem, answer->sites, error), "%s", error);
    const double cost = brute_lost(c, answer->sites);
    CHECK(trades_agree(answer->cost, cost), "cost %.17g, truly %.17g", answer->cost, cost);
    CHECK(!(answer->bound > optimum) || trades_agree(answer->bound, optimum), "bound %.17g, optimum %.17g",
          answer->bound, optimum);
    CHECK(!answer->optimal || trades_agree(cost, optimum), "cost %.17g, optimum %.17g", cost, optimum);
}
