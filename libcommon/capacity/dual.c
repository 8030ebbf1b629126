#include "libcommon/capacity/dual.h"

#include <assert.h>

/* The work of a knapsack's item or state, and of a site or a customer in one evaluation. */
enum { PACKING_WORK = 5, SITE_WORK = 30, CUSTOMER_WORK = 6 };
/* The work for each arc of loading a node, and of fixing by reduced costs. */
enum { LOADING_WORK = 10, FIXING_WORK = 4 };

void dual_open(Dual *dual, const CapacityModel *model) {
    const uint32_t customers = model->customer_count, sites = model->site_count;
    *dual = (Dual){.model = model,
                   .known = consequences_for(model),
                   .customers = NEW(uint32_t, customers),
                   .loads = NEW(double, customers),
                   .multipliers = NEW(double, customers),
                   .ceilings = NEW(double, customers),
                   .slopes = NEW(double, customers),
                   .sites = NEW(DualSite, sites),
                   .profits = NEW(double, sites),
                   .opening_costs = NEW(double, sites),
                   .selected = NEW(uint32_t, sites),
                   .prices = NEW_ZEROED(double, sites),
                   .items = NEW(KnapsackItem, (size_t)customers + 1),
                   .numbers = NEW(uint32_t, sites),
                   .places = NEW(uint32_t, sites),
                   .scratch = NEW(double, sites)};
    for (uint32_t i = 0; i < sites; i++) dual->numbers[i] = i;
    for (uint32_t j = 0; j < customers; j++) dual->total_load += (double)model->loads[j];
}

void dual_close(Dual *dual) {
    RELEASE(dual->customers, dual->loads, dual->multipliers, dual->ceilings, dual->slopes, dual->sites, dual->profits,
            dual->opening_costs, dual->selected, dual->arcs, dual->arc_values, dual->packed, dual->prices, dual->items,
            dual->numbers, dual->places, dual->scratch);
    consequences_free(&dual->known);
    heap_free(&dual->heap);
}

static void list_sites(Dual *dual, const SearchNode *node, SiteState decision) {
    for (uint32_t i = 0; i < dual->model->site_count; i++) {
        if (node->sites[i] != decision) continue;
        dual->places[i] = dual->site_count;
        dual->opening_costs[dual->site_count] = dual->model->opening_costs[i];
        dual->sites[dual->site_count++] = (DualSite){.site = i};
    }
}

/* Counts each site's arcs in its `end`, or once they have room, writes them there. */
static void distribute_arcs(Dual *dual, const SearchNode *node, bool writes) {
    const CapacityModel *model = dual->model;
    for (uint32_t k = 0; k < dual->customer_count; k++) {
        const uint32_t j = dual->customers[k], end = model->first[j + 1];
        for (uint32_t arc = model->first[j]; (arc = node_next_arc(node, arc, end)) < end; arc++) {
            const uint32_t at = dual->sites[dual->places[model->arc_sites[arc]]].end++;
            if (writes) dual->arcs[at] = (DualArc){model->arc_costs[arc], k, arc};
        }
    }
}

static void list_arcs(Dual *dual, const SearchNode *node) {
    distribute_arcs(dual, node, false);
    dual->arc_count = 0;
    for (DualSite *site = dual->sites; site < dual->sites + dual->site_count; site++) {
        site->first = dual->arc_count;
        dual->arc_count += site->end;
        site->end = site->first;
    }
    if (dual->arc_count >= dual->arc_room) {
        dual->arc_room = (size_t)dual->arc_count + 1;
        RESIZE(dual->arcs, dual->arc_room);
        RESIZE(dual->packed, dual->arc_room);
        RESIZE(dual->arc_values, dual->arc_room);
    }
    distribute_arcs(dual, node, true);
}

bool dual_load(Dual *dual, SearchNode *node) {
    const CapacityModel *model = dual->model;
    dual->work += SITE_WORK * ((uint64_t)model->customer_count + model->site_count);
    if (!node_propagate(model, node, &dual->known)) return false;
    dual->customer_count = dual->site_count = 0;
    for (uint32_t j = 0; j < model->customer_count; j++) {
        if (dual->known.is_settled[j]) continue;
        dual->loads[dual->customer_count] = (double)model->loads[j];
        dual->ceilings[dual->customer_count] = node->may_stay_out[j] ? model->outside[j] : INFINITY;
        dual->customers[dual->customer_count++] = j;
    }
    list_sites(dual, node, SITE_FREE);
    dual->undecided_count = dual->site_count;
    list_sites(dual, node, SITE_OPEN);
    list_arcs(dual, node);
    dual_set_multipliers(dual, node->multipliers);
    dual->work += LOADING_WORK * (uint64_t)dual->arc_count;
    return true;
}

void dual_set_multipliers(Dual *dual, const double *multipliers) {
    for (uint32_t k = 0; k < dual->customer_count; k++)
        dual->multipliers[k] = MIN(multipliers[dual->customers[k]], dual->ceilings[k]);
}

/* An upper bound on the site's profit, from the last price of its capacity. */
static double priced_profit(const Dual *dual, const DualSite *site) {
    const double price = dual->prices[site->site];
    double twice = 0; /* the sum of the positive gains, doubled, which takes no branch */
    for (const DualArc *arc = dual->arcs + site->first; arc < dual->arcs + site->end; arc++) {
        const double gain = dual->multipliers[arc->customer] - arc->cost - price * dual->loads[arc->customer];
        twice += gain + fabs(gain);
    }
    const int64_t limit = (price < 0 ? dual->known.needs : dual->known.rooms)[site->site];
    return safe_priced_profit(twice / 2, site->end - site->first, price, (double)limit,
                              price < 0 || model_splits(dual->model) ? dual->total_load : 0);
}

/* Lists the site's arcs that gain more than `least`, and adds up the load of those that gain anything. */
static uint32_t list_items(Dual *dual, const DualSite *site, double least, int64_t *load) {
    KnapsackItem *const items = dual->items;
    uint32_t count = 0;
    for (uint32_t at = site->first; at < site->end; at++) {
        items[count].profit = dual->multipliers[dual->arcs[at].customer] - dual->arcs[at].cost;
        items[count].id = at;
        count += items[count].profit > least;
    }
    for (uint32_t k = 0; k < count; k++) {
        items[k].load = dual->model->loads[dual->customers[dual->arcs[items[k].id].customer]];
        *load += items[k].profit > 0 ? items[k].load : 0;
    }
    dual->work += site->end - site->first;
    return count;
}

static void pack_site(Dual *dual, uint32_t i) {
    DualSite *const site = &dual->sites[i];
    const int64_t room = dual->known.rooms[site->site], need = dual->known.needs[site->site];
    int64_t load = 0;
    uint32_t count = list_items(dual, site, 0, &load);
    if (load < need) count = list_items(dual, site, -INFINITY, &(int64_t){0});
    if (model_splits(dual->model)) {
        const KnapsackFilling filling = fill_knapsack(dual->items, count, need, room);
        site->packed = filling.count;
        site->last_share = filling.last_share;
        dual->prices[site->site] = filling.price;
        dual->profits[i] = priced_profit(dual, site);
        dual->work += site->end - site->first + PACKING_WORK * (uint64_t)count + SITE_WORK;
    } else {
        const KnapsackPacking packing =
            load < need ? pack_at_least(dual->items, count, need) : pack_knapsack(dual->items, count, room);
        site->packed = packing.count;
        site->last_share = 1;
        dual->prices[site->site] = packing.price;
        dual->profits[i] = packing.bound;
        dual->work += PACKING_WORK * (uint64_t)packing.work + SITE_WORK;
    }
    for (uint32_t k = 0; k < site->packed; k++) dual->packed[site->first + k] = dual->items[k].id;
    site->is_packed = true;
}

/* Packs a site only once its rough profit would have it selected. */
static void select_sites(Dual *dual) {
    Heap *const heap = &dual->heap;
    heap->size = dual->selected_count = 0;
    for (uint32_t i = 0; i < dual->undecided_count; i++) {
        dual->sites[i].is_packed = false;
        dual->profits[i] = priced_profit(dual, &dual->sites[i]);
        heap_push(heap, dual->opening_costs[i] - dual->profits[i], i);
    }
    while (dual->selected_count < dual->known.most) {
        const Keyed best = heap_pop(heap);
        if (best.key >= 0 && dual->selected_count >= dual->known.least) break;
        if (!dual->sites[best.item].is_packed) pack_site(dual, best.item);
        const double loss = dual->opening_costs[best.item] - dual->profits[best.item];
        if (loss == best.key || (heap->size && loss <= heap->entries->key && loss < 0)) {
            dual->selected[dual->selected_count++] = best.item;
        } else {
            heap_push(heap, loss, best.item);
        }
    }
    assert(dual->selected_count >= dual->known.least);
    for (uint32_t i = dual->undecided_count; i < dual->site_count; i++) {
        pack_site(dual, i);
        dual->selected[dual->selected_count++] = i;
    }
}

double dual_evaluate(Dual *dual) {
    select_sites(dual);
    double value = dual->known.settled.cost;
    for (uint32_t k = 0; k < dual->customer_count; k++) {
        value += dual->multipliers[k];
        dual->slopes[k] = 1;
    }
    for (uint32_t s = 0; s < dual->selected_count; s++) {
        const uint32_t i = dual->selected[s], *packed = dual->packed + dual->sites[i].first;
        value += (i < dual->undecided_count ? dual->opening_costs[i] : 0) - dual->profits[i];
        const uint32_t count = dual->sites[i].packed;
        for (uint32_t k = 0; k < count; k++) dual->slopes[dual->arcs[packed[k]].customer]--;
        if (count) dual->slopes[dual->arcs[packed[count - 1]].customer] += 1 - dual->sites[i].last_share;
    }
    dual->work +=
        dual->arc_count + SITE_WORK * (uint64_t)dual->site_count + CUSTOMER_WORK * (uint64_t)dual->customer_count;
    return value;
}

LagrangianBound bound_with_open_sites(const LagrangianTerms *terms, uint32_t open_count, double *scratch) {
    LagrangianTerms of_sites = *terms;
    of_sites.customer_count = 0;
    LagrangianBound bound = lagrangian_bound(&of_sites, scratch);
    long double earned = 0, magnitude = terms->constant + fabs(bound.value);
    for (uint32_t j = 0; j < terms->customer_count; j++) {
        earned -= terms->multipliers[j];
        magnitude += fabs(terms->multipliers[j]);
    }
    for (uint32_t i = 0; i < open_count; i++) {
        earned += terms->profits[terms->site_count + i];
        magnitude += fabs(terms->profits[terms->site_count + i]);
    }
    /* For those sums, for the one that made the constant, and for the subtraction. */
    const double margin =
        (double)(magnitude * (4 * DBL_EPSILON + ((long double)open_count + terms->customer_count) * LDBL_EPSILON));
    bound.value = (double)(bound.value - earned - margin);
    bound.margin += margin;
    return bound;
}

LagrangianBound dual_bound(Dual *dual) {
    const LagrangianTerms terms = {.multipliers = dual->multipliers,
                                   .customer_count = dual->customer_count,
                                   .sites = dual->numbers,
                                   .site_count = dual->undecided_count,
                                   .profits = dual->profits,
                                   .opening_costs = dual->opening_costs,
                                   .constant = dual->known.settled.cost,
                                   .least_open = dual->known.least,
                                   .most_open = dual->known.most};
    return bound_with_open_sites(&terms, dual->site_count - dual->undecided_count, dual->scratch);
}

bool dual_allocation(const Dual *dual, Allocation *allocation) {
    allocation_copy(dual->model, allocation, &dual->known.settled);
    bool feasible = true;
    for (uint32_t k = 0; k < dual->customer_count; k++) {
        allocation->portions[dual->customers[k]].site = OUTSIDE;
        feasible &= dual->slopes[k] == 0 || (dual->slopes[k] > 0 && isfinite(dual->ceilings[k]));
    }
    for (uint32_t s = 0; s < dual->selected_count; s++) {
        const DualSite *site = &dual->sites[dual->selected[s]];
        allocation->open[site->site] = true;
        int64_t room = dual->known.rooms[site->site];
        for (uint32_t k = 0; k < site->packed; k++) {
            const DualArc *arc = &dual->arcs[dual->packed[site->first + k]];
            allocation->portions[dual->customers[arc->customer]].site = site->site;
            allocation->portions[dual->customers[arc->customer]].paid = arc->cost;
            room -= dual->model->loads[dual->customers[arc->customer]];
        }
        feasible &= site->last_share == 1 && room >= 0;
    }
    return feasible;
}

/* Drops the site's arcs that it cannot afford to use, and at an opened site forces those that it cannot afford to lose.
 * `slack` is how much of its profit it may lose before the bound reaches the limit. */
static uint32_t fix_arcs(Dual *dual, SearchNode *node, uint32_t i, double slack) {
    const DualSite *site = &dual->sites[i];
    const double price = dual->prices[site->site], linear = priced_profit(dual, site);
    const double linear_slack = slack + (linear + 4 * DBL_EPSILON * fabs(linear) - dual->profits[i]);
    uint32_t dropped = 0;
    for (const DualArc *arc = dual->arcs + site->first; arc < dual->arcs + site->end; arc++) {
        const double gain = dual->multipliers[arc->customer] - arc->cost;
        const double priced_gain = gain - price * dual->loads[arc->customer];
        if (slack <= 0 || (!dual->known.needs[site->site] && -gain >= slack) || -priced_gain >= linear_slack) {
            node_drop_arc(node, arc->arc);
            dropped++;
        } else if (i >= dual->undecided_count && priced_gain >= linear_slack) {
            node_keep_only(dual->model, node, dual->customers[arc->customer], arc->arc);
            dropped++;
        }
    }
    return dropped;
}

uint32_t dual_fix(Dual *dual, SearchNode *node, double limit) {
    for (uint32_t i = 0; i < dual->site_count; i++)
        if (!dual->sites[i].is_packed) pack_site(dual, i);
    const LagrangianBound bound = dual_bound(dual);
    node->bound = MAX(node->bound, bound.value);
    if (bound.value >= limit) return 0;
    const double gap = (limit - bound.value) * (1 + 8 * DBL_EPSILON) + 2 * bound.margin;
    const bool is_whole = !model_splits(dual->model); /* a small share of a costly arc costs little */
    uint32_t dropped = 0;
    for (uint32_t i = 0; i < dual->site_count; i++) {
        double slack = gap;
        if (i < dual->undecided_count) {
            const double net = dual->profits[i] - dual->opening_costs[i];
            const double error = 8 * DBL_EPSILON * (fabs(dual->profits[i]) + dual->opening_costs[i]);
            slack += error - MAX(0, bound.last_in - net);
            if (slack <= 0) node->sites[dual->sites[i].site] = SITE_CLOSED;
            if (net - bound.first_out >= gap + error) node->sites[dual->sites[i].site] = SITE_OPEN;
        }
        if (is_whole) dropped += fix_arcs(dual, node, i, slack);
        if (!is_whole && slack <= 0) dropped += dual->sites[i].end - dual->sites[i].first;
    }
    for (uint32_t k = 0; is_whole && k < dual->customer_count; k++)
        if (dual->ceilings[k] - dual->multipliers[k] >= gap) node->may_stay_out[dual->customers[k]] = false;
    dual->work += FIXING_WORK * (uint64_t)dual->arc_count;
    return dropped;
}
