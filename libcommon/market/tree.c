/* A node opens or closes its most profitable site. The nodes of least bound go first, a few at a time and each from the
 * same best choice, so that the threads make no difference. */
#include "libcommon/market/tree.h"

#include "libcommon/base/threads.h"
#include "libcommon/bound/open_list.h"

/* Nodes that are bounded side by side, and how many once the search is depth first. More allows more threads, and
 * bounds and keeps more nodes in vain. */
enum { BATCH = 8, DEEP_BATCH = 2 };
/* More steps close more of a node's gap. On the published problems, both 10 and 40 took longer in all. */
static const AscentPlan ROOT_PLAN = {.steps = 150, .step_size = 0.5, .patience = 6, .rules_out = true},
                        NODE_PLAN = {.steps = 20, .step_size = 1, .patience = 3, .rules_out = true};
/* The root is bounded again, with shorter steps, while that closes this share of its gap. */
static const double LEAST_ROOT_GAIN = 0.1;
/* The share of the work that goes to kicking the best choice. */
static const double KICK_SHARE = 0.15;

/* One allocation. */
typedef struct {
    MarketPart part;
    double bound;
    size_t bytes;
} MarketNode;

typedef struct {
    Contest *contest;
    OpenList waiting;
    /* Once half of the memory is taken, new nodes go here and are taken last in, first out, which needs little more. */
    MarketNode **stack;
    size_t stack_count, stack_room, spare_memory;
    double lost_bound; /* the least of the nodes for which there was no memory */
    MarketNode *batch[BATCH];
    LevelAscent ascents[BATCH];
    uint64_t first_work, kick_work;
} MarketTree;

static void free_node(MarketTree *tree, MarketNode *node) {
    run_unreserve(tree->contest->market->run, node->bytes);
    release(node);
}

/* Whether the other site costs no less, reaches the same rows, and does no more for any of them. */
static bool outdoes(const Contest *contest, uint32_t first, uint32_t second) {
    const Catchment *site = &contest->market->catchments[first], *other = &contest->market->catchments[second];
    const double *costs = contest->allowance.costs, sign = contest->market->takes_least ? -1 : 1;
    if (site->count != other->count || !site->rows != !other->rows || (costs && costs[first] > costs[second]))
        return false;
    for (uint32_t at = 0; at < site->count; at++)
        if ((site->rows && site->rows[at] != other->rows[at]) ||
            (site->pulls && sign * site->pulls[at] < sign * other->pulls[at]))
            return false;
    return true;
}

/* Adds a copy of the part in which `site`, unless it is NO_SITE, is no longer free, and is open if `opens`. The sites
 * that it outdoes close with it: a choice with one of them is no better than with it instead, and every way to pick
 * among candidates at one place would otherwise be searched. */
static void add_node(MarketTree *tree, const MarketPart *parent, uint32_t site, bool opens, double bound) {
    const Contest *contest = tree->contest;
    const Market *market = contest->market;
    if (bound >= contest_limit(contest, contest->cost)) return;
    const size_t bytes = sizeof(MarketNode) + market->row_count * sizeof(double) +
                         ((size_t)parent->open.count + 1 + parent->free.count) * sizeof(uint32_t);
    if (!run_reserve(market->run, bytes)) {
        tree->lost_bound = fmin(tree->lost_bound, bound);
        return;
    }
    MarketNode *const node = allocate(bytes, 1);
    *node = (MarketNode){.bound = bound, .bytes = bytes};
    MarketPart *const part = &node->part;
    part->levels = memcpy(node + 1, parent->levels, market->row_count * sizeof(double));
    part->open.ids = (uint32_t *)(part->levels + market->row_count);
    for (uint32_t i = 0; i < parent->open.count; i++) part->open.ids[part->open.count++] = parent->open.ids[i];
    if (opens) part->open.ids[part->open.count++] = site;
    if (opens) lower_levels(market, site, contest->room - part->open.count, part->levels);
    part->free.ids = part->open.ids + part->open.count;
    const bool closes = !opens && site != NO_SITE;
    for (const uint32_t *other = parent->free.ids; other < parent->free.ids + parent->free.count; other++)
        if (*other != site && !(closes && outdoes(contest, site, *other))) part->free.ids[part->free.count++] = *other;
    if (!tree->stack_count && run_memory_left(market->run) > tree->spare_memory) {
        open_list_push(&tree->waiting, bound, node);
        return;
    }
    RESERVE(tree->stack, tree->stack_room, tree->stack_count + 1);
    tree->stack[tree->stack_count++] = node;
}

static void branch(MarketTree *tree, const MarketPart *part, const LevelAscent *ascent, double known_bound) {
    const LagrangianBound bound = ascent->bound;
    if (isinf(bound.value)) return;
    uint32_t site = part->free.ids[0];
    for (uint32_t i = 1; i < part->free.count; i++)
        if (ascent->profits[part->free.ids[i]] > ascent->profits[site]) site = part->free.ids[i];
    const double closing = fmax(ascent->profits[site] - bound.first_out - 4 * bound.margin, 0);
    add_node(tree, part, site, false, fmax(known_bound, bound.value + closing));
    add_node(tree, part, site, true, fmax(known_bound, bound.value));
}

static MarketNode *take_node(MarketTree *tree) {
    if (tree->stack_count) return tree->stack[--tree->stack_count];
    return open_list_size(&tree->waiting) ? open_list_pop(&tree->waiting) : NULL;
}

static void bound_node(void *context, size_t index, uint32_t worker) {
    (void)worker;
    MarketTree *const tree = context;
    raise_levels(&tree->ascents[index], &tree->batch[index]->part, NODE_PLAN);
}

static void search_batch(MarketTree *tree) {
    Contest *const contest = tree->contest;
    size_t count = 0;
    for (MarketNode *node; count < (tree->stack_count ? DEEP_BATCH : BATCH) && (node = take_node(tree));) {
        if (node->bound >= contest_limit(contest, contest->cost)) {
            free_node(tree, node);
            continue;
        }
        if (!tree->ascents[count].contest) tree->ascents[count] = level_ascent_new(contest);
        tree->batch[count++] = node;
    }
    parallel_for(count, bound_node, tree);
    bool is_better = false;
    for (size_t i = 0; i < count; i++) is_better |= collect_ascent(&tree->ascents[i], contest);
    if (is_better) improve_choice(contest, contest->live, contest->best);
    while (count--) {
        branch(tree, &tree->batch[count]->part, &tree->ascents[count], tree->batch[count]->bound);
        free_node(tree, tree->batch[count]);
    }
}

static double least_bound(const MarketTree *tree) {
    double bound = fmin(open_list_bound(&tree->waiting), tree->lost_bound);
    for (size_t i = 0; i < tree->stack_count; i++) bound = fmin(bound, tree->stack[i]->bound);
    return bound;
}

static void kick_if_due(MarketTree *tree) {
    Contest *const contest = tree->contest;
    const uint64_t *work = &contest->market->work;
    while ((double)tree->kick_work < KICK_SHARE * (double)(*work - tree->first_work) &&
           contest_goes_on(contest, "kicks")) {
        const uint64_t before = *work;
        kick_best(contest, contest->live);
        tree->kick_work += *work - before + VISIT_TICKS;
    }
}

/* Opening every live site gives a bound too, which settles a contest in which p is more than is of use. */
static void bound_root(MarketTree *tree, MarketPart *root) {
    Contest *const contest = tree->contest;
    LevelAscent *const ascent = tree->ascents;
    sum_catchments(contest->market, contest->live, contest->sums);
    const double safety = 1 - (contest->live.count + 4.0) * DBL_EPSILON;
    contest->bound = fmax(contest->bound, cost_of_sums(contest->market, contest->sums) * safety);
    AscentPlan plan = ROOT_PLAN;
    for (double gap = INFINITY;
         contest->cost - contest->bound < (1 - LEAST_ROOT_GAIN) * gap && contest_goes_on(contest, "root");) {
        gap = contest->cost - contest->bound;
        raise_levels(ascent, root, plan);
        plan.step_size = ROOT_PLAN.step_size / 4;
        plan.patience = 2 * ROOT_PLAN.patience;
        contest->live = root->free;
        contest->bound = fmax(contest->bound, ascent->bound.value);
        collect_ascent(ascent, contest);
        if (contest_goes_on(contest, "root")) improve_choice(contest, contest->live, ascent->found);
        kick_if_due(tree);
    }
}

void search_market_tree(Contest *contest, double *levels) {
    Run *const run = contest->market->run;
    MarketTree tree = {contest, .spare_memory = run_memory_left(run) / 2, .lost_bound = INFINITY,
                       .ascents = {level_ascent_new(contest)}, .first_work = contest->market->work};
    MarketPart root = {.free = contest->live};
    root.levels = levels;
    bound_root(&tree, &root);
    if (!contest_is_settled(contest)) add_node(&tree, &root, NO_SITE, false, contest->bound);
    while (isinf(tree.lost_bound) && contest_goes_on(contest, "branching")) {
        search_batch(&tree);
        contest->bound = fmax(contest->bound, least_bound(&tree));
        kick_if_due(&tree);
    }
    if (isfinite(tree.lost_bound) && !contest_is_settled(contest)) run_stop(run, STOP_MEMORY);
    for (MarketNode *node; (node = take_node(&tree));) free_node(&tree, node);
    for (size_t i = 0; i < BATCH; i++) level_ascent_free(&tree.ascents[i]);
    open_list_free(&tree.waiting);
    release(tree.stack);
}
