/* The p columns of a matrix of bits that cover the most weight, by annealing. */
#ifndef GM_COVER_MOST_ANNEAL_H
#define GM_COVER_MOST_ANNEAL_H

#include "libcommon/base/random.h"
#include "libcommon/cover/bit_matrix.h"

typedef struct {
    const BitMatrix *matrix;
    const double *weights; /* by row, to the end of the last block */
    uint32_t p;
    uint32_t scans; /* so many moves for each column that is open */
    double heat;    /* the first temperature, as a share of the weight that a column covers */
    Random random;
    ColumnList open; /* the start, of any size, and then the best p that were met; a column may repeat */
    uint64_t work;
} MostAnneal;

/* The start is first made up or cut down to p greedily. It ends early if the run must stop. */
void most_anneal(MostAnneal *anneal);

#endif
