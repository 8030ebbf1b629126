#include "libcommon/methods/target_share.h"

#include "libcommon/market/market.h"
#include "libcommon/model/trade.h"

/* A quick try plans the first share of the work for a time limit, or without one of the work of so many seconds. */
static const double TRY_SHARE = 0.1, USUAL_SECONDS = 10;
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
} CountSearch;

/* Returns whether p sites were found that win the share. */
static bool try_count(CountSearch *search, uint32_t p, bool decides) {
    const double spare = problem_spare_weight(search->problem);
    Problem total = *search->problem;
    total.objective = MINIMIZE_TOTAL;
    total.cover_share = 1;
    total.whole_costs = false;
    total.p = p;
    if (total.start.count != p) total.start = (NodeList){0};
    Answer trial;
    answer_begin(&trial);
    search->model.try_count(search->model.context, &total, spare, decides, &trial);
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
    if (problem->start.count && try_count(search, problem->start.count, false)) return failed;
    for (uint64_t p = failed + 1; failed < most; p = MIN(p + MAX(p - fixed, 1), most)) {
        if ((p - fixed > GRACE_SITES && run_must_stop(run)) || try_count(search, (uint32_t)p, false)) break;
        failed = (uint32_t)p;
    }
    return failed;
}

static bool is_close_enough(const CountSearch *search, double gap) {
    return search->too_few + 1 >= gap_limit(search->problem, search->answer->cost, gap);
}

void find_fewest_for_share(const Problem *problem, Run *run, ShareModel model, bool exact, Answer *answer) {
    if (model.least_lost > problem_spare_weight(problem)) {
        refuse_share(problem, "no sites capture more than", model.least_lost, answer->error);
        return;
    }
    CountSearch search = {problem, model, answer, .too_few = MAX(problem->fixed.count, 1) - 1};
    uint32_t failed = find_enough(&search, run);
    if (!answer->sites.count) {
        const bool tried_all = failed == problem_site_count(problem);
        refuse_share(problem,
                     tried_all ? "all the candidates together capture" : "the sites that were found in time capture",
                     search.last_lost, answer->error);
        return;
    }
    while (failed + 1 < answer->sites.count && !run_must_stop(run)) {
        const uint32_t middle = failed + (answer->sites.count - failed) / 2;
        if (!try_count(&search, middle, false)) failed = middle;
    }
    /* The fewer the sites, the easier it is to prove them too few, so the proof takes the fewest that the gap allows.
     */
    while (exact && !is_close_enough(&search, run->limits.gap) && !run_must_stop(run)) {
        const uint32_t p = (uint32_t)ceil(gap_limit(problem, answer->cost, run->limits.gap)) - 1;
        if (!try_count(&search, p, true) && search.too_few < p) break;
    }
    answer_set_bound(answer, problem, search.too_few + 1);
}

typedef struct {
    Market *market;
    double quick_work;
} MarketTries;

static void try_market(void *context, const Problem *problem, double spare, bool decides, Answer *answer) {
    const MarketTries *tries = context;
    market_solve(tries->market, problem, (MarketGoal){decides ? INFINITY : tries->quick_work, 0, spare}, answer);
}

static void find_market_share(const Problem *problem, Run *run, bool exact, Answer *answer) {
    MarketTries tries = {market_open(problem, run), TRY_SHARE * run_ticks(run, USUAL_SECONDS)};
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
