#include "libcommon/balls/lane_profits.h"

#include "libcommon/search/vector.h"

#include <float.h>

/* The doubles in a vector. Both kernels keep this many partial sums, and so round alike. */
enum { WIDTH = 4 };

/* Whether a trip costs the square of its length, and no label's comes near the dearest. */
static bool squares_labels(const Trips *trips) {
    return trips->problem->trip_shape == TRIP_POWER && trips->problem->trip_scale == 2 &&
           trips->hierarchy->scale > 1e-30;
}

/* For a cost that below the horizon is in proportion to the distance, or to its square. */
static double slope_of(const Trips *trips, uint32_t customer) {
    const Problem *problem = trips->problem;
    double slope = trips->customers.weights[customer];
    if (problem->utility == UTILITY_COVER) return 0;
    if (problem->utility == UTILITY_LINEAR) slope = slope / problem->utility_scale * (1 - 4 * DBL_EPSILON);
    if (squares_labels(trips)) slope = slope / trips->hierarchy->scale * (1 - 4 * DBL_EPSILON);
    if (!isnormal(slope)) return 0;
    slope /= trips->hierarchy->scale;
    return isnormal(slope) ? slope : 0;
}

void lane_terms_add(LaneTerms *terms, uint32_t customer, double multiplier, double radius) {
    const Trips *trips = terms->trips;
    const uint32_t lane = terms->count++;
    assert(lane < SWEEP_LANES);
    terms->customers[lane] = customer;
    terms->multipliers[lane] = multiplier;
    terms->loads[lane] = terms->load->loads ? terms->load->loads[customer] : 0;
    terms->slopes[lane] = slope_of(trips, customer);
    terms->limits[lane] = (int32_t)hierarchy_label(trips->hierarchy, radius) + 1;
    terms->has_horizon |= multiplier > terms->slopes[lane] * terms->limits[lane];
}

static void add_curved(const LaneTerms *terms, const SweepBatch *batch, double *profits) {
    const double scale = terms->trips->hierarchy->scale;
    for (size_t i = 0; i < batch->count; i++)
        for (uint32_t lane = 0; lane < terms->count; lane++) {
            const int32_t label = (int32_t)batch->labels[i * SWEEP_LANES + lane];
            if (label >= terms->limits[lane]) continue;
            const double cost = trip_cost(terms->trips, terms->customers[lane], label / scale);
            const double gain =
                gain_after_load(terms->load, terms->customers[lane], batch->ids[i], terms->multipliers[lane] - cost);
            profits[batch->ids[i]] += MAX(gain, 0);
        }
}

static void add_straight(const LaneTerms *terms, const SweepBatch *batch, double *profits) {
    const bool squares = squares_labels(terms->trips);
    for (size_t i = 0; i < batch->count; i++) {
        double sums[WIDTH] = {0};
        for (uint32_t lane = 0; lane < terms->count; lane++) {
            const int32_t label = (int32_t)batch->labels[i * SWEEP_LANES + lane];
            const double term = gain_after_load(terms->load, terms->customers[lane], batch->ids[i],
                                                terms->multipliers[lane] -
                                                    terms->slopes[lane] * (squares ? (double)label * label : label));
            sums[lane % WIDTH] += label < terms->limits[lane] && term > 0 ? term : 0;
        }
        profits[batch->ids[i]] += (sums[0] + sums[2]) + (sums[1] + sums[3]);
    }
}

#ifdef HAS_AVX2_KERNELS
#include <immintrin.h>

/* gain_after_load() for one vector of lanes. */
ALWAYS_INLINE AVX2_KERNEL __m256d gains_after_loads(const LaneTerms *terms, size_t lane, uint32_t at, __m256d gains) {
    const __m256d loads = _mm256_loadu_pd(terms->loads + lane);
    const __m256d fits = _mm256_cmp_pd(loads, _mm256_set1_pd(terms->load->capacities[at]), _CMP_LE_OQ);
    return _mm256_and_pd(_mm256_sub_pd(gains, _mm256_mul_pd(_mm256_set1_pd(terms->load->prices[at]), loads)), fits);
}

ALWAYS_INLINE AVX2_KERNEL void add_vectors(const LaneTerms *terms, const SweepBatch *batch, double *profits,
                                           bool has_loads, bool squares, bool has_limits) {
    for (size_t i = 0; i < batch->count; i++) {
        __m256d sums = _mm256_setzero_pd();
#pragma GCC unroll 8
        for (size_t lane = 0; lane < SWEEP_LANES; lane += WIDTH) {
            const __m128i labels = _mm_loadu_si128((const void *)(batch->labels + i * SWEEP_LANES + lane));
            const __m128i is_near = _mm_cmpgt_epi32(_mm_loadu_si128((const void *)(terms->limits + lane)), labels);
            const __m256d lengths = _mm256_cvtepi32_pd(labels);
            const __m256d costs = _mm256_mul_pd(_mm256_loadu_pd(terms->slopes + lane),
                                                squares ? _mm256_mul_pd(lengths, lengths) : lengths);
            __m256d gains = _mm256_sub_pd(_mm256_loadu_pd(terms->multipliers + lane), costs);
            if (has_loads) gains = gains_after_loads(terms, lane, batch->ids[i], gains);
            gains = _mm256_max_pd(gains, _mm256_setzero_pd());
            if (has_limits) gains = _mm256_and_pd(gains, _mm256_castsi256_pd(_mm256_cvtepi32_epi64(is_near)));
            sums = _mm256_add_pd(sums, gains);
        }
        const __m128d halves = _mm_add_pd(_mm256_castpd256_pd128(sums), _mm256_extractf128_pd(sums, 1));
        profits[batch->ids[i]] += _mm_cvtsd_f64(_mm_add_sd(halves, _mm_unpackhi_pd(halves, halves)));
    }
}

static AVX2_KERNEL void add_straight_avx2(const LaneTerms *terms, const SweepBatch *batch, double *profits) {
    const bool squares = squares_labels(terms->trips);
    if (terms->load->loads) {
        add_vectors(terms, batch, profits, true, squares, true);
    } else if (squares) {
        add_vectors(terms, batch, profits, false, true, true);
    } else if (terms->has_horizon) {
        add_vectors(terms, batch, profits, false, false, true);
    } else {
        add_vectors(terms, batch, profits, false, false, false);
    }
}
#endif

void add_lane_profits(const LaneTerms *terms, const SweepBatch *batch, double *profits) {
    const bool is_curved = problem_is_curved(terms->trips->problem) && !squares_labels(terms->trips);
    (is_curved ? add_curved : KERNEL_OR_TWIN(add_straight_avx2, add_straight))(terms, batch, profits);
}
