/* A choice costs at least the Lagrangian bound plus its reduced costs: what its sites' profits fall short of the p
 * greatest, and what each customer pays above its multiplier. A site or entry whose reduced cost alone would lift the
 * bound past the objective limit is ruled out. */
#include "libcommon/proof/reduced_costs.h"

#include <assert.h>
#include <float.h>

void reduced_costs_open(ReducedCosts *reduced, const CoreProblem *core, const double *multipliers) {
    *reduced =
        (ReducedCosts){.profits = NEW_ZEROED(double, core->site_count), .scratch = NEW(double, core->site_count)};
    reduced_costs_compute(reduced, core, multipliers);
}

void reduced_costs_close(ReducedCosts *reduced) {
    RELEASE(reduced->profits, reduced->scratch);
}

/* What the cuts add to the bound, rounded down, and what they take from it, rounded up. */
typedef struct {
    double gain, overdraft;
} CutTerms;

/* A cut's multiplier is earned k times, and paid to its sites by their coefficients. It also draws on the fallback cost
 * of each of its steps, as the step's own multiplier does, and what is drawn beyond that cost is lost. */
static CutTerms price_cuts(ReducedCosts *reduced, const CoreProblem *core, const double *multipliers) {
    const CutPool *pool = core->cuts;
    uint32_t *sites = NEW(uint32_t, core->site_count), *coefficients = NEW_ZEROED(uint32_t, core->site_count);
    long double *drawn = NEW_ZEROED(long double, core->customer_count - pool->first_step), gain = 0, overdraft = 0;
    for (uint32_t cut = 0; cut < pool->count; cut++) {
        const double multiplier = multipliers[core->customer_count + cut];
        if (multiplier <= 0) continue;
        gain += (long double)multiplier * cut_demand(pool, cut);
        for (size_t k = pool->first[cut]; k < pool->first[cut + 1]; k++)
            drawn[pool->members[k] - pool->first_step] += multiplier;
        const uint32_t count = core_cut_sites(core, cut, sites, coefficients);
        for (uint32_t i = 0; i < count; i++) {
            reduced->profits[sites[i]] += multiplier * coefficients[sites[i]];
            coefficients[sites[i]] = 0;
        }
        reduced->work += count;
    }
    const long double error = ((long double)pool->count + core->customer_count) * LDBL_EPSILON + 2 * DBL_EPSILON;
    for (uint32_t j = pool->first_step; j < core->customer_count; j++)
        overdraft += MAX((drawn[j - pool->first_step] + multipliers[j]) * (1 + error) - core->fallback_costs[j], 0);
    RELEASE(drawn, coefficients, sites);
    return (CutTerms){(double)(gain * (1 - error)), (double)(overdraft * (1 + error))};
}

void reduced_costs_compute(ReducedCosts *reduced, const CoreProblem *core, const double *multipliers) {
    double *restrict profits = reduced->profits;
    for (uint32_t i = 0; i < core->free_count; i++) profits[core->free[i]] = 0;
    uint32_t paying_customers = 0;
    for (uint32_t j = 0; j < core->customer_count; j++) {
        const double multiplier = multipliers[j], *costs = core->costs + core->first[j];
        const uint32_t *sites = core->sites + core->first[j];
        const size_t count = core->first[j + 1] - core->first[j];
        assert(multiplier >= 0 && multiplier <= core->fallback_costs[j]);
        size_t k = 0;
        for (; k < count && costs[k] < multiplier; k++) profits[sites[k]] += multiplier - costs[k];
        reduced->work += k + 4;
        paying_customers += k > 0;
    }
    const CutTerms cuts = core_cut_count(core) ? price_cuts(reduced, core, multipliers) : (CutTerms){0};
    const LagrangianTerms terms = {.multipliers = multipliers,
                                   .customer_count = core->customer_count,
                                   .sites = core->free,
                                   .site_count = core->free_count,
                                   .profits = profits,
                                   .profit_terms = paying_customers + core_cut_count(core),
                                   .opening_costs = core->opening_costs,
                                   .constant = core->constant + cuts.gain,
                                   .least_open = MIN(core_least_open(core), core->free_count),
                                   .most_open = core->p};
    reduced->bound = lagrangian_bound(&terms, reduced->scratch);
    if (cuts.overdraft > 0) reduced->bound.value = nextafter(reduced->bound.value - cuts.overdraft, -INFINITY);
    for (uint32_t i = 0; core->opening_costs && i < core->free_count; i++)
        profits[core->free[i]] = net_profit(&terms, core->free[i]);
}

uint32_t reduced_costs_fix(const ReducedCosts *reduced, const CoreProblem *core, double limit, uint8_t *states) {
    const double slack = lagrangian_slack(reduced->bound, limit);
    uint32_t fixed = 0;
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++) {
        const double profit = reduced->profits[*site];
        if (reduced->bound.last_in - profit > slack) states[*site] = SITE_CLOSED;
        if (profit - reduced->bound.first_out > slack) states[*site] = SITE_OPEN;
        fixed += states[*site] != SITE_FREE;
    }
    return fixed;
}

void reduced_costs_prune(const ReducedCosts *reduced, CoreProblem *core, const double *multipliers, double limit) {
    assert(!core->cuts);
    const double slack = lagrangian_slack(reduced->bound, limit);
    size_t size = 0;
    for (uint32_t j = 0; j < core->customer_count; j++) {
        const size_t start = size;
        for (size_t at = core->first[j]; at < core->first[j + 1]; at++) {
            const double shortfall = MAX(reduced->bound.last_in - reduced->profits[core->sites[at]], 0);
            if (core->costs[at] - multipliers[j] + shortfall > slack) continue;
            core->sites[size] = core->sites[at];
            core->costs[size++] = core->costs[at];
        }
        core->first[j] = start;
        if (core->fallback_costs[j] - multipliers[j] > slack)
            core->fallback_costs[j] = MAX(core->fallback_costs[j], core->ceiling);
    }
    core->first[core->customer_count] = size;
}
