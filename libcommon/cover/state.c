#include "libcommon/cover/state.h"

#include "libcommon/cover/serving.h"
#include "libcommon/search/search.h"

#include <string.h>

/* The work of finding a customer's nearest site. */
enum { ASSIGN_WORK = 2 * VISIT_TICKS };
/* A round of spreading adds this share of the sites that there are. Less spreads them better, for more searches. */
static const double SPREAD_GROWTH = 0.25;
/* A round of spreading may add only one site, as on a star or a one-way chain. So after CAREFUL_ROUNDS, or
 * HURRIED_ROUNDS once the run must stop, each is made up to its full size. More spreads the sites better, for more
 * searches. */
enum { CAREFUL_ROUNDS = 200, HURRIED_ROUNDS = 24 };

/* Each customer's nearest allowed site. False if finding them settles more nodes than a search from all sites would. */
static bool list_nearest_allowed(const Problem *problem, Run *run, NodeList *sites) {
    Search *const search = search_borrow(problem->space, run);
    *sites = (NodeList){NEW(Node, problem->demand.count), 0};
    uint32_t visits_left = problem->space->traits.node_count;
    for (bool found = true; found && sites->count < problem->demand.count; sites->count += found) {
        search_start(search, problem->demand.nodes[sites->count], problem->direction);
        Visit visit = {0};
        for (found = false; !found && visits_left && search_next(search, &visit); visits_left--)
            found = problem_may_open(problem, visit.node) || node_list_has(problem->fixed, visit.node);
        sites->nodes[sites->count] = visit.node;
    }
    search_return(search);
    const bool all_found = sites->count && sites->count == problem->demand.count;
    if (all_found) node_list_sort(sites);
    if (!all_found) release(sites->nodes);
    return all_found;
}

static NodeList list_allowed(const Problem *problem, Run *run) {
    NodeList nearest;
    if (problem->restricted && problem->space->traits.kind == SPACE_NETWORK && problem_opens_widely(problem) &&
        list_nearest_allowed(problem, run, &nearest))
        return nearest;
    if (problem->restricted || problem->space->traits.kind == SPACE_COSTS) return allowed_sites(problem);
    return node_list_clone(demand_nodes(problem));
}

static Assignment *assign_demand(CoverState *state, NodeList sites) {
    const Problem *problem = state->problem;
    const uint64_t settled = state->run->settled;
    Assignment *nearest = assign_customers(problem, state->run, sites, demand_nodes(problem), INFINITY);
    if (sites.count) state->effort.work += ASSIGN_WORK * MAX(state->run->settled - settled, problem->demand.count);
    return nearest;
}

void cover_state_open(CoverState *state, const Problem *problem, Run *run, double work) {
    *state = (CoverState){.problem = problem,
                          .run = run,
                          .exact = isinf(work),
                          .effort = effort_of(run, work),
                          .random = random_stream(run->limits.seed, 0),
                          .allowed = list_allowed(problem, run),
                          .spare = problem_spare_weight(problem),
                          .cost = INFINITY};
    state->closest = assign_demand(state, state->allowed);
    customer_rows_open(&state->rows, problem, &state->effort);
}

void forget_covering(CoverState *state) {
    if (!state->built.is_built) return;
    const Covering *covering = &state->built.covering;
    for (uint32_t row = 0; row < state->rows.count; row++) state->rows.of[row].multiplier = 0;
    for (const CoverRow *row = covering->rows; row < covering->rows + covering->by_row.count; row++)
        state->rows.of[row->id].multiplier = row->multiplier;
    memset(state->rows.fractions, 0, state->rows.trips->sites->count * sizeof(double));
    for (const CoverColumn *at = covering->columns; at < covering->columns + covering->by_column.count; at++)
        state->rows.fractions[at->id] = at->fraction;
    covering_free(&state->built.covering);
    release(state->built.forced.ids);
    run_unreserve(state->run, state->built.bytes);
    state->built = (RowCovering){0};
}

void cover_state_close(CoverState *state) {
    if (state->effort.out_of_memory) run_stop(state->run, STOP_MEMORY);
    forget_covering(state);
    customer_rows_close(&state->rows);
    RELEASE(state->allowed.nodes, state->closest, state->best.nodes, state->trial.nodes);
}

Coverage coverage_open(CoverState *state, NodeList sites) {
    Coverage coverage = {fixed_sites_and(state->problem, sites, UINT32_MAX), .is_true = true};
    coverage.nearest = assign_demand(state, coverage_sites(&coverage));
    return coverage;
}

/* NULL where someone is beyond the radius. */
static Assignment *scan_demand(CoverState *state, NodeList sites, double radius) {
    const Reach *reach = &state->rows.to_customers;
    const uint32_t count = reach->targets->count;
    Assignment *nearest = NEW(Assignment, count);
    for (uint32_t j = 0; j < count; j++) nearest[j] = (Assignment){INFINITY, NO_NODE};
    Keyed *order = hierarchy_sort(reach->hierarchy, sites);
    Scan scan = {0};
    uint32_t reached = 0;
    for (uint32_t first = 0; first < sites.count; first += BLOCK_LANES) {
        Node nodes[BLOCK_LANES];
        const SourceBlock block = {{nodes, MIN(BLOCK_LANES, sites.count - first)}, radius, .measure = MEASURE_NEAREST};
        for (uint32_t lane = 0; lane < block.nodes.count; lane++) nodes[lane] = sites.nodes[order[first + lane].item];
        reach_scan(reach, &block, &scan);
        for (uint32_t i = 0; i < scan.count; i++) {
            Assignment *const own = &nearest[scan.hits[i].item];
            reached += own->site == NO_NODE;
            if (scan.distances[i] < own->distance)
                *own = (Assignment){scan.distances[i], order[first + (uint32_t)__builtin_ctz(scan.hits[i].lanes)].item};
        }
        scan.work += (uint64_t)VISIT_TICKS / 4 * scan.count;
    }
    state->effort.work += scan_close(&scan);
    RELEASE(order, reached < count ? nearest : NULL);
    return reached < count ? NULL : nearest;
}

Coverage coverage_estimate(CoverState *state, NodeList sites, double radius) {
    const Reach *reach = &state->rows.to_customers;
    if (!state->rows.scans || !reach_is_swift(reach, radius)) return coverage_open(state, sites);
    Coverage coverage = {fixed_sites_and(state->problem, sites, UINT32_MAX),
                         .is_true = !reach->hierarchy || reach->hierarchy->is_exact};
    coverage.nearest = scan_demand(state, coverage_sites(&coverage), radius);
    if (coverage.nearest) return coverage;
    coverage_close(&coverage);
    return coverage_open(state, sites);
}

void coverage_close(Coverage *coverage) {
    node_set_return(coverage->sites);
    release(coverage->nearest);
}

static bool can_gain(const CoverState *state, const Coverage *coverage, uint32_t customer, double radius) {
    const double distance = coverage->nearest[customer].distance, least = state->closest[customer].distance;
    return distance > radius && distance > least && (state->problem->cover_share == 1 || least <= radius);
}

/* Customers beyond the radius whom a site could be nearer to: the farthest of each site's, and a few of those with no
 * path. They are keyed by minus their distance, and sorted. The caller releases them. */
static Keyed *list_farthest(const CoverState *state, const Coverage *coverage, double radius, uint32_t *count) {
    const uint32_t sites = coverage->sites->count, customers = state->problem->demand.count;
    const uint32_t most_stranded = sites / 2 + 1;
    Keyed *farthest = NEW_ZEROED(Keyed, (size_t)sites + most_stranded);
    uint64_t stranded = 0, seen = 0;
    for (uint32_t j = 0; j < customers; j++) {
        const Assignment nearest = coverage->nearest[j];
        if (!can_gain(state, coverage, j, radius)) continue;
        stranded += nearest.site == NO_NODE;
        if (nearest.site != NO_NODE && -nearest.distance < farthest[nearest.site].key)
            farthest[nearest.site] = (Keyed){-nearest.distance, j};
    }
    *count = 0;
    for (uint32_t site = 0; site < sites; site++)
        if (farthest[site].key < 0) farthest[(*count)++] = farthest[site];
    const uint64_t stride = stranded / most_stranded + 1;
    for (uint32_t j = 0; seen < stranded; j++)
        if (coverage->nearest[j].site == NO_NODE && can_gain(state, coverage, j, radius) && seen++ % stride == 0)
            farthest[(*count)++] = (Keyed){-INFINITY, j};
    sort_keyed(farthest, *count);
    return farthest;
}

void add_farthest_rows(CoverState *state, const Coverage *coverage, double radius, bool corrects) {
    uint32_t count = 0;
    Keyed *farthest = list_farthest(state, coverage, radius, &count);
    for (uint32_t i = 0; i < count; i++)
        if (!customer_rows_add(&state->rows, farthest[i].item) && corrects)
            customer_rows_correct(&state->rows, farthest[i].item, coverage_sites(coverage), -farthest[i].key);
    release(farthest);
}

/* Opens the closest sites of customers picked at even steps among those who can gain, up to `wanted` sites in all. */
static void open_evenly(const CoverState *state, const Coverage *coverage, double radius, uint32_t wanted) {
    const uint32_t customers = state->problem->demand.count, missing = wanted - coverage->sites->count;
    uint32_t gaining = 0;
    for (uint32_t j = 0; j < customers; j++) gaining += can_gain(state, coverage, j, radius);
    for (uint64_t j = 0, ahead = 0; j < customers; j++) {
        if (!can_gain(state, coverage, (uint32_t)j, radius)) continue;
        ahead += missing;
        if (ahead < gaining) continue;
        ahead -= gaining;
        node_set_add(coverage->sites, state->allowed.nodes[state->closest[j].site]);
    }
}

/* Gonzalez's farthest-first traversal, with several sites in a round so that few searches are needed. */
void coverage_spread(CoverState *state, Coverage *coverage, double radius, uint32_t most, bool adds_rows) {
    NodeSet *const sites = coverage->sites;
    for (uint32_t round = 0; sites->count < most && !covers_enough(state->problem, coverage->nearest, radius);
         round++) {
        const bool hurries = run_must_stop(state->run);
        const double growth = hurries ? 1 : SPREAD_GROWTH;
        const uint32_t before = sites->count, wanted = (uint32_t)fmin(most, before + 1 + growth * before);
        uint32_t count = 0;
        Keyed *farthest = list_farthest(state, coverage, radius, &count);
        for (uint32_t i = 0; i < count && sites->count < wanted; i++) {
            node_set_add(sites, state->allowed.nodes[state->closest[farthest[i].item].site]);
            if (adds_rows) customer_rows_add(&state->rows, farthest[i].item);
        }
        release(farthest);
        if (round >= (hurries ? HURRIED_ROUNDS : CAREFUL_ROUNDS)) open_evenly(state, coverage, radius, wanted);
        if (sites->count == before) return;
        release(coverage->nearest);
        coverage->nearest = assign_demand(state, coverage_sites(coverage));
    }
}

static void keep_if_best(CoverState *state, const Coverage *coverage) {
    const double cost = cost_of_trips(state->problem, coverage_sites(coverage), coverage->nearest, INFINITY);
    if (cost >= state->cost && state->best.nodes) return;
    release(state->best.nodes);
    state->best = node_list_clone(coverage_sites(coverage));
    state->cost = cost;
}

void cover_state_offer(CoverState *state, const Coverage *coverage) {
    assert(coverage->is_true);
    const double before = state->cost;
    keep_if_best(state, coverage);
    if (state->cost < before && state->best.count < state->spreads_to) {
        Coverage more = coverage_open(state, state->best);
        coverage_spread(state, &more, 0, state->spreads_to, false);
        keep_if_best(state, &more);
        coverage_close(&more);
    }
    run_report(state->run, "covering", state->cost, state->bound);
}
