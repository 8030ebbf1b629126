#include "libcommon/proof/state.h"

#include "libcommon/heuristics/steps.h"
#include "libcommon/proof/prove.h"
#include "libcommon/proof/regions.h"
#include "libcommon/proof/zones.h"

/* The heuristic's effort, where 1 is that of the method `lagrange`. It is small, since the proof improves both the
 * choice and the multipliers. */
static const double FIRST_EFFORT = 0.1;
/* With opening costs the bound converges later, and on large balls the heuristic's steps, which pass over an active set
 * of sites, are far cheaper than the proof's. */
static const double EFFORT_WITH_COSTS = 1;

static void find_incumbent(ProofState *state, const Incumbent *earlier) {
    Run *const run = state->instance.run;
    const double effort = state->instance.problem->has_site_costs ? EFFORT_WITH_COSTS : FIRST_EFFORT;
    state->is_generated =
        solve_with_bound(&state->incumbent, &state->balls, &state->instance,
                         (HeuristicSettings){.effort = effort, .is_for_proof = true, .earlier = earlier});
    /* A proof that the time limit cuts short must not leave a worse choice than the heuristic would have found. */
    Incumbent *const incumbent = &state->incumbent;
    if (!state->is_generated && !suits_regions(incumbent) && isfinite(run->limits.time_limit) &&
        !is_nearly_proven(incumbent) && !run_must_stop(run))
        incumbent_raise_bound(incumbent, "bounding", improve_incumbent(incumbent, &state->balls, effort, true));
}

bool proof_state_open(ProofState *state, const Problem *problem, Run *run, char *error) {
    if (!instance_open(&state->instance, problem, run, true, error)) return false;
    find_incumbent(state, NULL);
    return true;
}

/* Balls grow as p falls, so each time that p has halved, generation may take over from them. */
bool proof_state_drop_site(ProofState *state) {
    Instance *const instance = &state->instance;
    assert(instance->p > MAX(instance->serving.count, 1) && !instance->optional);
    Incumbent earlier = state->incumbent;
    incumbent_use_balls(&earlier, NULL);
    instance->start_count = --instance->p;
    instance->trips->districts--;
    copy_choice(instance, instance->start, earlier.choice);
    const bool keeps_balls = !state->is_generated && (instance->p & (instance->p - 1) || !suits_generation(instance));
    if (keeps_balls) {
        incumbent_open(&state->incumbent, instance, &state->balls, instance->start);
    } else {
        balls_close(&state->balls);
        find_incumbent(state, state->is_generated ? &earlier : NULL);
    }
    incumbent_close(&earlier);
    return keeps_balls;
}

void proof_state_close(ProofState *state) {
    incumbent_close(&state->incumbent);
    balls_close(&state->balls);
    instance_close(&state->instance);
}

bool proof_state_open_root(ProofState *state, RootRelaxation *root) {
    return state->is_generated
               ? root_open_priced(root, &state->incumbent)
               : root_open(root, &state->instance, &state->balls, state->incumbent.multipliers, INFINITY);
}

void proof_state_offer(ProofState *state, RootRelaxation *root) {
    if (state->is_generated) incumbent_use_balls(&state->incumbent, root->balls);
    relaxation_offer(&root->relaxation, &root->core, &state->incumbent);
    if (state->is_generated) incumbent_use_balls(&state->incumbent, &state->balls);
}

void proof_state_improve(ProofState *state, const double *multipliers) {
    assert(!state->is_generated);
    const uint32_t p = state->instance.p;
    Incumbent *incumbent = &state->incumbent;
    incumbent_offer(incumbent, incumbent->choice, p);
    memcpy(incumbent->multipliers, multipliers, state->instance.customer_count * sizeof *multipliers);
    const double cost_before = incumbent->cost;
    improve_incumbent(incumbent, &state->balls, FIRST_EFFORT, false);
    if (incumbent->cost < cost_before) incumbent_offer(incumbent, incumbent->choice, p);
}

void proof_state_prove(ProofState *state, const double *multipliers) {
    if (state->is_generated && suits_zones(&state->incumbent)) {
        prove_by_zones(&state->incumbent, multipliers);
    } else {
        prove_incumbent(&state->incumbent, multipliers, INFINITY);
    }
}
