#include "formats/io/input.h"

#include "formats/io/subprocess.h"
#include "libcommon/base/alloc.h"
#include "libcommon/base/fail.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum {
    CHUNK_BYTES = 1 << 16,        /* a buffer's first size */
    LARGEST_STEP = 1 << 24,       /* bytes read or inflated at once, well within zlib's 32-bit counts */
    MOST_LAYERS = 4,              /* of compression: a gzip file can inflate to itself, so there must be a limit */
    GZIP_WINDOW = 16 + MAX_WBITS, /* adding 16 tells zlib to expect a gzip header */
};
/* Past FREE_INFLATED_BYTES, input that has grown over MOST_INFLATION times is refused. One layer of gzip cannot
 * compress that well; nested layers and the other programs can, but not on real data. */
enum { MOST_INFLATION = 1100, FREE_INFLATED_BYTES = 64 << 20 };
static const char GZIP_MAGIC[] = {0x1F, (char)0x8B};

static Input *new_input(const char *name, size_t room) {
    Input *input = NEW(Input, 1);
    *input = (Input){.name = name, .bytes = NEW(char, room + 1), .room = room + 1, .descriptor = -1};
    return input;
}

static size_t read_descriptor(Input *input, char *bytes, size_t size) {
    for (;;) {
        const ssize_t got = read(input->descriptor, bytes, size);
        if (got >= 0) return (size_t)got;
        if (errno != EINTR && errno != EAGAIN) die("%s: cannot read: %s", input->name, strerror(errno));
        if (errno == EAGAIN) poll(&(struct pollfd){.fd = input->descriptor, .events = POLLIN}, 1, -1);
    }
}

Input *input_from_descriptor(const char *name, int descriptor) {
    Input *input = new_input(name, CHUNK_BYTES);
    input->descriptor = descriptor;
    input->produce = read_descriptor;
    return input;
}

Input *input_open_raw(const char *path) {
    if (strcmp(path, "-") == 0) return input_from_descriptor("standard input", STDIN_FILENO);
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) die("%s: cannot open: %s", path, strerror(errno));
    return input_from_descriptor(path, descriptor);
}

Input *input_open(const char *path) {
    return input_unzipped(input_open_raw(path));
}

Input *input_from_memory(const char *name, const void *bytes, size_t size) {
    Input *input = new_input(name, size);
    if (size) memcpy(input->bytes, bytes, size);
    input->end = input->total = size;
    input->ended = true;
    return input;
}

Input *input_layer(Input *below, size_t (*produce)(Input *, char *, size_t), void (*dispose)(Input *), void *state) {
    Input *input = new_input(below->name, CHUNK_BYTES);
    input->below = below;
    input->produce = produce;
    input->dispose = dispose;
    input->state = state;
    return input;
}

void input_close(Input *input) {
    while (input) {
        Input *const below = input->below;
        if (input->dispose) input->dispose(input);
        if (input->descriptor > STDIN_FILENO) close(input->descriptor);
        RELEASE(input->bytes, input);
        input = below;
    }
}

static void check_inflation(const Input *input) {
    const Input *bottom = input;
    while (bottom->below) bottom = bottom->below;
    if (input->total > FREE_INFLATED_BYTES && input->total / MOST_INFLATION > bottom->total)
        die("%s: the %s data inflates to more than %d times its size; if it is sound, unpack it first", input->name,
            input->packing, MOST_INFLATION);
}

bool input_fill(Input *input) {
    if (input->ended) return false;
    if (input->packing) check_inflation(input);
    if (input->start) memmove(input->bytes, input_bytes(input), input_size(input));
    input->end -= input->start;
    input->start = 0;
    RESERVE(input->bytes, input->room, input->end + CHUNK_BYTES / 2);
    const size_t got =
        input->produce(input, input->bytes + input->end, MIN(input->room - input->end - 1, LARGEST_STEP));
    input->end += got;
    assert(input->end < input->room); /* a reader may write a NUL after the last byte */
    input->total += got;
    input->ended = !got;
    return got;
}

size_t input_peek(Input *input, size_t size) {
    while (input_size(input) < size && input_fill(input)) continue;
    return input_size(input);
}

size_t input_peek_line(Input *input) {
    for (size_t searched = 0;;) {
        const char *end = memchr(input_bytes(input) + searched, '\n', input_size(input) - searched);
        if (end) return (size_t)(end + 1 - input_bytes(input));
        searched = input_size(input);
        if (!input_fill(input)) return 0;
    }
}

bool input_starts_with(Input *input, const char *prefix, size_t size) {
    for (size_t at = 0; at < size; at++)
        if (input_peek(input, at + 1) <= at || input_bytes(input)[at] != prefix[at]) return false;
    return true;
}

typedef struct {
    z_stream stream;
    bool between_members;
} Unzip;

/* False at a clean end. Tape archivers pad a file with zeros, which gzip itself accepts. */
static bool next_member(Input *input, Unzip *unzip) {
    while (input_starts_with(input->below, "", 1)) input_consume(input->below, 1);
    if (!input_peek(input->below, 1)) return false;
    if (inflateReset(&unzip->stream) != Z_OK) out_of_memory();
    unzip->between_members = false;
    return true;
}

static size_t inflate_some(Input *input, char *bytes, size_t size) {
    Unzip *const unzip = input->state;
    z_stream *const stream = &unzip->stream;
    stream->next_out = (Bytef *)bytes;
    stream->avail_out = (uInt)size;
    while (stream->avail_out == size && (!unzip->between_members || next_member(input, unzip))) {
        const uInt offered = (uInt)MIN(input_size(input->below), LARGEST_STEP);
        stream->next_in = (Bytef *)input_bytes(input->below);
        stream->avail_in = offered;
        const int status = inflate(stream, Z_NO_FLUSH);
        input_consume(input->below, offered - stream->avail_in);
        unzip->between_members = status == Z_STREAM_END;
        if (status == Z_MEM_ERROR) out_of_memory();
        if (status == Z_BUF_ERROR && !input_fill(input->below)) die("%s: the gzip data is cut off", input->name);
        if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
            die("%s: the gzip data is damaged (%s)", input->name, stream->msg ? stream->msg : "unknown cause");
    }
    return size - stream->avail_out;
}

static void end_unzip(Input *input) {
    inflateEnd(&((Unzip *)input->state)->stream);
    release(input->state);
}

static bool starts_as_bzip2(Input *input) {
    enum { MARK_AT = 4, MARK_SIZE = 6 }; /* after "BZh" and the block size comes the mark of a block, or of the end */
    if (!input_starts_with(input, "BZh", 3) || input_peek(input, MARK_AT + MARK_SIZE) < MARK_AT + MARK_SIZE)
        return false;
    const char *mark = input_bytes(input) + MARK_AT;
    return !memcmp(mark, "1AY&SY", MARK_SIZE) || !memcmp(mark, "\x17rE8P\x90", MARK_SIZE);
}

/* The program that unpacks the input, or one without arguments. pzstd starts with a frame that is to be skipped. */
static Subprocess unpacker_of(Input *input) {
    static const char *const BZIP2[] = {"bzip2", "-dc", NULL}, *const XZ[] = {"xz", "-dc", NULL},
                             *const ZSTD[] = {"zstd", "-dc", NULL};
    if (starts_as_bzip2(input)) return (Subprocess){.arguments = BZIP2, .package = "bzip2"};
    if (input_starts_with(input, "\3757zXZ", 5)) return (Subprocess){.arguments = XZ, .package = "xz-utils"};
    if (input_starts_with(input, "\x28\xB5\x2F\xFD", 4) || input_starts_with(input, "\x50\x2A\x4D\x18", 4))
        return (Subprocess){.arguments = ZSTD, .package = "zstd"};
    return (Subprocess){0};
}

static Input *gunzipped(Input *input) {
    Unzip *unzip = NEW_ZEROED(Unzip, 1);
    if (inflateInit2(&unzip->stream, GZIP_WINDOW) != Z_OK) out_of_memory();
    return input_layer(input, inflate_some, end_unzip, unzip);
}

Input *input_unzipped(Input *input) {
    for (int layers = 0;; layers++) {
        const Subprocess unpacker = unpacker_of(input);
        if (!unpacker.arguments && !input_starts_with(input, GZIP_MAGIC, sizeof GZIP_MAGIC)) return input;
        const char *packing = unpacker.arguments ? unpacker.arguments[0] : "gzip";
        if (layers == MOST_LAYERS) die("%s: more than %d layers of %s", input->name, MOST_LAYERS, packing);
        input = unpacker.arguments ? input_through(input, &unpacker) : gunzipped(input);
        input->packing = packing;
    }
}
