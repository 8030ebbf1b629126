#include "formats/gmg/gmg.h"
#include "libcommon/base/pool.h"
#include "tools/common/options.h"
#include "tools/show/view.h"

static const Program PROGRAM = {
    .name = "gm-show",
    .usage = "[--to table|svg] [--sites] [--title TEXT] GRAPH [FILE...]\n"
             "--to csv [--sites] [--wide] GRAPH [FILE...]\n"
             "--to geojson [--sites | --layer sites|customers|routes|covered] GRAPH [FILE...]",
    .summary = "Show answers as a summary, a table of who goes where, or a map.\n",
    .options = "to sites wide layer title",
    .example = "  gm-gen geometric 1000 > town.gmg\n"
               "  gm-solve -p 5 --all town.gmg | gm-show --to svg town.gmg > map.svg\n",
};

/* Whole lines go out after each record, so that the tool can follow a stream. */
static void flush_lines(Buffer *pending) {
    if (!pending->size || pending->bytes[pending->size - 1] != '\n') return;
    write_lines(pending->bytes, pending->size);
    pending->size = 0;
}

static bool show_record(View *view, const Form *form, const Record *record, Origin origin, char *error) {
    Plan plan;
    const bool with_lines =
        form->needs_lines && view->layer >= ROUTE_FEATURES && !view->only_sites && view->space->traits.has_coordinates;
    const bool sound = plan_read(&plan, record, view->space, with_lines, error);
    plan.number = view->records;
    if (sound && plan.other_problem)
        complain_at(origin,
                    "the answer is to another graph or query; its cost is right here, but its proof is ignored");
    if (sound && view->layer == COVERED_FEATURES && plan.site_count && isnan(plan.reach))
        complain_at(origin, "nothing is covered, since the query has no --cover, --within or radius");
    if (sound) form->add(view, &plan);
    plan_free(&plan);
    flush_lines(&view->output.pending);
    return sound;
}

/* Returns whether every record could be shown. */
static bool show_records(View *view, const Form *form, RecordStream *stream) {
    Record record = {0};
    Name line;
    bool all_shown = true;
    for (Origin origin; stream_next(stream, &line, &origin);) {
        char error[MESSAGE_SIZE];
        view->records++;
        if (record_parse(&record, line, error) && show_record(view, form, &record, origin, error)) continue;
        complain_at(origin, error);
        all_shown = false;
    }
    record_free(&record);
    return all_shown;
}

/* Without --to, an option that belongs to one form chooses it. */
static const Form *choose_form(const Options *options) {
    static const char *const names[] = {"table", "csv", "geojson", "svg", NULL};
    static const Form *const forms[] = {&TABLE_FORM, &CSV_FORM, &GEOJSON_FORM, &SVG_FORM};
    const char *implied = options->read.layer ? "geojson" : options->wide ? "csv" : NULL;
    const Form *form = forms[choose("--to", options->to ? options->to : implied, names)];
    if (options->wide && form != &CSV_FORM) usage_error("--wide is for --to csv");
    if (options->read.layer && form != &GEOJSON_FORM) usage_error("--layer is for --to geojson");
    if (options->title && form != &TABLE_FORM && form != &SVG_FORM) usage_error("--title is for --to table or svg");
    return form;
}

static FeatureKind choose_layer(const Options *options) {
    static const char *const names[] = {"sites", "customers", "routes", "covered", NULL};
    if (!options->read.layer) return ALL_FEATURES;
    const FeatureKind layer = (FeatureKind)choose("--layer", options->read.layer, names);
    if (options->sites && layer != SITE_FEATURES) usage_error("--sites leaves nothing for --layer %s", names[layer]);
    return layer;
}

int main(int argc, char **argv) {
    const Options options = start_program(&PROGRAM, argc, argv);
    const Form *form = choose_form(&options);
    const FeatureKind layer = choose_layer(&options);
    use_checked_json();
    RecordStream stream = records_after_graph(&options);
    Space *space = gmg_open(options.operands.items[0]);
    View view = {.space = space,
                 .output = output_open(NULL),
                 .only_sites = options.sites || layer == SITE_FEATURES,
                 .wide = options.wide,
                 .title = options.title,
                 .layer = layer};
    if (form->begin) form->begin(&view);
    const bool all_shown = show_records(&view, form, &stream);
    if (!view.records && form == &SVG_FORM) die("no answers to draw");
    if (form->end) form->end(&view);
    output_close(&view.output);
    if (view.unplaced)
        complain("no place on the map for %llu of the customers and sites, whose nodes have no coordinates",
                 (unsigned long long)view.unplaced);
    stream_close(&stream);
    pool_free();
    space_free(space);
    return all_shown ? EXIT_ALL_DONE : EXIT_SOME_FAILED;
}
