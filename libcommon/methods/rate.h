/* No method knows of a rate: it solves the problem in which the site costs are divided by the rate, and the costs in
 * its answer are multiplied by it. */
#ifndef GM_METHODS_RATE_H
#define GM_METHODS_RATE_H

#include "libcommon/model/answer.h"

/* For a problem with a rate. The caller frees the result. */
Problem without_rate(const Problem *problem);
/* Turns an answer to that into one to the problem, which need not have a rate. It also refuses an answer whose cost is
 * no true one, because a shape has overflowed. */
void price_answer(const Problem *problem, Answer *answer);

#endif
