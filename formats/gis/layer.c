/* ogrinfo lists the layers, with the system and the number of features of each. ogr2ogr then writes one as CSV, which
 * is its fastest text, and that number shows whether all of it came. */
#include "formats/gis/layer.h"

#include "formats/gis/fields.h"
#include "formats/gis/gdal.h"
#include "formats/io/number.h"
#include "formats/io/text.h"

#include <assert.h>
#include <unistd.h>

enum { MOST_GDAL_ARGUMENTS = 64 };

typedef struct {
    const char *items[MOST_GDAL_ARGUMENTS];
    size_t count;
} GdalArguments;

/* What ogrinfo says of a layer. The names point into its output. */
typedef struct {
    Name name, wkt;
    Name lines; /* all that is said of it */
    Name key;   /* the column of its primary key, if that has a name */
    uint64_t feature_count;
    bool has_geometry;
} LayerSummary;

typedef struct {
    Dataset dataset;
    Buffer other_drivers;
    Buffer name; /* of the layer */
    SubprocessReport report;
    uint64_t feature_count, rows_read; /* the header counts as a row */
    Buffer statement;                  /* that selects the layer, if one is needed */
    FieldTypes fields;
    Buffer rows; /* respelt, of which the first `handed` bytes have been handed on */
    size_t handed;
} LayerStream;

static void add_arguments(GdalArguments *arguments, const char *const *items) {
    for (; *items; items++) {
        assert(arguments->count + 1 < MOST_GDAL_ARGUMENTS);
        arguments->items[arguments->count++] = *items;
    }
}
#define ADD_ARGUMENTS(arguments, ...) add_arguments(arguments, (const char *[]){__VA_ARGS__, NULL})

/* A sheet comes cell for cell, so that our own table reader finds its header. */
static GdalArguments arguments_for(const LayerStream *stream, const char *program) {
    static const char *const SETTINGS[][2] = {
        {"OGR_XLSX_HEADERS", "DISABLE"},     {"OGR_ODS_HEADERS", "DISABLE"},    {"OGR_XLS_HEADERS", "DISABLE"},
        {"OGR_XLSX_FIELD_TYPES", "STRING"},  {"OGR_ODS_FIELD_TYPES", "STRING"}, {"LIBKML_EXTERNAL_STYLE", "NO"},
        {"OGR_XLS_FIELD_TYPES", "STRING"},   {"CPL_ZIP_ENCODING", "UTF-8"}, /* leaves members' names as we read them */
        {"LIBKML_ID_FIELD", "placemark"},    /* which as "id" would be taken for the name */
        {"GML_FIELDTYPES", "ALWAYS_STRING"}, /* or 007 would become 7 */
        {"GML_DOWNLOAD_WFS_SCHEMA", "NO"},   {"GML_SKIP_RESOLVE_ELEMS", "ALL"}, {"OGR_SQLITE_STATIC_VIRTUAL_OGR", "NO"},
    };
    GdalArguments arguments = {0};
    ADD_ARGUMENTS(&arguments, program, "--config", "GDAL_SKIP", stream->other_drivers.bytes);
    for (size_t i = 0; i < COUNT_OF(SETTINGS); i++)
        ADD_ARGUMENTS(&arguments, "--config", SETTINGS[i][0], SETTINGS[i][1]);
    return arguments;
}

/* With `recount`, GDAL reads every feature and does not trust a stored number. */
static Buffer describe_layers(LayerStream *stream, bool recount) {
    Dataset *const dataset = &stream->dataset;
    GdalArguments arguments = arguments_for(stream, "ogrinfo");
    ADD_ARGUMENTS(&arguments, "-ro", "-so", "-al", "-nomd", "-noextent", buffer_text(&dataset->source));
    if (recount) ADD_ARGUMENTS(&arguments, "-where", "1 = 1");
    SubprocessReport report = {0};
    const Buffer text = gdal_run(dataset->file, arguments.items, dataset->scratch.path.bytes, &report);
    gdal_check(dataset->file, &report);
    return text;
}

/* Takes the next layer off the front of ogrinfo's output. A system's WKT runs on over indented lines. */
static bool next_summary(Name *rest, LayerSummary *summary) {
    Name line;
    do {
        if (!take_first_line(rest, &line)) return false;
    } while (!take_prefix(&line, "Layer name: "));
    *summary = (LayerSummary){.name = line, .wkt = name_from(""), .key = name_from(""), .feature_count = UINT64_MAX};
    while (!name_starts_with(*rest, "Layer name: ") && take_first_line(rest, &line)) {
        if (take_prefix(&line, "Feature Count: ")) {
            if (!parse_count(line, &summary->feature_count)) summary->feature_count = UINT64_MAX;
        } else if (take_prefix(&line, "FID Column = ")) {
            summary->key = line;
        } else if (name_starts_with(line, "Geometry: ") || name_starts_with(line, "Geometry (")) {
            summary->has_geometry |= !name_is(line, "Geometry: None");
        } else if (!summary->wkt.length && (name_is(line, "Layer SRS WKT:") || name_starts_with(line, "SRS WKT (")) &&
                   take_first_line(rest, &summary->wkt)) {
            while (name_starts_with(*rest, " ") && take_first_line(rest, &line))
                summary->wkt.length = (size_t)(line.text + line.length - summary->wkt.text);
        }
    }
    summary->lines = (Name){summary->name.text, (size_t)(rest->text - summary->name.text)};
    return true;
}

/* Empty layers, the styles that QGIS saves and the vertices of GPX's lines are offered only by name. */
static LayerSummary choose_summary(LayerStream *stream, Name text, LayerChoice choice) {
    const Dataset *dataset = &stream->dataset;
    NameTable offered = {0};
    LayerSummary summary = {0};
    size_t count = 0;
    for (Name rest = text; next_summary(&rest, &summary); count++)
        if ((summary.feature_count && !name_among(summary.name, "layer_styles route_points track_points")) ||
            (choice.name && name_is(summary.name, choice.name)))
            names_add(&offered, dataset->only_layer.size ? buffer_name(&dataset->only_layer) : summary.name);
    const Name chosen = names_get(&offered, choose_layer(dataset->file, &offered, choice));
    for (Name rest = text; next_summary(&rest, &summary) && count > 1 && name_compare(summary.name, chosen);) continue;
    buffer_add_name(&stream->name, summary.name);
    names_free(&offered);
    return summary;
}

static uint64_t recount_features(LayerStream *stream) {
    Buffer text = describe_layers(stream, true);
    LayerSummary summary = {.feature_count = stream->feature_count};
    for (Name rest = buffer_name(&text); next_summary(&rest, &summary);)
        if (name_is(summary.name, buffer_text(&stream->name))) break;
    buffer_free(&text);
    return summary.feature_count;
}

static void check_complete(LayerStream *stream, bool in_mid_row) {
    const char *file = stream->dataset.file;
    gdal_pass_warning(file, &stream->report);
    gdal_check(file, &stream->report);
    const unsigned long long rows = stream->rows_read - (stream->rows_read > 0);
    if (in_mid_row || !stream->rows_read) die("%s: GDAL's output is cut short, after %llu rows", file, rows);
    if (rows < stream->feature_count && stream->dataset.driver->count_may_be_stale)
        stream->feature_count = recount_features(stream);
    if (rows < stream->feature_count && stream->feature_count != UINT64_MAX)
        die("%s: GDAL's output is cut short: %llu of %llu rows; is the file damaged?", file, rows,
            (unsigned long long)stream->feature_count);
}

/* The size of the row at the front of the input, whose quoted cells may hold line breaks; 0 if it ends first. */
static size_t peek_row(Input *input) {
    bool in_quotes = false;
    for (size_t at = 0;; at++) {
        if (at == input_size(input) && !input_fill(input)) return 0;
        in_quotes ^= input_bytes(input)[at] == '"';
        if (input_bytes(input)[at] == '\n' && !in_quotes) return at + 1;
    }
}

/* Hands on whole rows only, so that a reader never takes a row that was cut short for a fault in the data. */
static size_t pass_rows(Input *input, char *bytes, size_t size) {
    LayerStream *const stream = input->state;
    Input *const below = input->below;
    if (stream->handed == stream->rows.size) stream->handed = stream->rows.size = 0;
    for (size_t length; !stream->handed && stream->rows.size < size && (length = peek_row(below));) {
        const Name row = {input_bytes(below), length};
        fields_respell(&stream->fields, row, &stream->rows);
        if (!stream->rows_read++) fields_match(&stream->fields, row, input->has_geometry);
        input_consume(below, length);
    }
    if (!stream->rows.size) {
        check_complete(stream, input_size(below) > 0);
        return 0;
    }
    size = MIN(size, stream->rows.size - stream->handed);
    memcpy(bytes, stream->rows.bytes + stream->handed, size);
    stream->handed += size;
    return size;
}

static void close_stream(Input *input) {
    LayerStream *const stream = input->state;
    dataset_close(&stream->dataset);
    buffer_free(&stream->other_drivers);
    buffer_free(&stream->name);
    buffer_free(&stream->statement);
    buffer_free(&stream->rows);
    fields_free(&stream->fields);
    buffer_free(&stream->report.messages);
    release(stream);
}

static bool is_quotable(Name name) {
    return !memchr(name.text, '"', name.length) && !memchr(name.text, '\\', name.length);
}

/* A statement is needed to get the primary key, which is often the rows' id, and for a name that starts with a dash,
 * which ogr2ogr would take for an option. */
static void write_statement(LayerStream *stream, const LayerSummary *summary) {
    const char *name = buffer_text(&stream->name);
    const bool adds_key = summary->key.length && is_quotable(summary->key) && is_quotable(summary->name);
    if (!adds_key && *name != '-') return;
    if (!is_quotable(summary->name)) die("%s: the layer \"%s\" cannot be read; rename it", stream->dataset.file, name);
    buffer_add_text(&stream->statement, "SELECT *");
    if (adds_key) buffer_printf(&stream->statement, ", FID AS \"%.*s\"", NAME_ARGS(summary->key));
    buffer_printf(&stream->statement, " FROM \"%s\"", name);
}

/* `more` is further arguments, and ends with NULL. */
static Input *start_csv(LayerStream *stream, bool has_geometry, const char *const *more, SubprocessReport *report) {
    const Dataset *dataset = &stream->dataset;
    GdalArguments arguments = arguments_for(stream, "ogr2ogr");
    ADD_ARGUMENTS(&arguments, "-f", "CSV", "-lco", "STRING_QUOTING=IF_NEEDED");
    if (has_geometry) ADD_ARGUMENTS(&arguments, "-lco", "GEOMETRY=AS_WKT", "-dim", "XY");
    add_arguments(&arguments, more);
    ADD_ARGUMENTS(&arguments, "/vsistdout/", dataset->source.bytes);
    if (stream->statement.size) {
        ADD_ARGUMENTS(&arguments, "-dialect", "OGRSQL", "-sql", buffer_text(&stream->statement));
    } else if (!dataset->only_layer.size) {
        ADD_ARGUMENTS(&arguments, buffer_text(&stream->name));
    }
    return gdal_start(input_from_memory(dataset->file, "", 0), arguments.items, dataset->scratch.path.bytes, report);
}

static Input *start_rows(LayerStream *stream, const LayerSummary *summary, const char *target_crs) {
    for (Name rest = summary->lines, line; take_first_line(&rest, &line);) fields_from_ogrinfo(&stream->fields, line);
    fields_from_dbase(&stream->fields, buffer_name(&stream->dataset.dbase_start));
    write_statement(stream, summary);
    GdalArguments more = {0};
    if (summary->has_geometry) ADD_ARGUMENTS(&more, "-nlt", "CONVERT_TO_LINEAR");
    if (target_crs) ADD_ARGUMENTS(&more, "-t_srs", target_crs);
    Input *const csv = start_csv(stream, summary->has_geometry, more.items, &stream->report);
    Input *const input = input_layer(csv, pass_rows, close_stream, stream);
    input->exact_numbers = true;
    input->is_sheet = stream->dataset.driver->has_sheets;
    input->has_geometry = summary->has_geometry;
    return input;
}

Input *layer_again_with_curves(Input *input) {
    LayerStream *const stream = input->state;
    if (input->produce != pass_rows || !stream->dataset.driver->has_curves) return NULL;
    Input *const csv = start_csv(stream, true, (const char *[]){NULL}, NULL);
    csv->has_geometry = true;
    return csv;
}

/* Drops the header that GDAL makes up for a sheet. Blanks the headings of KML's settings for drawing, which would be
 * offered as weights. */
static void tidy_header(Input *input, const GdalDriver *driver) {
    static const char DRAWING[] = "tessellate,extrude,visibility,drawOrder";
    const size_t length = input_peek_line(input);
    char *const drawing = memmem(input_bytes(input), length, DRAWING, strlen(DRAWING));
    for (size_t at = 0; drawing && DRAWING[at]; at++) drawing[at] = DRAWING[at] == ',' ? ',' : ' ';
    if (driver->has_sheets) input_consume(input, length);
}

/* A key that the format made up would only be in the way of the columns that people gave the layer. */
static bool is_key_wanted(Name key, const char *id_columns) {
    const Name named = name_from(id_columns ? id_columns : "");
    return !name_alike_among(key, "fid objectid ogc_fid") ||
           names_alike(key, (Name){named.text, strcspn(named.text, ",")});
}

/* The part before the colon of FILE:LAYER, or nothing. */
static Buffer path_before_layer(const char *path) {
    Buffer before = {0};
    if (!access(path, F_OK)) return before;
    for (const char *colon = strchr(path, ':'); colon; colon = strchr(colon + 1, ':')) {
        before.size = 0;
        buffer_add(&before, path, (size_t)(colon - path));
        if (!access(buffer_text(&before), F_OK)) return before;
    }
    before.size = 0;
    return before;
}

Input *layer_open(const char *path, LayerRequest request, LayerFacts *facts) {
    *facts = (LayerFacts){0};
    Buffer before = path_before_layer(path);
    if (before.size) request.choice = (LayerChoice){path + before.size + 1, false};
    Dataset dataset;
    Input *input = dataset_open(before.size ? before.bytes : path, strcmp(path, "-") == 0 ? "standard input" : path,
                                request.choice, &dataset);
    if (input && before.size) die("%s: cannot open: there is no such file, and %s has no layers", path, before.bytes);
    buffer_free(&before);
    if (input) return input;

    LayerStream *const stream = NEW(LayerStream, 1);
    *stream =
        (LayerStream){.dataset = dataset, .other_drivers = gdal_other_drivers(dataset.file, dataset.driver->name)};
    Buffer text = describe_layers(stream, false);
    LayerSummary summary = choose_summary(stream, buffer_name(&text), request.choice);
    if (!is_key_wanted(summary.key, request.id_columns)) summary.key.length = 0;
    stream->feature_count = summary.feature_count;
    *facts = (LayerFacts){true, crs_from_wkt(summary.wkt)};
    const bool moves = request.target_crs && facts->crs.name && strcmp(facts->crs.name, request.target_crs) != 0;
    input = start_rows(stream, &summary, moves ? request.target_crs : NULL);
    buffer_free(&text);
    tidy_header(input, dataset.driver);
    return input;
}
