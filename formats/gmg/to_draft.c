#include "formats/gmg/gmg.h"

#include <assert.h>

static void copy_node_data(const Space *space, Node node, Draft *draft) {
    const Traits *traits = &space->traits;
    if (traits->has_coordinates) draft_set_point(draft, node, space_point(space, node));
    if (traits->has_weights) draft_set_weight(draft, node, space_weight(space, node));
    if (space_is_attached(space, node)) draft_add_role(draft, node, ROLE_ATTACHED);
    if (traits->kind != SPACE_COSTS) return;
    if (space_has_role(space, node, ROLE_CUSTOMER)) draft_add_role(draft, node, ROLE_CUSTOMER);
    if (space_has_role(space, node, ROLE_SITE)) draft_add_role(draft, node, ROLE_SITE);
}

static void copy_arcs(const Space *space, Node node, Draft *draft) {
    const Arcs arcs = space_arcs(space, FORWARD, node);
    for (uint32_t at = 0; at < arcs.count; at++) {
        const Node head = arcs.arcs[at].head;
        const double length = arc_length(arcs, at);
        if (space->traits.kind == SPACE_COSTS) {
            draft_add_arc(draft, node, head, length);
        } else if (space->traits.directed || node < head) {
            const StreetId street = draft_street_id(draft, space_street(space, node, head));
            (space->traits.directed ? draft_add_street_arc : draft_add_street_edge)(draft, node, head, length, street);
        }
    }
}

void gmg_to_draft(const Space *space, Draft *draft) {
    assert(!draft->names.count);
    const Traits *traits = &space->traits;
    gmg_check_graph(space);
    draft->traits = *traits;
    draft->indexed = space_has(space, SECTION_HIERARCHY);
    for (Note note = 0; note < NOTES; note++)
        if (space_note(space, note)) draft_set_note(draft, note, name_from(space_note(space, note)));
    for (Node node = 0; node < traits->node_count; node++) {
        char digits[DIGITS_SIZE];
        if (draft_node(draft, space_name(space, node, digits)) != node) die("the graph file names two nodes alike");
        copy_node_data(space, node, draft);
    }
    for (Node node = 0; traits->kind != SPACE_POINTS && node < traits->node_count; node++)
        copy_arcs(space, node, draft);
}
