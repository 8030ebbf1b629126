#include "libcommon/capacity/tree.h"

#include "libcommon/base/threads.h"
#include "libcommon/bound/open_list.h"

/* An explorer's work in one round, at most. More wastes less on waiting, but shares good allocations later. */
static const double ROUND_WORK = 2e7;
/* The nodes that each explorer is dealt, so that it has something to do if the first are soon pruned. */
enum { NODES_DEALT = 16 };

typedef struct {
    const CapacityModel *model;
    Explorer *explorers;
    uint32_t explorer_count;
    OpenList waiting;
    size_t reserved;         /* bytes */
    double work, round_work; /* of all explorers so far, and for each in this round */
} CapacityTree;

static void explore(void *context, size_t index, uint32_t worker) {
    (void)worker;
    const CapacityTree *tree = context;
    Explorer *const explorer = &tree->explorers[index];
    const double end = (double)explorer_work(explorer) + tree->round_work;
    while (explorer->stack_size && (double)explorer_work(explorer) <= end && !run_must_stop(explorer->model->run))
        explorer_step(explorer);
}

static void deal_nodes(CapacityTree *tree, const Allocation *best) {
    const size_t count = MIN(open_list_size(&tree->waiting), (size_t)NODES_DEALT * tree->explorer_count);
    SearchNode **dealt = NEW(SearchNode *, count);
    for (size_t i = 0; i < count; i++) dealt[i] = open_list_pop(&tree->waiting);
    for (size_t i = count; i--;) explorer_push(&tree->explorers[i % tree->explorer_count], dealt[i]);
    release(dealt);
    for (uint32_t e = 0; e < tree->explorer_count; e++) allocation_copy(tree->model, &tree->explorers[e].best, best);
}

static void gather_nodes(CapacityTree *tree, Allocation *best) {
    tree->work = 0;
    for (Explorer *explorer = tree->explorers; explorer < tree->explorers + tree->explorer_count; explorer++) {
        if (explorer->best.cost < best->cost) allocation_copy(tree->model, best, &explorer->best);
        while (explorer->stack_size) {
            SearchNode *const node = explorer->stack[--explorer->stack_size];
            open_list_push(&tree->waiting, node->bound, node);
        }
        tree->work += (double)explorer_work(explorer);
    }
}

/* A region's tree is small, and may run beside others, so only that of a whole problem counts its nodes. */
static bool reserve_nodes(CapacityTree *tree) {
    const size_t needed = open_list_size(&tree->waiting) * search_node_bytes(tree->model);
    if (model_is_region(tree->model) || needed <= tree->reserved) return true;
    if (!run_reserve(tree->model->run, needed - tree->reserved)) {
        run_stop(tree->model->run, STOP_MEMORY);
        return false;
    }
    tree->reserved = needed;
    return true;
}

static double search_in_rounds(CapacityTree *tree, Allocation *best, double work) {
    for (;;) {
        const double limit = model_objective_limit(tree->model, best->cost);
        const double bound = open_list_bound(&tree->waiting);
        if (bound >= limit) return limit;
        if (tree->work >= work || run_must_stop(tree->model->run) || !reserve_nodes(tree)) return bound;
        if (!model_is_region(tree->model)) model_report_progress(tree->model, "branching", best->cost, bound);
        /* The first rounds are short, so that all explorers soon have nodes. */
        const double share = MIN(tree->work, work - tree->work) / tree->explorer_count;
        tree->round_work = MIN(share, ROUND_WORK);
        deal_nodes(tree, best);
        parallel_for(tree->explorer_count, explore, tree);
        gather_nodes(tree, best);
    }
}

TreeResult capacity_tree_search(const CapacityModel *model, const double *multipliers, uint32_t explorer_count,
                                Allocation *best, double work) {
    CapacityTree tree = {.model = model, .explorers = NEW(Explorer, explorer_count), .explorer_count = explorer_count};
    for (uint32_t e = 0; e < explorer_count; e++) explorer_open(&tree.explorers[e], model);
    SearchNode *const root = search_node_root(model, multipliers);
    open_list_push(&tree.waiting, root->bound, root);
    double bound = search_in_rounds(&tree, best, work);
    for (uint32_t e = 0; e < explorer_count; e++) bound = MIN(bound, tree.explorers[e].unsettled);
    while (open_list_size(&tree.waiting)) release(open_list_pop(&tree.waiting));
    for (uint32_t e = 0; e < explorer_count; e++) explorer_close(&tree.explorers[e]);
    run_unreserve(model->run, tree.reserved);
    release(tree.explorers);
    open_list_free(&tree.waiting);
    return (TreeResult){bound, tree.work};
}
