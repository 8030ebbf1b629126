/* The classic reductions of set covering, none of which changes the fewest columns that will do. */
#ifndef GM_COVER_REDUCE_H
#define GM_COVER_REDUCE_H

#include "libcommon/cover/covering.h"

/* Repeats these until none applies, or the effort is called off:
 * - a row without columns is paid for from `spare`;
 * - the only column of a required row is added to `chosen`, and its rows go;
 * - a column goes if another has all its rows, and that one inherits its fraction and its place in the start;
 * - a row goes if it has all the columns of a required row, and equal rows merge.
 * False where no choice of columns will do. */
bool covering_reduce(Covering *covering, ColumnList *chosen, Effort *effort);
/* Only the first two, and once, which is all that a local search needs. */
bool covering_settle(Covering *covering, ColumnList *chosen);

#endif
