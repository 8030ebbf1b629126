#include "libcommon/space/draft.h"

#include "libcommon/base/utf8.h"

#include <assert.h>
#include <math.h>

static const Point NOWHERE = {NAN, NAN};
static const double DEFAULT_WEIGHT = 1;
static const uint8_t NO_ROLE = 0;

Node draft_node(Draft *draft, Name name) {
    return names_add(&draft->names, name);
}

Node draft_numbered_node(Draft *draft, uint64_t number) {
    char digits[DIGITS_SIZE];
    return draft_node(draft, name_of_number(number, digits));
}

static void append(Draft *draft, EdgeList *list, Edge edge) {
    if (draft->two_way.count + draft->one_way.count == MOST_EDGES) die("more than %u edges", MOST_EDGES);
    RESERVE(list->edges, list->room, list->count + 1);
    edge.length += 0.0; /* -0 becomes 0 */
    list->edges[list->count++] = edge;
}

void draft_add_edge(Draft *draft, Node a, Node b, double length) {
    append(draft, &draft->two_way, (Edge){a, b, length});
}

void draft_add_arc(Draft *draft, Node tail, Node head, double length) {
    append(draft, &draft->one_way, (Edge){tail, head, length});
    if (draft->traits.kind != SPACE_COSTS) return;
    draft_add_role(draft, tail, ROLE_CUSTOMER);
    draft_add_role(draft, head, ROLE_SITE);
}

/* Lengthens a column of node or edge data to include `index`, filling the new part with `blank`. */
static void *reach(void *column, size_t *room, size_t index, const void *blank, size_t size) {
    const size_t old_room = *room;
    if (index < old_room) return column;
    char *longer = enlarge(column, room, index + 1, size);
    for (size_t at = old_room; at < *room; at++) memcpy(longer + at * size, blank, size);
    return longer;
}

static void append_on_street(Draft *draft, EdgeList *list, Edge edge, StreetId street) {
    assert(draft->traits.kind == SPACE_NETWORK && street / 2 <= draft->street_names.count);
    append(draft, list, edge);
    if (street == NO_STREET) return;
    list->streets = reach(list->streets, &list->street_room, list->count - 1, &(StreetId){NO_STREET}, sizeof street);
    list->streets[list->count - 1] = street;
}

void draft_add_street_edge(Draft *draft, Node a, Node b, double length, StreetId street) {
    append_on_street(draft, &draft->two_way, (Edge){a, b, length}, street);
}

void draft_add_street_arc(Draft *draft, Node tail, Node head, double length, StreetId street) {
    append_on_street(draft, &draft->one_way, (Edge){tail, head, length}, street);
}

StreetId draft_street_id(Draft *draft, Street street) {
    return street_id(&draft->street_names, street);
}

Street draft_street(const Draft *draft, StreetId street) {
    return (Street){street / 2 ? names_get(&draft->street_names, street / 2 - 1) : (Name){"", 0}, street % 2};
}

void draft_set_note(Draft *draft, Note note, Name text) {
    if (!utf8_is_text(text.text, text.length)) die("the name of a coordinate system, or a credit, is not UTF-8");
    draft->notes[note].size = 0;
    buffer_add(&draft->notes[note], text.text, text.length);
    buffer_text(&draft->notes[note]);
}

const char *draft_note(const Draft *draft, Note note) {
    return draft->notes[note].size ? draft->notes[note].bytes : NULL;
}

void draft_set_point(Draft *draft, Node node, Point point) {
    draft->coordinates = reach(draft->coordinates, &draft->coordinate_room, node, &NOWHERE, sizeof NOWHERE);
    draft->coordinates[node] = (Point){point.x + 0.0, point.y + 0.0};
}

void draft_set_weight(Draft *draft, Node node, double weight) {
    draft->weights = reach(draft->weights, &draft->weight_room, node, &DEFAULT_WEIGHT, sizeof DEFAULT_WEIGHT);
    draft->weights[node] = weight + 0.0;
}

void draft_add_role(Draft *draft, Node node, uint8_t role) {
    draft->roles = reach(draft->roles, &draft->role_room, node, &NO_ROLE, sizeof NO_ROLE);
    draft->roles[node] |= role;
}

Point draft_point(const Draft *draft, Node node) {
    return node < draft->coordinate_room ? draft->coordinates[node] : NOWHERE;
}

double draft_weight(const Draft *draft, Node node) {
    return node < draft->weight_room ? draft->weights[node] : DEFAULT_WEIGHT;
}

uint8_t draft_role(const Draft *draft, Node node) {
    return node < draft->role_room ? draft->roles[node] : NO_ROLE;
}

void draft_free(Draft *draft) {
    names_free(&draft->names);
    RELEASE(draft->two_way.edges, draft->one_way.edges, draft->two_way.streets, draft->one_way.streets);
    names_free(&draft->street_names);
    for (Note note = 0; note < NOTES; note++) buffer_free(&draft->notes[note]);
    RELEASE(draft->coordinates, draft->weights, draft->roles);
    *draft = (Draft){0};
}
