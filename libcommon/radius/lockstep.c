/* In a small world even two neighbours' search for each other may cross the whole graph, but small balls around the
 * customers meet at the centre. Cap each customer's distances at the reach of its ball, and solve that problem: its
 * costs are lower bounds, so a best centre that no cap touches is truly the best. Only nodes that much of the pull
 * has reached, and their edges, need scoring; everywhere else too many customers are a whole reach away. */
#include "libcommon/base/threads.h"
#include "libcommon/radius/approaches.h"
#include "libcommon/radius/edge.h"
#include "libcommon/radius/region.h"

/* Each customer's ball is `size` visits, nearest first; the last repeats where its component is smaller. */
typedef struct {
    Siting *siting;
    uint32_t size;
    Visit *visits;
    double *reaches; /* by customer */
    double absent;   /* the pull that has reached neither end of any edge outside the region, at least */
} Lockstep;

static const Visit *ball_of(const Lockstep *lockstep, size_t customer) {
    return lockstep->visits + customer * lockstep->size;
}

static void fill_ball(void *context, size_t customer, uint32_t worker) {
    (void)worker;
    const Lockstep *lockstep = context;
    const Siting *siting = lockstep->siting;
    Visit visit = {siting->customers->nodes[customer], 0};
    Search *search = search_borrow(siting->problem->space, siting->run);
    search_start(search, visit.node, FORWARD);
    bool going = !run_must_stop(siting->run);
    for (uint32_t i = 0; i < lockstep->size; i++) {
        going = going && search_next(search, &visit);
        lockstep->visits[customer * lockstep->size + i] = visit;
    }
    lockstep->reaches[customer] = visit.distance;
    search_return(search);
}

static Region region_where_balls_meet(const Lockstep *lockstep) {
    const Objective *objective = &lockstep->siting->objective;
    NodeSet *reached = node_set_borrow(lockstep->siting->problem->space);
    double *arrived = NEW_ZEROED(double, (size_t)objective->count * lockstep->size);
    for (uint32_t j = 0; j < objective->count; j++)
        for (const Visit *visit = ball_of(lockstep, j); visit->distance < lockstep->reaches[j]; visit++)
            arrived[node_set_add(reached, visit->node)] += objective->pulls[j];
    const double enough = (objective->total_pull * (1 - COST_TOLERANCE) - lockstep->absent) / 2;
    NodeList inner = {NEW(Node, reached->count), 0};
    for (uint32_t i = 0; i < reached->count; i++)
        if (arrived[i] >= enough) inner.nodes[inner.count++] = reached->nodes[i];
    node_set_return(reached);
    release(arrived);
    const Region region = region_around(lockstep->siting, inner);
    release(inner.nodes);
    return region;
}

/* At best, those who are absent have the shortest reaches. */
static double bound_outside(const Lockstep *lockstep, const Scratch *scratch) {
    const Objective *objective = &lockstep->siting->objective;
    Keyed *order = NEW(Keyed, objective->count);
    for (uint32_t j = 0; j < objective->count; j++) order[j] = (Keyed){lockstep->reaches[j], j};
    sort_keyed(order, objective->count);
    Objective absentees = {objective->alpha, objective->radius, NEW_ZEROED(double, objective->count), objective->count,
                           0};
    for (uint32_t i = 0; i < objective->count && absentees.total_pull < lockstep->absent; i++) {
        const uint32_t j = order[i].item;
        absentees.total_pull += absentees.pulls[j] = MIN(objective->pulls[j], lockstep->absent - absentees.total_pull);
    }
    const double bound = score_row(&absentees, lockstep->reaches, scratch).cost;
    release(absentees.pulls);
    release(order);
    return bound;
}

/* Each row is followed by its cost. */
static void fill_capped_rows(const Lockstep *lockstep, const NodeSet *nodes, double *rows, const Scratch *scratch) {
    const Objective *objective = &lockstep->siting->objective;
    const size_t width = (size_t)objective->count + 1;
    for (uint32_t i = 0; i < nodes->count; i++) memcpy(rows + i * width, lockstep->reaches, (width - 1) * sizeof *rows);
    for (uint32_t j = 0; j < objective->count; j++)
        for (const Visit *visit = ball_of(lockstep, j); visit->distance < lockstep->reaches[j]; visit++)
            if (node_set_has(nodes, visit->node)) rows[node_set_find(nodes, visit->node) * width + j] = visit->distance;
    for (double *row = rows; row < rows + nodes->count * width; row += width)
        row[objective->count] = score_row(objective, row, scratch).cost;
}

static End end_at(const Region *region, const double *rows, uint32_t count, uint32_t position) {
    const double *row = rows + position * ((size_t)count + 1);
    return (End){region->nodes->nodes[position], row, row[count]};
}

static bool is_uncapped(const Lockstep *lockstep, const double *row) {
    for (uint32_t j = 0; j < lockstep->siting->objective.count; j++)
        if (row[j] >= lockstep->reaches[j]) return false;
    return true;
}

static Centre best_in_region(const Lockstep *lockstep, const Region *region, const double *rows, const Scratch *scratch,
                             bool *uncapped) {
    const Siting *siting = lockstep->siting;
    const Objective *objective = &siting->objective;
    Centre best = NO_CENTRE;
    for (uint32_t i = 0; i < region->inner_count; i++) {
        const End end = end_at(region, rows, objective->count, i);
        if (end.cost < best.score.cost &&
            keep_better(&best, centre_at(end.node, score_row(objective, end.row, scratch))))
            *uncapped = is_uncapped(lockstep, end.row);
    }
    for (const Piece *piece = region->pieces; piece < region->pieces + region->count; piece++) {
        if (piece->from == piece->to) continue;
        if (run_must_stop(siting->run)) return NO_CENTRE;
        const Span span = span_between(siting->problem->space, end_at(region, rows, objective->count, piece->from),
                                       end_at(region, rows, objective->count, piece->to), piece->length);
        if (!keep_better(&best, best_inside(objective, &span, best.score.cost, scratch))) continue;
        span_row(&span, objective->count, best.offset, scratch->row);
        *uncapped = is_uncapped(lockstep, scratch->row);
    }
    return best;
}

static bool solve_capped(const Lockstep *lockstep, const Region *region) {
    Siting *siting = lockstep->siting;
    const size_t entries = region->nodes->count * ((size_t)siting->objective.count + 1);
    if (!region->count || !run_reserve(siting->run, entries * sizeof(double))) return false;
    double *rows = NEW(double, entries);
    Scratch scratch = scratch_for(&siting->objective);
    fill_capped_rows(lockstep, region->nodes, rows, &scratch);
    bool uncapped = false;
    const Centre best = best_in_region(lockstep, region, rows, &scratch, &uncapped);
    const bool proven = uncapped && best.score.cost <= bound_outside(lockstep, &scratch);
    if (proven) siting->best = best;
    scratch_free(&scratch);
    release(rows);
    run_unreserve(siting->run, entries * sizeof(double));
    return proven;
}

bool site_within_balls(Siting *siting, uint32_t size) {
    const Objective *objective = &siting->objective;
    const size_t visits = (size_t)objective->count * size, bytes = visits * (sizeof(Visit) + sizeof(double));
    if (!run_reserve(siting->run, bytes)) return false;
    const double rim = radius_is_free(objective) ? steepest_slope(objective) : 0;
    Lockstep lockstep = {siting, size, NEW(Visit, visits), NEW(double, objective->count),
                         fmax(objective->total_pull / 2, rim)};
    parallel_for(objective->count, fill_ball, &lockstep);
    Region region = region_where_balls_meet(&lockstep);
    const bool proven = solve_capped(&lockstep, &region);
    region_free(&region);
    release(lockstep.visits);
    release(lockstep.reaches);
    run_unreserve(siting->run, bytes);
    return proven;
}
