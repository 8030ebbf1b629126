#include "formats/gmg/layout.h"
#include "tests/fuzz/sandbox.h"

#include <xxhash.h>

enum { HEADER_SIZE_AT = 12, MOST_EXTENTS = 64 };

/* `depth` is how many levels of index lie under the block. */
static void repair_block(uint8_t *bytes, size_t size, Extent extent, int depth) {
    if (extent.block_size < HASH_SIZE || extent.block_offset > size || extent.block_size > size - extent.block_offset)
        return;
    uint8_t *const block = bytes + extent.block_offset;
    const size_t length = extent.block_size - HASH_SIZE;
    Cursor in = {block, block + length, false};
    for (int i = 0; depth && i < MOST_EXTENTS && cursor_left(&in) >= EXTENT_SIZE; i++)
        repair_block(bytes, size, get_extent(&in), depth - 1);
    const uint64_t hash = XXH3_64bits_withSeed(block, length, extent.block_offset);
    for (size_t at = 0; at < HASH_SIZE; at++) block[length + at] = (uint8_t)(hash >> 8 * at);
}

void repair_hashes(uint8_t *bytes, size_t size) {
    if (size < END_BLOCK_SIZE) return;
    Cursor header = {bytes + HEADER_SIZE_AT, bytes + size, false};
    Cursor end = {bytes + size - END_BLOCK_SIZE + MAGIC_SIZE, bytes + size, false};
    repair_block(bytes, size, (Extent){.block_size = (uint32_t)get_word(&header, 4)}, 0);
    repair_block(bytes, size, get_extent(&end), 2);
    repair_block(bytes, size, (Extent){.block_offset = size - END_BLOCK_SIZE, .block_size = END_BLOCK_SIZE}, 0);
}
