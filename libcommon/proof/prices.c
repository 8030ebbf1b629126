/* With worths as in pmedian/lagrange.h, a choice costs at least the sum of the multipliers less the p largest worths.
 * It costs more by what its own sites' worths fall short of those, and by what each customer pays above its
 * multiplier: that is how sites and entries are ruled out. */
#include "libcommon/proof/prices.h"

#include <float.h>

void prices_open(Prices *prices, const Core *core) {
    *prices = (Prices){.worths = NEW_ZEROED(double, core->site_count),
                       .reaches = NEW(uint32_t, core->customer_count),
                       .ranked = NEW(double, core->site_count)};
}

void prices_close(Prices *prices) {
    release(prices->worths);
    release(prices->reaches);
    release(prices->ranked);
}

/* Moves the values above the pivot, or also those equal to it, to the front, and returns how many they are. */
static uint32_t partition(double *values, uint32_t count, double pivot, bool with_equal) {
    uint32_t front = 0;
    for (uint32_t i = 0; i < count; i++) {
        const double value = values[i];
        values[i] = values[front];
        values[front] = value;
        front += with_equal ? value >= pivot : value > pivot;
    }
    return front;
}

/* Arranges the values so that the one at `rank` has none smaller before it and none larger after it. */
static void select_rank(double *values, uint32_t count, uint32_t rank) {
    for (uint32_t turn = 1; count > 1; turn++) {
        const double pivot = values[(uint64_t)(turn * 0x9E3779B9U) * count >> 32];
        uint32_t above = partition(values, count, pivot, false);
        if (rank < above) {
            count = above;
            continue;
        }
        above += partition(values + above, count - above, pivot, true);
        if (rank < above) return;
        values += above;
        count -= above;
        rank -= above;
    }
}

/* Returns the sum of the p largest worths. */
static long double rank_worths(Prices *prices, const Core *core) {
    const uint32_t whole = MIN((uint32_t)core->p, core->free_count);
    for (uint32_t i = 0; i < core->free_count; i++) prices->ranked[i] = prices->worths[core->free[i]];
    if (whole < core->free_count) select_rank(prices->ranked, core->free_count, whole);
    prices->first_out = whole < core->free_count ? prices->ranked[whole] : 0;
    prices->last_in = whole < core->p ? prices->first_out : INFINITY;
    long double sum = (core->p - whole) * prices->first_out;
    for (uint32_t i = 0; i < whole; i++) {
        sum += prices->ranked[i];
        prices->last_in = MIN(prices->last_in, prices->ranked[i]);
    }
    return sum;
}

void prices_set(Prices *prices, const Core *core, const double *multipliers) {
    double *restrict worths = prices->worths;
    for (uint32_t i = 0; i < core->free_count; i++) worths[core->free[i]] = 0;
    long double total = 0;
    uint32_t adding = 0;
    for (uint32_t j = 0; j < core->customer_count; j++) {
        const double multiplier = multipliers[j], *costs = core->costs + core->first[j];
        const uint32_t *sites = core->sites + core->first[j];
        const size_t count = core->first[j + 1] - core->first[j];
        size_t k = 0;
        for (; k < count && costs[k] < multiplier; k++) worths[sites[k]] += multiplier - costs[k];
        prices->reaches[j] = (uint32_t)k;
        prices->work += k + 4;
        adding += k > 0;
        total += multiplier;
    }
    const long double saved = rank_worths(prices, core);
    /* Every sum is of terms that are not negative, so its relative error is at most a rounding for each term. */
    const long double terms = (long double)core->customer_count + core->free_count;
    prices->margin = (double)((total + saved) * (terms * LDBL_EPSILON + 2 * DBL_EPSILON) +
                              saved * (adding + 2.0) * (DBL_EPSILON / 2));
    prices->bound = (double)(total - saved - prices->margin);
}

/* How far above the bound a choice must provably be, given that each worth is off by no more than the margin. */
static double slack_below(const Prices *prices, double level) {
    return level - prices->bound + 2 * prices->margin + 4 * DBL_EPSILON * (level + fabs(prices->bound));
}

uint32_t prices_fix(const Prices *prices, const Core *core, double level, uint8_t *states) {
    const double slack = slack_below(prices, level);
    uint32_t fixed = 0;
    for (const uint32_t *site = core->free; site < core->free + core->free_count; site++) {
        const double worth = prices->worths[*site];
        if (prices->last_in - worth > slack) states[*site] = SITE_CLOSED;
        if (worth - prices->first_out > slack) states[*site] = SITE_OPEN;
        fixed += states[*site] != SITE_FREE;
    }
    return fixed;
}

void prices_prune(const Prices *prices, Core *core, const double *multipliers, double level) {
    const double slack = slack_below(prices, level);
    size_t size = 0;
    for (uint32_t j = 0; j < core->customer_count; j++) {
        const size_t start = size;
        for (size_t at = core->first[j]; at < core->first[j + 1]; at++) {
            const double shortfall = MAX(prices->last_in - prices->worths[core->sites[at]], 0);
            if (core->costs[at] - multipliers[j] + shortfall > slack) continue;
            core->sites[size] = core->sites[at];
            core->costs[size++] = core->costs[at];
        }
        core->first[j] = start;
        if (core->caps[j] - multipliers[j] > slack) core->caps[j] = MAX(core->caps[j], core->ceiling);
    }
    core->first[core->customer_count] = size;
}
