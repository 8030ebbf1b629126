/* Marsten's tour ("An algorithm for finding almost all of the medians of a network"). The relaxation's value is a
 * convex, piecewise linear function of p. Charging lambda for each site picks the point where its slope is -lambda, so
 * as lambda rises the optimum moves from corner to corner: those are the stops. We follow the same curve by lowering
 * p, each program starting from the basis of the last, and read lambda off as the price of the count. Two tangents
 * meet at a corner or show where to look next (Eisner and Severance), which finds the stops between two whole p. */
#include "libcommon/proof/tour.h"

#include "libcommon/base/tuning.h"
#include "libcommon/proof/state.h"

#include <assert.h>

/* The slope on the upper side of a whole p is read this far above it: nearer than the next corner is likely to be, and
 * well beyond the tolerance for fractions. */
static const double NUDGE = 0x1p-10;
/* Two values of p that are nearer than this count as one. */
static const double LEAST_STRIDE = 1e-7;
/* A corner's p is rounded to a ratio of whole numbers only if the denominator is at most this. */
enum { MOST_DENOMINATOR = 200 };

/* Beside huge costs, rounding keeps the relaxation's bound below its value. Beyond this part of the value, its duals
 * say nothing, and no lambda is reported. */
static const double BLURRED = 1e-6;

/* A point of the curve, with a tangent. */
typedef struct {
    double p;          /* the fixed sites left out */
    double value;      /* of the relaxation */
    double count_dual; /* the dual of the site count: minus the tangent's slope */
    double reported;   /* the value as it is reported */
    bool is_blurred;
    Customers open; /* only where fractional stops are wanted */
} Tangent;

struct MedianTour {
    const TourRequest *request;
    Problem problem;
    Run *run;
    ProofState state;
    RootRelaxation root;
    bool opened;      /* `state` and `root` are open */
    Tangent previous; /* at the last whole p */
    double lambda;    /* the last reported */
    /* The last point that the search for fractional stops passed, and the slope by which it came there. */
    Tangent last;
    double last_slope;
    bool has_last;
    bool last_is_whole; /* it has been reported already, as the answer for a whole p */
};

static void tangent_free(Tangent *point) {
    RELEASE(point->open.nodes, point->open.weights);
    point->open = (Customers){0};
}

/* Solves the relaxation at `p`, and writes its point of the curve. False where it could not be solved. */
static bool solve_at(MedianTour *tour, double p, bool with_fractions, Tangent *point) {
    const Relaxation *relaxation = &tour->root.relaxation;
    root_set_p(&tour->root, p);
    if (!root_solve_fully(&tour->root) || !relaxation->solved) return false;
    *point = (Tangent){p, relaxation_cost(relaxation, &tour->root.core), relaxation->count_dual,
                       .reported = root_value(&tour->root)};
    point->is_blurred = point->value - MAX(relaxation->bound, 0) > BLURRED * point->value;
    if (with_fractions) point->open = root_fractions(&tour->root);
    return true;
}

/* Whether the other point lies on this tangent, up to rounding. */
static bool tangent_meets(const Tangent *tangent, const Tangent *other) {
    const double above = other->value - (tangent->value - tangent->count_dual * (other->p - tangent->p));
    return above <= COST_TOLERANCE * (MAX(tangent->value, other->value) + fabs(tangent->count_dual) * tangent->p);
}

/* The curve is convex, so only rounding can make a slope less than the last. */
static double next_lambda(MedianTour *tour, double slope) {
    tour->lambda = MAX(tour->lambda, without_noise(slope));
    return tour->lambda;
}

/* Moves along a straight piece of the curve to `point`, and takes over its arrays. The point left behind is reported as
 * a stop if the slope changed there. */
static void advance_to(MedianTour *tour, Tangent *point, double slope) {
    if (!tour->last_is_whole && slope - tour->last_slope > 10 * COST_TOLERANCE * fabs(slope)) {
        Answer stop;
        answer_begin(&stop);
        stop.fractional_p = without_noise(tour->last.p + tour->problem.fixed.count);
        stop.cost = tour->last.reported;
        stop.lambda = next_lambda(tour, tour->last_slope);
        stop.open = tour->last.open;
        tour->request->report(tour->request->context, &tour->problem, &stop);
    }
    tangent_free(&tour->last);
    tour->last = *point;
    point->open = (Customers){0};
    tour->last_slope = slope;
    tour->last_is_whole = false;
}

/* A corner's p is a fraction with a small denominator, which rounding has blurred. */
static double nearest_simple_ratio(double p) {
    for (int denominator = 1; denominator <= MOST_DENOMINATOR; denominator++)
        if (fabs(round(p * denominator) / denominator - p) < LEAST_STRIDE) return round(p * denominator) / denominator;
    return p;
}

/* Follows the curve from the last point down to `goal`. False where it could not. */
static bool follow_curve(MedianTour *tour, Tangent *goal) {
    const Tangent *from = &tour->last;
    assert(goal->p < from->p);
    if (tangent_meets(from, goal) || tangent_meets(goal, from)) {
        advance_to(tour, goal, tangent_meets(from, goal) ? from->count_dual : goal->count_dual);
        return true;
    }
    const double chord = (goal->value - from->value) / (from->p - goal->p);
    const double p = nearest_simple_ratio(goal->p + (from->p - goal->p) * (chord - from->count_dual) /
                                                        (goal->count_dual - from->count_dual));
    if (!(p > goal->p + LEAST_STRIDE && p < from->p - LEAST_STRIDE)) {
        advance_to(tour, goal, chord);
        return true;
    }
    Tangent between = {0};
    const bool followed = solve_at(tour, p, true, &between) && follow_curve(tour, &between) && follow_curve(tour, goal);
    tangent_free(&between);
    return followed;
}

/* Takes the root back to `p`, where `kept` was cloned from its relaxation. If sites have joined since, only the
 * multipliers and the bound are restored. */
static void restore_root(MedianTour *tour, double p, Relaxation kept) {
    Relaxation *const relaxation = &tour->root.relaxation;
    relaxation_close(relaxation);
    if (kept.site_count == tour->root.core.site_count) {
        *relaxation = kept;
    } else {
        if (tour->root.core.first) relaxation_open(relaxation, &tour->root.core, kept.multipliers);
        relaxation->bound = kept.bound;
        relaxation_close(&kept);
    }
    root_set_p(&tour->root, p);
}

/* The slope on the upper side of the point at which the root stands. Mostly that is the point's own tangent. */
static double least_lambda(MedianTour *tour, const Tangent *point) {
    if (tour->previous.p > point->p && tangent_meets(point, &tour->previous)) return point->count_dual;
    Relaxation kept;
    relaxation_clone(&kept, &tour->root.relaxation);
    Tangent above = {0};
    const bool found =
        solve_at(tour, point->p + NUDGE, false, &above) && !above.is_blurred && tangent_meets(&above, point);
    restore_root(tour, point->p, kept);
    return found ? above.count_dual : point->count_dual;
}

/* Reports the fractional stops down to `point`, and leaves the root's relaxation as it was. */
static bool report_fractional_stops(MedianTour *tour, Tangent *point, double lambda) {
    if (!tour->has_last) {
        tour->has_last = tour->last_is_whole = true;
        advance_to(tour, point, lambda);
        return true;
    }
    Relaxation kept;
    relaxation_clone(&kept, &tour->root.relaxation);
    const bool followed = follow_curve(tour, point);
    restore_root(tour, point->p, kept);
    return followed;
}

static void close_instance(MedianTour *tour) {
    if (!tour->opened) return;
    root_close(&tour->root);
    proof_state_close(&tour->state);
    tour->opened = false;
}

/* Sets the tour to this p. False on an error, or at the end of the tour. */
static bool move_to(MedianTour *tour, uint32_t p, bool may_end, char *error) {
    ProofState *state = &tour->state;
    tour->problem.p = p;
    if (tour->opened && state->instance.p > MAX(state->instance.serving.count, 1)) {
        if (proof_state_drop_site(state)) return true;
        root_close(&tour->root);
        proof_state_open_root(state, &tour->root);
        return true;
    }
    close_instance(tour);
    const bool ends_quietly = may_end && isfinite(tour->problem.within);
    tour->opened = proof_state_open(state, &tour->problem, tour->run, ends_quietly ? NULL : error);
    if (!tour->opened && ends_quietly && tour->run->stop != STOP_DONE)
        refuse(error, "found no %u sites that serve everyone, though some may exist", p);
    if (tour->opened) proof_state_open_root(state, &tour->root);
    return tour->opened;
}

/* Solves the relaxation at the instance's p, and finds a lambda under which that p is best: the least one, unless
 * finding that would take far longer than all the rest. */
static bool relax(MedianTour *tour, Tangent *point, double *lambda) {
    ProofState *state = &tour->state;
    const Instance *instance = &state->instance;
    if (run_must_stop(tour->run) || tour->run->stop != STOP_DONE) return false;
    const bool crowded = instance->p && instance->customer_count >= tuning.tour_ascent_customers * instance->p;
    if (crowded && !state->is_generated) {
        proof_state_improve(state, tour->root.relaxation.multipliers);
        root_close(&tour->root);
        if (!root_open(&tour->root, &state->instance, &state->balls, state->incumbent.multipliers, INFINITY))
            return false;
    }
    if (crowded && !root_ascend(&tour->root, state->incumbent.cost)) return false;
    if (!solve_at(tour, instance->p, tour->request->fractional, point)) return false;
    const bool least = !crowded || instance->customer_count <= tuning.tour_few_customers || tour->request->fractional;
    *lambda = least ? least_lambda(tour, point) : point->count_dual;
    tour->previous = (Tangent){.p = point->p, .value = point->value};
    return tour->run->stop == STOP_DONE;
}

static void answer_p(MedianTour *tour, Answer *answer) {
    Incumbent *incumbent = &tour->state.incumbent;
    const Relaxation *relaxation = &tour->root.relaxation;
    Tangent point = {0};
    double lambda = NAN;
    const bool relaxed = relax(tour, &point, &lambda);
    if (relaxed) {
        incumbent_raise_bound(incumbent, "touring", relaxation->bound);
        if (!incumbent_is_proven(incumbent)) proof_state_offer(&tour->state, &tour->root);
    }
    const bool stops_missing = tour->request->fractional && !(relaxed && report_fractional_stops(tour, &point, lambda));
    tangent_free(&point);
    if (relaxation->multipliers) proof_state_prove(&tour->state, relaxation->multipliers);
    incumbent_answer(&tour->state.incumbent, answer);
    answer->lambda = relaxed && !point.is_blurred ? next_lambda(tour, lambda) : NAN;
    answer->filled = !relaxed || point.value < answer->cost * (1 - COST_TOLERANCE);
    tour->last_is_whole = !answer->filled;
    if (stops_missing && tour_goes_on(&tour->problem, answer, tour->run) && tour->run->stop == STOP_DONE) {
        refuse(answer->error, "the relaxation near p = %u could not be solved", tour->problem.p);
        answer->remedy = REMEDY_WHOLE_STOPS;
    }
    /* Stops are missing, so the answer must show that the tour was cut short. */
    if (stops_missing) answer->optimal = false;
}

MedianTour *median_tour_open(const Problem *problem, Run *run, const TourRequest *request) {
    MedianTour *const tour = NEW(MedianTour, 1);
    *tour = (MedianTour){.request = request, .problem = problem_clone(problem), .run = run, .lambda = -INFINITY};
    return tour;
}

void median_tour_close(MedianTour *tour) {
    tangent_free(&tour->last);
    close_instance(tour);
    problem_free(&tour->problem);
    release(tour);
}

bool median_tour_answer(MedianTour *tour, uint32_t p, bool may_end, Answer *answer) {
    if (!move_to(tour, p, may_end, answer->error)) return answer->error[0];
    answer_p(tour, answer);
    return true;
}
