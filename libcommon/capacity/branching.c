/* Three ways to split a node: on how far a customer goes, on a site, or on an arc. There is no strong branching, as in
 * proof/branching.c, so a site's pseudocost starts from the mean of all sites. */
#include "libcommon/base/tuning.h"
#include "libcommon/capacity/explorer.h"

/* From this value up, the branch that opens the site or uses the arc comes first: it decides more than the other. */
static const double LIKELY_VALUE = 0.3;
/* The weight of all sites' mean in one site's pseudocost, against that of its own branchings. */
static const double PRIOR_WEIGHT = 0.5;
/* A trip counts as above the mean only by this part of it, which is more than the error of the averages. */
static const double ABOVE_MEAN = 1e-6;

void explorer_update_pseudocosts(Explorer *explorer, SearchNode *node, double gain) {
    if (node->branched == NO_NODE) return;
    const bool opened = node->sites[node->branched] == SITE_OPEN;
    SitePseudocost *const both[] = {&explorer->pseudocosts[node->branched],
                                    &explorer->pseudocosts[explorer->model->site_count]};
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        both[i]->gains[opened] += gain;
        both[i]->counts[opened] += node->moved;
    }
    node->branched = NO_NODE;
}

static double expected_gain(const Explorer *explorer, uint32_t site, bool opened) {
    const SitePseudocost *own = &explorer->pseudocosts[site],
                         *all = &explorer->pseudocosts[explorer->model->site_count];
    const double usual = all->gains[opened] > 0 ? all->gains[opened] / all->counts[opened] : 1;
    return (own->gains[opened] + PRIOR_WEIGHT * usual) / (own->counts[opened] + PRIOR_WEIGHT);
}

/* Of the undecided sites that the relaxation uses, the one whose two branches promise most; or NULL. Where there are
 * no arcs to branch on instead, any undecided site counts. */
static const DualSite *site_to_branch_on(const Explorer *explorer, const SearchNode *node) {
    const Dual *dual = &explorer->dual;
    const DualSite *best = NULL;
    const double least = dual->model->is_linear ? 0 : LEAST_VALUE;
    double most = 0;
    for (const DualSite *site = dual->sites; site < dual->sites + dual->undecided_count; site++) {
        if (node->sites[site->site] != SITE_FREE || site->value < least) continue;
        const double score = expected_gain(explorer, site->site, false) * site->value *
                             expected_gain(explorer, site->site, true) * (1 + LEAST_VALUE - site->value);
        if (best && score <= most) continue;
        most = score;
        best = site;
    }
    return best;
}

/* Of the arcs that are left, the one whose use is most in doubt, with large customers first; or NULL. */
static const DualArc *arc_to_branch_on(const Dual *dual, const SearchNode *node, double *value) {
    const DualArc *best = NULL;
    double most = -1;
    for (uint32_t at = 0; at < dual->arc_count; at++) {
        const double used = dual->arc_values[at];
        const double score = used * (1 + LEAST_VALUE - used) * dual->loads[dual->arcs[at].customer];
        if (score <= most || !node_has_arc(node, dual->arcs[at].arc)) continue;
        most = score;
        best = &dual->arcs[at];
        *value = used;
    }
    return best;
}

typedef struct {
    double use, cost, spread;
} TripAverage;

/* The customer whose trips in the relaxation differ most in cost, and their mean; or NO_NODE where none differ. */
static uint32_t customer_to_branch_on(const Dual *dual, const SearchNode *node, double *mean) {
    TripAverage *trips = NEW_ZEROED(TripAverage, dual->customer_count);
    for (uint32_t at = 0; at < dual->arc_count; at++) {
        const double use = node_has_arc(node, dual->arcs[at].arc) ? dual->arc_values[at] : 0;
        trips[dual->arcs[at].customer].use += use;
        trips[dual->arcs[at].customer].cost += use * dual->arcs[at].cost;
    }
    uint32_t best = NO_NODE;
    double most = 0;
    for (uint32_t at = 0; at < dual->arc_count; at++) {
        if (dual->arc_values[at] == 0 || !node_has_arc(node, dual->arcs[at].arc)) continue;
        TripAverage *const trip = &trips[dual->arcs[at].customer];
        const double middle = trip->cost / trip->use;
        if (dual->arcs[at].cost <= middle * (1 + ABOVE_MEAN)) continue;
        trip->spread += dual->arc_values[at] * (dual->arcs[at].cost - middle);
        if (trip->spread <= most) continue;
        most = trip->spread;
        best = dual->customers[dual->arcs[at].customer];
        *mean = middle * (1 + ABOVE_MEAN);
    }
    release(trips);
    return best;
}

static bool branch_on_trip(Explorer *explorer, SearchNode *near) {
    const CapacityModel *model = explorer->model;
    double mean = 0;
    const uint32_t j = customer_to_branch_on(&explorer->dual, near, &mean);
    if (j == NO_NODE) return false;
    SearchNode *const far = search_node_copy(model, near);
    for (uint32_t arc = model->first[j]; arc < model->first[j + 1]; arc++)
        node_drop_arc(model->arc_costs[arc] <= mean ? far : near, arc);
    near->may_stay_out[j] = false;
    explorer_push(explorer, far);
    explorer_push(explorer, near);
    return true;
}

static bool has_many_candidates(const Dual *dual) {
    return !dual->model->problem->has_site_costs && !dual->model->is_linear &&
           dual->undecided_count > tuning.trip_branching_candidates * dual->selected_count &&
           dual->customer_count <= tuning.trip_branching_customers * dual->selected_count;
}

void explorer_branch(Explorer *explorer, SearchNode *node) {
    const Dual *dual = &explorer->dual;
    const DualSite *site = site_to_branch_on(explorer, node);
    double value = site ? site->value : 0;
    if (site && has_many_candidates(dual) && branch_on_trip(explorer, node)) return;
    const bool is_linear = dual->model->is_linear && dual->undecided_count;
    const DualArc *arc = site || is_linear ? NULL : arc_to_branch_on(dual, node, &value);
    if (!site && !arc) { /* all that was in doubt has just been decided, which shows when the node is next loaded */
        explorer_push(explorer, node);
        return;
    }
    SearchNode *const with = search_node_copy(explorer->model, node);
    if (site) {
        node->sites[site->site] = SITE_CLOSED;
        with->sites[site->site] = SITE_OPEN;
        node->branched = with->branched = site->site;
        node->moved = value;
        with->moved = 1 + LEAST_VALUE - value;
    } else {
        node_drop_arc(node, arc->arc);
        node_keep_only(explorer->model, with, dual->customers[arc->customer], arc->arc);
    }
    explorer_push(explorer, value > LIKELY_VALUE ? node : with);
    explorer_push(explorer, value > LIKELY_VALUE ? with : node);
}
