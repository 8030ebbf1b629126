#include "formats/gmg/gmg.h"
#include "tools/gen/generate.h"

static const Program PROGRAM = {
    .name = "gm-gen",
    .usage = "grid ROWS COLUMNS | random NODES EDGES | tree NODES | geometric NODES | points NODES [OPTIONS]\n"
             "queries GRAPH -n COUNT -m CUSTOMERS [OPTIONS]",
    .summary = "Write a random graph, or random queries for a graph.\n",
    .options = "lengths count customers near hops weights p plain seed output threads",
    .example = "  gm-gen grid 100 100 > grid.gmg\n"
               "  gm-gen queries grid.gmg -n 3 -m 8 --near 500\n",
};

static void write_queries(const Options *options, Output *output) {
    if (options->operands.count != 2) usage_error("queries takes one GRAPH");
    if (options->lengths.given) usage_error("--lengths is for graphs, not queries");
    Space *space = gmg_open(options->operands.items[1]);
    generate_queries(options, space, output);
    space_free(space);
}

static void write_graph(const Options *options, Output *output) {
    if (options->count || options->customers || options->near || options->hops || options->weights.given ||
        options->p || options->plain)
        usage_error("-n, -m, -p, --near, --hops, --weights and --plain are for queries, not graphs");
    output_expect_binary(output);
    Draft draft = {0};
    generate_graph(options, &draft);
    Graph graph;
    graph_build(&graph, &draft);
    gmg_write(&graph, output);
    graph_free(&graph);
}

int main(int argc, char **argv) {
    const Options options = start_program(&PROGRAM, argc, argv);
    if (!options.operands.count) usage_error("say what to generate");
    Output output = output_open(options.output);
    (strcmp(options.operands.items[0], "queries") == 0 ? write_queries : write_graph)(&options, &output);
    output_close(&output);
    return EXIT_ALL_DONE;
}
