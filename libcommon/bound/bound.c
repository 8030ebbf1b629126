#include "libcommon/bound/bound.h"

#include "libcommon/base/alloc.h"

#include <assert.h>
#include <math.h>
#include <stdbool.h>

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

/* Quickselect: arranges the values so that the one at `rank` has none smaller before it and none larger after it. */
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

/* Writes the sites' net profits, and returns how many sites it is best to open. */
static double list_net_profits(const LagrangianTerms *terms, double *net_profits) {
    uint32_t losing = 0;
    if (terms->opening_costs) {
        for (uint32_t i = 0; i < terms->site_count; i++) {
            net_profits[i] = net_profit(terms, terms->sites[i]);
            losing += net_profits[i] < 0;
        }
    } else {
        for (uint32_t i = 0; i < terms->site_count; i++) net_profits[i] = terms->profits[terms->sites[i]];
    }
    return MIN(MAX(terms->site_count - losing, terms->least_open), terms->most_open);
}

static long double sum_multipliers(const LagrangianTerms *terms) {
    long double sum = 0;
    for (uint32_t j = 0; j < terms->customer_count; j++) {
        assert(terms->multipliers[j] >= 0);
        sum += terms->multipliers[j];
    }
    return sum;
}

/* A sum's error is at most one rounding for each term, relative to the sum of the terms' magnitudes. The sums here are
 * in long double, and the profits were summed in double. */
static double rounding_margin(const LagrangianTerms *terms, long double paid, long double profit_magnitude) {
    const long double term_count = (long double)terms->customer_count + terms->site_count;
    return (double)((paid + profit_magnitude) * (term_count * LDBL_EPSILON + 2 * DBL_EPSILON) +
                    profit_magnitude * (terms->profit_terms + 2.0) * (DBL_EPSILON / 2));
}

LagrangianBound lagrangian_bound(const LagrangianTerms *terms, double *scratch) {
    assert(terms->least_open <= terms->site_count && terms->least_open <= terms->most_open && terms->constant >= 0);
    const double open = list_net_profits(terms, scratch);
    const uint32_t whole = (uint32_t)open;
    if (whole < terms->site_count) select_rank(scratch, terms->site_count, whole);
    const double next = whole < terms->site_count ? scratch[whole] : 0;
    double least = whole < open ? next : INFINITY;
    long double profit = whole < open ? (open - whole) * next : 0, magnitude = fabsl(profit);
    for (uint32_t i = 0; i < whole; i++) {
        assert(terms->opening_costs || scratch[i] >= 0);
        profit += scratch[i];
        magnitude += fabs(scratch[i]);
        least = MIN(least, scratch[i]);
    }
    const long double paid = terms->constant + sum_multipliers(terms);
    const double margin = rounding_margin(terms, paid, magnitude);
    return (LagrangianBound){.value = (double)(paid - profit - margin),
                             .margin = margin,
                             .last_in = open < terms->most_open ? MIN(least, 0) : least,
                             .first_out = open > terms->least_open ? MAX(next, 0) : next};
}
