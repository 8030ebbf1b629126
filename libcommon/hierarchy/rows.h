/* A row holds one node's labels, a lane for each source. These are the operations on rows that the searches are made
 * of, each portable and in AVX2. A search is written once, takes them as parameters, and is inlined with each set.
 * They are not gathered in a struct, through which gcc's -Og cannot inline. */
#ifndef GM_HIERARCHY_ROWS_H
#define GM_HIERARCHY_ROWS_H

#include "libcommon/hierarchy/block.h"
#include "libcommon/search/lanes.h"
#include "libcommon/search/vector.h"

/* The rows of a node's ancestors. */
typedef struct {
    const uint32_t *labels;
    const uint32_t *numbers; /* by depth: which row is that ancestor's */
    bool by_depth;           /* a row's number is the depth itself, and there are no `numbers` */
} AncestorRows;

ALWAYS_INLINE const uint32_t *ancestor_row(AncestorRows rows, uint32_t depth, uint32_t width) {
    return rows.labels + (size_t)(rows.by_depth ? depth : rows.numbers[depth]) * width;
}

/* Lists are short and of random lengths, so a loop over one mispredicts its end. They are therefore taken four at a
 * time, which is all of most lists; taking a minimum twice does no harm. The nearest ancestors come last, because their
 * labels were the last to be written. This runs `STEP(index)` for the indices of a list that is not empty. */
#define FOR_SHORTCUTS(count, STEP)                                          \
    do {                                                                    \
        const size_t last_ = (count)-1;                                     \
        for (size_t top_ = last_; top_ >= 4; top_ -= 4) {                   \
            STEP(top_), STEP(top_ - 1), STEP(top_ - 2), STEP(top_ - 3);     \
        }                                                                   \
        STEP(MIN(last_, 3)), STEP(MIN(last_, 2)), STEP(last_ > 0), STEP(0); \
    } while (0)

/* Rows have `width` lanes: 8, 16 or 32. A row's time goes to its short list and not to its vectors, so labels of 16
 * bits save only a tenth, which does not pay for their rounding. */

/* Sets `to` to the least of `start`, unless that is NULL, and of each shortcut's row plus its length. */
typedef void RowPull(uint32_t *to, const uint32_t *start, AncestorRows rows, Shortcuts list, uint32_t width);
typedef void RowCopy(uint32_t *to, const uint32_t *from, uint32_t width);
/* Lowers each shortcut's row, which is numbered by its depth, to `from` plus its length. */
typedef void RowPush(const uint32_t *from, uint32_t *rows, Shortcuts list, uint32_t width);
/* Whether any label is below its lane's limit. */
typedef bool RowAnyBelow(const uint32_t *row, const uint32_t *limits, uint32_t width);

ALWAYS_INLINE void row_fill(uint32_t *row, uint32_t label, uint32_t width) {
    for (uint32_t lane = 0; lane < width; lane++) row[lane] = label;
}

ALWAYS_INLINE void row_lower(uint32_t *restrict to, const uint32_t *restrict from, uint32_t length, uint32_t width) {
    for (uint32_t lane = 0; lane < width; lane++)
        to[lane] = (uint32_t)MIN((int32_t)to[lane], (int32_t)(from[lane] + length));
}

ALWAYS_INLINE void pull_portable(uint32_t *to, const uint32_t *start, AncestorRows rows, Shortcuts list,
                                 uint32_t width) {
    uint32_t least[MOST_LANES];
    for (uint32_t lane = 0; lane < width; lane++) least[lane] = start ? start[lane] : FIXED_POINT_MAX;
    for (const Shortcut *at = list.shortcuts; at < list.shortcuts + list.count; at++)
        row_lower(least, ancestor_row(rows, at->depth, width), at->fixed_point, width);
    memcpy(to, least, width * sizeof *to);
}

ALWAYS_INLINE void copy_portable(uint32_t *to, const uint32_t *from, uint32_t width) {
    memcpy(to, from, width * sizeof *to);
}

ALWAYS_INLINE void push_portable(const uint32_t *from, uint32_t *rows, Shortcuts list, uint32_t width) {
    for (const Shortcut *at = list.shortcuts; at < list.shortcuts + list.count; at++)
        row_lower(rows + (size_t)at->depth * width, from, at->fixed_point, width);
}

ALWAYS_INLINE bool any_below_portable(const uint32_t *row, const uint32_t *limits, uint32_t width) {
    uint32_t signs = 0;
    for (uint32_t lane = 0; lane < width; lane++) signs |= row[lane] - limits[lane];
    return signs >> 31;
}

#ifdef HAS_AVX2_KERNELS
#include <immintrin.h>

/* Unrolled, so that a row stays in registers. */
#define FOR_VECTORS(i, width) _Pragma("GCC unroll 4") for (size_t i = 0; (i) < (width) / LANES_IN_VECTOR; (i)++)

ALWAYS_INLINE AVX2_KERNEL __m256i load_vector(const uint32_t *row, size_t i) {
    return _mm256_loadu_si256((const __m256i *)(const void *)row + i);
}

ALWAYS_INLINE AVX2_KERNEL void store_vector(uint32_t *row, size_t i, __m256i vector) {
    _mm256_storeu_si256((__m256i *)(void *)row + i, vector);
}

ALWAYS_INLINE AVX2_KERNEL void lower_vectors(__m256i *least, AncestorRows rows, const Shortcut *shortcut,
                                             uint32_t width) {
    const uint32_t *from = ancestor_row(rows, shortcut->depth, width);
    const __m256i length = _mm256_set1_epi32((int)shortcut->fixed_point);
    FOR_VECTORS(i, width) least[i] = _mm256_min_epi32(least[i], _mm256_add_epi32(load_vector(from, i), length));
}

ALWAYS_INLINE AVX2_KERNEL void pull_avx2(uint32_t *to, const uint32_t *start, AncestorRows rows, Shortcuts list,
                                         uint32_t width) {
    __m256i least[MOST_LANES / LANES_IN_VECTOR];
    FOR_VECTORS(i, width) least[i] = start ? load_vector(start, i) : _mm256_set1_epi32(FIXED_POINT_MAX);
#define LOWER(at) lower_vectors(least, rows, list.shortcuts + (at), width)
    if (list.count) FOR_SHORTCUTS(list.count, LOWER);
#undef LOWER
    FOR_VECTORS(i, width) store_vector(to, i, least[i]);
}

ALWAYS_INLINE AVX2_KERNEL void copy_avx2(uint32_t *to, const uint32_t *from, uint32_t width) {
    FOR_VECTORS(i, width) store_vector(to, i, load_vector(from, i));
}

ALWAYS_INLINE AVX2_KERNEL void push_avx2(const uint32_t *from, uint32_t *rows, Shortcuts list, uint32_t width) {
    __m256i own[MOST_LANES / LANES_IN_VECTOR];
    FOR_VECTORS(i, width) own[i] = load_vector(from, i);
    for (const Shortcut *at = list.shortcuts; at < list.shortcuts + list.count; at++) {
        uint32_t *to = rows + (size_t)at->depth * width;
        const __m256i length = _mm256_set1_epi32((int)at->fixed_point);
        FOR_VECTORS(i, width)
        store_vector(to, i, _mm256_min_epi32(load_vector(to, i), _mm256_add_epi32(own[i], length)));
    }
}

ALWAYS_INLINE AVX2_KERNEL bool any_below_avx2(const uint32_t *row, const uint32_t *limits, uint32_t width) {
    __m256i signs = _mm256_setzero_si256();
    FOR_VECTORS(i, width) signs = _mm256_or_si256(signs, _mm256_sub_epi32(load_vector(row, i), load_vector(limits, i)));
    return _mm256_movemask_ps(_mm256_castsi256_ps(signs)) != 0;
}
#endif

/* Storage for rows that starts on a cache line. Start from {0}, and release `memory` when done. */
typedef struct {
    void *memory;
    uint32_t *labels;
    size_t room; /* in labels */
} RowStore;

void row_store_enlarge(RowStore *store, size_t labels);

/* Makes room for this many labels, and keeps those that are there. */
static inline void row_store_reserve(RowStore *store, size_t labels) {
    if (labels > store->room) row_store_enlarge(store, labels);
}

#endif
