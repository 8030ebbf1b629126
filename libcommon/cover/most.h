/* Maximal covering where a site reaches many customers: good sites and a bound, in rounds. What one p has learned
 * serves the next. The rounds do not depend on the work allowed, so more of it never gives a worse cost or bound. */
#ifndef GM_COVER_MOST_H
#define GM_COVER_MOST_H

#include "libcommon/cover/covering.h"
#include "libcommon/model/answer.h"

typedef struct MostCovered MostCovered;

/* For the least total under the utility cover:R, with no `within`, opening costs or capacities. The problem's p is only
 * a guess, and may be FREE_P. It must outlive the result, as must the effort. */
MostCovered *most_open(const Problem *problem, Effort *effort);
void most_close(MostCovered *most);

/* About how many pairs of a customer and a candidate are within reach, among at most so many of the candidates. */
double most_pairs(const MostCovered *most, uint32_t sites);

typedef struct {
    uint32_t p;    /* the fixed sites included */
    double work;   /* no round is begun after so many ticks, or once the effort is spent */
    double gap;    /* as in Limits */
    double enough; /* if not negative, the only question is whether some sites cost this or less */
} MostGoal;

/* Improves the answer, which is fresh or has p sites. It always leaves sites and a bound there. */
void most_solve(MostCovered *most, MostGoal goal, Answer *answer);

/* The answer's sites, and the candidates that may be in cheaper ones. The caller releases the nodes. */
NodeList most_live_sites(const MostCovered *most, const Answer *answer);

#endif
