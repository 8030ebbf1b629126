/* Small cost tables with no geometry behind them, whose relaxations are often fractional. */
#ifndef GM_TESTS_RUGGED_H
#define GM_TESTS_RUGGED_H

#include "tests/unit/sample.h"

/* Square, with at least half of `most_nodes`. */
Sample rugged_space(Random *random, uint32_t most_nodes);
/* Prepared, with every node a customer and p from 2 to 5. It may have no feasible answer. */
Problem rugged_problem(Random *random, const Sample *sample);

#endif
