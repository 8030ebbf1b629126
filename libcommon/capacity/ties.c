/* The customers are put in an order in which neighbours are near, and those of one tie are cut in two along it. A few
 * around the cut are tried every way, to make the loads come out. */
#include "libcommon/capacity/ties.h"

#include "libcommon/base/sort.h"
#include "libcommon/search/search.h"

/* The customers around the cut that are tried every way. More find a division more often, in twice the time for each.
 */
enum { WINDOW = 9 };
/* Ties among three sites take several passes, two sites at a time. */
enum { MOST_PASSES = 6 };
/* Extra costs count as equal within this part of the trips' own. */
static const double ROUNDING = 1e-12;

/* A whole customer that is at one of two open sites, and has arcs to both. */
typedef struct {
    uint32_t portion, sites[2]; /* the lower number first */
    double costs[2];
    double extra; /* of the second site, for a unit of load */
} Waverer;

typedef struct {
    const CapacityModel *model;
    Allocation *allocation;
    int64_t *loads;   /* by site */
    Waverer *members; /* of one tie, in that order */
    uint32_t count;
    bool *sides, *best_sides; /* by member: it takes the second site */
} Tie;

static Portion *portion_of(const Tie *tie, uint32_t member) {
    return &tie->allocation->portions[tie->members[member].portion];
}

/* How often the members from `first` up to `end` part from the one before, or from a next door customer who is no
 * member but at the other site. */
static uint32_t count_breaks(const Tie *tie, uint32_t first, uint32_t end) {
    const Portion *portions = tie->allocation->portions;
    uint32_t breaks = 0;
    for (uint32_t m = first; m < MIN(end, tie->count); m++) {
        const uint32_t k = tie->members[m].portion, other = tie->members[m].sites[!tie->sides[m]];
        breaks += m && tie->sides[m] != tie->sides[m - 1];
        if (k && !(m && tie->members[m - 1].portion == k - 1)) breaks += portions[k - 1].site == other;
        if (k + 1 < tie->allocation->count && !(m + 1 < tie->count && tie->members[m + 1].portion == k + 1))
            breaks += portions[k + 1].site == other;
    }
    return breaks;
}

static bool may_move(const Tie *tie, int64_t to_second) {
    for (int side = 0; side < 2; side++) {
        const uint32_t site = tie->members->sites[side];
        const int64_t load = tie->loads[site] + (side ? to_second : -to_second);
        if (load > tie->model->capacities[site] || load < tie->model->least_loads[site]) return false;
    }
    return (double)to_second * tie->members->extra <= 0;
}

/* Tries the divisions in which the first members take the side `front`. Returns the fewest breaks so far. */
static uint32_t try_cut(Tie *tie, bool front, uint32_t fewest) {
    int64_t left = 0, to_second = 0;
    for (uint32_t m = 0; m < tie->count; m++)
        if (portion_of(tie, m)->site == tie->members->sites[front]) left += portion_of(tie, m)->load;
    uint32_t cut = 0;
    while (cut < tie->count && (left -= portion_of(tie, cut)->load) >= 0) cut++;
    const uint32_t width = MIN(WINDOW, tie->count), first = MIN(cut - MIN(cut, width / 2), tie->count - width);
    for (uint32_t m = 0; m < tie->count; m++) {
        tie->sides[m] = (m < cut) == front;
        to_second += (tie->sides[m] - (portion_of(tie, m)->site == tie->members->sites[1])) * portion_of(tie, m)->load;
    }
    const uint32_t outside = count_breaks(tie, 0, first) + count_breaks(tie, first + width + 1, tie->count);
    for (uint32_t turn = 1;; turn++) { /* a Gray code, which changes one side at a time */
        const uint32_t breaks =
            may_move(tie, to_second) ? outside + count_breaks(tie, first, first + width + 1) : fewest;
        if (breaks < fewest) memcpy(tie->best_sides, tie->sides, tie->count * sizeof(bool));
        fewest = MIN(fewest, breaks);
        if (turn >> width) return fewest;
        const uint32_t m = first + (uint32_t)__builtin_ctz(turn);
        tie->sides[m] = !tie->sides[m];
        to_second += tie->sides[m] ? portion_of(tie, m)->load : -portion_of(tie, m)->load;
    }
}

/* Returns whether anyone moved. */
static bool divide(Tie *tie) {
    for (uint32_t m = 0; m < tie->count; m++) tie->sides[m] = portion_of(tie, m)->site == tie->members->sites[1];
    const uint32_t breaks = count_breaks(tie, 0, tie->count);
    if (!breaks || try_cut(tie, true, try_cut(tie, false, breaks)) == breaks) return false;
    for (uint32_t m = 0; m < tie->count; m++) {
        Portion *const portion = portion_of(tie, m);
        tie->loads[portion->site] -= portion->load;
        portion->site = tie->members[m].sites[tie->best_sides[m]];
        portion->paid = tie->members[m].costs[tie->best_sides[m]];
        tie->loads[portion->site] += portion->load;
    }
    return true;
}

static Waverer *list_waverers(const CapacityModel *model, const Allocation *allocation, uint32_t *count) {
    Waverer *waverers = NULL;
    size_t room = 0;
    for (uint32_t k = 0; k < allocation->count; k++) {
        const Portion own = allocation->portions[k];
        if (own.site == OUTSIDE || !own.load || own.load < model->loads[own.customer]) continue;
        for (uint32_t arc = model->first[own.customer]; arc < model->first[own.customer + 1]; arc++) {
            const uint32_t other = model->arc_sites[arc], side = other > own.site;
            if (other == own.site || !allocation->open[other]) continue;
            RESERVE(waverers, room, (size_t)*count + 1);
            Waverer *const waverer = &waverers[(*count)++];
            *waverer = (Waverer){k, {MIN(own.site, other), MAX(own.site, other)}, {own.paid, own.paid}, 0};
            waverer->costs[side] = model->arc_costs[arc];
            waverer->extra = (waverer->costs[1] - waverer->costs[0]) / (double)own.load;
        }
    }
    return waverers;
}

static bool are_tied(const Allocation *allocation, const Waverer *a, const Waverer *b) {
    return a->sites[0] == b->sites[0] && a->sites[1] == b->sites[1] &&
           fabs(a->extra - b->extra) <=
               ROUNDING * (b->costs[0] + b->costs[1]) / (double)allocation->portions[b->portion].load;
}

/* By settled node: its place in a depth-first walk of the shortest paths. The caller releases the array. */
static uint32_t *walk_branches(const Search *search, const NodeSet *settled) {
    uint32_t *sizes = NEW_ZEROED(uint32_t, settled->count), *places = NEW(uint32_t, settled->count), roots_end = 0;
    for (uint32_t at = settled->count; at--;) {
        const Node parent = search->parents[settled->nodes[at]];
        sizes[at]++;
        if (parent != NO_NODE) sizes[node_set_find(settled, parent)] += sizes[at];
    }
    /* A node comes after its branches, so its place moves on as each takes its own. */
    for (uint32_t at = 0; at < settled->count; at++) {
        const Node parent = search->parents[settled->nodes[at]];
        uint32_t *const next = parent == NO_NODE ? &roots_end : &places[node_set_find(settled, parent)];
        places[at] = *next;
        *next += sizes[at];
    }
    release(sizes);
    return places;
}

/* The portions in their order. In a network that keeps each branch of the paths from the open sites together, and
 * elsewhere it is that of the nodes, which are numbered for locality. The caller releases the array. */
static Keyed *order_portions(const CapacityModel *model, const Allocation *allocation) {
    const Problem *problem = model->problem;
    Keyed *order = NEW(Keyed, allocation->count);
    for (uint32_t k = 0; k < allocation->count; k++)
        order[k] = (Keyed){problem->listed.nodes[model->listed[allocation->portions[k].customer]], k};
    if (problem->space->traits.kind != SPACE_NETWORK) return order;
    NodeSet *const served = node_set_borrow(problem->space);
    for (uint32_t k = 0; k < allocation->count; k++)
        if (allocation->portions[k].site != OUTSIDE) node_set_add(served, (Node)order[k].key);
    Search *const search = search_borrow(problem->space, model->run);
    search_keep_parents(search);
    search_reset(search, opposite(problem->direction));
    for (uint32_t i = 0; i < model->site_count; i++)
        if (allocation->open[i]) search_add_source(search, model->nodes[i]);
    search_next_to(search, served, INFINITY);
    NodeSet *const settled = node_set_of(problem->space, search->settled, search->settled_count);
    uint32_t *places = walk_branches(search, settled);
    for (uint32_t k = 0; k < allocation->count; k++) {
        const uint32_t at = node_set_find(settled, (Node)order[k].key);
        order[k].key = at == NO_NODE ? NO_NODE : places[at];
    }
    sort_keyed(order, allocation->count);
    release(places);
    node_set_return(settled);
    node_set_return(served);
    search_return(search);
    return order;
}

/* Returns whether anyone moved. */
static bool divide_ties(const CapacityModel *model, Allocation *allocation) {
    uint32_t count = 0;
    Waverer *waverers = list_waverers(model, allocation, &count);
    Keyed *order = NEW(Keyed, count);
    for (uint32_t w = 0; w < count; w++) order[w] = (Keyed){waverers[w].extra, w};
    sort_keyed(order, count);
    for (Keyed *at = order; at < order + count; at++)
        at->key = (double)waverers[at->item].sites[0] * model->site_count + waverers[at->item].sites[1];
    sort_keyed(order, count);
    Districts districts = districts_of(model, allocation);
    const size_t most = allocation->count;
    Tie tie = {model, allocation, districts.loads, NEW(Waverer, most), 0, NEW(bool, most), NEW(bool, most)};
    bool moved = false;
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        for (end = first; end < count && are_tied(allocation, &waverers[order[first].item], &waverers[order[end].item]);
             end++)
            order[end].key = order[end].item;
        sort_keyed(order + first, end - first);
        tie.count = 0;
        for (uint32_t at = first; at < end; at++) {
            const Waverer *waverer = &waverers[order[at].item];
            const uint32_t site = allocation->portions[waverer->portion].site;
            if (site == waverer->sites[0] || site == waverer->sites[1]) tie.members[tie.count++] = *waverer;
        }
        if (tie.count > 1 || (tie.count && tie.members->extra == 0)) moved |= divide(&tie);
    }
    RELEASE(waverers, order, tie.members, tie.sides, tie.best_sides);
    districts_free(&districts);
    return moved;
}

void join_neighbours(const CapacityModel *model, Allocation *allocation) {
    Keyed *order = order_portions(model, allocation);
    Allocation joined = allocation_for(model), ordered = *allocation;
    allocation_copy(model, &joined, allocation);
    ordered.portions = NEW(Portion, allocation->count);
    for (uint32_t k = 0; k < allocation->count; k++) ordered.portions[k] = allocation->portions[order[k].item];
    for (uint32_t pass = 0; pass < MOST_PASSES && divide_ties(model, &ordered); pass++)
        if (run_must_stop(model->run)) break;
    for (uint32_t k = 0; k < allocation->count; k++) joined.portions[order[k].item] = ordered.portions[k];
    const double cost = allocation->cost;
    allocation->cost = INFINITY;
    if (!allocation_offer(model, allocation, &joined)) allocation->cost = cost;
    allocation_free(&joined);
    RELEASE(order, ordered.portions);
}
