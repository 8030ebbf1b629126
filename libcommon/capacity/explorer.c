#include "libcommon/capacity/explorer.h"

#include "libcommon/base/random.h"

#include <assert.h>

/* Steps of the ascent at a node, and in a round of the dive. More give better bounds and values, and fewer nodes. */
enum { NODE_STEPS = 30, DIVE_STEPS = 60 };
/* The same for the linear ascent, and the age from which it resumes. */
enum { LINEAR_NODE_STEPS = 40, LINEAR_DIVE_STEPS = 25, LINEAR_AGE = 150 };
/* A site waits for the dive's next round if more than this part of its customers are those of one opened in this. */
static const double MOST_OVERLAP = 0.02;
/* The linear dive keeps this many sites for each that it has still to open, and for a few more. Fewer is faster. */
static const double KEPT_SITES = 4, FEW_MORE = 4;
/* Looking for allocations may take this much work for each unit spent on bounds. */
static const double HEURISTIC_SHARE = 0.25;
/* A node is bounded again, not split, if a round has closed this part of its gap or dropped this part of its arcs. */
static const double GOOD_PROGRESS = 0.5;
/* The dive opens at once every site whose value is above this. */
static const double WHOLE_VALUE = 0.95;
/* A round of the dive opens this part of the sites that are still to open. More is faster, and cruder. */
static const double DIVE_BATCH = 0.15;

void explorer_open(Explorer *explorer, const CapacityModel *model) {
    *explorer = (Explorer){.model = model,
                           .best = allocation_for(model),
                           .trial = allocation_for(model),
                           .pseudocosts = NEW_ZEROED(SitePseudocost, (size_t)model->site_count + 1),
                           .unsettled = INFINITY};
    dual_open(&explorer->dual, model);
    transport_open(&explorer->transport, model);
}

void explorer_close(Explorer *explorer) {
    while (explorer->stack_size) release(explorer->stack[--explorer->stack_size]);
    RELEASE(explorer->stack, explorer->pseudocosts);
    allocation_free(&explorer->best);
    allocation_free(&explorer->trial);
    dual_close(&explorer->dual);
    transport_close(&explorer->transport);
}

void explorer_push(Explorer *explorer, SearchNode *node) {
    RESERVE(explorer->stack, explorer->stack_room, explorer->stack_size + 1);
    explorer->stack[explorer->stack_size++] = node;
}

static double limit_of(const Explorer *explorer) {
    return model_objective_limit(explorer->model, explorer->best.cost);
}

/* The undecided sites, by falling value. The caller releases them. */
static Keyed *by_value(const Dual *dual) {
    Keyed *order = NEW(Keyed, dual->undecided_count);
    for (uint32_t i = 0; i < dual->undecided_count; i++) order[i] = (Keyed){-dual->sites[i].value, dual->sites[i].site};
    sort_keyed(order, dual->undecided_count);
    return order;
}

/* The prices of 0/1 knapsacks are too rough to be a better start than none. */
static void start_prices(Explorer *explorer) {
    for (uint32_t i = 0; i < explorer->model->site_count; i++)
        explorer->transport.prices[i] = explorer->model->is_linear ? explorer->dual.prices[i] : 0;
}

void explorer_try_favoured(Explorer *explorer, double cost_limit) {
    const Dual *dual = &explorer->dual;
    bool *const open = explorer->trial.open;
    memcpy(open, dual->known.settled.open, explorer->model->site_count * sizeof *open);
    Keyed *order = by_value(dual);
    double total = 0.5; /* so that the sum of the values is rounded to the nearest count */
    for (uint32_t i = 0; i < dual->undecided_count; i++) total -= order[i].key;
    for (uint32_t i = 0; i < MIN(MAX((uint32_t)total, dual->known.least), dual->known.most); i++)
        open[order[i].item] = true;
    release(order);
    uint64_t hash = 1;
    for (uint32_t i = 0; i < explorer->model->site_count; i++)
        if (open[i]) hash += random_stream(0, i).state;
    if (explorer->tried[hash % TRIED_SETS] == hash) return;
    explorer->tried[hash % TRIED_SETS] = hash;
    start_prices(explorer);
    try_sites(&explorer->transport, &explorer->trial, &explorer->best, cost_limit);
}

/* With the sites decided, the transportation problem gives the linear relaxation's best multipliers exactly. */
static void transport_node(Explorer *explorer, SearchNode *node) {
    Dual *const dual = &explorer->dual;
    Transport *const transport = &explorer->transport;
    start_prices(explorer);
    transport_solve(transport, dual->known.settled.open, node);
    if (transport->is_solved && transport->fails) node->bound = INFINITY;
    if (transport_is_usable(transport) && transport->value < explorer->best.cost) {
        round_transport(transport, dual->known.settled.open, &explorer->trial);
        allocation_offer(explorer->model, &explorer->best, &explorer->trial);
    }
    const double before = dual_evaluate(dual);
    dual_set_multipliers(dual, transport->multipliers);
    if (dual_evaluate(dual) < before) dual_set_multipliers(dual, node->multipliers);
    node->is_transported = true;
}

/* Under split demand that is the node's optimum, so only rounding can keep its bound from pruning it. */
static void settle_split_node(Explorer *explorer, SearchNode *node) {
    Dual *const dual = &explorer->dual;
    transport_node(explorer, node);
    dual_evaluate(dual);
    node->bound = fmax(node->bound, dual_bound(dual).value);
    if (node->bound < limit_of(explorer)) explorer->unsettled = MIN(explorer->unsettled, node->bound);
}

static void ascend(Explorer *explorer, SearchNode *node, double limit) {
    Dual *const dual = &explorer->dual;
    if (!explorer->model->is_linear || !dual->undecided_count) {
        dual_ascend(dual, node, limit, NODE_STEPS);
        return;
    }
    dual_ascend_linearly(dual, node, LINEAR_AGE, LINEAR_NODE_STEPS);
    dual_evaluate(dual);
    node->bound = fmax(node->bound, dual_bound(dual).value);
}

/* Whether looking for allocations has had less than its share of the work. */
static bool may_try(const Explorer *explorer) {
    return (double)explorer->transport.work <= HEURISTIC_SHARE * (double)explorer->dual.work;
}

/* False where the node holds nothing better than the best allocation. */
static bool bound_node(Explorer *explorer, SearchNode *node) {
    Dual *const dual = &explorer->dual;
    for (bool again = true; again;) {
        if (node->bound >= limit_of(explorer) || !dual_load(dual, node)) return false;
        if (!dual->undecided_count && model_splits(explorer->model)) {
            settle_split_node(explorer, node);
            return false;
        }
        if (!dual->undecided_count && dual->customer_count && (!node->is_transported || may_try(explorer)))
            transport_node(explorer, node);
        const double before = node->bound, limit = limit_of(explorer);
        if (before >= limit) return false;
        ascend(explorer, node, limit);
        explorer_update_pseudocosts(explorer, node, MIN(node->bound, limit) - before);
        if (dual_allocation(dual, &explorer->trial))
            allocation_offer(explorer->model, &explorer->best, &explorer->trial);
        /* With every customer settled, the relaxation's own choice of sites is the best. */
        if (!dual->customer_count || node->bound >= limit_of(explorer)) return false;
        if (dual->undecided_count && may_try(explorer)) explorer_try_favoured(explorer, explorer->best.cost);
        const uint32_t dropped = dual_fix(dual, node, limit_of(explorer));
        again =
            (dropped > GOOD_PROGRESS * dual->arc_count || node->bound - before > GOOD_PROGRESS * (limit - before)) &&
            !run_must_stop(explorer->model->run);
    }
    return node->bound < limit_of(explorer);
}

void explorer_step(Explorer *explorer) {
    assert(explorer->stack_size);
    SearchNode *const node = explorer->stack[--explorer->stack_size];
    if (bound_node(explorer, node)) {
        explorer_branch(explorer, node);
    } else {
        release(node);
    }
}

/* False where the relaxation wants no more sites. */
static bool open_favoured(const Dual *dual, SearchNode *node) {
    Keyed *order = by_value(dual);
    const double batch = DIVE_BATCH * dual_sites_chosen(dual);
    uint32_t count = 0;
    for (; count < dual->known.most && -order[count].key >= (count <= batch ? LEAST_VALUE : WHOLE_VALUE); count++)
        node->sites[order[count].item] = SITE_OPEN;
    release(order);
    return count;
}

/* Marks the site's customers, unless too many of them are marked already. */
static bool claim_customers(const Dual *dual, const DualSite *site, bool *is_claimed) {
    const uint32_t *packed = dual->packed + site->first;
    uint32_t claimed = 0;
    for (uint32_t k = 0; k < site->packed; k++) claimed += is_claimed[dual->arcs[packed[k]].customer];
    if (site->value < WHOLE_VALUE && claimed > MOST_OVERLAP * site->packed) return false;
    for (uint32_t k = 0; k < site->packed; k++) is_claimed[dual->arcs[packed[k]].customer] = true;
    return true;
}

/* As open_favoured() after a linear ascent, whose values are smooth enough to shut sites by. */
static bool open_apart(const Dual *dual, SearchNode *node, double share) {
    Keyed *order = by_value(dual);
    bool *is_claimed = NEW_ZEROED(bool, dual->customer_count);
    double total = 0;
    for (uint32_t i = 0; i < dual->undecided_count; i++) total -= order[i].key;
    const bool wants_more = dual->known.least || total >= 0.5;
    double batch = share * total, passed = 0;
    uint32_t count = 0;
    for (uint32_t i = 0; wants_more && i < dual->undecided_count; i++) {
        const DualSite *site = &dual->sites[dual->places[order[i].item]];
        const bool is_whole = site->value >= WHOLE_VALUE;
        if (count < dual->known.most && (is_whole || (batch >= 0 && passed <= total / 2)) &&
            claim_customers(dual, site, is_claimed)) {
            node->sites[site->site] = SITE_OPEN;
            count++;
            batch -= !is_whole;
        } else if (i >= KEPT_SITES * (total + FEW_MORE) && site->value < LEAST_VALUE) {
            node->sites[site->site] = SITE_CLOSED;
        }
        passed += is_whole ? 0 : site->value;
    }
    RELEASE(order, is_claimed);
    return count;
}

bool explorer_dive_linearly(Explorer *explorer, SearchNode *node, double batch) {
    Dual *const dual = &explorer->dual;
    do {
        if (run_must_stop(explorer->model->run) || !dual_load(dual, node)) return false;
        dual_ascend_linearly(dual, node, LINEAR_AGE, LINEAR_DIVE_STEPS);
    } while (open_apart(dual, node, batch));
    return true;
}

void explorer_dive(Explorer *explorer, SearchNode *node, double work) {
    Dual *const dual = &explorer->dual;
    while ((double)explorer_work(explorer) < work && !run_must_stop(explorer->model->run) && dual_load(dual, node)) {
        /* The gap that was asked for would end the dive just short of the allocations that close it. */
        const double limit = MIN(explorer->best.cost, explorer->model->penalty);
        dual_ascend(dual, node, limit, DIVE_STEPS);
        if (node->bound >= problem_objective_limit(explorer->model->problem, limit)) break;
        if (may_try(explorer)) explorer_try_favoured(explorer, INFINITY);
        dual_fix(dual, node, limit);
        if (open_favoured(dual, node)) continue;
        explorer_try_favoured(explorer, INFINITY);
        break;
    }
}
