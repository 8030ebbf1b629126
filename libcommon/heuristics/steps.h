/* The heuristics, and the steps that several of them share. */
#ifndef GM_HEURISTICS_STEPS_H
#define GM_HEURISTICS_STEPS_H

#include "libcommon/bound/ball_ascent.h"
#include "libcommon/heuristics/lagrangian.h"
#include "libcommon/pmedian/start.h"
#include "libcommon/pmedian/swaps.h"

/* Called with p >= 1, some demand, and the instance's start as `choice`. Leaves its answer there, and returns a
 * lower bound or NAN. */
typedef double Heuristic(const Instance *instance, uint32_t *choice);

Heuristic choose_greedy, choose_neighborhood, choose_exchange, choose_best_exchange, choose_anneal, choose_concentrate;

/* The memory that a swap search needs for each ball entry: the entry, its copy in the list of its site, and room for
 * the ball to grow as the customer's second-nearest site moves away. */
static const double SWAP_BYTES = 48;

/* An effort above 1 is spent in stages, from 1 up by this factor. A larger effort then takes the same steps and more,
 * and so never ends worse. */
static const double STAGE_GROWTH = 2;

/* Applies `improve` to the choice: over balls where they fit, and otherwise by searching afresh. */
void improve_by_swaps(const Instance *instance, uint32_t *choice, void (*improve)(Swaps *swaps, void *context),
                      void *context);

/* Simulated annealing: tries `trials` random swaps, cooling from a temperature in proportion to `heat`. Ends at a swap
 * optimum that is no worse than the first that it met. */
void anneal(Swaps *swaps, Random *random, uint64_t trials, double heat);

/* Writes a choice that takes from `other` the regions that it serves more cheaply, and the rest from `base`. False,
 * with nothing written, where there are none. */
bool partition_crossover(const Swaps *base, const Swaps *other, uint32_t *choice);
/* Makes `best` the crossover of the two, and improves that by swaps. */
void merge_choices(Swaps *best, const Swaps *other);

/* A quick local optimum from `choice`, with a first guess at the multipliers. `balls` may be NULL. The caller closes
 * it. */
Incumbent first_incumbent(const Instance *instance, Balls *balls, const uint32_t *choice);

/* Raises the bound and lowers the cost by turns, among the members of `balls`, which include the incumbent's
 * sites. Returns a lower bound on the choices among those members. */
double improve_incumbent(Incumbent *incumbent, Balls *balls, double effort, bool anneals);

/* Anneals over the sites that the relaxation favours, for longer the wider the gap is. */
void anneal_core(Incumbent *incumbent, const BallAscent *ascent, double effort, uint64_t *stream);
/* Sets the multipliers from the incumbent's choice, as first_incumbent() does. */
void guess_multipliers_for(Incumbent *incumbent);

/* Opens the incumbent by first_incumbent() from the instance's start, and balls over all the sites, and then calls
 * improve_incumbent(). */
double solve_with_balls(Incumbent *incumbent, Balls *balls, const Instance *instance, HeuristicSettings settings,
                        BallForecast forecast);

/* Improves an open incumbent and its bound by rounds of candidate generation, for longer where the gap stays wide. A
 * warm start takes the incumbent's multipliers and fractions and the last prices, and a cold one a sample of the
 * sites. */
void solve_in_rounds(Incumbent *incumbent, Generation *generation, bool is_warm, HeuristicSettings settings);
/* Whether a proof may follow the rounds by zones: see proof/zones.h. */
bool may_have_zones(const Incumbent *incumbent);
/* So few sites are live that they could all be active. */
bool few_are_live(const Generation *generation, const Incumbent *incumbent);

/* Offers the incumbent the groups' best choice, sets its fractions, and writes multipliers for everyone. False, with
 * none written, where the groups' problem has no answer. */
bool solve_on_groups(Incumbent *incumbent, const Groups *groups, double *multipliers);

static inline void copy_choice(const Instance *instance, uint32_t *to, const uint32_t *from) {
    memcpy(to, from, instance->p * sizeof *to);
}

/* Takes the other choice if instance_score() finds it cheaper. */
static inline void keep_cheaper(const Instance *instance, uint32_t *choice, const uint32_t *other) {
    if (instance_score(instance, other, instance->p, NULL) < instance_score(instance, choice, instance->p, NULL))
        copy_choice(instance, choice, other);
}

#endif
