/* The exact search of a general network. The first probe's far line confines the centre to a region around the
 * customers. Further probes go where the bound is weakest, and their lines rule out nodes and whole edges. A node
 * keeps the highest line that passed over it, which goes on falling into its edges; where the lines from an edge's
 * two ends cross is a bound for all of it. What is left is scored from a table: as soon as probing has cost a good
 * part of what the table would, or else when only edges between probed nodes remain. */
#include "libcommon/base/threads.h"
#include "libcommon/radius/approaches.h"
#include "libcommon/radius/probe.h"
#include "libcommon/radius/table.h"

/* Searches that settle LARGE_SEARCH nodes are run several to a round, whatever the number of threads. */
enum { MOST_PROBES = 4, LARGE_SEARCH = 20000, FIRST_PROBES = 4 };

typedef struct {
    Siting *siting;
    Region region;
    Line *lines; /* by position in the region, in terms of the distance from that node */
    NodeSet *probed;
    Probe probes[MOST_PROBES];
    uint32_t width, round_size;
    double least_bound; /* of the pieces */
} Sieve;

static Region region_within_far_line(Siting *siting, const Probe *first) {
    Search *search = first->search;
    Visit visit;
    uint32_t count = 0;
    while ((count < search->settled_count || search_next(search, &visit)) &&
           !siting_rules_out(siting, line_at(first->far, search_distance(search, search->settled[count]))))
        count++;
    return region_around(siting, (NodeList){search->settled, count});
}

/* Returns the height of the far line at the node. */
static inline double raise_line(const Sieve *sieve, const Probe *probe, uint32_t position) {
    const double at_most = search_distance(probe->search, sieve->region.nodes->nodes[position]);
    const double near = line_at(probe->near, at_most), far = line_at(probe->far, MIN(at_most, probe->reach));
    const Line line = near > far ? (Line){near, probe->near.slope} : (Line){far, -probe->far.slope};
    if (line.height > sieve->lines[position].height) sieve->lines[position] = line;
    return far;
}

static void apply_probe(Sieve *sieve, const Probe *probe) {
    for (size_t i = 0; i < sieve->region.count; i++) {
        Piece *piece = &sieve->region.pieces[i];
        const double from = raise_line(sieve, probe, piece->from), to = raise_line(sieve, probe, piece->to);
        piece->bound = MAX(piece->bound, MIN(from, to));
    }
}

static double bound_from_lines(const Sieve *sieve, const Piece *piece) {
    const Line from = sieve->lines[piece->from], to = sieve->lines[piece->to];
    if (piece->from == piece->to) return from.height;
    /* A mean of the two lines, weighted so that it is level. */
    const double part = to.slope / (from.slope + to.slope), other_part = from.slope / (from.slope + to.slope);
    const double crossing = part * from.height + other_part * line_at(to, piece->length);
    const double whole = MAX(line_at(from, piece->length), line_at(to, piece->length));
    return crossing > whole ? crossing : whole;
}

static bool is_probed(const Sieve *sieve, uint32_t position) {
    return node_set_has(sieve->probed, sieve->region.nodes->nodes[position]);
}

static void drop_pieces(Sieve *sieve) {
    Siting *siting = sieve->siting;
    Region *region = &sieve->region;
    /* With a free radius, an edge's best point beats its ends only if its ball holds them both. */
    const double least_per_length = radius_is_free(&siting->objective) ? siting->objective.alpha / 2 : -INFINITY;
    const double level = siting_level(siting);
    double least_dropped = INFINITY;
    size_t kept = 0;
    sieve->least_bound = INFINITY;
    for (size_t i = 0; i < region->count; i++) {
        Piece piece = region->pieces[i];
        if (piece.from == piece.to && is_probed(sieve, piece.from)) continue;
        const double from_lines = bound_from_lines(sieve, &piece);
        piece.bound = MAX(piece.bound, from_lines);
        const double bound = piece.length > 0 ? MAX(piece.bound, least_per_length * piece.length) : piece.bound;
        if (bound >= level) {
            least_dropped = MIN(least_dropped, bound);
            continue;
        }
        sieve->least_bound = MIN(sieve->least_bound, piece.bound);
        region->pieces[kept++] = piece;
    }
    region->count = kept;
    siting_pass_over(siting, least_dropped);
}

/* Of the weakest piece in the range that has an end still to probe, the weaker such end; or NO_NODE. */
static Node weakest_node(const Sieve *sieve, size_t first, size_t end) {
    Node weakest = NO_NODE;
    double least = INFINITY;
    for (size_t i = first; i < end; i++) {
        const Piece *piece = &sieve->region.pieces[i];
        if (piece->bound >= least) continue;
        const bool from_is_weaker = sieve->lines[piece->from].height <= sieve->lines[piece->to].height;
        const bool take_from = !is_probed(sieve, piece->from) && (from_is_weaker || is_probed(sieve, piece->to));
        if (!take_from && is_probed(sieve, piece->to)) continue;
        weakest = sieve->region.nodes->nodes[take_from ? piece->from : piece->to];
        least = piece->bound;
    }
    return weakest;
}

static void plan_probe(Sieve *sieve, Node node) {
    if (node == NO_NODE || node_set_has(sieve->probed, node)) return;
    node_set_add(sieve->probed, node);
    Probe *probe = &sieve->probes[sieve->round_size++];
    probe->node = node;
    if (probe->search) return;
    probe->search = search_borrow(sieve->siting->problem->space, sieve->siting->run);
    probe->scratch = scratch_for(&sieve->siting->objective);
}

/* An outlying customer's far line is the strongest bound where few are left outside the ball. The other probes
 * come each from a part of the pieces, which keeps them apart. */
static bool plan_round(Sieve *sieve) {
    const Node outlier = sieve->probes[sieve->round_size - 1].farthest;
    sieve->round_size = 0;
    plan_probe(sieve, outlier);
    const size_t parts = sieve->width - sieve->round_size, count = sieve->region.count;
    for (size_t part = 0; part < parts; part++)
        plan_probe(sieve, weakest_node(sieve, count * part / parts, count * (part + 1) / parts));
    return sieve->round_size;
}

static void run_probe(void *context, size_t index, uint32_t worker) {
    (void)worker;
    Sieve *sieve = context;
    probe_run(&sieve->probes[index], sieve->siting);
}

static void run_round(Sieve *sieve) {
    Siting *siting = sieve->siting;
    parallel_for(sieve->round_size, run_probe, sieve);
    for (const Probe *probe = sieve->probes; probe < sieve->probes + sieve->round_size; probe++) {
        if (problem_may_open(siting->problem, probe->node))
            keep_better(&siting->best, centre_at(probe->node, probe->score));
        apply_probe(sieve, probe);
    }
    drop_pieces(sieve);
    siting_report(siting, "ruling out centres", sieve->least_bound);
}

static bool keeps_probing(const Sieve *sieve) {
    const Siting *siting = sieve->siting;
    if (!sieve->region.count || least_cost(&siting->objective) >= siting_level(siting)) return false;
    const uint32_t most_probes = FIRST_PROBES + MIN(siting->objective.count / 2, sieve->region.inner_count / 16);
    if (sieve->probed->count >= most_probes && table_pays(siting)) return false;
    return !run_must_stop(siting->run);
}

static Score score_node(const Siting *siting, const double *row, const Scratch *scratch) {
    return score_row(&siting->objective, row, scratch);
}

static Centre score_edge(const Siting *siting, const Span *span, double to_beat, const Scratch *scratch) {
    return best_inside(&siting->objective, span, to_beat, scratch);
}

void site_by_sieve(Siting *siting) {
    siting->answer->approach = "ruling out nodes and edges";
    Search *search = siting_try_first(siting);
    if (!search) return;
    Sieve sieve = {.siting = siting,
                   .probes = {{.node = siting->best.from, .score = siting->best.score, .search = search}},
                   .round_size = 1};
    sieve.width = search->settled_count >= LARGE_SEARCH ? MOST_PROBES : 1;
    sieve.probed = node_set_of(siting->problem->space, &siting->best.from, 1);
    sieve.probes->scratch = scratch_for(&siting->objective);
    copy_row(siting, search, sieve.probes->scratch.row);
    probe_draw_lines(sieve.probes, siting);
    sieve.region = region_within_far_line(siting, sieve.probes);
    sieve.lines = NEW(Line, sieve.region.nodes->count);
    for (uint32_t i = 0; i < sieve.region.nodes->count; i++) sieve.lines[i] = (Line){-INFINITY, -1};
    apply_probe(&sieve, sieve.probes);
    drop_pieces(&sieve);
    while (keeps_probing(&sieve) && plan_round(&sieve)) run_round(&sieve);
    for (Probe *probe = sieve.probes; probe < sieve.probes + MOST_PROBES; probe++) {
        if (probe->search) search_return(probe->search);
        scratch_free(&probe->scratch);
    }
    release(sieve.lines);
    node_set_return(sieve.probed);
    score_region(siting, &sieve.region, &(Scorer){score_node, score_edge});
    region_free(&sieve.region);
}
