/* The p-median files of Beasley's OR-Library: "NODES EDGES P", then "U V LENGTH" for each edge. The published optima
 * assume that the last of repeated edges counts. */
#include "formats/foreign/numeric_lines.h"

enum { NODES, EDGES, SITES, HEADER_NUMBERS };
/* Where the header's count of edges cannot be confirmed, more lines than this must fit the format. */
enum { CONVINCING_LINES = 10 };

/* The header looks like an edge, so the lines below must agree with it. A file that is merely cut off should still be
 * recognised: there the header's second number is the only one that is too large for a node. */
Fit detect_orlib(const Sample *sample) {
    uint64_t header[HEADER_NUMBERS] = {0}, edge[HEADER_NUMBERS], lines = 0;
    if (sample->options->directed || sample->options->columns) return FITS_NOT;
    for (Name rest = sample->start, line; sample_line(&rest, &line);) {
        if (!line.length) continue;
        if (whole_numbers(line, lines ? edge : header, HEADER_NUMBERS) != HEADER_NUMBERS) {
            if (rest.length) return FITS_NOT;
            break;
        }
        if (lines++ && (!edge[0] || !edge[1] || MAX(edge[0], edge[1]) > header[NODES])) return FITS_NOT;
    }
    if (lines < 2 || !header[SITES] || header[SITES] > header[NODES]) return FITS_NOT;
    /* --to edges writes tabs, and must read back even where its first edge happens to fit. */
    const bool has_tabs = memchr(sample->start.text, '\t', sample->start.length);
    const bool complete = sample->whole && lines - 1 == header[EDGES] && !has_tabs;
    const bool convincing = header[EDGES] > header[NODES] && lines > CONVINCING_LINES;
    return complete || convincing ? FITS_LIKELY : FITS_NOT;
}

void read_orlib(Input *input, const ReadOptions *options, Draft *draft) {
    (void)options;
    Text text = text_from(input);
    Name line;
    if (!next_content_line(&text, "#", &line)) die("%s: the file is empty", input->name);
    const uint32_t node_count = take_node_count(&text, &line);
    const uint64_t declared = take_count(&text, &line, "number of edges"), p = take_count(&text, &line, "value of p");
    expect_line_end(&text, line);
    if (!p || p > node_count) text_die(&text, "p must be from 1 to the number of nodes, %u", node_count);
    draft->traits.default_p = (uint32_t)p;
    draft->last_edge_counts = true;
    while (next_content_line(&text, "#", &line)) {
        const Node a = take_node(&text, &line, node_count, draft), b = take_node(&text, &line, node_count, draft);
        draft_add_edge(draft, a, b, take_amount(&text, &line, "length"));
        expect_line_end(&text, line);
    }
    expect_total(&text, draft->two_way.count, declared, "edges");
    add_isolated_nodes(&text, node_count, draft);
    text_close(&text);
}
