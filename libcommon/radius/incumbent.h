/* What every radius method shares: the incumbent (the best centre so far), the proven lower bound, and the search that
 * measures a row. */
#ifndef GM_RADIUS_INCUMBENT_H
#define GM_RADIUS_INCUMBENT_H

#include "libcommon/hierarchy/targets.h"
#include "libcommon/model/answer.h"
#include "libcommon/radius/objective.h"
#include "libcommon/search/node_set.h"
#include "libcommon/search/search.h"

typedef struct {
    Node from, to; /* the ends of the centre's edge; equal if the centre is a node */
    double offset; /* the distance along the edge from `from` */
    RadiusScore score;
} Centre;

#define NO_CENTRE ((Centre){.score.cost = INFINITY})

static inline Centre centre_at(Node node, RadiusScore score) {
    return (Centre){node, node, 0, score};
}

typedef struct {
    const Problem *problem;
    Run *run;
    Answer *answer; /* only its `error` and `approach` are set while solving */
    RadiusObjective objective;
    NodeSet *customers; /* numbered as the entries of a row */
    bool nodes_only;    /* centres inside edges are not tried */
    Centre best;
    double bound;               /* the least lower bound of all that was pruned or skipped; it only falls */
    const Hierarchy *hierarchy; /* NULL unless passes through it are to replace the searches */
    double search_work;         /* that of the first search, if a hierarchy may be built; otherwise 0 */
} RadiusIncumbent;

/* False if the problem allows a centre inside an edge but the method tries only nodes, so that it proves nothing. */
static inline bool bounds_hold_everywhere(const RadiusIncumbent *incumbent) {
    return incumbent->nodes_only == incumbent->problem->restricted;
}

RadiusIncumbent radius_begin(const Problem *problem, Run *run, Answer *answer, bool nodes_only);
void radius_end(RadiusIncumbent *incumbent);

/* Makes a first centre the incumbent. Returns the search from it, which has settled every customer in order of
 * distance, for the caller to give back with search_return(). Returns NULL if there is an error or that centre is good
 * enough. */
Search *radius_try_first(RadiusIncumbent *incumbent);

/* Replaces `best` if the challenger is cheaper by more than rounding. Nodes are tried first, and so win ties with
 * edges. */
bool keep_better(Centre *best, Centre challenger);

/* A node or edge whose lower bound reaches this is pruned. It allows for the gap that the run accepts. */
double radius_objective_limit(const RadiusIncumbent *incumbent);
/* Records the lower bound of centres that will not be scored, so that the final bound covers them. */
void radius_note_unscored(RadiusIncumbent *incumbent, double bound);
/* If the bound reaches the objective limit, records it with radius_note_unscored() and returns true. */
bool radius_prunes(RadiusIncumbent *incumbent, double bound);
void radius_report(const RadiusIncumbent *incumbent, const char *stage, double open_bound);

/* Tries, once, to build a hierarchy if that costs less than this many searches like the first. */
void radius_build_if_cheaper(RadiusIncumbent *incumbent, double searches);

/* Searches from the source until it has settled all the targets, and puts the distance to target i in
 * distances[i * stride]. */
void measure_from(Search *search, Node source, const NodeSet *targets, double *distances, size_t stride);
/* Copies the customers' distances from a search that has settled them all. */
void copy_row(const RadiusIncumbent *incumbent, const Search *search, double *row);

#endif
