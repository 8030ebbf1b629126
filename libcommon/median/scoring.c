/* The true costs of single sites, by searches that stop once a site cannot beat the incumbent. */
#include "libcommon/base/threads.h"
#include "libcommon/median/incumbent.h"
#include "libcommon/model/score.h"

/* The most candidates scored in parallel. More can keep more threads busy, but are pruned by an older incumbent. */
enum { CANDIDATES_AT_ONCE = 16 };

static SiteScore score_in_network(const MedianIncumbent *incumbent, Node site, double most_work) {
    const Problem *problem = incumbent->problem;
    const double limit = nextafter(problem_horizon(problem), INFINITY);
    Search *const search = search_borrow(problem->space, incumbent->run);
    search_start(search, site, opposite(problem->direction));
    double met_cost = 0;
    double unmet_weight = problem->total_weight - median_rounding_margin(incumbent, problem->total_weight);
    SiteScore score = {0};
    for (uint32_t left = problem->demand.count, done = 0;
         !score.exact && score.cost < incumbent->objective_limit && score.work <= most_work;) {
        const double bucket_limit = search_delta_step(search, limit);
        score.work = (double)VISIT_TICKS * search->settled_count;
        for (; done < search->settled_count; done++) {
            const uint32_t j = node_set_find(incumbent->customers, search->settled[done]);
            if (j == NO_NODE) continue;
            met_cost +=
                problem->demand.weights[j] * problem_cost(problem, search_distance(search, problem->demand.nodes[j]));
            unmet_weight -= problem->demand.weights[j];
            left--;
        }
        score.exact = !left || bucket_limit >= limit;
        score.cost = score.exact ? median_cost_of_source(incumbent, search)
                                 : met_cost + unmet_weight * problem_cost(problem, bucket_limit);
    }
    search_return(search);
    return score;
}

double median_cost_of_source(const MedianIncumbent *incumbent, const Search *search) {
    const Customers *demand = &incumbent->problem->demand;
    double cost = 0;
    for (uint32_t j = 0; j < demand->count; j++)
        cost += demand->weights[j] * problem_cost(incumbent->problem, search_distance(search, demand->nodes[j]));
    return cost;
}

void median_target_customers(MedianIncumbent *incumbent) {
    if (!incumbent->targets.count)
        incumbent->targets = targets_of(incumbent->hierarchy, demand_nodes(incumbent->problem));
}

static SiteScore score_in_hierarchy(const MedianIncumbent *incumbent, Node site) {
    const Problem *problem = incumbent->problem;
    double *distances = NEW(double, problem->demand.count), cost = 0;
    hierarchy_distances(incumbent->hierarchy, site, opposite(problem->direction), &incumbent->targets, distances);
    for (uint32_t j = 0; j < problem->demand.count; j++)
        cost += problem->demand.weights[j] * problem_cost(problem, distances[j]);
    release(distances);
    return (SiteScore){cost, true, targets_work(&incumbent->targets) + VISIT_TICKS};
}

SiteScore median_score(const MedianIncumbent *incumbent, Node site, double most_work) {
    assert(site < incumbent->problem->space->traits.node_count);
    const Problem *problem = incumbent->problem;
    if (incumbent->targets.count) return score_in_hierarchy(incumbent, site);
    if (problem->space->traits.kind == SPACE_NETWORK) return score_in_network(incumbent, site, most_work);
    return (SiteScore){cost_of_sites(problem, incumbent->run, (NodeList){&site, 1}), true,
                       (double)VISIT_TICKS * problem->demand.count};
}

double median_score_unpruned(MedianIncumbent *incumbent, Keyed *sites, size_t count, double most_work) {
    sort_keyed(sites, count);
    const double work_end = incumbent->work + most_work;
    for (size_t i = 0; i < count && sites[i].key < incumbent->objective_limit; i++) {
        if (incumbent->work >= work_end || (incumbent->best != NO_NODE && run_must_stop(incumbent->run)))
            return sites[i].key;
        const SiteScore score = median_score(incumbent, sites[i].item, work_end - incumbent->work);
        incumbent->work += score.work;
        if (score.exact) median_offer(incumbent, sites[i].item, score.cost);
        if (!score.exact && score.cost < incumbent->objective_limit) return sites[i].key;
    }
    return INFINITY;
}

double median_score_most_promising(MedianIncumbent *incumbent, const Keyed *sites, size_t count) {
    if (!count) return INFINITY;
    Keyed promising = sites[0];
    for (size_t i = 1; i < count; i++)
        if (sites[i].key < promising.key) promising = sites[i];
    const SiteScore score = median_score(incumbent, promising.item, INFINITY);
    if (score.exact) median_offer(incumbent, promising.item, score.cost);
    return promising.key;
}

typedef struct {
    const MedianIncumbent *incumbent;
    const Node *sites;
    SiteScore scores[CANDIDATES_AT_ONCE];
} CandidateBatch;

static void score_task(void *context, size_t index, uint32_t worker) {
    CandidateBatch *const batch = context;
    (void)worker;
    batch->scores[index] = median_score(batch->incumbent, batch->sites[index], INFINITY);
}

/* Candidates are scored in batches that double in size, so that the incumbent from the early batches prunes the later
 * searches. */
void by_each_candidate(MedianIncumbent *incumbent) {
    assert(incumbent->problem->restricted);
    const NodeList candidates = incumbent->problem->candidates;
    incumbent->answer->approach = "a search from each candidate";
    for (uint32_t done = 0; done < candidates.count;) {
        if (median_is_done(incumbent)) return;
        const uint32_t round = MIN(MAX(done, 2), CANDIDATES_AT_ONCE), count = MIN(round, candidates.count - done);
        CandidateBatch batch = {.incumbent = incumbent, .sites = candidates.nodes + done};
        parallel_for(count, score_task, &batch);
        for (uint32_t i = 0; i < count; i++) {
            incumbent->work += batch.scores[i].work;
            if (batch.scores[i].exact) median_offer(incumbent, batch.sites[i], batch.scores[i].cost);
        }
        done += count;
    }
    median_raise_bound(incumbent, INFINITY);
}
