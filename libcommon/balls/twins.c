#include "libcommon/balls/twins.h"

#include "libcommon/base/sort.h"
#include "libcommon/base/tuning.h"
#include "libcommon/model/fields.h"
#include "libcommon/model/site_sets.h"

#include <xxhash.h>

/* Twins have the same bytes here. */
typedef struct {
    double values[3];
} Whereabouts;

static bool is_dead_end(Arcs out, Arcs in) {
    return out.count == 1 && in.count == 1 && out.arcs->head == in.arcs->head;
}

/* False for a node that can have no twin. A dead end that is both a customer and a site is nearer to itself than to any
 * twin, unless it has no length. */
static bool find_whereabouts(const Problem *problem, Node node, Whereabouts *found) {
    const Space *space = problem->space;
    if (space->traits.kind == SPACE_POINTS) {
        const Point point = space_point(space, node);
        *found = (Whereabouts){{point.x + 0.0, point.y + 0.0, 0}};
        return space_point_distance(space, node, node) == 0;
    }
    const Arcs out = space_arcs(space, FORWARD, node), in = space_arcs(space, BACKWARD, node);
    if (!is_dead_end(out, in)) return false;
    *found = (Whereabouts){{out.arcs->head, arc_length(out, 0), arc_length(in, 0)}};
    const bool is_site = problem_may_open(problem, node) || node_list_has(problem->fixed, node);
    return found->values[1] + found->values[2] == 0 || !is_site || !node_list_has(demand_nodes(problem), node);
}

/* For each of the nodes, the position of the twin that stands for it: the first by `key`. Returns how many stand for
 * themselves. */
static uint32_t find_twins(const Problem *problem, NodeList nodes, double (*key)(const Problem *, Node),
                           uint32_t *standing) {
    Keyed *order = NEW(Keyed, nodes.count);
    Whereabouts *places = NEW(Whereabouts, nodes.count);
    uint32_t count = 0, distinct = nodes.count;
    for (uint32_t i = 0; i < nodes.count; i++) {
        standing[i] = i;
        if (find_whereabouts(problem, nodes.nodes[i], &places[i]))
            order[count++] = (Keyed){key(problem, nodes.nodes[i]), i};
    }
    sort_keyed(order, count);
    for (uint32_t i = 0; i < count; i++)
        order[i].key = (double)(XXH3_64bits(&places[order[i].item], sizeof *places) >> 11);
    sort_keyed(order, count);
    for (uint32_t i = 1; i < count; i++) {
        const double *own = places[order[i].item].values, *last = places[order[i - 1].item].values;
        if (own[0] != last[0] || own[1] != last[1] || own[2] != last[2]) continue;
        standing[order[i].item] = standing[order[i - 1].item];
        distinct--;
    }
    RELEASE(order, places);
    return distinct;
}

static double by_name(const Problem *problem, Node node) {
    return space_rank(problem->space, node);
}

static double by_opening_cost(const Problem *problem, Node node) {
    return site_value(&problem->site_costs, node);
}

static bool pays(uint32_t distinct, uint32_t count) {
    return distinct < count && distinct <= count * tuning.twin_share;
}

static bool merge_customers(const Problem *problem, Problem *merged) {
    const NodeList demand = demand_nodes(problem);
    uint32_t *standing = NEW(uint32_t, demand.count);
    const bool merges = pays(find_twins(problem, demand, by_name, standing), demand.count);
    for (uint32_t j = 0; merges && j < problem->listed.count; j++)
        if (problem_needs_service(problem, j))
            merged->listed.nodes[j] =
                demand.nodes[standing[sorted_position(demand.nodes, demand.count, problem->listed.nodes[j])]];
    release(standing);
    return merges;
}

/* A second site at one place serves nobody better, but may be the cheapest way to make up p. So where p is given and
 * the opening costs differ, none is dropped. */
static bool merge_candidates(const Problem *problem, Problem *merged) {
    const bool has_costs = problem->site_costs.count;
    if ((has_costs && problem->p != FREE_P) ||
        (problem->space->traits.kind == SPACE_NETWORK && problem_opens_widely(problem)))
        return false;
    const NodeList all = list_candidates(problem);
    uint32_t *standing = NEW(uint32_t, all.count), kept = 0;
    const uint32_t distinct = find_twins(problem, all, has_costs ? by_opening_cost : by_name, standing);
    const bool merges = pays(distinct, all.count);
    uint32_t spare = problem->p > distinct ? problem->p - distinct : 0;
    for (uint32_t i = 0; merges && i < all.count; i++) {
        if (standing[i] != i && !spare) continue;
        spare -= standing[i] != i;
        all.nodes[kept++] = all.nodes[i];
    }
    if (merges) {
        RESIZE(merged->candidates.nodes, (size_t)kept + problem->start.count);
        memcpy(merged->candidates.nodes, all.nodes, kept * sizeof(Node));
        for (uint32_t i = 0; i < problem->start.count; i++) merged->candidates.nodes[kept++] = problem->start.nodes[i];
        merged->candidates.count = kept;
        merged->restricted = true;
    }
    RELEASE(standing, all.nodes);
    return merges;
}

bool merge_twins(const Problem *problem, Problem *merged) {
    const FieldSet known = FIELD(CUSTOMERS) | FIELD(WEIGHTS) | FIELD(P) | FIELD(CANDIDATES) | FIELD(FIXED) |
                           FIELD(DIRECTION) | FIELD(CUTOFF) | FIELD(UTILITY) | FIELD(WITHIN) | FIELD(SITE_COST) |
                           FIELD(MINIMIZE) | FIELD(COVER_SHARE) | FIELD(TRIP_COST);
    const uint32_t size = MAX(problem->demand.count,
                              problem->restricted && !problem_opens_widely(problem) ? problem->candidates.count : 0);
    if (problem->space->traits.kind == SPACE_COSTS || size < tuning.twin_nodes || fields_in_use(problem) & ~known)
        return false;
    *merged = problem_derive(problem, known);
    merged->start = node_list_clone(problem->start);
    const bool has_fewer_customers = merge_customers(problem, merged),
               has_fewer_sites = merge_candidates(problem, merged);
    if ((has_fewer_customers || has_fewer_sites) && problem_prepare(merged, (char[MESSAGE_SIZE]){0})) return true;
    problem_free(merged);
    return false;
}
