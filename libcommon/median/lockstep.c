/* Grows all the customers' searches together, in rounds, until the tally rules out every node that none has reached
 * and leaves few enough in doubt to score one by one. Where balls grow exponentially this stops long before any
 * search has met all the customers. Each round starts afresh and is several times the last, so repeats cost little. */
#include "libcommon/median/tally.h"

enum { FIRST_NODES = 32, GROWTH = 3, SHORT_SHARE = 32, SCORING_SHARE = 8 };

/* Scoring gets as much work as the round took; after a final round, as much as it needs. With a cutoff or a utility
 * the rounds mostly run to the end, so one that has yet to rule out the untouched nodes gets only a share. */
static double scoring_work(const Hunt *hunt, const Tally *tally, double round_work) {
    if (!tally->unfinished) return INFINITY;
    const bool promising = problem_is_linear(hunt->problem) || tally_untouched_bound(tally, hunt) >= hunt->level;
    return promising ? round_work : round_work / SCORING_SHARE;
}

static void judge(Hunt *hunt, const Tally *tally, double round_work) {
    tally_offer_best(tally, hunt);
    size_t count = 0;
    Keyed *doubts = tally_doubts(tally, hunt, &count);
    const double least = tally->complete ? hunt_try_sites(hunt, doubts, count, scoring_work(hunt, tally, round_work))
                                         : hunt_try_likeliest(hunt, doubts, count);
    release(doubts);
    if (tally->complete && !tally->unfinished) hunt_secure_site(hunt);
    hunt_raise(hunt, fmin(least, tally_untouched_bound(tally, hunt)));
}

/* Returns the work that the searches took, or 0 where no further round is called for. */
static double play_round(Hunt *hunt, Tally *tally, Reach reach) {
    const double work_before = hunt->work;
    tally_count(tally, hunt, reach);
    const double work = hunt->work - work_before;
    judge(hunt, tally, work);
    return hunt_is_over(hunt) || !tally->unfinished ? 0 : work;
}

/* Whether the balls must grow over half of the way to the horizon to prove the best site so far. */
static bool horizon_is_near(const Hunt *hunt) {
    const Problem *problem = hunt->problem;
    return hunt->best != NO_NODE && isfinite(problem_horizon(problem)) &&
           2 * hunt->cost > problem->total_weight * problem_cost(problem, INFINITY);
}

static void grow_in_rounds(Hunt *hunt, uint64_t first_nodes, uint64_t most_nodes) {
    Tally tally = tally_begin(hunt);
    for (uint64_t nodes = first_nodes; nodes <= most_nodes; nodes *= GROWTH) {
        const uint32_t reach = horizon_is_near(hunt) ? UINT32_MAX : (uint32_t)MIN(nodes, UINT32_MAX);
        if (!(play_round(hunt, &tally, (Reach){.nodes = reach, .anchor = NO_NODE}) > 0)) break;
    }
    tally_end(&tally);
}

void by_whole_searches(Hunt *hunt) {
    hunt->answer->approach = "a whole search from each customer";
    grow_in_rounds(hunt, UINT32_MAX, UINT32_MAX);
}

/* A ball short of the cover's reach proves nothing, so there are no rounds: one site may cover all, or none may. */
void by_whole_balls(Hunt *hunt) {
    hunt->answer->approach = "a first guess";
    if (hunt_secure_site(hunt) && !hunt_is_over(hunt)) by_whole_searches(hunt);
}

void by_lockstep(Hunt *hunt) {
    hunt->answer->approach = "lockstep";
    grow_in_rounds(hunt, FIRST_NODES, (uint64_t)GROWTH * UINT32_MAX);
}

void by_short_lockstep(Hunt *hunt) {
    hunt->answer->approach = "lockstep";
    grow_in_rounds(hunt, FIRST_NODES, hunt->problem->space->traits.node_count / SHORT_SHARE);
}

/* One round in which each search stops at the last customer. On a map that nearly always proves the best site. */
void by_truncation(Hunt *hunt) {
    hunt->answer->approach = "truncated searches";
    Tally tally = tally_begin(hunt);
    play_round(hunt, &tally, (Reach){.at_last_customer = true, .anchor = NO_NODE});
    tally_end(&tally);
}

void by_hops(Hunt *hunt) {
    hunt->answer->approach = "breadth-first lockstep";
    Tally tally = tally_begin(hunt);
    double last_work = 0;
    for (uint32_t hops = 1;;) {
        const double work = play_round(hunt, &tally, (Reach){.hops = hops});
        if (!(work > 0)) break;
        hops = work > 2 * last_work ? hops + 1 : MIN(2 * hops, MOST_NODES);
        last_work = work;
    }
    tally_end(&tally);
}
