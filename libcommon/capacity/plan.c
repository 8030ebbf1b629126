#include "libcommon/capacity/plan.h"

#include "libcommon/base/sort.h"
#include "libcommon/model/fields.h"
#include "libcommon/search/walk.h"

/* A customer who finds no site with room for the largest load waits for another round only if its own is below this
 * part of that. Nearer to 1 places a few more, in many more rounds. */
static const double GIVING_UP = 0.8;
/* The bound without limits is given up at this part of a time limit. More leaves less time for better sites. */
static const double RELAXED_TIME = 0.7;

void site_plan_free(SitePlan *plan) {
    RELEASE(plan->sites.nodes, plan->parts.of, plan->unit_costs);
}

SitePlan empty_plan(const Problem *problem, NodeList sites) {
    const uint32_t count = problem->listed.count;
    const SitePlan plan = {node_list_clone(sites), {NEW(Part, count), count}, NEW(double, count), .cost = INFINITY};
    for (uint32_t j = 0; j < count; j++) {
        plan.parts.of[j] = (Part){j, NO_NODE, 1};
        plan.unit_costs[j] = problem_cost(problem, INFINITY);
    }
    return plan;
}

static bool is_overdue(CapacitySolve *solve) {
    if (!run_must_stop(solve->run)) return false;
    const double now = run_seconds(solve->run);
    if (solve->grace_end == 0) solve->grace_end = MIN(now, solve->run->limits.time_limit) + GRACE_SECONDS;
    return has_answer(solve) || now >= solve->grace_end;
}

typedef struct {
    const Problem *problem;
    NodeList sites;
    SitePlan *plan;
    LoadSum *sums;  /* by site */
    Keyed *waiting; /* the plan's parts, the largest first */
    uint32_t waiting_count;
} Filling;

static bool has_room(const Filling *filling, uint32_t site, double load) {
    LoadSum sum = filling->sums[site];
    load_sum_add(&sum, load);
    return sum.total <= load_limit(site_value(&filling->problem->capacities, filling->sites.nodes[site]));
}

/* Offers each waiting customer the nearest of the sites that have room for `load`. */
static void fill_round(Filling *filling, Run *run, double load) {
    const Problem *problem = filling->problem;
    NodeList roomy = {NEW(Node, filling->sites.count), 0}, customers = {NEW(Node, filling->waiting_count), 0};
    uint32_t *places = NEW(uint32_t, filling->sites.count);
    for (uint32_t i = 0; i < filling->sites.count; i++) {
        places[roomy.count] = i;
        if (has_room(filling, i, load)) roomy.nodes[roomy.count++] = filling->sites.nodes[i];
    }
    for (; customers.count < filling->waiting_count; customers.count++)
        customers.nodes[customers.count] =
            problem->listed.nodes[filling->plan->parts.of[filling->waiting[customers.count].item].customer];
    const double farthest = problem_served_limit(problem);
    Assignment *nearest = assign_customers(problem, run, roomy, customers, farthest);
    filling->waiting_count = 0;
    for (uint32_t k = 0; k < customers.count; k++) {
        const Keyed customer = filling->waiting[k];
        const uint32_t site = nearest[k].site != NO_NODE ? places[nearest[k].site] : NO_NODE;
        if (site != NO_NODE && has_room(filling, site, -customer.key)) {
            load_sum_add(&filling->sums[site], -customer.key);
            filling->plan->parts.of[customer.item].site = filling->sites.nodes[site];
            filling->plan->unit_costs[customer.item] = problem_cost(problem, nearest[k].distance);
        } else if (site != NO_NODE || -customer.key < load * GIVING_UP) {
            filling->waiting[filling->waiting_count++] = customer;
        }
    }
    RELEASE(nearest, places, roomy.nodes, customers.nodes);
}

/* A round takes one search, and may fill only one site. */
static void place_left_out(CapacitySolve *solve, SitePlan *plan, bool persists) {
    const Problem *problem = solve->problem;
    const NodeList sites = plan->sites;
    NodeSet *const open = node_set_of(problem->space, sites.nodes, sites.count);
    Filling filling = {problem, sites, plan, NEW_ZEROED(LoadSum, sites.count), NEW(Keyed, plan->parts.count), 0};
    for (uint32_t k = 0; k < plan->parts.count; k++) {
        const Part part = plan->parts.of[k];
        const double load = part.share * problem_load(problem, part.customer);
        if (part.site != NO_NODE) load_sum_add(&filling.sums[node_set_find(open, part.site)], load);
        if (part.site == NO_NODE && part.share == 1) filling.waiting[filling.waiting_count++] = (Keyed){-load, k};
    }
    node_set_return(open);
    sort_keyed(filling.waiting, filling.waiting_count);
    /* The first round offers every site, so that all go to their nearest if they fit there. */
    if (filling.waiting_count) fill_round(&filling, solve->run, 0);
    plan->has_passed_nearest = filling.waiting_count;
    while (persists && filling.waiting_count && !is_overdue(solve))
        fill_round(&filling, solve->run, -filling.waiting->key);
    RELEASE(filling.sums, filling.waiting);
}

void plan_offer(CapacitySolve *solve, SitePlan offered, bool persists) {
    place_left_out(solve, &offered, persists);
    char error[MESSAGE_SIZE];
    offered.cost = cost_of_parts(solve->problem, offered.sites, offered.parts, offered.unit_costs, error);
    const bool is_better = !has_answer(solve) || offered.cost <= solve->plan.cost;
    site_plan_free(is_better ? &solve->plan : &offered);
    if (is_better) solve->plan = offered;
}

Problem without_limits(const Problem *problem) {
    Problem relaxed = problem_derive(problem, fields_of_kind(SITE_COSTS) & ~FIELD(LOADS));
    relaxed.start = node_list_clone(problem->start);
    char error[MESSAGE_SIZE];
    if (!problem_prepare(&relaxed, error)) die("%s", error);
    return relaxed;
}

void bound_without_limits(CapacitySolve *solve, NodeList sites) {
    if (solve->bound >= solve->unlimited_cost) return;
    Problem relaxed = without_limits(solve->problem);
    Answer found;
    answer_begin(&found);
    if (solve->bound < cost_of_sites(&relaxed, solve->run, sites)) {
        Run run;
        run_begin_child(&run, solve->run, RELAXED_TIME, 0);
        run.limits.progress = NULL; /* its costs are not the problem's */
        release(relaxed.start.nodes);
        relaxed.start = node_list_clone(sites);
        solve->fast(&relaxed, &run, &found);
        run_end(&run);
    }
    if (!found.error[0]) solve->bound = fmax(solve->bound, found.bound);
    answer_free(&found);
    problem_free(&relaxed);
}

static int64_t units_at(const Problem *problem, const Loads *loads, Node site) {
    return capacity_in_units(loads, site_value(&problem->capacities, site));
}

void add_near_load(CapacitySolve *solve, NodeSet *sites, uint32_t wanted) {
    if (sites->count >= wanted) return;
    const Problem *problem = solve->problem;
    const Loads *loads = &solve->loads;
    const double step = (double)loads->total / (wanted - sites->count);
    double ahead = step / 2;
    Walk walk;
    walk_begin(&walk, problem->space, solve->run);
    for (uint32_t j = 0; j < loads->count && sites->count < wanted; j++) {
        ahead -= (double)loads->units[j];
        if (ahead >= 0) continue;
        if (is_overdue(solve)) break;
        ahead += step;
        walk_start(&walk, problem->listed.nodes[loads->listed[j]], problem->direction);
        for (Visit visit; walk_next(&walk, &visit);) {
            if (!problem_may_open(problem, visit.node) || node_set_has(sites, visit.node)) continue;
            node_set_add(sites, visit.node);
            break;
        }
    }
    walk_end(&walk);
}

/* The candidates that are in `chosen`, or that are not, by capacity: the smallest first, or the largest. */
static Keyed *by_capacity(const Problem *problem, NodeList candidates, const NodeSet *chosen, bool inside,
                          uint32_t *count) {
    Keyed *order = NEW(Keyed, candidates.count);
    *count = 0;
    for (uint32_t i = 0; i < candidates.count; i++) {
        const double capacity = site_value(&problem->capacities, candidates.nodes[i]);
        if (node_set_has(chosen, candidates.nodes[i]) == inside)
            order[(*count)++] = (Keyed){inside ? capacity : -capacity, candidates.nodes[i]};
    }
    sort_keyed(order, *count);
    return order;
}

static NodeList enlarge_sites(const Problem *problem, const Loads *loads, const NodeSet *chosen, int64_t missing) {
    const NodeList candidates = list_candidates(problem);
    uint32_t own_count = 0, other_count = 0;
    Keyed *own = by_capacity(problem, candidates, chosen, true, &own_count);
    Keyed *others = by_capacity(problem, candidates, chosen, false, &other_count);
    NodeList sites = {NEW(Node, (size_t)chosen->count + other_count), chosen->count};
    memcpy(sites.nodes, chosen->nodes, chosen->count * sizeof(Node));
    for (uint32_t next = 0, replaced = 0; next < other_count && (missing > 0 || sites.count < loads->least_open);
         next++) {
        if (sites.count < loads->most_open) {
            sites.nodes[sites.count++] = others[next].item;
        } else if (replaced < own_count && own[replaced].key < -others[next].key) {
            missing += units_at(problem, loads, own[replaced].item);
            sites.nodes[node_set_find(chosen, own[replaced++].item)] = others[next].item;
        } else {
            break;
        }
        if (missing > 0) missing -= units_at(problem, loads, others[next].item);
    }
    RELEASE(own, others, candidates.nodes);
    return sites;
}

NodeList sites_to_hold(CapacitySolve *solve, NodeList sites) {
    const Problem *problem = solve->problem;
    const Loads *loads = &solve->loads;
    NodeSet *const chosen = fixed_sites_and(problem, sites, loads->most_open);
    add_near_load(solve, chosen, loads->least_open);
    int64_t missing = problem_must_serve_all(problem) ? loads->total : 0;
    for (uint32_t i = 0; i < chosen->count && missing > 0; i++) missing -= units_at(problem, loads, chosen->nodes[i]);
    if (missing <= 0 && chosen->count >= loads->least_open) return take_nodes(chosen);
    const NodeList enough = enlarge_sites(problem, loads, chosen, missing);
    node_set_return(chosen);
    return enough;
}
