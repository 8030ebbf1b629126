#include "formats/gmg/optional.h"

#include "libcommon/base/sort.h"

#include <assert.h>

/* A node's stored arcs, keyed by their heads' numbers, as positions in its links. */
static size_t stored_arcs(const Numbering *numbering, const Adjacency *adjacency, Node node, BlockSpan span,
                          Keyed *arcs) {
    const size_t *first = adjacency->first + numbering->rank_of[node];
    size_t count = 0;
    for (size_t at = first[0]; at < first[1]; at++) {
        const Node head = numbering->node_of[adjacency->links[at].head];
        if (mirrors_arcs(&numbering->graph->traits) && head >= span.first && head < node) continue;
        arcs[count++] = (Keyed){head, (uint32_t)(at - first[0])};
    }
    sort_keyed(arcs, count);
    return count;
}

static void encode_arcs(Buffer *out, const Numbering *numbering, const Adjacency *adjacency, BlockSpan span) {
    size_t most = 0, total = 0;
    for (Node node = span.first; node < span.first + span.count; node++)
        most += adjacency->first[numbering->rank_of[node] + 1] - adjacency->first[numbering->rank_of[node]];
    Keyed *arcs = NEW(Keyed, most);
    double *lengths = NEW(double, most);
    Buffer heads = {0};
    int64_t last_first_head = span.first;
    for (Node node = span.first; node < span.first + span.count; node++) {
        const Link *links = adjacency->links + adjacency->first[numbering->rank_of[node]];
        const size_t count = stored_arcs(numbering, adjacency, node, span, arcs);
        assert(total + count <= most);
        put_varint(out, count);
        if (count) put_signed(&heads, (int64_t)arcs[0].key - last_first_head);
        for (size_t i = 0; i < count; i++) {
            assert(!i || arcs[i].key > arcs[i - 1].key); /* a graph has no parallel arcs */
            if (i) put_varint(&heads, (uint64_t)(arcs[i].key - arcs[i - 1].key) - 1);
            lengths[total++] = links[arcs[i].item].length;
        }
        if (count) last_first_head = (int64_t)arcs[0].key;
    }
    buffer_add(out, heads.bytes, heads.size);
    put_column(out, lengths, total, false);
    buffer_free(&heads);
    RELEASE(lengths, arcs);
}

static void encode_permutation(Buffer *out, const Node *values, BlockSpan span) {
    for (uint32_t i = 0; i < span.count; i++)
        put_signed(out, (int64_t)values[span.first + i] - (i ? values[span.first + i - 1] : 0));
}

static void encode_names(Buffer *out, const Graph *graph, BlockSpan span) {
    for (Node rank = span.first; rank < span.first + span.count; rank++)
        put_varint(out, graph_name(graph, rank).length);
    Name previous = {"", 0};
    for (Node rank = span.first; rank < span.first + span.count; rank++) {
        const Name name = graph_name(graph, rank);
        size_t shared = 0;
        while (shared < previous.length && name.text[shared] == previous.text[shared]) shared++;
        put_varint(out, shared);
        buffer_add(out, name.text + shared, name.length - shared);
        previous = name;
    }
}

static Node draft_node_of(const Numbering *numbering, Node node) {
    return numbering->graph->draft_node[numbering->rank_of[node]];
}

static void encode_points(Buffer *out, const Numbering *numbering, BlockSpan span) {
    double *values = NEW(double, span.count);
    for (int axis = 0; axis < 2; axis++) {
        for (uint32_t i = 0; i < span.count; i++) {
            const Point point = draft_point(&numbering->graph->draft, draft_node_of(numbering, span.first + i));
            values[i] = axis ? point.y : point.x;
        }
        put_column(out, values, span.count, true);
    }
    release(values);
}

static void encode_weights(Buffer *out, const Numbering *numbering, BlockSpan span) {
    double *values = NEW(double, span.count);
    for (uint32_t i = 0; i < span.count; i++)
        values[i] = draft_weight(&numbering->graph->draft, draft_node_of(numbering, span.first + i));
    put_column(out, values, span.count, false);
    release(values);
}

void encode_block(Buffer *out, const Numbering *numbering, Section section, uint32_t block) {
    if (section >= REQUIRED_SECTIONS) {
        optional_section(section)->encode(out, numbering, block);
        return;
    }
    const Graph *graph = numbering->graph;
    const BlockSpan span = block_span(graph->traits.node_count, numbering->block_shift, block);
    switch (section) {
    case SECTION_ARCS_OUT: encode_arcs(out, numbering, &graph->out, span); break;
    case SECTION_ARCS_IN: encode_arcs(out, numbering, &graph->in, span); break;
    case SECTION_RANKS: encode_permutation(out, numbering->rank_of, span); break;
    case SECTION_NODES: encode_permutation(out, numbering->node_of, span); break;
    case SECTION_NAMES: encode_names(out, graph, span); break;
    case SECTION_POINTS: encode_points(out, numbering, span); break;
    case SECTION_WEIGHTS: encode_weights(out, numbering, span); break;
    default:
        for (uint32_t i = 0; i < span.count; i++)
            put_word(out, draft_role(&graph->draft, draft_node_of(numbering, span.first + i)), 1);
    }
}
