#include "formats/gmg/checksum.h"
#include "formats/gmg/gmg.h"
#include "formats/gmg/indexing.h"
#include "formats/gmg/optional.h"
#include "libcommon/base/threads.h"
#include "libcommon/space/locality.h"

#include <assert.h>
#include <xxhash.h>
#include <zlib.h>

/* A reader inflates a whole block to reach one node. Small blocks make a first query fast, and large ones compress
 * better. A block has 2^USUAL_BLOCK_SHIFT nodes, or fewer where those would average over USUAL_BLOCK_ARCS arcs. */
enum { USUAL_BLOCK_SHIFT = 10, USUAL_BLOCK_ARCS = 1 << 15 };
enum {
    BATCH_BLOCKS = 64,  /* compressed in parallel and held in memory at once */
    DEFLATE_MEMORY = 8, /* zlib's default memLevel */
};

typedef struct {
    Buffer block, member;     /* its plain bytes, and the gzip member made of them */
    uint64_t offset;          /* in the gunzipped file; it seeds the hash */
    uint64_t hash, bare_hash; /* the second is what it would be without optional sections */
    bool stored;              /* written without compression */
} PendingBlock;

typedef struct {
    Output *output;
    Numbering numbering;
    Extent next;       /* where the next block goes; the sizes are unused */
    uint64_t checksum; /* of the blocks so far */
    /* The checksum that the file would have without optional sections, and how much shorter its header would be. */
    uint64_t bare_checksum, header_growth;
    Buffer index;
    Section section; /* of the current batch */
    uint32_t first_block;
    PendingBlock batch[BATCH_BLOCKS];
} Writer;

static void put_stored(Buffer *member, const Buffer *block) {
    assert(block->size <= UINT16_MAX); /* the limit of one stored deflate block */
    put_word(member, 1, 1);
    put_word(member, block->size, 2);
    put_word(member, ~block->size, 2);
    buffer_add(member, block->bytes, block->size);
}

static void put_deflated(Buffer *member, const Buffer *block) {
    z_stream stream = {.next_in = (Bytef *)block->bytes, .avail_in = (uInt)block->size};
    if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, -MAX_WBITS, DEFLATE_MEMORY, Z_FILTERED) != Z_OK)
        out_of_memory();
    stream.avail_out = (uInt)deflateBound(&stream, block->size);
    stream.next_out = (Bytef *)buffer_tail(member, stream.avail_out);
    if (deflate(&stream, Z_FINISH) != Z_STREAM_END) die("zlib could not compress a block");
    member->size += stream.total_out;
    deflateEnd(&stream);
}

/* Ends the block with its hash, and wraps it as a gzip member. */
static void seal(PendingBlock *pending) {
    Buffer *const block = &pending->block, *const member = &pending->member;
    if (block->size > LARGEST_BLOCK - HASH_SIZE) die("a block of this graph would exceed the file format's 1 GiB");
    pending->hash = XXH3_64bits_withSeed(block->bytes, block->size, pending->offset);
    put_word(block, pending->hash, HASH_SIZE);
    member->size = 0;
    buffer_add(member, MEMBER_PREFIX, MEMBER_PREFIX_SIZE);
    put_word(member, 0, HASH_SIZE);
    (pending->stored ? put_stored : put_deflated)(member, block);
    put_word(member, crc32(0, (const Bytef *)block->bytes, (uInt)block->size), 4);
    put_word(member, block->size, 4);
    const uint64_t hash = XXH3_64bits(member->bytes + MEMBER_HEAD_SIZE, member->size - MEMBER_HEAD_SIZE);
    for (size_t at = 0; at < HASH_SIZE; at++) member->bytes[MEMBER_PREFIX_SIZE + at] = (char)(hash >> 8 * at);
}

static Extent emit(Writer *writer, PendingBlock *pending) {
    assert(pending->offset == writer->next.block_offset); /* or the block's hash is wrong */
    const Extent extent = {writer->next.member_offset, writer->next.block_offset, (uint32_t)pending->member.size,
                           (uint32_t)pending->block.size};
    writer->next.member_offset += extent.member_size;
    writer->next.block_offset += extent.block_size;
    buffer_add(&writer->output->pending, pending->member.bytes, pending->member.size);
    output_flow(writer->output);
    pending->block.size = 0;
    return extent;
}

/* Writes the block that was put in batch[0]. */
static Extent emit_single(Writer *writer, bool stored) {
    PendingBlock *const pending = writer->batch;
    pending->offset = writer->next.block_offset;
    pending->stored = stored;
    seal(pending);
    return emit(writer, pending);
}

static void encode_task(void *context, size_t index, uint32_t worker) {
    Writer *const writer = context;
    (void)worker;
    encode_block(&writer->batch[index].block, &writer->numbering, writer->section,
                 writer->first_block + (uint32_t)index);
}

static void seal_task(void *context, size_t index, uint32_t worker) {
    Writer *const writer = context;
    PendingBlock *const pending = &writer->batch[index];
    (void)worker;
    if (writer->section < REQUIRED_SECTIONS)
        pending->bare_hash =
            XXH3_64bits_withSeed(pending->block.bytes, pending->block.size, pending->offset - writer->header_growth);
    seal(pending);
}

static void write_batch(Writer *writer, uint32_t count) {
    assert(count <= BATCH_BLOCKS);
    parallel_for(count, encode_task, writer);
    uint64_t offset = writer->next.block_offset;
    for (PendingBlock *pending = writer->batch; pending < writer->batch + count; pending++) {
        pending->offset = offset;
        pending->stored = false;
        offset += pending->block.size + HASH_SIZE;
    }
    parallel_for(count, seal_task, writer);
    for (PendingBlock *pending = writer->batch; pending < writer->batch + count; pending++) {
        put_extent(&writer->index, emit(writer, pending));
        writer->checksum = fold_checksum(writer->checksum, pending->hash);
        if (writer->section < REQUIRED_SECTIONS)
            writer->bare_checksum = fold_checksum(writer->bare_checksum, pending->bare_hash);
    }
}

/* Decides which sections the file has, and says so. */
static Header write_header(Writer *writer) {
    const Numbering *numbering = &writer->numbering;
    Header header = {.traits = numbering->graph->traits, .block_shift = numbering->block_shift};
    for (Section section = 0; section < REQUIRED_SECTIONS; section++)
        if (has_section(&header.traits, section))
            header.block_counts[section] = blocks_for(header.traits.node_count, header.block_shift);
    Buffer bare = {0};
    put_header(&bare, &header);
    writer->bare_checksum = fold_checksum(0, XXH3_64bits_withSeed(bare.bytes, bare.size, 0));
    for (Section section = REQUIRED_SECTIONS; section < SECTIONS; section++)
        header.block_counts[section] = optional_section(section)->block_count(numbering);
    put_header(&writer->batch[0].block, &header);
    writer->header_growth = writer->batch[0].block.size - bare.size;
    buffer_free(&bare);
    emit_single(writer, true);
    writer->checksum = fold_checksum(0, writer->batch[0].hash);
    return header;
}

static void write_balance(Writer *writer) {
    const uint64_t word = balancing_word(writer->checksum, writer->bare_checksum, writer->next.block_offset);
    put_word(&writer->batch[0].block, word, sizeof word);
    put_extent(&writer->index, emit_single(writer, false));
    writer->checksum = fold_checksum(writer->checksum, writer->batch[0].hash);
}

static void write_index(Writer *writer) {
    Buffer *const block = &writer->batch[0].block;
    Buffer directory = {0};
    const size_t page_size = (size_t)EXTENTS_IN_PAGE * EXTENT_SIZE;
    for (size_t at = 0; at < writer->index.size; at += page_size) {
        buffer_add(block, writer->index.bytes + at, MIN(page_size, writer->index.size - at));
        put_extent(&directory, emit_single(writer, false));
    }
    buffer_add(block, directory.bytes, directory.size);
    buffer_free(&directory);
    const Extent where = emit_single(writer, false);
    buffer_add(block, GMG_END_MAGIC, MAGIC_SIZE);
    put_extent(block, where);
    put_word(block, writer->checksum, HASH_SIZE);
    emit_single(writer, true);
}

static uint64_t write_file(const Graph *graph, const Space *original, uint32_t block_shift, Output *output) {
    const Traits *traits = &graph->traits;
    Writer writer = {.output = output};
    writer.numbering =
        (Numbering){graph, locality_order(graph, 1U << block_shift), NEW(Node, traits->node_count), block_shift, NULL};
    for (Node node = 0; node < traits->node_count; node++)
        writer.numbering.node_of[writer.numbering.rank_of[node]] = node;
    indexing_begin(&writer.numbering, original);
    const Header header = write_header(&writer);
    for (writer.section = 0; writer.section < SECTIONS; writer.section++) {
        const uint32_t block_count = header.block_counts[writer.section];
        for (writer.first_block = 0; writer.first_block < block_count; writer.first_block += BATCH_BLOCKS)
            write_batch(&writer, MIN(BATCH_BLOCKS, block_count - writer.first_block));
    }
    if (has_optional_sections(&header)) write_balance(&writer);
    assert(writer.checksum == writer.bare_checksum);
    write_index(&writer);
    for (size_t i = 0; i < BATCH_BLOCKS; i++) {
        buffer_free(&writer.batch[i].block);
        buffer_free(&writer.batch[i].member);
    }
    buffer_free(&writer.index);
    indexing_end(&writer.numbering);
    RELEASE(writer.numbering.rank_of, writer.numbering.node_of);
    return writer.bare_checksum;
}

uint64_t gmg_write_extended(const Graph *graph, const Space *original, Output *output) {
    uint32_t block_shift = USUAL_BLOCK_SHIFT;
    while (block_shift && (graph->traits.arc_count << block_shift) / graph->traits.node_count > USUAL_BLOCK_ARCS)
        block_shift--;
    return write_file(graph, original, block_shift, output);
}

uint64_t gmg_write(const Graph *graph, Output *output) {
    return gmg_write_extended(graph, NULL, output);
}

uint64_t gmg_write_blocks_of(const Graph *graph, uint32_t block_shift, Output *output) {
    return write_file(graph, NULL, block_shift, output);
}
