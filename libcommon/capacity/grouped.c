#include "libcommon/capacity/grouped.h"

#include "libcommon/balls/groups.h"
#include "libcommon/capacity/stages.h"
#include "libcommon/model/fields.h"

/* A group may be split, as its customers could part. Among points, the leaders can stand for all the sites. */
static Problem grouped_problem(const CapacitySolve *solve, uint32_t count) {
    const Problem *problem = solve->problem;
    Trips *const trips = trips_open(problem, solve->run, demand_nodes(problem), problem->demand.weights,
                                    node_set_borrow(problem->space));
    Groups groups = groups_form(trips, count);
    Problem grouped = problem_derive(problem, fields_of_kind(CAPACITATED) & ~CUSTOMER_FIELDS);
    grouped.listed = groups.leaders;
    grouped.splits_demand = true;
    if (problem->space->traits.kind == SPACE_POINTS && !problem->restricted) {
        NodeSet *const sites = node_set_of(problem->space, groups.leaders.nodes, groups.leaders.count);
        release(grouped.candidates.nodes);
        grouped.candidates = take_nodes(add_nodes(sites, solve->plan.sites, UINT32_MAX));
        grouped.restricted = true;
    }
    groups.leaders = (Customers){0};
    groups_free(&groups);
    trips_close(trips);
    return grouped;
}

NodeList sample_on_groups(CapacitySolve *solve) {
    const Problem *problem = solve->problem;
    const double count = ceil(tuning.sample_groups_per_site * solve->plan.sites.count);
    if (problem->space->traits.kind == SPACE_COSTS || problem->loads || !problem->demand.count ||
        problem->demand.count < tuning.group_customers * count)
        return (NodeList){0};
    Problem grouped = grouped_problem(solve, (uint32_t)count);
    Run run;
    run_begin_child(&run, solve->run, 1, 0);
    run.limits.progress = NULL; /* its costs and bounds are not the problem's */
    CapacitySolve inner = {.problem = &grouped, .run = &run, .work_left = solve->work_left / 2};
    Answer refusal;
    answer_begin(&refusal);
    NodeList sample = {0};
    if (problem_prepare(&grouped, refusal.error) && loads_open(&inner.loads, &grouped, &refusal)) {
        inner.plan = empty_plan(&grouped, solve->plan.sites);
        const NodeList found = search_for_sample(&inner);
        const NodeList enough = sites_to_hold(solve, inner.plan.sites);
        plan_offer(solve, empty_plan(problem, enough), false);
        NodeSet *const sites = candidates_among(problem, solve->plan.sites);
        for (uint32_t i = 0; i < found.count; i++)
            if (problem_may_open(problem, found.nodes[i])) node_set_add(sites, found.nodes[i]);
        sample = take_nodes(sites);
        solve->work_left = solve->work_left / 2 + inner.work_left;
        RELEASE(found.nodes, enough.nodes);
        site_plan_free(&inner.plan);
        loads_close(&inner.loads);
    }
    run_end(&run);
    problem_free(&grouped);
    return sample;
}
