/* Many customers to a site: the problem is solved on groups of them (see balls/groups.h), which gives the choice, and
 * multipliers and fractions for everyone. */
#include "libcommon/heuristics/steps.h"
#include "libcommon/model/fields.h"

/* The groups' problem is solved to this part of the gap asked for, and to no less than the second. Grouping itself
 * loses about 0.1%, so more care would be wasted. */
static const double GAP_SHARE = 0.2, LEAST_GAP = 5e-4;

/* It gets this share of a time limit, and this effort (see HeuristicSettings). More leaves less for everyone. */
static const double TIME_SHARE = 0.6, EFFORT = 0.5;

/* Profits vary smoothly among points, so a few sites near each leader can stand for the rest. */
static NodeList candidates_for(const Instance *instance, const Groups *groups) {
    const NodeSet *sites = instance->trips->sites;
    const NodeList all = set_nodes(sites);
    if (instance->problem->space->traits.kind != SPACE_POINTS || all.count <= groups->leaders.count ||
        instance->problem->site_costs.count)
        return node_list_clone(all);
    NodeList near = node_list_clone(customer_nodes(groups->leaders));
    if (!instance->problem->restricted) return near;
    Assignment *nearest = assign_customers(instance->problem, instance->run, all, near, INFINITY);
    for (uint32_t g = 0; g < near.count; g++) near.nodes[g] = all.nodes[nearest[g].site];
    release(nearest);
    return near;
}

/* The caller prepares and frees it. */
static Problem grouped_problem(const Incumbent *incumbent, const Groups *groups) {
    const Instance *instance = incumbent->instance;
    const Problem *problem = instance->problem;
    Problem grouped =
        problem_derive(problem, fields_of_kind(problem_kind(problem)) & ~(CUSTOMER_FIELDS | FIELD(CANDIDATES)));
    const Customers leaders = groups->leaders;
    grouped.listed = (Customers){duplicate(leaders.nodes, leaders.count, sizeof(Node)),
                                 duplicate(leaders.weights, leaders.count, sizeof(double)), leaders.count};
    grouped.start = instance_nodes(instance, incumbent->choice, instance->p);
    grouped.restricted = true;
    grouped.candidates = candidates_for(instance, groups);
    RESIZE(grouped.candidates.nodes, (size_t)grouped.candidates.count + grouped.start.count);
    for (uint32_t i = 0; i < grouped.start.count; i++)
        grouped.candidates.nodes[grouped.candidates.count++] = grouped.start.nodes[i];
    return grouped;
}

/* A multiplier often rests on the cost of one of the two nearest sites, and handing it down as it is would lose most
 * there. So each customer's moves with those two costs, as they differ from its leader's. */
static void follow_nearest_two(const Incumbent *incumbent, const Groups *groups, double *multipliers) {
    const Trips *trips = incumbent->instance->trips;
    Swaps swaps;
    swaps_open(&swaps, incumbent->instance, NULL);
    swaps_set_choice(&swaps, incumbent->choice);
    for (uint32_t j = 0; j < trips->customers.count; j++) {
        const uint32_t leader = groups->customers[groups->of[j]];
        const double *own = swaps.nearest[j].cost,
                     ratio = trips->customers.weights[j] / trips->customers.weights[leader];
        const double first = ratio * swaps.nearest[leader].cost[0], second = ratio * swaps.nearest[leader].cost[1];
        const bool has_second =
            second > first && MAX(own[1], swaps.nearest[leader].cost[1]) < incumbent->instance->penalty;
        const double along = has_second ? fmin(fmax((multipliers[j] - first) / (second - first), 0), 1) : 0;
        multipliers[j] += (1 - along) * (own[0] - first) + along * (own[1] - second);
        multipliers[j] = fmin(fmax(multipliers[j], 0), trips->fallback_costs[j]);
    }
    swaps_close(&swaps);
}

static void take_over(Incumbent *incumbent, const Incumbent *found, const Groups *groups, double *multipliers) {
    const Instance *instance = incumbent->instance, *grouped = found->instance;
    const Node *nodes = grouped->trips->sites->nodes;
    uint32_t *choice = NEW(uint32_t, MAX(instance->p, grouped->p));
    const uint32_t count = choice_sites(grouped, found->choice, choice);
    for (uint32_t slot = 0; slot < count; slot++)
        choice[slot] = node_set_find(instance->trips->sites, nodes[choice[slot]]);
    choice_truncate(instance, choice, count);
    if (count <= instance->p)
        incumbent_keep_if_cheaper(incumbent, choice, instance_score(instance, choice, instance->p, NULL));
    release(choice);
    for (uint32_t site = 0; site < grouped->site_count; site++)
        incumbent->fractions[node_set_find(instance->trips->sites, nodes[site])] = found->fractions[site];
    groups_hand_down(groups, instance->trips, found->multipliers, multipliers);
    follow_nearest_two(incumbent, groups, multipliers);
}

bool solve_on_groups(Incumbent *incumbent, const Groups *groups, double *multipliers) {
    Run run;
    run_begin_child(&run, incumbent->instance->run, TIME_SHARE, 0);
    run.limits.gap = MAX(GAP_SHARE * run.limits.gap, LEAST_GAP);
    run.limits.progress = NULL; /* its costs and bounds are not the problem's */
    Problem problem = grouped_problem(incumbent, groups);
    Instance instance;
    const bool opened =
        problem_prepare(&problem, (char[MESSAGE_SIZE]){0}) && instance_open(&instance, &problem, &run, false, NULL);
    if (opened) {
        Balls balls;
        Incumbent found;
        solve_with_bound(&found, &balls, &instance, (HeuristicSettings){.effort = EFFORT, .keeps_all_sites = true});
        take_over(incumbent, &found, groups, multipliers);
        incumbent_close(&found);
        balls_close(&balls);
        instance_close(&instance);
    }
    problem_free(&problem);
    run_end(&run);
    return opened;
}
