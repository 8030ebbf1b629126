#include "formats/gmg/gmg.h"
#include "formats/io/text.h"
#include "libcommon/base/pool.h"
#include "tools/common/query_flags.h"
#include "tools/show/answers.h"
#include "tools/show/view.h"

#include <strings.h>
#include <unistd.h>

static const Program PROGRAM = {
    .name = "gm-show",
    .usage = "[--to table|csv|svg] [--sites] [--wide] [--title TEXT] GRAPH [FILE...]\n"
             "[--compare] [--by COLUMN] [--bands D,D...] [--to FORMAT] GRAPH [FILE...]\n"
             "--to html [--compare] [--by COLUMN] [--bands D,D...] [--title TEXT] GRAPH [FILE...]\n"
             "--to geojson|svg --layer routes|areas|bands|gains [--bands D,D...] GRAPH [FILE...]\n"
             "--to geojson [--sites | --layer sites|customers|rivals|covered] GRAPH [FILE...]\n"
             "--to gpkg|xlsx -o FILE [--compare] [--by COLUMN] [--bands D,D...] GRAPH [FILE...]",
    .summary = "Show answers as a summary, a table of who goes where, a map, or side by side.\n",
    .options = "to output sites wide layer title compare by bands",
    .example = "  gm-gen geometric 1000 > town.gmg\n"
               "  gm-solve -p 5 --all town.gmg | gm-show --to svg town.gmg > map.svg\n",
};

/* Whole lines go out after each record, so that the tool can follow a stream. */
static void flush_lines(Buffer *pending) {
    if (!pending->size || pending->bytes[pending->size - 1] != '\n') return;
    write_lines(pending->bytes, pending->size);
    pending->size = 0;
}

static void compare_plan(View *view, Plan *plan, Origin origin) {
    const uint32_t strangers = comparison_add(&view->comparison, plan);
    if (!strangers || view->comparison.strange_count > 1) return;
    char warning[MESSAGE_SIZE];
    refuse(warning,
           "this answer is on different customers from the first: %u of them are in only one of the two, and count as "
           "neither better nor worse off",
           strangers);
    complain_at(origin, warning);
}

static bool show_answer(View *view, const Form *form, const Record *record, bool is_earlier, Origin origin,
                        char *error) {
    const PlanReading reading = {.space = view->space,
                                 .with_lines = form->needs_lines && view->layer >= ROUTE_FEATURES &&
                                               !is_area_layer(view->layer) && !view->only_sites &&
                                               view->space->traits.has_coordinates,
                                 .is_earlier = is_earlier,
                                 .baseline = view->compares ? &view->comparison.baseline : NULL};
    Plan plan;
    const bool sound = plan_read(&plan, record, reading, error) &&
                       (!plan.site_count || breakdown_fits(&view->breakdown, &plan, error));
    plan.number = view->records;
    if (sound && plan.other_problem)
        complain_at(origin,
                    is_earlier
                        ? "an earlier answer is to another query, so its sites are scored on this one"
                        : "the answer is to another graph or query; its cost is right here, but its proof is ignored");
    if (sound && view->layer == COVERED_FEATURES && plan.site_count && isnan(plan.reach))
        complain_at(origin, "nothing is covered, since the query has no --cover, --within or radius");
    const bool is_shown = sound && (plan.site_count || !view->compares);
    view->shown += is_shown;
    if (is_shown && view->compares) compare_plan(view, &plan, origin);
    if (is_shown && form->add) form->add(view, &plan);
    plan_free(&plan);
    if (view->output.descriptor == STDOUT_FILENO) flush_lines(&view->output.pending);
    return sound;
}

/* An earlier answer that no longer fits the query is left out with a warning, and is no error. */
static void show_earlier_answers(View *view, const Form *form, const Record *record, Origin origin) {
    for (size_t i = 0; i < earlier_count(record); i++) {
        Record earlier = {0};
        char error[MESSAGE_SIZE], warning[MESSAGE_SIZE];
        if (earlier_record(record, i, &earlier) && !show_answer(view, form, &earlier, true, origin, error)) {
            refuse(warning, "earlier answer %zu is left out: %s", i + 1, error);
            complain_at(origin, warning);
        }
        record_free(&earlier);
    }
}

/* Returns whether every record could be shown. */
static bool show_records(View *view, const Form *form, RecordStream *stream) {
    Record record = {0};
    Name line;
    bool all_shown = true;
    for (Origin origin; stream_next(stream, &line, &origin);) {
        char error[MESSAGE_SIZE];
        view->records++;
        const bool parsed = record_parse(&record, line, error);
        if (parsed && view->compares) show_earlier_answers(view, form, &record, origin);
        if (parsed && show_answer(view, form, &record, false, origin, error)) continue;
        if (parsed && view->compares) comparison_add_failure(&view->comparison, &record);
        complain_at(origin, error);
        all_shown = false;
    }
    record_free(&record);
    return all_shown;
}

/* Without --to, an option that belongs to one form chooses it, or else the ending of -o does. */
static const Form *named_form(const Options *options) {
    static const char *const names[] = {"table", "csv", "geojson", "svg", "html", "gpkg", "xlsx", NULL};
    static const Form *const forms[] = {&TABLE_FORM, &CSV_FORM,  &GEOJSON_FORM, &SVG_FORM,
                                        &HTML_FORM,  &GPKG_FORM, &XLSX_FORM};
    const char *implied = options->read.layer ? "geojson" : options->wide ? "csv" : NULL;
    const char *ending = options->output ? strrchr(options->output, '.') : NULL;
    for (size_t i = 0; ending && names[i]; i++)
        if (strcasecmp(ending + 1, names[i]) == 0) implied = names[i];
    if (!implied && !options->to && ending &&
        name_alike_among(name_from(ending + 1), "xls ods pdf png shp kml json htm"))
        complain("%s: gets a table as plain text; the other formats are html, svg, csv, geojson, gpkg and xlsx",
                 options->output);
    return forms[choose("--to", options->to ? options->to : implied, names)];
}

static const Form *map_form(const Options *options, const Form *form, FeatureKind layer) {
    if (options->by) usage_error("--by is for --to table, csv, html, gpkg or xlsx");
    if (options->bands && layer != BAND_FEATURES) usage_error("--bands is for --layer bands, or a format with tables");
    if (options->compare && layer != GAIN_FEATURES && (form == &GEOJSON_FORM || layer != ALL_FEATURES))
        usage_error("--compare is for --layer gains, or a format with tables or a chart");
    if (form == &GEOJSON_FORM) return form;
    if (is_area_layer(layer)) return &AREA_SVG_FORM;
    if (layer != ALL_FEATURES && layer != ROUTE_FEATURES)
        usage_error("--to svg takes --layer routes, areas, bands or gains");
    return options->compare ? &COMPARISON_SVG_FORM : form;
}

static const Form *choose_form(const Options *options, FeatureKind layer) {
    const Form *form = named_form(options);
    const bool is_map = form == &GEOJSON_FORM || form == &SVG_FORM,
               is_package = form == &GPKG_FORM || form == &XLSX_FORM;
    const char *breakdown = options->by ? "--by" : options->bands ? "--bands" : NULL;
    if (options->wide && form != &CSV_FORM) usage_error("--wide is for --to csv");
    if (options->read.layer && !is_map) usage_error("--layer is for --to geojson or svg");
    if (options->title && (form == &CSV_FORM || form == &GEOJSON_FORM))
        usage_error("--title is for --to table, svg, html, gpkg or xlsx");
    if (form == &HTML_FORM) return form;
    if (is_map) return map_form(options, form, layer);
    if (is_package && !options->output) usage_error("--to %s needs -o FILE", options->to);
    if (breakdown && (options->sites || options->wide))
        usage_error("%s and %s ask for different tables", breakdown, options->sites ? "--sites" : "--wide");
    if (!options->compare || is_package) return form;
    if (form == &CSV_FORM) return breakdown || options->wide ? form : &COMPARISON_CSV_FORM;
    return &COMPARISON_TABLE_FORM;
}

static Breakdown read_breakdown(const Options *options, const Space *space) {
    Breakdown breakdown = {.by = options->by, .names_answers = options->compare};
    if (!options->bands) return breakdown;
    char *const list = duplicate(options->bands, strlen(options->bands) + 1, 1);
    breakdown.limits = NEW(double, strlen(list) + 1);
    for (char *rest = list; rest;) {
        const FlagValue flag = {"bands", strsep(&rest, ",")};
        const double limit = distance_in(space, flag);
        if (breakdown.limit_count && limit <= breakdown.limits[breakdown.limit_count - 1])
            usage_error("--bands takes limits that rise, each with its own unit, not \"%s\"", options->bands);
        note_small_distance(space, flag);
        breakdown.limits[breakdown.limit_count++] = limit;
    }
    release(list);
    return breakdown;
}

static FeatureKind choose_layer(const Options *options) {
    static const char *const names[] = {"sites", "customers", "rivals", "routes", "covered",
                                        "areas", "bands",     "gains",  NULL};
    if (!options->read.layer) return ALL_FEATURES;
    const FeatureKind layer = (FeatureKind)choose("--layer", options->read.layer, names);
    if (options->sites && layer != SITE_FEATURES) usage_error("--sites leaves nothing for --layer %s", names[layer]);
    return layer;
}

int main(int argc, char **argv) {
    const Options options = start_program(&PROGRAM, argc, argv);
    const FeatureKind layer = choose_layer(&options);
    const Form *form = choose_form(&options, layer);
    use_checked_json();
    RecordStream stream = records_after_graph(&options);
    Space *space = gmg_open(options.operands.items[0]);
    View view = {.space = space,
                 .output = output_open(options.output),
                 .only_sites = options.sites || layer == SITE_FEATURES,
                 .wide = options.wide,
                 .title = options.title,
                 .compares = options.compare,
                 .layer = layer,
                 .breakdown = read_breakdown(&options, space),
                 .comparison = {.space = space}};
    if (form->begin) form->begin(&view);
    const bool all_shown = show_records(&view, form, &stream);
    if (!view.records && (form == &SVG_FORM || form == &AREA_SVG_FORM || form == &COMPARISON_SVG_FORM))
        die("no answers to draw");
    comparison_rank_closures(&view.comparison);
    if (form->end) form->end(&view);
    if (options.output && view.output.target && !all_shown && !view.shown)
        die("%s: not written, since no answer could be shown", options.output);
    output_close(&view.output);
    if (view.unplaced)
        complain("no place on the map for %llu of the customers and sites, whose nodes have no coordinates",
                 (unsigned long long)view.unplaced);
    comparison_free(&view.comparison);
    release(view.breakdown.limits);
    stream_close(&stream);
    pool_free();
    space_free(space);
    return all_shown ? EXIT_ALL_DONE : EXIT_SOME_FAILED;
}
