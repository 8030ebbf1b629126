#include "formats/foreign/writer.h"
#include "tools/convert/convert.h"

static const Program PROGRAM = {
    .name = "gm-convert",
    .usage = "[OPTIONS] [FILE]\n--info GRAPH\n--check GRAPH",
    .summary =
        "Turn a network, a set of points or a cost table into a graph file, or back.\n"
        "Reads gmg, edges, dimacs, orlib, metis, mtx, tsplib, points, costs, matrix, osrm, osm, graphml, geojson\n"
        "and lines, plain or compressed, and GIS files and workbooks. Writes gmg, edges or dimacs.\n",
    .options = "from to output directed oneway columns weight id coords site-coords transpose ignore no-route largest "
               "round join profile cost speed speeds class speed-factor kmh detour layer crs index no-index info check "
               "threads",
    .example = "  printf 'a b 2\\nb c 3\\n' | gm-convert > path.gmg\n",
};

enum { TO_GMG, TO_EDGES, TO_DIMACS };
static const char *const TARGETS[] = {[TO_GMG] = "gmg", [TO_EDGES] = "edges", [TO_DIMACS] = "dimacs", NULL};

static void inspect(const char *path, const Options *options, Output *output) {
    if (options->from || options->to || options->largest || options->index || options->no_index ||
        stray_option(&options->read, ""))
        usage_error("--info and --check read a graph file as it is, and take no options for converting");
    Space *space = gmg_open(path);
    if (options->check) gmg_check(space);
    if (options->info) describe_space(space, output);
    space_free(space);
}

static void convert(const char *path, const Options *options, Output *output) {
    const size_t target = choose("--to", options->to, TARGETS);
    if (target == TO_GMG) output_expect_binary(output);
    if (options->index && options->no_index) usage_error("give --index or --no-index, not both");
    if (options->index && target != TO_GMG) usage_error("only a graph file can hold an --index");
    Draft draft = {0};
    load_draft(path, options, &draft);
    if (options->largest && draft.traits.kind != SPACE_NETWORK) usage_error("--largest applies only to a network");
    draft.indexed = (draft.indexed || options->index) && !options->no_index;
    Graph graph;
    graph_build(&graph, &draft);
    const char *file = strcmp(path, "-") == 0 ? "standard input" : path;
    if (options->largest) keep_largest(file, &graph);
    report_components(file, &graph);
    if (target == TO_GMG) gmg_write(&graph, output);
    if (target == TO_EDGES) write_edges(&graph, output);
    if (target == TO_DIMACS) write_dimacs(&graph, output);
    graph_free(&graph);
}

int main(int argc, char **argv) {
    const Options options = start_program(&PROGRAM, argc, argv);
    if (options.operands.count > 1) usage_error("give one FILE; the result goes to standard output, or to -o FILE");
    if (!options.operands.count) refuse_terminal_input();
    const char *path = options.operands.count ? options.operands.items[0] : "-";
    Output output = output_open(options.output);
    (options.info || options.check ? inspect : convert)(path, &options, &output);
    output_close(&output);
    return EXIT_ALL_DONE;
}
