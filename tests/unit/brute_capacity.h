/* A brute force over every assignment. Loads here are whole numbers of a unit that the product is not told, so it adds
 * them exactly and shares no rule with it. With whole limits some best split is one in whole units, so there it assigns
 * each unit on its own. */
#ifndef GM_TESTS_BRUTE_CAPACITY_H
#define GM_TESTS_BRUTE_CAPACITY_H

#include "tests/unit/brute.h"

enum { MOST_CAPACITY_NODES = 24, MOST_CUSTOMERS = 11, UNLIMITED = 1 << 30 };

typedef struct {
    Sample sample;
    Problem problem;
    int64_t loads[MOST_CUSTOMERS];
    int64_t capacities[MOST_CAPACITY_NODES];      /* by node */
    int64_t least[MOST_CAPACITY_NODES];           /* by node */
    double costs[MOST_CAPACITY_NODES];            /* by node */
    uint32_t owners[MOST_CUSTOMERS], piece_count; /* what is assigned: the customers, or their units */
} CapacityCase;

/* Takes the sites in turn, keeping the least cost of each set of customers with each number of sites open. With `only`,
 * just those sites open. */
double best_by_sets(const CapacityCase *drawn, const NodeList *only);
double checked_cost(const CapacityCase *drawn, const Answer *answer);
void check_capacitated(const CapacityCase *drawn, const Answer *answer, double optimum);

#endif
