/* The exact method for a general network, by landmarks (landmark_search.h). The first landmark's far bound confines the
 * centre to a region around the customers. Further landmarks go where the bound is weakest, and prune nodes and whole
 * edges. Each node keeps the highest linear bound that it has been given, which falls with distance along its edges;
 * where the bounds from an edge's two ends cross is a bound for the whole edge. What is left is scored from a table of
 * distances, once landmarks have cost a good part of what the table would, or when only edges between landmarks
 * remain. */
#include "libcommon/base/threads.h"
#include "libcommon/base/tuning.h"
#include "libcommon/radius/approaches.h"
#include "libcommon/radius/landmark_search.h"
#include "libcommon/radius/table.h"
#include "libcommon/search/growth.h"

#include <assert.h>

/* The landmarks in one round where searches are large. More can keep more threads busy, but are chosen on older bounds.
 * It is fixed so that the result does not depend on the threads. */
enum { MOST_LANDMARKS = 4 };
/* The table takes over after FIRST_LANDMARKS, and then one more for so many customers or so many nodes of the region,
 * whichever allows fewer. More landmarks leave a smaller table, but are wasted where they prune little. */
enum { FIRST_LANDMARKS = 4, CUSTOMERS_PER_LANDMARK = 2, NODES_PER_LANDMARK = 16 };
/* The targets of passes are renewed when the pieces have fallen to one in this many. Sooner would make passes cheaper,
 * and spend more on sorting. */
enum { RENEWAL_DIVISOR = 4 };

typedef struct {
    RadiusIncumbent *incumbent;
    CentreRegion region;
    LinearBound *node_bounds; /* by position in the region: a bound in terms of the distance from that node */
    NodeSet *used;            /* the nodes that have been landmarks */
    RadiusLandmark landmarks[MOST_LANDMARKS];
    uint32_t width, round_size; /* landmarks: the most in a round, and those in this one */
    double least_bound;         /* the least bound of the region's pieces */
    NodeSet *target_nodes;      /* of passes: the customers, and then the ends of the pieces */
    Targets targets;
    size_t pieces_targeted;
    double *distances; /* for each landmark, to the targets */
} LandmarkPruning;

static CentreRegion region_within_far_bound(RadiusIncumbent *incumbent, const RadiusLandmark *first) {
    Search *search = first->search;
    Visit visit;
    uint32_t count = 0;
    while ((count < search->settled_count || search_next(search, &visit)) &&
           !radius_prunes(incumbent, bound_at(first->far, search_distance(search, search->settled[count]))))
        count++;
    return region_around(incumbent, (NodeList){search->settled, count});
}

/* Keeps the landmark's bound at a node if it is the highest yet. Returns the value of the far bound there. */
static inline double raise_node_bound(const LandmarkPruning *pruning, const RadiusLandmark *landmark,
                                      uint32_t position) {
    const double at_most = landmark_distance_to(landmark, pruning->region.nodes->nodes[position]);
    const double near = bound_at(landmark->near, at_most), far = bound_at(landmark->far, MIN(at_most, landmark->reach));
    const LinearBound linear =
        near > far ? (LinearBound){near, landmark->near.slope} : (LinearBound){far, -landmark->far.slope};
    if (linear.height > pruning->node_bounds[position].height) pruning->node_bounds[position] = linear;
    return far;
}

static void apply_landmark(LandmarkPruning *pruning, const RadiusLandmark *landmark) {
    for (size_t i = 0; i < pruning->region.count; i++) {
        RegionPiece *piece = &pruning->region.pieces[i];
        const double from = raise_node_bound(pruning, landmark, piece->from),
                     to = raise_node_bound(pruning, landmark, piece->to);
        piece->bound = MAX(piece->bound, MIN(from, to));
    }
}

static double bound_from_ends(const LandmarkPruning *pruning, const RegionPiece *piece) {
    const LinearBound from = pruning->node_bounds[piece->from], to = pruning->node_bounds[piece->to];
    if (piece->from == piece->to) return from.height;
    /* The mean of the two bounds, weighted so that their slopes cancel, is their value where they cross. */
    const double part = to.slope / (from.slope + to.slope), other_part = from.slope / (from.slope + to.slope);
    const double crossing = part * from.height + other_part * bound_at(to, piece->length);
    const double whole = MAX(bound_at(from, piece->length), bound_at(to, piece->length));
    return crossing > whole ? crossing : whole;
}

static bool was_landmark(const LandmarkPruning *pruning, uint32_t position) {
    return node_set_has(pruning->used, pruning->region.nodes->nodes[position]);
}

static void prune_pieces(LandmarkPruning *pruning) {
    RadiusIncumbent *incumbent = pruning->incumbent;
    CentreRegion *region = &pruning->region;
    /* With a free radius, an edge's best point beats its ends only if its ball holds them both. */
    const double least_per_length = radius_is_free(&incumbent->objective) ? incumbent->objective.alpha / 2 : -INFINITY;
    const double objective_limit = radius_objective_limit(incumbent);
    double least_pruned = INFINITY;
    size_t kept = 0;
    pruning->least_bound = INFINITY;
    for (size_t i = 0; i < region->count; i++) {
        RegionPiece piece = region->pieces[i];
        if (piece.from == piece.to && was_landmark(pruning, piece.from)) continue;
        const double from_ends = bound_from_ends(pruning, &piece);
        piece.bound = MAX(piece.bound, from_ends);
        const double bound = piece.length > 0 ? MAX(piece.bound, least_per_length * piece.length) : piece.bound;
        if (bound >= objective_limit) {
            least_pruned = MIN(least_pruned, bound);
            continue;
        }
        pruning->least_bound = MIN(pruning->least_bound, piece.bound);
        region->pieces[kept++] = piece;
    }
    region->count = kept;
    radius_note_unscored(incumbent, least_pruned);
}

/* The next landmark from pieces [first, end), or NO_NODE. Of the pieces with an end that has not been a landmark, it
 * takes the one with the least bound, and of such ends the one with the lesser bound. */
static Node weakest_node(const LandmarkPruning *pruning, size_t first, size_t end) {
    Node weakest = NO_NODE;
    double least = INFINITY;
    for (size_t i = first; i < end; i++) {
        const RegionPiece *piece = &pruning->region.pieces[i];
        if (piece->bound >= least) continue;
        const bool from_is_weaker = pruning->node_bounds[piece->from].height <= pruning->node_bounds[piece->to].height;
        const bool take_from =
            !was_landmark(pruning, piece->from) && (from_is_weaker || was_landmark(pruning, piece->to));
        if (!take_from && was_landmark(pruning, piece->to)) continue;
        weakest = pruning->region.nodes->nodes[take_from ? piece->from : piece->to];
        least = piece->bound;
    }
    return weakest;
}

static void add_landmark(LandmarkPruning *pruning, Node node) {
    if (node == NO_NODE || node_set_has(pruning->used, node)) return;
    node_set_add(pruning->used, node);
    assert(pruning->round_size < pruning->width);
    RadiusLandmark *landmark = &pruning->landmarks[pruning->round_size++];
    landmark->node = node;
    if (landmark->search) return;
    landmark->search = search_borrow(pruning->incumbent->problem->space, pruning->incumbent->run);
    landmark->scratch = scratch_for(&pruning->incumbent->objective);
}

/* Chooses the next landmarks, and returns false if there are none. The first is the customer farthest from the last
 * landmark, whose far bound is the strongest where few customers lie outside the radius. The others each come from
 * their own slice of the pieces, which keeps them apart. */
static bool plan_round(LandmarkPruning *pruning) {
    const Node outlier = pruning->landmarks[pruning->round_size - 1].farthest;
    pruning->round_size = 0;
    add_landmark(pruning, outlier);
    const size_t parts = pruning->width - pruning->round_size, count = pruning->region.count;
    for (size_t part = 0; part < parts; part++)
        add_landmark(pruning, weakest_node(pruning, count * part / parts, count * (part + 1) / parts));
    return pruning->round_size;
}

static void landmark_task(void *context, size_t index, uint32_t worker) {
    (void)worker;
    LandmarkPruning *pruning = context;
    landmark_evaluate(&pruning->landmarks[index], pruning->incumbent);
}

static void renew_targets(LandmarkPruning *pruning) {
    const CentreRegion *region = &pruning->region;
    const NodeSet *customers = pruning->incumbent->customers;
    if (pruning->target_nodes) node_set_return(pruning->target_nodes);
    NodeSet *const nodes = pruning->target_nodes =
        node_set_of(pruning->incumbent->problem->space, customers->nodes, customers->count);
    for (size_t i = 0; i < region->count; i++) region_add_ends(region, i, nodes);
    targets_free(&pruning->targets);
    pruning->targets = targets_of(pruning->incumbent->hierarchy, (NodeList){nodes->nodes, nodes->count});
    RESIZE(pruning->distances, (size_t)pruning->width * nodes->count);
    pruning->pieces_targeted = region->count;
}

/* Measures the whole round by one pass through the hierarchy, instead of by a search each. */
static void measure_by_pass(LandmarkPruning *pruning) {
    if (!pruning->target_nodes || pruning->region.count * RENEWAL_DIVISOR <= pruning->pieces_targeted)
        renew_targets(pruning);
    const size_t stride = pruning->target_nodes->count;
    Node sources[MOST_LANDMARKS];
    for (uint32_t i = 0; i < pruning->round_size; i++) {
        sources[i] = pruning->landmarks[i].node;
        pruning->landmarks[i].targets = pruning->target_nodes;
        pruning->landmarks[i].distances = pruning->distances + i * stride;
    }
    hierarchy_table(pruning->incumbent->hierarchy, (NodeList){sources, pruning->round_size}, FORWARD, &pruning->targets,
                    (DistanceLayout){pruning->distances, stride, 1});
}

static void run_round(LandmarkPruning *pruning) {
    RadiusIncumbent *incumbent = pruning->incumbent;
    if ((double)pruning->region.count > tuning.building_pieces)
        radius_build_if_cheaper(incumbent, pruning->used->count);
    if (incumbent->hierarchy) measure_by_pass(pruning);
    parallel_for(pruning->round_size, landmark_task, pruning);
    for (const RadiusLandmark *landmark = pruning->landmarks; landmark < pruning->landmarks + pruning->round_size;
         landmark++) {
        if (problem_may_open(incumbent->problem, landmark->node))
            keep_better(&incumbent->best, centre_at(landmark->node, landmark->score));
        apply_landmark(pruning, landmark);
    }
    prune_pieces(pruning);
    radius_report(incumbent, "pruning by landmarks", pruning->least_bound);
}

static bool wants_more_landmarks(const LandmarkPruning *pruning) {
    const RadiusIncumbent *incumbent = pruning->incumbent;
    if (!pruning->region.count || least_cost(&incumbent->objective) >= radius_objective_limit(incumbent)) return false;
    const uint32_t most_landmarks = FIRST_LANDMARKS + MIN(incumbent->objective.count / CUSTOMERS_PER_LANDMARK,
                                                          pruning->region.inner_count / NODES_PER_LANDMARK);
    if (pruning->used->count >= most_landmarks && table_pays(incumbent)) return false;
    return !run_must_stop(incumbent->run);
}

static RadiusScore score_node(const RadiusIncumbent *incumbent, const double *row, const RowScratch *scratch) {
    return score_row(&incumbent->objective, row, scratch);
}

static Centre score_edge(const RadiusIncumbent *incumbent, const EdgeRows *edge, double to_beat,
                         const RowScratch *scratch) {
    return best_inside(&incumbent->objective, edge, to_beat, scratch);
}

/* Takes a stored hierarchy if the searches are large enough, and otherwise notes whether one may be built. */
static void choose_hierarchy(RadiusIncumbent *incumbent, uint32_t first_settled) {
    const Space *space = incumbent->problem->space;
    const Hierarchy *stored = hierarchy_stored(space);
    if (stored && first_settled >= tuning.radius_settled_per_level * (stored->height + 1))
        incumbent->hierarchy = stored;
    if (incumbent->hierarchy) incumbent->answer->approach = "landmarks in the hierarchy";
    if (stored || first_settled < tuning.radius_large_search || is_small_world(space, incumbent->best.from, FORWARD))
        return;
    incumbent->search_work = (double)VISIT_TICKS * first_settled;
    incumbent->run->lacked_index = true;
}

void centre_by_landmarks(RadiusIncumbent *incumbent) {
    incumbent->answer->approach = "landmarks";
    Search *search = radius_try_first(incumbent);
    if (!search) return;
    choose_hierarchy(incumbent, search->settled_count);
    LandmarkPruning pruning = {
        .incumbent = incumbent,
        .landmarks = {{.node = incumbent->best.from, .score = incumbent->best.score, .search = search}},
        .round_size = 1};
    pruning.width = search->settled_count >= tuning.radius_large_search ? MOST_LANDMARKS : 1;
    pruning.used = node_set_of(incumbent->problem->space, &incumbent->best.from, 1);
    pruning.landmarks->scratch = scratch_for(&incumbent->objective);
    copy_row(incumbent, search, pruning.landmarks->scratch.row);
    landmark_compute_bounds(pruning.landmarks, incumbent);
    pruning.region = region_within_far_bound(incumbent, pruning.landmarks);
    pruning.node_bounds = NEW(LinearBound, pruning.region.nodes->count);
    for (uint32_t i = 0; i < pruning.region.nodes->count; i++) pruning.node_bounds[i] = (LinearBound){-INFINITY, -1};
    apply_landmark(&pruning, pruning.landmarks);
    prune_pieces(&pruning);
    while (wants_more_landmarks(&pruning) && plan_round(&pruning)) run_round(&pruning);
    for (RadiusLandmark *landmark = pruning.landmarks; landmark < pruning.landmarks + MOST_LANDMARKS; landmark++) {
        if (landmark->search) search_return(landmark->search);
        scratch_free(&landmark->scratch);
    }
    if (pruning.target_nodes) node_set_return(pruning.target_nodes);
    targets_free(&pruning.targets);
    RELEASE(pruning.distances, pruning.node_bounds);
    node_set_return(pruning.used);
    score_region(incumbent, &pruning.region, &(CentreScorer){score_node, score_edge});
    region_free(&pruning.region);
}
