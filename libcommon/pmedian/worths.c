#include "libcommon/pmedian/worths.h"

#include "libcommon/base/threads.h"

#include <float.h>

/* The customers are split into lanes by the size of the balls alone, so that sums do not depend on the threads. */
enum { LANE_ENTRIES = 1 << 17, LANE_ENTRIES_PER_SITE = 16 };

typedef struct {
    Worths *worths;
    const Balls *balls;
    double *multipliers;
    const Pull *pull;
    uint32_t lane_count;
} Pass;

void worths_open(Worths *worths, const Instance *instance) {
    *worths = (Worths){.of = NEW_ZEROED(double, instance->site_count),
                       .depths = NEW_ZEROED(uint32_t, instance->customer_count)};
    worths->lanes[0] = worths->of;
}

void worths_close(Worths *worths) {
    for (uint32_t lane = 0; lane < MOST_LANES; lane++) release(worths->lanes[lane]);
    release(worths->depths);
    heap_free(&worths->chosen);
}

static inline double sum_shares(const double *shares, const uint32_t *sites, uint32_t count) {
    double sums[4] = {0};
    uint32_t at = 0;
    for (; at + 4 <= count; at += 4) {
        sums[0] += shares[sites[at]];
        sums[1] += shares[sites[at + 1]];
        sums[2] += shares[sites[at + 2]];
        sums[3] += shares[sites[at + 3]];
    }
    for (; at < count; at++) sums[0] += shares[sites[at]];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Solves m = multiplier + step * (1 - the shares of the sites cheaper than m), starting from the last depth. */
static inline double pulled(Ball ball, const double *shares, double multiplier, double step, uint32_t *depth) {
    uint32_t at = *depth;
    multiplier += step * (1 - sum_shares(shares, ball.sites, at));
    while (at && multiplier <= ball.costs[at - 1]) multiplier += step * shares[ball.sites[--at]];
    for (; at < ball.count && ball.costs[at] < multiplier; at++) {
        multiplier -= step * shares[ball.sites[at]];
        if (multiplier > ball.costs[at]) continue;
        multiplier = ball.costs[at];
        break;
    }
    *depth = at;
    return MAX(0, MIN(multiplier, ball.beyond));
}

static inline uint32_t depth_of(Ball ball, double multiplier) {
    uint32_t low = 0;
    for (uint32_t high = ball.count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        if (ball.costs[middle] < multiplier) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static void weigh_lane(void *context, size_t lane, uint32_t worker) {
    (void)worker;
    const Pass *pass = context;
    const Balls *balls = pass->balls;
    const Pull *pull = pass->pull;
    double *restrict const worths = pass->worths->lanes[lane];
    for (uint32_t i = 0; i < balls->member_count; i++) worths[balls->members[i]] = 0;
    const size_t count = balls->instance->customer_count, end = count * (lane + 1) / pass->lane_count;
    for (size_t j = count * lane / pass->lane_count; j < end; j++) {
        const Ball ball = balls->of[j];
        double multiplier = pass->multipliers[j];
        uint32_t depth = pull ? pass->worths->depths[j] : depth_of(ball, multiplier);
        if (pull) multiplier = pulled(ball, pull->shares, multiplier, pull->pace * pull->scales[j], &depth);
#pragma GCC unroll 4
        for (uint32_t at = 0; at < depth; at++) worths[ball.sites[at]] += multiplier - ball.costs[at];
        pass->worths->depths[j] = depth;
        pass->multipliers[j] = multiplier;
    }
}

static void choose_worthiest(const Pass *pass) {
    const Balls *balls = pass->balls;
    Worths *const worths = pass->worths;
    worths->chosen.size = 0;
    for (uint32_t i = 0; i < balls->member_count; i++) {
        const uint32_t site = balls->members[i];
        for (uint32_t lane = 1; lane < pass->lane_count; lane++) worths->of[site] += worths->lanes[lane][site];
        if (worths->chosen.size == balls->instance->p) {
            if (worths->of[site] <= worths->chosen.entries->key) continue;
            heap_pop(&worths->chosen);
        }
        heap_push(&worths->chosen, worths->of[site], site);
    }
}

double worths_weigh(Worths *worths, const Balls *balls, double *multipliers, const Pull *pull, uint64_t *work) {
    const Instance *instance = balls->instance;
    Pass pass = {worths, balls, NULL, pull, 1};
    pass.multipliers = multipliers;
    const size_t lanes = balls->entries / MAX(LANE_ENTRIES, LANE_ENTRIES_PER_SITE * (size_t)balls->member_count);
    while (2 * (size_t)pass.lane_count <= MIN(lanes, MOST_LANES)) pass.lane_count *= 2;
    for (uint32_t lane = 1; lane < pass.lane_count; lane++)
        if (!worths->lanes[lane]) worths->lanes[lane] = NEW(double, instance->site_count);
    parallel_for(pass.lane_count, weigh_lane, &pass);
    choose_worthiest(&pass);
    double charged = 0, worth = 0;
    for (uint32_t j = 0; j < instance->customer_count; j++) {
        charged += multipliers[j];
        *work += worths->depths[j] + 16;
    }
    for (uint32_t i = 0; i < instance->p; i++) worth += worths->chosen.entries[i].key;
    *work += 16 * (uint64_t)balls->member_count;
    /* Each sum has terms of one sign, so its rounding error is at most its length in half epsilons. */
    return charged - worth -
           (charged + worth) * (DBL_EPSILON / 2) * ((double)instance->customer_count + instance->p + 16);
}
