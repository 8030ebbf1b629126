/* Choosing sites so that every customer has a path to one, no longer than `within`. This matters only without a cutoff
 * or a utility, since those give an unserved customer a finite cost. */
#ifndef GM_COVER_SERVING_H
#define GM_COVER_SERVING_H

#include "libcommon/model/answer.h"
#include "libcommon/model/score.h"

/* Every node that may be open: the fixed sites and the candidates. The caller releases the nodes. */
NodeList allowed_sites(const Problem *problem);

/* Looks for at most p sites, counting the fixed ones, that serve everyone. False where it is proven that there are
 * none, and `error` says so. Otherwise the caller releases `serving`, which leaves out the fixed sites. It is empty
 * where any site will do, and is the nearest miss if the search gave up, which it never does where p is free. */
bool find_serving_sites(const Problem *problem, Run *run, NodeList *serving, char *error);
/* The same, but it leaves customers out where the run must stop before it is done. */
bool try_serving_sites(const Problem *problem, Run *run, NodeList *serving);

/* The fixed sites, the serving ones, and then as many of the distinct `others` as make p, or all if p is free. The
 * caller releases the nodes. */
NodeList sites_including(const Problem *problem, NodeList serving, NodeList others);

/* Answers with p sites, the fixed ones among them, at their true cost. Where they leave someone without a path, the
 * serving sites replace some of them; if that fails too, the error says that no serving sites were found. */
void answer_serving(const Problem *problem, Run *run, NodeList sites, NodeList serving, Answer *answer);

/* Appends the names of the first few customers whose `nearest` site is beyond the radius. */
void add_outsiders(Buffer *text, const Problem *problem, const Assignment *nearest, double radius);
/* Writes an error that opens with `lead`, names the customers who have no path to the sites, and suggests a cutoff.
 * Returns false. */
bool refuse_unserved(const Problem *problem, NodeList sites, const char *lead, char *error);
/* The same, once it is proven that no p sites serve everyone. `sites` are one try. */
void refuse_too_few(const Problem *problem, NodeList sites, char *error);

#endif
