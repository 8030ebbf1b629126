/* The radius methods: which approach each takes, and the cases that need none. */
#include "libcommon/radius/radius.h"

#include "libcommon/median/median.h"
#include "libcommon/radius/approaches.h"

/* With no radius, or one too dear to be worth having, the best node for the plain problem is the best centre. */
static bool is_plain_median(const Siting *siting) {
    const Objective *objective = &siting->objective;
    return radius_is_free(objective) ? objective->total_pull <= objective->alpha : objective->radius == 0;
}

static void site_as_median(Siting *siting) {
    Problem plain = *siting->problem;
    plain.has_radius = false;
    Answer median;
    answer_begin(&median);
    MEDIAN_EXACT_METHODS[0].solve(&plain, siting->run, &median);
    if (median.sites.count)
        keep_better(&siting->best, centre_at(median.sites.nodes[0], (Score){0, plain.beta * median.cost}));
    if (!median.optimal) siting_pass_over(siting, plain.beta * median.bound);
    answer_free(&median);
}

static void fill_answer(const Siting *siting, Answer *answer) {
    const Centre *best = &siting->best;
    answer_set_sites(answer, (Node[]){best->from, best->to}, best->from == best->to ? 1 : 2, best->score.cost);
    answer->offset = best->offset;
    answer->r = best->score.r;
    if (bounds_hold_everywhere(siting) || best->score.cost <= least_cost(&siting->objective))
        answer_set_bound(answer, siting->problem, siting->bound);
}

static void improve(Siting *siting, Search *search, Approach *approach, Answer *answer) {
    if (siting_rules_out(siting, least_cost(&siting->objective))) {
        answer->approach = "a centre that leaves nothing to pay";
    } else if (is_plain_median(siting) && approach != site_by_enumeration) {
        answer->approach = "the plain median";
        siting->nodes_only = siting->problem->restricted;
        site_as_median(siting);
    } else {
        answer->approach = approach == site_on_tree    ? "narrowing down a tree"
                           : approach == site_by_sieve ? "ruling out nodes and edges"
                                                       : "every candidate";
        approach(siting, search);
    }
}

/* Where customers are everywhere, a search that finds how far they spread costs more than it saves. */
static bool takes_whole_tree(const Siting *siting, Approach *approach) {
    return approach == site_on_tree && !is_plain_median(siting) &&
           siting->objective.count > siting->problem->space->traits.node_count / 4;
}

static void solve(const Problem *problem, Run *run, Answer *answer, Approach *approach, bool nodes_only) {
    Siting siting = siting_begin(problem, run, nodes_only);
    Search *search = takes_whole_tree(&siting, approach) ? NULL : siting_try_first(&siting, answer->error);
    if (!answer->error[0]) {
        improve(&siting, search, approach, answer);
        fill_answer(&siting, answer);
    }
    if (search) search_return(search);
    siting_end(&siting);
}

static Approach *fastest_approach(const Problem *problem) {
    return is_tree(&problem->space->traits) ? site_on_tree : site_by_sieve;
}

static void solve_vertex(const Problem *problem, Run *run, Answer *answer) {
    solve(problem, run, answer, fastest_approach(problem), true);
}

static void solve_exact(const Problem *problem, Run *run, Answer *answer) {
    solve(problem, run, answer, fastest_approach(problem), false);
}

static void solve_enumerate(const Problem *problem, Run *run, Answer *answer) {
    solve(problem, run, answer, site_by_enumeration, false);
}

static void solve_tree(const Problem *problem, Run *run, Answer *answer) {
    const Traits *traits = &problem->space->traits;
    if (is_tree(traits)) {
        solve(problem, run, answer, site_on_tree, false);
    } else if (traits->components > 1) {
        refuse(answer->error, "tree needs a tree, and this graph has %u components; leave out -a", traits->components);
    } else {
        refuse(answer->error, "tree needs a tree, and this graph has a cycle; leave out -a");
    }
}

const Method RADIUS_FAST_METHODS[] = {{"auto", solve_vertex}, {"vertex", solve_vertex}, {NULL, NULL}};
const Method RADIUS_EXACT_METHODS[] = {
    {"exact", solve_exact}, {"enumerate", solve_enumerate}, {"tree", solve_tree}, {NULL, NULL}};
