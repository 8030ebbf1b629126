#include "formats/foreign/reader.h"
#include "formats/gmg/gmg.h"

#include <assert.h>

/* How much of a file's start the detectors see. */
enum { SAMPLE_BYTES = 1 << 20 };

/* The rest of the signature is left to the reader, which can tell how it was mangled. */
static Fit detect_gmg(const Sample *sample) {
    return name_starts_with(sample->start, "\x89GMG") ? FITS_SURELY : FITS_NOT;
}

const Format FORMATS[] = {
    {"gmg", detect_gmg, read_gmg, "coords site-coords speed-factor"},
    {"osm", detect_osm, read_osm, "profile cost speeds speed-factor kmh"},
    {"graphml", detect_graphml, read_graphml, "speed-factor columns cost weight id coords"},
    {"osrm", detect_osrm, read_osrm, "speed-factor columns cost coords site-coords transpose"},
    {"geojson", detect_geojson, read_geojson,
     "speeds class speed-factor kmh detour join columns speed cost oneway weight id"},
    {"mtx", detect_mtx, read_mtx, "coords"},
    {"tsplib", detect_tsplib, read_tsplib, "round"},
    {"dimacs", detect_dimacs, read_dimacs, "coords"},
    {"metis", detect_metis, read_metis, "coords"},
    {"orlib", detect_orlib, read_orlib, "coords"},
    {"points", NULL, read_points, "cost speed-factor kmh detour columns weight id round"},
    {"costs", NULL, read_costs, "columns weight coords site-coords transpose ignore no-route"},
    {"matrix", NULL, read_matrix, "weight coords site-coords transpose ignore no-route"},
    {"edges", NULL, read_edges, "columns directed oneway profile coords"},
    {"lines", NULL, read_lines, "speeds class speed-factor kmh join columns speed cost oneway"},
    {0},
};

void read_gmg(Input *input, const ReadOptions *options, Draft *draft) {
    (void)options;
    Space *space = gmg_open_input(input);
    gmg_to_draft(space, draft);
    space_free(space);
}

static Name extension_of(const char *path) {
    Name name = name_from(path);
    const char *dot = memrchr(name.text, '.', name.length);
    if (dot && name_among(name_from(dot), ".gz .bz2 .xz .zst")) name.length = (size_t)(dot - name.text);
    dot = memrchr(name.text, '.', name.length);
    return name_after(name, dot ? (size_t)(dot + 1 - name.text) : name.length);
}

static Sample take_sample(Input *input, const ReadOptions *options) {
    const size_t size = input_peek(input, SAMPLE_BYTES + 1);
    Name start = {input_bytes(input), MIN(size, SAMPLE_BYTES)};
    const char *last_ending = size > SAMPLE_BYTES ? memrchr(start.text, '\n', start.length) : NULL;
    if (last_ending && last_ending > start.text + SAMPLE_BYTES / 2) start.length = (size_t)(last_ending - start.text);
    return (Sample){extension_of(input->name), start, size <= SAMPLE_BYTES, NULL, options};
}

static void refuse_other_formats(const char *file, Name start) {
    static const struct {
        const char *signature, *advice;
    } KNOWN[] = {
        {"!table", "this MapInfo table is a raster or is made of others; export it as a GeoPackage"},
        {"<NUMBER OF ", "this is a TNTP file; --from edges reads its links, but lets trips pass through every node, "
                        "whatever <FIRST THRU NODE> says"},
        {"<", "this looks like XML, but is not OpenStreetMap's, GraphML, KML, GML or GPX; for a table, give --from"},
    };
    for (size_t i = 0; i < COUNT_OF(KNOWN); i++)
        if (name_starts_with(start, KNOWN[i].signature)) die("%s: %s", file, KNOWN[i].advice);
    if (memchr(start.text, 0, start.length)) die("%s: this holds NUL bytes, and is in no known binary format", file);
}

static Table sample_as_table(const Input *input, Name start, Words no_route) {
    refuse_other_formats(input->name, start);
    Text text = text_from(input_from_memory(input->name, start.text, start.length));
    text.input->exact_numbers = input->exact_numbers;
    text.input->has_keys = input->has_keys;
    text.warned_of_code_page = true; /* the format's reader will warn */
    return table_open_costs(text, no_route);
}

const Format *detect_format(Input **input, const ReadOptions *options) {
    *input = input_decoded(*input);
    const char *file = (*input)->name;
    Sample sample = take_sample(*input, options);
    const Format *format = FORMATS;
    Fit fit = FITS_NOT;
    while (format->detect && (fit = format->detect(&sample)) == FITS_NOT) format++;
    if (!format->detect) {
        Table table = sample_as_table(*input, sample.start, options->no_route);
        sample.table = &table;
        for (const char *name = table_format(&sample, &fit); strcmp(format->name, name) != 0; format++)
            assert(format[1].name);
        table_close(&table);
    }
    if (fit == FITS_LIKELY)
        complain("%s: taken to be in the format \"%s\"; if it is not, give --from", file, format->name);
    return format;
}
