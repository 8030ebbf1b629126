#include "libcommon/cover/cover.h"

#include "libcommon/cover/bisect.h"
#include "libcommon/cover/serving.h"
#include "libcommon/cover/shortfall.h"
#include "libcommon/methods/ties.h"

#include <float.h>

/* The radius that the objective does not allow a customer to be beyond. */
static double widest_radius(const Problem *problem) {
    return fmin(problem_within_limit(problem), DBL_MAX);
}

/* The best sites, made up to p or to one. The caller releases the nodes. */
static NodeList complete_sites(CoverState *state) {
    const Problem *problem = state->problem;
    const uint32_t wanted = MAX(MAX(problem->p, state->best.count), 1);
    if (state->best.count == wanted) return (NodeList){duplicate(state->best.nodes, wanted, sizeof(Node)), wanted};
    Coverage coverage = coverage_open(state, state->best);
    if (!run_must_stop(state->run)) coverage_spread(state, &coverage, 0, wanted);
    for (uint32_t i = 0; coverage.sites->count < wanted; i++)
        node_set_add(coverage.sites, problem->restricted ? problem->candidates.nodes[i] : i);
    const NodeList sites = {duplicate(coverage.sites->nodes, wanted, sizeof(Node)), wanted};
    coverage_close(&coverage);
    return sites;
}

/* Notes in the run why the search ended early, if it did. This comes last, since it stops all other work. */
static void note_stop(const CoverState *state) {
    if (state->effort.called_off) run_stop(state->run, state->effort.out_of_memory ? STOP_MEMORY : STOP_TIME);
}

/* For a worst trip above `within`, which may be INFINITY. */
static void refuse_worst_trip(CoverState *state, double within, char *error) {
    const Problem *problem = state->problem;
    const double radius = fmin(inclusive_threshold(problem->space, within), DBL_MAX);
    Buffer text = {0};
    buffer_printf(
        &text, state->bound > radius ? "p = %u is too few to serve everyone" : "found no %u sites that serve everyone",
        problem->p);
    if (isfinite(within)) {
        buffer_add_text(&text, " within ");
        add_distance(&text, problem->space, within);
    }
    buffer_add_text(&text,
                    state->bound > radius ? "; one try leaves out " : ", though some may exist; one try leaves out ");
    Coverage coverage = coverage_open(state, state->best);
    add_outsiders(&text, problem, coverage.nearest, radius);
    coverage_close(&coverage);
    if (isfinite(state->cost)) {
        const bool least = state->bound >= problem_objective_limit(problem, state->cost);
        buffer_printf(&text, "; the least \"within\" that %s do is ", least ? "would" : "was found to");
        add_distance(&text, problem->space, state->cost);
    }
    refuse(error, "%s", buffer_text(&text));
    buffer_free(&text);
}

static void write_answer(CoverState *state, Answer *answer) {
    const Problem *problem = state->problem;
    const NodeList sites = complete_sites(state);
    const double radius =
        problem->objective == MINIMIZE_SITES ? problem->within : cost_of_sites(problem, state->run, sites);
    lower_total_distance(problem, state->run, radius, sites);
    answer_set_sites(answer, sites.nodes, sites.count, cost_of_sites(problem, state->run, sites));
    answer_set_bound(answer, problem, state->bound);
    answer->approach = "set covering";
    release(sites.nodes);
}

double solve_cover_from(const Problem *problem, Run *run, bool exact, double known, Answer *answer) {
    CoverState state;
    cover_state_open(&state, problem, run, exact);
    state.bound = known;
    if (is_covered(&state, state.closest, widest_radius(problem))) {
        cover_start(&state);
        cover_minimize(&state);
        if (isinf(state.cost)) {
            refuse_worst_trip(&state, INFINITY, answer->error);
        } else {
            write_answer(&state, answer);
        }
    } else {
        refuse_shortfall(problem, state.closest, "candidate", answer->error);
    }
    note_stop(&state);
    cover_state_close(&state);
    return state.bound;
}

void solve_cover(const Problem *problem, Run *run, Answer *answer) {
    solve_cover_from(problem, run, false, 0, answer);
}

void prove_cover(const Problem *problem, Run *run, Answer *answer) {
    solve_cover_from(problem, run, true, 0, answer);
}

void solve_cover_given(const Problem *problem, Run *run, Answer *answer) {
    const double cost = cost_of_sites(problem, run, problem->start);
    if (isfinite(cost)) {
        answer_set_sites(answer, problem->start.nodes, problem->start.count, cost);
        return;
    }
    Assignment *nearest = assign_customers(problem, run, problem->start, demand_nodes(problem), INFINITY);
    refuse_shortfall(problem, nearest, "given site", answer->error);
    release(nearest);
}

/* The problem with all but its customers and sites left out: the worst trip if p is given, else the fewest sites. It
 * shares the original's arrays. */
static Problem as_cover(const Problem *problem) {
    Problem cover = *problem;
    cover.objective = problem->p == FREE_P ? MINIMIZE_SITES : MINIMIZE_WORST;
    cover.cutoff = INFINITY;
    cover.utility = UTILITY_NONE;
    cover.has_site_costs = cover.has_capacities = false;
    cover.whole_costs = problem->p == FREE_P || problem->space->traits.whole_lengths;
    return cover;
}

bool find_cover(const Problem *problem, Run *run, bool exact, NodeList *sites, char *error) {
    const Problem cover = as_cover(problem);
    const double radius = widest_radius(problem);
    CoverState state;
    cover_state_open(&state, &cover, run, exact);
    bool found = is_covered(&state, state.closest, radius);
    if (!found && (problem->p == FREE_P || !is_covered(&state, state.closest, DBL_MAX))) {
        if (error) refuse_shortfall(&cover, state.closest, "candidate", error);
    } else {
        cover_start(&state);
        if (problem->p != FREE_P) {
            cover_decide(&state, radius);
            /* The error gives the least `within`, and the search for that may yet find a cover. */
            if (error && state.cost > radius) cover_minimize(&state);
            found = state.cost <= radius;
            if (error && !found) refuse_worst_trip(&state, problem->within, error);
        }
    }
    if (found) *sites = complete_sites(&state);
    note_stop(&state);
    cover_state_close(&state);
    return found;
}
