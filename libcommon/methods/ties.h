/* Many sets of sites have the same worst trip, count or covered weight, and most of them are poor plans. */
#ifndef GM_METHODS_TIES_H
#define GM_METHODS_TIES_H

#include "libcommon/model/answer.h"

/* Swaps sites to lower the total distance of the customers who are within the radius, and keeps them all within it. */
void lower_total_distance(const Problem *problem, Run *run, double radius, NodeList sites);

/* Does that to an answer for maximal covering, whose cost can only fall. Leaves any other answer as it is. */
void break_coverage_ties(const Problem *problem, Run *run, Answer *answer);

#endif
