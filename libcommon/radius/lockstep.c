/* In a small world even two neighbours' search for each other may cross the whole graph, but small balls around the
 * customers meet at the centre. Cap each customer's distances at the reach of its ball, and solve that problem: its
 * costs are lower bounds, so a best centre that no cap touches is truly the best. Only nodes that much of the pull
 * has reached, and their edges, need scoring; everywhere else too many customers are a whole reach away.
 * The balls that stand in the way of a proof are doubled, and the problem is solved again. */
#include "libcommon/base/threads.h"
#include "libcommon/radius/approaches.h"
#include "libcommon/radius/edge.h"
#include "libcommon/radius/region.h"

/* Reading a visit again is far cheaper than searching for it. */
enum { READS_PER_VISIT = 4 };

typedef struct {
    Visit *visits; /* all that are nearer than the reach */
    size_t count, room;
    bool too_small;
} Ball;

/* Arrays are by customer. */
typedef struct {
    Siting *siting;
    Ball *balls;
    double *reaches;
    double absent; /* at least this much pull has reached neither end of any edge outside the region */
    Scratch scratch;
    size_t reads;
} Lockstep;

static void refill_ball(void *context, size_t customer, uint32_t worker) {
    (void)worker;
    const Lockstep *lockstep = context;
    const Siting *siting = lockstep->siting;
    Ball *ball = &lockstep->balls[customer];
    if (!ball->too_small || run_must_stop(siting->run)) return;
    Search *search = search_borrow(siting->problem->space, siting->run);
    search_start(search, siting->customers->nodes[customer], FORWARD);
    RESIZE(ball->visits, ball->room);
    Visit visit = {0};
    for (ball->count = 0; ball->count < ball->room && search_next(search, &visit);) ball->visits[ball->count++] = visit;
    /* Once a search has run out, any reach is true. */
    lockstep->reaches[customer] = ball->count < ball->room ? 2 * visit.distance + 1 : visit.distance;
    while (ball->count && ball->visits[ball->count - 1].distance >= lockstep->reaches[customer]) ball->count--;
    ball->too_small = false;
    search_return(search);
}

static Region region_where_balls_meet(const Lockstep *lockstep, size_t most_nodes) {
    const Objective *objective = &lockstep->siting->objective;
    NodeSet *reached = node_set_borrow(lockstep->siting->problem->space);
    double *arrived = NEW_ZEROED(double, most_nodes);
    for (uint32_t j = 0; j < objective->count; j++)
        for (size_t i = 0; i < lockstep->balls[j].count; i++)
            arrived[node_set_add(reached, lockstep->balls[j].visits[i].node)] += objective->pulls[j];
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

/* Whether all outside the region costs at least this much. At best, those who are absent have the shortest reaches;
 * if that is not enough, their balls are too small. */
static bool rules_out_the_rest(const Lockstep *lockstep, double cost) {
    const Objective *objective = &lockstep->siting->objective;
    Keyed *order = NEW(Keyed, objective->count);
    for (uint32_t j = 0; j < objective->count; j++) order[j] = (Keyed){lockstep->reaches[j], j};
    sort_keyed(order, objective->count);
    Objective absentees = {objective->alpha, objective->radius, NEW_ZEROED(double, objective->count), objective->count,
                           0};
    uint32_t count = 0;
    while (count < objective->count && absentees.total_pull < lockstep->absent) {
        const uint32_t j = order[count++].item;
        absentees.total_pull += absentees.pulls[j] = MIN(objective->pulls[j], lockstep->absent - absentees.total_pull);
    }
    const bool enough = score_row(&absentees, lockstep->reaches, &lockstep->scratch).cost >= cost;
    while (!enough && count) lockstep->balls[order[--count].item].too_small = true;
    release(absentees.pulls);
    release(order);
    return enough;
}

/* Each row is followed by its cost. */
static void fill_capped_rows(const Lockstep *lockstep, const NodeSet *nodes, double *rows) {
    const Objective *objective = &lockstep->siting->objective;
    const size_t width = (size_t)objective->count + 1;
    for (uint32_t i = 0; i < nodes->count; i++) memcpy(rows + i * width, lockstep->reaches, (width - 1) * sizeof *rows);
    for (uint32_t j = 0; j < objective->count; j++)
        for (size_t i = 0; i < lockstep->balls[j].count; i++) {
            const Visit visit = lockstep->balls[j].visits[i];
            if (node_set_has(nodes, visit.node)) rows[node_set_find(nodes, visit.node) * width + j] = visit.distance;
        }
    for (double *row = rows; row < rows + nodes->count * width; row += width)
        row[objective->count] = score_row(objective, row, &lockstep->scratch).cost;
}

static End end_at(const Region *region, const double *rows, uint32_t count, uint32_t position) {
    const double *row = rows + position * ((size_t)count + 1);
    return (End){region->nodes->nodes[position], row, row[count]};
}

/* The balls whose caps show in this row are too small. Returns whether there are none. */
static bool note_caps(const Lockstep *lockstep, const double *row) {
    bool uncapped = true;
    for (uint32_t j = 0; j < lockstep->siting->objective.count; j++) {
        lockstep->balls[j].too_small = row[j] >= lockstep->reaches[j];
        uncapped &= !lockstep->balls[j].too_small;
    }
    return uncapped;
}

static Centre best_in_region(const Lockstep *lockstep, const Region *region, const double *rows, bool *uncapped) {
    const Siting *siting = lockstep->siting;
    const Objective *objective = &siting->objective;
    const Scratch *scratch = &lockstep->scratch;
    Centre best = NO_CENTRE;
    for (uint32_t i = 0; i < region->inner_count; i++) {
        const End end = end_at(region, rows, objective->count, i);
        if (end.cost < best.score.cost &&
            keep_better(&best, centre_at(end.node, score_row(objective, end.row, scratch))))
            *uncapped = note_caps(lockstep, end.row);
    }
    for (const Piece *piece = region->pieces; piece < region->pieces + region->count; piece++) {
        if (piece->from == piece->to) continue;
        if (run_must_stop(siting->run)) return NO_CENTRE;
        const Span span = span_between(siting->problem->space, end_at(region, rows, objective->count, piece->from),
                                       end_at(region, rows, objective->count, piece->to), piece->length);
        if (!keep_better(&best, best_inside(objective, &span, best.score.cost, scratch))) continue;
        span_row(&span, objective->count, best.offset, scratch->row);
        *uncapped = note_caps(lockstep, scratch->row);
    }
    return best;
}

/* Proves a centre, or marks at least one ball as too small. */
static bool solve_capped(Lockstep *lockstep, size_t visits) {
    Siting *siting = lockstep->siting;
    Region region = region_where_balls_meet(lockstep, visits);
    const size_t entries = region.nodes->count * ((size_t)siting->objective.count + 1);
    lockstep->reads += visits + entries + region.count * siting->objective.count;
    Centre best = NO_CENTRE;
    bool uncapped = false;
    if (run_reserve(siting->run, entries * sizeof(double))) {
        double *rows = NEW(double, entries);
        fill_capped_rows(lockstep, region.nodes, rows);
        best = best_in_region(lockstep, &region, rows, &uncapped);
        release(rows);
        run_unreserve(siting->run, entries * sizeof(double));
    }
    region_free(&region);
    const bool proven = rules_out_the_rest(lockstep, best.score.cost) && uncapped;
    if (proven) siting->best = best;
    return proven;
}

/* Returns the room that all the balls then have. */
static size_t double_balls(const Lockstep *lockstep, uint32_t first_size) {
    size_t visits = 0;
    for (Ball *ball = lockstep->balls; ball < lockstep->balls + lockstep->siting->objective.count; ball++) {
        ball->too_small |= !ball->room;
        if (ball->too_small) ball->room = MAX(2 * ball->room, first_size);
        visits += ball->room;
    }
    return visits;
}

bool site_within_balls(Siting *siting, uint32_t first_size, size_t most_visits) {
    const Objective *objective = &siting->objective;
    const double rim = radius_is_free(objective) ? steepest_slope(objective) : 0;
    Lockstep lockstep = {.siting = siting,
                         .balls = NEW_ZEROED(Ball, objective->count),
                         .reaches = NEW_ZEROED(double, objective->count),
                         .absent = fmax(objective->total_pull / 2, rim),
                         .scratch = scratch_for(objective)};
    bool proven = false;
    size_t booked = 0;
    while (!proven && lockstep.reads / READS_PER_VISIT <= most_visits && !run_must_stop(siting->run)) {
        const size_t visits = double_balls(&lockstep, first_size), bytes = visits * (sizeof(Visit) + sizeof(double));
        if (visits > most_visits || !run_reserve(siting->run, bytes - booked)) break;
        booked = bytes;
        parallel_for(objective->count, refill_ball, &lockstep);
        proven = solve_capped(&lockstep, visits);
    }
    for (uint32_t j = 0; j < objective->count; j++) release(lockstep.balls[j].visits);
    run_unreserve(siting->run, booked);
    release(lockstep.balls);
    release(lockstep.reaches);
    scratch_free(&lockstep.scratch);
    return proven;
}
