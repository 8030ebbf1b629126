#include "libcommon/market/selection.h"

#include "libcommon/model/money.h"

/* The search for the budget's multiplier takes a few steps, and any multiplier gives a true bound. */
enum { MOST_STEPS = 40 };
/* At the best multiplier some site is on the brink. This share more or less decides it, and hardly changes the bound.
 */
static const double LEANING = 1e-9;

Allowance allowance_open(const Market *market, const Problem *problem) {
    const uint32_t count = market->candidates.count, least = least_new_sites(problem);
    if (!problem_has_budget(problem)) return (Allowance){least, least, .budget = INFINITY};
    Allowance allowance = {problem->p == FREE_P ? affordable_count(problem) : least,
                           least,
                           budget_limit(problem),
                           NEW(double, count),
                           NEW(uint32_t, least),
                           NEW(uint32_t, count),
                           0};
    for (uint32_t site = 0; site < count; site++) {
        allowance.costs[site] = site_value(&problem->site_costs, market->trips->sites->nodes[site]);
        allowance.ranks[site] = NO_SITE;
    }
    const NodeList cheapest = cheapest_sites(problem, least);
    for (uint32_t rank = 0; rank < least; rank++) {
        allowance.cheapest[rank] = node_set_find(market->trips->sites, cheapest.nodes[problem->fixed.count + rank]);
        allowance.ranks[allowance.cheapest[rank]] = rank;
    }
    release(cheapest.nodes);
    if (least && least == allowance.room) allowance.unavoidable = allowance.costs[allowance.cheapest[0]];
    return allowance;
}

void allowance_close(Allowance *allowance) {
    RELEASE(allowance->costs, allowance->cheapest, allowance->ranks);
}

/* What is left of the budget once the choice is made up with the cheapest other sites, to `more` short of the least. */
static double left_after(const Allowance *allowance, SiteList choice, uint32_t more) {
    if (!allowance->costs) return INFINITY;
    double left = allowance->budget;
    for (uint32_t i = 0; i < choice.count; i++) left -= allowance->costs[choice.ids[i]];
    if (choice.count + more >= allowance->least) return left;
    bool *const is_chosen = NEW_ZEROED(bool, allowance->least);
    for (uint32_t i = 0; i < choice.count; i++)
        if (allowance->ranks[choice.ids[i]] != NO_SITE) is_chosen[allowance->ranks[choice.ids[i]]] = true;
    for (uint32_t rank = 0, count = choice.count + more; count < allowance->least; count += !is_chosen[rank++])
        if (!is_chosen[rank]) left -= allowance->costs[allowance->cheapest[rank]];
    release(is_chosen);
    return left;
}

bool is_affordable(const Allowance *allowance, SiteList choice) {
    return left_after(allowance, choice, 0) >= 0;
}

double most_affordable(const Allowance *allowance, SiteList choice) {
    return left_after(allowance, choice, 1);
}

void keep_affordable(const Allowance *allowance, SiteList choice, SiteList *sites) {
    if (!allowance->costs) return;
    const double most = most_affordable(allowance, choice);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < sites->count; i++)
        if (allowance->costs[sites->ids[i]] <= most) sites->ids[kept++] = sites->ids[i];
    sites->count = kept;
}

Selector selector_new(const Market *market) {
    const uint32_t count = market->candidates.count, charged = problem_has_budget(market->problem) ? count : 0;
    return (Selector){NEW(double, count), NEW(double, charged), NEW(Keyed, charged), 0};
}

void selector_free(Selector *selector) {
    RELEASE(selector->scratch, selector->charges, selector->order);
}

/* Up to `room` of the sites, whose costs above the unavoidable sum to at most `capacity`. */
typedef struct {
    const Allowance *allowance;
    SiteList sites;
    const double *profits;
    uint32_t room;
    double capacity;
} SiteKnapsack;

typedef struct {
    double profit, cost;
} Basket;

static double extra_cost(const SiteKnapsack *knapsack, uint32_t site) {
    return knapsack->allowance->costs[site] - knapsack->allowance->unavoidable;
}

/* The sites that are best at this multiplier, whatever the capacity. */
static Basket best_basket(const SiteKnapsack *knapsack, double multiplier, Keyed *order) {
    uint32_t count = 0;
    for (const uint32_t *site = knapsack->sites.ids; site < knapsack->sites.ids + knapsack->sites.count; site++) {
        const double loss = multiplier * extra_cost(knapsack, *site) - knapsack->profits[*site];
        if (loss < 0) order[count++] = (Keyed){loss, *site};
    }
    if (count > knapsack->room) sort_keyed(order, count);
    Basket basket = {0, 0};
    for (uint32_t i = 0; i < MIN(count, knapsack->room); i++) {
        basket.profit += knapsack->profits[order[i].item];
        basket.cost += extra_cost(knapsack, order[i].item);
    }
    return basket;
}

/* Each step goes to where a basket that is too dear and one that is not are equally good (Eisner and Severance). */
static double best_multiplier(const SiteKnapsack *knapsack, Keyed *order) {
    Basket dear = best_basket(knapsack, 0, order), cheap = {0, 0};
    double multiplier = 0;
    for (uint32_t step = 0; dear.cost > knapsack->capacity && step < MOST_STEPS; step++) {
        const double next = (dear.profit - cheap.profit) / (dear.cost - cheap.cost);
        if (next == multiplier || !(next >= 0 && next * knapsack->allowance->budget < DBL_MAX / 2)) break;
        const Basket basket = best_basket(knapsack, multiplier = next, order);
        *(basket.cost > knapsack->capacity ? &dear : &cheap) = basket;
    }
    return multiplier;
}

/* Writes the sites' charges, rounded down, and returns the most that they can sum to in any choice. */
static double charge_sites(const SiteKnapsack *knapsack, Selector *selector) {
    const double multiplier =
        best_multiplier(knapsack, selector->order) * (selector->overspent > 0 ? 1 + LEANING : 1 - LEANING);
    for (const uint32_t *site = knapsack->sites.ids; site < knapsack->sites.ids + knapsack->sites.count; site++)
        selector->charges[*site] = multiplier * extra_cost(knapsack, *site) * (1 - 4 * DBL_EPSILON);
    if (multiplier == 0) selector->overspent = 0;
    return multiplier * knapsack->capacity * (1 + 4 * DBL_EPSILON);
}

static double capacity_beside(const Allowance *allowance, SiteList open) {
    double capacity = allowance->budget - (allowance->room - open.count) * allowance->unavoidable;
    for (uint32_t i = 0; i < open.count; i++) capacity -= allowance->costs[open.ids[i]];
    return fmax(capacity, 0) + (allowance->room + 4.0) * DBL_EPSILON * allowance->budget;
}

static void append_selected(SiteList sites, const double *profits, double last_in, uint32_t room, SiteList *selected) {
    for (uint32_t i = 0; i < sites.count; i++)
        if (profits[sites.ids[i]] > last_in) selected->ids[selected->count++] = sites.ids[i];
    for (uint32_t i = 0; i < sites.count && selected->count < room; i++)
        if (profits[sites.ids[i]] == last_in) selected->ids[selected->count++] = sites.ids[i];
}

LagrangianBound select_sites(const Market *market, const Allowance *allowance, const MarketTerms *terms, SiteList sites,
                             double *profits, Selector *selector, SiteList *selected) {
    const uint32_t open_count = selected->count;
    const SiteKnapsack knapsack = {allowance, sites, profits, allowance->room - open_count,
                                   allowance->costs ? capacity_beside(allowance, *selected) : 0};
    const double refund = allowance->costs ? charge_sites(&knapsack, selector) : 0;
    const LagrangianTerms lagrangian = {.multipliers = terms->multipliers,
                                        .customer_count = market->row_count,
                                        .sites = sites.ids,
                                        .site_count = sites.count,
                                        .profits = profits,
                                        .profit_terms = market->row_count + TERM_ROUNDINGS,
                                        .opening_costs = refund > 0 ? selector->charges : NULL,
                                        .most_open = knapsack.room};
    LagrangianBound bound = lagrangian_bound(&lagrangian, selector->scratch);
    for (uint32_t i = 0; refund > 0 && i < sites.count; i++)
        profits[sites.ids[i]] = net_profit(&lagrangian, sites.ids[i]);
    append_selected(sites, profits, bound.last_in, allowance->room, selected);
    if (!allowance->costs || refund == 0) return bound;
    const double rounding = 2 * DBL_EPSILON * (fabs(bound.value) + refund);
    bound.value -= refund + rounding;
    bound.margin += rounding;
    selector->overspent -= knapsack.capacity;
    for (uint32_t i = open_count; i < selected->count; i++)
        selector->overspent += extra_cost(&knapsack, selected->ids[i]);
    return bound;
}

void rule_out_sites(SiteList *sites, const double *profits, LagrangianBound bound, double limit) {
    const double slack = lagrangian_slack(bound, limit);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < sites->count; i++)
        if (bound.last_in - profits[sites->ids[i]] <= slack) sites->ids[kept++] = sites->ids[i];
    sites->count = kept;
}
