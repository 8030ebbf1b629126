#include "libcommon/pmedian/instance.h"

#include "libcommon/cover/serving.h"
#include "libcommon/model/score.h"
#include "libcommon/pmedian/start.h"

static NodeSet *number_sites(const Instance *instance) {
    const Problem *problem = instance->problem;
    NodeSet *const sites = useful_sites(problem, instance->run, problem_horizon(problem));
    add_nodes(sites, instance->serving, UINT32_MAX);
    for (uint32_t i = 0; i < problem->start.count; i++)
        if (problem_may_open(problem, problem->start.nodes[i])) node_set_add(sites, problem->start.nodes[i]);
    for (Node node = 0; sites->count < instance->p; node++)
        if (problem_may_open(problem, node)) node_set_add(sites, node);
    return sites;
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
        list.nodes[list.count++] = instance->trips->sites->nodes[choice[i]];
    }
    return list;
}

double instance_score(const Instance *instance, const uint32_t *choice, uint32_t count, double *paid) {
    const Trips *trips = instance->trips;
    const NodeList sites = instance_nodes(instance, choice, count);
    Assignment *nearest = nearest_trips(trips, sites);
    double total = 0, opening = 0;
    for (uint32_t j = 0; j < instance->customer_count; j++) {
        const double most = MIN(trips->fallback_costs[j], instance->penalty),
                     cost = trip_cost(trips, j, nearest[j].distance);
        total += MIN(cost, most);
        if (paid) paid[j] = MIN(cost, most);
    }
    for (uint32_t slot = 0; slot < count; slot++) opening += instance_opening_cost(instance, choice[slot]);
    RELEASE(nearest, sites.nodes);
    return total + opening;
}

static double *list_opening_costs(const Instance *instance) {
    double *costs = NEW(double, instance->site_count);
    for (uint32_t site = 0; site < instance->site_count; site++)
        costs[site] = site_value(&instance->problem->site_costs, instance->trips->sites->nodes[site]);
    return costs;
}

bool instance_open(Instance *instance, const Problem *problem, Run *run, bool exact, char *error) {
    const bool is_free = problem->p == FREE_P;
    assert(is_free ? problem->has_site_costs : problem->fixed.count <= problem->p);
    *instance = (Instance){.problem = problem,
                           .run = run,
                           .customer_count = problem->demand.count,
                           .p = is_free ? 0 : problem->p - problem->fixed.count,
                           .penalty = INFINITY};
    if (!find_serving_sites(problem, run, exact, &instance->serving, error)) return false;
    instance->trips = trips_open(problem, run, demand_nodes(problem), problem->demand.weights, number_sites(instance));
    instance->site_count = instance->trips->sites->count;
    if (problem->has_site_costs) instance->opening_costs = list_opening_costs(instance);
    if (is_free) {
        instance->p = instance->site_count;
        instance->optional = instance->p - !problem->fixed.count;
    }
    instance_set_start(instance);
    instance->trips->districts = instance_usual_p(instance) + problem->fixed.count;
    instance_score(instance, NULL, 0, instance->trips->fallback_costs);
    return true;
}

void instance_close(Instance *instance) {
    trips_close(instance->trips);
    RELEASE(instance->opening_costs, instance->start, instance->serving.nodes);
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
    RELEASE(is_used, nearest);
}

void instance_answer(const Instance *instance, const uint32_t *choice, double bound, Answer *answer) {
    NodeList sites = instance_nodes(instance, choice, instance->p);
    if (instance->optional) drop_idle_sites(instance, &sites);
    answer_serving(instance->problem, instance->run, sites, instance->serving, answer);
    if (!isnan(bound)) answer_set_bound(answer, instance->problem, bound);
    release(sites.nodes);
}
