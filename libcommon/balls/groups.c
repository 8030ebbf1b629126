#include "libcommon/balls/groups.h"

#include "libcommon/base/sort.h"
#include "libcommon/search/heap.h"
#include "libcommon/search/search.h"

/* How often a network's leaders move to the middles of their groups. Each takes a search, and makes the groups rounder.
 */
enum { RECENTRINGS = 2 };

static double cell_spread(const PointIndex *index, uint32_t at) {
    const Cell *cell = &index->cells[at];
    return (cell->end - cell->begin) *
           metric_distance_at(index->metric, metric_separation(index->metric, &cell->low, &cell->high));
}

/* The customer nearest to the centre of gravity of these spots. */
static uint32_t middle_spot(const Trips *trips, Metric metric, const Spot *spots, uint32_t count) {
    Place centre = {{0}};
    double weight = 0;
    for (const Spot *spot = spots; spot < spots + count; spot++) {
        const double own = trips->customers.weights[spot->item];
        weight += own;
        for (int axis = 0; axis < AXES; axis++)
            centre.at[axis] += (spot->place.at[axis] - centre.at[axis]) * own / weight;
    }
    const Spot *best = spots;
    for (const Spot *spot = spots; spot < spots + count; spot++)
        if (metric_separation(metric, &spot->place, &centre) < metric_separation(metric, &best->place, &centre))
            best = spot;
    return best->item;
}

/* Splits the cells of a k-d tree, the one with the most customers times width first. */
static void lead_points(const Trips *trips, uint32_t count, uint32_t *leaders) {
    PointIndex *index = space_index_nodes(trips->problem->space, customer_nodes(trips->customers));
    Heap cells = {0};
    heap_push(&cells, -1, 1);
    while (cells.size < count && cells.entries->key < 0 && index->first_leaf > 1) {
        const uint32_t parent = heap_pop(&cells).item;
        for (uint32_t cell = 2 * parent; cell <= 2 * parent + 1; cell++)
            heap_push(&cells, cell < index->first_leaf ? -cell_spread(index, cell) : 0, cell);
    }
    for (size_t i = 0; i < cells.size; i++) {
        const Cell *cell = &index->cells[cells.entries[i].item];
        const uint32_t leader = middle_spot(trips, index->metric, index->spots + cell->begin, cell->end - cell->begin);
        for (uint32_t at = cell->begin; at < cell->end; at++) leaders[index->spots[at].item] = leader;
    }
    heap_free(&cells);
    point_index_free(index);
}

/* The shortest paths to the customers from their nearest leaders form a tree for each leader. */
typedef struct {
    Search *search;
    NodeSet *customers;
    double *weights; /* by node: of the customers in its subtree */
    Node *roots;     /* by node */
} LeaderForest;

static void grow_forest(LeaderForest *forest, const Trips *trips, NodeList leaders) {
    Search *const search = forest->search;
    search_reset(search, trips->problem->direction);
    for (uint32_t i = 0; i < leaders.count; i++) search_add_source(search, leaders.nodes[i]);
    search_next_to(search, forest->customers, INFINITY);
    for (const Node *node = search->settled; node < search->settled + search->settled_count; node++) {
        const uint32_t customer = node_set_find(forest->customers, *node);
        forest->weights[*node] = customer == NO_NODE ? 0 : trips->customers.weights[customer];
        forest->roots[*node] = search->parents[*node] == NO_NODE ? *node : forest->roots[search->parents[*node]];
    }
    for (const Node *node = search->settled + search->settled_count; node-- > search->settled;)
        if (search->parents[*node] != NO_NODE) forest->weights[search->parents[*node]] += forest->weights[*node];
}

/* Each tree's new leader is its deepest customer with over half of its weight below: its median, after Goldman. */
static void recentre(const LeaderForest *forest, NodeList leaders) {
    const Search *search = forest->search;
    NodeSet *const old = node_set_of(search->space, leaders.nodes, leaders.count);
    for (const Node *node = search->settled; node < search->settled + search->settled_count; node++)
        if (2 * forest->weights[*node] > forest->weights[forest->roots[*node]] &&
            node_set_has(forest->customers, *node))
            leaders.nodes[node_set_find(old, forest->roots[*node])] = *node;
    node_set_return(old);
}

/* Nodes are numbered for locality, so customers at even steps through the weight are spread as the weight is. One that
 * has no path from any leader leads itself. */
static void lead_network(const Trips *trips, uint32_t count, uint32_t *leaders, double *offsets) {
    const Space *space = trips->problem->space;
    const Customers customers = trips->customers;
    NodeList picked = {NEW(Node, customers.count), 0};
    double total = 0, passed = 0.5;
    for (uint32_t j = 0; j < customers.count; j++) total += customers.weights[j];
    for (uint32_t j = 0; j < customers.count; j++) {
        passed += count * (customers.weights[j] / total + 1.0 / customers.count) / 2;
        if (passed >= 1) picked.nodes[picked.count++] = customers.nodes[j];
        passed = fmod(passed, 1);
    }
    LeaderForest forest = {search_borrow(space, trips->run), node_set_of(space, customers.nodes, customers.count),
                           NEW(double, space->traits.node_count), NEW(Node, space->traits.node_count)};
    search_keep_parents(forest.search);
    for (uint32_t round = 0; round <= RECENTRINGS; round++) {
        if (round) recentre(&forest, picked);
        grow_forest(&forest, trips, picked);
    }
    for (uint32_t j = 0; j < customers.count; j++) {
        const double distance = search_distance(forest.search, customers.nodes[j]);
        leaders[j] = isinf(distance) ? j : node_set_find(forest.customers, forest.roots[customers.nodes[j]]);
        offsets[j] = isinf(distance) ? 0 : distance;
    }
    search_return(forest.search);
    node_set_return(forest.customers);
    RELEASE(forest.weights, forest.roots, picked.nodes);
}

Groups groups_form(const Trips *trips, uint32_t count) {
    const Customers customers = trips->customers;
    const SpaceKind kind = trips->problem->space->traits.kind;
    assert(kind != SPACE_COSTS && customers.count);
    count = MAX(count, 1); /* the tuning may ask for none */
    uint32_t *leaders = NEW(uint32_t, customers.count), found = 0;
    Groups groups = {.of = NEW(uint32_t, customers.count),
                     .offsets = kind == SPACE_NETWORK ? NEW(double, customers.count) : NULL};
    if (groups.offsets) {
        lead_network(trips, count, leaders, groups.offsets);
    } else {
        lead_points(trips, count, leaders);
    }
    for (uint32_t j = 0; j < customers.count; j++)
        if (leaders[j] == j) groups.of[j] = found++;
    groups.leaders = (Customers){NEW(Node, found), NEW_ZEROED(double, found), found};
    groups.customers = NEW(uint32_t, found);
    for (uint32_t j = 0; j < customers.count; j++) {
        assert(leaders[leaders[j]] == leaders[j]);
        const uint32_t group = groups.of[j] = groups.of[leaders[j]];
        groups.leaders.nodes[group] = customers.nodes[groups.customers[group] = leaders[j]];
        groups.leaders.weights[group] += customers.weights[j];
    }
    release(leaders);
    return groups;
}

void groups_free(Groups *groups) {
    RELEASE(groups->leaders.nodes, groups->leaders.weights, groups->customers, groups->of, groups->offsets);
    *groups = (Groups){0};
}

void groups_hand_down(const Groups *groups, const Trips *trips, const double *by_group, double *multipliers) {
    for (uint32_t j = 0; j < trips->customers.count; j++) {
        const double share = trips->customers.weights[j] / groups->leaders.weights[groups->of[j]];
        multipliers[j] = fmin(share * by_group[groups->of[j]], trips->fallback_costs[j]);
    }
}
