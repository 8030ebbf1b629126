#include "libcommon/proof/proof.h"

#include "libcommon/proof/regions.h"
#include "libcommon/proof/state.h"

void solve_pmedian(const Problem *problem, Run *run, Answer *answer) {
    ProofState state;
    if (!proof_state_open(&state, problem, run, answer->error)) return;
    if (!state.is_generated && suits_regions(&state.incumbent)) prove_by_regions(&state.incumbent);
    proof_state_prove(&state, state.incumbent.multipliers);
    incumbent_answer(&state.incumbent, answer);
    proof_state_close(&state);
}

void solve_relaxation(const Problem *problem, Run *run, Answer *answer) {
    ProofState state;
    if (!proof_state_open(&state, problem, run, answer->error)) return;
    Incumbent *incumbent = &state.incumbent;
    RootRelaxation root;
    const bool has_ascended = proof_state_open_root(&state, &root) && root_ascend(&root, incumbent->cost);
    const bool sound = has_ascended && root_solve_fully(&root);
    if (sound && state.instance.p) proof_state_offer(&state, &root);
    /* With generated candidates, the ascent's bound holds only for some of the sites. */
    const double bound = MAX(incumbent->bound, has_ascended || !state.is_generated ? root.relaxation.bound : 0);
    incumbent->bound = bound;
    incumbent_answer(&state.incumbent, answer);
    const bool solved = sound && root.relaxation.solved;
    const double value = solved ? root_value(&root) : bound;
    answer->bound = value >= answer->cost * (1 - COST_TOLERANCE) && answer->optimal ? answer->cost : value;
    if (solved) answer->open = root_fractions(&root);
    root_close(&root);
    proof_state_close(&state);
}
