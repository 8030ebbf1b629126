#include "formats/draw/readable.h"
#include "formats/gmg/gmg.h"
#include "libcommon/space/components.h"
#include "tools/query/rows.h"

enum { ISLANDERS_SHOWN = 5 };

/* By rank. */
static Components components_of(const Space *space) {
    Draft draft = {0};
    Graph graph;
    gmg_to_draft(space, &draft);
    graph_build(&graph, &draft);
    const Components components = components_find(&graph, true);
    graph_free(&graph);
    return components;
}

static void report_file(const Rows *rows, const Components *components, uint32_t mainland) {
    size_t count = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const uint32_t component = components->of_node[space_rank(rows->space, rows->rows[i].node)];
        if (component == mainland || ++count > ISLANDERS_SHOWN) continue;
        complain_of_row(rows, &rows->rows[i], "is on an island of %u node%s, with no way %s the rest of the network",
                        components->sizes[component], plural(components->sizes[component]),
                        rows->space->traits.directed ? "both to and from" : "to");
    }
    if (count)
        complain("%s: %zu of %zu rows %s on islands; gm-convert --largest keeps only the main network", rows->file,
                 count, rows->count, count == 1 ? "is" : "are");
}

void report_islands(const Rows *files, size_t count) {
    const Space *space = files[0].space;
    if (space->traits.kind != SPACE_NETWORK || space->traits.strong_components < 2) return;
    Components components = components_of(space);
    uint32_t mainland = 0;
    for (uint32_t i = 1; i < components.count; i++)
        if (components.sizes[i] > components.sizes[mainland]) mainland = i;
    for (size_t i = 0; i < count; i++) report_file(&files[i], &components, mainland);
    components_free(&components);
}
