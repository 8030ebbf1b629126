/* What gm-solve and gm-exact share: finding the method for each record's kind of problem. */
#ifndef GM_TOOLS_SOLVER_H
#define GM_TOOLS_SOLVER_H

#include "tools/common/filter.h"

/* A method's name may stand in several tables. The first entry of `one_site` is the program's default. */
typedef struct {
    const Method *one_site; /* p = 1 with nothing fixed */
    const Method *any_p;
    const Method *radius;
} MethodTables;

/* Returns the exit code. */
int run_solver(const Options *options, const MethodTables *tables);

#endif
