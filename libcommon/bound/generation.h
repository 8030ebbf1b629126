/* Candidate generation, for few sites among very many. The ascent of ascent.h runs over a small active set of sites,
 * whose balls are small. Pricing then turns its multipliers into a bound on the whole problem, rules out sites by
 * their reduced costs, and shows which sites should become active. */
#ifndef GM_BOUND_GENERATION_H
#define GM_BOUND_GENERATION_H

#include "libcommon/balls/pricing.h"
#include "libcommon/bound/ascent.h"
#include "libcommon/bound/ball_ascent.h"
#include "libcommon/pmedian/incumbent.h"

/* Its parts point at each other, so it must not be moved once it is open. */
typedef struct {
    Incumbent *incumbent; /* gets each better bound, with its multipliers */
    uint32_t *sites;      /* all of them; the first `live_count` are not ruled out, and are as in sites_in_order() */
    uint32_t live_count;
    Balls active;
    Lagrange restricted; /* the best that the last ascent found among the active sites; it has no `state` */
    Ascent ascent;
    Prices prices; /* of the live sites */
    uint64_t work; /* in nodes settled by Dijkstra's algorithm, roughly */
} Generation;

/* For tests, whose problems are tiny: generate candidates for any problem, a few at a time. */
typedef enum { FORCE_NOTHING, FORCE_SEARCHES, FORCE_HIERARCHY } GenerationForcing;
void force_generation(GenerationForcing forcing);
GenerationForcing generation_forcing(void);

/* How many sites join the active set in a round, where a good choice has p. */
uint32_t generation_batch(const Instance *instance, uint32_t p);

/* Starts from the incumbent's multipliers, with these sites active; its own must be among them. The functions that
 * return a bool give false where memory ran out or the run must stop. The generation must still be closed. */
bool generation_open(Generation *generation, Incumbent *incumbent, const uint32_t *active, uint32_t count);
void generation_close(Generation *generation);

/* A round is these three in turn. A better choice may be sought among the active sites after the first. */
bool generation_ascend(Generation *generation);
bool generation_price(Generation *generation);
bool generation_renew(Generation *generation);
/* Part of generation_price(), and worth repeating where the incumbent has improved since. */
void generation_rule_out(Generation *generation);

/* Opens empty balls over the live sites and the incumbent's. */
void balls_open_live(Balls *balls, const Generation *generation);

#endif
