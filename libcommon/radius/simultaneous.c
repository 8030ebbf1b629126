/* Simultaneous searches, for small-world networks. There a search between two neighbours may cross the whole graph, but
 * small balls around the customers meet at the centre. So cap each customer's distances at the reach (radius) of its
 * ball, and solve that relaxation: if no cap affects its best centre, that centre is optimal. Only the nodes inside the
 * balls of much of the weight, and their edges, need scoring; everywhere else too many customers are a whole reach
 * away. The balls that prevent a proof are doubled, and the relaxation is solved again. */
#include "libcommon/base/threads.h"
#include "libcommon/radius/approaches.h"
#include "libcommon/radius/edge.h"
#include "libcommon/radius/region.h"

#include <assert.h>

/* When work is counted, reading this many stored distances equals settling one node. */
enum { READS_PER_VISIT = 4 };

typedef struct {
    Visit *visits; /* every node that is nearer than the ball's reach */
    size_t count, room;
    bool too_small;
} CappedBall;

/* The relaxation in which distances are capped. `balls` and `reaches` are by customer. */
typedef struct {
    RadiusIncumbent *incumbent;
    CappedBall *balls;
    double *reaches;
    double absent; /* for any edge outside the region, at least this weight has neither end in its balls */
    RowScratch scratch;
    size_t reads; /* stored distances read so far, as a measure of work */
} CappedRelaxation;

static void refill_ball(void *context, size_t customer, uint32_t worker) {
    (void)worker;
    const CappedRelaxation *relaxation = context;
    const RadiusIncumbent *incumbent = relaxation->incumbent;
    CappedBall *ball = &relaxation->balls[customer];
    if (!ball->too_small || run_must_stop(incumbent->run)) return;
    Search *search = search_borrow(incumbent->problem->space, incumbent->run);
    search_start(search, incumbent->customers->nodes[customer], FORWARD);
    RESIZE(ball->visits, ball->room);
    Visit visit = {0};
    for (ball->count = 0; ball->count < ball->room && search_next(search, &visit);) ball->visits[ball->count++] = visit;
    /* If the search settled all that it can reach, any larger reach is valid. */
    relaxation->reaches[customer] = ball->count < ball->room ? 2 * visit.distance + 1 : visit.distance;
    while (ball->count && ball->visits[ball->count - 1].distance >= relaxation->reaches[customer]) ball->count--;
    ball->too_small = false;
    search_return(search);
}

static CentreRegion region_where_balls_meet(const CappedRelaxation *relaxation, size_t most_nodes) {
    const RadiusObjective *objective = &relaxation->incumbent->objective;
    NodeSet *reached = node_set_borrow(relaxation->incumbent->problem->space);
    double *arrived = NEW_ZEROED(double, most_nodes);
    for (uint32_t j = 0; j < objective->count; j++)
        for (size_t i = 0; i < relaxation->balls[j].count; i++)
            arrived[node_set_add(reached, relaxation->balls[j].visits[i].node)] += objective->weights[j];
    const double enough = (objective->total_weight * (1 - COST_TOLERANCE) - relaxation->absent) / 2;
    NodeList inner = {NEW(Node, reached->count), 0};
    for (uint32_t i = 0; i < reached->count; i++)
        if (arrived[i] >= enough) inner.nodes[inner.count++] = reached->nodes[i];
    node_set_return(reached);
    release(arrived);
    const CentreRegion region = region_around(relaxation->incumbent, inner);
    release(inner.nodes);
    return region;
}

/* Whether every centre outside the region costs at least `cost`. The cheapest case is that the absent weight belongs to
 * the customers with the shortest reaches. If that case costs less, their balls are marked as too small. */
static bool prunes_outside(const CappedRelaxation *relaxation, double cost) {
    const RadiusObjective *objective = &relaxation->incumbent->objective;
    Keyed *order = NEW(Keyed, objective->count);
    for (uint32_t j = 0; j < objective->count; j++) order[j] = (Keyed){relaxation->reaches[j], j};
    sort_keyed(order, objective->count);
    RadiusObjective absentees = {objective->alpha, objective->radius, NEW_ZEROED(double, objective->count),
                                 objective->count, 0};
    uint32_t count = 0;
    while (count < objective->count && absentees.total_weight < relaxation->absent) {
        const uint32_t j = order[count++].item;
        absentees.total_weight += absentees.weights[j] =
            MIN(objective->weights[j], relaxation->absent - absentees.total_weight);
    }
    const bool enough = score_row(&absentees, relaxation->reaches, &relaxation->scratch).cost >= cost;
    while (!enough && count) relaxation->balls[order[--count].item].too_small = true;
    RELEASE(absentees.weights, order);
    return enough;
}

/* Fills in a row of capped distances for each node, followed by one more entry: the node's cost. */
static void fill_capped_rows(const CappedRelaxation *relaxation, const NodeSet *nodes, double *rows) {
    const RadiusObjective *objective = &relaxation->incumbent->objective;
    const size_t width = (size_t)objective->count + 1;
    for (uint32_t i = 0; i < nodes->count; i++)
        memcpy(rows + i * width, relaxation->reaches, (width - 1) * sizeof *rows);
    for (uint32_t j = 0; j < objective->count; j++)
        for (size_t i = 0; i < relaxation->balls[j].count; i++) {
            const Visit visit = relaxation->balls[j].visits[i];
            if (node_set_has(nodes, visit.node)) rows[node_set_find(nodes, visit.node) * width + j] = visit.distance;
        }
    for (double *row = rows; row < rows + nodes->count * width; row += width)
        row[objective->count] = score_row(objective, row, &relaxation->scratch).cost;
}

static EdgeEnd end_at(const CentreRegion *region, const double *rows, uint32_t count, uint32_t position) {
    const double *row = rows + position * ((size_t)count + 1);
    return (EdgeEnd){region->nodes->nodes[position], row, row[count]};
}

/* Marks as too small just those balls whose cap is reached in this row. Returns true if there are none. */
static bool note_caps(const CappedRelaxation *relaxation, const double *row) {
    bool uncapped = true;
    for (uint32_t j = 0; j < relaxation->incumbent->objective.count; j++) {
        relaxation->balls[j].too_small = row[j] >= relaxation->reaches[j];
        uncapped &= !relaxation->balls[j].too_small;
    }
    return uncapped;
}

static Centre best_in_region(const CappedRelaxation *relaxation, const CentreRegion *region, const double *rows,
                             bool *uncapped) {
    const RadiusIncumbent *incumbent = relaxation->incumbent;
    const RadiusObjective *objective = &incumbent->objective;
    const RowScratch *scratch = &relaxation->scratch;
    Centre best = NO_CENTRE;
    for (uint32_t i = 0; i < region->inner_count; i++) {
        const EdgeEnd end = end_at(region, rows, objective->count, i);
        if (end.cost < best.score.cost &&
            keep_better(&best, centre_at(end.node, score_row(objective, end.row, scratch))))
            *uncapped = note_caps(relaxation, end.row);
    }
    for (size_t i = 0; i < region->count; i++) {
        const RegionPiece *piece = &region->pieces[i];
        if (piece->from == piece->to) continue;
        if (run_must_stop(incumbent->run)) return NO_CENTRE;
        const EdgeRows edge =
            edge_between(incumbent->problem->space, end_at(region, rows, objective->count, piece->from),
                         end_at(region, rows, objective->count, piece->to), piece->length);
        if (!keep_better(&best, best_inside(objective, &edge, best.score.cost, scratch))) continue;
        edge_row_at(&edge, objective->count, best.offset, scratch->row);
        *uncapped = note_caps(relaxation, scratch->row);
    }
    return best;
}

/* Solves the relaxation. Either that proves a centre optimal, or at least one ball is marked as too small. */
static bool solve_capped(CappedRelaxation *relaxation, size_t visits) {
    RadiusIncumbent *incumbent = relaxation->incumbent;
    CentreRegion region = region_where_balls_meet(relaxation, visits);
    const size_t entries = region.nodes->count * ((size_t)incumbent->objective.count + 1);
    relaxation->reads += visits + entries + region.count * incumbent->objective.count;
    Centre best = NO_CENTRE;
    bool uncapped = false;
    if (run_reserve(incumbent->run, entries * sizeof(double))) {
        double *rows = NEW(double, entries);
        fill_capped_rows(relaxation, region.nodes, rows);
        best = best_in_region(relaxation, &region, rows, &uncapped);
        release(rows);
        run_unreserve(incumbent->run, entries * sizeof(double));
    }
    region_free(&region);
    const bool proven = prunes_outside(relaxation, best.score.cost) && uncapped;
    if (proven) incumbent->best = best;
    return proven;
}

/* Doubles the size allowed to each ball that is too small, and returns the total size of all the balls. */
static size_t double_balls(const CappedRelaxation *relaxation, uint32_t first_size) {
    size_t visits = 0;
    for (CappedBall *ball = relaxation->balls; ball < relaxation->balls + relaxation->incumbent->objective.count;
         ball++) {
        ball->too_small |= !ball->room;
        if (ball->too_small) ball->room = MAX(2 * ball->room, first_size);
        visits += ball->room;
    }
    return visits;
}

bool centre_within_balls(RadiusIncumbent *incumbent, uint32_t first_size, size_t most_visits) {
    assert(first_size > 0 && steepest_slope(&incumbent->objective) > 0);
    const RadiusObjective *objective = &incumbent->objective;
    const double outside_weight = radius_is_free(objective) ? steepest_slope(objective) : 0;
    CappedRelaxation relaxation = {.incumbent = incumbent,
                                   .balls = NEW_ZEROED(CappedBall, objective->count),
                                   .reaches = NEW_ZEROED(double, objective->count),
                                   .absent = fmax(objective->total_weight / 2, outside_weight),
                                   .scratch = scratch_for(objective)};
    bool proven = false;
    size_t reserved = 0;
    while (!proven && relaxation.reads / READS_PER_VISIT <= most_visits && !run_must_stop(incumbent->run)) {
        const size_t visits = double_balls(&relaxation, first_size), bytes = visits * (sizeof(Visit) + sizeof(double));
        if (visits > most_visits || !run_reserve(incumbent->run, bytes - reserved)) break;
        reserved = bytes;
        parallel_for(objective->count, refill_ball, &relaxation);
        proven = solve_capped(&relaxation, visits);
    }
    for (uint32_t j = 0; j < objective->count; j++) release(relaxation.balls[j].visits);
    run_unreserve(incumbent->run, reserved);
    RELEASE(relaxation.balls, relaxation.reaches);
    scratch_free(&relaxation.scratch);
    return proven;
}
