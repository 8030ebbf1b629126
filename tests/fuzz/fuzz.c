/* The libFuzzer driver. GM_FUZZ_TARGET names a parser, which is reached through the real program's main. */
#include "formats/gmg/gmg.h"
#include "formats/records/query.h"
#include "formats/records/reply.h"
#include "formats/records/stream.h"
#include "libcommon/base/utf8.h"
#include "libcommon/hierarchy/sweep.h"
#include "libcommon/methods/table.h"
#include "tests/fuzz/sandbox.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { SOLVED_NODES = 300 };

Main gm_convert_main, gm_query_main, gm_ratio_main, gm_show_main;
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct {
    const char *target;
    Main *main;
    const char *arguments; /* as run_in_sandbox() takes them; GRAPH is one of GRAPHS */
} Command;

static int solve_records(int argc, char **argv);
static int solve_graph(int argc, char **argv);
static int read_streets(int argc, char **argv);
static int sweep_hierarchy(int argc, char **argv);

/* Half of the inputs meet the first, and the size of the others picks one. */
static const char *const GRAPHS[] = {"version-1/network", "version-1/directed", "version-1/points",
                                     "version-1/costs",   "release-0.2/models", "release-0.2/streets"};

/* A graph in metres, and rows that lie on it. */
#define TOWN " tests/data/version-1/points.gmg "
#define HOMES " tests/data/places-decimal-commas.csv "

/* Each input goes to all of its target's commands. */
static const Command COMMANDS[] = {
    {"gmg", solve_graph, "INPUT"},
    {"gmg", read_streets, "INPUT"},
    {"gmg", sweep_hierarchy, "INPUT"},
    {"gmg", gm_convert_main, "-j1 --from gmg INPUT"},
    {"edges", gm_convert_main, "-j1 --from edges --to edges INPUT"},
    {"edges", gm_convert_main, "-j1 --directed --largest --to dimacs INPUT"},
    {"edges", gm_convert_main, "-j1 --to edges INPUT"},
    {"edges", gm_convert_main, "-j1 --from edges --oneway 4 --to edges INPUT"},
    {"dimacs", gm_convert_main, "-j1 --from dimacs INPUT"},
    {"dimacs", gm_convert_main, "-j1 --coords INPUT --to edges GRAPH"},
    {"orlib", gm_convert_main, "-j1 --from orlib --to edges INPUT"},
    {"metis", gm_convert_main, "-j1 --from metis --to edges INPUT"},
    {"mtx", gm_convert_main, "-j1 --from mtx --to edges INPUT"},
    {"tsplib", gm_convert_main, "-j1 --from tsplib INPUT"},
    {"points", gm_convert_main, "-j1 --from points INPUT"},
    {"points", gm_convert_main, "-j1 --coords INPUT --site-coords INPUT --to edges GRAPH"},
    {"osrm", gm_convert_main, "-j1 --from osrm INPUT"},
    {"costs", gm_convert_main, "-j1 --from costs INPUT"},
    {"costs", gm_convert_main, "-j1 --speeds INPUT GRAPH"},
    {"costs", gm_convert_main, "-j1 --transpose --no-route -1 --ignore a INPUT"},
    {"matrix", gm_convert_main, "-j1 --from matrix INPUT"},
    {"matrix", gm_convert_main, "-j1 --from matrix --transpose --no-route 0 INPUT"},
    {"osm", gm_convert_main, "-j1 --from osm --cost time --speeds typical --to edges INPUT"},
    {"osm", gm_convert_main, "-j1 --from osm --profile bike --largest INPUT"},
    {"graphml", gm_convert_main, "-j1 --from graphml --to edges INPUT"},
    {"graphml", gm_convert_main, "-j1 --from graphml --id name --to edges INPUT"},
    {"geojson", gm_convert_main, "-j1 --from geojson --join 3 --to edges INPUT"},
    {"geojson", gm_convert_main, "-j1 --from geojson --oneway d --columns m --cost time --speed v --join 3 INPUT"},
    {"lines", gm_convert_main, "-j1 --from lines --to edges INPUT"},
    {"lines", gm_convert_main, "-j1 --from lines --oneway d --columns m --cost time --speed v INPUT"},
    {"lines", gm_convert_main, "-j1 --from lines --columns cost --join 3 INPUT"},
    {"json", gm_convert_main, "-j1 INPUT"},
    {"json", gm_query_main, "GRAPH INPUT"},
    {"gis", gm_convert_main, "-j1 --to edges INPUT"},
    {"gis", gm_query_main, "--layer homes --id fid GRAPH INPUT"},
    {"places", gm_query_main, "GRAPH INPUT"},
    {"places", gm_query_main, "--skip-bad --group id --load people --attach /dev/null GRAPH INPUT"},
    {"places", gm_query_main,
     "--add 1 --candidates INPUT --fixed INPUT --capacity people --site-cost people GRAPH INPUT"},
    {"flags", gm_query_main, "--within TEXT --cover TEXT --cutoff TEXT" TOWN HOMES},
    {"flags", gm_query_main, "--attach /dev/null --access TEXT --capacity TEXT --candidates" HOMES TOWN HOMES},
    {"flags", gm_query_main, "--crs TEXT" TOWN HOMES},
    {"flags", gm_query_main, "--columns TEXT" TOWN HOMES},
    {"records", solve_records, "GRAPH INPUT"},
    {"records", gm_ratio_main, "INPUT"},
    {"records", gm_show_main, "--to geojson GRAPH INPUT"},
    {"records", gm_show_main, "--to csv --wide GRAPH INPUT"},
    {"records", gm_show_main, "--to svg GRAPH INPUT"},
    {"records", gm_show_main, "--to html --compare GRAPH INPUT"},
    {"records", gm_show_main, "GRAPH INPUT"},
};

static void answer_record(const Space *space, const Record *record, Buffer *out) {
    Problem problem = problem_on(space);
    Answer answer;
    answer_begin(&answer);
    Run run;
    run_begin(&run, &(Limits){.time_limit = 0.02, .memory = 1 << 24, .seed = 1});
    if (query_read(record, (DefaultP){0}, &problem, answer.error))
        method_solve(problem.has_radius ? exact_methods() : fast_methods(), &problem, &run, &answer);
    run_end(&run);
    if (answer.error[0]) reply_with_error(out, record, true, answer.error);
    if (!answer.error[0]) reply_with_answer(out, record, &(Outcome){&problem, &answer, "fuzz", run.stop, 0});
    answer_free(&answer);
    problem_free(&problem);
}

/* Whatever the line, the reply must be a record that the next tool can read. */
static void answer_line(const Space *space, Name line) {
    Record record = {0};
    Buffer out = {0};
    char error[MESSAGE_SIZE];
    if (record_parse(&record, line, error)) {
        answer_record(space, &record, &out);
    } else {
        reply_with_error(&out, &record, false, error);
    }
    if (!record_parse(&record, (Name){out.bytes, out.size - 1}, error) || !record.is_json) abort();
    record_free(&record);
    buffer_free(&out);
}

static int solve_records(int argc, char **argv) {
    Space *space = gmg_open(argv[1]);
    RecordStream stream = stream_open((Words){0}, (Words){(const char **)argv + 2, (size_t)argc - 2});
    Origin origin;
    for (Name line; stream_next(&stream, &line, &origin);) answer_line(space, line);
    space_free(space);
    return 0;
}

/* No solver reads these, and --check stops earlier, at the checksum of a file that was changed. */
static int read_streets(int argc, char **argv) {
    Space *space = gmg_open(argv[argc - 1]);
    for (Node node = 0; node < MIN(space->traits.node_count, SOLVED_NODES); node++) {
        const Name name = space_node_street(space, node).name;
        if (!utf8_is_text(name.text, name.length)) abort();
    }
    for (Note note = 0; note < NOTES; note++) {
        const char *text = space_note(space, note);
        if (text && !utf8_is_text(text, strlen(text))) abort();
    }
    space_free(space);
    return 0;
}

/* The solvers reach the branch and bound, but not these, on so small a graph. */
static int sweep_hierarchy(int argc, char **argv) {
    Space *space = gmg_open(argv[argc - 1]);
    const Hierarchy *hierarchy = space->traits.node_count <= SOLVED_NODES ? hierarchy_stored(space) : NULL;
    if (hierarchy) {
        Node ends[] = {0, space->traits.node_count - 1};
        Targets targets = targets_of(hierarchy, (NodeList){ends, 1});
        Sweep *sweep = sweep_open(hierarchy);
        for (Direction direction = FORWARD; direction <= BACKWARD; direction++) {
            sweep_start(sweep, (NodeList){ends, 2}, direction, (double[]){3, 9}, direction ? &targets : NULL);
            for (SweepBatch batch; sweep_next(sweep, &batch);) continue;
            hierarchy_distances(hierarchy, ends[1], direction, NULL, (double[SOLVED_NODES]){0});
        }
        sweep_close(sweep);
        targets_free(&targets);
    }
    space_free(space);
    return 0;
}

static int solve_graph(int argc, char **argv) {
    Space *space = gmg_open(argv[argc - 1]);
    if (space->traits.node_count <= SOLVED_NODES) {
        answer_line(space, name_from("{\"customers\":\"all\"}"));
        answer_line(space, name_from("{\"customers\":\"all\",\"p\":2,\"cutoff\":9}"));
        answer_line(space, name_from("{\"customers\":\"all\",\"alpha\":1.5}"));
    }
    space_free(space);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *target = getenv("GM_FUZZ_TARGET");
    if (!target) abort();
    setenv("PATH", "/nonexistent", 1); /* so that a run does not depend on what is installed */
    char graph[64];
    snprintf(graph, sizeof graph, "tests/data/%s.gmg", GRAPHS[size % 2 ? size / 2 % COUNT_OF(GRAPHS) : 0]);
    uint8_t *bytes = malloc(size + 1);
    if (!bytes) abort();
    memcpy(bytes, data, size);
    if (strcmp(target, "gmg") == 0) repair_hashes(bytes, size);
    bool known = false;
    for (const Command *command = COMMANDS; command < COMMANDS + COUNT_OF(COMMANDS); command++) {
        if (strcmp(command->target, target) != 0) continue;
        run_in_sandbox(command->main, command->arguments, graph, bytes, size);
        known = true;
    }
    free(bytes);
    if (!known) abort();
    return 0;
}
