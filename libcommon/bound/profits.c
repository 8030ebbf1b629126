#include "libcommon/bound/profits.h"

#include "libcommon/base/threads.h"

#include <assert.h>

/* The customers are split into chunks that are summed in parallel, each of at least this many ball entries so that it
 * repays a thread. The split depends on the balls alone, so the sums do not depend on the number of threads. */
enum { CHUNK_ENTRIES = 1 << 17 };
/* Each chunk clears and merges a whole array of profits, so it also needs this many entries for each site. */
enum { CHUNK_ENTRIES_PER_SITE = 16 };
/* The work counted for each customer and each site in a pass, in ball entries. */
enum { OVERHEAD_WORK = 16 };
/* How many customers ahead a ball is fetched, and at most how much of it. */
enum { BALLS_AHEAD = 6, PREFETCHED_ENTRIES = 64 };

typedef struct {
    SiteProfits *profits;
    const CostLists *lists;
    double *multipliers;
    const MultiplierStep *step;
    uint32_t chunk_count;
} ProfitPass;

void profits_open(SiteProfits *profits, const CostLists *lists) {
    *profits = (SiteProfits){.of = NEW_ZEROED(double, lists->site_count),
                             .depths = NEW_ZEROED(uint32_t, lists->customer_count),
                             .scratch = NEW(double, lists->site_count)};
    profits->chunks[0] = profits->of;
}

void profits_close(SiteProfits *profits) {
    for (uint32_t chunk = 0; chunk < MOST_PROFIT_CHUNKS; chunk++) release(profits->chunks[chunk]);
    RELEASE(profits->depths, profits->scratch);
}

/* Four sums, so that each addition need not wait for the one before. */
static inline double sum_fractions(const double *fractions, const uint32_t *sites, uint32_t count) {
    double sums[4] = {0};
    uint32_t at = 0;
    for (; at + 4 <= count; at += 4) {
        sums[0] += fractions[sites[at]];
        sums[1] += fractions[sites[at + 1]];
        sums[2] += fractions[sites[at + 2]];
        sums[3] += fractions[sites[at + 3]];
    }
    for (; at < count; at++) sums[0] += fractions[sites[at]];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* An implicit step: solves m = multiplier + step * (1 - the fractions of the sites cheaper than m) for m. `depth`, the
 * number of those sites, goes in for the old multiplier and comes out for the new one. */
static inline double stepped_multiplier(Ball ball, const double *fractions, double multiplier, double step,
                                        uint32_t *depth) {
    uint32_t at = *depth;
    multiplier += step * (1 - sum_fractions(fractions, ball.sites, at));
    while (at && multiplier <= ball.costs[at - 1]) multiplier += step * fractions[ball.sites[--at]];
    for (; at < ball.count && ball.costs[at] < multiplier; at++) {
        multiplier -= step * fractions[ball.sites[at]];
        if (multiplier > ball.costs[at]) continue;
        multiplier = ball.costs[at];
        break;
    }
    *depth = at;
    return MAX(0, MIN(multiplier, ball.beyond));
}

/* Each ball is an allocation of its own, so the processor cannot guess where the next begins. */
static inline void prefetch_ball(const Ball *ball, uint32_t depth) {
    depth = MIN(MIN(depth, ball->count), PREFETCHED_ENTRIES); /* it may be that of an earlier ball */
    for (uint32_t at = 0; at < depth; at += 16) {
        __builtin_prefetch(ball->sites + at);
        __builtin_prefetch(ball->costs + at);
        __builtin_prefetch(ball->costs + MIN(at + 8, depth));
    }
}

static void sum_chunk(void *context, size_t chunk, uint32_t worker) {
    (void)worker;
    const ProfitPass *pass = context;
    const CostLists *lists = pass->lists;
    const MultiplierStep *step = pass->step;
    double *restrict const profits = pass->profits->chunks[chunk];
    for (uint32_t i = 0; i < lists->member_count; i++) profits[lists->members[i]] = 0;
    const size_t count = lists->customer_count, end = count * (chunk + 1) / pass->chunk_count;
    for (size_t j = count * chunk / pass->chunk_count; j < end; j++) {
        if (j + BALLS_AHEAD < end) prefetch_ball(&lists->of[j + BALLS_AHEAD], pass->profits->depths[j + BALLS_AHEAD]);
        const Ball ball = lists->of[j];
        double multiplier = pass->multipliers[j];
        uint32_t depth = step ? pass->profits->depths[j] : ball_depth(&ball, multiplier);
        if (step)
            multiplier =
                stepped_multiplier(ball, step->fractions, multiplier, step->step_size * step->scales[j], &depth);
        assert(multiplier >= 0 && multiplier <= ball.beyond && depth <= ball.count);
        assert(depth == ball.count || ball.costs[depth] >= multiplier);
        assert(!depth || ball.costs[depth - 1] <= multiplier);
#pragma GCC unroll 4
        for (uint32_t at = 0; at < depth; at++) profits[ball.sites[at]] += multiplier - ball.costs[at];
        pass->profits->depths[j] = depth;
        pass->multipliers[j] = multiplier;
    }
}

static void merge_chunks(const ProfitPass *pass) {
    const CostLists *lists = pass->lists;
    for (uint32_t chunk = 1; chunk < pass->chunk_count; chunk++)
        for (const uint32_t *site = lists->members; site < lists->members + lists->member_count; site++)
            pass->profits->of[*site] += pass->profits->chunks[chunk][*site];
}

static LagrangianTerms terms_of(const SiteProfits *profits, const CostLists *lists, const double *multipliers) {
    return (LagrangianTerms){.multipliers = multipliers,
                             .customer_count = lists->customer_count,
                             .sites = lists->members,
                             .site_count = lists->member_count,
                             .profits = profits->of,
                             .profit_terms = lists->customer_count,
                             .opening_costs = lists->opening_costs,
                             .constant = lists->constant,
                             .least_open = lists->least_open,
                             .most_open = lists->p};
}

uint32_t profits_best_sites(const SiteProfits *profits, const CostLists *lists, uint32_t *sites) {
    const LagrangianTerms terms = terms_of(profits, lists, NULL);
    const uint32_t *const end = lists->members + lists->member_count;
    uint32_t count = 0, best = lists->members[0];
    for (const uint32_t *site = lists->members; site < end; site++) {
        if (net_profit(&terms, *site) > profits->last_in) sites[count++] = *site;
        if (net_profit(&terms, *site) > net_profit(&terms, best)) best = *site;
    }
    const uint32_t wanted = profits->last_in > 0 ? lists->p : lists->least_open;
    for (const uint32_t *site = lists->members; site < end && count < wanted; site++)
        if (net_profit(&terms, *site) == profits->last_in) sites[count++] = *site;
    if (!count) sites[count++] = best;
    assert(count >= lists->least_open && count <= lists->p);
    return count;
}

double profits_compute(SiteProfits *profits, const CostLists *lists, double *multipliers, const MultiplierStep *step,
                       uint64_t *work) {
    assert(lists->p >= 1 && lists->p <= lists->member_count);
    ProfitPass pass = {profits, lists, NULL, step, 1};
    pass.multipliers = multipliers;
    const size_t chunks = lists->entries / MAX(CHUNK_ENTRIES, CHUNK_ENTRIES_PER_SITE * (size_t)lists->member_count);
    while (2 * (size_t)pass.chunk_count <= MIN(chunks, MOST_PROFIT_CHUNKS)) pass.chunk_count *= 2;
    for (uint32_t chunk = 1; chunk < pass.chunk_count; chunk++)
        if (!profits->chunks[chunk]) profits->chunks[chunk] = NEW(double, lists->site_count);
    parallel_for(pass.chunk_count, sum_chunk, &pass);
    merge_chunks(&pass);
    for (uint32_t j = 0; j < lists->customer_count; j++) *work += profits->depths[j] + OVERHEAD_WORK;
    *work += OVERHEAD_WORK * (uint64_t)lists->member_count;
    const LagrangianTerms terms = terms_of(profits, lists, multipliers);
    const LagrangianBound bound = lagrangian_bound(&terms, profits->scratch);
    profits->last_in = bound.last_in;
    return bound.value;
}
