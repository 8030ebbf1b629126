/* Matrix Market's coordinate format: a banner, "ROWS COLUMNS ENTRIES", then "ROW COLUMN [VALUE]" for each entry, which
 * is an arc from the row to the column. */
#include "formats/foreign/numeric_lines.h"

static bool take_banner(Name *line) {
    Name word;
    return next_word(line, &word) && name_alike_among(word, "%%MatrixMarket %MatrixMarket");
}

Fit detect_mtx(const Sample *sample) {
    Name rest = sample->start, line = {"", 0};
    while (!line.length && sample_line(&rest, &line)) continue;
    return take_banner(&line) || name_is(sample->extension, "mtx") ? FITS_SURELY : FITS_NOT;
}

typedef struct {
    bool has_values, symmetric;
} Banner;

static Banner read_banner(Text *text) {
    Name line, object, layout, field, symmetry;
    if (!next_content_line(text, "", &line) || !take_banner(&line))
        text_die(text, "a Matrix Market file starts with %%%%MatrixMarket");
    if (!next_word(&line, &object) || !next_word(&line, &layout) || !next_word(&line, &field) ||
        !next_word(&line, &symmetry))
        text_die(text, "the banner must give an object, a format, a field and a symmetry");
    if (!name_alike_among(object, "matrix") || !name_alike_among(layout, "coordinate"))
        text_die(text, "only a \"matrix coordinate\" file is a network");
    const Banner banner = {!name_alike_among(field, "pattern"), name_alike_among(symmetry, "symmetric")};
    if (banner.has_values && !name_alike_among(field, "real double integer"))
        text_die(text, "\"%.*s\" values are not lengths", NAME_ARGS(excerpt(field)));
    if (!banner.symmetric && !name_alike_among(symmetry, "general"))
        text_die(text, "a \"%.*s\" matrix is not a network", NAME_ARGS(excerpt(symmetry)));
    return banner;
}

void read_mtx(Input *input, const ReadOptions *options, Draft *draft) {
    (void)options;
    Text text = text_from(input);
    const Banner banner = read_banner(&text);
    Name line;
    if (!next_content_line(&text, "%", &line)) text_die(&text, "the matrix's size is missing; is the file cut off?");
    const uint32_t node_count = take_node_count(&text, &line);
    if (take_node_count(&text, &line) != node_count)
        text_die(&text, "the matrix is not square, so it is not a network");
    const uint64_t declared = take_count(&text, &line, "number of entries");
    expect_line_end(&text, line);
    while (next_content_line(&text, "%", &line)) {
        const Node row = take_node(&text, &line, node_count, draft),
                   column = take_node(&text, &line, node_count, draft);
        const double length = banner.has_values ? take_amount(&text, &line, "length") : 1;
        expect_line_end(&text, line);
        (banner.symmetric ? draft_add_edge : draft_add_arc)(draft, row, column, length);
    }
    expect_total(&text, draft->two_way.count + draft->one_way.count, declared, "entries");
    add_isolated_nodes(&text, node_count, draft);
    text_close(&text);
}
