/* Builds the hierarchy of a graph that is about to be written. */
#ifndef GM_GMG_INDEXING_H
#define GM_GMG_INDEXING_H

#include "formats/gmg/blocks.h"

/* Sets `numbering->hierarchy` if the draft asks for an index. Where the graph can have none, it says why.
 * `original` is NULL, or as for gmg_write_extended(). */
void indexing_begin(Numbering *numbering, const Space *original);
void indexing_end(Numbering *numbering);

#endif
