/* Small random problems of the least total, with any of its fields, and properties that hold every method for them to
 * brute force. */
#ifndef GM_TESTS_TOTALS_H
#define GM_TESTS_TOTALS_H

#include "tests/unit/brute.h"

enum { MOST_NODES_HERE = 13 };

typedef struct {
    Sample sample;
    Problem problem;
} CostsCase;

/* The chances that a case is a rugged table, and that it has neither opening costs nor `within`. */
typedef struct {
    double rugged, plain;
} CaseMix;
extern CaseMix case_mix;

/* How many the properties have met, so that a test can tell that it is not too easy. */
typedef struct {
    uint32_t infeasible, fractional_relaxations, fractional_stops;
} HardCases;
extern HardCases hard_cases;

CostsCase any_case(Random *random);
void case_free(CostsCase *it);
void draw_start(Random *random, Problem *problem);

void exact_is_proven_and_right(Random *random);
void every_method_is_truthful_under_any_limit(Random *random);
void relaxation_is_met_by_its_fractions(Random *random);
void tour_is_right_at_every_p_and_each_stop_is_best_under_its_lambda(Random *random);

#endif
