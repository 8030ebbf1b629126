/* What the approaches to the 1-median share: the incumbent (the best site so far), the proven lower bound, and the rule
 * for stopping. */
#ifndef GM_MEDIAN_INCUMBENT_H
#define GM_MEDIAN_INCUMBENT_H

#include "libcommon/base/sort.h"
#include "libcommon/hierarchy/targets.h"
#include "libcommon/model/answer.h"
#include "libcommon/search/node_set.h"
#include "libcommon/search/search.h"

typedef struct {
    const Problem *problem;
    Run *run;
    Answer *answer;
    NodeSet *customers;         /* numbered as in problem->demand */
    Node best;                  /* NO_NODE until a feasible site is found */
    double cost;                /* the true cost of `best`, or INFINITY */
    double bound;               /* no site costs less; it only rises */
    double objective_limit;     /* a site whose lower bound reaches this is pruned */
    double work, work_limit;    /* the same at any number of threads */
    const Hierarchy *hierarchy; /* NULL unless the approaches are to use one */
    Targets targets;            /* the customers in it, once median_target_customers() is called */
    double build_at;            /* the work after which a hierarchy is worth building; INFINITY for never */
    Search *trial; /* NULL, or a search from median_first_guess() that has met every customer, for lanes to resume */
} MedianIncumbent;

/* An approach returns when it has proven the incumbent optimal, when median_is_done(), or when it gives up. After
 * giving up it leaves a valid incumbent and bound for the next approach. */
typedef void MedianApproach(MedianIncumbent *incumbent);

/* These approaches never give up. */
void by_whole_searches(MedianIncumbent *incumbent);
void by_simultaneous_searches(MedianIncumbent *incumbent);
void by_whole_balls(MedianIncumbent *incumbent);    /* for the cover utility */
void by_each_candidate(MedianIncumbent *incumbent); /* for a problem with a list of candidates */
void by_tree_majority(MedianIncumbent *incumbent);  /* for a linear problem on a tree */
void by_breadth_first(MedianIncumbent *incumbent);  /* for a network whose lengths are all equal */

/* These approaches are for a linear problem (see problem_is_linear()) on a network, and may give up in the case
 * noted. */
void by_landmarks(MedianIncumbent *incumbent);   /* its bounds do not fit in memory; it also takes points */
void by_lanes(MedianIncumbent *incumbent);       /* distances overflow the fixed-point labels */
void by_local_lanes(MedianIncumbent *incumbent); /* as by_lanes(), or the customers are far apart */
void by_small_balls(MedianIncumbent *incumbent); /* the balls have grown to a fixed fraction of the network */
void by_truncation(MedianIncumbent *incumbent);  /* its one round leaves a candidate unpruned */

/* For an incumbent with a hierarchy. It gives up only on a linear problem: one with too many customers for memory. */
void by_hierarchy(MedianIncumbent *incumbent);
/* False where a small trial search shows that the query is too local for a hierarchy to pay. May set `trial`. */
bool hierarchy_beats_searches(MedianIncumbent *incumbent);

/* The heuristics of truncated.c, for a network. They prove their site only where truncation_is_exact(). */
void by_sa(MedianIncumbent *incumbent);
void by_nna(MedianIncumbent *incumbent);
void by_spa(MedianIncumbent *incumbent);
bool truncation_is_exact(const Problem *problem);

MedianIncumbent median_begin(const Problem *problem, Run *run, Answer *answer);
/* Writes the incumbent to the answer, with the lower bound if `proves`, and frees what median_begin() took. */
void median_end(MedianIncumbent *incumbent, bool proves);

/* Whether to stop: the incumbent is optimal or within the gap, there is an error, or time or work has run out. */
bool median_is_done(MedianIncumbent *incumbent);
/* Makes the site the incumbent if it is cheaper. `cost` must be its true cost. */
void median_offer(MedianIncumbent *incumbent, Node site, double cost);
/* Raises the lower bound. `bound` must hold for every site that is not known to cost at least as much as the
 * incumbent. */
void median_raise_bound(MedianIncumbent *incumbent, double bound);
/* What to subtract from a bound, to be safe against rounding, if it is a difference of numbers up to `magnitude`. */
double median_rounding_margin(const MedianIncumbent *incumbent, double magnitude);
/* A node to start from: the heaviest customer, or the middle one in the list if none is heavier. */
Node median_first_guess(const MedianIncumbent *incumbent);
/* Tries, once, to build a hierarchy if the work has reached `build_at`. */
void median_build_if_due(MedianIncumbent *incumbent);

/* The true cost of a search's source as the site. The search must have settled every customer within the cutoff. */
double median_cost_of_source(const MedianIncumbent *incumbent, const Search *search);

typedef struct {
    double cost; /* the true cost if `exact`, and otherwise a lower bound */
    bool exact;
    double work;
} SiteScore;

/* From now on, median_score() makes a pass through the hierarchy instead of a search, and is always exact. */
void median_target_customers(MedianIncumbent *incumbent);
/* Searches from the site until it has settled every customer, or the site's cost must reach the objective limit, or
 * `most_work` nodes are settled. It changes nothing, so several threads may call it at once. */
SiteScore median_score(const MedianIncumbent *incumbent, Node site, double most_work);
/* Scores sites in order of their lower bounds, until the rest are pruned or `most_work` is done. Each entry's key is a
 * bound and its item a node; the entries are sorted in place. Returns the least bound still unpruned, or INFINITY. */
double median_score_unpruned(MedianIncumbent *incumbent, Keyed *sites, size_t count, double most_work);

/* For use once a limit has stopped the work: scores only the site with the least lower bound, and returns that
 * bound. */
double median_score_most_promising(MedianIncumbent *incumbent, const Keyed *sites, size_t count);

/* Finds a feasible site if there is no incumbent yet. If none exists, returns false with an error that names customers
 * whom no one site can serve. */
bool median_ensure_feasible(MedianIncumbent *incumbent);

#endif
