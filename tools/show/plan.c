#include "tools/show/plan.h"

#include "formats/io/text.h"
#include "formats/records/assignment.h"
#include "formats/records/query.h"
#include "libcommon/base/sort.h"
#include "libcommon/model/assignment.h"
#include "libcommon/search/node_set.h"
#include "tools/show/baseline.h"
#include "tools/show/naming.h"
#include "tools/show/trade.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

static bool read_centre(Plan *plan, const Record *record, char *error) {
    const Space *space = plan->problem.space;
    const NodeList ends = plan->problem.start;
    const json_t *r = record_value(record, "r"), *centre = record_value(record, "centre");
    plan->reach = json_is_number(r) ? json_number_value(r) : plan->problem.radius;
    if (!(plan->reach >= 0)) return refuse(error, "a radius answer needs \"r\", a number from 0 up");
    if (ends.count == 1) return true;
    Figure digits;
    const json_t *offset = json_object_get(centre, "offset");
    const Node from = space_find(space, label_text(json_object_get(centre, "from"), &digits));
    if (ends.count != 2 || !json_is_number(offset) || from != ends.nodes[0])
        return refuse(error, "a radius answer needs one site, or two and a \"centre\" offset \"from\" the first");
    plan->far_end = ends.nodes[1];
    plan->offset = json_number_value(offset);
    plan->edge_length = space_arc_length(space, FORWARD, from, plan->far_end);
    return (isfinite(plan->edge_length) && plan->offset >= 0 && plan->offset <= plan->edge_length) ||
           refuse(error, "the \"centre\" is not on an edge of this graph");
}

/* Candidates that were not chosen are named if they are no more than this, or than the sites: such a list is likely to
 * be of today's sites, of which these are the ones that close. */
enum { FEW_CLOSED = 6 };

static Site site_at(const Problem *problem, Node node) {
    const Point at = space_point(problem->space, node);
    return (Site){.node = node,
                  .at = at,
                  .row = {.at = at},
                  .namesake = NO_NODE,
                  .trade = NAN,
                  .trade_before = NAN,
                  .fixed = node_list_has(problem->fixed, node),
                  .opening_cost = spending(problem, (NodeList){&node, 1}),
                  .least_load = site_value(&problem->least_loads, node),
                  .capacity = problem->has_capacities ? site_value(&problem->capacities, node) : INFINITY};
}

static void add_closed_sites(Plan *plan) {
    const Problem *problem = &plan->problem;
    if (!plan->lists_candidates || problem->has_radius) return;
    const uint32_t unchosen = problem_site_count(problem) - plan->site_count;
    if (unchosen > MAX(plan->site_count - problem->fixed.count, FEW_CLOSED)) return;
    RESIZE(plan->sites, (size_t)plan->site_count + unchosen);
    NodeSet *const open = node_set_of(problem->space, problem->start.nodes, problem->start.count);
    for (uint32_t i = 0; i < problem->candidates.count; i++)
        if (!node_set_has(open, problem->candidates.nodes[i]))
            plan->sites[plan->site_count + plan->closed_count++] = site_at(problem, problem->candidates.nodes[i]);
    assert(plan->closed_count == unchosen);
    node_set_return(open);
}

static void add_rivals(Plan *plan) {
    const NodeList rivals = plan->problem.rivals;
    plan->rival_count = rivals.count;
    RESIZE(plan->sites, rival_index(plan, rivals.count));
    for (uint32_t i = 0; i < rivals.count; i++)
        plan->sites[rival_index(plan, i)] = site_at(&plan->problem, rivals.nodes[i]);
}

static bool read_sites(Plan *plan, const Record *record, char *error) {
    const Problem *problem = &plan->problem;
    if (!(problem->has_radius ? read_centre(plan, record, error) : problem_check_sites(problem, problem->start, error)))
        return false;
    if (problem->utility == UTILITY_COVER) plan->reach = problem->utility_scale;
    if (isfinite(problem->within)) plan->reach = fmin(plan->reach, problem->within);
    plan->site_count = problem->has_radius ? 1 : problem->start.count;
    plan->sites = NEW(Site, plan->site_count);
    for (uint32_t i = 0; i < plan->site_count; i++) plan->sites[i] = site_at(problem, problem->start.nodes[i]);
    plan->from_site = name_is(json_name(record_value(record, "direction")), "from-site");
    plan->lists_candidates = problem->restricted && !json_is_true(record_value(record, "candidates_are_roads")) &&
                             (record_value(record, "candidates") || problem->space->traits.has_roles);
    add_closed_sites(plan);
    add_rivals(plan);
    return read_source_rows(plan, record, error);
}

/* "all" lists the nodes as the file numbers them, which means nothing to a reader. */
static void order_by_name(Problem *problem) {
    Customers *const listed = &problem->listed;
    const Parts parts = problem->start_assignment;
    Keyed *order = NEW(Keyed, listed->count);
    uint32_t *places = NEW(uint32_t, listed->count);
    for (uint32_t j = 0; j < listed->count; j++) order[j] = (Keyed){space_rank(problem->space, listed->nodes[j]), j};
    sort_keyed(order, listed->count);
    for (uint32_t j = 0; j < listed->count; j++) {
        listed->nodes[j] = space_node_at_rank(problem->space, (uint32_t)order[j].key);
        listed->weights[j] = space_weight(problem->space, listed->nodes[j]);
        places[order[j].item] = j;
    }
    for (Part *part = parts.of; parts.count && part < parts.of + parts.count; part++)
        part->customer = places[part->customer];
    RELEASE(places, order);
}

static int compare_parts(const void *first, const void *second) {
    const Part *a = first, *b = second;
    if (a->customer != b->customer) return a->customer < b->customer ? -1 : 1;
    return a->share != b->share ? (a->share > b->share ? -1 : 1) : (a->site > b->site) - (a->site < b->site);
}

static bool read_problem(Plan *plan, const Record *record, char *error) {
    Problem *const problem = &plan->problem;
    if (!record_value(record, "sites"))
        return refuse(error, "the record has no \"sites\": pipe it through gm-solve or gm-exact first");
    if (!query_read_nodes(record, "sites", problem->space, &problem->start, error)) return false;
    if (!problem->start.count) return refuse(error, "\"sites\" is empty");
    const bool has_radius = record_value(record, "alpha") || record_value(record, "radius");
    if (!query_read(record, (DefaultP){P_UNLESS_FREE, has_radius ? 1 : problem->start.count}, problem, error) ||
        !read_assignment(record, problem, error))
        return false;
    if (query_lists_everyone(record)) order_by_name(problem);
    const Parts parts = problem->start_assignment;
    if (parts.count) qsort(parts.of, parts.count, sizeof(Part), compare_parts);
    plan->hash = problem_hash(problem);
    Problem any_p = *problem;
    any_p.p = 0;
    plan->series = problem_hash(&any_p);
    return true;
}

/* Lists each part as a customer, with its share of the weight and the load. */
static void list_parts(Problem *problem) {
    const Parts parts = problem->start_assignment;
    const Customers listed = {NEW(Node, parts.count), NEW(double, parts.count), parts.count};
    double *loads = problem->loads ? NEW(double, parts.count) : NULL;
    for (uint32_t k = 0; k < parts.count; k++) {
        const Part part = parts.of[k];
        listed.nodes[k] = problem->listed.nodes[part.customer];
        listed.weights[k] = part.share * problem->listed.weights[part.customer];
        if (loads) loads[k] = part.share * problem->loads[part.customer];
    }
    RELEASE(problem->listed.nodes, problem->listed.weights, problem->loads);
    problem->listed = listed;
    problem->loads = loads;
}

/* With capacities a customer goes where the record says, which need not be the nearest site. */
static bool follow_assignment(Plan *plan, char *error) {
    Problem *const problem = &plan->problem;
    if (!problem->start_assignment.count) return true;
    AssignmentScore score;
    const bool sound = assignment_score(problem, NULL, problem->start, problem->start_assignment, &score, error);
    plan->trips = score.trips;
    score.trips = NULL;
    assignment_score_free(&score);
    if (sound && problem->splits_demand) list_parts(problem);
    return sound;
}

/* A record's own assignment has been checked by now, so a broken limit comes from going to the nearest site. */
static bool fill_sites(Plan *plan, char *error) {
    LoadSum *sums = NEW_ZEROED(LoadSum, plan->site_count);
    for (uint32_t j = 0; j < plan->problem.listed.count; j++)
        if (plan->assignments[j].site != NO_NODE)
            load_sum_add(&sums[plan->assignments[j].site], problem_load(&plan->problem, j));
    bool fits = true, suffices = true;
    for (uint32_t i = 0; i < plan->site_count; i++) {
        plan->sites[i].used = (double)sums[i].total;
        fits &= load_fits(&plan->problem, plan->sites[i].node, sums[i].total);
        suffices &= load_suffices(&plan->problem, plan->sites[i].node, sums[i].total);
    }
    release(sums);
    return (fits && suffices) ||
           refuse(error, "the record has no \"%s\", and the nearest sites %s: gm-solve -a given finds one",
                  assignment_key(&plan->problem), fits ? "miss a least load" : "cannot hold everyone");
}

void load_add(Load *load, const Problem *problem, uint32_t customer, double distance) {
    const double weight = problem->listed.weights[customer];
    const bool is_new = !load->customers || load->last_row != row_of(problem, customer), is_first = !load->in_need;
    load->last_row = row_of(problem, customer);
    load->customers += is_new;
    if (!problem_needs_service(problem, customer)) return;
    load->in_need += is_new;
    if (is_first || distance > load->worst) {
        load->worst = distance;
        load->worst_customer = customer;
    }
    load->weight += weight;
    if (weight > 0) load->travel += weight * distance;
}

bool is_within_reach(const Plan *plan, Assignment trip) {
    const Problem *problem = &plan->problem;
    /* A radius is usually some customer's distance, summed in another order. */
    const double reach =
        problem->has_radius ? plan->reach * (1 + COST_TOLERANCE) : inclusive_threshold(problem->space, plan->reach);
    return trip.site != NO_NODE && trip.distance <= reach && trip.distance <= problem_served_limit(problem);
}

static void add_up_loads(Plan *plan) {
    const Problem *problem = &plan->problem;
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        const Assignment to = plan->assignments[j];
        assert(to.site == NO_NODE || to.site < plan->site_count);
        load_add(to.site == NO_NODE ? &plan->unserved : &plan->served, problem, j, to.distance);
        if (to.site != NO_NODE) load_add(&plan->sites[to.site].load, problem, j, to.distance);
        if (plan->trips[j].site != NO_NODE) load_add(&plan->travelling, problem, j, to.distance);
        load_add(is_within_reach(plan, to) ? &plan->within_reach : &plan->outside, problem, j, to.distance);
    }
}

static double cost_of_nearest(const Plan *plan) {
    const Problem *problem = &plan->problem;
    const Customers *demand = &problem->demand;
    if (problem->start_assignment.count) return cost_of_sites(problem, NULL, problem->start);
    const double horizon = problem_horizon(problem);
    Assignment *nearest = NEW(Assignment, demand->count);
    for (uint32_t j = 0; j < problem->listed.count; j++)
        if (problem_needs_service(problem, j))
            nearest[sorted_position(demand->nodes, demand->count, problem->listed.nodes[j])] =
                plan->trips[j].distance <= horizon ? plan->trips[j] : (Assignment){INFINITY, NO_NODE};
    const double cost = cost_of_trips(problem, problem->start, nearest, INFINITY);
    release(nearest);
    return cost;
}

/* The cost of the trips that are shown. INFINITY where someone who must be served is not. */
static double cost_of_plan(const Plan *plan) {
    const Problem *problem = &plan->problem;
    if (problem_has_trade(problem)) return cost_of_sites(problem, NULL, problem->start);
    switch (problem->objective) {
    case MINIMIZE_WORST:
    case MINIMIZE_SITES: return cost_of_nearest(plan);
    case MINIMIZE_TOTAL: break;
    }
    double cost = problem->has_radius ? problem->alpha * plan->reach : opening_cost(problem, problem->start);
    for (uint32_t j = 0; j < problem->listed.count; j++) {
        const double distance = plan->assignments[j].distance;
        if (!problem_needs_service(problem, j) || (problem->has_radius && problem->beta == 0)) continue;
        const double unit_cost =
            problem->has_radius ? problem->beta * fmax(distance - plan->reach, 0) : problem_cost(problem, distance);
        cost += isinf(unit_cost) ? INFINITY : problem->listed.weights[j] * unit_cost * problem_rate(problem);
    }
    return cost;
}

/* Checks the record's cost against the one computed here. Drops its proof if it is about another problem. */
static bool check_claims(Plan *plan, double cost, bool is_earlier, char *error) {
    Result *const result = &plan->result;
    char hash[DIGITS_SIZE];
    snprintf(hash, sizeof hash, "%016llx", (unsigned long long)plan->hash);
    plan->other_problem = result->problem.length && !name_is(result->problem, hash);
    if (is_earlier && plan->other_problem) result->cost = NAN;
    /* Rounding errors scale with the whole distances, though the cost counts only what is beyond the radius. */
    const double summed = cost + (plan->problem.has_radius ? plan->problem.beta * plan->served.travel : 0);
    const double rounding = plan->problem.whole_costs || isinf(summed) ? 0 : summed * COST_TOLERANCE;
    if (!isnan(result->cost) && !costs_agree(cost, result->cost) && !(fabs(cost - result->cost) <= rounding))
        return refuse(error,
                      "the answer's cost is %s, but on this graph its sites cost %s: it was solved on another graph, "
                      "or edited since (gm-solve -a given scores it afresh)",
                      figure(result->cost, 15).text, figure(cost, 15).text);
    if (isnan(result->cost) || plan->other_problem) {
        result->cost = cost;
        result->bound = NAN;
        result->optimal = false;
    }
    return true;
}

Scenario scenario_of(const Record *record) {
    const Name kind = json_name(record_value(record, "scenario_kind"));
    return (Scenario){.text = field_label(record_field(record, "scenario")),
                      .is_closure = name_is(kind, "close") && record_value(record, "scenario_site"),
                      .is_noisy = name_is(kind, "noise")};
}

bool has_no_choice(const Plan *plan) {
    const Problem *problem = &plan->problem;
    const uint32_t allowed = problem_site_count(problem);
    return !problem->has_radius &&
           (allowed == problem->fixed.count ||
            (problem->p != FREE_P && (problem->p == problem->fixed.count || problem->p == allowed)));
}

bool plan_read(Plan *plan, const Record *record, PlanReading reading, char *error) {
    *plan =
        (Plan){.problem = problem_on(reading.space), .scenario = scenario_of(record), .far_end = NO_NODE, .reach = NAN};
    plan->id = field_label(record_field(record, "id"));
    if (!result_is_no_error(record, error) || !result_read(record, NULL, &plan->result, error)) return false;
    if (plan->result.fractional) {
        plan->fractional_p = json_number_value(record_value(record, "p"));
        return (plan->fractional_p > 0 && !isnan(plan->result.cost)) ||
               refuse(error, "a fractional stop needs \"p\" and \"cost\"");
    }
    if (!read_problem(plan, record, error) || !read_sites(plan, record, error) || !follow_assignment(plan, error))
        return false;
    if (!plan->trips && reading.baseline) plan->trips = baseline_nearest(reading.baseline, &plan->problem);
    plan_assign(plan, reading.with_lines);
    add_up_loads(plan);
    plan_find_trade(plan);
    prepare_site_titles(plan);
    return fill_sites(plan, error) && check_claims(plan, cost_of_plan(plan), reading.is_earlier, error);
}

void plan_free(Plan *plan) {
    problem_free(&plan->problem);
    RELEASE(plan->sites, plan->trips, plan->assignments, plan->before, plan->nearest, plan->second, plan->trade,
            plan->trade_before);
    json_decref(plan->site_columns);
    lines_free(&plan->routes);
    lines_free(&plan->covered);
}
