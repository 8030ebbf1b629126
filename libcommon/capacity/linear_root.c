#include "libcommon/capacity/linear_root.h"

#include "libcommon/base/tuning.h"
#include "libcommon/capacity/dual.h"

/* A customer has arcs up to this many times what its multiplier leaves for a trip, since a plan's trips are longer. */
static const double ARC_REACH = 1.3;
/* One that lacks arcs gets them out to SPARE_REACH times that, but to at most MOST_GROWTH times its farthest trip so
 * far. More of either rebuilds the model less often, and slows each step. */
static const double SPARE_REACH = 1.1, MOST_GROWTH = 2;
/* As multiples of the first sample's size: the most profitable sites that a new one keeps of the last, and those that
 * it gains of the rest. It also keeps any that is open by more than KEPT_VALUE. Larger samples take fewer, slower
 * rounds. */
static const double KEPT_PART = 1.5, ADDED_PART = 0.35, KEPT_VALUE = 0.01;
/* The ascent then counts as having taken only this many steps, so that they are long enough to follow the change. */
enum { RESAMPLED_AGE = 150 };

uint32_t first_sample_size(uint32_t open_count) {
    return (uint32_t)MIN(tuning.sample_per_site * open_count + tuning.sample_extra, UINT32_MAX);
}

NodeList first_sample(CapacitySolve *solve) {
    NodeSet *const sample = candidates_among(solve->problem, solve->plan.sites);
    add_near_load(solve, sample, first_sample_size(solve->plan.sites.count));
    return take_nodes(sample);
}

void linear_root_open(LinearRoot *root, CapacitySolve *solve, ArcStore *store, NodeList candidates,
                      double *multipliers) {
    const CapacityModel *model = &store->model;
    *root = (LinearRoot){solve, store, multipliers,
                         .nearest = NEW(uint32_t, (size_t)candidates.count + solve->problem->fixed.count)};
    site_pricing_open(&root->pricing, solve, candidates);
    /* A third of the way along its arcs, a customer is about as far as its nearest open site. */
    for (uint32_t j = 0; j < model->customer_count; j++) {
        const uint32_t count = model->first[j + 1] - model->first[j];
        multipliers[j] = count ? model->arc_costs[model->first[j] + count / 3] : farthest_trip(store, j);
    }
}

void linear_root_close(LinearRoot *root) {
    site_pricing_close(&root->pricing);
    RELEASE(root->values, root->prices, root->nearest);
}

SearchNode *linear_root_node(const LinearRoot *root, const CapacityModel *model) {
    SearchNode *const node = search_node_root(model, root->multipliers);
    for (uint32_t i = 0; i < root->site_count; i++) node->values[i] = root->values[i];
    for (uint32_t j = 0; j < model->customer_count; j++) node->may_stay_out[j] = true;
    return node;
}

void linear_root_prices(const LinearRoot *root, double *prices) {
    for (uint32_t i = 0; i < root->site_count; i++) prices[i] = isnan(root->prices[i]) ? 0 : root->prices[i];
}

static void resize_sites(LinearRoot *root) {
    const uint32_t count = root->store->model.site_count;
    RESIZE(root->values, count);
    RESIZE(root->prices, count);
    for (; root->site_count < count; root->site_count++) {
        root->values[root->site_count] = 0;
        root->prices[root->site_count] = NAN;
    }
}

static void add_wanted_arcs(LinearRoot *root, bool wants_all) {
    const CapacityModel *model = &root->store->model;
    double *reaches = NEW(double, model->customer_count);
    for (uint32_t j = 0; j < model->customer_count; j++) {
        const double reach = ARC_REACH * left_for_trip(model, j, root->multipliers[j], root->prices);
        const double farthest = farthest_trip(root->store, j);
        reaches[j] = wants_all ? farthest : reach > farthest ? MIN(SPARE_REACH * reach, MOST_GROWTH * farthest) : -1;
    }
    arc_store_extend(root->store, reaches);
    resize_sites(root);
    release(reaches);
}

void linear_root_ascend(LinearRoot *root, uint32_t steps) {
    CapacityModel model = root->store->model;
    model.is_linear = true;
    resize_sites(root);
    SearchNode *const node = linear_root_node(root, &model);
    Dual dual;
    dual_open(&dual, &model);
    linear_root_prices(root, dual.prices);
    const bool is_feasible = dual_load(&dual, node);
    if (is_feasible) {
        root->estimate = dual_ascend_linearly(&dual, node, root->age, steps);
        root->age += steps;
        memcpy(root->multipliers, node->multipliers, model.customer_count * sizeof(double));
        memcpy(root->values, node->values, model.site_count * sizeof(float));
        for (uint32_t j = 0; j < model.customer_count; j++)
            if (dual.known.is_settled[j])
                root->multipliers[j] = MIN(model.outside[j], MOST_GROWTH * farthest_trip(root->store, j));
        for (uint32_t i = 0; i < model.site_count; i++) root->prices[i] = NAN;
        for (const DualSite *site = dual.sites; site < dual.sites + dual.site_count; site++)
            if (site->first < site->end) root->prices[site->site] = dual.prices[site->site];
    }
    root->solve->work_left -= (double)dual.work;
    dual_close(&dual);
    release(node);
    add_wanted_arcs(root, !is_feasible);
}

static bool has_own_price(const LinearRoot *root, uint32_t site) {
    return root->nearest[site] != NO_NODE &&
           root->store->sites->nodes[root->nearest[site]] == root->pricing.trips->sites->nodes[site];
}

/* Any price bounds a site's knapsack from above, and one without arcs does well with its neighbour's. */
static void guess_prices(LinearRoot *root, double *prices) {
    const NodeSet *all = root->pricing.trips->sites, *own = root->store->sites;
    NodeList priced = {NEW(Node, root->site_count), 0};
    for (uint32_t i = 0; i < root->site_count; i++)
        if (!isnan(root->prices[i])) priced.nodes[priced.count++] = own->nodes[i];
    Assignment *nearest = assign_customers(root->solve->problem, root->solve->run, priced, set_nodes(all), INFINITY);
    for (uint32_t i = 0; i < all->count; i++) {
        uint32_t site = node_set_find(own, all->nodes[i]);
        if (site >= root->site_count || isnan(root->prices[site]))
            site = nearest[i].site == NO_NODE ? NO_NODE : node_set_find(own, priced.nodes[nearest[i].site]);
        root->nearest[i] = site;
        prices[i] = site == NO_NODE ? 0 : root->prices[site];
    }
    RELEASE(nearest, priced.nodes);
}

double linear_root_price(LinearRoot *root, double cost) {
    double *prices = NEW(double, root->pricing.trips->sites->count);
    bool *is_guess = NEW(bool, root->pricing.trips->sites->count);
    guess_prices(root, prices);
    for (uint32_t i = 0; i < root->pricing.trips->sites->count; i++) is_guess[i] = !has_own_price(root, i);
    const double priced = site_pricing_bound(&root->pricing, root->multipliers, prices, is_guess, cost);
    RELEASE(prices, is_guess);
    return priced;
}

/* The most profitable candidate around each sampled site joins, the best first, so that the new ones are spread out. */
void linear_root_resample(LinearRoot *root) {
    const NodeSet *all = root->pricing.trips->sites, *own = root->store->sites;
    const NodeList open = arc_store_sites(root->store);
    NodeSet *const sample = candidates_among(root->solve->problem, open);
    Keyed *order = NEW(Keyed, root->pricing.candidate_count);
    for (uint32_t i = 0; i < root->pricing.candidate_count; i++) order[i] = (Keyed){-root->pricing.profits[i], i};
    sort_keyed(order, root->pricing.candidate_count);
    bool *is_taken = NEW_ZEROED(bool, root->site_count);
    uint32_t kept = 0, added = 0;
    const uint32_t size = first_sample_size(open.count);
    for (uint32_t k = 0; k < root->pricing.candidate_count; k++) {
        const Node node = all->nodes[order[k].item];
        const uint32_t neighbour = root->nearest[order[k].item];
        if (has_own_price(root, order[k].item)) {
            if (kept++ < KEPT_PART * size || root->values[neighbour] > KEPT_VALUE) node_set_add(sample, node);
        } else if (added < ADDED_PART * size && (neighbour == NO_NODE || !is_taken[neighbour])) {
            if (neighbour != NO_NODE) is_taken[neighbour] = true;
            node_set_add(sample, node);
            added++;
        }
    }
    const NodeList nodes = take_nodes(sample);
    arc_store_use(root->store, nodes);
    resize_sites(root);
    root->age = MIN(root->age, RESAMPLED_AGE);
    for (uint32_t i = 0; i < nodes.count; i++) {
        const uint32_t site = node_set_find(own, nodes.nodes[i]),
                       neighbour = root->nearest[node_set_find(all, nodes.nodes[i])];
        if (site < root->site_count && neighbour != NO_NODE) root->prices[site] = root->prices[neighbour];
    }
    RELEASE(nodes.nodes, open.nodes, order, is_taken);
}
