/* A checksum shows only that a block is as its writer left it, so every value that could lead a solver outside its
 * arrays is checked here too. */
#include "formats/gmg/optional.h"

#include "libcommon/base/sort.h"
#include "libcommon/base/utf8.h"

#include <assert.h>

/* Arcs as stored: node i of the block has those from first[i] to first[i + 1]. */
typedef struct {
    uint32_t *first;
    Node *heads;
    double *lengths;
} StoredArcs;

static bool read_heads(Cursor *in, const Traits *traits, BlockSpan span, const StoredArcs *stored) {
    uint64_t first_head = span.first;
    bool valid = true;
    for (uint32_t i = 0; i < span.count; i++) {
        if (stored->first[i] == stored->first[i + 1]) continue;
        uint64_t head = first_head += get_signed(in);
        for (uint32_t at = stored->first[i];; head += get_varint(in) + 1) {
            valid &= head < traits->node_count;
            stored->heads[at] = (Node)head;
            if (++at == stored->first[i + 1]) break;
        }
    }
    return valid;
}

static bool read_arcs(Cursor *in, const Traits *traits, BlockSpan span, StoredArcs *stored) {
    stored->first = NEW(uint32_t, span.count + 1);
    uint64_t total = stored->first[0] = 0;
    for (uint32_t i = 0; i < span.count; i++) {
        const uint64_t count = get_varint(in);
        if (count > cursor_left(in) || (total += count) > cursor_left(in)) return false;
        stored->first[i + 1] = (uint32_t)total;
    }
    stored->heads = NEW_ZEROED(Node, total);
    stored->lengths = NEW(double, total);
    bool valid = read_heads(in, traits, span, stored);
    get_column(in, stored->lengths, total, false);
    for (uint64_t at = 0; at < total; at++)
        valid &= stored->lengths[at] >= traits->shortest && stored->lengths[at] <= traits->longest;
    return valid;
}

static void sort_rows_by_length(const StoredArcs *stored, BlockSpan span) {
    Keyed *entries = NEW(Keyed, stored->first[span.count]);
    for (uint32_t i = 0; i < span.count; i++) {
        const uint32_t begin = stored->first[i], count = stored->first[i + 1] - begin;
        for (uint32_t at = 0; at < count; at++)
            entries[at] = (Keyed){stored->lengths[begin + at], stored->heads[begin + at]};
        sort_keyed(entries, count);
        for (uint32_t at = 0; at < count; at++) {
            stored->lengths[begin + at] = entries[at].key;
            stored->heads[begin + at] = entries[at].item;
        }
    }
    release(entries);
}

static ArcBlock *new_arc_block(const Space *space, BlockSpan span, size_t arc_count) {
    const size_t head_size = sizeof(ArcBlock) + (span.count + 2) / 2 * sizeof(uint64_t);
    const size_t size = head_size + arc_count * (sizeof(Arc) + (space->fixed_point_is_exact ? 0 : sizeof(double)));
    ArcBlock *block = allocate(size + SPARE_ARCS * sizeof(Arc), 1);
    memset((char *)block + size, 0, SPARE_ARCS * sizeof(Arc));
    block->arcs = (Arc *)((char *)block + head_size);
    block->lengths = space->fixed_point_is_exact ? NULL : (const double *)(block->arcs + arc_count);
    return block;
}

static inline void set_arc(const ArcBlock *block, uint32_t at, Arc arc, double length) {
    ((Arc *)block->arcs)[at] = arc;
    if (block->lengths) ((double *)block->lengths)[at] = length;
}

/* Builds the block that searches use, restoring the reverse of each edge that is stored at one end only. */
static ArcBlock *expand_arcs(const Space *space, BlockSpan span, const StoredArcs *stored) {
    const uint32_t mirrored = mirrors_arcs(&space->traits) ? span.count : 0;
    uint32_t *next = NEW_ZEROED(uint32_t, span.count + 1);
    for (uint32_t at = 0; at < stored->first[span.count]; at++)
        if (stored->heads[at] - span.first < mirrored) next[stored->heads[at] - span.first + 1]++;
    for (uint32_t i = 0; i < span.count; i++) next[i + 1] += next[i] + stored->first[i + 1] - stored->first[i];
    ArcBlock *block = new_arc_block(space, span, next[span.count]);
    memcpy(block->first, next, (span.count + 1) * sizeof *next);
    for (uint32_t i = 0; i < span.count; i++)
        for (uint32_t at = stored->first[i]; at < stored->first[i + 1]; at++) {
            const double length = stored->lengths[at];
            assert(length >= 0 && stored->heads[at] < space->traits.node_count); /* read_arcs() checked */
            const uint32_t fixed_point = (uint32_t)MIN(length * space->fixed_point_scale, FIXED_POINT_MAX);
            const uint32_t other = stored->heads[at] - span.first;
            set_arc(block, next[i]++, (Arc){stored->heads[at], fixed_point}, length);
            if (other < mirrored) set_arc(block, next[other]++, (Arc){span.first + i, fixed_point}, length);
        }
    release(next);
    return block;
}

static ArcBlock *decode_arcs(Cursor *in, const Space *space, BlockSpan span) {
    StoredArcs stored = {0};
    const bool valid = read_arcs(in, &space->traits, span, &stored);
    if (valid && space->traits.kind == SPACE_COSTS) sort_rows_by_length(&stored, span);
    ArcBlock *block = valid ? expand_arcs(space, span, &stored) : NULL;
    RELEASE(stored.first, stored.heads, stored.lengths);
    return block;
}

Node *decode_permutation(Cursor *in, uint32_t node_count, BlockSpan span) {
    Node *values = NEW(Node, span.count);
    uint64_t value = 0;
    for (uint32_t i = 0; i < span.count; i++) {
        value += get_signed(in);
        in->failed |= value >= node_count;
        values[i] = (Node)value;
    }
    return values;
}

static void read_name_texts(Cursor *in, const NameBlock *block, BlockSpan span) {
    Name previous = {"", 0};
    for (uint32_t i = 0; i < span.count && !in->failed; i++) {
        char *const text = (char *)block->text + block->start[i];
        const size_t length = block->start[i + 1] - block->start[i], shared = get_varint(in);
        in->failed |= shared > previous.length || shared > length || length - shared > cursor_left(in);
        if (in->failed) return;
        memcpy(text, previous.text, shared);
        memcpy(text + shared, in->at, length - shared);
        in->at += length - shared;
        in->failed = !utf8_is_text(text, length) || name_compare(previous, (Name){text, length}) >= 0;
        previous = (Name){text, length};
    }
}

static NameBlock *decode_names(Cursor *in, BlockSpan span) {
    const size_t head_size = sizeof(NameBlock) + (span.count + 1) * sizeof(uint32_t);
    NameBlock *block = allocate(head_size, 1);
    block->start[0] = 0;
    for (uint32_t i = 0; i < span.count; i++) {
        const uint64_t length = get_varint(in);
        in->failed |= length > LONGEST_NAME;
        block->start[i + 1] = block->start[i] + (uint32_t)MIN(length, LONGEST_NAME);
    }
    block = reallocate(block, head_size + block->start[span.count], 1);
    block->text = (char *)block + head_size;
    read_name_texts(in, block, span);
    return block;
}

static Point *decode_points(Cursor *in, const Traits *traits, BlockSpan span) {
    double *values = NEW(double, 2 * (size_t)span.count);
    get_column(in, values, span.count, true);
    get_column(in, values + span.count, span.count, true);
    Point *points = NEW(Point, span.count);
    for (uint32_t i = 0; i < span.count; i++) {
        const Point point = points[i] = (Point){values[i], values[span.count + i]};
        const bool absent = isnan(point.x) && isnan(point.y) && traits->kind != SPACE_POINTS;
        in->failed |= !absent && !(fabs(point.x) <= LARGEST_NUMBER && fabs(point.y) <= LARGEST_NUMBER);
    }
    release(values);
    return points;
}

static double *decode_weights(Cursor *in, BlockSpan span) {
    double *weights = NEW(double, span.count);
    get_column(in, weights, span.count, false);
    for (uint32_t i = 0; i < span.count; i++) in->failed |= !(weights[i] >= 0 && weights[i] <= LARGEST_NUMBER);
    return weights;
}

static uint8_t *decode_roles(Cursor *in, BlockSpan span) {
    uint8_t *roles = NEW(uint8_t, span.count);
    for (uint32_t i = 0; i < span.count; i++) roles[i] = (uint8_t)get_word(in, 1);
    return roles;
}

static void *decode_contents(Cursor *in, const Space *space, Section section, uint32_t block) {
    if (section >= REQUIRED_SECTIONS) return optional_section(section)->decode(in, space, block);
    const BlockSpan span = block_span(space->traits.node_count, space->block_shift, block);
    switch (section) {
    case SECTION_ARCS_OUT:
    case SECTION_ARCS_IN: return decode_arcs(in, space, span);
    case SECTION_RANKS:
    case SECTION_NODES: return decode_permutation(in, space->traits.node_count, span);
    case SECTION_NAMES: return decode_names(in, span);
    case SECTION_POINTS: return decode_points(in, &space->traits, span);
    case SECTION_WEIGHTS: return decode_weights(in, span);
    default: return decode_roles(in, span);
    }
}

void *decode_block(Cursor *in, const Space *space, Section section, uint32_t block) {
    void *const contents = decode_contents(in, space, section, block);
    if (!in->failed && !cursor_left(in)) return contents;
    release(contents);
    return NULL;
}
