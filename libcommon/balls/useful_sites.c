/* Which candidates are worth numbering. */
#include "libcommon/balls/trips.h"

#include "libcommon/base/sort.h"
#include "libcommon/search/search.h"

/* Whether the node is a candidate with the opening cost that all but the named sites have. */
static bool is_usual_candidate(const Problem *problem, Node node) {
    return problem_may_open(problem, node) && site_value(&problem->site_costs, node) == problem->site_costs.usual;
}

/* A usual candidate farther than this from every customer is dominated: the one nearest to the first customer is
 * within this distance of them all. */
static double useful_radius(const Problem *problem, Run *run, double horizon, Search *search) {
    search_start(search, problem->demand.nodes[0], problem->direction);
    Visit pivot;
    do {
        if (!search_next(search, &pivot)) return horizon;
    } while (!is_usual_candidate(problem, pivot.node));
    Assignment *assignments =
        assign_customers(problem, run, (NodeList){&pivot.node, 1}, demand_nodes(problem), horizon);
    double radius = 0;
    for (uint32_t j = 0; j < problem->demand.count; j++) radius = MAX(radius, assignments[j].distance);
    release(assignments);
    return MIN(radius, horizon);
}

/* Takes as sites only the candidates within useful_radius() of some customer, which keeps a local query local
 * however large the network. */
static void add_nearby_sites(const Problem *problem, Run *run, double horizon, NodeSet *sites) {
    Search *const search = search_borrow(problem->space, run);
    const double radius = useful_radius(problem, run, horizon, search) * (1 + COST_TOLERANCE);
    search_reset(search, problem->direction);
    for (uint32_t j = 0; j < problem->demand.count; j++) search_add_source(search, problem->demand.nodes[j]);
    uint32_t count = 0;
    for (Visit visit; search_next(search, &visit) && visit.distance <= radius;) count++;
    Node *nodes = duplicate(search->settled, count, sizeof(Node));
    sort_distinct(nodes, count);
    for (uint32_t i = 0; i < count; i++)
        if (problem_may_open(problem, nodes[i])) node_set_add(sites, nodes[i]);
    release(nodes);
    search_return(search);
}

/* A far site may still be opened for its low cost: to make up p, or as the one site that must open. So all the named
 * sites are taken, and enough of the others. */
static void add_cheap_sites(const Problem *problem, NodeSet *sites) {
    for (uint32_t i = 0; i < problem->site_costs.count; i++)
        if (problem_may_open(problem, problem->site_costs.nodes[i])) node_set_add(sites, problem->site_costs.nodes[i]);
    for (Node node = 0, usual = 0; node < problem->space->traits.node_count && usual < MAX(problem->p, 1); node++) {
        if (!is_usual_candidate(problem, node)) continue;
        node_set_add(sites, node);
        usual++;
    }
}

NodeSet *useful_sites(const Problem *problem, Run *run, double horizon) {
    const Traits *traits = &problem->space->traits;
    const bool nearby_only = traits->kind == SPACE_NETWORK && problem->demand.count < traits->node_count / 2 &&
                             problem_opens_widely(problem);
    if (problem->restricted && !nearby_only)
        return node_set_of(problem->space, problem->candidates.nodes, problem->candidates.count);
    NodeSet *const sites = node_set_of(problem->space, NULL, 0);
    if (nearby_only && problem->demand.count) add_nearby_sites(problem, run, horizon, sites);
    if (nearby_only && problem->has_site_costs) add_cheap_sites(problem, sites);
    for (Node node = 0; !nearby_only && node < traits->node_count; node++)
        if (problem_may_open(problem, node)) node_set_add(sites, node);
    return sites;
}
