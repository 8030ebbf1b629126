#include "libcommon/capacity/stages.h"

#include "libcommon/base/tuning.h"
#include "libcommon/capacity/grouped.h"
#include "libcommon/capacity/linear_root.h"
#include "libcommon/capacity/region_search.h"
#include "libcommon/capacity/ties.h"
#include "libcommon/capacity/tree.h"

/* The explorers of the whole tree, and so the most threads that it can use. Each needs its own bytes for each arc. */
enum { EXPLORERS = 4, EXPLORER_BYTES = 48 };
/* The steps of the root's first ascent, the factor by which each next one is longer, and the most. */
static const double FIRST_STEPS = 40, STEPS_GROWTH = 1.5, MOST_STEPS = 300;
/* A root has stalled once a round closes less than this part of the gap, and the first allocation once more arcs save
 * less than this part of its cost. Less gives a better start, and leaves less work for the regions. */
static const double STALLED = 0.02;
/* A customer has arcs up to this many times its multiplier, so that the multiplier has room to rise. */
static const double ARC_REACH = 1.1;
/* Districts in the first regions. Each later round has a third more. */
static const double FIRST_REGION = 4;
/* A region with more than this part of all districts is little easier than the whole tree, which also gives a bound. */
static const double LARGEST_REGION = 0.7;
/* The effort of the first regions (see RegionSettings), and its growth in each round. With these, about four in five
 * regions of the published problems are searched to the end. */
static const double FIRST_EFFORT = 1000, EFFORT_GROWTH = 1.4;

/* Where districts are large, a dive leaves little to gain among a few of them. The size and the effort of the regions
 * then start this many times as high. */
static const double LINEAR_REGIONS = 2.5;
/* About the work of the root and the dive over 0/1 knapsacks, for each arc. */
static const double ROOT_WORK = 4000;
/* The steps of the linear root's first ascent, and how many more each round takes. */
enum { LINEAR_STEPS = 50, MORE_LINEAR_STEPS = 10 };
/* A round ascends again, up to MOST_ASCENTS times, while an ascent multiplies the arcs by more than FEW_MORE_ARCS.
 * Pricing is dear, and is wasted on multipliers that have not met their arcs. */
enum { MOST_ASCENTS = 2 };
static const double FEW_MORE_ARCS = 1.04;
/* The linear root's loss is how far its priced bound is below its estimate, which knows only the present arcs. It ends
 * after MOST_STALLS stalled rounds, or after one where the loss is below SLIGHT_LOSS of the gap. */
enum { MOST_STALLS = 3 };
static const double SLIGHT_LOSS = 0.15;
/* It dives again once the loss is this part of that at the last dive. More gives better sites sooner, in more dives. */
static const double LOSS_TO_DIVE = 0.2;
/* Rounding needs room, so in a dive each site keeps RESERVE_PART of a mean load free, divided by the square root of
 * its number of customers. More rounds more easily, and chooses sites for tighter limits than the true ones. The
 * reserve takes at most MOST_OF_SPARE of all the spare room, and one in RESERVE_DIVISOR of the site's own range. */
static const double RESERVE_PART = 0.3, MOST_OF_SPARE = 0.6;
enum { RESERVE_DIVISOR = 8 };
/* The part of the sites in doubt that a round opens, in the first dive and in later ones. More is faster and cruder. */
static const double HASTY_BATCH = 0.35, CAREFUL_BATCH = 0.15;

typedef struct {
    CapacitySolve *solve;
    ArcStore store;
    const CapacityModel *model;
    Allocation *best;
    double *multipliers; /* by customer */
    double *reaches;     /* scratch, by customer */
    double root_bound;   /* that of the multipliers */
    double price_floor;  /* no site's price for that bound is lower */
    bool has_choice;     /* not every site has to open */
} StagedSearch;

static double limit_of(const StagedSearch *search) {
    return model_objective_limit(search->model, search->best->cost);
}

/* Notes and reports the progress of a stage, and returns whether the search has a proof or must stop. */
static bool is_over(StagedSearch *search, const char *stage) {
    const CapacityModel *model = search->model;
    CapacitySolve *const solve = search->solve;
    if (solve->bound >= gap_limit(model->problem, search->best->cost, GOOD_GAP)) {
        solve->work_left -= solve->spare_work;
        solve->spare_work = 0;
    }
    model_report_progress(model, stage, MIN(search->best->cost, solve->plan.cost), solve->bound);
    const double limit = search->best->cost < model->penalty ? limit_of(search) : INFINITY;
    return solve->bound >= limit || run_must_stop(model->run);
}

static void raise_bound(CapacitySolve *solve, double bound) {
    solve->bound = fmax(solve->bound, bound);
}

/* Takes one of the model's own bounds, which holds for the problem. No answer costs as much as the penalty. */
static void take_model_bound(StagedSearch *search, double bound) {
    raise_bound(search->solve, bound < search->model->penalty ? bound : INFINITY);
}

/* Sets the reaches of the arcs that the transport's duals ask for. With a choice of sites those duals will change, so
 * a customer gets only a few more, where they are likely to be used. Otherwise it gets all that could pay at the lowest
 * price. */
static void ask_for_arcs(StagedSearch *search, const Transport *transport) {
    const CapacityModel *model = search->model;
    const bool serves_all = transport->value < model->penalty / 2;
    const bool lacks_load = transport->fails && model->problem->has_least_loads;
    double lowest = 0;
    for (uint32_t i = 0; i < model->site_count; i++) lowest = MIN(lowest, transport->prices[i]);
    for (uint32_t j = 0; j < model->customer_count; j++) {
        const double dual = transport->multipliers[j];
        const double reach = search->has_choice ? left_for_trip(model, j, dual, transport->prices)
                                                : dual - lowest * (double)model->loads[j];
        search->reaches[j] = reach <= search->store.beyond[j] && !lacks_load ? -1
                             : search->has_choice || !serves_all             ? farthest_trip(&search->store, j)
                                                                             : reach;
    }
}

static void take_transport_duals(StagedSearch *search, const Transport *transport) {
    const bool serves_all = transport->value < search->model->penalty / 2;
    for (uint32_t j = 0; j < search->model->customer_count; j++)
        search->multipliers[j] =
            fmin(transport->multipliers[j], serves_all ? INFINITY : farthest_trip(&search->store, j));
}

/* The caller releases the array. */
static int64_t *capacities_for_dive(const StagedSearch *search) {
    const CapacityModel *model = search->model;
    const Loads *loads = &search->solve->loads;
    const double total = (double)loads->total, open = allocation_open_count(model, search->best);
    const double spare = loads->fullness > 0 ? MAX(1 / loads->fullness - 1, 0) * total / open : INFINITY;
    const double wanted = RESERVE_PART * total / loads->count * sqrt(open / loads->count);
    const int64_t reserve = loads->are_split ? 0 : (int64_t)MIN(MIN(wanted, total), MOST_OF_SPARE * spare);
    int64_t *capacities = duplicate(model->capacities, model->site_count, sizeof *capacities);
    for (uint32_t i = 0; i < model->site_count; i++)
        capacities[i] -= MIN(reserve, MAX(capacities[i] - model->least_loads[i], 0) / RESERVE_DIVISOR);
    return capacities;
}

/* Allocates to the sites, with more arcs for as long as that helps. With no other sites to choose from, it goes on to
 * the optimum of the linear relaxation. It starts from a dive's `prices`, or without those it sets the multipliers. */
static void allocate_to(StagedSearch *search, const bool *open, const double *prices) {
    const CapacityModel *model = search->model;
    const uint32_t known = model->site_count; /* more arcs may bring more sites */
    bool *sites = duplicate(open, known, sizeof *open), goes_on = true;
    for (double last = INFINITY; goes_on;) {
        Transport transport;
        transport_open(&transport, model);
        Allocation trial = allocation_for(model);
        memcpy(trial.open, sites, known * sizeof *sites);
        if (prices) memcpy(transport.prices, prices, known * sizeof *prices);
        int64_t *capacities = prices ? capacities_for_dive(search) : NULL;
        if (prices) transport.capacities = capacities;
        const double cost = try_sites(&transport, &trial, search->best, INFINITY);
        release(capacities);
        if (!prices) take_transport_duals(search, &transport);
        ask_for_arcs(search, &transport);
        goes_on = !search->has_choice || cost >= model->penalty || (!prices && cost < last * (1 - STALLED));
        last = cost;
        search->solve->work_left -= (double)transport.work;
        allocation_free(&trial);
        transport_close(&transport);
        /* Filling in the few who are still outside gives an answer in the meantime. */
        if (prices && search->best->cost >= model->penalty) arc_store_export(&search->store, search->solve);
        goes_on = !is_over(search, "allocating") && goes_on && arc_store_extend(&search->store, search->reaches);
    }
    release(sites);
}

static void begin_exploring(const StagedSearch *search, Explorer *explorer) {
    explorer_open(explorer, search->model);
    allocation_copy(search->model, &explorer->best, search->best);
}

static void end_exploring(StagedSearch *search, Explorer *explorer) {
    allocation_copy(search->model, search->best, &explorer->best);
    search->solve->work_left -= (double)explorer_work(explorer);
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
            if (known->is_settled[j]) node->multipliers[j] = known->settled.portions[j].paid;
        dual_ascend(&explorer.dual, node, limit_of(search), steps);
        if (node->bound < limit_of(search)) explorer_try_favoured(&explorer, INFINITY);
    } else {
        node->bound = INFINITY;
    }
    search->root_bound = node->bound;
    take_model_bound(search, node->bound);
    memcpy(search->multipliers, node->multipliers, relaxed.customer_count * sizeof(double));
    end_exploring(search, &explorer);
    release(node);
}

/* Ever longer ascents, until one closes little of the gap or `work` is spent. */
static void raise_root_bound(StagedSearch *search, double work) {
    const double end = search->solve->work_left - work;
    for (double steps = FIRST_STEPS;; steps = MIN(steps * STEPS_GROWTH, MOST_STEPS)) {
        const double before = search->root_bound;
        ascend_root(search, (uint32_t)steps);
        if (is_over(search, "bounding")) return;
        for (uint32_t j = 0; j < search->model->customer_count; j++)
            search->reaches[j] = search->multipliers[j] * ARC_REACH;
        const double gain = search->root_bound - before, gap = MIN(limit_of(search), 2 * search->solve->bound) - before;
        arc_store_extend(&search->store, search->reaches);
        if (search->solve->work_left < end || (steps > 3 * FIRST_STEPS && gain <= STALLED * gap)) return;
    }
}

static void dive(StagedSearch *search, double work) {
    Explorer explorer;
    begin_exploring(search, &explorer);
    SearchNode *const node = search_node_root(search->model, search->multipliers);
    explorer_dive(&explorer, node, work);
    release(node);
    end_exploring(search, &explorer);
}

static void solve_regions(StagedSearch *search) {
    const uint32_t largest = (uint32_t)(LARGEST_REGION * allocation_open_count(search->model, search->best));
    const double scale = search->model->is_linear && has_many_customers(&search->solve->loads) ? LINEAR_REGIONS : 1;
    RegionSettings round = {.size = MAX(2, MIN((uint32_t)(scale * FIRST_REGION), largest)),
                            .effort = scale * FIRST_EFFORT};
    for (; round.size <= largest && search->solve->work_left > 0 && !is_over(search, "improving"); round.stream++) {
        round.work = search->solve->work_left;
        round.bound = search->solve->bound;
        search->solve->work_left -= improve_regions(search->model, search->multipliers, search->best, round);
        round.size += MAX(1, round.size / 3);
        round.effort *= EFFORT_GROWTH;
    }
}

/* Where trips' costs span many powers of ten, multipliers can be so far above the optimum that their bound is below 0,
 * and a node's few steps cannot bring them down. What each customer pays in the best allocation is of the right size.
 */
static void restart_multipliers(StagedSearch *search) {
    const CapacityModel *model = search->model;
    const Allocation *best = search->best;
    memset(search->multipliers, 0, model->customer_count * sizeof(double));
    for (const Portion *portion = best->portions; portion < best->portions + best->count; portion++) {
        const double paid = portion->site == OUTSIDE ? model->outside[portion->customer] : portion->paid;
        search->multipliers[portion->customer] += portion_share(model, portion) * paid;
    }
}

/* An arc that costs more than its customer's multiplier by the root's gap is in no better answer, unless a share of the
 * customer may take it. With all the others, the tree's bound holds for the problem. */
static void search_whole_tree(StagedSearch *search) {
    const double gap = limit_of(search) - search->root_bound;
    const bool has_gap = search->best->cost < search->model->penalty && !model_splits(search->model);
    for (uint32_t j = 0; j < search->model->customer_count; j++) {
        const double reach = fabs(search->multipliers[j]) - search->price_floor * (double)search->model->loads[j] + gap;
        search->reaches[j] = has_gap ? reach * (1 + COST_TOLERANCE) : INFINITY;
    }
    arc_store_extend(&search->store, search->reaches);
    if (search->root_bound < 0 && search->best->cost < search->model->penalty) restart_multipliers(search);
    const size_t bytes = (size_t)model_arc_count(search->model) * EXPLORER_BYTES * (EXPLORERS - 1);
    const bool has_room = run_reserve(search->model->run, bytes);
    const TreeResult tree = capacity_tree_search(search->model, search->multipliers, has_room ? EXPLORERS : 1,
                                                 search->best, search->solve->work_left);
    if (!search->store.is_stuck) take_model_bound(search, tree.bound);
    if (has_room) run_unreserve(search->model->run, bytes);
}

static void dive_from_linear_root(StagedSearch *search, const LinearRoot *root, double batch) {
    CapacityModel model = *search->model;
    model.is_linear = true;
    model.capacities = capacities_for_dive(search);
    Explorer explorer;
    explorer_open(&explorer, &model);
    linear_root_prices(root, explorer.dual.prices);
    SearchNode *const node = linear_root_node(root, &model);
    const bool has_sites = explorer_dive_linearly(&explorer, node, batch);
    RELEASE(node, model.capacities);
    search->solve->work_left -= (double)explorer_work(&explorer);
    if (has_sites) allocate_to(search, explorer.dual.known.settled.open, explorer.dual.prices);
    explorer_close(&explorer);
}

/* One round of the linear root. It ascends again where an ascent has asked for many more arcs. */
static void raise_linear_root(StagedSearch *search, LinearRoot *root, uint32_t round) {
    if (round && !search->store.has_all) linear_root_resample(root);
    for (uint32_t turn = 0; turn < MOST_ASCENTS && !search->store.is_stuck; turn++) {
        const double arcs = model_arc_count(search->model);
        linear_root_ascend(root, LINEAR_STEPS + round * MORE_LINEAR_STEPS);
        if (model_arc_count(search->model) <= arcs * FEW_MORE_ARCS) break;
    }
    const double cost = search->best->cost < search->model->penalty ? search->best->cost : 0;
    search->root_bound = linear_root_price(root, cost);
    raise_bound(search->solve, search->root_bound);
    search->price_floor = root->pricing.price_floor;
}

/* A hasty dive follows the first round. A careful one follows the last, and any other in which the loss fell far. */
static void solve_linear_root(StagedSearch *search, NodeList candidates) {
    LinearRoot root;
    linear_root_open(&root, search->solve, &search->store, candidates, search->multipliers);
    const double end = search->solve->work_left / 2;
    double next_dive = INFINITY, bound = 0; /* the root's own */
    for (uint32_t round = 0, stalls = 0; !search->store.is_stuck; round++) {
        const double before = bound;
        raise_linear_root(search, &root, round);
        if (is_over(search, "bounding")) break;
        bound = MAX(bound, search->root_bound);
        const double gap = MIN(limit_of(search), 2 * bound) - bound, loss = MAX(root.estimate - bound, 0);
        stalls = gap > 0 && bound - before > STALLED * gap ? 0 : stalls + 1;
        const bool is_last = stalls >= (loss > SLIGHT_LOSS * gap ? MOST_STALLS : 1) || search->solve->work_left < end;
        if (is_last || loss < next_dive) {
            dive_from_linear_root(search, &root, round ? CAREFUL_BATCH : HASTY_BATCH);
            next_dive = loss * LOSS_TO_DIVE;
        }
        if (is_over(search, "diving") || is_last) break;
    }
    linear_root_close(&root);
}

/* False where memory or work is too short for all the candidates to have arcs. */
static bool take_all_candidates(StagedSearch *search, NodeList candidates, ArcForecast forecast) {
    Run *const run = search->model->run;
    if (forecast.arcs * ROOT_WORK + forecast.work > search->solve->work_left) return false;
    if (forecast.bytes < (double)(run_memory_left(run) + search->store.reserved))
        return arc_store_use(&search->store, candidates);
    run_stop(run, STOP_MEMORY);
    return false;
}

/* Going beyond its arcs, as in ascend_root(), a customer would add to no least load. */
static bool suits_knapsack_root(const StagedSearch *search) {
    return search->store.has_all && !search->model->problem->has_least_loads &&
           !(search->model->is_linear && search->has_choice);
}

static void run_stages(StagedSearch *search, NodeList candidates, ArcForecast forecast, bool has_good_sites) {
    const bool dives_first = search->has_choice && has_many_customers(&search->solve->loads);
    if (!dives_first || has_good_sites) allocate_to(search, search->best->open, NULL);
    if (is_over(search, "allocating")) return;
    if (dives_first || !suits_knapsack_root(search)) solve_linear_root(search, candidates);
    if (suits_knapsack_root(search) && !is_over(search, "bounding")) {
        raise_root_bound(search, search->solve->work_left / 3);
        if (!is_over(search, "bounding")) dive(search, search->solve->work_left / 2);
    }
    if (is_over(search, "diving")) return;
    const NodeList sites = arc_store_sites(&search->store);
    bound_without_limits(search->solve, sites);
    release(sites.nodes);
    solve_regions(search);
    if (is_over(search, "improving") || search->solve->work_left <= 0) return;
    if (!search->store.has_all) {
        if (!take_all_candidates(search, candidates, forecast)) return;
        if (suits_knapsack_root(search)) raise_root_bound(search, search->solve->work_left / 3);
        if (is_over(search, "bounding")) return;
    }
    search_whole_tree(search);
    is_over(search, "branching");
}

static void finish(ArcStore *store, CapacitySolve *solve) {
    if (store->best.cost < store->model.penalty) join_neighbours(&store->model, &store->best);
    arc_store_export(store, solve);
}

void tidy_plan(CapacitySolve *solve) {
    ArcStore store;
    /* The same cost, summed from other trips, may round a little higher. */
    const double cost = solve->plan.cost, allowed = cost * (1 + COST_TOLERANCE / 20);
    solve->plan.cost = allowed;
    if (arc_store_open(&store, solve, solve->plan.sites)) finish(&store, solve);
    if (solve->plan.cost == allowed) solve->plan.cost = cost;
    arc_store_close(&store);
}

/* False where there is no time or memory for arcs. The search must be closed either way. */
static bool open_search(StagedSearch *search, CapacitySolve *solve, NodeList candidates) {
    const Loads *loads = &solve->loads;
    *search = (StagedSearch){solve,
                             .model = &search->store.model,
                             .best = &search->store.best,
                             .multipliers = NEW(double, loads->count),
                             .reaches = NEW(double, loads->count),
                             .root_bound = -INFINITY,
                             .has_choice = loads->least_open < count_all_sites(solve->problem)};
    return arc_store_open(&search->store, solve, candidates);
}

static void close_search(StagedSearch *search) {
    arc_store_close(&search->store);
    RELEASE(search->multipliers, search->reaches);
}

NodeList search_for_sample(CapacitySolve *solve) {
    const NodeList candidates = list_candidates(solve->problem), first = first_sample(solve);
    StagedSearch search;
    if (open_search(&search, solve, first)) {
        solve_linear_root(&search, candidates);
        arc_store_export(&search.store, solve);
    }
    const NodeList last = node_list_clone(set_nodes(search.store.trips->sites));
    close_search(&search);
    RELEASE(first.nodes, candidates.nodes);
    return last;
}

const char *search_in_stages(CapacitySolve *solve) {
    const NodeList candidates = list_candidates(solve->problem);
    const bool are_many = candidates.count > tuning.sampling_samples * first_sample_size(solve->plan.sites.count);
    const ArcForecast forecast = are_many ? forecast_arcs(solve, candidates) : (ArcForecast){0};
    const bool is_sampled = are_many && (forecast.arcs * ROOT_WORK + forecast.work > tuning.sampling_ticks ||
                                         forecast.bytes >= (double)run_memory_left(solve->run));
    NodeList sample = is_sampled ? sample_on_groups(solve) : (NodeList){0};
    const bool is_grouped = sample.nodes;
    if (!is_grouped) sample = is_sampled ? first_sample(solve) : node_list_clone(candidates);
    StagedSearch search;
    if (open_search(&search, solve, sample)) {
        run_stages(&search, candidates, forecast, is_grouped);
        finish(&search.store, solve);
    }
    const bool is_linear = search.store.is_linear;
    close_search(&search);
    RELEASE(sample.nodes, candidates.nodes);
    return is_sampled  ? "linear relaxation over sampled candidates"
           : is_linear ? "linear relaxation"
                       : "knapsack relaxation";
}
