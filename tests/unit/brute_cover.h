/* The worst trip and the fewest sites, by a search of every choice of sites. */
#ifndef GM_TESTS_BRUTE_COVER_H
#define GM_TESTS_BRUTE_COVER_H

#include "tests/unit/brute.h"

enum { MOST_COVER_NODES = 64 };

double nearest_trip(const Sample *sample, const Problem *problem, uint32_t listed, NodeList sites);
bool needs_service(const Problem *problem, uint32_t listed);
bool is_within(const Sample *sample, double distance, double within);
double cover_objective(const Sample *sample, const Problem *problem, NodeList sites);
bool is_candidate(const Problem *problem, Node node);
double cover_optimum(const Sample *sample, const Problem *problem);
void check_cover(const Sample *sample, const Problem *problem, const Answer *answer, double optimum);

#endif
