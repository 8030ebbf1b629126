#include "libcommon/methods/target_share.h"

#include "libcommon/market/market.h"
#include "libcommon/model/trade.h"

/* In a market: the work of a try at level 0, the nominal seconds for those above it where there is no time limit, and
 * the same before a proof. */
static const double FIRST_TRY = 0.25 * TICKS_A_SECOND, USUAL_SECONDS = 10, SECONDS_BEFORE_PROOF = 1;
/* Without enough sites there is no answer, so up to this many new ones are tried even where the run must stop. */
enum { GRACE_SITES = 1024 };

static void refuse_share(const Problem *problem, const char *lead, double lost, char *error) {
    refuse(error, "%s %.6g%% of the weight, which is short of the \"cover_share\" of %.6g%%", lead,
           100 * fmax(1 - lost / problem->total_weight, 0), 100 * problem->cover_share);
}

typedef struct {
    const Problem *problem;
    ShareModel model;
    Answer *answer;   /* the fewest sites so far, if any */
    uint32_t too_few; /* it is proven that this many sites fall short */
    double last_lost;
    bool has_work;
} CountSearch;

Problem total_for_share(const Problem *problem) {
    Problem total = *problem;
    total.objective = MINIMIZE_TOTAL;
    total.cover_share = 1;
    total.whole_costs = false;
    return total;
}

/* Returns whether p sites were found that win the share. */
static bool try_count(CountSearch *search, uint32_t p, uint32_t level) {
    const double spare = problem_spare_weight(search->problem);
    Problem total = total_for_share(search->problem);
    total.p = p;
    if (total.start.count != p) total.start = (NodeList){0};
    Answer trial;
    answer_begin(&trial);
    search->has_work = search->model.try_count(search->model.context, &total, spare, level, &trial);
    const bool wins = trial.cost <= spare;
    if (wins) answer_set_sites(search->answer, trial.sites.nodes, p, p);
    if (!wins && trial.bound > spare) search->too_few = MAX(search->too_few, p);
    search->last_lost = trial.cost;
    search->answer->approach = trial.approach;
    answer_free(&trial);
    return wins;
}

/* Doubles the new sites until they are enough. Returns the last p that was not. */
static uint32_t find_enough(CountSearch *search, Run *run) {
    const Problem *problem = search->problem;
    const uint32_t most = problem_site_count(problem), fixed = problem->fixed.count;
    uint32_t failed = search->too_few;
    if (problem->start.count && try_count(search, problem->start.count, 0)) return failed;
    for (uint64_t p = failed + 1; failed < most; p = MIN(p + MAX(p - fixed, 1), most)) {
        if ((p - fixed > GRACE_SITES && run_must_stop(run)) || try_count(search, (uint32_t)p, 0)) break;
        failed = (uint32_t)p;
    }
    return failed;
}

static bool is_close_enough(const CountSearch *search, double gap) {
    return search->too_few + 1 >= gap_limit(search->problem, search->answer->cost, gap);
}

static bool goes_on(const CountSearch *search, Run *run) {
    return search->has_work && !is_close_enough(search, run->limits.gap) && !run_must_stop(run);
}

/* Bisects for fewer sites above a count that `failed`, and then tries to prove the fewest too few. */
static void try_level(CountSearch *search, Run *run, uint32_t failed, uint32_t level) {
    uint32_t first_failed = UINT32_MAX;
    while (failed + 1 < search->answer->sites.count && goes_on(search, run)) {
        const uint32_t middle = failed + (search->answer->sites.count - failed) / 2;
        if (try_count(search, middle, level)) continue;
        failed = middle;
        if (middle > search->too_few) first_failed = MIN(first_failed, middle);
    }
    while (goes_on(search, run) && search->too_few + 1 < MIN(first_failed, search->answer->sites.count)) {
        const uint32_t middle =
            search->too_few + (MIN(first_failed, search->answer->sites.count) - search->too_few) / 2;
        if (!try_count(search, middle, level) && search->too_few < middle) first_failed = middle;
    }
}

void find_fewest_for_share(const Problem *problem, Run *run, ShareModel model, bool exact, Answer *answer) {
    if (model.least_lost > problem_spare_weight(problem)) {
        refuse_share(problem, "no sites capture more than", model.least_lost, answer->error);
        return;
    }
    CountSearch search = {problem, model, answer, .too_few = MAX(problem->fixed.count, 1) - 1, .has_work = true};
    const uint32_t failed = answer->sites.count ? search.too_few : find_enough(&search, run);
    if (!answer->sites.count) {
        const bool tried_all = failed == problem_site_count(problem);
        refuse_share(problem,
                     tried_all ? "all the candidates together capture" : "the sites that were found in time capture",
                     search.last_lost, answer->error);
        return;
    }
    for (uint32_t level = 0; level < DECIDING_LEVEL && goes_on(&search, run); level++)
        try_level(&search, run, level ? search.too_few : failed, level);
    /* Fewer sites are easier to prove too few, so the proof takes the fewest that the gap allows. */
    while (exact && !is_close_enough(&search, run->limits.gap) && !run_must_stop(run)) {
        const uint32_t p = (uint32_t)ceil(gap_limit(problem, answer->cost, run->limits.gap)) - 1;
        if (!try_count(&search, p, DECIDING_LEVEL) && search.too_few < p) break;
    }
    answer_set_bound(answer, problem, search.too_few + 1);
}

typedef struct {
    Market *market;
    double work_left;
} MarketTries;

/* The tries at level 0 are always made, since they find the first good count. */
static bool try_market(void *context, const Problem *problem, double spare, uint32_t level, Answer *answer) {
    MarketTries *const tries = context;
    const double work = level < DECIDING_LEVEL ? ldexp(FIRST_TRY, 2 * (int)level) : INFINITY;
    market_solve(tries->market, problem, (MarketGoal){work, 0, spare}, answer);
    if (answer->cost > spare && answer->bound <= spare) tries->work_left -= work;
    return !level || tries->work_left >= work;
}

static void find_market_share(const Problem *problem, Run *run, bool exact, Answer *answer) {
    MarketTries tries = {market_open(problem, run),
                         exact ? SECONDS_BEFORE_PROOF * TICKS_A_SECOND : run_ticks(run, USUAL_SECONDS)};
    find_fewest_for_share(problem, run, (ShareModel){try_market, &tries, market_least_cost(tries.market)}, exact,
                          answer);
    market_close(tries.market);
}

void solve_market_share(const Problem *problem, Run *run, Answer *answer) {
    find_market_share(problem, run, false, answer);
}

void prove_market_share(const Problem *problem, Run *run, Answer *answer) {
    find_market_share(problem, run, true, answer);
}

void solve_given_share(const Problem *problem, Run *run, Answer *answer) {
    const double lost = value_lost(problem, run, NULL, problem->start);
    if (lost > problem_spare_weight(problem)) {
        refuse_share(problem, "the given sites capture", lost, answer->error);
    } else {
        answer_set_sites(answer, problem->start.nodes, problem->start.count, problem->start.count);
    }
}
