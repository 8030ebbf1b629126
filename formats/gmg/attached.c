/* The section that says which nodes of a network are rows that gm-query --attach added, and so no part of the roads. */
#include "formats/gmg/optional.h"

static bool is_attached(const Graph *graph, Node rank) {
    return draft_role(&graph->draft, graph->draft_node[rank]) & ROLE_ATTACHED;
}

static uint32_t count_attached_blocks(const Numbering *numbering) {
    const Graph *graph = numbering->graph;
    for (Node rank = 0; graph->draft.roles && rank < graph->traits.node_count; rank++)
        if (is_attached(graph, rank)) return blocks_for(graph->traits.node_count, numbering->block_shift);
    return 0;
}

static void encode_attached(Buffer *out, const Numbering *numbering, uint32_t block) {
    const BlockSpan span = block_span(numbering->graph->traits.node_count, numbering->block_shift, block);
    for (Node node = span.first; node < span.first + span.count; node++)
        put_word(out, is_attached(numbering->graph, numbering->rank_of[node]), 1);
}

static void *decode_attached(Cursor *in, const Space *space, uint32_t block) {
    if (space->traits.kind != SPACE_NETWORK || space->block_counts[SECTION_ATTACHED] != space_block_count(space))
        return NULL;
    const BlockSpan span = block_span(space->traits.node_count, space->block_shift, block);
    bool *attached = NEW(bool, span.count);
    for (uint32_t i = 0; i < span.count; i++) {
        const uint64_t mark = get_word(in, 1);
        in->failed |= mark > 1;
        attached[i] = mark;
    }
    return attached;
}

const OptionalSection ATTACHED_SECTION = {14, count_attached_blocks, encode_attached, decode_attached, NULL};
