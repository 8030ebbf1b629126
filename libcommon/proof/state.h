/* What every exact method starts from: the instance, its balls, and an incumbent from the Lagrangian heuristic. */
#ifndef GM_PROOF_STATE_H
#define GM_PROOF_STATE_H

#include "libcommon/proof/root.h"

/* Its parts point at each other, so it must not be moved once it is open. */
typedef struct {
    Instance instance;
    Balls balls;
    Incumbent incumbent;
    bool is_generated; /* the balls hold only the sites that candidate generation has not ruled out */
} ProofState;

/* False, with nothing to close, where no choice was found that serves everyone; `error`, unless NULL, then says so. */
bool proof_state_open(ProofState *state, const Problem *problem, Run *run, char *error);
void proof_state_close(ProofState *state);
/* Lowers p by one, and carries over what it can. One site must be left, and room for the instance's `serving` ones, on
 * which its penalty rests. False where the balls are new, so that a root must be opened again. */
bool proof_state_drop_site(ProofState *state);
/* Opens the relaxation of the whole instance, for root_solve_fully(). Returns as root_open() does. */
bool proof_state_open_root(ProofState *state, RootRelaxation *root);
/* Offers the incumbent that relaxation, rounded. */
void proof_state_offer(ProofState *state, RootRelaxation *root);
/* Runs the heuristic again from these multipliers, after the instance's p has changed. Not for generated candidates. */
void proof_state_improve(ProofState *state, const double *multipliers);

/* As prove_incumbent() with no limit of work. */
void proof_state_prove(ProofState *state, const double *multipliers);

#endif
