#include "formats/gmg/gmg.h"
#include "tools/common/options.h"

static const Program PROGRAM = {
    .name = "gm-convert",
    .usage = "[OPTIONS] [FILE]\n--info GRAPH\n--check GRAPH",
    .summary = "Turn a network, a set of points or a cost table into a graph file, or back.\n",
    .options = "from to output directed columns weight coords largest round join profile cost info check threads",
    .example = "  printf 'a b 2\\nb c 3\\n' | gm-convert > path.gmg\n",
};

int main(int argc, char **argv) {
    const Options options = start_program(&PROGRAM, argc, argv);
    Draft draft = {0};
    read_dimacs(input_open(options.operands.count ? options.operands.items[0] : "-"), &options.read, &draft);
    Graph graph;
    graph_build(&graph, &draft);
    if (options.largest) graph_keep_largest(&graph);
    Output output = output_open(options.output);
    output_expect_binary(&output);
    gmg_write(&graph, &output);
    output_close(&output);
    graph_free(&graph);
    return EXIT_ALL_DONE;
}
