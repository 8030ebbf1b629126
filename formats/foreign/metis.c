/* METIS's graph format: "NODES EDGES [FORMAT [WEIGHTS]]", then a line for each node, blank for an isolated one, with
 * its size, its weights and its neighbours. FORMAT's three digits say whether there are sizes, node weights and edge
 * weights. Each edge is listed at both ends. */
#include "formats/foreign/numeric_lines.h"

#include <xxhash.h>

enum { NODES, EDGES, FORMAT, WEIGHTS, HEADER_NUMBERS };

typedef struct {
    uint64_t sizes, weights; /* how many of each start a line */
    bool has_lengths;
} MetisLayout;

static bool parse_layout(const uint64_t header[HEADER_NUMBERS], MetisLayout *layout) {
    const uint64_t format = header[FORMAT];
    *layout = (MetisLayout){format / 100, format / 10 % 10 ? MAX(header[WEIGHTS], 1) : 0, format % 10};
    return format / 100 <= 1 && format / 10 % 10 <= 1 && format % 10 <= 1;
}

static bool is_comment(Name line) {
    return name_starts_with(line, "%");
}

/* Lines with many different numbers of words are no table, so suggest METIS. Where the lines are alike, the header's
 * counts must match the file exactly. */
Fit detect_metis(const Sample *sample) {
    uint64_t header[HEADER_NUMBERS] = {0}, lines = 0, words = 0, widths = 0;
    Name rest = sample->start, line = {"", 0};
    while ((!line.length || is_comment(line)) && sample_line(&rest, &line)) continue;
    const size_t numbers = whole_numbers(line, header, HEADER_NUMBERS);
    MetisLayout layout;
    if (numbers < 2 || numbers > HEADER_NUMBERS || !parse_layout(header, &layout)) return FITS_NOT;
    if (name_among(sample->extension, "graph metis mgraph")) return FITS_SURELY;
    while (sample_line(&rest, &line)) {
        const size_t count = is_comment(line) ? 0 : whole_numbers(line, NULL, 0);
        if (count == SIZE_MAX) return FITS_NOT;
        lines += !is_comment(line) && (count || lines < header[NODES]);
        words += count;
        if (count) widths |= (uint64_t)1 << count % 64;
    }
    const bool ragged = __builtin_popcountll(widths) > 2;
    const uint64_t expected = lines * (layout.sizes + layout.weights) + header[EDGES] * (layout.has_lengths ? 4 : 2);
    if (!ragged && memchr(sample->start.text, '\t', sample->start.length)) return FITS_NOT;
    if (lines && lines == header[NODES] && words == expected) return ragged ? FITS_SURELY : FITS_LIKELY;
    return ragged && lines <= header[NODES] ? FITS_SURELY : FITS_NOT;
}

typedef struct {
    Text text;
    MetisLayout layout;
    uint32_t node_count;
    uint64_t edge_count;
    uint64_t imbalance; /* a sum of hashes, which is 0 if each edge is listed alike at both ends */
} Metis;

static void read_header(Metis *file) {
    Text *const text = &file->text;
    Name line;
    if (!next_content_line(text, "%", &line)) die("%s: the file is empty", text->input->name);
    uint64_t header[HEADER_NUMBERS] = {0};
    file->node_count = take_node_count(text, &line);
    file->edge_count = take_count(text, &line, "number of edges");
    if (file->edge_count > MOST_EDGES) text_die(text, "that is more than the limit of %u edges", MOST_EDGES);
    if (line.length) header[FORMAT] = take_count(text, &line, "format");
    if (line.length) header[WEIGHTS] = take_count(text, &line, "number of weights");
    expect_line_end(text, line);
    if (!parse_layout(header, &file->layout)) text_die(text, "the format must be up to three digits, each 0 or 1");
    if (file->layout.weights > 1)
        complain("%s: each node has %llu weights; the first is taken as its demand", text->input->name,
                 (unsigned long long)file->layout.weights);
}

static void read_node(Metis *file, Name line, Node node, Draft *draft) {
    const Text *text = &file->text;
    if (file->layout.sizes) take_amount(text, &line, "size");
    for (uint64_t i = 0; i < file->layout.weights; i++) {
        const double weight = take_amount(text, &line, "weight");
        if (!i) draft_set_weight(draft, node, weight);
    }
    while (line.length) {
        const Node other = take_node(text, &line, file->node_count, draft);
        const double length = file->layout.has_lengths ? take_amount(text, &line, "length") : 1;
        const uint64_t hash =
            XXH3_64bits_withSeed(&length, sizeof length, (uint64_t)MIN(node, other) << 32 | MAX(node, other));
        if (other != node) file->imbalance += other < node ? hash : -hash;
        draft_add_arc(draft, node, other, length);
    }
}

void read_metis(Input *input, const ReadOptions *options, Draft *draft) {
    (void)options;
    Metis file = {.text = text_from(input)};
    read_header(&file);
    uint32_t lines = 0;
    for (Name line; text_next_line(&file.text, &line);) {
        line = trimmed(line);
        if (is_comment(line) || (lines == file.node_count && !line.length)) continue;
        if (lines == file.node_count) text_die(&file.text, "the header promises only %u nodes", file.node_count);
        read_node(&file, line, draft_numbered_node(draft, ++lines), draft);
    }
    expect_total(&file.text, lines, file.node_count, "nodes");
    expect_total(&file.text, draft->one_way.count, 2 * file.edge_count, "edge ends");
    if (file.imbalance) die("%s: some edge is not listed alike at both of its ends", input->name);
    text_close(&file.text);
}
