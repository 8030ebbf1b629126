#include "libcommon/model/assignment.h"

#include "libcommon/base/sort.h"
#include "libcommon/base/threads.h"
#include "libcommon/search/node_set.h"
#include "libcommon/search/search.h"

void name_listed(Buffer *text, const Problem *problem, uint32_t listed) {
    list_names(text, problem->space, &problem->listed.nodes[listed], 1);
    buffer_printf(text, " (customer %u of %u)", listed + 1, problem->listed.count);
}

static bool refuse_trip(const Problem *problem, Part part, const char *why, char *error) {
    Buffer text = {0};
    name_listed(&text, problem, part.customer);
    buffer_add_text(&text, " to ");
    list_names(&text, problem->space, &part.site, 1);
    refuse(error, "\"%s\" sends %s, %s", assignment_key(problem), buffer_text(&text), why);
    buffer_free(&text);
    return false;
}

static bool refuse_left_out(const Problem *problem, Part part, char *error) {
    Buffer text = {0};
    if (part.share < 1) buffer_printf(&text, "%.9g of ", part.share);
    name_listed(&text, problem, part.customer);
    refuse(error, "\"%s\" leaves out %s, which only a \"cutoff\" or a \"utility\" allows", assignment_key(problem),
           buffer_text(&text));
    buffer_free(&text);
    return false;
}

/* Checks that the assignment uses only these sites, and leaves out nobody who must be served. */
static bool find_sites(const Problem *problem, NodeList sites, Parts parts, Assignment *trips, char *error) {
    NodeSet *const open = node_set_of(problem->space, sites.nodes, sites.count);
    const bool serves_all = problem_must_serve_all(problem);
    bool valid = true;
    for (uint32_t k = 0; valid && k < parts.count; k++) {
        const Part part = parts.of[k];
        trips[k] = (Assignment){INFINITY, part.site == NO_NODE ? NO_NODE : node_set_find(open, part.site)};
        if (part.site == NO_NODE) {
            valid =
                !serves_all || !problem_needs_service(problem, part.customer) || refuse_left_out(problem, part, error);
        } else if (trips[k].site == NO_NODE) {
            valid = refuse_trip(problem, part, "which is not in \"sites\"", error);
        }
    }
    node_set_return(open);
    return valid;
}

typedef struct {
    const Problem *problem;
    Run *run;
    NodeList sites;
    Assignment *trips;
    Keyed *by_site;  /* the parts */
    Node *nodes;     /* beside those: their customers' */
    uint32_t *first; /* by site: where its parts start */
} Measuring;

/* One search from the site, against the customers' direction, until it has met those who are sent there. */
static void measure_district(void *context, size_t site, uint32_t worker) {
    (void)worker;
    const Measuring *job = context;
    const uint32_t first = job->first[site], end = job->first[site + 1];
    if (first == end || (job->run && run_must_stop(job->run))) return;
    Search *const search = search_borrow(job->problem->space, job->run);
    search_start(search, job->sites.nodes[site], opposite(job->problem->direction));
    search_delta_step_to(search, (NodeList){job->nodes + first, end - first}, INFINITY);
    for (uint32_t at = first; at < end; at++)
        job->trips[job->by_site[at].item].distance = search_distance(search, job->nodes[at]);
    search_return(search);
}

static void measure_in_network(const Problem *problem, Run *run, NodeList sites, Parts parts, Assignment *trips) {
    Measuring job = {problem,
                     run,
                     sites,
                     trips,
                     NEW(Keyed, parts.count),
                     NEW(Node, parts.count),
                     NEW(uint32_t, (size_t)sites.count + 1)};
    for (uint32_t k = 0; k < parts.count; k++) job.by_site[k] = (Keyed){trips[k].site, k};
    sort_keyed(job.by_site, parts.count);
    for (uint32_t site = 0, at = 0; site <= sites.count; site++)
        for (job.first[site] = at; at < parts.count && job.by_site[at].key == site; at++)
            job.nodes[at] = problem->listed.nodes[parts.of[job.by_site[at].item].customer];
    parallel_for(sites.count, measure_district, &job);
    RELEASE(job.by_site, job.nodes, job.first);
}

static void measure_directly(const Problem *problem, Parts parts, Assignment *trips) {
    const Space *space = problem->space;
    for (uint32_t k = 0; k < parts.count; k++) {
        const Node customer = problem->listed.nodes[parts.of[k].customer], site = parts.of[k].site;
        if (site == NO_NODE) continue;
        trips[k].distance = space->traits.kind == SPACE_POINTS
                                ? space_point_distance(space, customer, site)
                                : space_arc_length(space, problem->direction, customer, site);
    }
}

static bool refuse_load(const Problem *problem, Node site, long double load, bool is_above, char *error) {
    Buffer name = {0};
    list_names(&name, problem->space, &site, 1);
    refuse(error, "\"%s\" gives %s a load of %.16g, %s of %.16g", assignment_key(problem), buffer_text(&name),
           (double)load, is_above ? "above its capacity" : "below its least load",
           site_value(is_above ? &problem->capacities : &problem->least_loads, site));
    buffer_free(&name);
    return false;
}

static bool check_loads(const Problem *problem, NodeList sites, Parts parts, const double *unit_costs, char *error) {
    NodeSet *const open = node_set_of(problem->space, sites.nodes, sites.count);
    LoadSum *all = NEW_ZEROED(LoadSum, sites.count), *near = NEW_ZEROED(LoadSum, sites.count);
    for (uint32_t k = 0; k < parts.count; k++) {
        if (parts.of[k].site == NO_NODE) continue;
        const uint32_t site = node_set_find(open, parts.of[k].site);
        const double load = parts.of[k].share * problem_load(problem, parts.of[k].customer);
        load_sum_add(&all[site], load);
        if (trip_fills_site(problem, unit_costs[k])) load_sum_add(&near[site], load);
    }
    bool valid = true;
    for (uint32_t i = 0; valid && i < sites.count; i++) {
        const Node site = sites.nodes[i];
        valid =
            (load_fits(problem, site, all[i].total) || refuse_load(problem, site, all[i].total, true, error)) &&
            (load_suffices(problem, site, near[i].total) || refuse_load(problem, site, near[i].total, false, error));
    }
    node_set_return(open);
    RELEASE(all, near);
    return valid;
}

double cost_of_parts(const Problem *problem, NodeList sites, Parts parts, const double *unit_costs, char *error) {
    if (!check_loads(problem, sites, parts, unit_costs, error)) return INFINITY;
    double cost = opening_cost(problem, sites);
    for (uint32_t k = 0; k < parts.count; k++) {
        const Part part = parts.of[k];
        if (!problem_needs_service(problem, part.customer)) continue;
        if (isinf(unit_costs[k])) return INFINITY;
        cost += part.share * problem->listed.weights[part.customer] * unit_costs[k] * problem_rate(problem);
    }
    return cost;
}

static bool price_trips(const Problem *problem, NodeList sites, Parts parts, AssignmentScore *score, char *error) {
    const double farthest = problem_served_limit(problem);
    double *unit_costs = NEW(double, parts.count);
    bool valid = true;
    for (uint32_t k = 0, counted = NO_NODE; valid && k < parts.count; k++) {
        const Part part = parts.of[k];
        const double distance = score->trips[k].distance;
        if ((isinf(distance) || distance > farthest) && part.customer != counted) {
            score->unserved++;
            counted = part.customer;
        }
        unit_costs[k] = problem_cost(problem, distance);
        if (isinf(unit_costs[k]) && problem_needs_service(problem, part.customer))
            valid =
                refuse_trip(problem, part, isinf(distance) ? "but there is no path" : "which is not \"within\"", error);
    }
    if (valid) score->cost = cost_of_parts(problem, sites, parts, unit_costs, error);
    release(unit_costs);
    return isfinite(score->cost);
}

bool assignment_score(const Problem *problem, Run *run, NodeList sites, Parts parts, AssignmentScore *score,
                      char *error) {
    *score = (AssignmentScore){.trips = NEW(Assignment, parts.count), .cost = INFINITY};
    if (!find_sites(problem, sites, parts, score->trips, error)) return false;
    if (problem->space->traits.kind == SPACE_NETWORK) {
        measure_in_network(problem, run, sites, parts, score->trips);
    } else {
        measure_directly(problem, parts, score->trips);
    }
    if (run && run->stop >= STOP_TIME)
        return refuse(error, "scoring the \"%s\" was cut short", assignment_key(problem));
    return price_trips(problem, sites, parts, score, error);
}

void assignment_score_free(AssignmentScore *score) {
    release(score->trips);
    *score = (AssignmentScore){0};
}

static bool check_least_load(const Problem *problem, Node site, char *error) {
    const double least = site_value(&problem->least_loads, site), capacity = site_value(&problem->capacities, site);
    if (least <= capacity) return true;
    Buffer name = {0};
    list_names(&name, problem->space, &site, 1);
    refuse(error, "the \"site_min_load\" of %s, %.15g, is above its \"site_capacity\" of %.15g", buffer_text(&name),
           least, capacity);
    buffer_free(&name);
    return false;
}

bool check_least_loads(const Problem *problem, char *error) {
    if (!problem->has_least_loads || !problem->has_capacities) return true;
    for (uint32_t i = 0; i < problem->fixed.count; i++)
        if (!check_least_load(problem, problem->fixed.nodes[i], error)) return false;
    const uint32_t count = problem->restricted ? problem->candidates.count : problem->space->traits.node_count;
    for (uint32_t i = 0; i < count; i++)
        if (!check_least_load(problem, problem->restricted ? problem->candidates.nodes[i] : i, error)) return false;
    return true;
}
