/* Best-first branch and bound down the hierarchy's elimination tree. A cell's boundary separates it from the rest of
 * the network, so the distance to the boundary bounds a customer's distance to every node inside. The cell whose bound
 * is least is expanded next, until none can beat the best node. Any cost that does not fall with distance will do. */
#include "libcommon/median/label_costs.h"
#include "libcommon/search/heap.h"

/* With this many customers, several cells are expanded at once, so that threads have enough to share. The
 * price is that some of them would have been pruned by the best node. */
enum { MANY_CUSTOMERS = 512 };
/* The work between two looks at the run's limits, which is about a tenth of a millisecond. */
static const double WORK_PER_LOOK = 100000;

typedef struct {
    MedianIncumbent *incumbent;
    const LabelCosts *costs;
    Descent *descent;
    Heap cells;   /* their rows, by price */
    Keyed *sites; /* the priced nodes that are neither scored nor pruned */
    size_t site_count, site_room;
    double least_site;    /* the least price among those */
    double unscored;      /* the least price of the sites that a limit left unscored */
    uint32_t *candidates; /* their positions, ascending; NULL until index_candidates_if_due() lists them */
} CellSearch;

/* The candidates' positions rule out whole cells, but listing many takes longer than a local query. So that waits until
 * the search has cost as much. */
static void index_candidates_if_due(CellSearch *search) {
    const Problem *problem = search->incumbent->problem;
    const NodeList candidates = problem->candidates;
    if (!problem->restricted || search->candidates ||
        (double)VISIT_TICKS * candidates.count > search->descent->work + WORK_PER_LOOK)
        return;
    search->candidates = NEW(uint32_t, candidates.count);
    for (uint32_t i = 0; i < candidates.count; i++)
        search->candidates[i] = hierarchy_position(search->costs->hierarchy, candidates.nodes[i]);
    sort_distinct(search->candidates, candidates.count);
}

static bool may_hold_candidate(const CellSearch *search, const DescentRow *row) {
    const MedianIncumbent *incumbent = search->incumbent;
    if (!search->candidates)
        return row->is_cell || !incumbent->problem->restricted ||
               problem_may_open(incumbent->problem, hierarchy_node(incumbent->hierarchy, row->position));
    const uint32_t count = incumbent->problem->candidates.count;
    const uint32_t size = row->is_cell ? hierarchy_at(incumbent->hierarchy, row->position)->size : 1;
    const uint32_t at = sorted_position(search->candidates, count, row->position + 1 - size);
    return at < count && search->candidates[at] <= row->position;
}

static void take_rows(CellSearch *search, size_t first) {
    const MedianIncumbent *incumbent = search->incumbent;
    const Descent *descent = search->descent;
    index_candidates_if_due(search);
    RESERVE(search->sites, search->site_room, search->site_count + descent->row_count - first);
    for (const DescentRow *row = descent->rows + first; row < descent->rows + descent->row_count; row++) {
        const double known = search->least_site < search->costs->exact_below ? search->least_site : INFINITY;
        if (row->price >= MIN(incumbent->objective_limit, known) || !may_hold_candidate(search, row)) continue;
        if (row->is_cell) {
            heap_push(&search->cells, row->price, (uint32_t)(row - descent->rows));
        } else {
            search->sites[search->site_count++] =
                (Keyed){row->price, hierarchy_node(incumbent->hierarchy, row->position)};
            search->least_site = MIN(search->least_site, row->price);
        }
    }
}

static double least_cell(const CellSearch *search) {
    return search->cells.size ? search->cells.entries[0].key : INFINITY;
}

static void raise_bound(const CellSearch *search) {
    median_raise_bound(search->incumbent, fmin(least_cell(search), fmin(search->least_site, search->unscored)));
}

static void score_sites(CellSearch *search) {
    const double unscored = score_priced_sites(search->incumbent, search->costs, search->sites, search->site_count);
    search->unscored = fmin(search->unscored, unscored);
    search->site_count = 0;
    search->least_site = INFINITY;
}

/* Expands the cheapest cells below the limit. False where memory runs out. */
static bool expand_below(CellSearch *search, double limit) {
    const uint32_t most = search->costs->count >= MANY_CUSTOMERS ? MOST_CELLS_EXPANDED : 1;
    const double least = least_cell(search), work_before = search->descent->work;
    const size_t first = search->descent->row_count;
    uint32_t rows[MOST_CELLS_EXPANDED], count = 0;
    while (count < most && least_cell(search) < limit) rows[count++] = heap_pop(&search->cells).item;
    if (!descent_expand(search->descent, rows, count)) {
        search->unscored = fmin(search->unscored, least);
        return false;
    }
    search->incumbent->work += search->descent->work - work_before;
    take_rows(search, first);
    return true;
}

/* Where prices are only bounds, a true cost takes a pass of its own. So one is sought when the first site is cheaper
 * than every cell, or within the gap of them, and the rest wait until no cell is left. */
static void explore(CellSearch *search, double work_end) {
    MedianIncumbent *const incumbent = search->incumbent;
    bool has_scored = false;
    for (double next_look = 0; least_cell(search) < incumbent->objective_limit && incumbent->work < work_end;) {
        const double limit = has_scored ? INFINITY : search->least_site * (1 - incumbent->run->limits.gap);
        if (search->site_count && least_cell(search) >= limit) {
            has_scored = search->least_site >= search->costs->exact_below;
            score_sites(search);
            next_look = 0;
        } else if (!expand_below(search, fmin(incumbent->objective_limit, search->site_count ? limit : INFINITY))) {
            return;
        }
        if (incumbent->work < next_look) continue;
        next_look = incumbent->work + WORK_PER_LOOK;
        raise_bound(search);
        if (median_is_done(incumbent)) return;
    }
}

void branch_and_bound(MedianIncumbent *incumbent, const LabelCosts *costs, double most_work) {
    const Problem *problem = incumbent->problem;
    const double work_end = fmin(incumbent->work + most_work, incumbent->work_limit);
    CellSearch search = {.incumbent = incumbent, .costs = costs, .least_site = INFINITY, .unscored = INFINITY};
    search.descent = descent_begin(costs->hierarchy, incumbent->run, costs->sources, costs->count, problem->direction,
                                   price_rows, costs);
    if (!search.descent) return;
    incumbent->answer->approach = "branch and bound in the hierarchy";
    incumbent->work += search.descent->work;
    take_rows(&search, 0);
    explore(&search, work_end);
    descent_end(search.descent);
    if (!incumbent->answer->error[0]) score_sites(&search);
    /* A site in a component without customers serves nobody, and so is no better than any other. */
    if (median_ensure_feasible(incumbent)) raise_bound(&search);
    heap_free(&search.cells);
    RELEASE(search.sites, search.candidates);
}
