/* A graph as text. */
#ifndef GM_FOREIGN_WRITER_H
#define GM_FOREIGN_WRITER_H

#include "formats/io/output.h"
#include "libcommon/space/graph.h"

/* "U TAB V TAB LENGTH", which reads back as the same network or, with --from costs, the same cost table. */
void write_edges(const Graph *graph, Output *output);
/* For networks. Nodes that are not 1..n are renumbered, with their names in comments. */
void write_dimacs(const Graph *graph, Output *output);

#endif
