/* What a solver returns. */
#ifndef GM_MODEL_ANSWER_H
#define GM_MODEL_ANSWER_H

#include "libcommon/base/run.h"
#include "libcommon/model/problem.h"

/* What might get round an error. Methods know no flags, so each program puts this into its own words. */
typedef enum { REMEDY_NONE, REMEDY_DEFAULT_METHOD, REMEDY_MORE_MEMORY, REMEDY_WHOLE_STOPS, REMEDY_SPLIT } Remedy;

typedef struct {
    NodeList sites; /* p sites; for a centre inside an edge, its two ends. None in a tour's fractional stop */
    double cost;    /* the true objective of the sites */
    double bound;   /* proven; NAN where the method has none */
    bool optimal;

    Parts assignment;  /* empty where each customer goes to its nearest site */
    uint32_t unserved; /* with an assignment: as in AssignmentScore */

    double offset; /* radius problems with two sites: the centre's distance from the first */
    double r;      /* radius problems: the radius chosen */

    Customers open;      /* a relaxation's sites, with their fractional values as weights */
    double fractional_p; /* a tour's fractional stop; otherwise NAN */
    double lambda;       /* on a tour, the dual of the site count; otherwise NAN */
    bool filled;         /* on a tour, a p whose optimum the linear relaxation does not reach */

    const char *approach;     /* which way the method went, for -v; may be NULL */
    char error[MESSAGE_SIZE]; /* not empty where there is no answer */
    Remedy remedy;
} Answer;

/* Fills an answer fresh from answer_begin(), or sets its error with refuse(). Prints nothing. */
typedef void Solver(const Problem *problem, Run *run, Answer *answer);

/* The one test of a gap. A lower bound from here up proves that sites of this cost are optimal, or within the relative
 * `gap` of it, and so nothing that costs this much or more is wanted. */
double gap_limit(const Problem *problem, double cost, double gap);

void answer_begin(Answer *answer);
void answer_free(Answer *answer);
/* Copies the sites. */
void answer_set_sites(Answer *answer, const Node *sites, uint32_t count, double cost);
/* Sets `bound` and `optimal` from a lower bound that is safe against rounding. Set the cost first. */
void answer_set_bound(Answer *answer, const Problem *problem, double bound);

#endif
