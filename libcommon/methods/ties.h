/* Many sets of sites have the same worst trip, count or covered weight, and most of them are poor plans. */
#ifndef GM_METHODS_TIES_H
#define GM_METHODS_TIES_H

#include "libcommon/model/answer.h"

/* Swaps sites to lower the total distance of the customers who are within the radius, and keeps them all within it.
 * Then calls settle_tie_exactly(). */
void lower_total_distance(const Problem *problem, Run *run, double radius, NodeList sites);

/* With few candidates, takes as many sites that have the most weight within the radius, and of those the least total
 * distance for that weight. Some of the sites are not fixed. */
void settle_tie_exactly(const Problem *problem, Run *run, double radius, NodeList sites);

/* Lowers the total distance of an answer for maximal covering, whose cost can only fall. Leaves any other answer as it
 * is. */
void break_coverage_ties(const Problem *problem, Run *run, Answer *answer);

#endif
