/* Twins are nodes that no trip can tell apart: points with the same coordinates, or a network's dead ends of the same
 * length from one node. Rows that were geocoded by postcode give thousands. */
#ifndef GM_BALLS_TWINS_H
#define GM_BALLS_TWINS_H

#include "libcommon/model/problem.h"

/* Where it pays, fills `merged` with the same problem in which twin customers are one, and so are twin candidates as
 * far as p allows; the caller frees it. Its answers are the original's, at the same cost. False otherwise, and where
 * each customer or site counts apart, as under capacities. */
bool merge_twins(const Problem *problem, Problem *merged);

#endif
