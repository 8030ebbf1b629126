/* Bytes from a file or a pipe, through any layers of gzip, bzip2, xz or zstd. Reading never waits for more than it
 * was asked for, so a tool can sit behind a coprocess. Every failure dies with the file's name. */
#ifndef GM_IO_INPUT_H
#define GM_IO_INPUT_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct Input Input;
struct Input {
    const char *name; /* for messages */
    char *bytes;      /* bytes[start..end) are read and not yet consumed; bytes[end] may be written */
    size_t start, end, room;
    size_t total; /* read so far */
    bool ended;
    const char *packing; /* the compression that this layer undoes, or NULL */

    /* What is known of a table that was made from a workbook or a GIS layer. */
    bool exact_numbers; /* only its cells of text can have thousands separators */
    bool is_sheet;
    bool has_keys;     /* it has commas, and a header made of JSON's keys */
    bool has_geometry; /* it has commas and a header, and its first column is each row's geometry as WKT */

    /* A layer makes up to `size` bytes from the one below, and returns 0 at the end. */
    size_t (*produce)(Input *input, char *bytes, size_t size);
    void (*dispose)(Input *input);
    void *state;
    Input *below;
    int descriptor; /* of the bottom layer; otherwise -1 */
};

/* "-" is standard input. The path must outlive the input. */
Input *input_open(const char *path);
/* The same, leaving compression alone. */
Input *input_open_raw(const char *path);
/* Takes over the descriptor, and leaves compression alone. */
Input *input_from_descriptor(const char *name, int descriptor);
/* Copies the bytes, and leaves compression alone. */
Input *input_from_memory(const char *name, const void *bytes, size_t size);
/* Adds a layer for each level of compression found. The result owns `input`. */
Input *input_unzipped(Input *input);
/* A new top layer, which owns `below`. */
Input *input_layer(Input *below, size_t (*produce)(Input *, char *, size_t), void (*dispose)(Input *), void *state);
void input_close(Input *input);

static inline char *input_bytes(const Input *input) {
    return input->bytes + input->start;
}

static inline size_t input_size(const Input *input) {
    return input->end - input->start;
}

static inline void input_consume(Input *input, size_t size) {
    assert(size <= input_size(input));
    input->start += size;
}

/* Reads some more, which may move the bytes. False at the end. */
bool input_fill(Input *input);
/* Reads until `size` bytes are at hand or the input ends, and returns how many are at hand. */
size_t input_peek(Input *input, size_t size);
/* Reads until a whole line is at hand, and returns its size with its LF; 0 if the input ends first. */
size_t input_peek_line(Input *input);
/* Reads no further than the first byte that differs. */
bool input_starts_with(Input *input, const char *prefix, size_t size);

#endif
