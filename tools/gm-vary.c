#include "formats/gmg/gmg.h"
#include "formats/records/reply.h"
#include "libcommon/base/pool.h"
#include "tools/vary/variant.h"

static const Program PROGRAM = {
    .name = "gm-vary",
    .usage = "--close | --phases | --avoid DISTANCE GRAPH [FILE...]\n"
             "--set FLAG=V,V... [--set ...] GRAPH [FILE...]\n"
             "--noise SHARE [-n COUNT] [--seed S] GRAPH [FILE...]",
    .summary = "Write variants of each record, named in \"scenario\", for a solver and then gm-show --compare.\n",
    .options = "close phases avoid set noise count seed threads",
    .example = "  gm-vary --close town.gmg plan.json | gm-solve -a given town.gmg | gm-show --compare town.gmg\n"
               "  gm-vary --set add=1,2,3 town.gmg plan.json | gm-exact town.gmg | gm-show --compare town.gmg\n",
};

static Variation *choose_variation(const Options *options) {
    const int asked =
        options->close + options->phases + !!options->avoid + !!options->settings.count + !!options->noise;
    if (!asked) usage_error("give one of --close, --phases, --avoid, --set and --noise");
    if (asked > 1) usage_error("give only one of --close, --phases, --avoid, --set and --noise; a pipe combines them");
    if (options->count && !options->noise) usage_error("-n applies only with --noise");
    if (options->noise) share_in((FlagValue){"noise", options->noise});
    return options->close    ? vary_by_closing
           : options->phases ? vary_by_phases
           : options->avoid  ? vary_by_avoiding
           : options->noise  ? vary_by_noise
                             : vary_by_settings;
}

/* Parses a plain record again as JSON, which then lies in `text`. */
static bool spell_as_json(Record *record, const Space *space, Buffer *text, char *error) {
    Problem problem = problem_on(space);
    const bool is_sound = query_read(record, (DefaultP){P_LEAST, 0}, &problem, error);
    text->size = 0;
    buffer_add_char(text, '{');
    if (is_sound) put_plain_query(text, &problem);
    buffer_add_char(text, '}');
    problem_free(&problem);
    return is_sound && record_parse(record, (Name){text->bytes, text->size}, error);
}

/* A record that cannot be varied comes out with an error, as from a solver. */
static bool vary_line(Varying *varying, Variation *vary, Name line, Buffer *text) {
    Record *const record = &varying->record;
    char error[MESSAGE_SIZE];
    const bool parsed = record_parse(record, line, error);
    const bool is_error = parsed && record_value(record, "error");
    if (parsed && !is_error && (record->is_json || spell_as_json(record, varying->space, text, error)) &&
        vary(varying, error))
        return true;
    varying->line.size = 0;
    if (is_error) {
        buffer_add(&varying->line, line.text, line.length);
        buffer_add_char(&varying->line, '\n');
    } else {
        complain_at(varying->origin, error);
        reply_with_error(&varying->line, record, parsed, error);
    }
    write_lines(varying->line.bytes, varying->line.size);
    return false;
}

int main(int argc, char **argv) {
    const Options options = start_program(&PROGRAM, argc, argv);
    Variation *const vary = choose_variation(&options);
    use_checked_json();
    Settings *const settings = settings_read(&options);
    RecordStream stream = records_after_graph(&options);
    Space *const space = gmg_open(options.operands.items[0]);
    Varying varying = {.options = &options, .space = space, .settings = settings};
    settings_check(settings, space);
    if (options.avoid) {
        varying.distance = distance_in(space, (FlagValue){"avoid", options.avoid});
        note_small_distance(space, (FlagValue){"avoid", options.avoid});
    }
    Buffer text = {0};
    bool all_varied = true;
    for (Name line; stream_next(&stream, &line, &varying.origin);) all_varied &= vary_line(&varying, vary, line, &text);
    buffer_free(&text);
    varying_free(&varying);
    settings_free(settings);
    stream_close(&stream);
    pool_free();
    space_free(space);
    return all_varied ? EXIT_ALL_DONE : EXIT_SOME_FAILED;
}
