#include "libcommon/space/space.h"

#include "libcommon/base/threads.h"

enum {
    /* Rounded fixed-point lengths make a usual arc about 2^16 long: fine enough to bound well, while a 32-bit lane
     * still holds a path of thousands of arcs. */
    USUAL_FIXED_POINT_LOG2 = 16,
    MOST_SCALE_LOG2 = 1000 /* keeps the scale finite where lengths are tiny */
};

static bool is_alias(const Space *space, Section section) {
    return section == SECTION_ARCS_IN && !space->traits.directed;
}

void space_prepare(Space *space) {
    const Traits *traits = &space->traits;
    space->fixed_point_is_exact = traits->whole_lengths && traits->longest <= FIXED_POINT_MAX &&
                                  traits->usual_length < 1 << (USUAL_FIXED_POINT_LOG2 + 2);
    const int scale = USUAL_FIXED_POINT_LOG2 - ilogb(traits->usual_length);
    space->fixed_point_scale = space->fixed_point_is_exact ? 1 : ldexp(1, MIN(scale, MOST_SCALE_LOG2));
    if (is_alias(space, SECTION_ARCS_IN)) space->block_counts[SECTION_ARCS_IN] = space->block_counts[SECTION_ARCS_OUT];
    for (Section section = 0; section < SECTIONS; section++)
        space->blocks[section] = is_alias(space, section)
                                     ? space->blocks[SECTION_ARCS_OUT]
                                     : allocate_zeroed(space->block_counts[section], sizeof *space->blocks[section]);
    space->point_index = allocate_zeroed(1, sizeof *space->point_index);
    space->site_classes = allocate_zeroed(SITE_CLASSES, sizeof *space->site_classes);
    space->hierarchy = allocate_zeroed(1, sizeof *space->hierarchy);
}

void space_free(Space *space) {
    Derived *const hierarchy = *space->hierarchy;
    if (hierarchy) hierarchy->destroy(hierarchy);
    release(space->hierarchy);
    for (Section section = 0; section < SECTIONS; section++) {
        if (is_alias(space, section)) continue;
        for (uint32_t block = 0; block < space->block_counts[section]; block++) release(space->blocks[section][block]);
        release(space->blocks[section]);
    }
    point_index_free(*space->point_index);
    release(space->point_index);
    for (SitesOn on = 0; on < SITE_CLASSES; on++) release(space->site_classes[on]);
    release(space->site_classes);
    space->close(space->source);
    release(space);
}

/* Two threads may load the same block at once; the loser's copy goes. That is rare, and cheaper than waiting. */
const void *space_load(const Space *space, Section section, uint32_t block) {
    void *const fresh = space->load(space, is_alias(space, section) ? SECTION_ARCS_OUT : section, block);
    void *winner = NULL;
    if (atomic_compare_exchange_strong(&space->blocks[section][block], &winner, fresh)) return fresh;
    release(fresh);
    return winner;
}

typedef struct {
    const Space *space;
    Section section;
} Preload;

static void preload_block(void *context, size_t block, uint32_t worker) {
    const Preload *preload = context;
    (void)worker;
    space_numbered_block(preload->space, preload->section, (uint32_t)block);
}

void space_preload(const Space *space, Section section) {
    parallel_for(space->block_counts[section], preload_block, &(Preload){space, section});
}

double space_arc_length(const Space *space, Direction direction, Node from, Node to) {
    const Arcs arcs = space_arcs(space, direction, from);
    for (uint32_t at = 0; at < arcs.count; at++)
        if (arcs.arcs[at].head == to) return arc_length(arcs, at);
    return INFINITY;
}

uint32_t space_rank(const Space *space, Node node) {
    return ((const uint32_t *)space_block(space, SECTION_RANKS, node))[space_offset(space, node)];
}

Node space_node_at_rank(const Space *space, uint32_t rank) {
    return ((const Node *)space_block(space, SECTION_NODES, rank))[space_offset(space, rank)];
}

static Name name_at_rank(const Space *space, uint32_t rank) {
    const NameBlock *block = space_block(space, SECTION_NAMES, rank);
    const uint32_t *start = block->start + space_offset(space, rank);
    return (Name){block->text + start[0], start[1] - start[0]};
}

Name space_name(const Space *space, Node node, char digits[DIGITS_SIZE]) {
    const uint32_t rank = space_rank(space, node);
    return space->traits.numbered ? name_of_number(space->traits.first_number + rank, digits)
                                  : name_at_rank(space, rank);
}

Node space_find(const Space *space, Name name) {
    const Traits *traits = &space->traits;
    if (traits->numbered) {
        uint64_t number = 0;
        if (!name_is_number(name, &number) || number - traits->first_number >= traits->node_count) return NO_NODE;
        return space_node_at_rank(space, (uint32_t)(number - traits->first_number));
    }
    for (uint32_t low = 0, high = traits->node_count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        const int order = name_compare(name, name_at_rank(space, middle));
        if (!order) return space_node_at_rank(space, middle);
        if (order < 0) high = middle;
        if (order > 0) low = middle + 1;
    }
    return NO_NODE;
}

Point space_point(const Space *space, Node node) {
    if (!space->traits.has_coordinates) return (Point){NAN, NAN};
    return ((const Point *)space_block(space, SECTION_POINTS, node))[space_offset(space, node)];
}

double space_weight(const Space *space, Node node) {
    if (!space->traits.has_weights) return 1;
    return ((const double *)space_block(space, SECTION_WEIGHTS, node))[space_offset(space, node)];
}

bool space_has_role(const Space *space, Node node, uint8_t role) {
    if (!space->traits.has_roles) return true;
    return ((const uint8_t *)space_block(space, SECTION_ROLES, node))[space_offset(space, node)] & role;
}

PointIndex *space_index_nodes(const Space *space, NodeList nodes) {
    Point *points = NEW(Point, nodes.count);
    for (uint32_t i = 0; i < nodes.count; i++) points[i] = space_point(space, nodes.nodes[i]);
    PointIndex *const index = point_index_build(points, nodes.count, space->traits.metric);
    release(points);
    return index;
}

const PointIndex *space_point_index(const Space *space) {
    PointIndex *winner = *space->point_index;
    if (winner) return winner;
    Point *points = NEW(Point, space->traits.node_count);
    for (Node node = 0; node < space->traits.node_count; node++) points[node] = space_point(space, node);
    PointIndex *const fresh = point_index_build(points, space->traits.node_count, space->traits.metric);
    release(points);
    if (atomic_compare_exchange_strong(space->point_index, &winner, fresh)) return fresh;
    point_index_free(fresh);
    return winner;
}

const char *space_note(const Space *space, Note note) {
    if (!space_has(space, SECTION_NOTES)) return NULL;
    return ((const NoteBlock *)space_numbered_block(space, SECTION_NOTES, 0))->text[note];
}

Street space_street(const Space *space, Node tail, Node head) {
    if (!space_has(space, SECTION_STREETS)) return (Street){{"", 0}, false};
    const StreetBlock *streets = space_numbered_block(space, SECTION_STREETS, tail >> space->block_shift);
    const ArcBlock *block = space_block(space, SECTION_ARCS_OUT, tail);
    const uint32_t *first = block->first + space_offset(space, tail);
    uint32_t place = first[0];
    for (uint32_t at = first[0]; at < first[1]; at++) place += block->arcs[at].head < head;
    /* The arcs in and the arcs out of a forged file may disagree. */
    const StreetId id = place < first[1] ? streets->ids[place] : NO_STREET;
    return (Street){streets->names[id / 2], id % 2};
}

Street space_node_street(const Space *space, Node node) {
    Street best = {{"", 0}, false};
    if (!space_has(space, SECTION_STREETS) || space->traits.kind != SPACE_NETWORK) return best;
    const Arcs out = space_arcs(space, FORWARD, node), in = space_arcs(space, BACKWARD, node);
    for (uint32_t at = 0; at < out.count + (space->traits.directed ? in.count : 0); at++) {
        const Street street = at < out.count ? space_street(space, node, out.arcs[at].head)
                                             : space_street(space, in.arcs[at - out.count].head, node);
        if (!at || street_precedes(street, best)) best = street;
    }
    return best;
}

bool space_is_attached(const Space *space, Node node) {
    if (!space_has(space, SECTION_ATTACHED)) return false;
    const bool *attached = space_numbered_block(space, SECTION_ATTACHED, node >> space->block_shift);
    return attached[space_offset(space, node)];
}

static NodeList *list_sites_on(const Space *space, SitesOn on) {
    const uint32_t node_count = space->traits.node_count;
    NodeList *const list = allocate(sizeof *list + (size_t)node_count * sizeof(Node), 1);
    *list = (NodeList){(Node *)(list + 1), 0};
    for (Node node = 0; node < node_count; node++)
        if (on == ANYWHERE ? space_has_role(space, node, ROLE_SITE) : !space_is_attached(space, node))
            list->nodes[list->count++] = node;
    if (on != ON_STREETS || !space_has(space, SECTION_STREETS)) return list;
    uint8_t *const marks = NEW_ZEROED(uint8_t, node_count);
    space_preload(space, SECTION_STREETS);
    for (Node tail = 0; tail < node_count; tail++) {
        const Arcs arcs = space_arcs(space, FORWARD, tail);
        for (const Arc *arc = arcs.arcs; arc < arcs.arcs + arcs.count; arc++)
            mark_street(marks, tail, arc->head, space_street(space, tail, arc->head));
    }
    list->count = keep_inhabited(list->nodes, list->count, marks);
    release(marks);
    return list;
}

NodeList space_sites_on(const Space *space, SitesOn on) {
    NodeList *winner = space->site_classes[on];
    if (winner) return *winner;
    NodeList *const fresh = list_sites_on(space, on);
    if (atomic_compare_exchange_strong(&space->site_classes[on], &winner, fresh)) return *fresh;
    release(fresh);
    return *winner;
}

double space_point_distance(const Space *space, Node a, Node b) {
    const Traits *traits = &space->traits;
    return metric_trip(traits, metric_distance(traits->metric, space_point(space, a), space_point(space, b)));
}
