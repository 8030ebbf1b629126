#include "libcommon/market/market.h"

#include "libcommon/market/candidates.h"
#include "libcommon/market/tree.h"
#include "libcommon/model/score.h"

/* Without a time limit, `auto` plans this much work. */
static const double USUAL_SECONDS = 4;

static double true_cost(const Market *market, const Problem *problem, NodeList sites) {
    return market->takes_least ? cost_of_sites(problem, market->run, sites)
                               : value_lost(problem, market->run, market->rivals, sites);
}

static void make_up_cheaply(const Problem *problem, NodeSet *open) {
    const NodeList cheapest = cheapest_sites(problem, least_new_sites(problem));
    add_nodes(open, cheapest, cheapest.count);
    release(cheapest.nodes);
}

/* Sets the fixed sites and the choice as the answer's. A choice is short where no more sites were of use, or where
 * there was no time to find them, so it is made up: under a budget with the cheapest sites, and otherwise with sites at
 * customers and then with any. A better start wins. */
static void answer_choice(const Market *market, const Problem *problem, SiteList choice, Answer *answer) {
    NodeSet *const open = node_set_of(problem->space, problem->fixed.nodes, problem->fixed.count);
    const Node *nodes = market->trips->sites->nodes;
    for (uint32_t i = 0; i < choice.count; i++) node_set_add(open, nodes[choice.ids[i]]);
    if (problem_has_budget(problem)) make_up_cheaply(problem, open);
    for (uint64_t i = 0, room = MAX(problem->p, open->count) - open->count; problem->demand.count && i < room; i++) {
        const Node node = problem->demand.nodes[problem->demand.count * (2 * i + 1) / (2 * room)];
        if (problem_may_open(problem, node)) node_set_add(open, node);
    }
    for (uint32_t site = 0; open->count < problem->p; site++) node_set_add(open, nodes[site]);
    const NodeList sites = set_nodes(open);
    answer_set_sites(answer, sites.nodes, sites.count, true_cost(market, problem, sites));
    node_set_return(open);
    const double start_cost = problem->start.count ? true_cost(market, problem, problem->start) : INFINITY;
    if (start_cost < answer->cost || (start_cost == answer->cost && problem->start.count && problem->p != FREE_P))
        answer_set_sites(answer, problem->start.nodes, problem->start.count, start_cost);
}

/* Leaves live only the sites that are held and give something. */
static void keep_useful(Contest *contest) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < contest->live.count; i++)
        if (contest->market->catchments[contest->live.ids[i]].count) contest->live.ids[kept++] = contest->live.ids[i];
    contest->live.count = kept;
}

static void offer_start(Contest *contest) {
    Market *const market = contest->market;
    const NodeList start = contest->problem->start;
    SiteList choice = {NEW(uint32_t, start.count), 0};
    for (uint32_t i = 0; i < start.count; i++) {
        const uint32_t site = node_set_find(market->trips->sites, start.nodes[i]);
        if (site < market->candidates.count) choice.ids[choice.count++] = site;
    }
    if (market_hold(market, choice)) {
        sum_catchments(market, choice, contest->sums);
        contest_offer(contest, choice, cost_of_sums(market, contest->sums));
    }
    release(choice.ids);
}

/* Searches among the live sites, from `levels` if there are any. Where not all can be held, only the choice improves.
 */
static void search_live(Contest *contest, double **levels) {
    const bool are_held = market_hold(contest->market, contest->live);
    keep_useful(contest);
    if (contest->best.count) improve_choice(contest, contest->live, contest->best);
    if (!*levels) improve_choice(contest, contest->live, (SiteList){0});
    if (!are_held) return;
    if (!*levels) *levels = first_levels(contest);
    search_market_tree(contest, *levels);
}

/* Returns the approach. */
static const char *run_contest(Contest *contest) {
    Market *const market = contest->market;
    const bool generates = !few_sites_live(contest);
    offer_start(contest);
    double *levels = generates ? generate_sites(contest) : NULL;
    const double work_left = contest->last_work - (double)market->work;
    if (!generates ||
        (contest_goes_on(contest, "generation") && market_can_hold(market, contest->live, work_left / VISIT_TICKS))) {
        search_live(contest, &levels);
    } else if (isinf(work_left) && !contest_is_settled(contest)) {
        run_stop(market->run, STOP_MEMORY);
    }
    release(levels);
    return generates ? "market, with generated candidates" : "market, with every candidate";
}

/* Where p is free, no money goes to a site that gains nothing. */
static void close_idle_sites(Contest *contest) {
    SiteList *const best = &contest->best;
    for (uint32_t i = best->count; i-- && !run_must_stop(contest->market->run);) {
        const uint32_t site = best->ids[i];
        best->ids[i] = best->ids[--best->count];
        sum_catchments(contest->market, *best, contest->sums);
        if (cost_of_sums(contest->market, contest->sums) > contest->cost) best->ids[best->count++] = site;
    }
}

void market_solve(Market *market, const Problem *problem, MarketGoal goal, Answer *answer) {
    const bool has_choice = market->row_count && (problem->p == FREE_P ? affordable_count(problem) > 0
                                                                       : problem->p > problem->fixed.count &&
                                                                             problem->p < problem_site_count(problem));
    if (!has_choice || !market->fixed_sums) {
        answer_choice(market, problem, (SiteList){0}, answer);
        answer_set_bound(answer, problem, has_choice ? 0 : INFINITY);
        return;
    }
    Contest contest = contest_open(market, problem, goal);
    answer->approach = run_contest(&contest);
    if (problem->p == FREE_P) close_idle_sites(&contest);
    answer_choice(market, problem, contest.best, answer);
    /* The scorer adds up distances in its own order, which a steep decay magnifies. A proof holds for its cost too. */
    const double bound = contest_bound(&contest);
    const bool is_proven = bound >= problem_objective_limit(problem, contest.cost);
    answer_set_bound(answer, problem, is_proven ? INFINITY : bound);
    contest_close(&contest);
}

static void solve_for_goal(const Problem *problem, Run *run, MarketGoal goal, Answer *answer) {
    Market *const market = market_open(problem, run);
    market_solve(market, problem, goal, answer);
    market_close(market);
}

void solve_market(const Problem *problem, Run *run, Answer *answer) {
    solve_for_goal(problem, run, (MarketGoal){run_ticks(run, USUAL_SECONDS), 0, -1}, answer);
}

void prove_market(const Problem *problem, Run *run, Answer *answer) {
    solve_for_goal(problem, run, (MarketGoal){INFINITY, run->limits.gap, -1}, answer);
}

static void choose_greedily(Contest *contest) {
    if (!few_sites_live(contest)) {
        add_greedily_by_pricing(contest);
        return;
    }
    market_hold(contest->market, contest->live);
    keep_useful(contest);
    SiteList choice = {NEW(uint32_t, contest->room), 0};
    add_greedily(contest, contest->live, &choice, contest->room);
    release(choice.ids);
}

void solve_market_greedily(const Problem *problem, Run *run, Answer *answer) {
    Market *const market = market_open(problem, run);
    if (market->fixed_sums) {
        Contest contest = contest_open(market, problem, (MarketGoal){INFINITY, 0, -1});
        choose_greedily(&contest);
        answer_choice(market, problem, contest.best, answer);
        contest_close(&contest);
    } else {
        answer_choice(market, problem, (SiteList){0}, answer);
    }
    market_close(market);
}
