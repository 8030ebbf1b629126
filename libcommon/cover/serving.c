/* Serving everyone is a set cover problem, solved by backtracking. Take a customer who is still unserved: one of
 * the sites that it can reach must open, so try each, the one that serves most first. In a network a site serves
 * all who can reach it, so a site with a path to another is dominated by that one. This leaves a single option
 * unless the network is directed. A search that runs to its end has tried every way, and so is a proof.
 *
 * With `within` no site dominates another in that way, and the cover is hard. Only a quick try is made here, and
 * cover/within.c does the rest. */
#include "libcommon/cover/serving.h"

#include "libcommon/search/node_set.h"
#include "libcommon/search/walk.h"

#include <float.h>

/* Nodes visited before the search settles for its nearest miss. More decides more hard cases, and waits longer. */
enum { MOST_VISITS = 20000000 };
/* Nodes counted around each customer of a network, to branch first on those with fewest in reach. More orders them
 * better, at that cost for every customer. */
enum { PROBE_VISITS = 32 };
/* A quick try opens this many sites whatever the limits. More answers more often once time is up, and later. */
enum { SURE_SITES = 64 };

/* One level of the backtracking: the sites that could serve one customer. */
typedef struct {
    Keyed *options;        /* nodes, keyed by how many more they serve (-1 until counted), the best last */
    uint32_t left;         /* options not yet tried */
    uint32_t position;     /* in `waiting`, of the customer that they serve */
    uint32_t served_count; /* customers served before any of the options opens */
} BacktrackLevel;

typedef struct {
    const Problem *problem;
    Walk walk;
    NodeSet *waiting; /* the customers that no fixed site serves, those with least in reach first */
    bool *is_served;  /* by position in `waiting` */
    uint32_t *served; /* a stack of those positions, for undoing */
    uint32_t served_count;
    BacktrackLevel *levels;
    Node *opened; /* by level: the option being tried */
    uint64_t visits;
    bool may_give_up; /* once the run must stop */
} ServingSearch;

static NodeList unserved_by(const Problem *problem, NodeList sites) {
    const NodeList demand = demand_nodes(problem);
    NodeList unserved = {NEW(Node, demand.count), 0};
    Assignment *assignments = assign_customers(problem, NULL, sites, demand, problem_within_limit(problem));
    for (uint32_t j = 0; j < demand.count; j++)
        if (assignments[j].site == NO_NODE) unserved.nodes[unserved.count++] = demand.nodes[j];
    release(assignments);
    return unserved;
}

void add_outsiders(Buffer *text, const Problem *problem, const Assignment *nearest, double radius) {
    Keyed *by_name = NEW(Keyed, problem->demand.count);
    uint32_t count = 0;
    for (uint32_t j = 0; j < problem->demand.count; j++) {
        const Node node = problem->demand.nodes[j];
        if (nearest[j].distance > radius) by_name[count++] = (Keyed){space_rank(problem->space, node), node};
    }
    sort_keyed(by_name, count);
    Node *nodes = NEW(Node, count);
    for (uint32_t i = 0; i < count; i++) nodes[i] = by_name[i].item;
    list_names(text, problem->space, nodes, count);
    release(nodes);
    release(by_name);
}

bool refuse_unserved(const Problem *problem, NodeList sites, const char *lead, char *error) {
    const double within = problem_within_limit(problem);
    Assignment *nearest = assign_customers(problem, NULL, sites, demand_nodes(problem), within);
    Buffer names = {0};
    add_outsiders(&names, problem, nearest, fmin(within, DBL_MAX));
    const Traits *traits = &problem->space->traits;
    const bool has_islands = traits->kind == SPACE_NETWORK && traits->strong_components > 1;
    refuse(error, "%s %s; set \"cutoff\" to allow unserved customers%s", lead, buffer_text(&names),
           has_islands ? ", or convert only the largest component of the network" : "");
    buffer_free(&names);
    release(nearest);
    return false;
}

void refuse_too_few(const Problem *problem, NodeList sites, char *error) {
    Buffer lead = {0};
    buffer_printf(&lead, "p = %u is too few to serve everyone; one try leaves out", problem->p);
    refuse_unserved(problem, sites, buffer_text(&lead), error);
    buffer_free(&lead);
}

NodeList sites_including(const Problem *problem, NodeList serving, NodeList others) {
    NodeSet *const set = node_set_of(problem->space, problem->fixed.nodes, problem->fixed.count);
    for (uint32_t i = 0; i < serving.count; i++) node_set_add(set, serving.nodes[i]);
    const uint32_t most = problem->p == FREE_P ? UINT32_MAX : problem->p;
    for (uint32_t i = 0; i < others.count && set->count < most; i++) node_set_add(set, others.nodes[i]);
    const NodeList sites = {duplicate(set->nodes, set->count, sizeof(Node)), set->count};
    node_set_return(set);
    return sites;
}

void answer_serving(const Problem *problem, Run *run, NodeList sites, NodeList serving, Answer *answer) {
    double cost = cost_of_sites(problem, run, sites);
    const NodeList chosen = sites_including(problem, isinf(cost) ? serving : (NodeList){0}, sites);
    if (isinf(cost)) cost = cost_of_sites(problem, run, chosen);
    if (isinf(cost)) {
        refuse_unserved(problem, chosen,
                        "found no sites that serve everyone, though some may exist; left out:", answer->error);
    } else {
        answer_set_sites(answer, chosen.nodes, chosen.count, cost);
    }
    release(chosen.nodes);
}

static bool any_site_serves_all(const Problem *problem) {
    const Traits *traits = &problem->space->traits;
    if (!problem_must_serve_all(problem)) return true;
    return isinf(problem->within) &&
           (traits->kind == SPACE_POINTS || (traits->kind == SPACE_NETWORK && traits->strong_components == 1));
}

NodeList allowed_sites(const Problem *problem) {
    const NodeList all = {NEW(Node, problem_site_count(problem)), problem_site_count(problem)};
    const NodeList fixed = problem->fixed, candidates = problem->candidates;
    for (uint32_t i = 0; i < all.count; i++)
        all.nodes[i] = !problem->restricted ? i : i < fixed.count ? fixed.nodes[i] : candidates.nodes[i - fixed.count];
    return all;
}

static bool check_all_in_reach(const Problem *problem, char *error) {
    if (!problem->restricted && problem->space->traits.kind == SPACE_NETWORK) return true;
    const NodeList all = allowed_sites(problem);
    const NodeList stranded = unserved_by(problem, all);
    if (stranded.count) refuse_unserved(problem, all, "no candidate can serve", error);
    release(stranded.nodes);
    release(all.nodes);
    return !stranded.count;
}

/* How many nodes the customer can reach, counted up to PROBE_VISITS in a network. 0 where the order cannot matter. */
static uint32_t reach_size(Walk *walk, Node customer, Direction direction) {
    if (walk->search ? !walk->space->traits.directed : walk->space->traits.kind == SPACE_POINTS) return 0;
    walk_start(walk, customer, direction);
    uint32_t size = 0;
    for (Visit visit; (!walk->search || size < PROBE_VISITS) && walk_next(walk, &visit);) size++;
    return size;
}

static void list_waiting(ServingSearch *state) {
    const NodeList waiting = unserved_by(state->problem, state->problem->fixed);
    Keyed *order = NEW(Keyed, waiting.count);
    for (uint32_t j = 0; j < waiting.count; j++)
        order[j] = (Keyed){reach_size(&state->walk, waiting.nodes[j], state->problem->direction), waiting.nodes[j]};
    sort_keyed(order, waiting.count);
    state->waiting = node_set_borrow(state->problem->space);
    for (uint32_t j = 0; j < waiting.count; j++) node_set_add(state->waiting, order[j].item);
    release(order);
    release(waiting.nodes);
}

static void serve_from(ServingSearch *state, Node site) {
    walk_start(&state->walk, site, opposite(state->problem->direction));
    const double farthest = problem_within_limit(state->problem);
    for (Visit visit; walk_next(&state->walk, &visit) && visit.distance <= farthest; state->visits++) {
        const uint32_t customer = node_set_find(state->waiting, visit.node);
        if (customer == NO_NODE || state->is_served[customer]) continue;
        state->is_served[customer] = true;
        state->served[state->served_count++] = customer;
    }
}

static void unserve_down_to(ServingSearch *state, uint32_t served_count) {
    assert(served_count <= state->served_count);
    while (state->served_count > served_count) state->is_served[state->served[--state->served_count]] = false;
}

/* Drops the options with a path to option `tried`, from which the last walk started. Returns the index of an option
 * that has not been counted yet, or NO_NODE. */
static uint32_t drop_dominated(const ServingSearch *state, BacktrackLevel *level, uint32_t tried) {
    if (!state->walk.search) return tried + 1 < level->left ? tried + 1 : NO_NODE;
    uint32_t kept = 0, next = NO_NODE;
    for (uint32_t i = 0; i < level->left; i++) {
        if (i != tried && isfinite(search_distance(state->walk.search, level->options[i].item))) continue;
        if (level->options[i].key < 0) next = kept;
        level->options[kept++] = level->options[i];
    }
    level->left = kept;
    return next;
}

static BacktrackLevel list_options(ServingSearch *state, uint32_t position) {
    assert(state->served_count < state->waiting->count);
    while (state->is_served[position]) position++;
    BacktrackLevel level = {.position = position, .served_count = state->served_count};
    size_t room = 0;
    walk_start(&state->walk, state->waiting->nodes[position], state->problem->direction);
    for (Visit visit; walk_next(&state->walk, &visit); state->visits++) {
        if (!problem_may_open(state->problem, visit.node)) continue;
        RESERVE(level.options, room, (size_t)level.left + 1);
        level.options[level.left++] = (Keyed){-1, visit.node};
    }
    for (uint32_t at = level.left ? 0 : NO_NODE; at != NO_NODE;) {
        serve_from(state, level.options[at].item);
        level.options[at].key = state->served_count - level.served_count;
        unserve_down_to(state, level.served_count);
        at = drop_dominated(state, &level, at);
        if (state->visits > MOST_VISITS) break;
    }
    sort_keyed(level.options, level.left);
    RESIZE(level.options, level.left);
    return level;
}

static void keep_opened(const ServingSearch *state, uint32_t count, NodeList *serving) {
    memcpy(serving->nodes, state->opened, count * sizeof(Node));
    serving->count = count;
}

/* False only where every way has been tried and has failed. The first descent is finished whatever the limits. */
static bool backtrack(ServingSearch *state, Run *run, uint32_t most_sites, NodeList *serving) {
    uint32_t depth = 0, most_served = 0;
    bool exhausted = false;
    while (!exhausted) {
        const bool all_served = state->served_count == state->waiting->count;
        if ((all_served || depth == most_sites) && state->served_count > most_served) {
            most_served = state->served_count;
            keep_opened(state, depth, serving);
        }
        if (all_served) break;
        if (depth < most_sites) {
            state->levels[depth] = list_options(state, depth ? state->levels[depth - 1].position : 0);
            depth++;
        }
        while (depth && !state->levels[depth - 1].left) release(state->levels[--depth].options);
        exhausted = !depth;
        if (exhausted || (most_served && (state->visits > MOST_VISITS || run_must_stop(run)))) break;
        BacktrackLevel *const level = &state->levels[depth - 1];
        unserve_down_to(state, level->served_count);
        state->opened[depth - 1] = level->options[--level->left].item;
        serve_from(state, state->opened[depth - 1]);
    }
    while (depth) release(state->levels[--depth].options);
    return !exhausted;
}

/* Opens the nearest candidate of each customer who is still unserved. Without a limit on sites, that serves all. */
static void serve_by_nearest(ServingSearch *state, Run *run, uint32_t most_sites, NodeList *serving) {
    for (uint32_t position = 0; position < state->waiting->count && serving->count < most_sites; position++) {
        if (state->is_served[position]) continue;
        if (state->may_give_up && serving->count >= SURE_SITES && run_must_stop(run)) return;
        walk_start(&state->walk, state->waiting->nodes[position], state->problem->direction);
        for (Visit visit; walk_next(&state->walk, &visit);) {
            if (!problem_may_open(state->problem, visit.node)) continue;
            serving->nodes[serving->count++] = visit.node;
            serve_from(state, visit.node);
            break;
        }
    }
}

/* Takes the sites of the problem's start, if they serve everyone. */
static bool serve_by_start(const Problem *problem, Run *run, NodeList *serving) {
    if (!problem->start.count || isinf(cost_of_sites(problem, run, problem->start))) return false;
    serving->nodes = NEW(Node, problem->start.count);
    for (uint32_t i = 0; i < problem->start.count; i++)
        if (problem_may_open(problem, problem->start.nodes[i]))
            serving->nodes[serving->count++] = problem->start.nodes[i];
    return true;
}

static bool seek_serving_sites(const Problem *problem, Run *run, bool may_give_up, NodeList *serving, char *error) {
    *serving = (NodeList){0};
    if (any_site_serves_all(problem)) return true;
    if (isfinite(problem->within) && serve_by_start(problem, run, serving)) return true;
    if (!check_all_in_reach(problem, error)) return false;
    const uint32_t count = problem->demand.count,
                   most_sites = problem->p == FREE_P ? count : MIN(problem->p - problem->fixed.count, count);
    ServingSearch state = {.problem = problem,
                           .is_served = NEW_ZEROED(bool, count),
                           .served = NEW(uint32_t, count),
                           .levels = NEW_ZEROED(BacktrackLevel, most_sites),
                           .opened = NEW(Node, most_sites),
                           .may_give_up = may_give_up};
    walk_begin(&state.walk, problem->space, run);
    list_waiting(&state);
    serving->nodes = NEW(Node, most_sites);
    const bool backtracks = isinf(problem->within) && problem->p != FREE_P;
    if (!backtracks) serve_by_nearest(&state, run, most_sites, serving);
    const bool possible = !backtracks || backtrack(&state, run, most_sites, serving);
    walk_end(&state.walk);
    node_set_return(state.waiting);
    void *const arrays[] = {state.is_served, state.served, state.levels, state.opened};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) release(arrays[i]);
    if (possible) return true;
    const NodeList tried = sites_including(problem, *serving, (NodeList){0});
    refuse_too_few(problem, tried, error);
    release(tried.nodes);
    release(serving->nodes);
    return false;
}

bool find_serving_sites(const Problem *problem, Run *run, NodeList *serving, char *error) {
    return seek_serving_sites(problem, run, false, serving, error);
}

bool try_serving_sites(const Problem *problem, Run *run, NodeList *serving) {
    char error[MESSAGE_SIZE];
    return seek_serving_sites(problem, run, true, serving, error);
}
