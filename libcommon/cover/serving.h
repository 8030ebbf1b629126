/* Choosing sites so that every customer has a path to one, no longer than `within`. This matters only without a cutoff
 * or a utility, since those give an unserved customer a finite cost. */
#ifndef GM_COVER_SERVING_H
#define GM_COVER_SERVING_H

#include "libcommon/model/answer.h"
#include "libcommon/model/score.h"

/* Every node that may be open: the fixed sites and the candidates. The caller releases the nodes. */
NodeList allowed_sites(const Problem *problem);

/* Finds at most p sites, counting the fixed ones, that serve everyone. The caller releases `serving`, which leaves out
 * the fixed sites and is empty where any site will do. With `exact`, only the run's limits make it give up. On false,
 * `error` says who is left out; with a NULL `error`, no time is spent on finding that out. */
bool find_serving_sites(const Problem *problem, Run *run, bool exact, NodeList *serving, char *error);

/* The fixed sites, the serving ones, and then as many of the distinct `others` as make p, or all if p is free. The
 * caller releases the nodes. */
NodeList sites_including(const Problem *problem, NodeList serving, NodeList others);

/* Answers with p sites, the fixed ones among them, at their true cost. Where they leave someone without a path, the
 * serving sites replace some of them. */
void answer_serving(const Problem *problem, Run *run, NodeList sites, NodeList serving, Answer *answer);

#endif
