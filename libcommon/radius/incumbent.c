#include "libcommon/radius/incumbent.h"

#include <assert.h>

void measure_from(Search *search, Node source, const NodeSet *targets, double *distances, size_t stride) {
    search_start(search, source, FORWARD);
    search_delta_step_to(search, (NodeList){targets->nodes, targets->count}, INFINITY);
    for (uint32_t i = 0; i < targets->count; i++) distances[i * stride] = search_distance(search, targets->nodes[i]);
}

void radius_build_if_cheaper(RadiusIncumbent *incumbent, double searches) {
    const Space *space = incumbent->problem->space;
    if (incumbent->hierarchy || searches * incumbent->search_work <= hierarchy_building_work(space, incumbent->run))
        return;
    incumbent->search_work = 0;
    incumbent->hierarchy = hierarchy_obtain(space, incumbent->run);
}

void copy_row(const RadiusIncumbent *incumbent, const Search *search, double *row) {
    const NodeSet *customers = incumbent->customers;
    for (uint32_t j = 0; j < customers->count; j++) row[j] = search_distance(search, customers->nodes[j]);
}

static RadiusObjective objective_of(const Problem *problem) {
    const Customers *demand = &problem->demand;
    RadiusObjective objective = {problem->alpha, problem->radius, NEW(double, demand->count), demand->count, 0};
    for (uint32_t j = 0; j < demand->count; j++)
        objective.total_weight += objective.weights[j] = problem->beta * demand->weights[j];
    return objective;
}

/* Sets the error that names the customers whom the finished search from `customer` did not reach. */
static void refuse_split(const RadiusIncumbent *incumbent, const Search *search, Node customer) {
    NodeList apart = {NEW(Node, incumbent->customers->count), 0};
    for (uint32_t j = 0; j < incumbent->customers->count; j++)
        if (isinf(search_distance(search, incumbent->customers->nodes[j])))
            apart.nodes[apart.count++] = incumbent->customers->nodes[j];
    Buffer names = {0};
    list_names(&names, search->space, &customer, 1);
    buffer_add_text(&names, " to ");
    list_names(&names, search->space, apart.nodes, apart.count);
    refuse(incumbent->answer->error, "the customers are in different components: no path leads from %s",
           buffer_text(&names));
    buffer_free(&names);
    release(apart.nodes);
}

/* The candidate nearest to the search's source, or NO_NODE. It continues the search as far as needed. */
static Node nearest_candidate(const Problem *problem, Search *search) {
    Visit visit;
    for (uint32_t i = 0; i < search->settled_count || search_next(search, &visit); i++)
        if (problem_may_open(problem, search->settled[i])) return search->settled[i];
    return NO_NODE;
}

/* The candidate nearest to the first customer, or NO_NODE with an error. Leaves `search` as a search from it. */
static Node first_centre(const RadiusIncumbent *incumbent, Search *search) {
    const Problem *problem = incumbent->problem;
    if (!problem->demand.count) return problem_any_candidate(problem);
    const Node customer = problem->demand.nodes[0];
    search_start(search, customer, FORWARD);
    if (!search_next_to(search, incumbent->customers, INFINITY)) {
        refuse_split(incumbent, search, customer);
        return NO_NODE;
    }
    const Node centre = nearest_candidate(problem, search);
    if (centre == NO_NODE) {
        refuse(incumbent->answer->error, "no candidate is in the customers' component");
    } else if (centre != customer) {
        search_start(search, centre, FORWARD);
        search_next_to(search, incumbent->customers, INFINITY);
    }
    return centre;
}

RadiusIncumbent radius_begin(const Problem *problem, Run *run, Answer *answer, bool nodes_only) {
    assert(problem->space->traits.kind == SPACE_NETWORK && !problem->space->traits.directed);
    const Space *space = problem->space;
    if (problem->demand.count > space->traits.node_count / 2) space_preload(space, SECTION_ARCS_OUT);
    return (RadiusIncumbent){.problem = problem,
                             .run = run,
                             .answer = answer,
                             .objective = objective_of(problem),
                             .customers = node_set_of(space, problem->demand.nodes, problem->demand.count),
                             .nodes_only = nodes_only || problem->restricted,
                             .best = NO_CENTRE,
                             .bound = INFINITY};
}

Search *radius_try_first(RadiusIncumbent *incumbent) {
    Search *search = search_borrow(incumbent->problem->space, incumbent->run);
    const Node centre = first_centre(incumbent, search);
    if (centre != NO_NODE) {
        RowScratch scratch = scratch_for(&incumbent->objective);
        copy_row(incumbent, search, scratch.row);
        incumbent->best = centre_at(centre, score_row(&incumbent->objective, scratch.row, &scratch));
        scratch_free(&scratch);
        if (!radius_prunes(incumbent, least_cost(&incumbent->objective))) return search;
    }
    search_return(search);
    return NULL;
}

void radius_end(RadiusIncumbent *incumbent) {
    node_set_return(incumbent->customers);
    release(incumbent->objective.weights);
}

bool keep_better(Centre *best, Centre challenger) {
    const bool better = challenger.score.cost < best->score.cost * (1 - ROUNDING_MARGIN);
    if (better) *best = challenger;
    return better;
}

double radius_objective_limit(const RadiusIncumbent *incumbent) {
    const double cost = incumbent->best.score.cost;
    return gap_limit(incumbent->problem, cost, incumbent->run->limits.gap);
}

void radius_note_unscored(RadiusIncumbent *incumbent, double bound) {
    assert(!isnan(bound));
    incumbent->bound = fmin(incumbent->bound, fmax(bound, least_cost(&incumbent->objective)));
}

bool radius_prunes(RadiusIncumbent *incumbent, double bound) {
    if (fmax(bound, least_cost(&incumbent->objective)) < radius_objective_limit(incumbent)) return false;
    radius_note_unscored(incumbent, bound);
    return true;
}

void radius_report(const RadiusIncumbent *incumbent, const char *stage, double open_bound) {
    const double cost = incumbent->best.score.cost, bound = fmin(cost, fmin(incumbent->bound, open_bound));
    run_report(incumbent->run, stage, cost,
               bounds_hold_everywhere(incumbent) ? fmax(bound, least_cost(&incumbent->objective)) : 0);
}
