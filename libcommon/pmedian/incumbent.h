/* The best choice found so far, with what is known about how good it is. */
#ifndef GM_PMEDIAN_INCUMBENT_H
#define GM_PMEDIAN_INCUMBENT_H

#include "libcommon/bound/generation.h"
#include "libcommon/pmedian/swaps.h"

typedef struct {
    const Instance *instance;
    uint32_t *choice;
    double cost; /* of the choice */
    /* The objective limit. A choice that costs this much or more is not wanted: it is no better than this one, or it is
     * better only by the gap that the run allows. A lower bound that reaches the limit ends the search. */
    double limit;
    double bound;         /* no choice costs less; safe against rounding */
    const char *approach; /* as in an Answer */
    double *multipliers;  /* by customer: where the next Lagrangian ascent starts; 0 at first */
    double *fractions;    /* by site: those of the last ascent that a heuristic made; 0 at first */
    Balls *balls;         /* those over which incumbent_offer() swaps; may be NULL if it is never called */
    Swaps swaps;          /* opened by the first incumbent_offer() */
} Incumbent;

/* Starts from a copy of the choice. Where no other choice exists, it is proven at once. */
void incumbent_open(Incumbent *incumbent, const Instance *instance, Balls *balls, const uint32_t *choice);
void incumbent_close(Incumbent *incumbent);

/* From now on, swaps are among the members of these balls, and so must every offered site be. */
void incumbent_use_balls(Incumbent *incumbent, Balls *balls);

/* Records what the incumbent's choice costs, and the objective limit that follows from that. */
void incumbent_set_cost(Incumbent *incumbent, double cost);
/* Replaces the choice with a copy of this one if that costs less, and returns whether it did. */
bool incumbent_keep_if_cheaper(Incumbent *incumbent, const uint32_t *choice, double cost);
/* Fills up the first `count` sites to a choice, improves that by swaps, and keeps it if it is cheaper. */
void incumbent_offer(Incumbent *incumbent, const uint32_t *sites, uint32_t count);
/* Takes a lower bound that need hold only for choices below the objective limit, and reports progress in `stage`. */
void incumbent_raise_bound(Incumbent *incumbent, const char *stage, double bound);

/* Answers with the choice and the bound. */
void incumbent_answer(const Incumbent *incumbent, Answer *answer);

/* Whether the choice is optimal, or within the gap that the run allows. */
static inline bool incumbent_is_proven(const Incumbent *incumbent) {
    return incumbent->bound >= incumbent->limit;
}

/* Whether it is unproven, and its run has been cut short neither by time nor by memory. Costs a clock reading. */
static inline bool incumbent_goes_on(const Incumbent *incumbent) {
    Run *const run = incumbent->instance->run;
    return !incumbent_is_proven(incumbent) && !run_must_stop(run) && run->stop == STOP_DONE;
}

static inline Standing incumbent_standing(const Incumbent *incumbent) {
    return (Standing){incumbent->choice, incumbent->cost, incumbent->bound, incumbent->limit};
}

/* As generation_price(). It takes the bound, with its multipliers if it is the best, and rules sites out. */
bool incumbent_price(Incumbent *incumbent, Generation *generation, const double *multipliers);

#endif
