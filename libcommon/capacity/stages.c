#include "libcommon/capacity/stages.h"

#include "libcommon/capacity/arcs.h"
#include "libcommon/capacity/region_search.h"
#include "libcommon/capacity/tree.h"

/* The explorers of the whole tree, and so the most threads that it can use. Each needs its own bytes for each arc. */
enum { EXPLORERS = 4, EXPLORER_BYTES = 48 };
/* The steps of the root's first ascent, the factor by which each next one is longer, and the most. */
static const double FIRST_STEPS = 40, STEPS_GROWTH = 1.5, MOST_STEPS = 300;
/* The root is left once a long ascent closes less than this part of the gap, and the first allocation once more arcs
 * save less than this part of its cost. */
static const double STALLED = 0.02;
/* A customer has arcs up to this many times its multiplier, so that the multiplier has room to rise. */
static const double ARC_REACH = 1.1;
/* Districts in the first regions. Each later round has a third more. */
enum { FIRST_REGION = 4 };
/* A region with more than this part of all districts is little easier than the whole tree, which also gives a bound. */
static const double LARGEST_REGION = 0.7;
/* The effort of the first regions (see RegionSettings), and its growth in each round. With these, about four in five
 * regions of the published problems are searched to the end. */
static const double FIRST_EFFORT = 1000, EFFORT_GROWTH = 1.4;

typedef struct {
    ArcStore store;
    const CapacityModel *model;
    Allocation *best;
    double *multipliers; /* by customer */
    double *reaches;     /* scratch, by customer */
    double bound;        /* the best proven; INFINITY where there is no answer */
    double root_bound;   /* that of the multipliers */
    double work_left, spare_work;
} StagedSearch;

static double limit_of(const StagedSearch *search) {
    return model_objective_limit(search->model, search->best->cost);
}

/* Notes and reports the progress of a stage, and returns whether the search has a proof or must stop. */
static bool is_over(StagedSearch *search, const char *stage) {
    const CapacityModel *model = search->model;
    if (search->bound >= model->penalty) search->bound = INFINITY;
    if (search->bound >= gap_limit(model->problem, search->best->cost, GOOD_GAP)) {
        search->work_left -= search->spare_work;
        search->spare_work = 0;
    }
    model_report_progress(model, stage, search->best->cost, search->bound);
    return search->bound >= limit_of(search) || run_must_stop(model->run);
}

/* Takes the transportation problem's duals as the multipliers. One beyond a customer's arcs asks for more arcs. */
static void take_transport_duals(StagedSearch *search, const Transport *transport, bool has_choice) {
    const bool serves_all = transport->value < search->model->penalty / 2;
    for (uint32_t j = 0; j < search->model->customer_count; j++) {
        const double dual = transport->multipliers[j], farthest = farthest_trip(&search->store, j);
        search->multipliers[j] = serves_all ? dual : MIN(dual, farthest);
        /* With a choice of sites the duals will change, so arcs are added only a few at a time. */
        search->reaches[j] = dual <= search->store.beyond[j] ? -1 : has_choice ? farthest : search->multipliers[j];
    }
}

/* Allocates to the first sites, with more arcs for as long as that helps. With no other sites to choose from, it goes
 * on to the optimum of the linear relaxation. */
static void allocate_first(StagedSearch *search) {
    const CapacityModel *model = search->model;
    const bool has_choice = model->least_open < count_all_sites(model->problem);
    for (double last = INFINITY;; last = search->best->cost) {
        Transport transport;
        transport_open(&transport, model);
        Allocation trial = allocation_for(model);
        allocation_copy(model, &trial, search->best);
        try_sites(&transport, &trial, search->best, INFINITY);
        take_transport_duals(search, &transport, has_choice);
        search->work_left -= (double)transport.work;
        allocation_free(&trial);
        transport_close(&transport);
        const bool helped = search->best->cost >= model->penalty || search->best->cost < last * (1 - STALLED);
        if (is_over(search, "allocating") || (has_choice && !helped) ||
            !arc_store_extend(&search->store, search->reaches))
            return;
    }
}

static void begin_exploring(const StagedSearch *search, Explorer *explorer) {
    explorer_open(explorer, search->model);
    allocation_copy(search->model, &explorer->best, search->best);
}

static void end_exploring(StagedSearch *search, Explorer *explorer) {
    allocation_copy(search->model, search->best, &explorer->best);
    search->work_left -= (double)explorer_work(explorer);
    explorer_close(explorer);
}

/* One ascent, on the model in which a customer can also go beyond its arcs, at the least that this could cost. Its
 * bound therefore holds for the arcs that are not yet known too. */
static void ascend_root(StagedSearch *search, uint32_t steps) {
    CapacityModel relaxed = *search->model;
    relaxed.outside = search->store.beyond;
    SearchNode *const node = search_node_root(&relaxed, search->multipliers);
    Explorer explorer;
    begin_exploring(search, &explorer);
    explorer.dual.model = &relaxed;
    node->bound = -INFINITY;
    if (dual_load(&explorer.dual, node)) {
        const Consequences *known = &explorer.dual.known;
        for (uint32_t j = 0; j < relaxed.customer_count; j++)
            if (known->is_settled[j]) node->multipliers[j] = known->settled.paid[j];
        dual_ascend(&explorer.dual, node, limit_of(search), steps);
        if (node->bound < limit_of(search)) explorer_try_favoured(&explorer, INFINITY);
    } else {
        node->bound = INFINITY;
    }
    search->root_bound = node->bound;
    search->bound = MAX(search->bound, node->bound);
    memcpy(search->multipliers, node->multipliers, relaxed.customer_count * sizeof(double));
    end_exploring(search, &explorer);
    release(node);
}

/* Ever longer ascents, until one closes little of the gap or `work` is spent. */
static void raise_root_bound(StagedSearch *search, double work) {
    const double end = search->work_left - work;
    for (double steps = FIRST_STEPS;; steps = MIN(steps * STEPS_GROWTH, MOST_STEPS)) {
        const double before = search->root_bound;
        ascend_root(search, (uint32_t)steps);
        if (is_over(search, "bounding")) return;
        for (uint32_t j = 0; j < search->model->customer_count; j++)
            search->reaches[j] = search->multipliers[j] * ARC_REACH;
        const double gain = search->root_bound - before, gap = MIN(limit_of(search), 2 * search->bound) - before;
        arc_store_extend(&search->store, search->reaches);
        if (search->work_left < end || (steps > 3 * FIRST_STEPS && gain <= STALLED * gap)) return;
    }
}

static void dive(StagedSearch *search, double work) {
    Explorer explorer;
    begin_exploring(search, &explorer);
    explorer_dive(&explorer, search->multipliers, work);
    end_exploring(search, &explorer);
}

static void solve_regions(StagedSearch *search) {
    const uint32_t largest = (uint32_t)(LARGEST_REGION * allocation_open_count(search->model, search->best));
    RegionSettings round = {.size = MAX(2, MIN(FIRST_REGION, largest)), .effort = FIRST_EFFORT};
    for (; round.size <= largest && search->work_left > 0 && !is_over(search, "improving"); round.stream++) {
        round.work = search->work_left;
        round.bound = search->bound;
        search->work_left -= improve_regions(search->model, search->multipliers, search->best, round);
        round.size += MAX(1, round.size / 3);
        round.effort *= EFFORT_GROWTH;
    }
}

/* An arc that costs more than its customer's multiplier by the root's gap is in no better answer. With all the others,
 * the tree's bound holds for the problem. */
static void search_whole_tree(StagedSearch *search) {
    const double gap = limit_of(search) - search->root_bound;
    const bool serves_all = search->best->cost < search->model->penalty;
    for (uint32_t j = 0; j < search->model->customer_count; j++)
        search->reaches[j] = serves_all ? (search->multipliers[j] + gap) * (1 + COST_TOLERANCE) : INFINITY;
    arc_store_extend(&search->store, search->reaches);
    const size_t bytes = (size_t)model_arc_count(search->model) * EXPLORER_BYTES * (EXPLORERS - 1);
    const bool has_room = run_reserve(search->model->run, bytes);
    const TreeResult tree = capacity_tree_search(search->model, search->multipliers, has_room ? EXPLORERS : 1,
                                                 search->best, search->work_left);
    if (!search->store.is_stuck) search->bound = MAX(search->bound, tree.bound);
    if (has_room) run_unreserve(search->model->run, bytes);
}

static void write_duals(const StagedSearch *search, NodeList candidates, RootDuals *duals) {
    const NodeList fixed = search->model->problem->fixed;
    SearchNode *const node = search_node_root(search->model, search->multipliers);
    Dual dual;
    dual_open(&dual, search->model);
    for (uint32_t j = 0; j < search->model->customer_count; j++) {
        node->may_stay_out[j] = true; /* so that a customer with one arc still counts in its site's price */
        duals->multipliers[j] = node->multipliers[j] = MIN(search->multipliers[j], search->store.beyond[j]);
    }
    if (dual_load(&dual, node)) dual_pack_all(&dual);
    for (uint32_t i = 0; i < candidates.count + fixed.count; i++) {
        const Node site = i < candidates.count ? candidates.nodes[i] : fixed.nodes[i - candidates.count];
        if (node_set_has(search->store.sites, site))
            duals->prices[i] = dual.prices[node_set_find(search->store.sites, site)];
    }
    dual_close(&dual);
    release(node);
}

static void run_stages(StagedSearch *search, bool ends_after_dive) {
    allocate_first(search);
    if (is_over(search, "allocating")) return;
    raise_root_bound(search, search->work_left / 3);
    if (is_over(search, "bounding")) return;
    dive(search, search->work_left / 2);
    if (is_over(search, "diving") || ends_after_dive) return;
    solve_regions(search);
    if (is_over(search, "improving") || search->work_left <= 0) return;
    search_whole_tree(search);
    is_over(search, "branching");
}

double search_in_stages(CapacitySolve *solve, NodeList candidates, RootDuals *duals) {
    StagedSearch search = {.multipliers = NEW(double, solve->loads.count),
                           .reaches = NEW(double, solve->loads.count),
                           .bound = solve->bound,
                           .work_left = solve->work_left,
                           .spare_work = duals ? 0 : solve->spare_work};
    search.model = &search.store.model;
    search.best = &search.store.best;
    if (arc_store_open(&search.store, solve, candidates)) {
        run_stages(&search, duals);
        if (duals) write_duals(&search, candidates, duals);
        arc_store_export(&search.store, solve);
    }
    solve->work_left = search.work_left - (double)search.store.balls.work;
    arc_store_close(&search.store);
    RELEASE(search.multipliers, search.reaches);
    return search.bound;
}
