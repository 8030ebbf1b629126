/* Heuristics find the optimum of a small problem so soon that wrong pruning would go unseen. So these tests turn them
 * off, put the objective limit just above an allocation, and check that no bound, fixing or split loses it. */
#include "libcommon/base/sort.h"
#include "libcommon/capacity/tree.h"
#include "tests/unit/check.h"

enum { MOST_CUSTOMERS = 30, MOST_SITES = 20 };

static void draw_arcs(Random *random, CapacityModel *model, bool whole) {
    double x[MOST_CUSTOMERS + MOST_SITES], y[MOST_CUSTOMERS + MOST_SITES];
    for (uint32_t k = 0; k < COUNT_OF(x); k++) {
        x[k] = 100 * random_unit(random);
        y[k] = 100 * random_unit(random);
    }
    const double outside = chance(random, 0.3) ? between(random, 20, 90) : 2 * model->penalty;
    for (uint32_t j = 0, count = 0; j < model->customer_count; model->first[++j] = count) {
        Keyed arcs[MOST_SITES];
        for (uint32_t i = 0; i < model->site_count; i++) {
            const double distance = hypot(x[j] - x[MOST_CUSTOMERS + i], y[j] - y[MOST_CUSTOMERS + i]);
            arcs[i] = (Keyed){whole ? floor(distance / 3) * 3 : distance, i};
        }
        sort_keyed(arcs, model->site_count);
        model->outside[j] =
            outside * (outside > model->penalty && model_splits(model) ? (double)MAX(model->loads[j], 1) : 1);
        for (uint32_t i = 0; i < model->site_count && arcs[i].key < outside; i++) {
            model->arc_sites[count] = arcs[i].item;
            model->arc_costs[count] = arcs[i].key;
            count += model_fits(model, j, model->capacities[arcs[i].item]);
        }
    }
}

static CapacityModel draw_model(Random *random, const Problem *problem, Run *run) {
    CapacityModel model = {problem,
                           run,
                           between(random, 8, MOST_CUSTOMERS),
                           between(random, 5, MOST_SITES),
                           .penalty = 1e4,
                           .is_linear = problem->splits_demand || chance(random, 0.1)};
    capacity_model_allocate(&model, (size_t)MOST_CUSTOMERS * MOST_SITES);
    const uint32_t p = between(random, 2, 5);
    const bool is_free = problem->has_site_costs && chance(random, 0.7), varies = chance(random, 0.5);
    model.least_open = is_free ? 1 : p;
    model.most_open = is_free ? model.site_count : p;
    uint32_t total = 0;
    for (uint32_t j = 0; j < model.customer_count; j++) total += (uint32_t)(model.loads[j] = between(random, 0, 20));
    for (uint32_t i = 0; i < model.site_count; i++) {
        model.capacities[i] = total / p + (varies ? between(random, 0, 12) : 3);
        if (problem->has_least_loads)
            model.least_loads[i] = MIN(total / p * between(random, 5, 9) / 10, model.capacities[i]);
        model.fixed[i] = i < p && chance(random, 0.1);
        model.opening_costs[i] = problem->has_site_costs && !model.fixed[i] ? between(random, 0, 150) : 0;
    }
    draw_arcs(random, &model, problem->whole_costs);
    return model;
}

static bool holds(const CapacityModel *model, const SearchNode *node, const Allocation *allocation) {
    for (uint32_t i = 0; i < model->site_count; i++)
        if (node->sites[i] == (allocation->open[i] ? SITE_CLOSED : SITE_OPEN)) return false;
    for (const Portion *portion = allocation->portions; portion < allocation->portions + allocation->count; portion++) {
        const uint32_t j = portion->customer;
        bool allowed = portion->site == OUTSIDE && node->may_stay_out[j];
        for (uint32_t arc = model->first[j]; arc < model->first[j + 1]; arc++)
            allowed |= model->arc_sites[arc] == portion->site && node_has_arc(node, arc);
        if (!allowed) return false;
    }
    return true;
}

/* Follows the one child that holds the allocation, until the search itself finds one as cheap. */
static void follow(const CapacityModel *model, const double *multipliers, const Allocation *allocation, double above) {
    Explorer explorer;
    explorer_open(&explorer, model);
    explorer.transport.work = UINT64_MAX / 2;
    explorer.best.cost = allocation->cost + above;
    explorer_push(&explorer, search_node_root(model, multipliers));
    for (;;) {
        explorer.stack[0]->is_transported = true;
        explorer_step(&explorer);
        if (at_most(explorer.best.cost, allocation->cost)) break;
        size_t kept = 0;
        for (size_t i = 0; i < explorer.stack_size; i++) {
            SearchNode *const node = explorer.stack[i];
            explorer.stack[kept] = node;
            if (holds(model, node, allocation))
                kept++;
            else
                release(node);
        }
        explorer.stack_size = kept;
        CHECK(kept == 1, "%zu children hold the allocation", kept);
        CHECK(explorer.stack[0]->bound <= allocation->cost, "bound %.17g", explorer.stack[0]->bound);
    }
    CHECK(nearly(explorer.best.cost, allocation->cost), "%.17g beats the proven %.17g", explorer.best.cost,
          allocation->cost);
    explorer_close(&explorer);
}

static void the_optimum_is_never_pruned(Random *random) {
    Run run;
    run_begin(&run, &(Limits){.time_limit = INFINITY, .memory = 1 << 30});
    Problem problem = {.whole_costs = chance(random, 0.5)};
    problem.has_least_loads = chance(random, 0.3);
    problem.splits_demand = !problem.whole_costs && chance(random, 0.4);
    problem.has_site_costs = chance(random, 0.4);
    CapacityModel model = draw_model(random, &problem, &run);
    double multipliers[MOST_CUSTOMERS];
    for (uint32_t j = 0; j < model.customer_count; j++) multipliers[j] = between(random, 0, 60);
    Allocation best = allocation_for(&model);
    const double bound = capacity_tree_search(&model, multipliers, between(random, 1, 3), &best, 2e7).bound;
    if (best.cost < model.penalty && bound >= model_objective_limit(&model, best.cost))
        follow(&model, multipliers, &best, problem.whole_costs ? 1 : 1e-5);
    allocation_free(&best);
    capacity_model_free(&model);
    run_end(&run);
}

int main(void) {
    FOR_CASES(300, the_optimum_is_never_pruned);
    return 0;
}
