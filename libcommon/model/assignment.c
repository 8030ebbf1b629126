#include "libcommon/model/assignment.h"

#include "libcommon/base/sort.h"
#include "libcommon/search/node_set.h"
#include "libcommon/search/search.h"

void name_listed(Buffer *text, const Problem *problem, uint32_t listed) {
    list_names(text, problem->space, &problem->listed.nodes[listed], 1);
    buffer_printf(text, " (customer %u of %u)", listed + 1, problem->listed.count);
}

static bool refuse_trip(const Problem *problem, uint32_t listed, Node site, const char *why, char *error) {
    Buffer text = {0};
    name_listed(&text, problem, listed);
    buffer_add_text(&text, " to ");
    list_names(&text, problem->space, &site, 1);
    refuse(error, "\"assignment\" sends %.*s, %s", (int)text.size, text.bytes, why);
    buffer_free(&text);
    return false;
}

static bool refuse_left_out(const Problem *problem, uint32_t listed, char *error) {
    Buffer text = {0};
    name_listed(&text, problem, listed);
    refuse(error, "\"assignment\" leaves out %.*s, which only a \"cutoff\" or a \"utility\" allows", (int)text.size,
           text.bytes);
    buffer_free(&text);
    return false;
}

/* Checks that the assignment uses only these sites, and leaves out nobody who must be served. */
static bool check_assigned_sites(const Problem *problem, NodeList sites, const Node *assignment, char *error) {
    NodeSet *const open = node_set_of(problem->space, sites.nodes, sites.count);
    const bool serves_all = problem_must_serve_all(problem);
    bool valid = true;
    for (uint32_t j = 0; valid && j < problem->listed.count; j++) {
        if (assignment[j] == NO_NODE) {
            valid = !serves_all || !problem_needs_service(problem, j) || refuse_left_out(problem, j, error);
        } else if (!node_set_has(open, assignment[j])) {
            valid = refuse_trip(problem, j, assignment[j], "which is not in \"sites\"", error);
        }
    }
    node_set_return(open);
    return valid;
}

/* One search from each site, against the customers' direction, until it has met those who are sent there. */
static void measure_in_network(const Problem *problem, Run *run, NodeList sites, Assignment *trips) {
    const Customers *listed = &problem->listed;
    Keyed *by_site = NEW(Keyed, listed->count);
    for (uint32_t j = 0; j < listed->count; j++) by_site[j] = (Keyed){trips[j].site, j};
    sort_keyed(by_site, listed->count);
    Node *nodes = NEW(Node, listed->count);
    Search *const search = search_borrow(problem->space, run);
    for (uint32_t site = 0, at = 0; site < sites.count; site++) {
        const Keyed *sent = by_site + at;
        uint32_t count = 0;
        for (; at < listed->count && by_site[at].key == site; at++) nodes[count++] = listed->nodes[by_site[at].item];
        if (!count) continue;
        search_start(search, sites.nodes[site], opposite(problem->direction));
        search_delta_step_to(search, (NodeList){nodes, count}, INFINITY);
        for (uint32_t i = 0; i < count; i++) trips[sent[i].item].distance = search_distance(search, nodes[i]);
    }
    search_return(search);
    RELEASE(nodes, by_site);
}

static double direct_distance(const Problem *problem, Node customer, Node site) {
    if (problem->space->traits.kind == SPACE_POINTS) return space_point_distance(problem->space, customer, site);
    return space_arc_length(problem->space, problem->direction, customer, site);
}

Assignment *measure_trips(const Problem *problem, Run *run, NodeList sites, const Node *assignment) {
    const bool is_network = problem->space->traits.kind == SPACE_NETWORK;
    NodeSet *const open = node_set_of(problem->space, sites.nodes, sites.count);
    Assignment *trips = NEW(Assignment, problem->listed.count);
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        trips[j] = (Assignment){INFINITY, NO_NODE};
        if (assignment[j] == NO_NODE || !node_set_has(open, assignment[j])) continue;
        trips[j].site = node_set_find(open, assignment[j]);
        if (!is_network) trips[j].distance = direct_distance(problem, problem->listed.nodes[j], assignment[j]);
    }
    node_set_return(open);
    if (is_network) measure_in_network(problem, run, sites, trips);
    return trips;
}

static bool price_trips(const Problem *problem, NodeList sites, AssignmentScore *score, char *error) {
    const double farthest = problem_served_limit(problem);
    bool valid = true;
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        const Assignment trip = score->trips[j];
        score->unserved += isinf(trip.distance) || trip.distance > farthest;
        if (!problem_needs_service(problem, j)) continue;
        const double paid = weighted_cost(problem, problem->listed.weights[j], trip.distance);
        score->cost += paid;
        if (valid && isinf(paid) && trip.site != NO_NODE)
            valid = refuse_trip(problem, j, sites.nodes[trip.site],
                                isinf(trip.distance) ? "but there is no path" : "which is not \"within\"", error);
    }
    return valid;
}

static bool refuse_overload(const Problem *problem, Node site, double load, char *error) {
    Buffer name = {0};
    list_names(&name, problem->space, &site, 1);
    refuse(error, "\"assignment\" gives %.*s a load of %.16g, above its capacity of %.16g", (int)name.size, name.bytes,
           load, site_value(&problem->capacities, site));
    buffer_free(&name);
    return false;
}

static bool sum_loads(const Problem *problem, NodeList sites, AssignmentScore *score, char *error) {
    LoadSum *sums = NEW_ZEROED(LoadSum, sites.count);
    for (uint32_t j = 0; j < problem->listed.count; j++)
        if (score->trips[j].site != NO_NODE) load_sum_add(&sums[score->trips[j].site], problem_load(problem, j));
    bool valid = true;
    for (uint32_t i = 0; i < sites.count; i++) {
        score->loads[i] = (double)sums[i].total;
        if (valid && sums[i].total > load_limit(site_value(&problem->capacities, sites.nodes[i])))
            valid = refuse_overload(problem, sites.nodes[i], score->loads[i], error);
    }
    release(sums);
    return valid;
}

bool score_trips(const Problem *problem, NodeList sites, Assignment *trips, AssignmentScore *score, char *error) {
    *score = (AssignmentScore){.trips = trips, .loads = NEW(double, sites.count), .cost = opening_cost(problem, sites)};
    const bool fits = sum_loads(problem, sites, score, error);
    return price_trips(problem, sites, score, error) && fits;
}

bool assignment_score(const Problem *problem, Run *run, NodeList sites, const Node *assignment, AssignmentScore *score,
                      char *error) {
    const bool valid = score_trips(problem, sites, measure_trips(problem, run, sites, assignment), score, error);
    return check_assigned_sites(problem, sites, assignment, error) && valid;
}

void assignment_score_free(AssignmentScore *score) {
    RELEASE(score->trips, score->loads);
    *score = (AssignmentScore){0};
}
