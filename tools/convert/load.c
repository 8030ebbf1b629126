/* Opens gm-convert's files, any of which may be a GIS layer, and settles the graph's coordinate system. */
#include "formats/foreign/earth.h"
#include "formats/foreign/json_rows.h"
#include "formats/foreign/points.h"
#include "formats/foreign/speeds.h"
#include "tools/convert/convert.h"
#include <assert.h>

enum { MOST_FORMATS = 32 };

const char *stray_option(const ReadOptions *options, const char *allowed) {
    const struct {
        const char *name;
        bool given;
    } all[] = {
        {"directed", options->directed},
        {"columns", options->columns},
        {"weight", options->weight},
        {"coords", options->coords.count},
        {"site-coords", options->site_coords.count},
        {"transpose", options->transpose},
        {"ignore", options->ignore.count},
        {"no-route", options->no_route.count},
        {"id", options->id},
        {"round", options->round},
        {"profile", options->profile},
        {"cost", options->cost},
        {"oneway", options->oneway},
        {"speed", options->speed},
        {"speeds", options->speeds},
        {"class", options->road_class},
        {"speed-factor", !isnan(options->speed_factor)},
        {"kmh", !isnan(options->kmh)},
        {"detour", !isnan(options->detour)},
        {"layer", options->layer},
        {"crs", options->crs},
        {"join", !isnan(options->join)},
    };
    for (size_t i = 0; i < COUNT_OF(all); i++)
        if (all[i].given && !name_among(name_from(all[i].name), allowed)) return all[i].name;
    return NULL;
}

static const Format *format_named(const char *name) {
    const char *names[MOST_FORMATS] = {0};
    for (size_t i = 0; FORMATS[i].name; i++) {
        assert(i + 1 < MOST_FORMATS);
        names[i] = FORMATS[i].name;
    }
    return &FORMATS[choose("--from", name, names)];
}

static ReadOptions with_choices_parsed(ReadOptions options) {
    options.rounding = (Rounding)option_choice("--round", options.round);
    options.traveller = (Profile)option_choice("--profile", options.profile);
    options.by_time = option_choice("--cost", options.cost);
    return options;
}

static void check_standard_input(const char *path, const ReadOptions *read) {
    size_t uses = strcmp(path, "-") == 0;
    for (size_t i = 0; i < read->coords.count; i++) uses += strcmp(read->coords.items[i], "-") == 0;
    for (size_t i = 0; i < read->site_coords.count; i++) uses += strcmp(read->site_coords.items[i], "-") == 0;
    if (uses > 1) usage_error("the graph and --coords cannot both be standard input");
    if (uses && read->speeds && strcmp(read->speeds, "-") == 0)
        usage_error("--speeds and another file cannot both be standard input");
}

/* The file to convert, which may be a layer, and the system of the coordinates in it or in its --coords. */
typedef struct {
    Input *input;
    Crs stated, given; /* by the file, and by --crs */
    const Crs *system; /* whichever of those is in force */
    bool has_coords_file;
    Crs of_coords; /* stated by the first file of coordinates that states one */
} Source;

/* Takes --layer and --crs out of the options, and sets their `system`. */
static void source_open(Source *source, const char *path, ReadOptions *options) {
    *source = (Source){.given = crs_from_option(options->crs)};
    LayerFacts facts;
    source->input =
        json_rows_as_table(layer_open(path, (LayerRequest){{options->layer, false}, NULL, options->columns}, &facts));
    if (options->layer && !facts.through_gdal)
        usage_error("%s: --layer applies only to a GIS file or a workbook", source->input->name);
    source->stated = facts.crs;
    options->system = source->system = crs_in_force(source->input->name, &source->stated, &source->given);
    options->layer = options->crs = NULL;
}

/* Later layers are reprojected into the system of the first. */
static Input *source_open_coordinates(Source *source, const char *path) {
    LayerFacts facts;
    Input *const input =
        json_rows_as_table(layer_open(path, (LayerRequest){.target_crs = source->of_coords.name}, &facts));
    source->has_coords_file = true;
    if (source->of_coords.name) {
        crs_free(&facts.crs);
    } else {
        source->of_coords = facts.crs;
    }
    return input;
}

static void apply_to_nodes(const char *file, const Crs *crs, Draft *draft) {
    if (!draft->coordinate_room) die("%s: has no coordinates for --crs to describe", file);
    const bool gives_lengths = draft->traits.kind == SPACE_POINTS;
    const Crs judged = gives_lengths ? crs_judge_scale(file, crs, draft->coordinates, draft->names.count, true) : *crs;
    crs_apply(file, &judged, draft->coordinates, draft->coordinate_room, draft);
    const bool geographic = is_geographic(draft->traits.metric);
    const Node stray = geographic ? first_node_off_earth(draft) : NO_NODE;
    if (stray != NO_NODE)
        die("%s: the node \"%.*s\" is not on Earth, though its system is in degrees", file,
            NAME_ARGS(node_excerpt(draft, stray)));
    if (gives_lengths) set_length_unit(draft, geographic ? 1 : crs->metres);
}

/* Tells the draft its system, once all is read. The readers of lines need the system for their lengths, and have
 * applied it. */
static void source_finish(Source *source, const char *file, const Format *format, Draft *draft) {
    const Crs *crs = source->has_coords_file ? crs_in_force(file, &source->of_coords, &source->given) : source->system;
    const bool has_own = format->read == read_osm || draft_note(draft, NOTE_CRS);
    if (source->has_coords_file) draft_set_note(draft, NOTE_CRS, name_from(""));
    if (format->read != read_lines && format->read != read_geojson && crs->kind != CRS_UNSTATED) {
        if (has_own && !source->has_coords_file && format->read != read_gmg) {
            complain("%s: states its own system, so --crs does not apply to it", file);
        } else if (draft->coordinate_room || crs == &source->given) {
            apply_to_nodes(file, crs, draft);
        }
    }
    crs_free(&source->stated);
    crs_free(&source->given);
    crs_free(&source->of_coords);
}

static void load_coordinates(const char *file, const ReadOptions *read, const char *weight, Source *source,
                             Draft *draft) {
    const size_t first_of_sites = read->coords.count, count = first_of_sites + read->site_coords.count;
    if (!count) return;
    Input **inputs = NEW(Input *, count);
    for (size_t i = 0; i < count; i++)
        inputs[i] = source_open_coordinates(source, i < first_of_sites ? read->coords.items[i]
                                                                       : read->site_coords.items[i - first_of_sites]);
    const bool stated = source->given.kind != CRS_UNSTATED || source->of_coords.kind != CRS_UNSTATED;
    add_coordinates(file, &(CoordinateFiles){inputs, count, first_of_sites, weight, stated}, draft);
    release((void *)inputs);
}

void load_draft(const char *path, const Options *options, Draft *draft) {
    ReadOptions read = with_choices_parsed(options->read);
    const char *coordinate_weight = NULL;
    check_standard_input(path, &read);
    speeds_open(&read);
    const Format *format = options->from ? format_named(options->from) : NULL;
    Source source;
    source_open(&source, path, &read);
    Input *input = source.input;
    const char *file = input->name;
    read.format_stated = format != NULL;
    if (!format && input->has_geometry && layer_lists_costs(input, &read)) format = format_named("costs");
    if (!format && input->has_geometry) format = format_named(layer_has_lines(input) ? "lines" : "points");
    if (!format) format = detect_format(&input, &read);
    if (read.coords.count && !name_among(name_from("weight"), format->options)) {
        coordinate_weight = read.weight;
        read.weight = NULL;
    }
    const char *stray = stray_option(&read, format->options);
    if (stray && strcmp(stray, "weight") == 0 && strcmp(format->name, "edges") == 0)
        usage_error("%s: --weight does not apply to the format \"edges\"; choose the length with --columns U,V,LENGTH",
                    file);
    if (stray) usage_error("%s: --%s does not apply to the format \"%s\"", file, stray, format->name);
    format->read(input, &read, draft);
    if (!draft->names.count) die("%s: there are no nodes in this file", file);
    if ((!format->detect && format->read != read_lines) || format->read == read_graphml)
        note_similar_names(file, draft);
    load_coordinates(file, &read, coordinate_weight, &source, draft);
    source_finish(&source, file, format, draft);
    if (format->read == read_points || format->read == read_geojson) note_stray_points(file, draft);
    speeds_finish(file, format, &read, draft);
}
