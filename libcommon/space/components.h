/* The connected parts of a graph in memory. */
#ifndef GM_SPACE_COMPONENTS_H
#define GM_SPACE_COMPONENTS_H

#include "libcommon/space/graph.h"

typedef struct {
    uint32_t count;
    uint32_t *of_node;
    uint32_t *sizes;
} Components;

/* Strong components follow the arcs' direction; weak ones ignore it. */
Components components_find(const Graph *graph, bool strong);
void components_free(Components *components);

#endif
