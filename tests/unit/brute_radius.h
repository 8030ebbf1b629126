/* The best centre by a scan of every edge, which knows only the definition and the sample's matrix. */
#ifndef GM_TESTS_BRUTE_RADIUS_H
#define GM_TESTS_BRUTE_RADIUS_H

#include "tests/unit/brute.h"

enum { MOST_RADIUS_CUSTOMERS = 48 };

typedef struct {
    Node from, to;
    double offset;
} Position;

typedef struct {
    Sample sample;
    Problem problem;
    double noise; /* how far rounding in distances may move a cost */
} RadiusCase;

double node_distance(const RadiusCase *test, Node a, Node b);
double edge_length(const RadiusCase *test, Node a, Node b);
double distance_to(const RadiusCase *test, Position x, Node node);
void measure_customers(const RadiusCase *test, Position x, double *distances);
double cost_from(const Problem *problem, const double *distances, double r);
double best_node_cost(const RadiusCase *test);
double scan_edges(const RadiusCase *test);
bool centres_agree(const RadiusCase *test, double a, double b);
Position position_of(const Answer *answer);
/* All that an answer says must be true, whether or not it is the best. */
void check_centre(const RadiusCase *test, const Answer *answer, double optimum);

#endif
