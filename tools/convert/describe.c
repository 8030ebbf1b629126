#include "formats/records/json.h"
#include "libcommon/base/sort.h"
#include "libcommon/space/components.h"
#include "tools/convert/convert.h"

enum { MOST_SIZES_SHOWN = 5 };
/* A sound map loses fewer of its nodes than this share, in stubs at its border and in car parks. */
static const double NOTABLE_LOSS = 0.05;

static const char *const SPACES[SPACE_KINDS] = {"network", "points", "costs"};
static const char *const METRIC_NAMES[METRICS] = {"euclidean",  "great-circle", "tsplib-att",
                                                  "tsplib-geo", "manhattan",    "maximum"};
static const char *const ROUNDING_NAMES[ROUNDINGS] = {"none", "floor", "nearest", "ceil"};
static const char *const UNIT_NAMES[UNITS] = {NULL, "metres", "seconds"};
static const char *const NOTE_NAMES[NOTES] = {"crs", "credit", "numbered", "times", "unit_metres"};

static uint32_t count_role(const Space *space, uint8_t role) {
    uint32_t count = 0;
    for (Node node = 0; node < space->traits.node_count; node++) count += space_has_role(space, node, role);
    return count;
}

void describe_space(const Space *space, Output *output) {
    const Traits *traits = &space->traits;
    Buffer *const out = &output->pending;
    buffer_add_char(out, '{');
    json_put_text(out, "space", SPACES[traits->kind]);
    json_put_number(out, "nodes", traits->node_count);
    json_put_number(out, "edges", (double)edge_count(traits));
    json_put_bool(out, "directed", traits->directed);
    json_put_number(out, "components", traits->components);
    if (traits->kind == SPACE_NETWORK) json_put_number(out, "strong_components", traits->strong_components);
    if (traits->kind == SPACE_COSTS) {
        json_put_number(out, "customers", count_role(space, ROLE_CUSTOMER));
        json_put_number(out, "sites", count_role(space, ROLE_SITE));
    }
    json_put_bool(out, "coordinates", traits->has_coordinates);
    if (traits->has_coordinates) json_put_text(out, "metric", METRIC_NAMES[traits->metric]);
    if (traits->kind == SPACE_POINTS) json_put_text(out, "round", ROUNDING_NAMES[traits->rounding]);
    if (traits->scale > 0) json_put_number(out, "scale", traits->scale);
    if (traits->unit != UNIT_UNKNOWN) json_put_text(out, "unit", UNIT_NAMES[traits->unit]);
    json_put_bool(out, "weights", traits->has_weights);
    if (traits->default_p) json_put_number(out, "p", traits->default_p);
    if (space_has(space, SECTION_HIERARCHY)) json_put_bool(out, "index", true);
    if (space_has(space, SECTION_STREETS)) json_put_bool(out, "streets", true);
    for (Note note = 0; note < NOTES; note++)
        if (space_note(space, note)) json_put_text(out, NOTE_NAMES[note], space_note(space, note));
    json_put_hash(out, "checksum", space->checksum);
    buffer_add_text(out, "}\n");
}

void report_components(const char *file, const Graph *graph) {
    if (graph->traits.strong_components == 1) return;
    Components parts = components_find(graph, graph->traits.directed);
    Keyed *by_size = NEW(Keyed, parts.count);
    for (uint32_t part = 0; part < parts.count; part++) by_size[part] = (Keyed){-(double)parts.sizes[part], part};
    sort_keyed(by_size, parts.count);
    Buffer sizes = {0};
    for (uint32_t i = 0; i < MIN(parts.count, MOST_SIZES_SHOWN); i++)
        buffer_printf(&sizes, "%s%u", !i ? "" : i + 1 < parts.count ? ", " : " and ", parts.sizes[by_size[i].item]);
    complain("%s: %u %scomponents, of %s%s nodes; --largest keeps only the largest", file, parts.count,
             graph->traits.directed ? "strongly connected " : "", buffer_text(&sizes),
             parts.count > MOST_SIZES_SHOWN ? ", ..." : "");
    buffer_free(&sizes);
    release(by_size);
    components_free(&parts);
}

void keep_largest(const char *file, Graph *graph) {
    const uint32_t before = graph->traits.node_count;
    const char *numbering = draft_note(&graph->draft, NOTE_NUMBERING);
    const bool of_lines = numbering && strcmp(numbering, NUMBERED_BY_VERTEX) == 0;
    graph_keep_largest(graph);
    if (before - graph->traits.node_count > NOTABLE_LOSS * before)
        complain("%s: --largest kept %u of the %u nodes%s", file, graph->traits.node_count, before,
                 of_lines ? "; --join connects lines that stop just short of others" : "");
}
