#include "libcommon/median/landmark_search.h"

#include <assert.h>

/* The largest error of a computed great-circle distance, in radians. It occurs between antipodes. */
static const double WORST_ANGLE_ERROR = 1e-7;

/* Runs the search until every customer is settled. Returns a lower bound on the distance of any unsettled node, or, if
 * all that is reachable is settled, a finite number above every distance found. */
static double settle_customers(const MedianIncumbent *incumbent, Search *search) {
    const double bucket_limit = search_delta_step_to(search, demand_nodes(incumbent->problem), INFINITY);
    if (isfinite(bucket_limit))
        return incumbent->problem->space->traits.whole_lengths ? ceil(bucket_limit) : bucket_limit;
    double farthest = 0;
    for (uint32_t i = 0; i < search->settled_count; i++)
        farthest = fmax(farthest, search_distance(search, search->settled[i]));
    return 2 * farthest + 1;
}

static void measure_one_way(LandmarkDistances *distances, const MedianIncumbent *incumbent,
                            const CustomerGroups *groups, NodeList sites, Search *search) {
    const Customers *demand = &incumbent->problem->demand;
    const double cap = distances->cap = settle_customers(incumbent, search);
    memset(distances->of_group, 0, sizeof distances->of_group);
    for (uint32_t j = 0; j < demand->count; j++)
        distances->of_group[groups->of_customer[j]] +=
            demand->weights[j] * MIN(search_distance(search, demand->nodes[j]), cap);
    for (uint32_t i = 0; i < sites.count; i++) distances->of_site[i] = search_distance(search, sites.nodes[i]);
}

static void measure_network(LandmarkSearch *landmark, const MedianIncumbent *incumbent, const CustomerGroups *groups,
                            NodeList sites, Node node) {
    const Problem *problem = incumbent->problem;
    Search *const search = search_borrow(problem->space, incumbent->run);
    search_start(search, node, opposite(problem->direction));
    measure_one_way(&landmark->inward, incumbent, groups, sites, search);
    landmark->cost = median_cost_of_source(incumbent, search);
    landmark->work = (double)VISIT_TICKS * search->settled_count;
    if (problem->space->traits.directed) {
        search_start(search, node, problem->direction);
        measure_one_way(&landmark->outward, incumbent, groups, sites, search);
        landmark->work += (double)VISIT_TICKS * search->settled_count;
    }
    search_return(search);
}

static void measure_points(LandmarkSearch *landmark, const MedianIncumbent *incumbent, const CustomerGroups *groups,
                           NodeList sites, Node node) {
    const Space *space = incumbent->problem->space;
    const Customers *demand = &incumbent->problem->demand;
    memset(landmark->inward.of_group, 0, sizeof landmark->inward.of_group);
    landmark->cost = landmark->inward.cap = 0;
    landmark->work = VISIT_TICKS * ((double)demand->count + sites.count);
    for (uint32_t j = 0; j < demand->count; j++) {
        const double distance = space_point_distance(space, demand->nodes[j], node);
        landmark->inward.of_group[groups->of_customer[j]] += demand->weights[j] * distance;
        landmark->cost += demand->weights[j] * distance;
        landmark->inward.cap = MAX(landmark->inward.cap, distance);
    }
    for (uint32_t i = 0; i < sites.count; i++)
        landmark->inward.of_site[i] = space_point_distance(space, sites.nodes[i], node);
}

void landmark_search_run(LandmarkSearch *landmark, const MedianIncumbent *incumbent, const CustomerGroups *groups,
                         NodeList sites, uint32_t pick) {
    assert(pick < sites.count);
    const Traits *traits = &incumbent->problem->space->traits;
    if (!landmark->inward.of_site) {
        landmark->inward.of_site = NEW(double, (size_t)sites.count *(1 + traits->directed));
        landmark->outward.of_site = landmark->inward.of_site + (traits->directed ? sites.count : 0);
        landmark->inward.stride = landmark->outward.stride = 1;
    }
    (traits->kind == SPACE_NETWORK ? measure_network : measure_points)(landmark, incumbent, groups, sites,
                                                                       sites.nodes[pick]);
    if (!traits->directed) landmark->outward = landmark->inward;
}

void landmark_search_free(LandmarkSearch *landmark) {
    release(landmark->inward.of_site);
}

double triangle_inequality_margin(const Problem *problem) {
    const Traits *traits = &problem->space->traits;
    if (traits->kind != SPACE_POINTS) return 0;
    const double inexact = is_geographic(traits->metric)
                               ? WORST_ANGLE_ERROR * metric_trip(traits, metric_distance_at(traits->metric, 1))
                               : 0;
    return problem->total_weight * (traits->rounding == ROUND_NONE ? inexact : ceil(inexact) + 2);
}
