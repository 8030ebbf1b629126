#include "libcommon/capacity/explorer.h"

#include "libcommon/base/random.h"

#include <assert.h>

/* Steps of the ascent at a node, and in a round of the dive. More give better bounds and values, and fewer nodes. */
enum { NODE_STEPS = 30, DIVE_STEPS = 60 };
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
                           .pseudocosts = NEW_ZEROED(SitePseudocost, (size_t)model->site_count + 1)};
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
    try_sites(&explorer->transport, &explorer->trial, &explorer->best, cost_limit);
}

/* With the sites decided, the transportation problem gives the linear relaxation's best multipliers exactly. */
static void transport_node(Explorer *explorer, SearchNode *node) {
    Dual *const dual = &explorer->dual;
    Transport *const transport = &explorer->transport;
    transport_solve(transport, dual->known.settled.open, node);
    if (transport->value < explorer->best.cost) {
        round_transport(transport, dual->known.settled.open, &explorer->trial);
        allocation_offer(explorer->model, &explorer->best, &explorer->trial);
    }
    const double before = dual_evaluate(dual);
    dual_set_multipliers(dual, transport->multipliers);
    if (dual_evaluate(dual) < before) dual_set_multipliers(dual, node->multipliers);
    node->is_transported = true;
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
        if (!dual->undecided_count && dual->customer_count && (!node->is_transported || may_try(explorer)))
            transport_node(explorer, node);
        const double before = node->bound, limit = limit_of(explorer);
        dual_ascend(dual, node, limit, NODE_STEPS);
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

void explorer_dive(Explorer *explorer, const double *multipliers, double work) {
    Dual *const dual = &explorer->dual;
    SearchNode *const node = search_node_root(explorer->model, multipliers);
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
    release(node);
}
