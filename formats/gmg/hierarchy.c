/* The two sections of a stored hierarchy: each node's position, and the tree with its shortcuts by position. */
#include "formats/gmg/optional.h"
#include "libcommon/hierarchy/build.h"

static BlockSpan span_of(const Space *space, uint32_t block) {
    return block_span(space->traits.node_count, space->block_shift, block);
}

static uint32_t count_hierarchy_blocks(const Numbering *numbering) {
    return numbering->hierarchy ? space_block_count(numbering->hierarchy->space) : 0;
}

static bool has_both_sections(const Space *space) {
    return space->traits.kind == SPACE_NETWORK && space->block_counts[SECTION_POSITIONS] == space_block_count(space) &&
           space->block_counts[SECTION_HIERARCHY] == space_block_count(space);
}

static void encode_positions(Buffer *out, const Numbering *numbering, uint32_t block) {
    const BlockSpan span = span_of(numbering->hierarchy->space, block);
    int64_t previous = 0;
    for (Node node = span.first; node < span.first + span.count; node++) {
        const uint32_t position = hierarchy_position(numbering->hierarchy, node);
        put_signed(out, position - previous);
        previous = position;
    }
}

static void *decode_positions(Cursor *in, const Space *space, uint32_t block) {
    if (!has_both_sections(space)) return NULL;
    return decode_permutation(in, space->traits.node_count, span_of(space, block));
}

/* Most nodes follow their last child, so depths and sizes are stored as differences. */
static void put_tree(Buffer *out, const TreeNode *nodes, BlockSpan span) {
    for (uint32_t i = 0; i < span.count; i++) put_signed(out, (int64_t)nodes[i].node - (i ? nodes[i - 1].node : 0));
    for (uint32_t i = 0; i < span.count; i++) {
        const TreeNode before = i ? nodes[i - 1] : (TreeNode){0};
        const uint64_t climb = nodes[i].parent == NO_NODE ? 0 : nodes[i].parent - (span.first + i);
        put_varint(out, 2 * climb + nodes[i].is_cell);
        put_signed(out, (int64_t)nodes[i].depth - before.depth);
        put_varint(out, nodes[i].size == 1 ? 0 : nodes[i].size - before.size);
    }
}

static void get_tree(Cursor *in, TreeNode *nodes, BlockSpan span, uint32_t node_count, uint64_t height) {
    uint64_t node = 0, depth = 0, size = 0;
    for (uint32_t i = 0; i < span.count; i++) {
        node += get_signed(in);
        in->failed |= node >= node_count;
        nodes[i].node = (Node)node;
    }
    for (uint32_t i = 0, position = span.first; i < span.count; i++, position++) {
        const uint64_t first = get_varint(in), climb = first / 2;
        depth += get_signed(in);
        const uint64_t growth = get_varint(in);
        size = growth ? size + growth : 1;
        in->failed |= climb >= node_count - position || depth >= height || !climb != !depth || size - 1 > position;
        nodes[i] = (TreeNode){nodes[i].node, climb ? position + (uint32_t)climb : NO_NODE, (uint32_t)size,
                              depth & INT32_MAX, first % 2 == 1};
    }
}

static void put_lengths(Buffer *out, const HierarchyBlock *block, uint32_t node_count, uint32_t tables) {
    const uint32_t lists = 2 * node_count;
    double *lengths = NEW(double, (size_t)block->tables[0].first[lists] + block->tables[1].first[lists]);
    size_t count = 0;
    for (const ShortcutTable *table = block->tables; table < block->tables + tables; table++)
        for (uint32_t at = 0; at < table->first[lists]; at++)
            lengths[count++] = shortcut_length(table_list(table, 0), at);
    put_column(out, lengths, count, false);
    release(lengths);
}

static void put_lists(Buffer *out, const ShortcutTable *table, const TreeNode *nodes, uint32_t node_count) {
    for (uint32_t number = 0; number < 2 * node_count; number++) {
        if (number % 2 && !nodes[number / 2].is_cell) continue;
        const Shortcuts list = table_list(table, number);
        put_varint(out, list.count);
        for (uint32_t at = 0; at < list.count; at++)
            put_varint(out,
                       (at ? list.shortcuts[at - 1].depth : nodes[number / 2].depth) - 1U - list.shortcuts[at].depth);
    }
}

static void get_lists(Cursor *in, ShortcutTable *table, const TreeNode *nodes, uint32_t node_count,
                      const double *lengths, size_t size, double scale) {
    size_t at = 0;
    for (uint32_t number = 0; number < 2 * node_count; number++) {
        table->first[number] = (uint32_t)at;
        if (number % 2 && !nodes[number / 2].is_cell) continue;
        const uint64_t count = get_varint(in);
        if (count > size - at) in->failed = true;
        if (in->failed) return;
        uint32_t depth = nodes[number / 2].depth;
        for (const size_t end = at + count; at < end; at++) {
            const uint64_t gap = get_varint(in);
            in->failed |= gap >= depth;
            depth -= (uint32_t)gap + 1;
            table_set(table, at, depth, lengths[at], scale);
        }
    }
    table->first[2 * (size_t)node_count] = (uint32_t)at;
    in->failed |= at != size;
}

static void put_hierarchy_block(Buffer *out, const Hierarchy *hierarchy, uint32_t number) {
    const BlockSpan span = span_of(hierarchy->space, number);
    const HierarchyBlock *block = hierarchy_block(hierarchy, span.first);
    const uint32_t tables = table_count(&hierarchy->space->traits);
    put_varint(out, block->height);
    for (uint32_t i = 0; i < tables; i++) put_varint(out, block->tables[i].first[2 * (size_t)span.count]);
    put_lengths(out, block, span.count, tables);
    put_tree(out, block->nodes, span);
    for (uint32_t i = 0; i < tables; i++) put_lists(out, &block->tables[i], block->nodes, span.count);
}

static void encode_hierarchy(Buffer *out, const Numbering *numbering, uint32_t block) {
    put_hierarchy_block(out, numbering->hierarchy, block);
}

/* Searches size their arrays by the last block's height, so every other block must have the same. */
static bool is_the_height(const Space *space, uint32_t number, uint64_t height) {
    const uint32_t last = space_block_count(space) - 1;
    if (number == last) return height <= space->traits.node_count;
    return height == ((const HierarchyBlock *)space_numbered_block(space, SECTION_HIERARCHY, last))->height;
}

static void *decode_hierarchy(Cursor *in, const Space *space, uint32_t number) {
    const Traits *traits = &space->traits;
    const uint64_t height = get_varint(in);
    size_t sizes[2] = {0};
    for (uint32_t i = 0; i < table_count(traits); i++) sizes[i] = get_varint(in);
    if (!has_both_sections(space) || !is_the_height(space, number, height) || MAX(sizes[0], sizes[1]) > cursor_left(in))
        return NULL;
    double *lengths = NEW(double, sizes[0] + sizes[1]), longest = 0;
    get_column(in, lengths, sizes[0] + sizes[1], false);
    for (size_t at = 0; at < sizes[0] + sizes[1]; at++) {
        in->failed |= !(lengths[at] >= 0 && lengths[at] <= LARGEST_NUMBER * MOST_NODES);
        longest = MAX(longest, lengths[at]);
    }
    const BlockSpan span = span_of(space, number);
    HierarchyBlock *block = hierarchy_block_new(traits, span.count, sizes, longest);
    block->height = (uint32_t)height;
    get_tree(in, block->nodes, span, traits->node_count, height);
    for (uint32_t i = 0; i < table_count(traits); i++)
        get_lists(in, &block->tables[i], block->nodes, span.count, lengths + i * sizes[0], sizes[i],
                  safe_label_scale(traits));
    release(lengths);
    return block;
}

static bool has_same_blocks(const Hierarchy *stored, const Hierarchy *built) {
    Buffer ours = {0}, theirs = {0};
    bool same = true;
    for (uint32_t number = 0; same && number < space_block_count(stored->space); number++) {
        ours.size = theirs.size = 0;
        put_hierarchy_block(&ours, built, number);
        put_hierarchy_block(&theirs, stored, number);
        same = ours.size == theirs.size && memcmp(ours.bytes, theirs.bytes, ours.size) == 0;
    }
    buffer_free(&ours);
    buffer_free(&theirs);
    return same;
}

/* The order of the nodes decides everything else, so the hierarchy is built again in the stored order. */
static bool check_hierarchy(const Space *space) {
    const Hierarchy *stored = hierarchy_stored(space);
    Node *order = NEW(Node, space->traits.node_count);
    bool valid = true;
    for (uint32_t position = 0; valid && position < space->traits.node_count; position++) {
        order[position] = hierarchy_node(stored, position);
        valid = hierarchy_position(stored, order[position]) == position;
    }
    Hierarchy *built = NULL;
    valid = valid && hierarchy_build_whole(space, order, &built) == BUILD_DONE && has_same_blocks(stored, built);
    hierarchy_free(built);
    release(order);
    return valid;
}

const OptionalSection POSITIONS_SECTION = {12, count_hierarchy_blocks, encode_positions, decode_positions, NULL};
const OptionalSection HIERARCHY_SECTION = {13, count_hierarchy_blocks, encode_hierarchy, decode_hierarchy,
                                           check_hierarchy};
