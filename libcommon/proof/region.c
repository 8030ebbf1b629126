#include "libcommon/proof/region.h"

#include "libcommon/proof/prove.h"
#include "libcommon/proof/root.h"

/* The whole's problem with only the region's customers. It borrows all but their two arrays. */
static Problem region_problem(const Region *region, const RegionTerms *terms) {
    const Instance *whole = terms->whole;
    Problem problem = *whole->problem;
    const uint32_t count = region->customer_count;
    problem.demand = (Customers){NEW(Node, count), NEW(double, count), count};
    for (uint32_t j = 0; j < count; j++) {
        problem.demand.nodes[j] = whole->trips->customers.nodes[region->customers[j]];
        problem.demand.weights[j] = whole->trips->customers.weights[region->customers[j]];
    }
    problem.fixed = (NodeList){0};
    problem.whole_costs = terms->is_whole;
    return problem;
}

/* Any number of its sites may open, or none. The penalty is above the cost of every choice. */
static Instance region_instance(const Region *region, const RegionTerms *terms, const Problem *problem, Run *run) {
    const uint32_t count = region->site_count;
    Instance instance = {.problem = problem,
                         .run = run,
                         .customer_count = region->customer_count,
                         .site_count = count,
                         .p = count,
                         .optional = count,
                         .opening_costs = NEW(double, count),
                         .start = NEW(uint32_t, count),
                         .penalty = 1};
    NodeSet *const sites = node_set_borrow(problem->space);
    for (uint32_t i = 0; i < count; i++) {
        node_set_add(sites, terms->whole->trips->sites->nodes[region->sites[i]]);
        instance.opening_costs[i] = instance_opening_cost(terms->whole, region->sites[i]) + terms->price;
        instance.penalty += 2 * instance.opening_costs[i];
        if (region->is_open[i]) instance.start[instance.start_count++] = i;
    }
    choice_truncate(&instance, instance.start, instance.start_count);
    instance.trips = trips_open(problem, run, demand_nodes(problem), problem->demand.weights, sites);
    for (uint32_t j = 0; j < region->customer_count; j++)
        instance.penalty += 2 * (instance.trips->fallback_costs[j] = terms->caps[region->customers[j]]);
    return instance;
}

/* A proof's own multipliers suit only the sites that it has not ruled out, so these are found before it. */
static void relax(Region *region, Incumbent *incumbent) {
    RootRelaxation root;
    const size_t bytes = region->customer_count * sizeof(double);
    if (root_open(&root, incumbent->instance, incumbent->balls, incumbent->multipliers, INFINITY) &&
        root_solve(&root, INFINITY))
        memcpy(incumbent->multipliers, memcpy(region->multipliers, root.relaxation.multipliers, bytes), bytes);
    root_close(&root);
}

static void improve(Region *region, const RegionTerms *terms, Incumbent *incumbent) {
    const Instance *instance = incumbent->instance;
    for (uint32_t j = 0; j < region->customer_count; j++)
        incumbent->multipliers[j] = MIN(region->multipliers[j], instance->trips->fallback_costs[j]);
    incumbent_offer(incumbent, instance->start, instance->start_count);
    if (terms->wants_multipliers) relax(region, incumbent);
    prove_incumbent(incumbent, incumbent->multipliers, terms->effort * region->customer_count);
}

void region_solve(Region *region, const RegionTerms *terms) {
    Run run;
    run_begin_child(&run, terms->whole->run, 1, 0);
    run.has_own_memory = true;
    run.limits = (Limits){run.limits.time_limit, terms->gap, terms->memory, terms->seed, NULL};
    const Problem problem = region_problem(region, terms);
    Instance instance = region_instance(region, terms, &problem, &run);
    Balls balls;
    balls_open(&balls, instance.trips);
    Incumbent incumbent;
    incumbent_open(&incumbent, &instance, &balls, instance.start);
    if (!run_must_stop(&run)) improve(region, terms, &incumbent);
    memset(region->is_open, false, region->site_count * sizeof(bool));
    for (uint32_t slot = 0; slot < instance.p; slot++)
        if (incumbent.choice[slot] != NO_SITE) region->is_open[incumbent.choice[slot]] = true;
    region->bound = terms->is_whole ? ceil(incumbent.bound) : incumbent.bound;
    incumbent_close(&incumbent);
    balls_close(&balls);
    instance_close(&instance);
    RELEASE(problem.demand.nodes, problem.demand.weights);
    run_end(&run);
}
