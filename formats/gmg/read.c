#include "formats/gmg/checksum.h"
#include "formats/gmg/file.h"
#include "formats/gmg/gmg.h"
#include "formats/gmg/optional.h"

#include <assert.h>

/* The magic, the version and the header's size. */
enum { HEADER_LEAD_SIZE = MAGIC_SIZE + 8 };

typedef struct {
    GraphFile file;
    Header header;
    Extent header_extent, directory_extent;
    uint64_t page_count;
    Extent *directory;      /* where each page of the index lies */
    Extent *_Atomic *pages; /* where each block lies; a page is NULL until first needed */
} BlockSource;

static _Noreturn void is_cut_off(const GraphFile *file) {
    die("%s: the graph file is cut off or damaged: it has no end marker", file->input->name);
}

/* The header and the end marker are never compressed, so they can be found before anything is known. */
static size_t stored_start(const GraphFile *file) {
    return file->in_members ? MEMBER_HEAD_SIZE + STORED_HEAD_SIZE : 0;
}

static void read_header(BlockSource *source) {
    const GraphFile *file = &source->file;
    if (file->size < stored_start(file) + HEADER_LEAD_SIZE) is_cut_off(file);
    Cursor lead = {file->bytes + stored_start(file) + MAGIC_SIZE, file->bytes + file->size, false};
    const uint32_t version = (uint32_t)get_word(&lead, 4), size = (uint32_t)get_word(&lead, 4);
    source->header_extent = (Extent){0, 0, size + STORED_OVERHEAD, size};
    if (size < HEADER_LEAD_SIZE + HASH_SIZE) file_is_damaged(file, source->header_extent);
    if (size <= UINT16_MAX && file->size < size + (file->in_members ? STORED_OVERHEAD : 0U)) is_cut_off(file);
    Block block = file_block(file, source->header_extent);
    if (version != GMG_VERSION)
        die("%s: the graph file has format version %u, from a newer gm; this one reads version %d", file->input->name,
            version, GMG_VERSION);
    block.contents.at += HEADER_LEAD_SIZE;
    const char *fault = get_header(&block.contents, &source->header);
    release(block.inflated);
    if (fault) die("%s: cannot use the graph file: %s", file->input->name, fault);
}

static Extent following(Extent extent) {
    return (Extent){extent.member_offset + extent.member_size, extent.block_offset + extent.block_size, 0, 0};
}

/* Returns the graph's checksum. */
static uint64_t read_end_marker(BlockSource *source) {
    const GraphFile *file = &source->file;
    const size_t size = END_BLOCK_SIZE + (file->in_members ? STORED_OVERHEAD : 0U);
    if (file->size < size) is_cut_off(file);
    const uint8_t *marker = file->bytes + file->size - size + stored_start(file);
    if (memcmp(marker, GMG_END_MAGIC, MAGIC_SIZE) != 0) is_cut_off(file);
    Cursor in = {marker + MAGIC_SIZE, marker + END_BLOCK_SIZE, false};
    source->directory_extent = get_extent(&in);
    Extent own = following(source->directory_extent);
    own.member_size = END_BLOCK_SIZE + STORED_OVERHEAD;
    own.block_size = END_BLOCK_SIZE;
    if ((file->in_members ? own.member_offset : own.block_offset) != file->size - size)
        die("%s: the graph file is damaged: it is not as long as its end marker says", file->input->name);
    release(file_block(file, own).inflated);
    return get_word(&in, HASH_SIZE);
}

static Extent *read_extents(const GraphFile *file, Extent where, uint64_t count) {
    Block block = file_block(file, where);
    if (cursor_left(&block.contents) != count * EXTENT_SIZE) file_is_damaged(file, where);
    Extent *extents = NEW(Extent, count);
    for (uint64_t i = 0; i < count; i++) extents[i] = get_extent(&block.contents);
    release(block.inflated);
    return extents;
}

static Extent find_block(const BlockSource *source, uint64_t number) {
    assert(number < source->header.block_count);
    const uint64_t page = number / EXTENTS_IN_PAGE;
    Extent *extents = source->pages[page];
    if (!extents) {
        const uint64_t count = MIN(EXTENTS_IN_PAGE, source->header.block_count - page * EXTENTS_IN_PAGE);
        Extent *const fresh = read_extents(&source->file, source->directory[page], count);
        if (atomic_compare_exchange_strong(&source->pages[page], &extents, fresh))
            return fresh[number % EXTENTS_IN_PAGE];
        release(fresh);
    }
    return extents[number % EXTENTS_IN_PAGE];
}

static void *load_block(const Space *space, Section section, uint32_t number) {
    const BlockSource *source = space->source;
    if (number >= space->block_counts[section]) file_is_damaged(&source->file, source->header_extent);
    const Extent extent = find_block(source, source->header.first_block[section] + number);
    Block block = file_block(&source->file, extent);
    void *const decoded = decode_block(&block.contents, space, section, number);
    release(block.inflated);
    if (!decoded) file_is_damaged(&source->file, extent);
    return decoded;
}

static void close_source(void *opaque) {
    BlockSource *const source = opaque;
    for (uint64_t page = 0; page < source->page_count; page++) release(source->pages[page]);
    RELEASE(source->pages, source->directory);
    file_close(&source->file);
    release(source);
}

Space *gmg_open_input(Input *input) {
    BlockSource *source = NEW_ZEROED(BlockSource, 1);
    source->file = file_open(input);
    read_header(source);
    const uint64_t checksum = read_end_marker(source);
    /* Each block takes some bytes, which keeps a header from claiming more nodes than the file could hold. */
    if (source->header.block_count > source->file.size / (source->file.in_members ? MEMBER_HEAD_SIZE : HASH_SIZE))
        file_is_damaged(&source->file, source->header_extent);
    source->page_count = (source->header.block_count + EXTENTS_IN_PAGE - 1) / EXTENTS_IN_PAGE;
    source->directory = read_extents(&source->file, source->directory_extent, source->page_count);
    source->pages = allocate_zeroed(source->page_count, sizeof *source->pages);
    Space *space = NEW(Space, 1);
    *space = (Space){.traits = source->header.traits,
                     .checksum = checksum,
                     .block_shift = source->header.block_shift,
                     .load = load_block,
                     .close = close_source,
                     .source = source};
    memcpy(space->block_counts, source->header.block_counts, sizeof space->block_counts);
    space_prepare(space);
    return space;
}

Space *gmg_open(const char *path) {
    return gmg_open_input(input_open_raw(path));
}

/* Verifies that the block starts where the one before ended, so that no byte goes unchecked, and returns its hash. */
static uint64_t check_next(const GraphFile *file, Extent *previous, Extent extent) {
    const Extent expected = following(*previous);
    const bool member_follows = !file->in_members || extent.member_offset == expected.member_offset;
    if (!member_follows || extent.block_offset != expected.block_offset) file_is_damaged(file, expected);
    const Block block = file_block(file, extent);
    release(block.inflated);
    *previous = extent;
    return block.hash;
}

static void check_hashes(const Space *space) {
    const BlockSource *source = space->source;
    Extent previous = {0};
    uint64_t checksum = fold_checksum(0, check_next(&source->file, &previous, source->header_extent));
    for (uint64_t number = 0; number < source->header.block_count; number++)
        checksum = fold_checksum(checksum, check_next(&source->file, &previous, find_block(source, number)));
    for (uint64_t page = 0; page < source->page_count; page++)
        check_next(&source->file, &previous, source->directory[page]);
    check_next(&source->file, &previous, source->directory_extent);
    if (checksum != space->checksum)
        die("%s: the graph file's blocks do not belong together", source->file.input->name);
}

/* Checks everything but the contents of the section `skipped`, which is SECTIONS for none. */
static void check_file(const Space *space, Section skipped) {
    const BlockSource *source = space->source;
    check_hashes(space);
    for (Section section = 0; section < SECTIONS; section++)
        for (uint32_t block = 0; section != skipped && block < space->block_counts[section]; block++)
            release(load_block(space, section, block));
    for (Node node = 0; node < space->traits.node_count; node++)
        if (space_node_at_rank(space, space_rank(space, node)) != node)
            die("%s: the graph file's names do not match its nodes", source->file.input->name);
    for (Section section = REQUIRED_SECTIONS; section < SECTIONS; section++) {
        const OptionalSection *optional = optional_section(section);
        if (section != skipped && space_has(space, section) && optional->check && !optional->check(space))
            die("%s: the graph file's section %u does not match its graph", source->file.input->name, optional->kind);
    }
}

void gmg_check(const Space *space) {
    check_file(space, SECTIONS);
}

void gmg_check_graph(const Space *space) {
    check_file(space, SECTION_HIERARCHY);
}
