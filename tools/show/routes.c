/* On a network, one search from all the sites gives the assignments, the routes and the streets within reach, so the
 * three agree even where two sites are equally near. Where the record says who goes where, each site has a
 * search of its own for its routes. */
#include "libcommon/base/sort.h"
#include "libcommon/search/node_set.h"
#include "libcommon/search/search.h"
#include "tools/show/trips.h"

#include <assert.h>

void lines_begin(MapLines *lines, uint32_t site, double load) {
    RESERVE(lines->lines, lines->room, lines->count + 1);
    lines->lines[lines->count++] = (MapLine){lines->point_count, 0, site, load};
}

void lines_extend(MapLines *lines, Point point) {
    assert(lines->count > 0);
    RESERVE(lines->points, lines->point_room, lines->point_count + 1);
    lines->points[lines->point_count++] = point;
    lines->lines[lines->count - 1].count++;
}

void lines_free(MapLines *lines) {
    RELEASE(lines->points, lines->lines);
    *lines = (MapLines){0};
}

static void add_segment(MapLines *lines, uint32_t site, double load, Point from, Point to) {
    lines_begin(lines, site, load);
    lines_extend(lines, from);
    lines_extend(lines, to);
}

/* Routes are traced from the customer, which is backwards where the trip starts at the site. */
static void turn_around(MapLines *lines) {
    for (size_t i = 0; i < lines->count; i++) {
        Point *first = lines->points + lines->lines[i].first, *last = first + lines->lines[i].count - 1;
        for (; first < last; first++, last--) {
            const Point kept = *first;
            *first = *last;
            *last = kept;
        }
    }
}

Point point_along(const Space *space, Node from, Node to, double distance, double length) {
    const Point start = space_point(space, from), end = space_point(space, to);
    if (distance >= length) return end;
    const double fraction = fmax(distance, 0) / length;
    const bool wraps = is_geographic(space->traits.metric) && fabs(end.x - start.x) > 180;
    const double x = wraps ? remainder(start.x + fraction * remainder(end.x - start.x, 360), 360)
                           : start.x + fraction * (end.x - start.x);
    return (Point){x, start.y + fraction * (end.y - start.y)};
}

/* A node of the shortest-path forest that grows from the sites. */
typedef struct {
    uint32_t parent, site; /* the parent is a position among the settled, or NO_NODE */
    uint32_t inflows;      /* routes that enter it; a customer counts as two, since a line starts where routes merge */
    double load;           /* the weight of the customers whose routes pass through it */
} ForestNode;

typedef struct {
    Search *search;
    NodeSet *settled;
    ForestNode *tree_nodes;
} Forest;

static void start_search(const Plan *plan, NodeList sites, Search *search) {
    search_keep_parents(search);
    search_reset(search, opposite(plan->problem.direction));
    if (plan->far_end == NO_NODE) {
        for (uint32_t i = 0; i < sites.count; i++) search_add_source(search, sites.nodes[i]);
        return;
    }
    search_add_source_at(search, plan->sites[0].node, plan->offset);
    search_add_source_at(search, plan->far_end, plan->edge_length - plan->offset);
}

/* Goes on until every customer is met, and at least as far as `least_distance`. `open` has all the plan's sites. */
static Forest grow_forest(const Plan *plan, const NodeSet *open, NodeList sites, NodeList customers,
                          double least_distance) {
    const Problem *problem = &plan->problem;
    Forest forest = {search_borrow(problem->space, NULL), node_set_borrow(problem->space), NULL};
    NodeSet *const wanted = node_set_of(problem->space, customers.nodes, customers.count);
    start_search(plan, sites, forest.search);
    uint32_t left = wanted->count;
    for (Visit visit; search_next(forest.search, &visit);) {
        if (!left && !(visit.distance <= least_distance)) break;
        left -= node_set_has(wanted, visit.node);
        node_set_add(forest.settled, visit.node);
    }
    forest.tree_nodes = NEW_ZEROED(ForestNode, forest.settled->count);
    for (uint32_t i = 0; i < forest.settled->count; i++) {
        const Node node = forest.settled->nodes[i], parent = forest.search->parents[node];
        ForestNode *const tree_node = &forest.tree_nodes[i];
        tree_node->parent = parent == NO_NODE ? NO_NODE : node_set_find(forest.settled, parent);
        assert(parent == NO_NODE || tree_node->parent < i); /* a parent is settled first */
        if (plan->site_count > 1)
            tree_node->site = parent == NO_NODE ? node_set_find(open, node) : forest.tree_nodes[tree_node->parent].site;
    }
    node_set_return(wanted);
    return forest;
}

static void forest_free(const Forest *forest) {
    release(forest->tree_nodes);
    node_set_return(forest->settled);
    search_return(forest->search);
}

static void start_route(const Plan *plan, const Forest *forest, uint32_t customer) {
    const uint32_t at = node_set_find(forest->settled, plan->problem.listed.nodes[customer]);
    if (at == NO_NODE || plan->assignments[customer].site == NO_NODE) return;
    forest->tree_nodes[at].inflows = 2;
    forest->tree_nodes[at].load += plan->problem.listed.weights[customer];
}

static void trace_route_section(Plan *plan, const Forest *forest, uint32_t at) {
    const Space *space = plan->problem.space;
    const ForestNode *tree_nodes = forest->tree_nodes;
    if (tree_nodes[at].parent == NO_NODE && plan->far_end == NO_NODE) return;
    lines_begin(&plan->routes, tree_nodes[at].site, tree_nodes[at].load);
    do {
        lines_extend(&plan->routes, space_point(space, forest->settled->nodes[at]));
        if (tree_nodes[at].parent == NO_NODE) {
            if (plan->far_end != NO_NODE) lines_extend(&plan->routes, plan->sites[0].at);
            return;
        }
        at = tree_nodes[at].parent;
    } while (tree_nodes[at].inflows == 1);
    lines_extend(&plan->routes, space_point(space, forest->settled->nodes[at]));
}

static void trace_routes(Plan *plan, const Forest *forest) {
    for (uint32_t i = forest->settled->count; i--;) {
        const ForestNode *tree_node = &forest->tree_nodes[i];
        if (!tree_node->inflows || tree_node->parent == NO_NODE) continue;
        forest->tree_nodes[tree_node->parent].inflows++;
        forest->tree_nodes[tree_node->parent].load += tree_node->load;
    }
    for (uint32_t i = 0; i < forest->settled->count; i++)
        if (forest->tree_nodes[i].inflows > 1) trace_route_section(plan, forest, i);
}

static void cover_edges_at(Plan *plan, const Forest *forest, uint32_t index) {
    const Space *space = plan->problem.space;
    const Node node = forest->settled->nodes[index];
    const double remaining = plan->reach - search_distance(forest->search, node);
    const Arcs arcs = space_arcs(space, forest->search->direction, node);
    for (uint32_t at = 0; remaining > 0 && at < arcs.count; at++) {
        const Node head = arcs.arcs[at].head;
        const double length = arc_length(arcs, at);
        const bool holds_centre = (node == plan->sites[0].node && head == plan->far_end) ||
                                  (head == plan->sites[0].node && node == plan->far_end);
        if (holds_centre && forest->tree_nodes[index].parent == NO_NODE) continue; /* the centre covers that itself */
        const double head_remaining =
            space->traits.directed || holds_centre ? 0 : plan->reach - search_distance(forest->search, head);
        const bool whole = remaining + fmax(head_remaining, 0) >= length;
        if (whole && head_remaining > 0 && node_set_find(forest->settled, head) < index) continue;
        add_segment(&plan->covered, forest->tree_nodes[index].site, 0, space_point(space, node),
                    point_along(space, node, head, whole ? length : remaining, length));
    }
}

static void cover_streets(Plan *plan, const Forest *forest) {
    const Space *space = plan->problem.space;
    const double cutoff = inclusive_threshold(space, plan->problem.cutoff);
    for (uint32_t i = 0; i < forest->settled->count; i++)
        if (search_distance(forest->search, forest->settled->nodes[i]) <= cutoff) cover_edges_at(plan, forest, i);
    if (plan->far_end == NO_NODE || plan->reach == 0) return;
    const Node from = plan->sites[0].node;
    add_segment(&plan->covered, 0, 0,
                point_along(space, from, plan->far_end, plan->offset - plan->reach, plan->edge_length),
                point_along(space, from, plan->far_end, plan->offset + plan->reach, plan->edge_length));
}

static void set_assignments(Plan *plan) {
    const uint32_t count = plan->problem.listed.count;
    const double farthest = problem_served_limit(&plan->problem);
    plan->assignments = NEW(Assignment, count);
    for (uint32_t j = 0; j < count; j++) {
        if (isinf(plan->trips[j].distance)) plan->trips[j].site = NO_NODE;
        plan->assignments[j] = plan->trips[j];
        if (plan->trips[j].distance > farthest) plan->assignments[j].site = NO_NODE;
    }
}

static void assign_in_forest(Plan *plan, const NodeSet *open, bool with_lines) {
    const NodeList listed = customer_nodes(plan->problem.listed);
    const Forest forest = grow_forest(plan, open, plan->problem.start, listed, with_lines ? plan->reach : NAN);
    plan->trips = NEW(Assignment, listed.count);
    for (uint32_t j = 0; j < listed.count; j++) {
        const uint32_t at = node_set_find(forest.settled, listed.nodes[j]);
        plan->trips[j] =
            at == NO_NODE ? (Assignment){INFINITY, NO_NODE}
                          : (Assignment){search_distance(forest.search, listed.nodes[j]), forest.tree_nodes[at].site};
    }
    set_assignments(plan);
    for (uint32_t j = 0; with_lines && j < listed.count; j++) start_route(plan, &forest, j);
    if (with_lines) trace_routes(plan, &forest);
    if (with_lines && !isnan(plan->reach)) cover_streets(plan, &forest);
    forest_free(&forest);
}

static void trace_given_trips(Plan *plan, const NodeSet *open) {
    const NodeList listed = customer_nodes(plan->problem.listed);
    Keyed *by_site = NEW(Keyed, listed.count);
    for (uint32_t j = 0; j < listed.count; j++) by_site[j] = (Keyed){plan->assignments[j].site, j};
    sort_keyed(by_site, listed.count);
    NodeList sent = {NEW(Node, listed.count), 0};
    for (uint32_t site = 0, first = 0; site < plan->site_count; site++, first += sent.count) {
        for (sent.count = 0; first + sent.count < listed.count && by_site[first + sent.count].key == site; sent.count++)
            sent.nodes[sent.count] = listed.nodes[by_site[first + sent.count].item];
        const Forest forest = grow_forest(plan, open, (NodeList){&plan->sites[site].node, 1}, sent, NAN);
        for (uint32_t i = 0; i < sent.count; i++) start_route(plan, &forest, by_site[first + i].item);
        trace_routes(plan, &forest);
        forest_free(&forest);
    }
    RELEASE(sent.nodes, by_site);
    if (isnan(plan->reach)) return;
    const Forest forest = grow_forest(plan, open, plan->problem.start, (NodeList){0}, plan->reach);
    cover_streets(plan, &forest);
    forest_free(&forest);
}

static void link_directly(Plan *plan) {
    const Customers *listed = &plan->problem.listed;
    for (uint32_t j = 0; j < listed->count; j++) {
        const uint32_t site = plan->assignments[j].site;
        if (site == NO_NODE || plan->sites[site].node == listed->nodes[j]) continue;
        add_segment(&plan->routes, site, listed->weights[j], space_point(plan->problem.space, listed->nodes[j]),
                    plan->sites[site].at);
    }
}

void plan_assign(Plan *plan, bool with_lines) {
    const Problem *problem = &plan->problem;
    const Space *space = problem->space;
    Site *const centre = &plan->sites[0];
    if (plan->far_end != NO_NODE)
        centre->row.at = centre->at = point_along(space, centre->node, plan->far_end, plan->offset, plan->edge_length);
    if (!plan->trips && space->traits.kind != SPACE_NETWORK) plan->trips = nearest_sites(problem, problem->start);
    if (plan->trips) set_assignments(plan);
    if (space->traits.kind == SPACE_NETWORK) {
        NodeSet *const open = node_set_of(space, problem->start.nodes, problem->start.count);
        if (!plan->assignments) {
            assign_in_forest(plan, open, with_lines);
        } else if (with_lines) {
            trace_given_trips(plan, open);
        }
        node_set_return(open);
    } else if (with_lines) {
        link_directly(plan);
    }
    if (problem->direction == BACKWARD) turn_around(&plan->routes);
}
