#include "libcommon/model/problem.h"

#include "libcommon/base/sort.h"
#include "libcommon/base/utf8.h"
#include "libcommon/model/assignment.h"
#include "libcommon/model/fields.h"
#include "libcommon/model/money.h"
#include "libcommon/model/trade.h"

#include <assert.h>

enum { NAMES_SHOWN = 8, NAME_BYTES_SHOWN = 80 };

NodeList node_list_clone(NodeList list) {
    return (NodeList){duplicate(list.nodes, list.count, sizeof(Node)), list.count};
}

void list_names(Buffer *text, const Space *space, const Node *nodes, uint32_t count) {
    for (uint32_t i = 0; i < MIN(count, NAMES_SHOWN); i++) {
        char digits[DIGITS_SIZE];
        const Name name = space_name(space, nodes[i], digits);
        const size_t shown = utf8_cut(name.text, name.length, NAME_BYTES_SHOWN);
        const char *separator = i + 1 == count ? " and " : ", ";
        buffer_printf(text, "%s\"%.*s%s\"", i ? separator : "", (int)shown, name.text,
                      shown < name.length ? "..." : "");
    }
    if (count > NAMES_SHOWN) buffer_printf(text, " and %u more", count - NAMES_SHOWN);
}

static bool refuse_node(char *error, const Space *space, Node node, const char *why) {
    char digits[DIGITS_SIZE];
    const Name name = space_name(space, node, digits);
    return refuse(error, "\"%.*s\" %s", NAME_ARGS(name), why);
}

bool node_list_has(NodeList sorted, Node node) {
    const uint32_t at = sorted_position(sorted.nodes, sorted.count, node);
    return at < sorted.count && sorted.nodes[at] == node;
}

static bool has_whole_costs(const Problem *problem, bool whole_weights) {
    const bool whole_distances = problem->space->traits.whole_lengths && problem->cutoff == floor(problem->cutoff);
    switch (problem->objective) {
    case MINIMIZE_SITES: return true;
    case MINIMIZE_WORST: return whole_distances;
    case MINIMIZE_TOTAL: break;
    }
    for (uint32_t k = 0; k < problem->cover_worths.count; k++)
        if (problem->cover_worths.values[k] != floor(problem->cover_worths.values[k])) return false;
    if (problem->trip_shape == TRIP_EXP || problem->trip_scale != floor(problem->trip_scale)) return false;
    return whole_weights && !problem->has_radius && !problem->splits_demand && problem->market_rule == MARKET_NONE &&
           problem_rate(problem) == floor(problem_rate(problem)) &&
           (problem_has_budget(problem) || site_values_are_whole(&problem->site_costs)) &&
           (problem->utility == UTILITY_NONE ? whole_distances : problem->utility == UTILITY_COVER);
}

static void merge_demand(Problem *problem) {
    const Customers *listed = &problem->listed;
    Keyed *order = NEW(Keyed, listed->count);
    for (uint32_t i = 0; i < listed->count; i++) order[i] = (Keyed){listed->nodes[i], i};
    sort_keyed(order, listed->count);
    Customers demand = {NEW(Node, listed->count), NEW(double, listed->count), 0};
    bool whole_weights = true;
    for (uint32_t i = 0; i < listed->count; i++) {
        const Node node = listed->nodes[order[i].item];
        const double weight = listed->weights[order[i].item];
        if (!problem_needs_service(problem, order[i].item)) continue;
        if (!demand.count || demand.nodes[demand.count - 1] != node) {
            demand.nodes[demand.count] = node;
            demand.weights[demand.count++] = 0;
        }
        demand.weights[demand.count - 1] += weight;
        problem->total_weight += weight;
        whole_weights &= weight >= LARGEST_EXACT || weight == (double)(int64_t)weight;
    }
    release(order);
    problem->demand = demand;
    problem->whole_costs = has_whole_costs(problem, whole_weights);
}

static bool check_roles(const Space *space, const Node *nodes, uint32_t count, uint8_t role, char *error) {
    for (uint32_t i = 0; space->traits.has_roles && i < count; i++)
        if (!space_has_role(space, nodes[i], role))
            return refuse_node(error, space, nodes[i],
                               role == ROLE_SITE ? "is not a site of this cost table"
                                                 : "is not a customer of this cost table");
    return true;
}

void node_list_sort(NodeList *list) {
    uint32_t rising = 1;
    while (rising < list->count && list->nodes[rising - 1] < list->nodes[rising]) rising++;
    if (rising < list->count) list->count = sort_distinct(list->nodes, list->count);
}

/* Checks the roles of the nodes that a field names, and sorts its sites. */
static bool tidy_field(Problem *problem, const FieldRow *row, char *error) {
    const Space *space = problem->space;
    void *const member = problem_member(problem, row->offset);
    if (row->type == VALUE_CUSTOMERS)
        return check_roles(space, problem->listed.nodes, problem->listed.count, ROLE_CUSTOMER, error);
    if (row->type == VALUE_SITES || row->type == VALUE_SITE_ROWS) {
        NodeList *const list = member;
        if (row->type == VALUE_SITES) node_list_sort(list);
        return check_roles(space, list->nodes, list->count, ROLE_SITE, error);
    }
    if (row->type != VALUE_BY_SITE) return true;
    SiteValues *const values = member;
    site_values_sort(values);
    return check_roles(space, values->nodes, values->count, ROLE_SITE, error);
}

/* Both lists are sorted. */
static void remove_nodes(NodeList *list, NodeList unwanted) {
    if (!unwanted.count) return;
    uint32_t kept = 0;
    for (uint32_t i = 0, at = 0; i < list->count; i++) {
        while (at < unwanted.count && unwanted.nodes[at] < list->nodes[i]) at++;
        if (at == unwanted.count || unwanted.nodes[at] != list->nodes[i]) list->nodes[kept++] = list->nodes[i];
    }
    list->count = kept;
}

/* Leaves `restricted` and `candidates` to say all there is of where new sites may open. */
static void settle_candidates(Problem *problem) {
    const Space *space = problem->space;
    NodeList *const candidates = &problem->candidates;
    if (!problem->restricted && (problem->sites_on != ANYWHERE || problem->excluded.count || space->traits.has_roles)) {
        problem->restricted = true;
        release(candidates->nodes);
        *candidates = node_list_clone(space_sites_on(space, problem->sites_on));
    }
    remove_nodes(candidates, problem->excluded);
    remove_nodes(candidates, problem->fixed);
    release(problem->excluded.nodes);
    problem->excluded = (NodeList){0};
    problem->sites_on = ANYWHERE;
    /* A radius problem without candidates may also have its centre inside an edge. */
    problem->restricted &= problem->has_radius || candidates->count + problem->fixed.count < space->traits.node_count;
    if (!problem->restricted) candidates->count = 0;
}

const char *problem_kind_name(ProblemKind kind) {
    switch (kind) {
    case P_SITES:
    case ONE_SITE: return "the total distance";
    case ALL_WITHIN: return "problems with \"within\"";
    case SITE_COSTS: return "problems with \"site_cost\"";
    case BUDGETED: return "problems with \"site_budget\"";
    case CAPACITATED: return "problems with capacities or loads";
    case WORST_TRIP: return "\"minimize\":\"worst\"";
    case FEWEST_SITES: return "\"minimize\":\"sites\"";
    case BACKUP: return "problems with \"cover_worths\"";
    case MARKET: return "problems with \"rival_sites\"";
    case TARGET_SHARE: return "\"minimize\":\"sites\" against \"rival_sites\"";
    case RADIUS: return "radius problems";
    case PROBLEM_KINDS: break;
    }
    return "an unknown kind of problem";
}

/* For messages. It names the field that asks for the radius. */
static const char *radius_name(const Problem *problem) {
    return isnan(problem->radius) ? "a radius priced by \"alpha\"" : "a \"radius\"";
}

static bool check_clashes(const Problem *problem, char *error) {
    const FieldSet used = fields_in_use(problem);
    for (FieldId field = 0; field < FIELDS; field++)
        if (field_is_among(field, used) && FIELD_TABLE[field].replaces & used)
            return refuse(error, "\"%s\" stands in place of \"%s\", so give only one of them", FIELD_TABLE[field].key,
                          first_key(FIELD_TABLE[field].replaces & used));
    const ProblemKind kind = problem_kind(problem);
    FieldSet foreign = used & ~fields_of_kind(kind);
    if (problem_has_budget(problem)) foreign &= ~FIELD(SITE_COST); /* it goes wherever the budget does */
    if (!foreign) return true;
    if (kind == RADIUS)
        return refuse(error, "%s cannot be combined with \"%s\"", radius_name(problem), first_key(foreign));
    if (kind == CAPACITATED && problem_has_assignment(problem))
        return refuse(error, "no method handles \"%s\" together with \"%s\"",
                      first_key(used & (FIELD(CAPACITY) | FIELD(SPLIT) | FIELD(LEAST_LOAD))), first_key(foreign));
    if (kind == CAPACITATED)
        return refuse(error, "no method handles a \"customer_load\" at a weight of 0 together with \"%s\"",
                      first_key(foreign));
    return refuse(error, "no method handles %s together with \"%s\"", problem_kind_name(kind), first_key(foreign));
}

static bool check_network(const Problem *problem, const char *what, char *error) {
    const SpaceKind kind = problem->space->traits.kind;
    return kind == SPACE_NETWORK ||
           refuse(error, "%s needs a network, not %s", what, kind == SPACE_POINTS ? "points" : "a cost table");
}

/* What some fields need of the graph, or of the values of others. */
static bool check_needs(const Problem *problem, char *error) {
    if (problem->sites_on != ANYWHERE && !check_network(problem, "\"sites_on\"", error)) return false;
    if (problem->has_radius) {
        if (!check_network(problem, "a radius", error)) return false;
        if (problem->space->traits.directed)
            return refuse(error, "a radius needs an undirected network, and this one is directed");
        return problem->p <= 1 || refuse(error, "%s needs p = 1, not %u", radius_name(problem), problem->p);
    }
    if (problem->objective != MINIMIZE_SITES) return true;
    if (isinf(problem->within) && !problem_has_trade(problem))
        return refuse(error, "\"minimize\":\"sites\" needs \"within\", the farthest that anyone may be from a site");
    return problem->p == FREE_P || refuse(error, "\"minimize\":\"sites\" finds the number of sites, so it takes no p");
}

static bool check_p(const Problem *problem, char *error) {
    const uint32_t available = problem_site_count(problem);
    if (problem->p == FREE_P) {
        assert(problem->objective == MINIMIZE_SITES || problem->has_site_costs);
        return available || refuse(error, "there are no candidates");
    }
    if (problem->fixed.count > problem->p)
        return refuse(error, "%u fixed sites are more than p = %u, which includes them", problem->fixed.count,
                      problem->p);
    return problem->p <= available || refuse(error, "p = %u is more than the %u candidates", problem->p, available);
}

bool problem_prepare(Problem *problem, char *error) {
    const Space *space = problem->space;
    assert(!problem->demand.nodes && problem->total_weight == 0);
    if (!problem->listed.count) return refuse(error, "no customers");
    for (const FieldRow *row = FIELD_TABLE; row < FIELD_TABLE + FIELDS; row++)
        if (!tidy_field(problem, row, error)) return false;
    merge_demand(problem);
    if (!prepare_trade(problem, error) || !check_needs(problem, error) || !check_clashes(problem, error) ||
        !check_money(problem, error))
        return false;
    /* A table that is not square has one entry for a customer and a site, whichever way the trip goes. */
    if (!space->traits.directed || space->traits.has_roles) problem->direction = FORWARD;
    settle_candidates(problem);
    return check_p(problem, error) && check_least_spending(problem, error) && check_least_loads(problem, error);
}

static bool check_sorted_sites(const Problem *problem, NodeList sorted, char *error) {
    for (uint32_t i = 0; i < problem->fixed.count; i++)
        if (!node_list_has(sorted, problem->fixed.nodes[i]))
            return refuse_node(error, problem->space, problem->fixed.nodes[i], "is fixed, but not in \"sites\"");
    for (uint32_t i = 0; i < sorted.count; i++)
        if (!problem_may_open(problem, sorted.nodes[i]) && !node_list_has(problem->fixed, sorted.nodes[i]))
            return refuse_node(error, problem->space, sorted.nodes[i], "is in \"sites\", but is no candidate");
    return true;
}

bool problem_check_sites(const Problem *problem, NodeList sites, char *error) {
    if (problem->p == FREE_P && !sites.count) return refuse(error, "\"sites\" is empty");
    if (problem->p != FREE_P && sites.count != problem->p)
        return refuse(error, "\"sites\" has %u names, but p is %u", sites.count, problem->p);
    NodeList sorted = node_list_clone(sites);
    sorted.count = sort_distinct(sorted.nodes, sorted.count);
    const bool valid = sorted.count < sites.count ? refuse(error, "\"sites\" names a site twice")
                                                  : check_sorted_sites(problem, sorted, error);
    release(sorted.nodes);
    return valid && check_spending(problem, sites, error);
}

static bool has_weightless_demand(const Problem *problem) {
    for (uint32_t j = 0; problem->loads && j < problem->demand.count; j++)
        if (problem->demand.weights[j] == 0) return true;
    return false;
}

ProblemKind problem_kind(const Problem *problem) {
    if (problem->has_radius) return RADIUS;
    if (problem->market_rule != MARKET_NONE) return problem->objective == MINIMIZE_SITES ? TARGET_SHARE : MARKET;
    if (problem->cover_worths.count) return BACKUP;
    switch (problem->objective) {
    case MINIMIZE_WORST: return WORST_TRIP;
    case MINIMIZE_SITES: return FEWEST_SITES;
    case MINIMIZE_TOTAL: break;
    }
    if (problem_has_assignment(problem) || has_weightless_demand(problem)) return CAPACITATED;
    if (problem_has_budget(problem)) return BUDGETED;
    if (problem->has_site_costs) return SITE_COSTS;
    if (isfinite(problem->within)) return ALL_WITHIN;
    return problem->p == 1 && !problem->fixed.count ? ONE_SITE : P_SITES;
}

static double shaped_trip(const Problem *problem, double distance) {
    const double scale = problem->trip_scale;
    if (isinf(distance)) return distance;
    switch (problem->trip_shape) {
    case TRIP_POWER: return fmin(scale == 2 ? distance * distance : pow(distance, scale), DEAREST_TRIP);
    case TRIP_EXP: return fmin(expm1(distance / scale), DEAREST_TRIP);
    case TRIP_BEYOND: return distance > inclusive_threshold(problem->space, scale) ? distance - scale : 0;
    case TRIP_PLAIN: break;
    }
    return distance;
}

double problem_shaped_cost(const Problem *problem, double distance) {
    if (distance > problem_within_limit(problem)) distance = INFINITY;
    const double capped = MIN(distance, problem->cutoff), scale = problem->utility_scale;
    switch (problem->utility) {
    case UTILITY_COVER: return capped > problem_cover_limit(problem);
    case UTILITY_LINEAR: return capped >= scale ? 1 : capped / scale;
    case UTILITY_EXP: return -expm1(-capped / scale);
    case UTILITY_NONE: break;
    }
    return shaped_trip(problem, capped);
}

double problem_horizon(const Problem *problem) {
    const double farthest = MIN(problem->cutoff, problem_within_limit(problem));
    if (problem->utility == UTILITY_COVER) return MIN(farthest, problem_cover_limit(problem));
    return problem->utility == UTILITY_LINEAR ? MIN(farthest, problem->utility_scale) : farthest;
}

double problem_objective_limit(const Problem *problem, double cost) {
    if (!problem->whole_costs) return cost * (1 - COST_TOLERANCE);
    if (cost > LARGEST_EXACT) return fmax(cost * (1 - COST_TOLERANCE), LARGEST_EXACT);
    return cost < 1 ? 0 : nextafter(cost - 1, INFINITY);
}
