#include "libcommon/cover/bit_matrix.h"

#include "libcommon/base/threads.h"

#include <float.h>
#include <string.h>

/* Blocks that are scanned in parallel before their memory is reserved: at most so many, and as many as surely fit. */
enum { MOST_IN_BATCH = 256 };
/* The most threads that sum, each into an array as long as the targets. */
enum { MOST_PARTS = 16 };
/* The work of storing a hit twice, and of making the tables of sums for a block. */
enum { HIT_TICKS = 4, TABLE_TICKS = 150 };

SourceBlock source_block(Sources sources, size_t block, Measure measure) {
    const size_t first = block * BLOCK_LANES;
    const NodeList nodes = {sources.nodes.nodes + first, (uint32_t)MIN(BLOCK_LANES, sources.nodes.count - first)};
    SourceBlock result = {nodes, sources.radius, measure, .balls = {NULL}};
    for (uint32_t lane = 0; sources.balls && lane < nodes.count; lane++)
        result.balls[lane] = sources.balls[first + lane];
    return result;
}

typedef struct {
    const Reach *reach;
    Sources sources;
    HitList *lists;
    uint32_t first;
    Scan *scans; /* by worker */
} BlockBatch;

static void list_block(void *context, size_t index, uint32_t worker) {
    const BlockBatch *batch = context;
    if (run_must_stop(batch->reach->run)) return;
    Scan *const scan = &batch->scans[worker];
    const SourceBlock block = source_block(batch->sources, batch->first + index, MEASURE_NOTHING);
    reach_scan(batch->reach, &block, scan);
    batch->lists[batch->first + index] = (HitList){duplicate(scan->hits, scan->count, sizeof(Hit)), scan->count};
}

static void list_columns(BitMatrix *matrix) {
    HitList *const columns = matrix->by_column = NEW_ZEROED(HitList, matrix->column_count);
    Hit *next = matrix->storage = NEW(Hit, matrix->hit_count);
    for (const HitList *list = matrix->by_block; list < matrix->by_block + matrix->block_count; list++)
        for (uint32_t at = 0; at < list->count; at++) columns[list->hits[at].item].count++;
    for (HitList *column = columns; column < columns + matrix->column_count; column++) {
        column->hits = next;
        next += column->count;
        column->count = 0;
    }
    for (uint32_t block = 0; block < matrix->block_count; block++)
        for (uint32_t at = 0; at < matrix->by_block[block].count; at++) {
            const Hit hit = matrix->by_block[block].hits[at];
            columns[hit.item].hits[columns[hit.item].count++] = (Hit){block, hit.lanes};
        }
}

bool bit_matrix_build(BitMatrix *matrix, const Reach *reach, Sources sources, Effort *effort) {
    const uint32_t blocks = blocks_for(sources.nodes.count), columns = reach->targets->count;
    *matrix = (BitMatrix){sources.nodes.count, blocks, columns, NEW_ZEROED(HitList, blocks), .run = effort->run};
    BlockBatch batch = {reach, sources, matrix->by_block, 0, NEW_ZEROED(Scan, threads_allowed())};
    bool fits = true;
    while (fits && batch.first < blocks && !run_must_stop(effort->run)) {
        const size_t room = run_memory_left(effort->run) / sizeof(Hit) / ((size_t)columns + 1) + 1;
        const uint32_t count = (uint32_t)MIN(MIN(room, MOST_IN_BATCH), blocks - batch.first);
        parallel_for(count, list_block, &batch);
        size_t hits = 0;
        for (const uint32_t end = batch.first + count; batch.first < end;) hits += batch.lists[batch.first++].count;
        fits = run_reserve(effort->run, 2 * sizeof(Hit) * hits);
        matrix->bytes += fits ? 2 * sizeof(Hit) * hits : 0;
        matrix->hit_count += hits;
    }
    for (uint32_t worker = 0; worker < threads_allowed(); worker++) effort->work += scan_close(&batch.scans[worker]);
    release(batch.scans);
    effort->work += HIT_TICKS * matrix->hit_count + columns;
    effort->out_of_memory |= !fits;
    if (fits && effort->run->stop < STOP_TIME) {
        list_columns(matrix);
        return true;
    }
    effort->called_off = true;
    bit_matrix_free(matrix);
    return false;
}

void bit_matrix_free(BitMatrix *matrix) {
    for (uint32_t block = 0; block < matrix->block_count; block++) release(matrix->by_block[block].hits);
    RELEASE(matrix->by_block, matrix->by_column, matrix->storage);
    if (matrix->run) run_unreserve(matrix->run, matrix->bytes);
    *matrix = (BitMatrix){0};
}

/* Writes the sum of each subset of `bits` values. */
static inline void sum_subsets(const double *restrict values, int bits, double *restrict sums) {
    sums[0] = 0;
#pragma GCC unroll 8
    for (int bit = 0; bit < bits; bit++)
        for (int i = 0; i < 1 << bit; i++) sums[(1 << bit) + i] = sums[i] + values[bit];
}

/* A table for each `bits` lanes gives their sum in one step. */
static inline void add_by_tables(HitList list, const double *values, int bits, double *restrict sums) {
    double tables[BLOCK_LANES / 8 << 8];
    const int parts = BLOCK_LANES / bits;
    for (int part = 0; part < parts; part++)
        sum_subsets(values + (ptrdiff_t)part * bits, bits, tables + (part << bits));
    for (const Hit *hit = list.hits; hit < list.hits + list.count; hit++) {
        double sum = tables[hit->lanes & ((1U << bits) - 1)];
#pragma GCC unroll 8
        for (int part = 1; part < parts; part++)
            sum += (tables + (part << bits))[hit->lanes >> part * bits & ((1U << bits) - 1)];
        sums[hit->item] += sum;
    }
}

uint64_t add_lane_values(HitList list, const double values[BLOCK_LANES], double *sums) {
    if (list.count < TABLE_TICKS) {
        add_by_tables(list, values, 4, sums);
    } else {
        add_by_tables(list, values, 8, sums);
    }
    return BLOCK_LANES + MIN(list.count, TABLE_TICKS) + list.count;
}

double exact_unit(double total) {
    return fmax(ldexp(1, ilogb(fmax(total, DBL_MIN)) + 3 - DBL_MANT_DIG), DBL_TRUE_MIN);
}

typedef struct {
    const Reach *reach;
    Sources sources;
    const double *values;
    atomic_uint next_block;
    atomic_uint_fast64_t work;
    double *sums[MOST_PARTS];
} ReachSums;

static void sum_part(void *context, size_t part, uint32_t worker) {
    (void)worker;
    ReachSums *const all = context;
    double *const sums = all->sums[part] = NEW_ZEROED(double, all->reach->targets->count);
    Scan scan = {0};
    for (uint32_t at; (at = all->next_block++) < blocks_for(all->sources.nodes.count);) {
        if (run_must_stop(all->reach->run)) break;
        const SourceBlock block = source_block(all->sources, at, MEASURE_NOTHING);
        double values[BLOCK_LANES] = {0};
        memcpy(values, all->values + (size_t)at * BLOCK_LANES, block.nodes.count * sizeof *values);
        reach_scan(all->reach, &block, &scan);
        scan.work += add_lane_values((HitList){scan.hits, scan.count}, values, sums);
    }
    all->work += scan_close(&scan);
}

bool sum_within_reach(const Reach *reach, Sources sources, const double *values, double *sums, Effort *effort) {
    const uint32_t count = reach->targets->count, parts = MIN(threads_allowed(), MOST_PARTS);
    ReachSums all = {reach, sources, values, .next_block = 0};
    parallel_for(parts, sum_part, &all);
    memset(sums, 0, count * sizeof *sums);
    for (uint32_t part = 0; part < parts; part++) {
        for (uint32_t i = 0; i < count; i++) sums[i] += all.sums[part][i];
        release(all.sums[part]);
    }
    effort->work += all.work + count;
    if (effort->run->stop >= STOP_TIME) effort->called_off = true;
    return effort->run->stop < STOP_TIME;
}
