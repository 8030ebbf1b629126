/* The linear relaxation of maximal covering, over a matrix of bits. */
#ifndef GM_COVER_MOST_ASCENT_H
#define GM_COVER_MOST_ASCENT_H

#include "libcommon/cover/bit_matrix.h"

/* One ascent goes on from the values of the last. The arrays by row run to the end of the last block, with zeros. */
typedef struct {
    const double *weights; /* by row */
    double *shares;        /* by row: its multiplier for each unit of weight, from 0 to 1 */
    double *fractions;     /* by column */
} MostRelaxation;

/* Takes a fixed number of steps towards the relaxation's optimum for p columns, or fewer if the run must stop. */
void most_ascend(MostRelaxation *relaxation, const BitMatrix *matrix, uint32_t p, Effort *effort);

#endif
