/* Serving everyone is a set cover problem, and mostly an easy one. A quick try comes before the covering solver. */
#include "libcommon/cover/serving.h"

#include "libcommon/base/sort.h"
#include "libcommon/cover/cover.h"
#include "libcommon/model/site_sets.h"
#include "libcommon/search/walk.h"

/* Nodes counted around each customer of a network, to serve first those with fewest in reach. More orders them better,
 * at that cost for every customer. */
enum { PROBE_VISITS = 32 };
/* The quick try opens this many sites whatever the limits. More answers more often once time is up, and later. */
enum { SURE_SITES = 64 };

NodeList allowed_sites(const Problem *problem) {
    const NodeList all = {NEW(Node, problem_site_count(problem)), problem_site_count(problem)};
    const NodeList fixed = problem->fixed, candidates = problem->candidates;
    for (uint32_t i = 0; i < all.count; i++)
        all.nodes[i] = !problem->restricted ? i : i < fixed.count ? fixed.nodes[i] : candidates.nodes[i - fixed.count];
    return all;
}

static bool any_site_serves_all(const Problem *problem) {
    const Traits *traits = &problem->space->traits;
    if (!problem_must_serve_all(problem)) return true;
    return isinf(problem->within) &&
           (traits->kind == SPACE_POINTS || (traits->kind == SPACE_NETWORK && traits->strong_components == 1));
}

/* How many nodes the customer can reach, counted up to PROBE_VISITS in a network. 0 where the order cannot matter. */
static uint32_t reach_size(Walk *walk, Node customer, Direction direction) {
    if (walk->search ? !walk->space->traits.directed : walk->space->traits.kind == SPACE_POINTS) return 0;
    walk_start(walk, customer, direction);
    uint32_t size = 0;
    for (Visit visit; (!walk->search || size < PROBE_VISITS) && walk_next(walk, &visit);) size++;
    return size;
}

/* The customers that no fixed site serves, those with least in reach first. The caller returns the set. */
static NodeSet *list_waiting(const Problem *problem, Walk *walk) {
    const NodeList demand = demand_nodes(problem);
    Assignment *nearest = assign_customers(problem, NULL, problem->fixed, demand, problem_within_limit(problem));
    Keyed *order = NEW(Keyed, demand.count);
    uint32_t count = 0;
    for (uint32_t j = 0; j < demand.count; j++)
        if (nearest[j].site == NO_NODE)
            order[count++] = (Keyed){reach_size(walk, demand.nodes[j], problem->direction), demand.nodes[j]};
    sort_keyed(order, count);
    NodeSet *const waiting = node_set_borrow(problem->space);
    for (uint32_t i = 0; i < count; i++) node_set_add(waiting, order[i].item);
    RELEASE(order, nearest);
    return waiting;
}

/* Opens the customer's nearest candidate, and marks those of `waiting` that it serves. NO_NODE where there is none. */
static Node serve_from_nearest(const Problem *problem, Walk *walk, Node customer, const NodeSet *waiting,
                               bool *is_served) {
    const double farthest = problem_within_limit(problem);
    Visit site;
    walk_start(walk, customer, problem->direction);
    do {
        if (!walk_next(walk, &site) || site.distance > farthest) return NO_NODE;
    } while (!problem_may_open(problem, site.node));
    walk_start(walk, site.node, opposite(problem->direction));
    for (Visit visit; walk_next(walk, &visit) && visit.distance <= farthest;)
        if (node_set_has(waiting, visit.node)) is_served[node_set_find(waiting, visit.node)] = true;
    return site.node;
}

/* Opens a site for each customer who is still unserved. In an undirected network without `within`, that is the fewest.
 * False, with nothing to release, where it takes too many. */
static bool serve_by_nearest(const Problem *problem, Run *run, NodeList *serving) {
    Walk walk;
    walk_begin(&walk, problem->space, run);
    NodeSet *const waiting = list_waiting(problem, &walk);
    bool *is_served = NEW_ZEROED(bool, waiting->count);
    const uint32_t most = problem->p == FREE_P ? UINT32_MAX : problem->p - problem->fixed.count;
    NodeList opened = {NEW(Node, waiting->count), 0};
    uint32_t at = 0;
    for (; at < waiting->count; at++) {
        if (is_served[at]) continue;
        if (opened.count == most || (opened.count >= SURE_SITES && run_must_stop(run))) break;
        opened.nodes[opened.count++] = serve_from_nearest(problem, &walk, waiting->nodes[at], waiting, is_served);
        if (!is_served[at]) break;
    }
    const bool serves_all = at == waiting->count;
    if (serves_all) *serving = opened;
    if (!serves_all) release(opened.nodes);
    release(is_served);
    node_set_return(waiting);
    walk_end(&walk);
    return serves_all;
}

/* Takes the sites of the problem's start, if they serve everyone. */
static bool serve_by_start(const Problem *problem, Run *run, NodeList *serving) {
    if (!problem->start.count || isinf(cost_of_sites(problem, run, problem->start))) return false;
    *serving = take_nodes(candidates_among(problem, problem->start));
    return true;
}

bool find_serving_sites(const Problem *problem, Run *run, bool exact, NodeList *serving, char *error) {
    *serving = (NodeList){0};
    return any_site_serves_all(problem) || (isfinite(problem->within) && serve_by_start(problem, run, serving)) ||
           serve_by_nearest(problem, run, serving) || serve_by_start(problem, run, serving) ||
           find_cover(problem, run, exact, serving, error);
}

NodeList sites_including(const Problem *problem, NodeList serving, NodeList others) {
    NodeSet *const set = fixed_sites_and(problem, serving, UINT32_MAX);
    return take_nodes(add_nodes(set, others, problem->p == FREE_P ? UINT32_MAX : problem->p));
}

void answer_serving(const Problem *problem, Run *run, NodeList sites, NodeList serving, Answer *answer) {
    const double cost = cost_of_sites(problem, run, sites);
    const NodeList chosen = sites_including(problem, isinf(cost) ? serving : (NodeList){0}, sites);
    answer_set_sites(answer, chosen.nodes, chosen.count, isinf(cost) ? cost_of_sites(problem, run, chosen) : cost);
    assert(isfinite(answer->cost));
    release(chosen.nodes);
}
