#include "formats/foreign/writer.h"

#include "formats/draw/readable.h"
#include "formats/io/number.h"
#include "formats/io/text.h"
#include "formats/records/json.h"

/* Whatever the table reader could take for a separator, a comment, padding, a byte-order mark or XML or JSON. */
static bool needs_quotes(Name name) {
    for (size_t at = 0; at < name.length; at++)
        if ((uint8_t)name.text[at] <= ' ' || strchr("\",;|", name.text[at])) return true;
    return !name.length || strchr("#%`<{[", *name.text) || name_starts_with(name, "\xEF\xBB\xBF") ||
           name_contains(name, "\xC2\xA0");
}

/* A file has to read back as the same graph, so only a terminal gets its names escaped. */
static void add_cell(Buffer *out, Name name, bool to_terminal) {
    Buffer visible = {0};
    if (to_terminal) {
        buffer_add_visible(&visible, name);
        name = buffer_name(&visible);
    }
    if (memchr(name.text, '\r', name.length))
        die("the name \"%.*s\" holds a carriage return, which text cannot keep", NAME_ARGS(excerpt(name)));
    (needs_quotes(name) ? buffer_add_quoted : buffer_add_name)(out, name);
    buffer_add_char(out, '\t');
    buffer_free(&visible);
}

/* A negative length leaves its cell empty. */
static void write_edge(const Graph *graph, Node tail, Node head, double length, Output *output) {
    add_cell(&output->pending, graph_name(graph, tail), output->is_terminal);
    add_cell(&output->pending, graph_name(graph, head), output->is_terminal);
    if (length >= 0) buffer_add_number(&output->pending, length);
    buffer_add_char(&output->pending, '\n');
    output_flow(output);
}

static bool has_links(const Adjacency *adjacency, Node node) {
    return adjacency->first[node] < adjacency->first[node + 1];
}

static bool has_role(const Graph *graph, Node node, uint8_t role) {
    return draft_role(&graph->draft, graph->draft_node[node]) & role;
}

static Node first_with_role(const Graph *graph, uint8_t role) {
    Node node = 0;
    while (node + 1 < graph->traits.node_count && !has_role(graph, node, role)) node++;
    return node;
}

/* A customer or site without entries is kept by one empty entry. */
static void write_nodes_without_entries(const Graph *graph, Output *output) {
    const Node customer = first_with_role(graph, ROLE_CUSTOMER), site = first_with_role(graph, ROLE_SITE);
    for (Node node = 0; node < graph->traits.node_count; node++) {
        if (has_role(graph, node, ROLE_CUSTOMER) && !has_links(&graph->out, node))
            write_edge(graph, node, site, -1, output);
        if (has_role(graph, node, ROLE_SITE) && !has_links(&graph->in, node))
            write_edge(graph, customer, node, -1, output);
    }
}

void write_edges(const Graph *graph, Output *output) {
    const Traits *traits = &graph->traits;
    if (traits->kind == SPACE_POINTS) die("a points space has no edges to write");
    const bool network = traits->kind == SPACE_NETWORK;
    for (Node node = 0; node < traits->node_count; node++) {
        if (network && !has_links(&graph->out, node) && !has_links(&graph->in, node))
            write_edge(graph, node, node, 0, output);
        for (size_t at = graph->out.first[node]; at < graph->out.first[node + 1]; at++) {
            const Link link = graph->out.links[at];
            if (!network || traits->directed || node < link.head)
                write_edge(graph, node, link.head, link.length, output);
        }
    }
    if (!network) write_nodes_without_entries(graph, output);
}

static void write_numbering(const Graph *graph, Output *output) {
    complain("DIMACS numbers the nodes from 1; the \"c node\" lines give their names");
    for (Node node = 0; node < graph->traits.node_count; node++) {
        buffer_printf(&output->pending, "c node %u ", node + 1);
        json_add_string(&output->pending, graph_name(graph, node));
        buffer_add_char(&output->pending, '\n');
        output_flow(output);
    }
}

void write_dimacs(const Graph *graph, Output *output) {
    const Traits *traits = &graph->traits;
    Buffer *const out = &output->pending;
    if (traits->kind != SPACE_NETWORK) die("only a network can be written as DIMACS");
    buffer_printf(out, "p sp %u %llu\n", traits->node_count, (unsigned long long)traits->arc_count);
    if (!traits->numbered || traits->first_number != 1) write_numbering(graph, output);
    for (Node node = 0; node < traits->node_count; node++)
        for (size_t at = graph->out.first[node]; at < graph->out.first[node + 1]; at++) {
            const double words[] = {node + 1, graph->out.links[at].head + 1, graph->out.links[at].length};
            buffer_add_char(out, 'a');
            for (size_t i = 0; i < COUNT_OF(words); i++) {
                buffer_add_char(out, ' ');
                buffer_add_number(out, words[i]);
            }
            buffer_add_char(out, '\n');
            output_flow(output);
        }
}
