#include "libcommon/pmedian/instance.h"

#include "libcommon/balls/index.h"
#include "libcommon/cover/serving.h"
#include "libcommon/model/score.h"
#include "libcommon/pmedian/start.h"
#include "libcommon/search/search.h"

/* Whether the node is a candidate with the opening cost that all but the named sites have. */
static bool is_usual_candidate(const Problem *problem, Node node) {
    return problem_may_open(problem, node) && site_value(&problem->site_costs, node) == problem->site_costs.usual;
}

/* A usual candidate farther than this from every customer is dominated: the one nearest to the first customer is
 * within this distance of them all. */
static double useful_radius(const Problem *problem, Run *run, Search *search) {
    const double horizon = problem_horizon(problem);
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
static void add_nearby_sites(const Instance *instance) {
    const Problem *problem = instance->problem;
    Search *const search = search_borrow(problem->space, instance->run);
    const double radius = useful_radius(problem, instance->run, search) * (1 + COST_TOLERANCE);
    search_reset(search, problem->direction);
    for (uint32_t j = 0; j < problem->demand.count; j++) search_add_source(search, problem->demand.nodes[j]);
    uint32_t count = 0;
    for (Visit visit; search_next(search, &visit) && visit.distance <= radius;) count++;
    Node *nodes = duplicate(search->settled, count, sizeof(Node));
    sort_distinct(nodes, count);
    for (uint32_t i = 0; i < count; i++)
        if (problem_may_open(problem, nodes[i])) node_set_add(instance->sites, nodes[i]);
    release(nodes);
    search_return(search);
}

/* A far site may still be opened for its low cost: to make up p, or as the one site that must open. So all the named
 * sites are taken, and enough of the others. */
static void add_cheap_sites(const Instance *instance) {
    const Problem *problem = instance->problem;
    for (uint32_t i = 0; i < problem->site_costs.count; i++)
        if (problem_may_open(problem, problem->site_costs.nodes[i]))
            node_set_add(instance->sites, problem->site_costs.nodes[i]);
    for (Node node = 0, usual = 0; node < problem->space->traits.node_count && usual < MAX(problem->p, 1); node++) {
        if (!is_usual_candidate(problem, node)) continue;
        node_set_add(instance->sites, node);
        usual++;
    }
}

static void number_sites(Instance *instance) {
    const Problem *problem = instance->problem;
    const Traits *traits = &problem->space->traits;
    NodeSet *const sites = instance->sites =
        node_set_of(problem->space, problem->candidates.nodes, problem->candidates.count);
    const bool nearby_only = traits->kind == SPACE_NETWORK && problem->demand.count < traits->node_count / 2;
    if (!problem->restricted && nearby_only && problem->demand.count) add_nearby_sites(instance);
    if (!problem->restricted && nearby_only && problem->has_site_costs) add_cheap_sites(instance);
    for (uint32_t i = 0; i < instance->serving.count; i++) node_set_add(sites, instance->serving.nodes[i]);
    for (uint32_t i = 0; i < problem->start.count; i++)
        if (problem_may_open(problem, problem->start.nodes[i])) node_set_add(sites, problem->start.nodes[i]);
    const uint32_t enough = problem->restricted ? 0 : nearby_only ? instance->p : traits->node_count;
    for (Node node = 0; node < traits->node_count && sites->count < enough; node++)
        if (problem_may_open(problem, node)) node_set_add(sites, node);
    instance->site_count = sites->count;
}

uint32_t choice_size(const Instance *instance, const uint32_t *choice) {
    uint32_t count = 0;
    for (uint32_t slot = 0; slot < instance->p; slot++) count += choice[slot] != NO_SITE;
    return MAX(count, 1);
}

uint32_t choice_sites(const Instance *instance, const uint32_t *choice, uint32_t *sites) {
    uint32_t count = 0;
    for (uint32_t slot = 0; slot < instance->p; slot++)
        if (choice[slot] != NO_SITE) sites[count++] = choice[slot];
    return count;
}

void choice_truncate(const Instance *instance, uint32_t *choice, uint32_t count) {
    for (uint32_t slot = count; slot < instance->p; slot++) choice[slot] = NO_SITE;
}

NodeList instance_nodes(const Instance *instance, const uint32_t *choice, uint32_t count) {
    const NodeList fixed = instance->problem->fixed;
    NodeList list = {NEW(Node, (size_t)fixed.count + count), 0};
    for (uint32_t i = 0; i < fixed.count; i++) list.nodes[list.count++] = fixed.nodes[i];
    for (uint32_t i = 0; i < count; i++) {
        if (choice[i] == NO_SITE) continue;
        assert(choice[i] < instance->site_count);
        list.nodes[list.count++] = instance->sites->nodes[choice[i]];
    }
    return list;
}

double instance_distance(const Instance *instance, uint32_t customer, double cost) {
    const Problem *problem = instance->problem;
    const double unit = cost / problem->demand.weights[customer];
    switch (problem->utility) {
    case UTILITY_COVER: return unit > 0 ? nextafter(problem_cover_limit(problem), INFINITY) : 0;
    case UTILITY_LINEAR: return unit * problem->utility_scale;
    case UTILITY_EXP: return unit < 1 ? -log1p(-unit) * problem->utility_scale : INFINITY;
    default: return unit;
    }
}

/* By customer. The caller releases the array. */
static double *nearest_distances(const Instance *instance, NodeList sites) {
    const Problem *problem = instance->problem;
    double *distances = indexed_distances(instance, sites, 0);
    if (distances) return distances;
    Assignment *assignments =
        assign_customers(problem, instance->run, sites, demand_nodes(problem), problem_horizon(problem));
    distances = NEW(double, instance->customer_count);
    for (uint32_t j = 0; j < instance->customer_count; j++) distances[j] = assignments[j].distance;
    release(assignments);
    return distances;
}

double instance_score(const Instance *instance, const uint32_t *choice, uint32_t count, double *paid) {
    const NodeList sites = instance_nodes(instance, choice, count);
    double *distances = nearest_distances(instance, sites);
    double total = 0;
    for (uint32_t j = 0; j < instance->customer_count; j++) {
        const double cost = instance_cost(instance, j, distances[j]);
        total += MIN(cost, instance->penalty);
        if (paid) paid[j] = MIN(cost, instance->penalty);
    }
    for (uint32_t slot = 0; slot < count; slot++) total += instance_opening_cost(instance, choice[slot]);
    release(distances);
    release(sites.nodes);
    return total;
}

static double *list_opening_costs(const Instance *instance) {
    double *costs = NEW(double, instance->site_count);
    for (uint32_t site = 0; site < instance->site_count; site++)
        costs[site] = site_value(&instance->problem->site_costs, instance->sites->nodes[site]);
    return costs;
}

bool instance_open(Instance *instance, const Problem *problem, Run *run, char *error) {
    const bool is_free = problem->p == FREE_P;
    assert(is_free ? problem->has_site_costs : problem->fixed.count <= problem->p);
    *instance = (Instance){.problem = problem,
                           .run = run,
                           .customer_count = problem->demand.count,
                           .p = is_free ? 0 : problem->p - problem->fixed.count,
                           .penalty = INFINITY};
    if (!find_serving_sites(problem, run, &instance->serving, error)) return false;
    instance->index = NEW_ZEROED(InstanceIndex, 1);
    number_sites(instance);
    assert(instance->site_count >= instance->p);
    if (problem->has_site_costs) instance->opening_costs = list_opening_costs(instance);
    if (is_free) {
        instance->p = instance->site_count;
        instance->optional = instance->p - !problem->fixed.count;
    }
    instance_set_start(instance);
    instance->fallback_costs = NEW(double, instance->customer_count);
    instance_score(instance, NULL, 0, instance->fallback_costs);
    return true;
}

void instance_close(Instance *instance) {
    targets_free(&instance->index->customers);
    release(instance->index);
    node_set_return(instance->sites);
    release(instance->fallback_costs);
    release(instance->opening_costs);
    release(instance->start);
    release(instance->serving.nodes);
}

/* Drops the sites, other than the fixed ones at the front, that are nobody's nearest. One site always stays. */
static void drop_idle_sites(const Instance *instance, NodeList *sites) {
    const Problem *problem = instance->problem;
    Assignment *nearest =
        assign_customers(problem, instance->run, *sites, demand_nodes(problem), problem_horizon(problem));
    bool *is_used = NEW_ZEROED(bool, sites->count);
    for (uint32_t j = 0; j < instance->customer_count; j++)
        if (nearest[j].site != NO_NODE) is_used[nearest[j].site] = true;
    uint32_t kept = problem->fixed.count;
    for (uint32_t i = kept; i < sites->count; i++)
        if (is_used[i]) sites->nodes[kept++] = sites->nodes[i];
    sites->count = MAX(kept, 1);
    release(is_used);
    release(nearest);
}

void instance_answer(const Instance *instance, const uint32_t *choice, double bound, Answer *answer) {
    NodeList sites = instance_nodes(instance, choice, instance->p);
    if (instance->optional) drop_idle_sites(instance, &sites);
    answer_serving(instance->problem, instance->run, sites, instance->serving, answer);
    if (!answer->error[0] && !isnan(bound)) answer_set_bound(answer, instance->problem, bound);
    release(sites.nodes);
}
