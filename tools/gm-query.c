#include "formats/gmg/gmg.h"
#include "formats/io/number.h"
#include "formats/records/record.h"
#include "tools/common/query_flags.h"
#include "tools/query/attractions.h"
#include "tools/query/write.h"

static const Program PROGRAM = {
    .name = "gm-query",
    .usage = "[OPTIONS] GRAPH [FILE]",
    .summary = "Turn a table or a GIS file of customers, by node name or by coordinates, into a query record.\n"
               "--capacity, --min-load, --site-cost and --attraction may also name a column of the files of sites.\n",
    .options = QUERY_OPTIONS " id weight load group columns candidates fixed exclude plan rivals role keep attach "
                             "access max-snap skip-bad layer crs",
    .example = "  gm-query -p 3 --weight people town.gmg homes.csv | gm-exact town.gmg | gm-show town.gmg\n"
               "  gm-query --attach new.gmg --add 2 --fixed shops.csv town.gmg homes.csv | gm-exact new.gmg\n",
};

/* The order in which the files are read. */
static const size_t READ_ORDER[ALL_FILES] = {CANDIDATES, PLANNED, FIXED, RIVALS, EXCLUDED, CUSTOMERS};

/* In judging whether snapping matters, where p is left to the solver. */
enum { ASSUMED_SITES = 10 };

static AmountChoice number_or_column(const char *text, bool is_required) {
    double number = NAN;
    return (AmountChoice){text, text && !parse_number(name_from(text), &number) ? number : NAN, is_required};
}

static bool is_column(const char *text) {
    return text && isnan(number_or_column(text, false).number);
}

/* A column that a flag names must be in one of the files that it applies to, so the last of those to be read is an
 * error without it, unless an earlier one had it. */
static Choices choices_for(const Options *options, const Rows *files, size_t file) {
    Choices choices = {.columns = options->read.columns, .id = options->read.id};
    if (file == CUSTOMERS) {
        choices.needs_columns = choices.columns;
        choices.needs_id = choices.id;
        for (const Rows *sites = &files[CUSTOMERS + 1]; sites < files + ALL_FILES; sites++) {
            choices.needs_columns &= !sites->took_columns;
            choices.needs_id &= !sites->took_id;
        }
        choices.weight = options->read.weight;
        choices.group = options->group;
        choices.amounts[LOAD] = (AmountChoice){options->load, NAN, true};
        return choices;
    }
    if (file == EXCLUDED) return choices;
    const FlagValue *flags = options->query.fields;
    choices.amounts[ATTRACTION] = number_or_column(flags[FIELD_ATTRACTION].text, file == RIVALS);
    if (file == RIVALS) return choices;
    if (file == CANDIDATES) choices.role = options->role;
    const size_t last_new = options->plan ? PLANNED : CANDIDATES, last = options->fixed ? FIXED : last_new;
    const bool *const had[] = {files[CANDIDATES].has_amounts, files[PLANNED].has_amounts};
    choices.amounts[CAPACITY] =
        number_or_column(flags[FIELD_CAPACITY].text, file == last && !had[0][CAPACITY] && !had[1][CAPACITY]);
    choices.amounts[LEAST_LOAD] =
        number_or_column(flags[FIELD_LEAST_LOAD].text, file == last && !had[0][LEAST_LOAD] && !had[1][LEAST_LOAD]);
    if (file != FIXED)
        choices.amounts[SITE_COST] =
            number_or_column(flags[FIELD_SITE_COST].text, file == last_new && !had[0][SITE_COST]);
    return choices;
}

/* Finds the mistakes that need no file, before any is read or written. */
static void check_flags(const Options *options, const Space *space) {
    QueryFlags flags = options->query;
    FlagValue *const limits[] = {&flags.fields[FIELD_CAPACITY], &flags.fields[FIELD_LEAST_LOAD]};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        if (!is_column(limits[i]->text)) continue;
        if (!options->candidates && !options->fixed && !options->plan)
            usage_error("--%s takes a number from 0 up, or a column of --candidates or --fixed, not \"%s\"",
                        limits[i]->name, limits[i]->text);
        limits[i]->text = NULL;
    }
    FlagValue *const site_cost = &flags.fields[FIELD_SITE_COST];
    if (is_column(site_cost->text) && !options->candidates && !options->plan)
        usage_error("--site-cost takes a number from 0 up, or a column of --candidates, not \"%s\"", site_cost->text);
    FlagValue *const attraction = &flags.fields[FIELD_ATTRACTION];
    if (is_column(attraction->text) && !options->rivals && !options->role)
        usage_error("--attraction takes a number above 0, or a column of --rivals and our sites, not \"%s\"",
                    attraction->text);
    if (flags.fields[FIELD_SITES_ON].text && options->candidates)
        usage_error("give --candidates or --sites-on, which stands for a list of them; not both");
    if (flags.fields[FIELD_SITES_ON].text && space->traits.kind != SPACE_NETWORK)
        usage_error("--sites-on needs a network, which this graph is not");
    if (options->role && !options->candidates) usage_error("--role names a column of --candidates, so give that file");
    if (options->plan && options->attach && flags.fields[FIELD_SITES_ON].text &&
        strcmp(flags.fields[FIELD_SITES_ON].text, "streets") != 0)
        usage_error("--sites-on roads would rule out the sites that --plan and --attach add; leave it out");
    if (options->access && !options->attach) usage_error("--access applies only with --attach");
    if (options->attach && space->traits.kind == SPACE_COSTS)
        usage_error("--attach needs a network or points: a cost table has no costs for a new place");
    if (is_column(site_cost->text)) site_cost->text = NULL;
    if (is_column(attraction->text)) attraction->text = NULL;
    Buffer unused = {0}; /* writing the flags checks their values */
    buffer_add_char(&unused, '{');
    put_query_flags(&unused, &flags, space);
    buffer_free(&unused);
    note_small_distances(&flags, space);
    default_p_from(options);
}

static void note_money(const Options *options, const Rows *files) {
    const FlagValue *flags = options->query.fields;
    if ((files[CANDIDATES].has_money || files[PLANNED].has_money) && !flags[FIELD_RATE].text &&
        !flags[FIELD_BUDGET].text)
        complain("the site costs look like money, but are added to weight times distance; --rate, as in 0.35/km, makes "
                 "the trips money too, and --budget keeps the two apart");
}

static void read_files(const Options *options, const Space *space, const char *const *paths, Keeping *keeping,
                       Rows *files) {
    Crs given_crs = crs_from_option(options->read.crs);
    EdgeIndex *const edges = options->attach && space->traits.kind == SPACE_NETWORK ? edge_index_build(space) : NULL;
    bool has_layers = false;
    for (size_t step = 0; step < ALL_FILES; step++) {
        const size_t i = READ_ORDER[step];
        /* An excluded row stands for a candidate if there are any, and otherwise for a node of the graph. */
        const bool attach = options->attach && (i != EXCLUDED || options->candidates);
        files[i] = (Rows){.space = space,
                          .role = i == CUSTOMERS ? ROLE_CUSTOMER : ROLE_SITE,
                          .choices = choices_for(options, files, i),
                          .max_snap = options->max_snap,
                          .kind = i,
                          .keeping = keeping,
                          .attach = attach,
                          .skip_bad = options->skip_bad,
                          .edges = attach ? edges : NULL,
                          .layer = {options->read.layer, i != CUSTOMERS},
                          .given_crs = &given_crs};
        if (paths[i]) rows_read(&files[i], paths[i]);
        report_snaps(&files[i], options->access && strcmp(options->access, "free") == 0);
        has_layers |= files[i].has_layers;
        files[i].edges = NULL;
        files[i].given_crs = NULL;
    }
    edge_index_free(edges);
    crs_free(&given_crs);
    if (options->read.layer && !has_layers) usage_error("--layer applies only to a GIS file or a workbook");
}

static void check_rows(const Options *options, Rows *files) {
    report_islands(files);
    sort_sites_by_role(files);
    find_repeated_sites(files);
    find_excluded_sites(files);
    find_planned_sites(files);
    report_sites(files);
    settle_attractions(files);
    const uint32_t fixed = distinct_sites(&files[FIXED]);
    if (options->p && fixed > options->p) usage_error("-p counts the fixed sites too, and there are %u of them", fixed);
    const DefaultP p = default_p_from(options);
    const uint32_t site_count = p.rule == P_GIVEN ? p.count : fixed + (p.rule == P_ADDED ? p.count : ASSUMED_SITES);
    const uint32_t planned = options->plan ? sites_of_plan(files) : site_count;
    if (p.rule != P_UNLESS_FREE && planned != site_count)
        usage_error("--plan has %u new site%s and %u fixed, which gives p; leave out %s", planned - fixed,
                    planned - fixed == 1 ? "" : "s", fixed, options->p ? "-p" : "--add");
    if (!options->attach) recommend_attach(files, MAX(planned, 1));
}

int main(int argc, char **argv) {
    const Options options = start_program(&PROGRAM, argc, argv);
    const Words operands = options.operands;
    if (operands.count > 2) usage_error("give one file of customers");
    const char *const paths[ALL_FILES + 1] = {[CUSTOMERS] = operands.count > 1 ? operands.items[1] : "-",
                                              [RIVALS] = options.rivals,
                                              [PLANNED] = options.plan,
                                              [CANDIDATES] = options.candidates,
                                              [FIXED] = options.fixed,
                                              [EXCLUDED] = options.exclude,
                                              [ALL_FILES] = operands.count ? operands.items[0] : NULL};
    Output copy = options.attach ? attach_open(options.attach, paths, COUNT_OF(paths)) : (Output){0};
    files_after_graph(&options);
    int from_standard_input = 0;
    for (size_t i = 0; i < COUNT_OF(paths); i++) from_standard_input += paths[i] && strcmp(paths[i], "-") == 0;
    if (from_standard_input > 1) usage_error("only one file can come from standard input");
    use_checked_json();
    Space *space = gmg_open(paths[ALL_FILES]);
    check_flags(&options, space);
    const double rate = access_rate(space, options.access);
    Rows files[ALL_FILES] = {0};
    Keeping keeping = keeping_from(options.keep);
    read_files(&options, space, paths, &keeping, files);
    keeping_check(&keeping, &files[CUSTOMERS]);
    note_money(&options, files);
    check_rows(&options, files);
    AttachedNodes attached = options.attach ? attach_rows(files, rate, &copy) : (AttachedNodes){0};
    offer_planned_sites(files);
    write_queries(&options, files, options.attach ? &attached : NULL);
    names_free(&attached.names);
    release(attached.streets.nodes);
    for (size_t i = 0; i < ALL_FILES; i++) rows_free(&files[i]);
    keeping_free(&keeping);
    space_free(space);
    return EXIT_ALL_DONE;
}
