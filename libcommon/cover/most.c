/* A round takes a core of the candidates, and its matrix with the customers or with groups of them. On that it solves
 * the relaxation, and anneals. The multipliers are then priced on everyone and on every candidate, which gives the
 * bound and the next core. */
#include "libcommon/cover/most.h"

#include "libcommon/balls/groups.h"
#include "libcommon/base/threads.h"
#include "libcommon/base/tuning.h"
#include "libcommon/bound/bound.h"
#include "libcommon/cover/most_anneal.h"
#include "libcommon/cover/most_ascent.h"

#include <string.h>

/* The customers whose reach is measured, to estimate the pairs. More estimate them better, for a walk each. */
enum { SAMPLED_CUSTOMERS = 16 };
/* About how often everyone is priced, for judging whether a hierarchy is worth building. */
static const double PRICINGS_AHEAD = 8;
/* The work of grouping and of scoring, for each customer. */
enum { GROUPING_WORK = 6 * VISIT_TICKS, SCORING_WORK = 2 * VISIT_TICKS };
/* The first rows are at least so many groups for each site, and each of the next few rounds multiplies them. Fewer give
 * a first answer sooner, and a weaker bound. */
static const double GROUPS_PER_SITE = 20, GROUP_GROWTH = 4;
enum { GROWING_ROUNDS = 2 };
/* Where groups have this many customers, pricing everyone is most of the work. A round then first renews the core so
 * many times by the groups' own prices. */
enum { COARSE_GROUP = 8, COARSE_PASSES = 3 };
/* A core gains so many candidates for each site, and at least so many in all. More slows every step. */
static const double CORE_PER_SITE = 40, LEAST_CORE = 2000;
/* The candidates are cut into this many neighbourhoods for each that is to join, and the best of each competes. More
 * takes more profitable ones, and lets them crowd together. */
enum { NEIGHBOURHOODS_PER_COLUMN = 4 };
/* Each round anneals for this many more scans, up to a limit. More finds better sites, and renews the core less often.
 */
enum { ADDED_SCANS = 40, MOST_SCANS = 600 };
/* Annealers run side by side, however many the threads are. They take these heats in turn: the low ones polish the best
 * sites, and the high ones leave them. */
enum { ANNEALERS = 2 };
static const double HEATS[] = {0.008, 0.02, 0.008, 0.04};

struct MostCovered {
    const Problem *problem;
    Effort *effort;
    Random random;
    double radius;
    Trips *trips; /* the customers whom no fixed site covers, and the candidates, both in a neighbourly order */
    Reach reach;  /* from those customers to those candidates */
    double pairs;
    uint32_t rounds;

    Groups groups; /* {0} where the rows are the customers */
    Customers rows;
    MostRelaxation relaxation;
    NodeSet *core; /* the nodes of the columns */

    double *multipliers; /* by customer */
    double *profits;     /* by candidate, at those multipliers */
    ColumnList recent;   /* the nodes that the annealers last chose */
    NodeList last;       /* the sites of the last answer */
};

/* Walks from a few customers, for the pairs within reach and the work of walking from everyone. */
static BallForecast sample_reach(const MostCovered *most, NodeList customers, NodeList sites) {
    const Problem *problem = most->problem;
    Reach reach = reach_open(problem->space, most->effort->run, problem->direction, NULL, sites);
    Scan scan = {0};
    const uint32_t count = MIN(SAMPLED_CUSTOMERS, customers.count);
    double entries = 0;
    for (uint64_t i = 0; i < count; i++) {
        const NodeList one = {customers.nodes + (2 * i + 1) * customers.count / count / 2, 1};
        reach_scan(&reach, &(SourceBlock){one, most->radius, .measure = MEASURE_NOTHING}, &scan);
        entries += scan.count;
    }
    const double work = (double)scan_close(&scan), scale = customers.count / fmax(count, 1);
    reach_close(&reach);
    return (BallForecast){scale * entries, scale * work};
}

static void open_trips(MostCovered *most, const Hierarchy *hierarchy, NodeList sites) {
    const Problem *problem = most->problem;
    const Customers demand = problem->demand;
    Run *const run = most->effort->run;
    Assignment *fixed = assign_customers(problem, run, problem->fixed, demand_nodes(problem), most->radius);
    Keyed *order = hierarchy_sort(hierarchy, demand_nodes(problem));
    Customers left = {NEW(Node, demand.count), NEW(double, demand.count), 0};
    for (const Keyed *at = order; at < order + demand.count; at++) {
        if (fixed[at->item].site != NO_NODE || demand.weights[at->item] == 0) continue;
        left.nodes[left.count] = demand.nodes[at->item];
        left.weights[left.count++] = demand.weights[at->item];
    }
    release(order);
    order = hierarchy_sort(hierarchy, sites);
    NodeSet *const set = node_set_borrow(problem->space);
    for (uint32_t i = 0; i < sites.count; i++) node_set_add(set, sites.nodes[order[i].item]);
    most->trips = trips_open(problem, run, customer_nodes(left), left.weights, set);
    most->reach = reach_open(problem->space, run, problem->direction, hierarchy, set_nodes(set));
    RELEASE(order, left.weights, fixed);
}

MostCovered *most_open(const Problem *problem, Effort *effort) {
    MostCovered *const most = NEW(MostCovered, 1);
    *most = (MostCovered){problem, effort, random_stream(effort->run->limits.seed, 2), problem_horizon(problem),
                          .core = node_set_borrow(problem->space)};
    NodeSet *const sites = useful_sites(problem, effort->run, most->radius);
    const BallForecast forecast = sample_reach(most, demand_nodes(problem), set_nodes(sites));
    most->pairs = forecast.entries;
    open_trips(most, hierarchy_if_it_pays(problem->space, effort->run, PRICINGS_AHEAD * forecast.work),
               set_nodes(sites));
    node_set_return(sites);
    most->multipliers = NEW_ZEROED(double, most->trips->customers.count);
    most->profits = NEW_ZEROED(double, most->trips->sites->count);
    return most;
}

void most_close(MostCovered *most) {
    if (most->effort->out_of_memory) run_stop(most->effort->run, STOP_MEMORY);
    RELEASE(most->trips->customers.nodes, most->rows.weights, most->relaxation.shares, most->relaxation.fractions,
            most->multipliers, most->profits, most->recent.ids, most->last.nodes);
    groups_free(&most->groups);
    node_set_return(most->core);
    reach_close(&most->reach);
    trips_close(most->trips);
    release(most);
}

double most_pairs(const MostCovered *most, uint32_t sites) {
    return most->pairs * fmin(sites / fmax(most->trips->sites->count, 1), 1);
}

/* Makes rows of so many groups, or of everyone if those would be small. They start from the customers' multipliers. */
static void form_rows(MostCovered *most, double count) {
    const Customers everyone = most->trips->customers;
    const bool is_grouped = 2 * count < everyone.count && most->problem->space->traits.kind != SPACE_COSTS;
    groups_free(&most->groups);
    if (is_grouped) most->groups = groups_form(most->trips, (uint32_t)count);
    RELEASE(most->rows.weights, most->relaxation.shares);
    const Customers rows = is_grouped ? most->groups.leaders : everyone;
    const size_t room = (size_t)blocks_for(rows.count) * BLOCK_LANES;
    most->rows = (Customers){rows.nodes, NEW_ZEROED(double, room), rows.count};
    memcpy(most->rows.weights, rows.weights, rows.count * sizeof(double));
    most->relaxation.weights = most->rows.weights;
    most->relaxation.shares = NEW_ZEROED(double, room);
    for (uint32_t j = 0; j < everyone.count; j++) {
        const uint32_t row = is_grouped ? most->groups.of[j] : j;
        most->relaxation.shares[row] += most->multipliers[j] / rows.weights[row];
    }
    most->effort->work += is_grouped ? (uint64_t)everyone.count * GROUPING_WORK : 0;
}

static void add_to_core(const MostCovered *most, NodeSet *core, NodeList nodes) {
    for (uint32_t i = 0; i < nodes.count; i++)
        if (node_set_has(most->trips->sites, nodes.nodes[i])) node_set_add(core, nodes.nodes[i]);
}

/* Keeps the columns that are in use, and adds about `count` of the most profitable candidates. */
static void renew_core(MostCovered *most, double count, NodeList best) {
    const NodeSet *sites = most->trips->sites;
    NodeSet *const core = node_set_borrow(most->problem->space);
    double *const fractions = most->relaxation.fractions;
    for (uint32_t column = 0; column < most->core->count; column++)
        if (fractions[column] > 0) fractions[node_set_add(core, most->core->nodes[column])] = fractions[column];
    const uint32_t kept = core->count;
    add_to_core(most, core, best);
    add_to_core(most, core, (NodeList){most->recent.ids, (uint32_t)most->recent.count});
    const uint32_t parts = (uint32_t)fmin(count * (most->core->count ? NEIGHBOURHOODS_PER_COLUMN : 1), sites->count);
    Keyed *leaders = NEW(Keyed, parts);
    for (uint64_t part = 0; part < parts; part++) {
        const uint32_t begin = (uint32_t)(part * sites->count / parts),
                       end = (uint32_t)((part + 1) * sites->count / parts);
        uint32_t leader = begin + (end - begin) / 2;
        for (uint32_t site = begin; site < end; site++)
            if (most->profits[site] > most->profits[leader]) leader = site;
        leaders[part] = (Keyed){-most->profits[leader], leader};
    }
    sort_keyed(leaders, parts);
    for (uint32_t i = 0; i < parts && i < count; i++) node_set_add(core, sites->nodes[leaders[i].item]);
    release(leaders);
    node_set_return(most->core);
    most->core = core;
    RESIZE(most->relaxation.fractions, core->count);
    memset(most->relaxation.fractions + kept, 0, (core->count - kept) * sizeof(double));
}

/* Writes the profits where each payer pays its row's share of its weight, and unless NULL the multipliers. `row_of` is
 * NULL for the rows themselves. False where the run must stop. */
static bool price(MostCovered *most, Customers payers, const uint32_t *row_of, double *multipliers) {
    const double unit = exact_unit(most->problem->total_weight);
    Customers paying = {NEW(Node, payers.count), NEW(double, payers.count), 0};
    for (uint32_t j = 0; j < payers.count; j++) {
        const double share = fmin(most->relaxation.shares[row_of ? row_of[j] : j], 1);
        const double paid = share > 0 ? floor(share * payers.weights[j] / unit) * unit : 0;
        if (multipliers) multipliers[j] = paid;
        paying.nodes[paying.count] = payers.nodes[j];
        paying.weights[paying.count] = paid;
        paying.count += paid > 0;
    }
    const Sources sources = {customer_nodes(paying), most->radius, NULL};
    const bool finished = sum_within_reach(&most->reach, sources, paying.weights, most->profits, most->effort);
    RELEASE(paying.nodes, paying.weights);
    return finished;
}

/* For so many new sites, at the last multipliers. */
static LagrangianBound bound_for(const MostCovered *most, uint32_t count) {
    const uint32_t site_count = most->trips->sites->count;
    uint32_t *sites = NEW(uint32_t, site_count);
    for (uint32_t site = 0; site < site_count; site++) sites[site] = site;
    double *scratch = NEW(double, site_count);
    const LagrangianTerms terms = {most->multipliers, most->trips->customers.count, sites, site_count, most->profits,
                                   .most_open = count};
    const LagrangianBound bound = lagrangian_bound(&terms, scratch);
    RELEASE(sites, scratch);
    return bound;
}

/* Keeps the fixed sites and these, made up to p, if they are the first or the best. */
static void offer(MostCovered *most, uint32_t p, NodeList chosen, Answer *answer) {
    const Problem *problem = most->problem;
    NodeSet *const sites = fixed_sites_and(problem, chosen, p);
    const NodeList useful = set_nodes(most->trips->sites);
    for (uint64_t i = 0, missing = p - sites->count; useful.count && i < missing; i++)
        node_set_add(sites, useful.nodes[(2 * i + 1) * useful.count / missing / 2]);
    make_up_sites(problem, sites, p);
    const double cost = cost_of_sites(problem, most->effort->run, set_nodes(sites));
    most->effort->work += (uint64_t)SCORING_WORK * problem->demand.count;
    if (cost < answer->cost) answer_set_sites(answer, sites->nodes, p, cost);
    node_set_return(sites);
}

static void run_annealer(void *annealers, size_t index, uint32_t worker) {
    (void)worker;
    most_anneal((MostAnneal *)annealers + index);
}

static void anneal_core(MostCovered *most, const BitMatrix *matrix, uint32_t p, uint32_t scans, NodeList start,
                        Answer *answer) {
    MostAnneal annealers[ANNEALERS];
    for (uint32_t i = 0; i < ANNEALERS; i++) {
        annealers[i] = (MostAnneal){matrix,
                                    most->rows.weights,
                                    p - most->problem->fixed.count,
                                    scans,
                                    HEATS[(ANNEALERS * most->rounds + i) % COUNT_OF(HEATS)],
                                    .random = {random_next(&most->random)}};
        for (uint32_t at = 0; at < start.count; at++)
            if (node_set_has(most->core, start.nodes[at]))
                column_list_add(&annealers[i].open, node_set_find(most->core, start.nodes[at]));
    }
    parallel_for(ANNEALERS, run_annealer, annealers);
    most->recent.count = 0;
    for (const MostAnneal *annealer = annealers; annealer < annealers + ANNEALERS; annealer++) {
        const ColumnList open = annealer->open;
        for (size_t slot = 0; slot < open.count; slot++)
            column_list_add(&most->recent, open.ids[slot] = most->core->nodes[open.ids[slot]]);
        if (!answer->sites.count || !run_must_stop(most->effort->run))
            offer(most, p, (NodeList){open.ids, (uint32_t)open.count}, answer);
        most->effort->work += annealer->work;
        release(open.ids);
    }
}

/* With the rows, for a new core. False where time or memory ran out. */
static bool build_matrix(MostCovered *most, uint32_t count, NodeList start, BitMatrix *matrix) {
    const Problem *problem = most->problem;
    renew_core(most, fmax(CORE_PER_SITE * count, LEAST_CORE), start);
    Reach reach =
        reach_open(problem->space, most->effort->run, problem->direction, most->reach.hierarchy, set_nodes(most->core));
    const bool is_built =
        bit_matrix_build(matrix, &reach, (Sources){customer_nodes(most->rows), most->radius, NULL}, most->effort);
    reach_close(&reach);
    return is_built;
}

/* False where it was cut short, and then the profits may not be those of the multipliers. */
static bool run_round(MostCovered *most, uint32_t p, Answer *answer) {
    const uint32_t count = p - most->problem->fixed.count, round = most->rounds;
    const double groups =
        fmax(tuning.least_groups, GROUPS_PER_SITE * count) * pow(GROUP_GROWTH, MIN(round, GROWING_ROUNDS));
    if (!round || (most->groups.of && groups > 2 * most->rows.count)) form_rows(most, groups);
    const bool is_coarse = (uint64_t)most->rows.count * COARSE_GROUP <= most->trips->customers.count;
    for (uint32_t pass = 0, last = is_coarse ? COARSE_PASSES : 0;; pass++) {
        const NodeList start = answer->sites.count ? answer->sites : most->last;
        BitMatrix matrix;
        if (!build_matrix(most, count, start, &matrix)) return false;
        if (pass == last || !answer->sites.count)
            anneal_core(most, &matrix, p, MIN(ADDED_SCANS * (round + 1), MOST_SCANS), start, answer);
        most_ascend(&most->relaxation, &matrix, count, most->effort);
        bit_matrix_free(&matrix);
        if (pass == last) break;
        if (!price(most, most->rows, NULL, NULL)) return false;
    }
    most->rounds++;
    return price(most, most->trips->customers, most->groups.of, most->multipliers);
}

static bool is_settled(const MostCovered *most, MostGoal goal, double cost, double bound) {
    if (goal.enough >= 0) return cost <= goal.enough || bound > goal.enough;
    return bound >= gap_limit(most->problem, cost, goal.gap);
}

void most_solve(MostCovered *most, MostGoal goal, Answer *answer) {
    const Problem *problem = most->problem;
    Effort *const effort = most->effort;
    const uint32_t count = goal.p - problem->fixed.count;
    const bool has_choice = count && count < most->trips->sites->count && most->trips->customers.count;
    if (!has_choice) offer(most, goal.p, set_nodes(most->trips->sites), answer);
    if (problem->start.count == goal.p && !answer->sites.count) offer(most, goal.p, problem->start, answer);
    double bound = has_choice ? fmax(answer->bound, bound_for(most, count).value) : answer->cost;
    for (const uint64_t before = effort->work; !is_settled(most, goal, answer->cost, bound);) {
        if ((double)(effort->work - before) >= goal.work || effort_is_spent(effort)) break;
        if (!run_round(most, goal.p, answer))
            memset(most->multipliers, 0, most->trips->customers.count * sizeof(double));
        bound = fmax(bound, bound_for(most, count).value);
        run_report(effort->run, "covering", answer->cost, fmax(bound, 0));
    }
    if (!answer->sites.count) offer(most, goal.p, most->last, answer);
    release(most->last.nodes);
    most->last = node_list_clone(answer->sites);
    answer_set_bound(answer, problem, bound);
    answer->approach = "maximal covering";
}

NodeList most_live_sites(const MostCovered *most, const Answer *answer) {
    const NodeSet *sites = most->trips->sites;
    const LagrangianBound bound = bound_for(most, answer->sites.count - most->problem->fixed.count);
    const double slack = lagrangian_slack(bound, problem_objective_limit(most->problem, answer->cost));
    NodeList live = node_list_clone(answer->sites);
    RESIZE(live.nodes, (size_t)live.count + sites->count);
    for (uint32_t site = 0; site < sites->count; site++)
        if (bound.last_in - most->profits[site] <= slack) live.nodes[live.count++] = sites->nodes[site];
    node_list_sort(&live);
    return live;
}
