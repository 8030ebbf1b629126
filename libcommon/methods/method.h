/* A method is a name with a solver for each kind of problem that it takes. table.h lists them. */
#ifndef GM_METHODS_METHOD_H
#define GM_METHODS_METHOD_H

#include "libcommon/model/answer.h"
#include "libcommon/model/fields.h"

/* A list of methods ends with a NULL name. */
typedef struct {
    const char *name;
    FieldSet fields; /* those that its solvers heed; it refuses a problem with any other */
    Solver *solvers[PROBLEM_KINDS];
    bool breaks_ties;  /* of sites that cover the same weight, it prefers those with shorter trips */
    bool merges_twins; /* see balls/twins.h; the classic methods take the problem as it is */
} Method;

/* On false, `error` names a field of the problem that the method has not declared. */
bool method_knows_fields(const char *name, FieldSet known, const Problem *problem, char *error);

/* Fills an answer fresh from answer_begin(), or sets its error. */
void method_solve(const Method *method, const Problem *problem, Run *run, Answer *answer);

#endif
