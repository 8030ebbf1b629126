#include "libcommon/cover/cover.h"

#include "libcommon/cover/bisect.h"
#include "libcommon/cover/shortfall.h"
#include "libcommon/model/fields.h"

#include <float.h>

/* Searches keep this many cores busy, and so do that much more work in a second. */
static const double CORES = 2;
/* Without a time limit, a fast method plans for some nominal seconds, and more for each node, up to a ceiling. */
static const double LEAST_SECONDS = 3, SECONDS_A_NODE = 1e-4, MOST_SECONDS = 30;
/* However tight the limits, the search for p sites that serve everyone gets this much, which settles small problems. */
static const double GRACE_SECONDS = 0.1;
enum { GRACE_BYTES = 1 << 20 };

double planned_cover_work(const Problem *problem, const Run *run) {
    return CORES *
           run_ticks(run, fmin(LEAST_SECONDS + SECONDS_A_NODE * problem->space->traits.node_count, MOST_SECONDS));
}

/* The radius that the objective does not allow a customer to be beyond. */
static double widest_radius(const Problem *problem) {
    return fmin(problem_within_limit(problem), DBL_MAX);
}

/* The best sites, made up to p or to one. The caller releases the nodes. */
static NodeList complete_sites(CoverState *state) {
    const Problem *problem = state->problem;
    const uint32_t wanted = MAX(MAX(problem->p, state->best.count), 1);
    if (state->best.count == wanted) return node_list_clone(state->best);
    Coverage coverage = coverage_open(state, state->best);
    if (!run_must_stop(state->run)) coverage_spread(state, &coverage, 0, wanted, false);
    make_up_sites(problem, coverage.sites, wanted);
    const NodeList sites = node_list_clone(coverage_sites(&coverage));
    coverage_close(&coverage);
    return sites;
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
    answer_set_sites(answer, sites.nodes, sites.count, cost_of_sites(problem, state->run, sites));
    answer_set_bound(answer, problem, state->bound);
    answer->approach = "set covering";
    release(sites.nodes);
}

double solve_cover_from(const Problem *problem, Run *run, double work, double known, Answer *answer) {
    CoverState state;
    cover_state_open(&state, problem, run, work);
    state.bound = known;
    if (covers_enough(problem, state.closest, widest_radius(problem))) {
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
    cover_state_close(&state);
    return state.bound;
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
    Problem cover = problem_view(problem, fields_of_kind(FEWEST_SITES));
    cover.objective = problem->p == FREE_P ? MINIMIZE_SITES : MINIMIZE_WORST;
    cover.whole_costs = problem->p == FREE_P || problem->space->traits.whole_lengths;
    return cover;
}

/* For a search that has not found sites with everyone within the radius. */
static void refuse_cover(CoverState *state, double radius, char *error) {
    const Problem *problem = state->problem;
    if (isfinite(problem->within)) {
        refuse_worst_trip(state, problem->within, error);
        return;
    }
    Buffer lead = {0};
    if (state->bound > radius)
        buffer_printf(&lead, "p = %u is too few to serve everyone; one try leaves out", problem->p);
    if (!lead.size) buffer_add_text(&lead, "found no sites that serve everyone, though some may exist; left out:");
    refuse_unserved(problem, state->best, buffer_text(&lead), error);
    buffer_free(&lead);
}

static bool seek_cover(CoverState *state, double radius, char *error) {
    const Problem *problem = state->problem;
    if (!covers_enough(problem, state->closest, problem->p == FREE_P ? radius : DBL_MAX))
        return error &&
               (isinf(problem->within) ? refuse_unserved(problem, state->allowed, "no candidate can serve", error)
                                       : refuse_shortfall(problem, state->closest, "candidate", error));
    cover_start(state);
    if (problem->p == FREE_P) return true;
    cover_decide(state, radius);
    /* The error gives the least `within`, and the search for that may yet find a cover. */
    if (error && state->cost > radius && isfinite(problem->within)) cover_minimize(state);
    if (error && state->cost > radius) refuse_cover(state, radius, error);
    return state->cost <= radius;
}

bool find_cover(const Problem *problem, Run *run, bool exact, NodeList *sites, char *error) {
    const Problem cover = as_cover(problem);
    Run grace;
    run_begin_grace(&grace, run, problem->p == FREE_P ? 0 : GRACE_SECONDS, GRACE_BYTES);
    CoverState state;
    cover_state_open(&state, &cover, &grace, exact ? INFINITY : planned_cover_work(problem, &grace));
    const bool found = seek_cover(&state, widest_radius(problem), error);
    const uint32_t fixed = problem->fixed.count;
    if (found) *sites = node_list_clone((NodeList){state.best.nodes + fixed, state.best.count - fixed});
    cover_state_close(&state);
    run_end(&grace);
    run_stop(run, grace.stop);
    return found;
}
