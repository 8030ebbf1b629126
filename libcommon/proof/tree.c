/* The subproblems of least bound are worked on in rounds. A round's size depends only on the tree, its subproblems
 * share nothing that changes, and their results are merged in order, so the search is the same on any number of
 * threads. Good choices come from dives, which get less of the work the more often they fail, and from the first
 * subproblem of each round, which continues a depth-first plunge to the bottom of the tree. */
#include "libcommon/proof/tree.h"

#include "libcommon/base/tuning.h"
#include "libcommon/bound/open_list.h"
#include "libcommon/proof/branching.h"
#include "libcommon/proof/cuts.h"
#include "libcommon/proof/dive.h"
#include "libcommon/proof/reduced_costs.h"

#include <assert.h>

/* The subproblems in a round of a small tree: one to continue the plunge, and the one of least bound. */
enum { LEAST_ROUND = 2 };
/* A round takes one more subproblem for each this many that wait. Larger rounds use more threads, but work with an
 * older objective limit and older pseudocosts. */
enum { WAITING_PER_TASK = 8 };
/* The most subproblems in a round. */
enum { MOST_ROUND = 64 };
/* Swap search on rounded choices that are not yet better gets one part of work for this many spent on bounds. */
enum { WORK_PER_SWAP_WORK = 50 };
/* The work of a dive is guessed at this many passes over the core, until one has been made. */
enum { DIVE_PASSES = 2000 };
/* Far more than work on one subproblem reserves, for each customer and each eight entries of the core. */
enum { AMPLE_BYTES = 4096 };

/* Rounds of cuts end once this many in a row have each closed less than LEAST_CUT_GAIN of the gap. More rounds give a
 * smaller tree of larger programs. */
enum { MOST_IDLE_ROUNDS = 3 };
static const double LEAST_CUT_GAIN = 0.01;

/* The work on one subproblem in a round. */
typedef struct {
    Subproblem *subproblem;
    SubproblemOutcome outcome;
    bool dives; /* it may start a dive */
    uint64_t dive_work;
    bool unfinished; /* the subproblem was not divided, and must wait again */
    uint32_t *sites; /* a choice rounded from its fractions, by the instance's numbers */
    uint32_t site_count;
    double cost; /* of that choice in the core; INFINITY for none */
} RoundTask;

typedef struct {
    RoundContext shared;
    Incumbent *incumbent;
    Run *run;
    OpenList waiting;
    Subproblem *plunge;    /* the child that the depth-first plunge takes next, or NULL */
    size_t reserved;       /* bytes reserved for the waiting subproblems */
    uint32_t failed_dives; /* dives since the incumbent last improved */
    RoundTask tasks[MOST_ROUND];
    uint64_t work, swap_work, dive_work; /* spent on bounds, on swap search and on dives */
} SearchTree;

static void round_fractions(RoundTask *task, const CoreProblem *core, const Relaxation *relaxation) {
    const uint32_t count = relaxation_round(relaxation, core, task->sites);
    task->cost = core_cost(core, task->sites, count);
    task->site_count = core_complete(core, task->sites, count);
}

static void round_by_diving(RoundTask *task, const CoreProblem *core) {
    Dive dive;
    if (!dive_from(&dive, core, &task->subproblem->relaxation)) return;
    round_fractions(task, &dive.core, &dive.relaxation);
    task->dive_work = dive.relaxation.work;
    task->subproblem->dived = true;
    dive_close(&dive);
}

/* Reduced-cost fixing. False where the subproblem's bound reaches the objective limit. */
static bool fix_sites(Subproblem *subproblem, CoreProblem *core, double limit) {
    if (subproblem->bound >= limit || core_is_trivial(core)) return subproblem->bound < limit;
    relaxation_clamp(&subproblem->relaxation, core);
    ReducedCosts reduced;
    reduced_costs_open(&reduced, core, subproblem->relaxation.multipliers);
    subproblem->bound = MAX(subproblem->bound, reduced.bound.value);
    const uint32_t fixed =
        reduced.bound.value < limit ? reduced_costs_fix(&reduced, core, limit, subproblem->states) : 0;
    reduced_costs_close(&reduced);
    if (fixed) core_narrow(core, core, subproblem->states);
    return subproblem->bound < limit;
}

static void explore(const RoundContext *shared, RoundTask *task, CoreProblem *core) {
    Subproblem *subproblem = task->subproblem;
    subproblem_narrow(subproblem, core, shared->root);
    if (!subproblem->relaxed) {
        subproblem_relax(subproblem, core, shared->limit);
        record_relaxation(shared, subproblem, &task->outcome);
    }
    if (!fix_sites(subproblem, core, shared->limit)) return;
    if (!subproblem->linear && subproblem->bound > shared->limit * (1 - tuning.linear_gap)) {
        subproblem->linear = true;
        subproblem_relax(subproblem, core, shared->limit);
        if (!fix_sites(subproblem, core, shared->limit)) return;
    }
    round_fractions(task, core, &subproblem->relaxation);
    if (task->dives && task->cost >= shared->limit && !subproblem->dived && !core_is_trivial(core))
        round_by_diving(task, core);
    task->unfinished = task->cost < shared->limit || task->dive_work;
    if (!task->unfinished && !core_is_trivial(core)) branch_on_best(shared, subproblem, core, &task->outcome);
}

static void work_on_task(void *context, size_t index, uint32_t worker) {
    (void)worker;
    SearchTree *tree = context;
    RoundTask *task = &tree->tasks[index];
    CoreProblem core;
    task->unfinished = run_must_stop(tree->run) || !core_clone(&core, tree->shared.root);
    if (task->unfinished) return;
    explore(&tree->shared, task, &core);
    core_close(&core);
}

static void work_on_round(SearchTree *tree, size_t count) {
    const CoreProblem *root = tree->shared.root;
    const size_t ample = (core_entries(root) / 8 + root->customer_count) * AMPLE_BYTES;
    tree->shared.has_ample_memory = run_memory_left(tree->run) >= ample * MIN(2 * count, threads_allowed());
    run_round_tasks(&tree->shared, count, work_on_task, tree);
}

static void enqueue(SearchTree *tree, Subproblem *subproblem) {
    if (!subproblem) return;
    open_list_push(&tree->waiting, subproblem->bound, subproblem);
    if (run_reserve(tree->run, subproblem_bytes(subproblem)))
        tree->reserved += subproblem_bytes(subproblem);
    else
        run_stop(tree->run, STOP_MEMORY);
}

static Subproblem *dequeue_least(SearchTree *tree) {
    Subproblem *const subproblem = open_list_pop(&tree->waiting);
    const size_t bytes = MIN(subproblem_bytes(subproblem), tree->reserved);
    run_unreserve(tree->run, bytes);
    tree->reserved -= bytes;
    return subproblem;
}

static double least_bound(const SearchTree *tree) {
    const double waiting = open_list_bound(&tree->waiting);
    return tree->plunge ? MIN(tree->plunge->bound, waiting) : waiting;
}

static size_t fill_round(SearchTree *tree) {
    const size_t most = MIN(LEAST_ROUND + open_list_size(&tree->waiting) / WAITING_PER_TASK, MOST_ROUND);
    size_t count = 0;
    for (; count < most && least_bound(tree) < tree->shared.limit; count++) {
        RoundTask *task = &tree->tasks[count];
        uint32_t *sites = task->sites ? task->sites : NEW(uint32_t, tree->incumbent->instance->p);
        *task = (RoundTask){
            .subproblem = tree->plunge ? tree->plunge : dequeue_least(tree), .sites = sites, .cost = INFINITY};
        tree->plunge = NULL;
    }
    if (count) tree->tasks[count - 1].dives = tree->dive_work <= tree->work / (2 + tree->failed_dives);
    return count;
}

static void merge_task(SearchTree *tree, RoundTask *task, bool plunging) {
    SubproblemOutcome *outcome = &task->outcome;
    for (uint32_t k = 0; k < outcome->sample_count; k++) pseudocost_add(tree->shared.pseudocosts, outcome->samples[k]);
    tree->work += outcome->work;
    tree->failed_dives += task->dive_work > 0;
    tree->dive_work += task->dive_work;
    if (task->unfinished)
        outcome->children[SIDE_OPEN] = task->subproblem;
    else
        subproblem_free(task->subproblem);
    Subproblem *const closed = outcome->children[SIDE_CLOSED], *const open = outcome->children[SIDE_OPEN];
    const bool closed_first = !open || (closed && closed->bound < open->bound);
    enqueue(tree, closed_first ? open : closed);
    if (plunging)
        tree->plunge = closed_first ? closed : open;
    else
        enqueue(tree, closed_first ? closed : open);
}

/* Offers the round's best choice if it is below the objective limit, or if swap search has had less than its part of
 * the work. True where it was below the limit in the core but not in truth. */
static bool offer_best(SearchTree *tree, size_t count) {
    const RoundTask *best = tree->tasks;
    for (const RoundTask *task = best; task < tree->tasks + count; task++)
        if (task->cost < best->cost) best = task;
    Incumbent *incumbent = tree->incumbent;
    const bool affordable = best->dive_work || tree->swap_work * WORK_PER_SWAP_WORK <= tree->work;
    if (isinf(best->cost) || (best->cost >= incumbent->limit && !affordable)) return false;
    const uint64_t before = incumbent->swaps.work;
    incumbent_offer(incumbent, best->sites, best->site_count);
    tree->swap_work += incumbent->swaps.work - before;
    if (incumbent->limit < tree->shared.limit) tree->failed_dives = 0;
    assert(incumbent->limit <= tree->shared.limit);
    tree->shared.limit = incumbent->limit;
    return best->cost < incumbent->limit;
}

static void tree_close(SearchTree *tree) {
    while (open_list_size(&tree->waiting)) subproblem_free(dequeue_least(tree));
    subproblem_free(tree->plunge);
    assert(!tree->reserved);
    open_list_free(&tree->waiting);
    for (size_t k = 0; k < MOST_ROUND; k++) release(tree->tasks[k].sites);
    RELEASE(tree->shared.pseudocosts, tree);
}

static bool branch_to_the_end(const CoreProblem *core, const Relaxation *relaxation, bool linear, Incumbent *incumbent,
                              double work) {
    SearchTree *tree = NEW_ZEROED(SearchTree, 1);
    tree->shared = (RoundContext){core, incumbent->limit, NEW_ZEROED(Pseudocost, core->site_count), false};
    tree->incumbent = incumbent;
    tree->run = core->run;
    /* Beside the ascent a dive is dear, so a short search does without. */
    tree->dive_work = linear ? 0 : core_entries(core) * DIVE_PASSES;
    tree->plunge = subproblem_root(core, relaxation, linear);
    bool outgrown = false;
    while (!outgrown && incumbent_goes_on(incumbent) && (double)(tree->work + tree->dive_work) < work) {
        const size_t count = fill_round(tree);
        work_on_round(tree, count);
        for (size_t k = 0; k < count; k++) merge_task(tree, &tree->tasks[k], k == 0);
        outgrown = offer_best(tree, count);
        incumbent_raise_bound(incumbent, "branching", least_bound(tree));
    }
    tree_close(tree);
    return outgrown;
}

/* Offers the incumbent what a dive finds, and returns whether that was better. */
static bool improves_by_diving(CutCore *cut, Incumbent *incumbent) {
    const double before = incumbent->cost;
    Dive dive;
    if (!dive_from(&dive, &cut->core, &cut->relaxation)) return false;
    relaxation_offer(&dive.relaxation, &dive.core, incumbent);
    cut->relaxation.work += dive.relaxation.work;
    dive_close(&dive);
    return incumbent->cost < before;
}

/* Adds rounds of cuts, and offers each rounded relaxation. Returns whether the cuts are worth keeping. */
static bool add_cuts(CutCore *cut, Incumbent *incumbent, double work) {
    Relaxation *relaxation = &cut->relaxation;
    solve_linear(&cut->core, relaxation, incumbent->limit);
    const double first = relaxation->bound;
    for (int idle = 0; idle < MOST_IDLE_ROUNDS && relaxation->solved && !incumbent_is_proven(incumbent) &&
                       (double)relaxation->work < work && cut_core_separate(cut);) {
        const double before = relaxation->bound;
        solve_linear(&cut->core, relaxation, incumbent->limit);
        if (relaxation->solved) relaxation_offer(relaxation, &cut->core, incumbent);
        incumbent_raise_bound(incumbent, "bounding", relaxation->bound);
        idle = relaxation->bound - before > LEAST_CUT_GAIN * (incumbent->limit - before) ? 0 : idle + 1;
        /* The gap may be the incumbent's fault. */
        if (idle == MOST_IDLE_ROUNDS && !incumbent_is_proven(incumbent) && improves_by_diving(cut, incumbent)) idle = 0;
    }
    return relaxation->bound - first > tuning.cut_gain * (incumbent->limit - first);
}

bool search_tree(const CoreProblem *core, const Relaxation *relaxation, bool linear, Incumbent *incumbent,
                 double work) {
    CutCore cut;
    const bool is_sparse = core->customer_count <= tuning.cut_customers * relaxation_count(relaxation, core);
    if (linear && !core_is_trivial(core) && is_sparse && cut_core_open(&cut, core, relaxation)) {
        const bool pays = add_cuts(&cut, incumbent, work);
        const bool outgrown =
            pays && branch_to_the_end(&cut.core, &cut.relaxation, true, incumbent, work - (double)cut.relaxation.work);
        cut_core_close(&cut);
        if (pays) return outgrown;
    }
    return branch_to_the_end(core, relaxation, linear, incumbent, work);
}
