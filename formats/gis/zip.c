/* The offsets are those of PKWARE's APPNOTE.TXT, section 4.3. */
#include "formats/gis/zip.h"

#include "formats/io/text.h"

#include <unistd.h>
#include <zlib.h>

enum {
    END_SIZE = 22,
    END_DIRECTORY_AT = 16,
    END64_SIZE = 56,
    END64_DIRECTORY_AT = 48,
    TAIL_BYTES = (1 << 16) + 256, /* hold both end records and the longest comment */
    ENTRY_SIZE = 46,
    ENTRY_METHOD_AT = 10,
    ENTRY_LOCAL_AT = 42,   /* the offset of the member's own header */
    ENTRY_LENGTHS_AT = 28, /* of the name, the extra field and the comment, which follow the entry */
    LOCAL_SIZE = 30,
    LOCAL_LENGTHS_AT = 26, /* of the name and the extra field */
};

static uint64_t little_endian(const uint8_t *bytes, size_t size) {
    uint64_t value = 0;
    while (size--) value = value << 8 | bytes[size];
    return value;
}

static bool read_at(int descriptor, uint64_t offset, void *bytes, size_t size) {
    return offset <= INT64_MAX && pread(descriptor, bytes, size, (off_t)offset) == (ssize_t)size;
}

static const uint8_t *last_record(const uint8_t *tail, size_t size, const char *signature, size_t record_size) {
    for (size_t end = size; end >= record_size; end--)
        if (!memcmp(tail + end - record_size, signature, 4)) return tail + end - record_size;
    return NULL;
}

/* UINT64_MAX where there is no directory. */
static uint64_t directory_offset(int descriptor) {
    const off_t file_size = lseek(descriptor, 0, SEEK_END);
    if (file_size < END_SIZE) return UINT64_MAX;
    const size_t size = (size_t)MIN(file_size, TAIL_BYTES);
    uint8_t *const tail = NEW(uint8_t, size);
    const bool has_tail = read_at(descriptor, (uint64_t)file_size - size, tail, size);
    const uint8_t *end = has_tail ? last_record(tail, size, "PK\5\6", END_SIZE) : NULL;
    uint64_t offset = end ? little_endian(end + END_DIRECTORY_AT, 4) : UINT64_MAX;
    if (offset == UINT32_MAX) {
        end = last_record(tail, size, "PK\6\6", END64_SIZE);
        offset = end ? little_endian(end + END64_DIRECTORY_AT, 8) : UINT64_MAX;
    }
    release(tail);
    return offset;
}

typedef struct {
    uint8_t bytes[ENTRY_SIZE];
    char name[LONGEST_NAME];
    size_t length; /* 0 for a name that cannot be read */
} ZipEntry;

static bool next_entry(int descriptor, uint64_t *offset, ZipEntry *entry) {
    if (!read_at(descriptor, *offset, entry->bytes, ENTRY_SIZE) || memcmp(entry->bytes, "PK\1\2", 4) != 0) return false;
    const uint8_t *lengths = entry->bytes + ENTRY_LENGTHS_AT;
    const size_t length = little_endian(lengths, 2);
    const bool fits = length <= sizeof entry->name && read_at(descriptor, *offset + ENTRY_SIZE, entry->name, length);
    entry->length = fits ? length : 0;
    for (size_t at = 0; at < entry->length; at++)
        if (entry->name[at] == '\\') entry->name[at] = '/';
    *offset += ENTRY_SIZE + length + little_endian(lengths + 2, 2) + little_endian(lengths + 4, 2);
    return true;
}

void zip_list_members(int descriptor, NameTable *members) {
    ZipEntry entry;
    for (uint64_t offset = directory_offset(descriptor); next_entry(descriptor, &offset, &entry);)
        if (entry.length) names_add(members, (Name){entry.name, entry.length});
}

/* Damage is left for GDAL to report. */
static void unpack_start(int descriptor, const ZipEntry *entry, size_t most, Buffer *out) {
    uint8_t local[LOCAL_SIZE];
    uint64_t offset = little_endian(entry->bytes + ENTRY_LOCAL_AT, 4);
    if (!read_at(descriptor, offset, local, sizeof local)) return;
    offset += LOCAL_SIZE + little_endian(local + LOCAL_LENGTHS_AT, 2) + little_endian(local + LOCAL_LENGTHS_AT + 2, 2);
    uint8_t *const packed = NEW(uint8_t, most);
    const ssize_t size = pread(descriptor, packed, most, (off_t)offset);
    const uint64_t method = little_endian(entry->bytes + ENTRY_METHOD_AT, 2);
    if (size > 0 && !method) buffer_add(out, packed, (size_t)size);
    if (size > 0 && method == Z_DEFLATED) {
        z_stream stream = {.next_in = packed,
                           .avail_in = (uInt)size,
                           .next_out = (Bytef *)buffer_tail(out, most),
                           .avail_out = (uInt)most};
        if (inflateInit2(&stream, -MAX_WBITS) != Z_OK || inflate(&stream, Z_SYNC_FLUSH) == Z_MEM_ERROR) out_of_memory();
        out->size += most - stream.avail_out;
        inflateEnd(&stream);
    }
    release(packed);
}

void zip_read_start(int descriptor, Name stem, const char *suffix, size_t most, Buffer *out) {
    ZipEntry entry;
    for (uint64_t offset = directory_offset(descriptor); next_entry(descriptor, &offset, &entry);) {
        Name name = {entry.name, entry.length};
        if (name.length < stem.length || name_compare((Name){name.text, stem.length}, stem) != 0 ||
            !names_alike(name_after(name, stem.length), name_from(suffix)))
            continue;
        unpack_start(descriptor, &entry, most, out);
        return;
    }
}
