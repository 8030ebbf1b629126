/* --attach: a copy of the graph in which every row is a node of its own. */
#ifndef GM_QUERY_ATTACH_H
#define GM_QUERY_ATTACH_H

#include "formats/io/output.h"
#include "tools/query/rows.h"

/* What is kept of the copy. Its nodes are the graph's own under their old numbers, then the rows, then the feet. */
typedef struct {
    NameTable names;
    NodeList streets; /* of a network: the nodes that one can live on, without the rows */
    uint64_t checksum;
} AttachedNodes;

/* The cost of a leg for each unit of its straight length, by the value of --access. NAN for what its road costs. */
double access_rate(const Space *space, const char *access);
/* Refuses a `path` that is standard output, one of the inputs, or any other file that is not a graph. */
Output attach_open(const char *path, const char *const *inputs, size_t input_count);
/* Writes the copy, closes the output, and moves each row to its new node. */
AttachedNodes attach_rows(Rows *files, double rate, Output *output);

/* Adds a node for each row, under a name that no other has, and returns them by file and row. The caller releases
 * each array. */
void add_row_nodes(Draft *draft, const Rows *files, Node *nodes[FILES]);
/* Adds a node for the point where that row's leg meets the road. */
Node add_foot_node(Draft *draft, Node row_node);

#endif
