/* The radius methods: which approach each takes, and the cases that need none. */
#include "libcommon/radius/radius.h"

#include "libcommon/base/tuning.h"
#include "libcommon/median/median.h"
#include "libcommon/model/fields.h"
#include "libcommon/radius/approaches.h"
#include "libcommon/search/growth.h"

#include <assert.h>

/* The nodes in each ball when simultaneous searches start. Fewer waste less on an easy query, but add rounds. */
enum { SMALLEST_BALL = 64 };
/* Simultaneous searches give up beyond this many nodes in all the balls, which limits their memory. */
enum { MOST_VISITS = 1 << 23 };

/* Scores a first centre. Returns false if nothing is left to do, because of an error or because it is good enough. */
static bool try_first_only(RadiusIncumbent *incumbent) {
    Search *search = radius_try_first(incumbent);
    if (search) search_return(search);
    return search;
}

static void centre_as_median(RadiusIncumbent *incumbent) {
    incumbent->answer->approach = "the plain median";
    incumbent->nodes_only = incumbent->problem->restricted; /* no point of an edge beats both of its ends */
    if (incumbent->problem->space->traits.components > 1 && !try_first_only(incumbent)) return;
    const Problem plain = problem_view(incumbent->problem, fields_of_kind(ONE_SITE));
    const double beta = incumbent->problem->beta;
    Answer median;
    answer_begin(&median);
    solve_median(&plain, incumbent->run, &median);
    keep_better(&incumbent->best, centre_at(median.sites.nodes[0], (RadiusScore){0, beta * median.cost}));
    if (!median.optimal) radius_note_unscored(incumbent, beta * median.bound);
    answer_free(&median);
}

/* Returns false if the network is no small world, or once the balls have cost an eighth of a whole search from each
 * customer. */
static bool centre_in_small_world(RadiusIncumbent *incumbent) {
    const Space *space = incumbent->problem->space;
    const uint32_t count = incumbent->objective.count;
    if (count > tuning.radius_balls || count > space->traits.node_count / SMALLEST_BALL) return false;
    if (!is_small_world(space, incumbent->customers->nodes[0], FORWARD)) return false;
    incumbent->answer->approach = "simultaneous searches";
    return centre_within_balls(incumbent, SMALLEST_BALL,
                               MIN((size_t)count * space->traits.node_count / 8, MOST_VISITS));
}

static void centre_by_fastest_approach(RadiusIncumbent *incumbent) {
    const RadiusObjective *objective = &incumbent->objective;
    if (radius_is_free(objective) ? objective->total_weight <= objective->alpha : objective->radius == 0) {
        centre_as_median(incumbent);
    } else if (is_tree(&incumbent->problem->space->traits)) {
        centre_on_tree(incumbent);
    } else if (!centre_in_small_world(incumbent)) {
        centre_by_landmarks(incumbent);
    }
}

static void fill_answer(const RadiusIncumbent *incumbent, Answer *answer) {
    assert(incumbent->best.offset >= 0);
    assert(!incumbent->nodes_only || incumbent->best.from == incumbent->best.to);
    const Centre *best = &incumbent->best;
    answer_set_sites(answer, (Node[]){best->from, best->to}, best->from == best->to ? 1 : 2, best->score.cost);
    answer->offset = best->offset;
    answer->r = best->score.r;
    if (bounds_hold_everywhere(incumbent) || best->score.cost <= least_cost(&incumbent->objective))
        answer_set_bound(answer, incumbent->problem, incumbent->bound);
}

static void solve(const Problem *problem, Run *run, Answer *answer, RadiusApproach *approach, bool nodes_only) {
    RadiusIncumbent incumbent = radius_begin(problem, run, answer, nodes_only);
    if (steepest_slope(&incumbent.objective) > 0) {
        approach(&incumbent);
    } else {
        answer->approach = "any centre, as all cost the same";
        try_first_only(&incumbent);
    }
    if (!answer->error[0]) fill_answer(&incumbent, answer);
    radius_end(&incumbent);
}

void solve_radius_at_node(const Problem *problem, Run *run, Answer *answer) {
    solve(problem, run, answer, centre_by_fastest_approach, true);
}

void solve_radius(const Problem *problem, Run *run, Answer *answer) {
    solve(problem, run, answer, centre_by_fastest_approach, false);
}

void solve_radius_by_enumeration(const Problem *problem, Run *run, Answer *answer) {
    solve(problem, run, answer, centre_by_enumeration, false);
}

void solve_radius_on_tree(const Problem *problem, Run *run, Answer *answer) {
    const Traits *traits = &problem->space->traits;
    if (is_tree(traits)) {
        solve(problem, run, answer, centre_on_tree, false);
        return;
    }
    answer->remedy = REMEDY_DEFAULT_METHOD;
    if (traits->components > 1) {
        refuse(answer->error, "tree needs a tree, and this graph has %u components", traits->components);
    } else {
        refuse(answer->error, "tree needs a tree, and this graph has a cycle");
    }
}
