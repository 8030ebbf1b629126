/* The graph file, specified in gmg(5). */
#ifndef GM_GMG_GMG_H
#define GM_GMG_GMG_H

#include "formats/io/input.h"
#include "formats/io/output.h"
#include "libcommon/space/graph.h"
#include "libcommon/space/space.h"

enum { GMG_VERSION = 1 };

/* Reads only the header and the directory. Damage elsewhere dies when its block is first touched. */
Space *gmg_open(const char *path);
/* The same for an input, gzipped or not, which the space then owns. */
Space *gmg_open_input(Input *input);
/* Whether an input, with its gzip taken off, is a graph file. */
bool gmg_detect(Input *input);
/* Verifies every byte of the file behind a space, or dies. */
void gmg_check(const Space *space);
/* The same, but that an index is only held to its hashes, and not built again to compare. */
void gmg_check_graph(const Space *space);
/* Adds everything that a space holds to an empty draft, in which the nodes keep their numbers. */
void gmg_to_draft(const Space *space, Draft *draft);

/* Returns the checksum. With `graph->draft.indexed`, it also builds and stores a hierarchy, or says why it cannot. */
uint64_t gmg_write(const Graph *graph, Output *output);
/* The same for a graph whose draft is `original` with more nodes, each on a dead end or inside an edge. Its index
 * extends the original's order, which spares METIS. */
uint64_t gmg_write_extended(const Graph *graph, const Space *original, Output *output);
/* gmg_write() with 2^block_shift nodes to a block, so that tests can make small graphs of many blocks. */
uint64_t gmg_write_blocks_of(const Graph *graph, uint32_t block_shift, Output *output);

#endif
