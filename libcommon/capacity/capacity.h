/* Sites with capacities. Each solver here starts by solving the problem without them, with the solvers it is given. */
#ifndef GM_CAPACITY_CAPACITY_H
#define GM_CAPACITY_CAPACITY_H

#include "libcommon/model/answer.h"

/* Works for a time that suits the problem's size, or until the run's time limit if it has one. */
void solve_capacitated(const Problem *problem, Run *run, Answer *answer, Solver *fast);
/* Works until it has a proof. */
void prove_capacitated(const Problem *problem, Run *run, Answer *answer, Solver *fast, Solver *exact);
/* Checks and scores the record's own assignment, or finds one for its sites. */
void allocate_to_given(const Problem *problem, Run *run, Answer *answer, Solver *fast);

/* No more sites than this are of use, or can be given their least loads. */
uint32_t most_useful_with_limits(const Problem *problem);

#endif
