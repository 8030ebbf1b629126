/* A 0/1 matrix whose rows are a scan's sources, a block of them to a word, and whose columns are its targets. */
#ifndef GM_COVER_BIT_MATRIX_H
#define GM_COVER_BIT_MATRIX_H

#include "libcommon/cover/covering.h"
#include "libcommon/cover/reach.h"

typedef struct {
    Hit *hits;
    uint32_t count;
} HitList;

typedef struct {
    uint32_t row_count, block_count, column_count;
    HitList *by_block;  /* their items are columns */
    HitList *by_column; /* their items are blocks, ascending */
    size_t hit_count;
    size_t bytes; /* reserved for it */
    Run *run;
    Hit *storage;
} BitMatrix;

/* Some sources, in a neighbourly order, and how far they reach. */
typedef struct {
    NodeList nodes;
    double radius;
    const Ball **balls; /* by source, as in a SourceBlock; or NULL */
} Sources;

SourceBlock source_block(Sources sources, size_t block, Measure measure);

/* Scans in parallel. False, with nothing to free and the effort called off, where time or memory ran out. */
bool bit_matrix_build(BitMatrix *matrix, const Reach *reach, Sources sources, Effort *effort);
/* May be repeated. */
void bit_matrix_free(BitMatrix *matrix);

/* Adds to the sum of each hit's item the values of its lanes. Returns the work. */
uint64_t add_lane_values(HitList list, const double values[BLOCK_LANES], double *sums);

/* The largest power of two in whose multiples every sum up to `total` is exact, in any order. */
double exact_unit(double total);

/* Writes for each target the sum of the values of the sources that reach it, with no matrix stored. So that threads do
 * not change the sums, the values are multiples of an exact_unit(). False where the run must stop. */
bool sum_within_reach(const Reach *reach, Sources sources, const double *values, double *sums, Effort *effort);

#endif
