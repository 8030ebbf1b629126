/* The slow and obvious answers that the fast ones are held to. */
#ifndef GM_TESTS_BRUTE_H
#define GM_TESTS_BRUTE_H

#include "libcommon/methods/table.h"
#include "tests/unit/sample.h"

#define ROOMY ((Limits){.time_limit = INFINITY, .memory = (size_t)1 << 30, .seed = 1})

/* From a customer to a site, or back, as the problem asks. */
double brute_distance(const Sample *sample, const Problem *problem, Node customer, Node site);
/* What one unit of weight pays at a distance, before the rate. */
double brute_unit_cost(const Problem *problem, double distance);
double brute_site_value(const SiteValues *values, Node site);
double brute_opening_cost(const Problem *problem, Node site);
bool brute_affords(const Problem *problem, const Node *sites, uint32_t count);
/* The total distance, and the opening costs unless they go against a budget; INFINITY if they break that. */
double brute_cost(const Sample *sample, const Problem *problem, const Node *sites, uint32_t count);
/* Tries every choice of sites. INFINITY where none serves everyone. */
double brute_optimum(const Sample *sample, const Problem *problem);

/* Exactly, where costs are whole numbers within range; otherwise nearly. */
bool same_cost(const Problem *problem, double a, double b);

/* Under default limits. The caller frees the answer. */
void solve_with(Solver *solve, const Problem *problem, Answer *answer);
void solve_within(Solver *solve, const Problem *problem, const Limits *limits, Answer *answer);
Solver *method_named(ProblemKind kind, const char *name);
/* By way of method_solve(), which takes out any rate and merges twins. */
void solve_named(const char *name, const Problem *problem, const Limits *limits, Answer *answer);

/* Checks that there is an error just where there is no feasible answer; otherwise that the sites are allowed, the
 * cost is true, bound <= optimum <= cost, and `optimal` is no lie. */
void check_answer(const Sample *sample, const Problem *problem, const Answer *answer, double optimum);

#endif
