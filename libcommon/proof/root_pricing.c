/* The root's relaxation with generated candidates. Its balls hold only some of the sites, and pricing brings in the
 * others as the linear program needs them. */
#include "libcommon/proof/root.h"

#include "libcommon/bound/generation.h"
#include "libcommon/proof/reduced_costs.h"

/* A ball first reaches this many times its multiplier. More spares later growth, and makes the core larger. */
static const double HEADROOM = 1.15;
/* A site stays out if p like it would lower the bound by no more than this part of it, which is rounding noise. */
static const double LEAST_EXCESS = 1e-13;

/* Opens the root over these sites, in balls of its own. */
static bool open_among(RootRelaxation *root, const Instance *instance, uint32_t *sites, uint32_t count,
                       const double *multipliers) {
    Balls balls;
    balls_open_among(&balls, instance->trips, sites, sort_distinct(sites, count));
    const bool grown = balls_grow_past(&balls, multipliers, HEADROOM, false);
    const bool opened = root_open(root, instance, &balls, multipliers, INFINITY);
    root->narrowed = balls;
    root->balls = &root->narrowed;
    return grown && opened;
}

bool root_open_priced(RootRelaxation *root, const Incumbent *incumbent) {
    const Instance *instance = incumbent->instance;
    uint32_t *order = sites_in_order(instance->trips),
             *sites = NEW(uint32_t, (size_t)instance->site_count + instance->p);
    Prices prices = {.profits = NEW_ZEROED(double, instance->site_count)};
    prices_compute(&prices, instance->trips, instance_opening(instance), instance->p,
                   (PricingRequest){order, instance->site_count, .multipliers = incumbent->multipliers});
    Keyed *ranking = NEW(Keyed, instance->site_count);
    for (uint32_t site = 0; site < instance->site_count; site++) ranking[site] = (Keyed){-prices.profits[site], site};
    sort_keyed(ranking, instance->site_count);
    uint32_t count = choice_sites(instance, incumbent->choice, sites);
    const uint32_t batch = generation_batch(instance->trips, choice_size(instance, incumbent->choice));
    const uint32_t best = (uint32_t)MIN((uint64_t)count + batch + 1, instance->site_count);
    for (uint32_t i = 0; i < best; i++) sites[count++] = ranking[i].item;
    const bool opened = open_among(root, instance, sites, count, incumbent->multipliers);
    root->batch = batch;
    RELEASE(ranking, prices.profits, sites, order);
    return opened;
}

/* Adds `count` sites to the root's. The array must have room for those too. */
static bool widen(RootRelaxation *root, uint32_t *sites, uint32_t count) {
    const Instance *instance = root->instance;
    const double p = root->p;
    const uint32_t batch = root->batch;
    memcpy(sites + count, root->balls->members, root->balls->member_count * sizeof *sites);
    count += root->balls->member_count;
    double *multipliers = duplicate(root->relaxation.multipliers, instance->customer_count, sizeof(double));
    root_close(root);
    const bool opened = open_among(root, instance, sites, count, multipliers);
    root->batch = batch;
    if (opened) root_set_p(root, p);
    release(multipliers);
    return opened;
}

static LagrangianBound bound_among_members(const RootRelaxation *root) {
    ReducedCosts reduced;
    reduced_costs_open(&reduced, &root->core, root->relaxation.multipliers);
    const LagrangianBound bound = reduced.bound;
    reduced_costs_close(&reduced);
    return bound;
}

/* The sites that the root lacks, in order. The caller releases the array. */
static uint32_t *list_outsiders(const RootRelaxation *root, uint32_t *count) {
    const Instance *instance = root->instance;
    uint32_t *sites = sites_in_order(instance->trips);
    *count = 0;
    for (uint32_t i = 0; i < instance->site_count; i++)
        if (root->states[sites[i]] == SITE_CLOSED) sites[(*count)++] = sites[i];
    return sites;
}

/* Prices the sites that the root lacks, and raises `bound` to what then holds for all sites: each one that opens
 * displaces a member, and gains no more than the excess of its profit over that member's. Writes the sites that should
 * join, and returns how many. */
static uint32_t price_outsiders(RootRelaxation *root, double *bound, uint32_t *joining) {
    const Instance *instance = root->instance;
    uint32_t count = 0, joining_count = 0;
    uint32_t *outsiders = list_outsiders(root, &count);
    Prices prices = {.profits = NEW(double, instance->site_count)};
    if (prices_compute(&prices, instance->trips, instance_opening(instance), root->p,
                       (PricingRequest){outsiders, count, .multipliers = root->relaxation.multipliers})) {
        const LagrangianBound inside = bound_among_members(root);
        double best = -INFINITY;
        for (uint32_t i = 0; i < count; i++) best = MAX(best, prices.profits[outsiders[i]]);
        /* The dual of the site count must be at least the profit of every closed site. */
        root->relaxation.count_dual = MAX(root->relaxation.count_dual, MIN(best, inside.last_in));
        const double excess = MAX(best - inside.last_in, 0);
        const double lost = root->p * excess * (1 + 4 * DBL_EPSILON);
        *bound = MAX(*bound, inside.value - lost - prices.bound.margin);
        bool *is_taken = NEW_ZEROED(bool, instance->site_count);
        if (lost > LEAST_EXCESS * fabs(inside.value))
            joining_count =
                pick_profitable(&prices, outsiders, count, inside.last_in - excess, root->batch, is_taken, joining);
        release(is_taken);
    }
    RELEASE(prices.profits, outsiders);
    return joining_count;
}

/* The program is scaled by the multipliers that it starts from. Where those are mere rounding noise it can fail, and
 * gets a second try from 0. */
static bool solve_among_members(RootRelaxation *root) {
    if (!root_solve(root, INFINITY)) return false;
    if (root->relaxation.solved || !root->batch) return true;
    memset(root->relaxation.multipliers, 0, root->core.customer_count * sizeof(double));
    return root_solve(root, INFINITY);
}

bool root_solve_fully(RootRelaxation *root) {
    const Instance *instance = root->instance;
    uint32_t *joining = NULL;
    double bound = 0;
    bool sound = solve_among_members(root);
    while (root->balls->member_count < instance->site_count) {
        RESIZE(joining, instance->site_count);
        const uint32_t count = sound ? price_outsiders(root, &bound, joining) : 0;
        if (!count) {
            sound = sound && instance->run->stop < STOP_TIME;
            root->relaxation.bound = bound;
            root->relaxation.solved &= sound;
            break;
        }
        sound = widen(root, joining, count) && solve_among_members(root);
    }
    release(joining);
    return sound;
}
