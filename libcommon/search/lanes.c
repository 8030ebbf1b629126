#include "libcommon/search/lanes.h"

#include "libcommon/search/vector.h"

#include <assert.h>

/* The doubles in one AVX2 vector. */
enum { PARTIAL_SUMS = 4 };

/* Relaxes a node's arcs in every lane, and marks as dirty the heads whose labels fell. */
typedef void Relax(const LaneRegion *region, uint32_t width, const LanePass *pass, uint32_t node);

/* Relaxes the dirty nodes in scans, alternately inward and outward, until none is left, and returns how many it
 * relaxed. It is inlined into each kernel with that kernel's `relax`. */
ALWAYS_INLINE uint64_t relax_dirty(const LaneRegion *region, uint32_t width, const LanePass *pass, Relax *relax) {
    const uint32_t words = (region->count + 63) / 64;
    uint64_t *const dirty = pass->dirty;
    for (uint64_t visits = 0;;) {
        const uint64_t before = visits;
        for (uint32_t word = words; word--;)
            for (; dirty[word]; visits++) {
                const uint32_t bit = 63 - (uint32_t)__builtin_clzll(dirty[word]);
                dirty[word] ^= (uint64_t)1 << bit;
                relax(region, width, pass, word * 64 + bit);
            }
        for (uint32_t word = 0; word < words; word++)
            for (; dirty[word]; visits++) {
                const uint32_t bit = (uint32_t)__builtin_ctzll(dirty[word]);
                dirty[word] &= dirty[word] - 1;
                relax(region, width, pass, word * 64 + bit);
            }
        if (visits == before) return visits;
    }
}

static inline uint32_t lower_labels(uint32_t *restrict to, const uint32_t *restrict from, uint32_t length) {
    uint32_t changed = 0;
    for (uint32_t lane = 0; lane < LANES_IN_VECTOR; lane++) {
        const uint32_t lower = (uint32_t)MIN((int32_t)to[lane], (int32_t)(from[lane] + length));
        changed |= lower ^ to[lane];
        to[lane] = lower;
    }
    return changed;
}

static inline void relax_portable(const LaneRegion *region, uint32_t width, const LanePass *pass, uint32_t node) {
    const uint32_t *from = pass->labels + (size_t)node * width;
    for (uint32_t at = region->first[node]; at < region->first[node + 1]; at++) {
        const Arc arc = region->arcs[at];
        uint32_t changed = 0;
        for (uint32_t lane = 0; lane < width; lane += LANES_IN_VECTOR)
            changed |= lower_labels(pass->labels + (size_t)arc.head * width + lane, from + lane, arc.fixed_point);
        pass->dirty[arc.head / 64] |= (uint64_t)(changed != 0) << arc.head % 64;
    }
}

static uint64_t correct_labels(const LaneRegion *region, uint32_t width, const LanePass *pass) {
    return relax_dirty(region, width, pass, relax_portable);
}

/* `ways_out` holds each source's shortest distance out of the region. Adds in the same order as the AVX2 kernel, so
 * that both round alike. */
static void sum_labels(const LaneRegion *region, const LaneSources *sources, const uint32_t *ways_out,
                       const LanePass *pass) {
    for (uint32_t node = 0; node < region->count; node++) {
        const uint32_t *labels = pass->labels + (size_t)node * sources->width;
        double partial[PARTIAL_SUMS] = {0};
        bool inexact = false;
        for (uint32_t lane = 0; lane < sources->width; lane++) {
            const uint32_t detour = MIN(ways_out[lane] + region->way_back[node], FIXED_POINT_MAX - 1);
            inexact |= labels[lane] > detour;
            partial[lane % PARTIAL_SUMS] += sources->weights[lane] * MIN(labels[lane], detour);
        }
        pass->sums[node] = (partial[0] + partial[2]) + (partial[1] + partial[3]);
        pass->inexact[node] = inexact;
    }
}

#ifdef HAS_AVX2_KERNELS
#include <immintrin.h>

enum { MOST_VECTORS = MOST_LANES / LANES_IN_VECTOR };

ALWAYS_INLINE AVX2_KERNEL void relax_avx2(const LaneRegion *region, uint32_t width, const LanePass *pass,
                                          uint32_t node) {
    const size_t vectors = width / LANES_IN_VECTOR;
    __m256i *const labels = (__m256i *)pass->labels;
    uint64_t *const dirty = pass->dirty;
    __m256i from[MOST_VECTORS];
#pragma GCC unroll 4
    for (size_t i = 0; i < vectors; i++) from[i] = labels[node * vectors + i];
    const Arc *const end = region->arcs + region->first[node + 1];
    for (const Arc *arc = region->arcs + region->first[node]; arc < end; arc++) {
        const uint32_t head = arc->head;
        const __m256i length = _mm256_set1_epi32((int)arc->fixed_point);
        __m256i *const to = labels + head * vectors;
        __m256i changed = _mm256_setzero_si256();
#pragma GCC unroll 4
        for (size_t i = 0; i < vectors; i++) {
            const __m256i lower = _mm256_min_epi32(to[i], _mm256_add_epi32(from[i], length));
            changed = _mm256_or_si256(changed, _mm256_xor_si256(lower, to[i]));
            to[i] = lower;
        }
        dirty[head / 64] |= (uint64_t)!_mm256_testz_si256(changed, changed) << head % 64;
    }
}

static AVX2_KERNEL uint64_t correct_labels_avx2(const LaneRegion *region, uint32_t width, const LanePass *pass) {
    /* Local copies cannot be aliased by stores to the labels, and a constant width lets each scan be unrolled. */
    const LaneRegion own_region = *region;
    const LanePass own_pass = *pass;
    if (width == 8) return relax_dirty(&own_region, 8, &own_pass, relax_avx2);
    if (width == 16) return relax_dirty(&own_region, 16, &own_pass, relax_avx2);
    return relax_dirty(&own_region, MOST_LANES, &own_pass, relax_avx2);
}

ALWAYS_INLINE AVX2_KERNEL __m256d add_products(__m256d sum, const double *weights, __m128i labels) {
    return _mm256_add_pd(sum, _mm256_mul_pd(_mm256_loadu_pd(weights), _mm256_cvtepi32_pd(labels)));
}

static AVX2_KERNEL void sum_labels_avx2(const LaneRegion *region, const LaneSources *sources, const uint32_t *ways_out,
                                        const LanePass *pass) {
    const __m256i *labels = (const __m256i *)pass->labels;
    const __m256i longest = _mm256_set1_epi32(FIXED_POINT_MAX - 1);
    const uint32_t width = sources->width;
    for (uint32_t node = 0; node < region->count; node++) {
        const __m256i way_back = _mm256_set1_epi32((int)region->way_back[node]);
        __m256i inexact = _mm256_setzero_si256();
        __m256d sum = _mm256_setzero_pd();
        for (uint32_t lane = 0; lane < width; lane += LANES_IN_VECTOR, labels++) {
            const __m256i way_out = _mm256_loadu_si256((const __m256i *)(ways_out + lane));
            const __m256i detour = _mm256_min_epi32(_mm256_add_epi32(way_out, way_back), longest);
            const __m256i bound = _mm256_min_epi32(*labels, detour);
            inexact = _mm256_or_si256(inexact, _mm256_cmpgt_epi32(*labels, detour));
            sum = add_products(sum, sources->weights + lane, _mm256_castsi256_si128(bound));
            sum = add_products(sum, sources->weights + lane + 4, _mm256_extracti128_si256(bound, 1));
        }
        const __m128d halves = _mm_add_pd(_mm256_castpd256_pd128(sum), _mm256_extractf128_pd(sum, 1));
        pass->sums[node] = halves[0] + halves[1];
        pass->inexact[node] = !_mm256_testz_si256(inexact, inexact);
    }
}
#endif

static void place_sources(const LaneRegion *region, const LaneSources *sources, const LanePass *pass) {
    for (size_t at = 0; at < (size_t)region->count * sources->width; at += LANES_IN_VECTOR)
        for (size_t lane = 0; lane < LANES_IN_VECTOR; lane++) pass->labels[at + lane] = FIXED_POINT_MAX;
    memset(pass->dirty, 0, (region->count + 63) / 64 * sizeof *pass->dirty);
    for (uint32_t lane = 0; lane < sources->width; lane++) {
        const uint32_t source = sources->sources[lane];
        assert(source < region->count);
        pass->labels[(size_t)source * sources->width + lane] = 0;
        pass->dirty[source / 64] |= (uint64_t)1 << source % 64;
    }
}

static void find_ways_out(const LaneRegion *region, uint32_t width, const LanePass *pass, uint32_t *ways_out) {
    for (uint32_t lane = 0; lane < MOST_LANES; lane++) ways_out[lane] = FIXED_POINT_MAX;
    for (const Arc *exit = region->exits; exit < region->exits + region->exit_count; exit++)
        for (uint32_t lane = 0; lane < width; lane += LANES_IN_VECTOR)
            lower_labels(ways_out + lane, pass->labels + (size_t)exit->head * width + lane, exit->fixed_point);
}

void lanes_run(const LaneRegion *region, const LaneSources *sources, LanePass *pass) {
    assert(sources->width == lane_width(sources->width));
    assert((uintptr_t)pass->labels % (LANES_IN_VECTOR * sizeof *pass->labels) == 0);
    uint32_t ways_out[MOST_LANES];
    place_sources(region, sources, pass);
    pass->visits = KERNEL_OR_TWIN(correct_labels_avx2, correct_labels)(region, sources->width, pass);
    find_ways_out(region, sources->width, pass, ways_out);
    KERNEL_OR_TWIN(sum_labels_avx2, sum_labels)(region, sources, ways_out, pass);
    pass->outside = region->exit_count ? 0 : INFINITY;
    for (uint32_t lane = 0; lane < sources->width; lane++) pass->outside += sources->weights[lane] * ways_out[lane];
}
