#include "libcommon/bound/prices.h"

static bool screen_and_price(Prices *prices, const Trips *trips, Opening opening, PricingRequest request,
                             double *profits) {
    if (!price_by_groups(trips, prices->groups, &request, profits, &prices->work)) return false;
    uint32_t *sites = NEW(uint32_t, request.count), *places = NEW(uint32_t, request.count), count = 0;
    for (uint32_t i = 0; i < request.count; i++) {
        sites[count] = request.sites[places[count] = i];
        count += profits[i] - (opening.costs ? opening.costs[request.sites[i]] : 0) > prices->least;
    }
    double *exact = NEW(double, count);
    request.sites = sites;
    request.count = count;
    const bool finished = !count || price_sites(trips, &request, exact, &prices->work);
    for (uint32_t i = 0; finished && i < count; i++) profits[places[i]] = exact[i];
    RELEASE(exact, places, sites);
    return finished;
}

bool prices_compute(Prices *prices, const Trips *trips, Opening opening, double p, PricingRequest request) {
    const uint32_t *sites = request.sites, count = request.count;
    double *profits = NEW(double, count);
    const bool finished = prices->groups && suits_group_pricing(trips)
                              ? screen_and_price(prices, trips, opening, request, profits)
                              : price_sites(trips, &request, profits, &prices->work);
    if (finished) {
        for (uint32_t i = 0; i < count; i++) prices->profits[sites[i]] = profits[i];
        const LagrangianTerms terms = {.multipliers = request.multipliers,
                                       .customer_count = trips->customers.count,
                                       .sites = sites,
                                       .site_count = count,
                                       .profits = prices->profits,
                                       .profit_terms = trips->customers.count,
                                       .opening_costs = opening.costs,
                                       .least_open = MIN(MAX(p - (opening.most - opening.least), 0), count),
                                       .most_open = p};
        prices->bound = lagrangian_bound(&terms, profits);
        for (uint32_t i = 0; i < count; i++) prices->profits[sites[i]] = net_profit(&terms, sites[i]);
    }
    release(profits);
    return finished;
}

uint32_t pick_profitable(const Prices *prices, const uint32_t *sites, uint32_t count, double least, uint32_t wanted,
                         bool *is_taken, uint32_t *picked) {
    uint32_t *eligible = NEW(uint32_t, count), eligible_count = 0;
    for (uint32_t i = 0; i < count; i++)
        if (!is_taken[sites[i]] && prices->profits[sites[i]] > least) eligible[eligible_count++] = sites[i];
    wanted = MIN(wanted, eligible_count);
    for (size_t run = 0, at = 0; run < wanted; run++) {
        uint32_t best = eligible[at];
        for (; at < eligible_count * (run + 1) / wanted; at++)
            if (prices->profits[eligible[at]] > prices->profits[best]) best = eligible[at];
        is_taken[best] = true;
        picked[run] = best;
    }
    release(eligible);
    return wanted;
}
