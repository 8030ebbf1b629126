/* Heuristic concentration (Rosing and ReVelle): the best sites are nearly always among those of a few good swap
 * optima, so find many from random starts, and solve again over the union of the best. */
#include "libcommon/heuristics/steps.h"

/* Swap searches from random starts. More finds more of the best sites, in proportionally more time. */
enum { STARTS = 20 };
/* How many of the best optima give their sites to the second problem. More makes it larger, and likelier to hold
 * the true optimum. */
enum { KEPT = 10 };

typedef struct {
    uint32_t *choices;     /* `count` choices, one after another */
    Keyed ranking[STARTS]; /* their numbers, keyed and sorted by cost */
    uint32_t count;
} LocalOptima;

static void find_optima(Swaps *swaps, void *context) {
    LocalOptima *const optima = context;
    const Instance *instance = swaps->instance;
    for (optima->count = 0; optima->count < STARTS && !run_must_stop(instance->run); optima->count++) {
        uint32_t *const choice = optima->choices + (size_t)optima->count * instance->p;
        if (optima->count) {
            Random random = random_stream(instance->run->limits.seed, optima->count);
            choice[0] = (uint32_t)random_below(&random, instance->site_count);
            instance_draw(instance, choice, 1, instance_usual_p(instance), &random);
            choice_truncate(instance, choice, instance_usual_p(instance));
            swaps_set_choice(swaps, choice);
        }
        swaps_descend(swaps);
        copy_choice(instance, choice, swaps->open_sites.choice);
        optima->ranking[optima->count] = (Keyed){swaps->cost, optima->count};
    }
    sort_keyed(optima->ranking, optima->count);
}

static void solve_over_union(const Instance *instance, const LocalOptima *optima, uint32_t *choice) {
    const uint32_t kept = MIN(KEPT, optima->count);
    uint32_t *members = NEW(uint32_t, ((size_t)kept + 1) * instance->p);
    uint32_t count = choice_sites(instance, choice, members);
    for (size_t rank = 0; rank < kept; rank++)
        count +=
            choice_sites(instance, optima->choices + (size_t)optima->ranking[rank].item * instance->p, members + count);
    if (!count) members[count++] = 0; /* the fixed sites did best alone, but the search needs a member */
    Balls balls;
    balls_open_among(&balls, instance->trips, members, sort_distinct(members, count));
    Incumbent incumbent = first_incumbent(instance, &balls, choice);
    improve_incumbent(&incumbent, &balls, 1, true);
    copy_choice(instance, choice, incumbent.choice);
    incumbent_close(&incumbent);
    balls_close(&balls);
    release(members);
}

double choose_concentrate(const Instance *instance, uint32_t *choice) {
    LocalOptima optima = {.choices = NEW(uint32_t, (size_t)STARTS * instance->p)};
    improve_by_swaps(instance, choice, find_optima, &optima);
    if (optima.count) keep_cheaper(instance, choice, optima.choices + (size_t)optima.ranking[0].item * instance->p);
    if (instance->problem->start.count) keep_cheaper(instance, choice, instance->start);
    if (!run_must_stop(instance->run)) solve_over_union(instance, &optima, choice);
    release(optima.choices);
    return NAN;
}
