/* Small random spaces and problems, each with a distance matrix that shares no code with the product. */
#ifndef GM_TESTS_SAMPLE_H
#define GM_TESTS_SAMPLE_H

#include "libcommon/model/answer.h"
#include "libcommon/space/draft.h"
#include "tests/unit/check.h"

/* What a sample may have. Ties, zero and huge lengths, decimals, zero weights and repeats are always possible. */
enum {
    MAY_BE_DIRECTED = 1 << 0,
    MAY_BE_DISCONNECTED = 1 << 1,
    MAY_BE_POINTS = 1 << 2,
    MAY_BE_COSTS = 1 << 3,
    MAY_HAVE_CANDIDATES = 1 << 4,
    MAY_HAVE_FIXED = 1 << 5,
    MAY_BE_SHAPED = 1 << 6, /* cutoff, utility and trip cost */
    MUST_BE_TREE = 1 << 7,
    MUST_HAVE_EQUAL_LENGTHS = 1 << 8,
    MUST_BE_INDEXED = 1 << 9,     /* if it is a network */
    MUST_HAVE_MOTORWAY = 1 << 10, /* likewise: nobody lives on the links of the first node by name */
    MUST_BE_FULL = 1 << 11,       /* it has the most nodes, and they are named by number from 1 */
    ANY_NETWORK = MAY_BE_DIRECTED | MAY_BE_DISCONNECTED,
    ANYTHING = ANY_NETWORK | MAY_BE_POINTS | MAY_BE_COSTS | MAY_HAVE_CANDIDATES | MAY_HAVE_FIXED | MAY_BE_SHAPED,
};

typedef struct {
    Space *space;
    uint32_t node_count;
    double *direct;    /* [from * node_count + to]: the shortest arc or the entry; INFINITY for none */
    double *distances; /* the same for distances */
} Sample;

/* Writes the draft as a graph file and opens that. */
Space *space_from_draft(Draft *draft, uint32_t block_shift);

Sample sample_space(Random *random, uint32_t most_nodes, unsigned features);
void sample_free(Sample *sample);
/* Prepared. It may have no feasible answer. */
Problem sample_problem(Random *random, const Sample *sample, uint32_t most_customers, uint32_t most_p,
                       unsigned features);
/* Gives it site costs and a budget that pays for some choice, and may leave p free. Prepare it again afterwards. */
void draw_budget(Random *random, Problem *problem);
/* Prepares such a problem anew, after a test has changed its fields. */
void prepare_again(Problem *problem);

#endif
