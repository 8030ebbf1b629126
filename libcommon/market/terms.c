#include "libcommon/market/terms.h"

#include "libcommon/base/threads.h"
#include "libcommon/search/vector.h"

/* The doubles in a vector. Both kernels keep this many partial sums, and so round alike. */
enum { WIDTH = 4 };
/* A thread takes sites with about this many entries at a time. Fewer would not repay waking it. */
enum { TASK_ENTRIES = 1 << 17 };
/* From here up e / (1 + e) is 1, and an infinite e would make it NaN. */
static const double MOST_EXCESS = 1e30;

MarketTerms terms_new(const Market *market) {
    const uint32_t count = market->row_count;
    if (market->worths.count || market->takes_least)
        return (MarketTerms){NEW(double, count), .heights = NEW(double, count)};
    return (MarketTerms){NEW(double, count), NEW(double, count), NEW(double, count), NEW(double, count)};
}

void terms_free(MarketTerms *terms) {
    RELEASE(terms->multipliers, terms->heights, terms->units, terms->splits);
}

static void set_worth_terms(MarketTerms *terms, const Market *market, const double *sums, const double *levels) {
    const Amounts worths = market->worths;
    const double safety = 1 - (worths.count + 4.0) * DBL_EPSILON;
    for (uint32_t row = 0; row < market->row_count; row++) {
        const uint32_t gained = worths_gained(market, sums[row]);
        const double next = gained < worths.count ? worths.values[gained] : 0;
        const double level = levels ? MIN(levels[row], next) : next;
        uint32_t capped = gained;
        while (capped < worths.count && worths.values[capped] > level) capped++;
        terms->heights[row] = market->weights[row] * level;
        terms->multipliers[row] = market->weights[row] * ((capped - gained) * level + market->missed[capped]) * safety;
    }
}

/* The multipliers are lowered for their own roundings, for those of the sums, and for the pulls that are left out. */
static void set_pull_terms(MarketTerms *terms, const Market *market, const double *sums, const double *levels,
                           uint32_t room) {
    const double safety = 1 - ((double)room + market->problem->fixed.count + (double)TERM_ROUNDINGS) * DBL_EPSILON;
    for (uint32_t row = 0; row < market->row_count; row++) {
        const double level = levels ? levels[row] : 0, unit = 1 / (1 + sums[row] + level);
        terms->units[row] = unit > 0 ? unit : 1; /* a row that is wholly won pays nothing, even an infinite pull */
        terms->splits[row] = level * unit;
        terms->heights[row] = market->weights[row] * unit;
        terms->multipliers[row] = terms->heights[row] * (1 + terms->splits[row]) * safety;
    }
}

void terms_set(MarketTerms *terms, const Market *market, const double *sums, const double *levels, uint32_t room) {
    if (market->takes_least) {
        for (uint32_t row = 0; row < market->row_count; row++)
            terms->multipliers[row] = terms->heights[row] = levels ? MIN(levels[row], sums[row]) : sums[row];
    } else if (market->worths.count) {
        set_worth_terms(terms, market, sums, levels);
    } else {
        set_pull_terms(terms, market, sums, levels, room);
    }
}

static inline double payment(const MarketTerms *terms, uint32_t row, double pull) {
    const double scaled = pull * terms->units[row], split = terms->splits[row];
    if (scaled <= split) return terms->heights[row] * scaled;
    const double excess = MIN(scaled - split, MOST_EXCESS);
    return terms->heights[row] * (split + excess / (1 + excess));
}

/* Adds the rows from `first` on to the partial sums, and returns their total. */
static inline double finish_dense(const MarketTerms *terms, const Catchment *catchment, uint32_t first, double *sums) {
    for (uint32_t row = first; row < catchment->count; row++)
        sums[row % WIDTH] += payment(terms, row, catchment->pulls[row]);
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

static double dense_profit(const MarketTerms *terms, const Catchment *catchment) {
    return finish_dense(terms, catchment, 0, (double[WIDTH]){0});
}

#ifdef HAS_AVX2_KERNELS
#include <immintrin.h>

static AVX2_KERNEL double dense_profit_avx2(const MarketTerms *terms, const Catchment *catchment) {
    const double *pulls = catchment->pulls, *units = terms->units, *splits = terms->splits, *heights = terms->heights;
    const size_t end = catchment->count - catchment->count % WIDTH;
    __m256d total = _mm256_setzero_pd();
    for (size_t row = 0; row < end; row += WIDTH) {
        const __m256d scaled = _mm256_mul_pd(_mm256_loadu_pd(pulls + row), _mm256_loadu_pd(units + row));
        const __m256d straight = _mm256_min_pd(scaled, _mm256_loadu_pd(splits + row));
        const __m256d excess = _mm256_min_pd(_mm256_sub_pd(scaled, straight), _mm256_set1_pd(MOST_EXCESS));
        const __m256d curved = _mm256_div_pd(excess, _mm256_add_pd(_mm256_set1_pd(1), excess));
        total = _mm256_add_pd(total, _mm256_mul_pd(_mm256_loadu_pd(heights + row), _mm256_add_pd(straight, curved)));
    }
    double sums[WIDTH];
    _mm256_storeu_pd(sums, total);
    return finish_dense(terms, catchment, (uint32_t)end, sums);
}
#endif

static double cover_profit(const double *heights, const uint32_t *rows, uint32_t count) {
    double even = 0, odd = 0;
    for (uint32_t at = 0; at + 1 < count; at += 2) {
        even += heights[rows[at]];
        odd += heights[rows[at + 1]];
    }
    return even + odd + (count % 2 ? heights[rows[count - 1]] : 0);
}

/* It keeps partial sums as the others do, which lets the compiler use vectors. */
static double trip_profit(const double *heights, const Catchment *catchment) {
    const double *costs = catchment->pulls;
    double sums[WIDTH] = {0};
    size_t at = 0;
    for (; !catchment->rows && at + WIDTH <= catchment->count; at += WIDTH)
        for (size_t lane = 0; lane < WIDTH; lane++)
            sums[lane] += heights[at + lane] - MIN(costs[at + lane], heights[at + lane]);
    for (; at < catchment->count; at++)
        sums[0] += fmax(heights[catchment->rows ? catchment->rows[at] : at] - costs[at], 0);
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

double site_profit(const Market *market, const MarketTerms *terms, uint32_t site) {
    const Catchment *catchment = &market->catchments[site];
    assert(catchment->is_held);
    if (market->takes_least) return trip_profit(terms->heights, catchment);
    if (!catchment->pulls) return cover_profit(terms->heights, catchment->rows, catchment->count);
    if (!catchment->rows) return KERNEL_OR_TWIN(dense_profit_avx2, dense_profit)(terms, catchment);
    double profit = 0;
    for (uint32_t at = 0; at < catchment->count; at++)
        profit += payment(terms, catchment->rows[at], catchment->pulls[at]);
    return profit;
}

typedef struct {
    const Market *market;
    const MarketTerms *terms;
    SiteList sites;
    double *profits;
    size_t task_count;
} CatchmentPass;

static void find_profits(void *context, size_t task, uint32_t worker) {
    (void)worker;
    const CatchmentPass *pass = context;
    const size_t count = pass->sites.count, end = count * (task + 1) / pass->task_count;
    for (size_t i = count * task / pass->task_count; i < end; i++)
        pass->profits[pass->sites.ids[i]] = site_profit(pass->market, pass->terms, pass->sites.ids[i]);
}

uint64_t site_profits(const Market *market, const MarketTerms *terms, SiteList sites, double *profits) {
    uint64_t entries = 0;
    for (uint32_t i = 0; i < sites.count; i++) entries += market->catchments[sites.ids[i]].count;
    CatchmentPass pass = {market, terms, sites, .task_count = entries / TASK_ENTRIES + 1};
    pass.profits = profits;
    parallel_for(pass.task_count, find_profits, &pass);
    return entries / 2 + 8 * ((uint64_t)sites.count + market->row_count);
}
