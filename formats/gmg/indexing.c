#include "formats/gmg/indexing.h"

#include "libcommon/hierarchy/build.h"

static void *load_unwritten_block(const Space *space, Section section, uint32_t number) {
    Buffer bytes = {0};
    encode_block(&bytes, space->source, section, number);
    const uint8_t *start = (const uint8_t *)bytes.bytes;
    void *const block = decode_block(&(Cursor){start, start + bytes.size, false}, space, section, number);
    buffer_free(&bytes);
    if (!block) die("a block of this graph is too large to index");
    return block;
}

static void close_nothing(void *source) {
    (void)source;
}

/* The arcs as a reader of the file will see them. */
static Space *open_unwritten(Numbering *numbering) {
    Space *space = NEW(Space, 1);
    *space = (Space){.traits = numbering->graph->traits,
                     .block_shift = numbering->block_shift,
                     .load = load_unwritten_block,
                     .close = close_nothing,
                     .source = numbering};
    space->block_counts[SECTION_ARCS_OUT] = space->block_counts[SECTION_ARCS_IN] = space_block_count(space);
    space_prepare(space);
    return space;
}

/* When an added node is eliminated. The ends of dead ends go first, at level 0. The nodes inside one edge are numbered
 * along it, so by the trailing zeros of their numbers every other one goes next, and k of them add only log k to the
 * tree's height. */
static uint32_t level_of(const Graph *graph, Node rank) {
    const size_t *out = graph->out.first + rank, *in = graph->in.first + rank;
    const bool is_end =
        out[1] - out[0] == 1 && in[1] - in[0] == 1 && graph->out.links[*out].head == graph->in.links[*in].head;
    return is_end ? 0 : 1 + (uint32_t)__builtin_ctz(graph->draft_node[rank]);
}

/* The added nodes, and then the original's in their stored order. Eliminating the added ones leaves just the original
 * network, so its nodes get the same ancestors and shortcuts as before. */
static Node *extended_order(const Numbering *numbering, const Hierarchy *stored) {
    const Graph *graph = numbering->graph;
    const uint32_t old_count = stored->space->traits.node_count, added_count = graph->traits.node_count - old_count;
    Node *order = NEW(Node, graph->traits.node_count);
    memset(order, 0xFF, graph->traits.node_count * sizeof *order);
    Keyed *added = NEW(Keyed, added_count);
    for (Node rank = 0; rank < graph->traits.node_count; rank++) {
        const Node drafted = graph->draft_node[rank], node = numbering->node_of[rank];
        if (drafted >= old_count) {
            added[drafted - old_count] = (Keyed){level_of(graph, rank), node};
            continue;
        }
        Node *const slot = &order[added_count + hierarchy_position(stored, drafted)];
        if (*slot != NO_NODE) hierarchy_is_damaged(); /* two nodes have one position */
        *slot = node;
    }
    sort_keyed(added, added_count);
    for (uint32_t i = 0; i < added_count; i++) order[i] = added[i].item;
    release(added);
    return order;
}

void indexing_begin(Numbering *numbering, const Space *original) {
    if (!numbering->graph->draft.indexed) return;
    if (numbering->graph->traits.kind != SPACE_NETWORK) {
        complain("writing no index: only a network can have one");
        return;
    }
    Space *space = open_unwritten(numbering);
    Node *order = original ? extended_order(numbering, hierarchy_stored(original)) : NULL;
    const BuildOutcome outcome = hierarchy_build_whole(space, order, &numbering->hierarchy);
    release(order);
    if (outcome == BUILD_DONE) return;
    space_free(space);
    if (outcome == BUILD_NO_SEPARATORS) {
        complain("writing no index: unlike a map, this network has no small separators, so the index would be huge");
    } else if (outcome == BUILD_TOO_LARGE) {
        complain("writing no index: the network has too many edges for METIS");
    } else {
        die("METIS could not order the nodes; it may be out of memory or processes");
    }
}

void indexing_end(Numbering *numbering) {
    if (!numbering->hierarchy) return;
    Space *const space = (Space *)numbering->hierarchy->space;
    hierarchy_free(numbering->hierarchy);
    space_free(space);
}
