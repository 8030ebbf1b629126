/* Candidate generation, for few sites among very many. The ascent runs over a small active set of sites, whose balls
 * are small. Pricing then turns its multipliers into a bound on the whole problem, rules out sites by their reduced
 * costs, and shows which sites should become active. */
#ifndef GM_BOUND_GENERATION_H
#define GM_BOUND_GENERATION_H

#include "libcommon/bound/ball_ascent.h"
#include "libcommon/bound/prices.h"

/* Where the model that generates candidates stands. */
typedef struct {
    const uint32_t *choice; /* its best */
    double cost, bound;     /* of that choice, and on the whole problem */
    double limit;           /* no choice of this cost or more is wanted */
} Standing;

/* Its parts point at each other, so it must not be moved once it is open. */
typedef struct {
    const Trips *trips;
    Opening opening;
    uint32_t *sites; /* all of them; the first `live_count` are not ruled out, and are as in sites_in_order() */
    uint32_t live_count;
    bool keeps_all_sites; /* the caller may set this, so that none is ruled out */
    bool trusts_groups;   /* likewise, so that no site is priced on everyone */
    Balls active;
    BallAscent restricted; /* among the active sites; it keeps the best of the last round */
    Prices prices;         /* of the live sites */
    uint64_t filling_work;
} Generation;

/* How many sites join the active set in a round, where a good choice has p. */
uint32_t generation_batch(const Trips *trips, uint32_t p);

/* With every site live, and none active. */
void generation_open(Generation *generation, const Trips *trips, Opening opening);
void generation_close(Generation *generation);

/* Starts the ascent from the multipliers, with these sites active; the best choice's must be among them. `fractions`,
 * by site, are NULL for a cold start. The functions that return a bool give false where memory ran out or the run must
 * stop. */
bool generation_activate(Generation *generation, const double *multipliers, const double *fractions,
                         const uint32_t *active, uint32_t count);

/* A round is these in turn. Any multipliers may be priced, also before the first round. The
 * model may seek a better choice among the active sites after the first, and takes the bound in `prices` after the
 * second. */
bool generation_ascend(Generation *generation, Standing standing);
bool generation_price(Generation *generation, Standing standing, const double *multipliers);
void generation_rule_out(Generation *generation, Standing standing);
bool generation_renew(Generation *generation, Standing standing);

static inline uint64_t generation_work(const Generation *generation) {
    return generation->filling_work + generation->restricted.ascent.work + generation->prices.work;
}

/* Opens empty balls over the live sites and those of the choice. */
void balls_open_live(Balls *balls, const Generation *generation, const uint32_t *choice);

#endif
